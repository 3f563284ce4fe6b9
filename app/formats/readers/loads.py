"""Someone to carry, and a way to carry them, whatever the files leave unsaid."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from app.formats.errors import FormatError, quoted
from app.formats.readers.draft import Draft, Item, Section, by_period, sections_of
from app.formats.readers.routes import cycle_of, run_of


def has_loads(draft: Draft) -> bool:
    return any("load" in edge for edge in draft.edges)


def loads_from_service(draft: Draft, plan: dict[str, Any]) -> None:
    capacity = {vehicle["id"]: vehicle["capacity"] for vehicle in draft.fleet}
    sections = draft.sections()
    places: dict[tuple[Section, str], float] = defaultdict(float)
    for planned in plan["lines"]:
        line = draft.lines[planned["id"]]
        for service in planned["services"]:
            cycle = cycle_of(line, service["period"], sections, draft.layover_minutes)
            fleet_places = sum(capacity[kind] * count for kind, count in service["vehicles"].items())
            for section in set(run_of(line)):
                places[section, service["period"]] += 60 * fleet_places / cycle

    def load(section: Section) -> float | dict[str, float]:
        # Rounded down, so that today's service still meets it.
        return by_period({p: math.floor(100 * places[section, p] + 1e-8) / 100 for p in draft.period_ids()})

    edges = []
    for edge in draft.edges:
        loads = {section: load(section) for section in sections_of(edge)}
        first, *back = loads.values()
        if back in ([], [first]):
            edges.append(Item(edge.place, edge | {"load": first}))
        else:  # A two-way edge would ask for the heavier load in both directions.
            for (a, b), value in loads.items():
                edges.append(Item(edge.place, edge | {"from": a, "to": b, "one_way": True, "load": value}))
    draft.edges = edges
    message = (
        "There is no demand, so each section's load is the places an hour that it has today. "
        "The question becomes: the same service with fewer vehicles. "
        "Set generate_lines to try new routes too, or add demand to plan for passengers."
    )
    draft.warn("loads_from_service", message, "/edges")


def token_loads(draft: Draft) -> None:
    run = _run_by_lines(draft)
    for edge in draft.edges:
        edge["load"] = int(not run or run.issuperset(sections_of(edge)))
    if not any(edge["load"] for edge in draft.edges):
        for edge in draft.edges:
            edge["load"] = 1
    message = (
        "There is no demand and no load, so each edge has 1 passenger an hour and only needs some service. "
        "Add demand, or a load column, to plan for passengers."
    )
    draft.warn("default_loads", message, "/edges")


def fill_loads(draft: Draft) -> None:
    if unloaded := [edge for edge in draft.edges if "load" not in edge]:
        for edge in unloaded:
            edge["load"] = 0
        message = f"Edges with no load ({len(unloaded)}) have 0. The first is in {unloaded[0].place}."
        draft.warn("missing_loads", message, "/edges")
    if draft.trips:
        message = "The edges have loads, so the demand is not assigned; it counts only for direct trips."
        draft.warn("demand_not_assigned", message, "/demand")


def drop_trips_without_path(draft: Draft) -> None:
    reaches = _reach(draft, draft.sections())
    lost = [pair for pair in draft.trips if not reaches(*pair)]
    if not lost:
        return
    example = f"from {quoted(lost[0][0])} to {quoted(lost[0][1])}"
    if len(lost) == len(draft.trips):
        raise FormatError(f"No trip of the demand has a path over the edges, such as {example}.")
    total = sum(sum(trips.values()) for trips in draft.trips.values())
    share = sum(sum(draft.trips.pop(pair).values()) for pair in lost) / total
    message = f"{share:.1%} of the trips have no path over the edges and were left out, such as {example}."
    draft.warn("demand_without_path", message, "/demand")


def lines_suffice(draft: Draft) -> bool:
    run = _run_by_lines(draft)
    if has_loads(draft):
        needed = (edge for edge in draft.edges if edge["load"] or edge.get("min_frequency"))
        return all(run.issuperset(sections_of(edge)) for edge in needed)
    reaches = _reach(draft, run)
    return all(reaches(*pair) for pair in draft.trips)


def _run_by_lines(draft: Draft) -> set[Section]:
    return {section for line in draft.lines.values() for section in run_of(line)}


def graph_of(index: dict[str, int], weights: dict[Section, float]) -> csr_array:
    ends = [index[a] for a, _ in weights], [index[b] for _, b in weights]
    return csr_array((list(weights.values()), ends), shape=(len(index), len(index)))


def _reach(draft: Draft, sections: Iterable[Section]) -> Callable[[str, str], bool]:
    index = {stop: number for number, stop in enumerate(draft.stops)}
    graph = graph_of(index, dict.fromkeys(sections, 1.0))
    part = dict(zip(index, connected_components(graph, connection="strong")[1].tolist(), strict=True))

    @cache
    def ahead(stop: str) -> set[int]:
        return set(breadth_first_order(graph, index[stop], return_predecessors=False).tolist())

    return lambda a, b: part[a] == part[b] or index[b] in ahead(a)
