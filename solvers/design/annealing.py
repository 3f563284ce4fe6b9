"""The loop: make a move, assign the passengers, and keep the move or take it back."""

import math

from solvers.design.chance import below, tolerated, uniform
from solvers.design.dealing import balance, tally
from solvers.design.estimates import focus_on, foresee_without, saving
from solvers.design.lines import (
    copy_line,
    end_move,
    fitted,
    runs,
    set_vehicles,
    take_candidate,
    trace,
)
from solvers.design.moves import FAILED, close, enter, redeal, reroute, swap_tails
from solvers.design.penalties import rule_excess
from solvers.design.studio import BEST, DESIGNED, NONE, UNDO, Assigned, Studio
from solvers.design.trials import adopt, copy_rows, lay_out, load_lines, overload_of, settle
from solvers.passengers.strategies import FAR
from solvers.runtime.arrays import Flags
from solvers.runtime.by_reference import by_reference
from solvers.runtime.compiling import compiled, routine

FIRST_SWEEPS = 2  # after which most moves that cost too much can be told
TOO_SLOW_WEIGHT = 3.0
# In estimates. At 1 a move would be put to chance once, as annealing wants; less makes up for their errors.
TRUST = 0.5


@routine
def _travel_cost(studio: Studio, assigned: Assigned) -> tuple[float, float, float]:
    """With the average minutes, and the share of trips that have no way."""
    dials, minutes, stranded = studio.dials[0], 0.0, 0.0
    for period in range(studio.periods):
        minutes, stranded = minutes + assigned.minutes[period], stranded + assigned.stranded[period]
    felt = minutes + dials.stranded_minutes * stranded
    too_slow = max(felt - studio.rules.most_minutes, 0.0) * TOO_SLOW_WEIGHT * (1 - dials.travel_weight)
    return dials.travel_weight * felt + too_slow, minutes, stranded


@routine
def _remember(studio: Studio, minutes: float, stranded: float, excess: float) -> None:
    """Keep the plan if it is the best valid one, or while there is none, the nearest."""
    dials, rules, reserves = studio.dials[0], studio.rules, studio.scratch.reserves
    wrong = (
        excess
        + max(minutes / rules.most_minutes - 1 - 1e-7, 0.0) * 20
        + (1e3 + 1e6 * stranded) * (stranded > 0)
    )
    value, raising = FAR, False
    for system in range(len(reserves)):
        wrong += 10 * max(1 - reserves[system] / max(rules.least_reserve[system] * dials.margin, 1e-30), 0.0)
        value, raising = (
            min(value, reserves[system] if rules.raised[system] else FAR),
            raising or rules.raised[system],
        )
    value = -value if raising else studio.scratch.spent[0] if studio.prices.minimising else minutes
    noise = 1e-7 * abs(value)
    if wrong:
        if wrong >= dials.nearest:
            return
    elif value < dials.record - noise or (
        value <= dials.record + noise and minutes < dials.record_minutes * (1 - 1e-7)
    ):
        dials.record, dials.record_minutes = value, minutes
    else:
        return
    dials.nearest, dials.records = wrong, dials.records + 1
    for slot in range(studio.slots):
        copy_line(studio, BEST * studio.slots + slot, slot)


@routine
def _mark_stale(studio: Studio) -> bool:
    """Which periods a move has changed. False if it has changed nothing."""
    lines, scratch, changed = studio.lines, studio.scratch, False
    for period in range(studio.periods):
        scratch.stale[period] = False
        for index in range(studio.dials[0].touched):
            slot = scratch.touched[index]
            old = UNDO * studio.slots + slot
            rerouted = lines.key[slot] != lines.key[old] or lines.turn[slot] != lines.turn[old]
            rerouted |= lines.source[slot] != lines.source[old] or lines.stop[slot, 0] != lines.stop[old, 0]
            scratch.stale[period] |= rerouted or lines.frequency[slot, period] != lines.frequency[old, period]
            for kind in range(studio.types):
                changed |= lines.vehicles[slot, period, kind] != lines.vehicles[old, period, kind]
        changed |= scratch.stale[period]
    return changed


@routine
def _start_warm(studio: Studio) -> None:
    dials, rows = studio.dials[0], studio.demand.blocks * studio.demand.places
    for period in range(studio.periods):
        copy_rows(
            studio.trial.waiting,
            studio.now.waiting,
            period * rows,
            (period + studio.scratch.stale[period]) * rows,
        )
    for foreseen in range(4):
        slot = dials.partner if foreseen % 2 else dials.focus
        if slot != NONE and foreseen < 2:
            foresee_without(studio, UNDO * studio.slots + slot)
        elif slot != NONE:
            saving(studio, slot, True)


