"""What a line would save its passengers, at about a three-hundredth of the cost of an assignment.

The lines in focus are taken out of the choice at their own stops, and a draft is put in. Everything further
along a trip is held as it is, and so are the numbers who change at each stop.
"""

from solvers.design.chance import new_stamp
from solvers.design.studio import NONE, Studio
from solvers.passengers.strategies import FAR, mean_minutes
from solvers.runtime.compiling import routine
from solvers.runtime.lanes import filled, higher, load, lower, store, total, where

# Those who change at a stop can often change elsewhere, so they lose only so much.
MOST_LOST_BY_CHANGING = 8.0


@routine
def focus_on(studio: Studio, slot: int, partner: int) -> None:
    dials = studio.dials[0]
    dials.focus, dials.partner, dials.focused_at = slot, partner, new_stamp(studio)
    dials.rest_is_whole = False


@routine
def _leave_out(studio: Studio, stop: int) -> None:
    rest, departures, habits, dials, demand = (
        studio.rest,
        studio.departures,
        studio.habits,
        studio.dials[0],
        studio.demand,
    )
    if dials.rest_is_whole or rest.stop_stamp[stop] == dials.focused_at:
        return
    rest.stop_stamp[stop] = dials.focused_at
    focus, partner, onward = dials.focus, dials.partner, departures.onward
    for period in range(studio.periods):
        first, end = departures.first[period, stop], departures.first[period, stop + 1]
        slots, frequencies, affected = departures.slot[period], departures.frequency[period], False
        for index in range(first, end):
            affected |= slots[index] == focus or slots[index] == partner
        for page in range(period * demand.blocks, (period + 1) * demand.blocks):
            row, base = page * demand.places + stop, page * len(slots)
            before, offered = load(studio.now.waiting, row), load(departures.offered, row)
            value = before
            if affected:
                value = filled(onward, FAR)
                for index in range(first, end):
                    if slots[index] != focus and slots[index] != partner:
                        value = lower(value, load(onward, base + index) + habits.wait / frequencies[index])
                for _ in range(2 if habits.wait else 0):
                    offered, minutes = filled(onward, 0), filled(onward, 0)
                    for index in range(first, end):
                        if slots[index] != focus and slots[index] != partner:
                            aboard = load(onward, base + index)
                            taken = where(aboard < value, filled(onward, frequencies[index]), 0)
                            offered, minutes = offered + taken, minutes + taken * aboard
                    value = mean_minutes(habits, offered, minutes)
                value = where(before > 0, value, before)
            store(rest.waiting, row, value)
            store(rest.offered, row, offered)


@routine
def _start_without(studio: Studio, place: int) -> None:
    rest, habits, demand, dials = studio.rest, studio.habits, studio.demand, studio.dials[0]
    if rest.origin_stamp[place] == dials.focused_at:
        return
    rest.origin_stamp[place] = dials.focused_at
    for walk in range(habits.first_walk[place] - 1, habits.first_walk[place + 1]):
        stays = walk < habits.first_walk[place]
        there = place if stays else habits.walk_to[walk]
        _leave_out(studio, there)
        for page in range(studio.periods * demand.blocks):
            value = higher(load(rest.waiting, page * demand.places + there), 0)
            if not stays:
                value = lower(
                    value + habits.walk_minutes[walk], load(rest.start, page * demand.places + place)
                )
            store(rest.start, page * demand.places + place, value)


@routine
def _gather(studio: Studio, row: int) -> tuple[int, int, int]:
    """List the line's stops once each, the origins that walk to them, and those walks. Counts each."""
    scratch, habits, origin_row, stamp = (
        studio.scratch,
        studio.habits,
        studio.demand.origin_row,
        new_stamp(studio),
    )
    stops, origins, walks = 0, 0, 0
    for call in range(studio.lines.size[row]):
        stop = int(studio.lines.stop[row, call])
        if scratch.marks[stop] != stamp:
            scratch.marks[stop], scratch.numbers[stop], scratch.stops[stops] = stamp, stops, stop
            _leave_out(studio, stop)
            stops += 1
        scratch.stop_of[call] = scratch.numbers[stop]
    stamp = new_stamp(studio)
    for index in range(stops if len(habits.walkers) else 0):
        stop = scratch.stops[index]
        first, end = habits.first_walk[stop], habits.first_walk[stop + 1]
        for walk in range(first - 1, end if end > first else 0):
            place = stop if walk < first else habits.walk_to[walk]
            if origin_row[place] == NONE:
                continue
            if scratch.marks[place] != stamp:
                scratch.marks[place], scratch.numbers[place], scratch.origins[origins] = stamp, origins, place
                _start_without(studio, place)
                origins += 1
            scratch.access[walks, 0], scratch.access[walks, 1] = scratch.numbers[place], index
            scratch.access_minutes[walks], walks = 0 if walk < first else habits.walk_minutes[walk], walks + 1
    return stops, origins, walks


