"""Deals out vehicles: from the lines where they are worth least, to those where they are worth most."""

import math

from solvers.design.chance import below, mostly_small, new_stamp, uniform
from solvers.design.lines import fitted, frequency_with, may_run, runs, set_vehicles, touch
from solvers.design.studio import NONE, Studio
from solvers.runtime.compiling import inlined, routine

MOST_REPAIRS, MOST_FILLS = 200, 8


@routine
def tally(studio: Studio) -> int:
    """Count the vehicles in service and what each measure comes to. Gives the vehicles, over all periods."""
    lines, prices, hours, scratch = studio.lines, studio.prices, studio.rules.hours, studio.scratch
    in_service, spent, vehicles, everywhere = scratch.in_service, scratch.spent, lines.vehicles, 0
    for period in range(studio.periods):
        for kind in range(studio.types):
            count = 0
            for slot in range(studio.slots):
                count += vehicles[slot, period, kind]
            in_service[period, kind], everywhere = count, everywhere + count
    for measure in range(len(prices.limit)):
        sum_, stamp = 0.0, new_stamp(studio)
        for kind in range(studio.types):
            used = 0
            for period in range(studio.periods):
                used = max(used, in_service[period, kind])
                sum_ += prices.per_vehicle_hour[measure] * hours[period] * in_service[period, kind]
            sum_ += prices.per_vehicle[measure, kind] * used
        for slot in range(studio.slots):
            chosen = False
            for period in range(studio.periods):
                for kind in range(studio.types):
                    if not vehicles[slot, period, kind]:
                        continue
                    departures = (
                        lines.frequency[slot, period]
                        * vehicles[slot, period, kind]
                        / lines.total[slot, period]
                    )
                    sum_, chosen = (
                        sum_ + hours[period] * departures * lines.cycle_price[slot, measure, kind],
                        True,
                    )
                    for call in range(lines.size[slot] if prices.per_build_cost[measure] else 0):
                        work = prices.work[lines.section[slot, call], kind]
                        if work != NONE and scratch.marks[work] != stamp:
                            scratch.marks[work] = stamp
                            sum_ += prices.per_build_cost[measure] * prices.work_cost[work]
            sum_ += prices.per_line[measure, lines.source[slot]] if chosen else 0.0
        spent[measure] = sum_
    return everywhere


@inlined
def budget(studio: Studio, measure: int) -> float:
    return studio.dials[0].aim if measure == 0 and studio.prices.minimising else studio.prices.limit[measure]


@inlined
def wanted_reserve(studio: Studio, row: int) -> float:
    rules, system, dials = studio.rules, studio.lines.system[row], studio.dials[0]
    return max(rules.least_reserve[system] * dials.margin, dials.aim if rules.raised[system] else 0.0)


@routine
def overload_cost(studio: Studio, slot: int, period: int, frequency: float, places: float) -> float:
    """A guess: a line draws more passengers the more often it runs."""
    running = studio.departures.running[slot, period]
    if not (running and frequency):
        return 0.0
    needed = (
        studio.now.load[slot, period]
        * math.sqrt(math.sqrt(frequency / running))
        * wanted_reserve(studio, slot)
    )
    return studio.dials[0].overload_weight * studio.demand.weight[period] * max(needed - places, 0.0)


@routine
def change_cost(studio: Studio, slot: int, period: int, total: int) -> float:
    """Roughly what it would cost to give a line this many vehicles. Negative for a gain."""
    lines, departures = studio.lines, studio.departures
    running, before = departures.running[slot, period], lines.frequency[slot, period]
    if not (running and before):
        return -departures.price[period] * total * 1.5 * uniform(studio)
    after = frequency_with(studio, slot, period, total)
    if not after:
        return (4 * departures.worth[slot, period] * running + 1e-3) * studio.dials[0].travel_weight
    slower = 2 * running * math.sqrt(running) * (1 / math.sqrt(after) - 1 / math.sqrt(before))
    places = lines.places[slot, period]
    crowding = overload_cost(studio, slot, period, after, places * after / before)
    crowding -= overload_cost(studio, slot, period, before, places)
    return departures.worth[slot, period] * slower * studio.dials[0].travel_weight + crowding


