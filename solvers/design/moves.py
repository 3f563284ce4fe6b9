"""The moves of the annealing. Each changes some slots, and gives a guess at what that costs."""

import math

from solvers.design.chance import below, mostly_small, tolerated, uniform
from solvers.design.dealing import balance, best_step, change_cost, overload_cost
from solvers.design.estimates import focus_on, saving
from solvers.design.lines import (
    copy_line,
    fitted,
    is_pinned,
    may_run,
    price_cycle,
    runs,
    set_vehicles,
    take_candidate,
    touch,
)
from solvers.design.paths import follow
from solvers.design.quickest_rides import minutes_with, solve_rest
from solvers.design.routes import crossing, finish, leg_of, new_route, other_candidate, vary_route
from solvers.design.studio import DESIGNED, DRAFT, NONE, Studio
from solvers.runtime.compiling import inlined, routine

FAILED = math.inf
LOOSENESS = 4.0  # in temperatures: how much more an estimate may cost, where a closer look follows


@inlined
def _designs(studio: Studio, system: int) -> bool:
    found = False
    for other in studio.limits.systems:
        found |= other == system
    return found


@routine
def _crew(studio: Studio, draft: int, row: int, share: float) -> bool:
    """Give a draft the row's vehicles, or enough for its frequency, or one more or fewer."""
    lines, how = studio.lines, uniform(studio) if studio.demand.needs_loads else 0.0
    for period in range(studio.periods):
        now = lines.total[row, period]
        wanted = now * share
        if how > 0.8:
            wanted += 1 if how > 0.9 else -1
        elif how > 0.5 or (len(studio.rules.headways) and how > 0.2):
            wanted = now * share * lines.cycle[draft, period] / lines.cycle[row, period]
        for kind in range(studio.types):
            lines.vehicles[draft, period, kind] = lines.vehicles[row, period, kind]
        wanted_whole = max(int(wanted + uniform(studio)), 1) if now else 0
        total = fitted(studio, draft, period, wanted_whole, uniform(studio) < 0.5)
        set_vehicles(studio, draft, period, total or fitted(studio, draft, period, wanted_whole, True), NONE)
    return runs(studio, draft)


@routine
def _vehicles_cost(studio: Studio, row: int, slot: int, price: float) -> float:
    """What the other lines would miss of this row's vehicles, and what it would lack in places."""
    lines, cost = studio.lines, 0.0
    for period in range(studio.periods if studio.demand.needs_loads else 0):
        cost += (
            studio.dials[0].travel_weight * price * studio.departures.price[period] * lines.total[row, period]
        )
        cost += overload_cost(studio, slot, period, lines.frequency[row, period], lines.places[row, period])
    return cost


@routine
def _estimate(studio: Studio, row: int, slot: int, price: float) -> float:
    """What the plan would cost with this row in the slot, but for a constant."""
    return _vehicles_cost(studio, row, slot, price) - studio.dials[0].travel_weight * saving(
        studio, row, False
    )


@routine
def enter(studio: Studio, slot: int) -> bool:
    """A designed twin of a given line becomes that line, whose rules it must not get around."""
    lines, candidates = studio.lines, studio.candidates
    key, low, high = lines.key[slot], 0, len(candidates.sorted_keys)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if candidates.sorted_keys[middle] < key else (low, middle)
    if lines.source[slot] == DESIGNED and low < len(candidates.by_key) and candidates.sorted_keys[low] == key:
        take_candidate(studio, slot, candidates.by_key[low])
        for period in range(studio.periods):
            set_vehicles(
                studio, slot, period, fitted(studio, slot, period, lines.total[slot, period], True), NONE
            )
    for other in range(studio.slots):
        if (
            other != slot
            and lines.size[other]
            and lines.key[other] == key
            and lines.source[other] == lines.source[slot]
        ):
            return False
    price_cycle(studio, slot)
    return True


@routine
def _draft_anew(studio: Studio, draft: int, slot: int) -> bool:
    given, designing = len(studio.candidates.turn), len(studio.limits.systems)
    if designing and (not given or uniform(studio) < 0.8):
        return new_route(studio, draft)
    return given > 0 and other_candidate(studio, draft, slot)


@routine
def _draft_change(studio: Studio, draft: int, slot: int) -> bool:
    lines, given = studio.lines, len(studio.candidates.turn)
    if _designs(studio, lines.system[slot]) and (not given or uniform(studio) < 0.9):
        drawn = vary_route(studio, draft, slot) and lines.key[draft] != lines.key[slot]
    else:
        drawn = given > 0 and other_candidate(studio, draft, slot)
    return drawn and _crew(studio, draft, slot, 1.0)


@routine
def _shape(studio: Studio, slot: int, steps: int) -> None:
    """Anneal one line against the others, with no assignment."""
    dials, draft, price = (
        studio.dials[0],
        DRAFT * studio.slots,
        0.8 + 0.6 * uniform(studio),
    )
    closely = steps > 2 and uniform(studio) < dials.closely and solve_rest(studio, slot)
    estimate, cost = _estimate(studio, slot, slot, price), 0.0
    if closely:
        cost = _vehicles_cost(studio, slot, slot, price) + dials.travel_weight * minutes_with(studio, slot)
    for _ in range(steps):
        if not _draft_change(studio, draft, slot):
            continue
        drafted, allowed = _estimate(studio, draft, slot, price), tolerated(studio)
        if drafted - estimate > allowed + LOOSENESS * dials.temperature * closely:
            continue
        closer = 0.0
        if closely:
            closer = _vehicles_cost(studio, draft, slot, price) + dials.travel_weight * minutes_with(
                studio, draft
            )
            if closer - cost > allowed:
                continue
        dials.weighed += closer - cost if closely else drafted - estimate
        touch(studio, slot)
        copy_line(studio, slot, draft)
        estimate, cost = drafted, closer


