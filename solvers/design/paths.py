"""Draws paths over the streets. A path lies in `scratch.path`, and a length of 0 says that it has failed."""

from solvers.design.chance import one_of, uniform
from solvers.design.studio import NONE, Studio
from solvers.passengers.strategies import FAR
from solvers.runtime.compiling import inlined, routine


@inlined
def section_between(studio: Studio, tail: int, head: int) -> int:
    roads = studio.roads
    mask = len(roads.lookup) - 1
    at = ((tail * 40503 + head) * 2654435761 >> 12) & mask
    section = roads.lookup[at]
    while section != NONE and (roads.tail[section] != tail or roads.head[section] != head):
        at = (at + 1) & mask
        section = roads.lookup[at]
    return section


@routine
def distances_to(studio: Studio, system: int, target: int) -> int:
    """The row of `distances` with every stop's minutes to the target. It holds until the next call."""
    roads, queue, queued = studio.roads, studio.scratch.queue, studio.scratch.queued
    stops = len(roads.terminal)
    key = system * stops + target
    row = key if key < len(roads.distance_keys) else key % len(roads.distance_keys)
    minutes = roads.distances[row]
    if roads.distance_keys[row] == key:
        return row
    roads.distance_keys[row] = key
    for stop in range(stops):
        minutes[stop] = FAR
    minutes[target], queue[0], first, end = 0, target, 0, 1
    while first < end:
        stop, first = queue[first % stops], first + 1
        queued[stop] = False
        for index in range(roads.arriving.start[stop], roads.arriving.start[stop + 1]):
            section = roads.arriving.items[index]
            tail, via = roads.tail[section], minutes[stop] + roads.minutes[section]
            if roads.usable[system, section] and via < minutes[tail]:
                minutes[tail] = via
                if not queued[tail]:
                    queued[tail], queue[end % stops], end = True, tail, end + 1
    return row


@inlined
def on_path(studio: Studio, length: int, stop: int) -> bool:
    at = studio.scratch.position[stop]
    return at < length and studio.scratch.path[at] == stop


@inlined
def add(studio: Studio, length: int, stop: int) -> int:
    """A stop that is on the path already cuts off the loop since then, so that no path crosses itself."""
    scratch = studio.scratch
    if on_path(studio, length, stop):
        return scratch.position[stop] + 1
    scratch.path[length], scratch.position[stop] = stop, length
    return length + 1


@routine
def follow(studio: Studio, length: int, row: int, first: int, end: int) -> int:
    """Add a row's calls from `first` up to `end`."""
    stops = studio.lines.stop[row]
    for call in range(first, end):
        length = add(studio, length, int(stops[call]))
    return length


@routine
def wander(studio: Studio, system: int, length: int, steps: int) -> int:
    """On to stops that the path has not seen, for as long as some are found."""
    roads = studio.roads
    for _ in range(4 * steps):
        section = one_of(studio, roads.leaving, studio.scratch.path[length - 1])
        if (
            section != NONE
            and roads.usable[system, section]
            and not on_path(studio, length, roads.head[section])
        ):
            length, steps = add(studio, length, roads.head[section]), steps - 1
            if not steps:
                break
    return length


@routine
def toward(studio: Studio, system: int, length: int, target: int, whim: float) -> int:
    """Always to a stop that is nearer. The more `whim`, the further from the quickest way."""
    roads = studio.roads
    stop = studio.scratch.path[max(length - 1, 0)]
    if length == 0 or stop == target:
        return length
    section = section_between(studio, stop, target)
    if section != NONE and roads.usable[system, section]:
        return add(studio, length, target)
    minutes = studio.roads.distances[distances_to(studio, system, target)]
    while stop != target:
        best, chosen = FAR, NONE
        for index in range(roads.leaving.start[stop], roads.leaving.start[stop + 1]):
            section = roads.leaving.items[index]
            head = roads.head[section]
            if roads.usable[system, section] and minutes[head] < minutes[stop]:
                cost = minutes[head] + roads.minutes[section] * (1 + whim * uniform(studio))
                if cost < best:
                    best, chosen = cost, head
        if chosen == NONE:
            return 0
        stop, length = chosen, add(studio, length, chosen)
    return length
