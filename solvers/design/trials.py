"""Assigns the passengers to a changed plan, starting from the plan at hand, and keeps what estimates need."""

from solvers.design.dealing import wanted_reserve
from solvers.design.studio import Assigned, Studio
from solvers.passengers.flows import carry
from solvers.passengers.strategies import FAR, Calls, follow_waiting, forget, from_origin, sweep
from solvers.runtime.arrays import Floats
from solvers.runtime.compiling import inlined, routine
from solvers.runtime.lanes import filled, higher, load, store, total, where

# Values that start too low rise only slowly, and never settle where a trip has lost its way.
MOST_WARM_SWEEPS = 12
SETTLED = 2e-4  # minutes that a stop's values may still move, in sum
NEGLIGIBLE_SHARE = 1e-6


@routine
def lay_out(studio: Studio, period: int) -> bool:
    """False if the calls do not fit."""
    lines, timetable, count = studio.lines, studio.timetable, 0
    stops, minutes, frequencies = (
        timetable.stop[period],
        timetable.minutes[period],
        timetable.frequency[period],
    )
    for slot in range(studio.slots):
        timetable.first[period, slot], frequency = count, lines.frequency[slot, period]
        size = lines.size[slot] if frequency else 0
        if count + size > len(stops):
            return False
        own, ride, boarding = (
            lines.stop[slot],
            lines.ride[slot],
            lines.turn[slot] if lines.is_loop[slot] else size,
        )
        for call in range(size):
            stops[count + call], minutes[count + call] = own[call], ride[call]
            frequencies[count + call] = frequency if call < boarding else 0.0
        count += size
    timetable.first[period, studio.slots], timetable.size[period] = count, count
    return True


@inlined
def _calls(studio: Studio, period: int) -> Calls:
    return Calls(
        studio.timetable.stop[period], studio.timetable.minutes[period], studio.timetable.frequency[period]
    )


@routine
def copy_rows(table: Floats, origin: Floats, first: int, end: int) -> None:
    for row in range(first, end):
        store(table, row, load(origin, row))


@routine
def settle(studio: Studio, period: int, swept: int, sweeps: int, afresh: bool) -> None:
    """Bring the trial's minutes up to date, as far as `sweeps` in all go."""
    demand, habits, trial, calls = studio.demand, studio.habits, studio.trial, _calls(studio, period)
    minutes, stranded, count, moving = 0.0, 0.0, studio.timetable.size[period], studio.scratch.moving
    for block in range(demand.blocks):
        page = period * demand.blocks + block
        first, end = page * demand.places, (page + 1) * demand.places
        waiting, alighting = trial.waiting[first:end], trial.alighting[first:end]
        for turn in range(swept, sweeps):
            if turn and not moving[page]:
                break
            if turn == (0 if afresh else MOST_WARM_SWEEPS):
                forget(habits, demand.goals[block], waiting)
            if turn == 0 or (turn == MOST_WARM_SWEEPS and not afresh):
                follow_waiting(habits, waiting, alighting)
            moved = sweep(calls, count, habits, waiting, alighting, studio.sums)
            moving[page] = moved > (SETTLED * habits.stops if habits.wait else 0.0) or (
                habits.wait and not turn
            )
        spent, lost = filled(waiting, 0), filled(waiting, 0)
        for index in range(len(demand.origins)):
            value = from_origin(habits, waiting, demand.origins[index])
            people = load(demand.table, page * len(demand.origins) + index)
            spent, lost = spent + where(value < FAR, value * people, 0), lost + where(value < FAR, 0, people)
        minutes, stranded = minutes + total(spent), stranded + total(lost)
    trial.minutes[period], trial.stranded[period] = (
        minutes * demand.weight[period],
        stranded * demand.weight[period],
    )


@routine
def load_lines(studio: Studio, period: int) -> None:
    demand, trial, timetable, lines = studio.demand, studio.trial, studio.timetable, studio.lines
    loads, count, origins = timetable.loads, timetable.size[period], len(demand.origins)
    for call in range(count):
        loads[call] = 0.0
    for page in range(period * demand.blocks, (period + 1) * demand.blocks):
        first, end = page * demand.places, (page + 1) * demand.places
        carry(
            _calls(studio, period),
            count,
            studio.habits,
            trial.waiting[first:end],
            trial.alighting[first:end],
            demand.origins,
            demand.table[page * origins : (page + 1) * origins],
            studio.crowd,
            trial.shares[first:end],
            trial.changing[first:end],
            loads,
            NEGLIGIBLE_SHARE * demand.block_trips[page],
        )
    for slot in range(studio.slots):
        first, end, heaviest = timetable.first[period, slot], timetable.first[period, slot + 1], 0.0
        lap = lines.turn[slot] if lines.is_loop[slot] and end > first else 0
        for call in range(first, first + lap if lap else end):
            heaviest = max(heaviest, loads[call] + (loads[call + lap] if lap else 0.0))
        trial.load[slot, period] = heaviest