@routine
def reroute(studio: Studio, slot: int, anew: bool) -> float:
    """An empty slot, or one drawn `anew`, first gets a route that has nothing to do with what ran there."""
    lines, dials, draft = studio.lines, studio.dials[0], DRAFT * studio.slots
    if is_pinned(studio, slot):
        return FAILED
    focus_on(studio, slot, NONE)
    steps = mostly_small(studio, dials.chain)
    if anew or not lines.size[slot]:
        model = slot
        for _ in range(3 * studio.slots):
            model = model if lines.size[model] else below(studio, studio.slots)
        if not _draft_anew(studio, draft, slot):
            return FAILED
        if lines.size[model]:
            _crew(studio, draft, model, 1.0 if model == slot else 0.2 + 0.8 * uniform(studio))
        for period in range(studio.periods if not lines.size[model] or uniform(studio) < 0.1 else 0):
            set_vehicles(
                studio, draft, period, fitted(studio, draft, period, 1, True), below(studio, studio.types)
            )
        if not runs(studio, draft):
            return FAILED
        touch(studio, slot)
        copy_line(studio, slot, draft)
        steps = mostly_small(studio, 8 * dials.chain) - 1
    if anew or uniform(studio) > dials.blind:
        _shape(studio, slot, steps)
    elif _draft_change(studio, draft, slot):
        touch(studio, slot)
        copy_line(studio, slot, draft)
    dials.weighed *= not anew
    if not (dials.touched and enter(studio, slot)):
        return FAILED
    balance(studio, slot, slot, studio.demand.needs_loads)
    return 0.0


@routine
def swap_tails(studio: Studio, slot: int) -> float:
    lines, draft = studio.lines, DRAFT * studio.slots
    back = uniform(studio) < 0.5
    first, end = leg_of(studio, slot, back)
    cut = first + below(studio, end - first)
    other, call = crossing(studio, slot, int(lines.stop[slot, cut]))
    system = lines.system[slot]
    if other == NONE or lines.system[other] != system or not _designs(studio, system):
        return FAILED
    if is_pinned(studio, slot) or is_pinned(studio, other) or not studio.scratch.mine[other]:
        return FAILED
    other_back = call >= lines.turn[other]
    other_first, other_end = leg_of(studio, other, other_back)
    # Where the two meet again, they may swap back.
    meet, other_meet = end, other_end
    for own in range(cut + 2, end if uniform(studio) < 0.4 else 0):
        for theirs in range(call + 1, other_end):
            if lines.stop[slot, own] == lines.stop[other, theirs] and (meet == end or uniform(studio) < 0.4):
                meet, other_meet = own, theirs
    length = follow(studio, follow(studio, 0, slot, first, cut), other, call, other_meet)
    length = follow(studio, length, slot, meet, end)
    if not (finish(studio, draft, system, length, slot, back) and _crew(studio, draft, slot, 1.0)):
        return FAILED
    length = follow(studio, follow(studio, 0, other, other_first, call), slot, cut, meet)
    length = follow(studio, length, other, other_meet, other_end)
    if not (
        finish(studio, draft + 1, system, length, other, other_back) and _crew(studio, draft + 1, other, 1.0)
    ):
        return FAILED
    if lines.key[draft] == lines.key[slot] or lines.key[draft] == lines.key[other]:
        return FAILED
    focus_on(studio, slot, other)
    cost = _estimate(studio, draft, slot, 1.0) + _estimate(studio, draft + 1, other, 1.0)
    cost -= _estimate(studio, slot, slot, 1.0) + _estimate(studio, other, other, 1.0)
    touch(studio, slot)
    touch(studio, other)
    copy_line(studio, slot, draft)
    copy_line(studio, other, draft + 1)
    if not (enter(studio, slot) and enter(studio, other)):
        return FAILED
    balance(studio, NONE, NONE, studio.demand.needs_loads)
    return cost


@routine
def close(studio: Studio, slot: int) -> float:
    focus_on(studio, slot, NONE)
    touch(studio, slot)
    for period in range(studio.periods):
        set_vehicles(studio, slot, period, fitted(studio, slot, period, 0, False), NONE)
    balance(studio, slot, NONE, studio.demand.needs_loads)
    return 0.0


@routine
def redeal(studio: Studio, slot: int) -> float:
    """More or fewer vehicles on one line, or those of another type. Other lines make up for it."""
    lines, period, kind = studio.lines, below(studio, studio.periods), below(studio, studio.types)
    now, how = lines.total[slot, period], uniform(studio)
    step = mostly_small(studio, max(now / 6, 1.0)) * (1 if how < 0.6 else -1)
    if studio.types > 1 and now and how < 0.25 and may_run(studio, slot, kind):
        touch(studio, slot)
        set_vehicles(studio, slot, period, now - 1, NONE)
        set_vehicles(
            studio, slot, period, fitted(studio, slot, period, now + below(studio, 3) - 1, True), kind
        )
        balance(studio, slot, slot, studio.demand.needs_loads)
        return 0.0
    total = fitted(studio, slot, period, now + step, step > 0)
    if uniform(studio) < 0.6:
        slot, total = best_step(studio, period, kind, step, math.inf, NONE)
    if slot == NONE or total == lines.total[slot, period]:
        return FAILED
    touch(studio, slot)
    cost = change_cost(studio, slot, period, total)
    set_vehicles(
        studio, slot, period, total, kind if step > 0 and (not now or not studio.rules.one_type) else NONE
    )
    return cost + balance(studio, slot, slot, studio.demand.needs_loads)
