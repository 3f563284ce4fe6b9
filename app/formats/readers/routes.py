"""Routes over a network, and the vehicles that a headway takes on them."""

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from app.formats.errors import some_of
from app.formats.readers.draft import Draft, Item, Section, by_period

IDLE_MINUTES = 15


class Paths:
    def __init__(self, minutes: Mapping[Section, float]) -> None:
        self.after: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for (a, b), time in minutes.items():
            self.after[a].append((b, time))

    def shortest(self, origin: str, goal: str) -> list[str] | None:
        before: dict[str, str] = {}
        waiting = [(0.0, origin, origin)]
        while waiting and goal not in before:
            time, stop, previous = heapq.heappop(waiting)
            if stop not in before:
                before[stop] = previous
                for onward, minutes in self.after[stop]:
                    heapq.heappush(waiting, (time + minutes, onward, stop))
        if goal not in before:
            return None
        path = [goal]
        while path[-1] != origin:
            path.append(before[path[-1]])
        return path[::-1]


def route_fields(out: Sequence[str], back: Sequence[str]) -> dict[str, Any]:
    """A line's stops, and its return_stops only where they are not the default."""
    mirrored = list(back) == list(out)[::-1]
    return {"stops": list(out)} if mirrored else {"stops": list(out), "return_stops": list(back)}


def legs_of(line: Item) -> list[list[str]]:
    back = line.get("return_stops", line["stops"][::-1])
    return [line["stops"], back] if back else [line["stops"]]


def run_of(line: Item) -> list[Section]:
    return [section for leg in legs_of(line) for section in pairwise(leg)]


def cycle_of(line: Item, period: str, sections: Mapping[Section, Item], layover: float) -> float:
    cycle = line.get("cycle_minutes")
    if cycle is None:
        return sum(sections[section]["minutes"] for section in run_of(line)) + layover * len(legs_of(line))
    return cycle[period] if isinstance(cycle, dict) else cycle


def vehicles_for(cycle: float, headway: float) -> int:
    return max(1, math.ceil(cycle / headway - 1e-6))


def give_return_paths(draft: Draft) -> None:
    """A line that cannot go back the way it came takes the shortest path back."""
    sections = draft.sections()
    paths = Paths({section: edge["minutes"] for section, edge in sections.items()})
    mended = 0
    for line in draft.lines.values():
        stops = line["stops"]
        if "return_stops" in line or all(section in sections for section in pairwise(stops[::-1])):
            continue
        if stops[0] == stops[-1]:
            line["return_stops"] = []
        elif back := paths.shortest(stops[-1], stops[0]):
            line["return_stops"] = back
            mended += 1
    if mended:
        message = f"Lines that run one way only ({mended}) return by the shortest path."
        draft.warn("return_paths_added", message, "/lines")


def run_today(
    draft: Draft,
    line: Item,
    headways: dict[str, float],
    cycles: dict[str, float],
    known_vehicles: dict[str, int] | None = None,
) -> None:
    """Record today's service. Each cycle grows to a whole number of headways, as in a timetable."""
    vehicles = {period: vehicles_for(cycles[period], headway) for period, headway in headways.items()}
    vehicles |= known_vehicles or {}
    today = {period: round(vehicles[period] * headway, 4) for period, headway in headways.items()}
    shortest = {period: round(cycle, 2) for period, cycle in cycles.items()}
    line["cycle_minutes"] = by_period(shortest | today)
    if vehicles:
        draft.vehicles_today[line["id"]] = vehicles
    if any(cycle - shortest[period] > max(IDLE_MINUTES, cycle / 4) for period, cycle in today.items()):
        draft.shortest_cycles[line["id"]] = shortest


def offer_shorter_cycles(draft: Draft, for_passengers: bool) -> None:
    """A long wait at the terminal is true of today's service, but must not bind a plan for passengers."""
    if not draft.shortest_cycles:
        return
    message = (
        "These lines run so rarely that a vehicle of their own waits for over a quarter of its cycle; "
        f"the operator may share it with other lines: {some_of(list(draft.shortest_cycles))}."
    )
    if for_passengers:
        message += ' Each has a twin among the candidates, ending in "/quick", without the wait.'
        for id, cycles in draft.shortest_cycles.items():
            twin = {"id": f"{id}/quick", "cycle_minutes": by_period(cycles), "replaces": id}
            draft.lines.setdefault(f"{id}/quick", Item(draft.lines[id].place, draft.lines[id] | twin))
    draft.warn("idle_vehicles", message, "/lines")
