"""One row of `Lines`: its route, and the vehicles that it may run."""

import math

from solvers.design.chance import below
from solvers.design.paths import section_between
from solvers.design.studio import DESIGNED, NONE, UNDO, Studio
from solvers.passengers.strategies import FAR
from solvers.runtime.compiling import inlined, routine


@routine
def copy_line(studio: Studio, row: int, origin: int) -> None:
    lines = studio.lines
    lines.source[row], lines.system[row], lines.key[row] = (
        lines.source[origin],
        lines.system[origin],
        lines.key[origin],
    )
    lines.size[row], lines.turn[row], lines.is_loop[row] = (
        lines.size[origin],
        lines.turn[origin],
        lines.is_loop[origin],
    )
    stop, ride, section = lines.stop, lines.ride, lines.section
    for call in range(lines.size[origin]):
        stop[row, call], ride[row, call], section[row, call] = (
            stop[origin, call],
            ride[origin, call],
            section[origin, call],
        )
    for period in range(studio.periods):
        lines.cycle[row, period], lines.total[row, period] = (
            lines.cycle[origin, period],
            lines.total[origin, period],
        )
        lines.frequency[row, period] = lines.frequency[origin, period]
        lines.places[row, period] = lines.places[origin, period]
    for kind in range(studio.types):
        for period in range(studio.periods):
            lines.vehicles[row, period, kind] = lines.vehicles[origin, period, kind]
        for measure in range(len(studio.prices.limit)):
            lines.cycle_price[row, measure, kind] = lines.cycle_price[origin, measure, kind]


@routine
def touch(studio: Studio, slot: int) -> None:
    """To be called before a slot changes."""
    scratch, dials = studio.scratch, studio.dials[0]
    if not scratch.is_touched[slot]:
        scratch.is_touched[slot], scratch.touched[dials.touched] = True, slot
        dials.touched += 1
        copy_line(studio, UNDO * studio.slots + slot, slot)


@routine
def end_move(studio: Studio, kept: bool) -> None:
    scratch, dials = studio.scratch, studio.dials[0]
    for index in range(dials.touched):
        slot = scratch.touched[index]
        scratch.is_touched[slot] = False
        if not kept:
            copy_line(studio, slot, UNDO * studio.slots + slot)
    dials.touched = 0


@routine
def runs(studio: Studio, row: int) -> bool:
    vehicles = 0
    for period in range(studio.periods):
        vehicles += studio.lines.total[row, period]
    return vehicles > 0


@routine
def is_pinned(studio: Studio, row: int) -> bool:
    least = 0
    for period in range(studio.periods if studio.lines.size[row] else 0):
        least += studio.candidates.least[studio.lines.source[row], period]
    return least > 0


@inlined
def may_run(studio: Studio, row: int, kind: int) -> bool:
    source, candidates = studio.lines.source[row], studio.candidates
    return candidates.allowed[
        len(candidates.turn) + studio.lines.system[row] if source == DESIGNED else source, kind
    ]


@inlined
def _vehicles_for(cycle: float, headway: float) -> int:
    return max(math.ceil(min(cycle / headway, 1e10) * (1 - 1e-9)), 1)


@routine
def fitted(studio: Studio, row: int, period: int, wanted: int, up: bool) -> int:
    """The nearest number of vehicles that the line may have, on the side asked for if there is one."""
    rules, source, cycle = studio.rules, studio.lines.source[row], studio.lines.cycle[row, period]
    least, most = studio.candidates.least[source, period], studio.candidates.most[source, period]
    if wanted <= 0 and least == 0:
        return 0
    if not len(rules.headways):
        fewest = max(_vehicles_for(cycle, rules.longest_headway), least)
        return (
            0 if fewest > most or (wanted < fewest and not (up or least)) else min(max(wanted, fewest), most)
        )
    found = 0
    for headway in rules.headways:
        vehicles = _vehicles_for(cycle, headway)
        if least <= vehicles <= most and headway <= rules.longest_headway:
            if (found >= max(wanted, 1) if up else vehicles > wanted) and (found or not least):
                break
            found = vehicles
    return found


