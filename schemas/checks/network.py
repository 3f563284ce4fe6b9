"""Stops, edges, demand and lines fit together."""

from collections.abc import Iterator
from itertools import pairwise

from schemas.checks.wording import unknown
from schemas.errors import Fault, fault
from schemas.lines import Line
from schemas.problem import Edge, Problem


def stops(problem: Problem) -> Iterator[Fault]:
    for table, places in (("stops", problem.stops), ("zones", problem.zones)):
        for index, place in enumerate(places):
            for given, other in (("lon", "lat"), ("lat", "lon"), ("x", "y"), ("y", "x")):
                if getattr(place, given) is not None and getattr(place, other) is None:
                    yield fault(
                        f'{table[:-1].title()} "{place.id}" has {given} but no {other}.', table, index, other
                    )


def edges(problem: Problem) -> Iterator[Fault]:
    known = set(problem.stop_ids())
    taken: dict[tuple[str, str], int] = {}
    for index, edge in enumerate(problem.edges):
        for field, stop in (("from", edge.from_), ("to", edge.to)):
            if stop not in known:
                yield fault(unknown("stop", stop, known), "edges", index, field)
        earlier = [taken[section] for section in edge.sections() if section in taken]
        if edge.from_ == edge.to:
            yield fault(f'This edge leads from "{edge.to}" to itself.', "edges", index, "to")
        elif earlier:
            detail = (
                f'Duplicate edge: "{edge.from_}" and "{edge.to}" are already joined by /edges/{earlier[0]}. '
                "An edge runs both ways unless it is one_way."
            )
            yield fault(detail, "edges", index)
        taken.update(dict.fromkeys(edge.sections(), index))
        if edge.max_frequency is not None and (edge.min_frequency or 0) > edge.max_frequency:
            yield fault("min_frequency is above max_frequency.", "edges", index, "min_frequency")
        yield from _demand_curve(edge, "edges", index, "demand_curve")


def _demand_curve(edge: Edge, *path: str | int) -> Iterator[Fault]:
    if edge.demand_curve and edge.elasticity:
        yield fault("Give an edge either elasticity or a demand_curve, not both.", *path)
    supply, extra, slope = 0.0, 0.0, float("inf")
    for index, point in enumerate(edge.demand_curve or []):
        if point.supply <= supply or point.extra_load < extra:
            yield fault("Along a demand_curve, supply must rise and extra_load must not fall.", *path, index)
            return
        rise = (point.extra_load - extra) / (point.supply - supply)
        if rise > slope * (1 + 1e-9):
            yield fault("A demand_curve must be concave: it is steeper here than before.", *path, index)
            return
        supply, extra, slope = point.supply, point.extra_load, rise


def demand_stops(problem: Problem) -> Iterator[Fault]:
    known, kind = set(problem.place_ids()), "stop or zone" if problem.zones else "stop"
    for index, row in enumerate(problem.demand):
        if row.from_ not in known:
            yield fault(unknown(kind, row.from_, known), "demand", index, "from")
        if row.to not in known:
            yield fault(unknown(kind, row.to, known), "demand", index, "to")


class Streets:
    """Where a line may go."""

    def __init__(self, problem: Problem) -> None:
        self.stops = set(problem.stop_ids())
        self.sections = {section for edge in problem.edges for section in edge.sections()}

    def route_faults(self, line: Line, *path: str | int) -> Iterator[Fault]:
        yield from self._leg_faults(line, line.stops, *path, "stops")
        back = line.return_stops
        if back is None:
            for a, b in pairwise(line.stops):
                if (b, a) not in self.sections and (a, b) in self.sections:
                    detail = (
                        f'Line "{line.id}" would return against the one-way edge from "{a}" to "{b}". '
                        "Give it return_stops, or [] if it is a loop."
                    )
                    yield fault(detail, *path, "return_stops")
                    break
        elif not back:
            if line.stops[0] != line.stops[-1]:
                detail = f'Line "{line.id}" has no return path, so it must end where it starts, as a loop.'
                yield fault(detail, *path, "return_stops")
        elif len(back) < 2 or (back[0], back[-1]) != (line.stops[-1], line.stops[0]):
            detail = f'Line "{line.id}" must return from "{line.stops[-1]}" to "{line.stops[0]}".'
            yield fault(detail, *path, "return_stops")
        if back:
            yield from self._leg_faults(line, back, *path, "return_stops")

    def _leg_faults(self, line: Line, leg: list[str], *path: str | int) -> Iterator[Fault]:
        if self.sections.issuperset(pairwise(leg)):
            return
        for index, stop in enumerate(leg):
            if stop not in self.stops:
                yield fault(unknown("stop", stop, self.stops), *path, index)
        for index, (a, b) in enumerate(pairwise(leg), start=1):
            if (a, b) in self.sections or a not in self.stops or b not in self.stops:
                continue
            cause = "against a one-way edge" if (b, a) in self.sections else "but no edge joins them"
            yield fault(f'Line "{line.id}" runs from "{a}" to "{b}", {cause}.', *path, index)


def lines(problem: Problem) -> Iterator[Fault]:
    streets = Streets(problem)
    for index, line in enumerate(problem.lines):
        yield from streets.route_faults(line, "lines", index)