@routine
def overload_of(studio: Studio, assigned: Assigned) -> float:
    """The places that lines lack at their fullest, over all trips. Also finds each system's reserve."""
    lines, reserves, overload = studio.lines, studio.scratch.reserves, 0.0
    for system in range(len(reserves)):
        reserves[system] = FAR
    for slot in range(studio.slots):
        for period in range(studio.periods):
            heaviest, places, system = (
                assigned.load[slot, period],
                lines.places[slot, period],
                lines.system[slot],
            )
            if heaviest > 0:
                overload += (
                    max(heaviest * wanted_reserve(studio, slot) - places, 0.0) * studio.demand.weight[period]
                )
                reserves[system] = min(reserves[system], places / heaviest)
    return overload


@routine
def _sort_departures(studio: Studio, period: int) -> None:
    timetable, departures = studio.timetable, studio.departures
    first, stops, minutes = departures.first[period], timetable.stop[period], timetable.minutes[period]
    frequency = timetable.frequency[period]
    for stop in range(len(first)):
        first[stop] = 0
    for call in range(timetable.size[period]):
        first[stops[call]] += frequency[call] > 0 and minutes[call] < FAR
    for stop in range(1, len(first)):
        first[stop] += first[stop - 1]
    for slot in range(studio.slots):
        start = timetable.first[period, slot]
        for call in range(start, timetable.first[period, slot + 1]):
            index = len(stops) - 1  # Kept free, for the calls that are no departures.
            if frequency[call] > 0 and minutes[call] < FAR:
                first[stops[call]] -= 1
                index = first[stops[call]]
                departures.slot[period, index], departures.position[period, index] = slot, call - start
                departures.frequency[period, index] = frequency[call]
            timetable.order[call] = index


@routine
def adopt(studio: Studio, period: int) -> None:
    """Make the trial the plan at hand."""
    demand, now, trial, timetable, departures = (
        studio.demand,
        studio.now,
        studio.trial,
        studio.timetable,
        studio.departures,
    )
    first, end = period * demand.blocks * demand.places, (period + 1) * demand.blocks * demand.places
    copy_rows(now.waiting, trial.waiting, first, end)
    copy_rows(now.alighting, trial.alighting, first, end)
    copy_rows(now.changing, trial.changing, first, end if demand.needs_loads else first)
    now.minutes[period], now.stranded[period] = trial.minutes[period], trial.stranded[period]
    _sort_departures(studio, period)
    stops, minutes, frequencies, order = (
        timetable.stop[period],
        timetable.minutes[period],
        timetable.frequency[period],
        timetable.order,
    )
    waiting, alighting, shares, offered, onwards = (
        now.waiting,
        now.alighting,
        trial.shares,
        departures.offered,
        departures.onward,
    )
    waits = studio.habits.wait > 0
    for row in range(first, end if waits else first):
        store(offered, row, 0)
    for slot in range(studio.slots):
        now.load[slot, period], departures.worth[slot, period] = trial.load[slot, period], 0.0
        departures.running[slot, period] = studio.lines.frequency[slot, period]
    for page in range(period * demand.blocks, (period + 1) * demand.blocks):
        base, first_departure = page * demand.places, page * len(stops)
        for slot in range(studio.slots):
            aboard, worth = filled(waiting, FAR), filled(waiting, 0)
            for call in range(timetable.first[period, slot + 1] - 1, timetable.first[period, slot] - 1, -1):
                row, onward = base + stops[call], aboard + minutes[call]
                store(onwards, first_departure + order[call], onward)
                if waits:
                    sooner = higher(load(waiting, row) - onward, 0)
                    store(
                        offered,
                        row,
                        load(offered, row) + where(sooner > 0, filled(waiting, frequencies[call]), 0),
                    )
                    worth += sooner * load(shares, row)
                off = load(alighting, row)
                aboard = where(onward < off, onward, off)
            departures.worth[slot, period] += total(worth) * demand.weight[period]
    saved, vehicles = 0.0, 0
    for slot in range(studio.slots):
        saved += departures.worth[slot, period] * departures.running[slot, period]
        vehicles += studio.lines.total[slot, period]
    departures.price[period] = saved / max(vehicles, 1)
