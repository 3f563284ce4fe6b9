"""Someone to carry, and a way to carry them, whatever the files leave unsaid."""

import math
from collections import defaultdict
from typing import Any

from scipy.sparse import csr_array

from app.formats.errors import FormatError, amount_of
from app.formats.readers.demand import MOST_LOST
from app.formats.readers.draft import ALL_DAY, Draft, Item, Section, by_period, sections_of
from app.formats.readers.routes import cycle_of, run_of
from app.formats.readers.ways import Ways, holds_to_today, ways_in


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
            if "shape" in edge:
                edges[-1]["shape"] = edge["shape"][::-1]
    draft.edges = edges
    message = (
        "There is no demand, so each section's load is the places an hour that it has today. "
        "The question becomes: the same service with fewer vehicles. "
        "Set generate_lines to try new routes too, or add demand to plan for passengers."
    )
    draft.warn("loads_from_service", message, "/edges", doubt=True)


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
    draft.warn("default_loads", message, "/edges", doubt=True)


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
    if not draft.trips:
        return
    periods, today = draft.period_ids(), holds_to_today(draft)
    ways = {period: ways_in(draft, period) for period in (periods if today else periods[:1])}
    lost = {
        pair: stranded
        for pair, trips in draft.trips.items()
        if (
            stranded := [
                p for p in periods if _in(trips, p) and not ways.get(p, ways[periods[0]]).join(*pair)
            ]
        )
    }
    if not lost:
        return
    total = sum(_in(trips, period) for trips in draft.trips.values() for period in periods)
    left_out = {p: sum(_in(draft.trips[pair], p) for pair in lost if p in lost[pair]) for p in periods}
    figure = f"{amount_of(max(left_out.values()))} trips an hour"
    if not any(ALL_DAY in trips for trips in draft.trips.values()):
        figure = f"{amount_of(sum(left_out[p['id']] * p.get('hours', 1) for p in draft.periods))} trips"
    for pair, stranded in lost.items():
        trips = draft.trips.pop(pair)
        if any(kept := {p: _in(trips, p) for p in periods if p not in stranded and _in(trips, p)}):
            draft.trips[pair] = kept
    way = "way over today's lines" if today else "path over the edges"
    example = "from {} to {}".format(*map(draft.label, next(iter(lost))))
    advice = " Set generate_lines to keep those that a new line could carry." * today
    if not draft.trips:
        raise FormatError(f"No trip of the demand has a {way}, such as {example}.{advice}")
    share = sum(left_out.values()) / total
    message = (
        f"{share:.1%} of the trips ({figure}) have no {way} and were left out, such as {example}.{advice}"
    )
    chosen = draft.route_choice is not None
    draft.warn("demand_without_path", message, "/demand", chosen and share > MOST_LOST, caveat=chosen)


def _in(trips: dict[str, float], period: str) -> float:
    return trips.get(period, trips.get(ALL_DAY, 0))


def lines_suffice(draft: Draft) -> bool:
    run = _run_by_lines(draft)
    if has_loads(draft):
        needed = (edge for edge in draft.edges if edge["load"] or edge.get("min_frequency"))
        return all(run.issuperset(sections_of(edge)) for edge in needed)
    ways = Ways(draft, run)
    return all(ways.join(*pair) for pair in draft.trips)


def _run_by_lines(draft: Draft) -> set[Section]:
    return {section for line in draft.lines.values() for section in run_of(line)}


def graph_of(index: dict[str, int], weights: dict[Section, float]) -> csr_array:
    ends = [index[a] for a, _ in weights], [index[b] for _, b in weights]
    return csr_array((list(weights.values()), ends), shape=(len(index), len(index)))
