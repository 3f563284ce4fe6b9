"""Generated lines end at terminals, so a file that marks too few would leave some edges without any."""

from collections import defaultdict

import numpy as np
from scipy.sparse.csgraph import dijkstra

from app.formats.errors import some_of
from app.formats.readers.draft import Draft
from app.formats.readers.loads import graph_of
from schemas.problem import GenerateLines

NEAREST_TERMINALS = 20
ROUTES_TRIED = 10
MOST_DISTANCES = 20_000_000


def ensure_terminals(draft: Draft) -> None:
    barred = {id for id, stop in draft.stops.items() if stop.get("terminal") is False}
    if not barred or len(draft.stops) ** 2 > MOST_DISTANCES:
        return
    neighbours = defaultdict(set)
    for a, b in draft.sections():
        neighbours[a].add(b)
        neighbours[b].add(a)
    opened = [id for id in draft.stops if id in barred and len(neighbours[id]) == 1]
    index = {id: number for number, id in enumerate(draft.stops)}
    minutes = {section: edge["minutes"] for section, edge in draft.sections().items()}
    time, before = dijkstra(graph_of(index, minutes), return_predecessors=True)
    terminal = np.array([id not in barred or id in opened for id in draft.stops])
    for (a, b), ride in minutes.items():
        for end in (a, b):
            if not terminal[index[end]] and not _on_a_route(index[a], index[b], ride, terminal, time, before):
                terminal[index[end]] = True
                opened.append(end)
    for id in opened:
        del draft.stops[id]["terminal"]
    if opened:
        message = "No line between the marked terminals would reach these stops, so lines may end there too"
        draft.warn("terminals_added", f"{message}: {some_of(opened)}.", "/stops")


def _on_a_route(
    a: int, b: int, ride: float, terminal: np.ndarray, time: np.ndarray, before: np.ndarray
) -> bool:
    """Whether shortest paths lead on from the section to two terminals, without a loop or a long detour."""
    ends = np.flatnonzero(terminal)
    starts, goals = (ends[np.argsort(away[ends])[:NEAREST_TERMINALS]] for away in (time[:, a], time[b]))
    with np.errstate(divide="ignore", invalid="ignore"):
        detour = (time[starts, a][:, None] + ride + time[b, goals]) / time[np.ix_(starts, goals)]

    def path(origin: int, stop: int) -> set[int]:
        stops = {origin}
        while stop != origin:
            stops.add(stop)
            stop = before[origin, stop]
        return stops

    best = np.unravel_index(np.argsort(detour, axis=None)[:ROUTES_TRIED], detour.shape)
    return any(
        1 - 1e-9 <= detour[i, j] <= GenerateLines().max_detour and not path(starts[i], a) & path(b, goals[j])
        for i, j in zip(*best, strict=True)
    )