@routine
def best_step(studio: Studio, period: int, kind: int, step: int, room: float, spared: int) -> tuple[int, int]:
    """Of some lines, the one that gains most by `step` more vehicles or loses least, and its new total."""
    lines, best, chosen, chosen_total = studio.lines, math.inf, NONE, 0
    looks, first = mostly_small(studio, 3.0 * studio.slots), below(studio, studio.slots)
    for turn in range(studio.slots):
        slot = (first + turn) % studio.slots
        now, own = lines.total[slot, period], lines.vehicles[slot, period, kind]
        if (
            not (lines.size[slot] and studio.scratch.mine[slot])
            or (step < 0 and not own)
            or not may_run(studio, slot, kind)
        ):
            continue
        if studio.rules.one_type and now and not own:
            continue
        total = fitted(studio, slot, period, now + step, step > 0)
        if (total - now) * step <= 0 or total - now > room:
            continue
        cost = 1e9 if slot == spared else change_cost(studio, slot, period, total) / abs(total - now)
        if cost < best:
            best, chosen, chosen_total = cost, slot, total
        looks -= slot != spared and total > 0
        if looks <= 0:
            break
    return chosen, chosen_total


@routine
def _too_many(studio: Studio) -> tuple[int, int, float]:
    """A period and a type of which vehicles must come off, and about how many."""
    in_service, prices, rules = studio.scratch.in_service, studio.prices, studio.rules
    over, by_peak = 0.0, False
    for measure in range(len(prices.limit)):
        if prices.by_vehicles[measure] and studio.scratch.spent[measure] > budget(studio, measure):
            over = (studio.scratch.spent[measure] - budget(studio, measure)) / prices.unit[measure]
            by_peak = prices.per_vehicle[measure, 0] + prices.per_vehicle[measure, studio.types - 1] > 0
    cells = studio.periods * studio.types
    first, found = below(studio, cells), (NONE, NONE, 0.0)
    for turn in range(cells):
        period, kind = divmod((first + turn) % cells, studio.types)
        if in_service[period, kind] > rules.allowance[period, kind]:
            return period, kind, in_service[period, kind] - rules.allowance[period, kind]
        if over and in_service[period, kind]:
            higher_peak = (
                by_peak and kind == found[1] and in_service[period, kind] > in_service[found[0], kind]
            )
            found = (period, kind, over) if found[0] == NONE or higher_peak else found
    return found


@routine
def balance(studio: Studio, giver: int, taker: int, filling: bool) -> float:
    """Bring the plan within the fleet and the budgets, and use what is spare. Gives a guess at the cost.

    The line that a move gave vehicles to keeps them if it can, and the one that it took them from gets none.
    """
    lines, in_service, cost = studio.lines, studio.scratch.in_service, 0.0
    in_use = tally(studio)
    for _ in range(MOST_REPAIRS):
        period, kind, over = _too_many(studio)
        if period == NONE:
            break
        slot, total = best_step(studio, period, kind, -max(int(over / 8), 1), 0.0, taker)
        if slot == NONE:
            break
        touch(studio, slot)
        cost += change_cost(studio, slot, period, total)
        set_vehicles(studio, slot, period, total, kind)
        in_use = tally(studio)
    if filling and uniform(studio) < (0.95 if in_use < studio.dials[0].in_use else 0.3):
        for _ in range(MOST_FILLS * studio.periods):
            period, kind = below(studio, studio.periods), below(studio, studio.types)
            room = studio.rules.allowance[period, kind] - in_service[period, kind]
            if room < 1:
                continue
            slot, total = best_step(
                studio, period, kind, mostly_small(studio, max(room / 8, 1.0)), room, giver
            )
            if slot in (NONE, giver):
                continue
            touch(studio, slot)
            before, change = lines.total[slot, period], change_cost(studio, slot, period, total)
            set_vehicles(studio, slot, period, total, kind)
            tally(studio)
            if _too_many(studio)[0] != NONE:
                set_vehicles(studio, slot, period, before, kind)
                tally(studio)
            else:
                cost += change
    for index in range(studio.dials[0].touched):
        slot = studio.scratch.touched[index]
        if not runs(studio, slot):
            lines.size[slot] = 0
    return cost
