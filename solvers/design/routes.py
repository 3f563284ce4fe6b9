"""Drafts a route: a change to one that runs, another candidate, or a new one."""

from solvers.design.chance import below, mostly_small, one_of, uniform
from solvers.design.lines import take_candidate, trace
from solvers.design.paths import add, distances_to, follow, section_between, toward, wander
from solvers.design.studio import NONE, Studio
from solvers.passengers.strategies import FAR, from_origin
from solvers.runtime.compiling import inlined, routine
from solvers.runtime.lanes import LANES, store


@routine
def _stop_near(studio: Studio, place: int) -> int:
    habits = studio.habits
    if place >= habits.stops:
        first = habits.first_walk[place]
        place = habits.walk_to[first + below(studio, habits.first_walk[place + 1] - first)]
    return place if place < habits.stops else below(studio, habits.stops)


@routine
def wanted_trip(studio: Studio) -> tuple[int, int]:
    """Stops at the ends of a trip that has many passengers or a slow way, or best of all none."""
    demand, period = studio.demand, below(studio, studio.periods)
    best, chosen, table = -1.0, 0, studio.scratch.stop_table
    for _ in range(mostly_small(studio, 400.0 if studio.dials[0].stranded else 8.0)):
        trip = below(studio, len(demand.origin))
        first = (period * demand.blocks + demand.column[trip] // LANES) * demand.places
        store(
            table,
            0,
            from_origin(
                studio.habits, studio.now.waiting[first : first + demand.places], demand.origin[trip]
            ),
        )
        need = demand.passengers[trip, period] * table[0, demand.column[trip] % LANES]
        if need > best:
            best, chosen = need, trip
        if need > 1e-6 * FAR:
            break
    return _stop_near(studio, demand.origin[chosen]), _stop_near(studio, demand.destination[chosen])


@routine
def _terminal_near(studio: Studio, system: int, stop: int) -> int:
    roads = studio.roads
    if roads.terminal[stop]:
        return stop
    minutes, chosen = (
        studio.roads.distances[distances_to(studio, system, stop)],
        roads.terminals[below(studio, len(roads.terminals))],
    )
    for _ in range(mostly_small(studio, 2.0 * len(roads.terminals))):
        other = roads.terminals[below(studio, len(roads.terminals))]
        chosen = other if minutes[other] < minutes[chosen] else chosen
    return chosen


@inlined
def leg_of(studio: Studio, row: int, back: bool) -> tuple[int, int]:
    """Its first call, and the one after its last."""
    lines = studio.lines
    return (lines.turn[row], lines.size[row]) if back and not lines.is_loop[row] else (0, lines.turn[row])


@routine
def _nearest_call(studio: Studio, system: int, row: int, first: int, end: int, stop: int) -> int:
    minutes, stops, nearest = (
        studio.roads.distances[distances_to(studio, system, stop)],
        studio.lines.stop[row],
        first,
    )
    for call in range(first, end):
        nearest = call if minutes[stops[call]] < minutes[stops[nearest]] else nearest
    return nearest


@routine
def _way_back(studio: Studio, draft: int, row: int, back: bool) -> int:
    """Where the way out cannot be driven in reverse: as much of the row's other leg as fits the new ends."""
    lines, system = studio.lines, studio.lines.system[draft]
    home, far = int(lines.stop[draft, 0]), int(lines.stop[draft, lines.turn[draft] - 1])
    length = add(studio, 0, far)
    if row != NONE and not lines.is_loop[row]:
        first, end = leg_of(studio, row, not back)
        join = _nearest_call(studio, system, row, first, end, far)
        leave = _nearest_call(studio, system, row, first, end, home)
        join += 0 if lines.stop[row, join] == far else below(studio, 4)
        leave -= 0 if lines.stop[row, leave] == home else below(studio, 4)
        if join < leave:
            length = toward(studio, system, length, int(lines.stop[row, join]), 0.0)
            length = follow(studio, length, row, join, leave + 1) if length else 0
    return toward(studio, system, length, home, 0.3)


@routine
def _is_straight(studio: Studio, row: int, back: bool) -> bool:
    lines, roads = studio.lines, studio.roads
    first, end = leg_of(studio, row, back)
    riding = 0.0
    for call in range(first, end - 1):
        riding += roads.minutes[lines.section[row, call]]
    quickest = studio.roads.distances[
        distances_to(studio, len(roads.usable) - 1, int(lines.stop[row, end - 1]))
    ][lines.stop[row, first]]
    return riding <= studio.limits.max_detour * quickest + 1e-9


@routine
def finish(studio: Studio, draft: int, system: int, length: int, row: int, back: bool) -> bool:
    """Make the path a line within the limits. It takes the place of one leg of `row`, which may be NONE."""
    lines, limits, roads, path = studio.lines, studio.limits, studio.roads, studio.scratch.path
    most = limits.max_stops
    if 0 < length < limits.min_stops:
        length = wander(studio, system, length, limits.min_stops - length)
    if length and not roads.terminal[path[length - 1]] and uniform(studio) < 0.7:
        length = toward(studio, system, length, _terminal_near(studio, system, path[length - 1]), 0.5)
    first = max(length - most, 0) * below(studio, 2)
    while first < length and not roads.terminal[path[first]]:
        first += 1
    end = min(length, first + most)
    while end > first and not roads.terminal[path[end - 1]]:
        end -= 1
    count, stops = end - first, lines.stop[draft]
    if count < limits.min_stops:
        return False
    for call in range(count):
        stops[call] = stops[2 * count - 1 - call] = path[first + call]
    lines.system[draft], lines.turn[draft], lines.size[draft] = system, count, 2 * count
    if not trace(studio, draft):
        for call in range(count - 1):
            if section_between(studio, path[first + call], path[first + call + 1]) == NONE:
                return False
        length = _way_back(studio, draft, row, back)
        if not limits.min_stops <= length <= most:
            return False
        for call in range(length):
            stops[count + call] = path[call]
        lines.size[draft] = count + length
        if not trace(studio, draft):
            return False
    short = lines.cycle[draft, 0] <= limits.max_cycle
    return short and _is_straight(studio, draft, False) and _is_straight(studio, draft, True)


@routine
def crossing(studio: Studio, row: int, stop: int) -> tuple[int, int]:
    """Another line's departure from a stop, as its slot and call; NONE if the one drawn will not do."""
    departures, period = studio.departures, below(studio, studio.periods)
    first, end = departures.first[period, stop], departures.first[period, stop + 1]
    if first == end:
        return NONE, NONE
    index = first + below(studio, end - first)
    slot = departures.slot[period, index]
    unfit = slot == row or studio.scratch.is_touched[slot] or studio.lines.is_loop[slot]
    return NONE if unfit else slot, departures.position[period, index]


@routine
def vary_route(studio: Studio, draft: int, row: int) -> bool:
    lines, system, back = studio.lines, studio.lines.system[row], uniform(studio) < 0.5
    first, end = leg_of(studio, row, back)
    stops, count, how = lines.stop[row], end - first, uniform(studio)
    cut = first + below(studio, count)
    if how < 0.3:  # Trim either end, and grow the last.
        start = first + min(mostly_small(studio, count / 3.0) * below(studio, 2), count - 1)
        length = follow(
            studio, 0, row, start, max(end - mostly_small(studio, count / 3.0) * below(studio, 2), start + 1)
        )
        length = wander(studio, system, length, mostly_small(studio, count / 4.0) * min(below(studio, 4), 1))
    elif how < 0.65:  # Take another way between two stops.
        span = mostly_small(studio, count / 2.0)
        length = wander(studio, system, follow(studio, 0, row, first, cut + 1), below(studio, span // 2 + 3))
        rejoin = min(cut + span, end - 1)
        length = toward(studio, system, length, int(stops[rejoin]), 3 * uniform(studio))
        length = follow(studio, length, row, rejoin, end) if length else 0
    elif how < 0.75:  # Head somewhere else.
        target = (
            wanted_trip(studio)[1] if uniform(studio) < 0.5 else below(studio, len(studio.roads.terminal))
        )
        length = toward(
            studio,
            system,
            follow(studio, 0, row, first, max(cut, end - mostly_small(studio, count + 0.0)) + 1),
            target,
            2.0,
        )
    elif how < 0.92:  # Go along with another line, to its end or back to this one.
        other, call = crossing(studio, row, int(stops[cut]))
        if other == NONE:
            return False
        last = leg_of(studio, other, call >= lines.turn[other])[1]
        last = min(call + 1 + mostly_small(studio, 2.0 * count), last)
        length = follow(studio, follow(studio, 0, row, first, cut + 1), other, call, last)
        if how < 0.82:
            rejoin = _nearest_call(studio, system, row, cut, end, int(lines.stop[other, last - 1]))
            length = toward(studio, system, length, int(stops[rejoin]), 0.0)
            length = follow(studio, length, row, rejoin, end) if length else 0
    else:  # Run a stretch the other way round.
        section, rejoin = one_of(studio, studio.roads.leaving, int(stops[cut])), cut + 2
        while section != NONE and rejoin < end and stops[rejoin] != studio.roads.head[section]:
            rejoin += 1
        if section == NONE or rejoin >= end:
            return False
        length = follow(studio, 0, row, first, cut + 1)
        for call in range(rejoin, cut, -1):
            length = add(studio, length, int(stops[call]))
        if rejoin + 1 < end:
            length = toward(studio, system, length, int(stops[rejoin + 1]), 0.0)
            length = follow(studio, length, row, rejoin + 1, end) if length else 0
    return finish(studio, draft, system, length, row, back)


@routine
def new_route(studio: Studio, draft: int) -> bool:
    system = studio.limits.systems[below(studio, len(studio.limits.systems))]
    origin, destination = wanted_trip(studio)
    length = toward(studio, system, add(studio, 0, _terminal_near(studio, system, origin)), origin, 1.0)
    length = toward(studio, system, length, destination, 3 * uniform(studio))
    if length and uniform(studio) < 0.3:
        length = max(toward(studio, system, length, wanted_trip(studio)[1], 1.0), 0)
    return finish(studio, draft, system, length, NONE, False)


@routine
def other_candidate(studio: Studio, draft: int, row: int) -> bool:
    """A given line that does not run: one that meets the row's, shares its group, or serves a wanted trip."""
    lines, candidates, how = studio.lines, studio.candidates, uniform(studio)
    line = NONE
    if lines.size[row] and how < 0.3:
        group = one_of(studio, candidates.groups, lines.source[row] % (len(candidates.turn) + 1))
        line = one_of(studio, candidates.members, group) if group != NONE else NONE
    if line == NONE and lines.size[row] and how < 0.6:
        line = one_of(studio, candidates.at_stop, int(lines.stop[row, below(studio, lines.size[row])]))
    if line == NONE and how < 0.85:
        line = one_of(studio, candidates.at_stop, wanted_trip(studio)[below(studio, 2)])
    if line == NONE:
        line = below(studio, len(candidates.turn))
    for slot in range(studio.slots):
        if lines.size[slot] and lines.source[slot] == line:
            return False
    take_candidate(studio, draft, line)
    return True