@routine
def saving(studio: Studio, row: int, foresee: bool) -> float:
    """In minutes of the average trip. With `foresee`, the line's stops also get their start for a trial."""
    lines, demand, habits, scratch, rest = (
        studio.lines,
        studio.demand,
        studio.habits,
        studio.scratch,
        studio.rest,
    )
    stops, origins, walks = _gather(studio, row)
    calls, ride, stop_of, own_stops = lines.stop[row], lines.ride[row], scratch.stop_of, scratch.stops
    best, starts, trips, alighting = (
        scratch.stop_table,
        scratch.origin_table,
        demand.table,
        studio.now.alighting,
    )
    waiting, offered, changing, first_walk = (
        rest.waiting,
        rest.offered,
        studio.now.changing,
        habits.first_walk,
    )
    alighting = rest.alighting if studio.dials[0].rest_is_whole else alighting
    saved, no_way, wait = 0.0, studio.dials[0].stranded_minutes, habits.wait
    for period in range(studio.periods):
        frequency, gain = lines.frequency[row, period], filled(best, 0)
        for page in range(period * demand.blocks, (period + 1) * demand.blocks if frequency else 0):
            base, first_origin, aboard = page * demand.places, page * len(demand.origins), filled(best, FAR)
            for index in range(stops):
                store(best, index, FAR)
            for call in range(lines.size[row] - 1, -1, -1):
                onward = aboard + ride[call]
                store(best, stop_of[call], lower(onward, load(best, stop_of[call])))
                aboard = lower(onward, load(alighting, base + calls[call]))
            for index in range(stops):
                stop = own_stops[index]
                before, after = load(waiting, base + stop), load(best, index)
                if wait:
                    others = load(offered, base + stop)
                    shared = where(before < FAR, before * others, wait) + after * frequency
                    after = where(after < before, shared / (others + frequency), before)
                after = lower(after, before)
                store(best, index, after)
                if foresee:
                    store(
                        studio.trial.waiting,
                        base + stop,
                        lower(after, load(studio.trial.waiting, base + stop)),
                    )
                less = higher(where(before < FAR, before, no_way) - after, 0)
                if demand.needs_loads:
                    gain += lower(less, MOST_LOST_BY_CHANGING) * load(changing, base + stop)
                if demand.origin_row[stop] != NONE and first_walk[stop] == first_walk[stop + 1]:
                    gain += less * load(trips, first_origin + demand.origin_row[stop])
            for index in range(origins):
                store(starts, index, FAR)
            for walk in range(walks):
                origin, value = scratch.access[walk, 0], higher(load(best, scratch.access[walk, 1]), 0)
                store(starts, origin, lower(value + scratch.access_minutes[walk], load(starts, origin)))
            for index in range(origins):
                place = scratch.origins[index]
                before = load(rest.start, base + place)
                less = higher(where(before < FAR, before, no_way) - load(starts, index), 0)
                gain += less * load(trips, first_origin + demand.origin_row[place])
        saved += total(gain) * demand.weight[period]
    return saved


@routine
def foresee_without(studio: Studio, row: int) -> None:
    """Start a trial, at the stops of a line that was in focus, from their values without it."""
    demand = studio.demand
    for call in range(studio.lines.size[row]):
        stop = int(studio.lines.stop[row, call])
        _leave_out(studio, stop)
        for page in range(studio.periods * demand.blocks):
            at = page * demand.places + stop
            store(studio.trial.waiting, at, load(studio.rest.waiting, at))
