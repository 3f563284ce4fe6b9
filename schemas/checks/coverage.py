"""There is someone to carry, and the network and the candidates can carry them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from schemas.errors import Fault, fault
from schemas.problem import Problem

Section = tuple[str, str]


def _positive(value: float | dict[str, float] | None) -> bool:
    return any(value.values()) if isinstance(value, dict) else bool(value)


def _run_by_candidates(problem: Problem) -> set[Section]:
    run: set[Section] = set()
    for line in problem.lines:
        for leg in line.legs():
            run.update(pairwise(leg))
    return run


def some_load(problem: Problem) -> Iterator[Fault]:
    if problem.has_given_loads():
        if not any(_positive(edge.load) for edge in problem.edges):
            yield fault("There is no load at all: every edge's load is 0.", "edges")
    elif not any(row.from_ != row.to and _positive(row.passengers) for row in problem.demand):
        yield fault("There is no load at all. Give demand between stops, or a load on edges.", "demand")


def unserved_section(section: Section, edge: int) -> Fault:
    detail = (
        f'The section from "{section[0]}" to "{section[1]}" has passengers, but no candidate line runs it. '
        "Add a line over it, or set generate_lines."
    )
    return fault(detail, "edges", edge)


def given_loads_served(problem: Problem) -> Iterator[Fault]:
    if problem.generate_lines is not None or not problem.lines or not problem.has_given_loads():
        return
    run = _run_by_candidates(problem)
    for index, edge in enumerate(problem.edges):
        unserved = [section for section in edge.sections() if section not in run]
        if unserved and _positive(edge.load):
            yield unserved_section(unserved[0], index)


class _Reach:
    """Which stops can be reached from which."""

    def __init__(self, sections: Iterable[Section]) -> None:
        self.after: dict[str, list[str]] = defaultdict(list)
        self.before: dict[str, list[str]] = defaultdict(list)
        self.known: dict[str, set[str]] = {}
        for a, b in sections:
            self.after[a].append(b)
            self.before[b].append(a)

    def of(self, origin: str) -> set[str]:
        if origin not in self.known:
            ahead = _flood(origin, self.after)
            # Stops that reach each other reach the same stops, so one flood serves them all.
            self.known.update(dict.fromkeys(ahead & _flood(origin, self.before), ahead))
        return self.known[origin]


def _flood(origin: str, neighbours: dict[str, list[str]]) -> set[str]:
    seen, waiting = {origin}, [origin]
    while waiting:
        for stop in neighbours[waiting.pop()]:
            if stop not in seen:
                seen.add(stop)
                waiting.append(stop)
    return seen


class _Ways:
    """Where trips can go, by some sections and the problem's walks."""

    def __init__(self, problem: Problem, sections: Iterable[Section]) -> None:
        zones, steps = {zone.id for zone in problem.zones}, list(sections)
        self.walks: dict[str, list[str]] = defaultdict(list)
        for walk in problem.walks:
            if problem.route_choice is not None or zones & {walk.from_, walk.to}:
                self.walks[walk.from_].append(walk.to)
                self.walks[walk.to].append(walk.from_)
        if problem.route_choice is not None:
            # Only a ride may come before a walk.
            steps += [(a, beyond) for a, b in steps for beyond in self.walks.get(b, [])]
        else:
            steps += [(a, b) for a, ends in self.walks.items() if a not in zones for b in ends]
        self.reach = _Reach(steps)

    def join(self, origin: str, destination: str) -> bool:
        of = self.reach.of
        return destination in of(origin) or any(
            destination in of(near) for near in self.walks.get(origin, [])
        )


def demand_has_paths(problem: Problem) -> Iterator[Fault]:
    streets = _Ways(problem, (section for edge in problem.edges for section in edge.sections()))
    everywhere = problem.assigns_to_network() or problem.has_given_loads()
    if not everywhere and not problem.lines and problem.generate_lines is None:
        return
    allowed = streets if everywhere else _Ways(problem, _run_by_candidates(problem))
    places = set(problem.place_ids())
    for index, row in enumerate(problem.demand):
        if allowed.join(row.from_, row.to) or not _positive(row.passengers):
            continue
        if row.from_ in places and row.to in places:
            over = "the sections that candidate lines run" if streets.join(row.from_, row.to) else "the edges"
            over += " and the walks" if problem.walks else ""
            yield fault(f'There is no path from "{row.from_}" to "{row.to}" over {over}.', "demand", index)
