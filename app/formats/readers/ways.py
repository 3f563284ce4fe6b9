"""Who can get where: rides over sections, with at most one walk before, between and after them."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra

from app.formats.readers.draft import Draft, Item, Section
from app.formats.readers.routes import run_of

_NO_TIME = 1e-9


class Ways:
    """Each place is two nodes, before and after its walk, so that no walk follows a walk."""

    def __init__(self, draft: Draft, sections: Iterable[Section]) -> None:
        self.index = {place: number for number, place in enumerate([*draft.stops, *draft.zones])}
        self.size = size = len(self.index)
        edges = draft.sections()
        arcs = {(number, size + number): _NO_TIME for number in range(size)}
        for walk in usable_walks(draft):
            a, b = self.index[walk["from"]], self.index[walk["to"]]
            arcs[a, size + b] = arcs[b, size + a] = walk["minutes"]
        for section in sections:
            arcs[size + self.index[section[0]], self.index[section[1]]] = edges[section]["minutes"]
        self.graph = csr_array((list(arcs.values()), tuple(zip(*arcs, strict=True))), shape=(2 * size,) * 2)
        self.part = connected_components(self.graph, connection="strong")[1].tolist()
        self.ahead: dict[int, np.ndarray] = {}

    def join(self, origin: str, destination: str) -> bool:
        start, end = self.index[origin], self.size + self.index[destination]
        part = self.part[start]
        if part == self.part[end]:
            return True
        if part not in self.ahead:
            self.ahead[part] = np.zeros(2 * self.size, dtype=bool)
            self.ahead[part][breadth_first_order(self.graph, start, return_predecessors=False)] = True
        return bool(self.ahead[part][end])

    def minutes(self, origins: Sequence[str], destinations: Sequence[str]) -> np.ndarray:
        """Riding and walking, with no waiting. Infinite where there is no way."""
        reached = dijkstra(self.graph, indices=[self.index[place] for place in origins])
        return reached[:, [self.size + self.index[place] for place in destinations]]


def usable_walks(draft: Draft) -> list[Item]:
    """Without route choice, a walk serves only to leave or reach a zone."""
    if draft.route_choice is not None:
        return draft.walks
    return [walk for walk in draft.walks if walk["from"] in draft.zones or walk["to"] in draft.zones]


def holds_to_today(draft: Draft) -> bool:
    """Whether every trip must have a way today, which makes today's service a plan to start from."""
    return draft.route_choice is not None and bool(draft.vehicles_today) and not draft.options.generate_lines


def lines_today(draft: Draft, period: str | None = None) -> list[Item]:
    """Those that run in the period, or in any."""
    return [
        draft.lines[id]
        for id, vehicles in draft.vehicles_today.items()
        if (vehicles.get(period) if period else any(vehicles.values()))
    ]


def ways_in(draft: Draft, period: str) -> Ways:
    """Over the sections that the period's trips may count on."""
    if holds_to_today(draft):
        lines = lines_today(draft, period if period in draft.period_ids() else None)
        return Ways(draft, {section for line in lines for section in run_of(line)})
    return Ways(draft, draft.sections())