@routine
def _try(studio: Studio, allowed: float) -> bool:
    """Take the changed plan if it costs at most `allowed` more. With no limit, it is assigned afresh."""
    dials, now, trial, stale = studio.dials[0], studio.now, studio.trial, studio.scratch.stale
    travel = _travel_cost(studio, now)[0]
    excess, beyond_aim = rule_excess(studio)
    allowed += dials.overload_weight * dials.overload + dials.rule_weight * (
        dials.excess - excess - beyond_aim
    )
    if allowed < -0.2 * travel:
        return False
    dials.assignments += 1
    warm = studio.habits.wait > 0 and allowed < math.inf
    if warm:
        _start_warm(studio)
    for stage in range(0 if warm else 1, 2):
        for period in range(studio.periods):
            if not stale[period]:
                trial.minutes[period], trial.stranded[period] = now.minutes[period], now.stranded[period]
            elif (warm and stage) or lay_out(studio, period):
                swept = FIRST_SWEEPS if warm and stage else 0
                settle(
                    studio, period, swept, 4 * studio.habits.stops + 50 if stage else FIRST_SWEEPS, not warm
                )
            else:
                return False
        cost, minutes, stranded = _travel_cost(studio, trial)
        if (cost - travel) * (1 if stage else 0.8) > allowed and (
            stage or stranded <= dials.stranded or uniform(studio) < 0.7
        ):
            return False
    for period in range(studio.periods if studio.demand.needs_loads else 0):
        if stale[period]:
            load_lines(studio, period)
        for slot in range(0 if stale[period] else studio.slots):
            trial.load[slot, period] = now.load[slot, period]
    overload = overload_of(studio, trial)
    _remember(studio, minutes, stranded, excess)
    if cost - travel + dials.overload_weight * overload > allowed:
        return False
    for period in range(studio.periods):
        if stale[period]:
            adopt(studio, period)
    dials.minutes, dials.stranded, dials.overload, dials.excess = (
        minutes,
        stranded,
        overload,
        excess + beyond_aim,
    )
    dials.in_use, dials.accepted = tally(studio), dials.accepted + 1
    return True


@routine
def _move(studio: Studio) -> float:
    dials, lines, how = studio.dials[0], studio.lines, uniform(studio)
    opening = uniform(studio) < dials.opening
    slot = below(studio, studio.slots)
    for turn in range(6 * studio.slots + 20):
        if studio.scratch.mine[slot] and ((lines.size[slot] == 0) == opening or turn > 3 * studio.slots):
            break
        slot = below(studio, studio.slots)
    dials.focus = dials.partner = NONE
    if not studio.scratch.mine[slot]:
        return FAILED
    if opening or not lines.size[slot]:
        return reroute(studio, slot, True)
    if uniform(studio) < dials.dealing:
        return redeal(studio, slot)
    if how < 0.02:
        return close(studio, slot)
    if how < 0.25 and len(studio.limits.systems):
        return swap_tails(studio, slot)
    return reroute(studio, slot, False)


@routine
def _take_plan(studio: Studio) -> None:
    """The slots hold only what the driver wrote: a source or stops, and vehicles that need not fit."""
    lines = studio.lines
    for slot in range(studio.slots):
        if lines.size[slot] and lines.source[slot] != DESIGNED:
            take_candidate(studio, slot, lines.source[slot])
        elif lines.size[slot] and not trace(studio, slot):
            lines.size[slot] = 0
        for period in range(studio.periods):
            total = 0
            for kind in range(studio.types):
                total += lines.vehicles[slot, period, kind]
            total = fitted(studio, slot, period, total, True) if lines.size[slot] else 0
            set_vehicles(studio, slot, period, total, NONE)
    for slot in range(studio.slots - 1, -1, -1):
        # Two threads may have opened the same line.
        lines.size[slot] *= runs(studio, slot) and enter(studio, slot)
        for period in range(0 if lines.size[slot] else studio.periods):
            set_vehicles(studio, slot, period, 0, NONE)
    focus_on(studio, NONE, NONE)


@compiled
def anneal(whole: Studio, steps: int, new_plan: bool, finished: Flags) -> float:
    """Gives the cost of the plan at hand afterwards. The driver may have changed any weight meanwhile."""
    studio = by_reference(whole)
    dials = studio.dials[0]
    if new_plan:
        _take_plan(studio)
    for period in range(studio.periods):
        studio.scratch.stale[period] = True
    if new_plan:
        _try(studio, math.inf)
    excess, beyond_aim = rule_excess(studio)
    dials.overload, dials.excess = overload_of(studio, studio.now), excess + beyond_aim
    if beyond_aim and steps:
        dials.focus = dials.partner = NONE
        balance(studio, NONE, NONE, False)
        end_move(studio, _mark_stale(studio) and _try(studio, math.inf))
    for _ in range(steps):
        dials.weighed = 0.0
        guess = _move(studio)
        allowed = tolerated(studio)
        doubted = guess * 0.5 > allowed + dials.rule_weight * dials.excess and uniform(studio) > dials.blind
        end_move(
            studio,
            guess != FAILED
            and not doubted
            and _mark_stale(studio)
            and _try(studio, allowed + TRUST * dials.weighed),
        )
        if finished[0]:
            break
    finished[0] |= steps > 0
    return (
        _travel_cost(studio, studio.now)[0]
        + dials.overload_weight * dials.overload
        + dials.rule_weight * dials.excess
    )