@routine
def frequency_with(studio: Studio, row: int, period: int, vehicles: int) -> float:
    cycle, headways = studio.lines.cycle[row, period], studio.rules.headways
    frequency = 0.0 if len(headways) else 60 * vehicles / cycle
    for headway in headways:
        if _vehicles_for(cycle, headway) <= vehicles:
            frequency = 60 / headway
    return frequency


@routine
def set_vehicles(studio: Studio, row: int, period: int, total: int, kind: int) -> None:
    """What is added or taken off is of this type, as far as may be. NONE keeps to a type that is there."""
    lines, types = studio.lines, studio.types
    own, first, have = lines.vehicles[row, period], below(studio, types) if types > 1 else 0, 0
    chosen = kind if kind != NONE and may_run(studio, row, kind) else NONE
    for turn in range(2 * types):
        other = (first + turn) % types
        if chosen == NONE and may_run(studio, row, other) and (own[other] or turn >= types):
            chosen = other
    for other in range(types):
        if not may_run(studio, row, other) or (studio.rules.one_type and other != chosen):
            own[other] = 0
        have += own[other]
    seats = 0.0
    for turn in range(types):
        other = (chosen + turn) % types
        change = max(total - have, -own[other])
        own[other], have = own[other] + change, have + change
        seats += own[other] * studio.rules.capacity[other]
    lines.total[row, period] = total
    lines.frequency[row, period] = frequency_with(studio, row, period, total)
    lines.places[row, period] = lines.frequency[row, period] * seats / max(total, 1)


@routine
def price_cycle(studio: Studio, row: int) -> None:
    lines, prices = studio.lines, studio.prices
    source = lines.source[row]
    for measure in range(len(prices.limit)):
        for kind in range(studio.types):
            price = 0.0 if source == DESIGNED else prices.per_cycle[measure, source, kind]
            for call in range(lines.size[row] if source == DESIGNED else 0):
                if lines.section[row, call] != NONE:
                    price += prices.per_pass[measure, lines.section[row, call], kind]
            lines.cycle_price[row, measure, kind] = price


@routine
def take_candidate(studio: Studio, row: int, line: int) -> None:
    """Give a row the route of a given line. Its vehicles are left to be set."""
    lines, candidates, roads = studio.lines, studio.candidates, studio.roads
    first, turn = candidates.sections.start[line], candidates.turn[line]
    passes = candidates.sections.start[line + 1] - first
    is_loop, size, key = turn == passes, 0, candidates.system[line]
    for index in range(2 * passes if is_loop else passes):
        section = candidates.sections.items[first + index % passes]
        lines.stop[row, size], lines.ride[row, size] = roads.tail[section], roads.minutes[section]
        lines.section[row, size], size = section if index < passes else NONE, size + 1
        key += roads.keys[section] if index < passes else 0
        if index + 1 == 2 * passes or (not is_loop and (index + 1 == turn or index + 1 == passes)):
            lines.stop[row, size], lines.ride[row, size] = roads.head[section], FAR
            lines.section[row, size], size = NONE, size + 1
    lines.source[row], lines.system[row], lines.key[row] = line, candidates.system[line], key
    lines.size[row], lines.turn[row], lines.is_loop[row] = size, turn + (not is_loop), is_loop
    for period in range(studio.periods):
        lines.cycle[row, period] = candidates.cycle[line, period]


@routine
def trace(studio: Studio, row: int) -> bool:
    """Complete a designed line from its stops. False if its system cannot run them."""
    lines, roads = studio.lines, studio.roads
    stops, ride, sections, usable = (
        lines.stop[row],
        lines.ride[row],
        lines.section[row],
        roads.usable[lines.system[row]],
    )
    cycle, key, turn, size = 2 * studio.limits.layover, lines.system[row], lines.turn[row], lines.size[row]
    for call in range(size):
        if call + 1 == turn or call + 1 == size:
            ride[call], sections[call] = FAR, NONE
            continue
        section = section_between(studio, int(stops[call]), int(stops[call + 1]))
        if section == NONE or not usable[section]:
            return False
        ride[call], sections[call] = roads.minutes[section], section
        cycle, key = cycle + roads.minutes[section], key + roads.keys[section]
    lines.source[row], lines.key[row], lines.is_loop[row] = DESIGNED, key, False
    for period in range(studio.periods):
        lines.cycle[row, period] = cycle
    return True
