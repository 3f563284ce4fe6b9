"""Routes that a planner would run, on the streets that one system may use."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from solvers.generation.beam import Graph, Limits, best_paths
from solvers.network.candidates import Network
from solvers.runtime.arrays import Floats, Ints

NO_PAIRS: Floats = np.zeros((0, 0), dtype=np.float32)
# A return path on one-way streets takes the opposite of the way out wherever that is not much longer.
SAME_STREET = 0.6


class Route(NamedTuple):
    system: str
    out: tuple[int, ...]  # stops
    back: tuple[int, ...]

    def either_way(self) -> "Route":
        """The same for a route and its reverse, which are one line."""
        return min(self, Route(self.system, self.back, self.out))


class RouteFinder:
    def __init__(self, network: Network, system: str) -> None:
        problem, streets = network.problem, network.streets
        rules = problem.generate_lines
        assert rules is not None
        self.system, self.streets = system, streets
        self.usable = usable = network.usable_sections(system)
        ends = zip(streets.tail.tolist(), streets.head.tolist(), strict=True)
        self.section = {pair: section for section, pair in enumerate(ends) if usable[section]}
        pairs = zip(streets.head.tolist(), streets.tail.tolist(), strict=True)
        self.opposite = np.array([self.section.get(pair, -1) for pair in pairs], dtype=np.int64)

        self.arcs = arcs = np.flatnonzero(usable)[np.argsort(streets.tail[usable], kind="stable")]
        first = np.searchsorted(streets.tail[arcs], np.arange(len(streets.stops) + 1))
        back = np.where(self.opposite >= 0, streets.minutes[self.opposite], streets.minutes)
        terminal = np.array([stop.terminal for stop in problem.stops] or [True] * len(streets.stops))
        self.graph = Graph(
            first, arcs, streets.head[arcs], streets.minutes[arcs], (streets.minutes + back)[arcs], terminal
        )
        self.origins = np.flatnonzero(terminal & (np.diff(first) > 0))
        self.limits = Limits(
            min_stops=rules.min_stops,
            max_stops=rules.max_stops or len(streets.stops),
            max_detour=float(rules.max_detour),
            max_cycle=float(rules.max_cycle_minutes or np.inf) + 1e-9,
            layovers=2.0 * problem.layover_minutes,
            leeway=float(np.median(streets.minutes)),
        )
        self._everywhere = streets.graph(np.ones_like(usable))
        self._shortest: dict[int, Floats] = {}

    def shortest(self, origin: int) -> Floats:
        if origin not in self._shortest:
            self._shortest[origin] = dijkstra(self._everywhere, indices=origin)
        return self._shortest[origin]

    def both_ways(self, prize: Floats) -> Floats:
        return prize + np.where(self.opposite >= 0, prize[self.opposite], 0.0)

    def paths(
        self,
        origins: Iterable[int],
        prize: Floats,
        *,
        pair_prize: Floats = NO_PAIRS,
        patience: float = 0.0,
        each: int = 2,
        limits: Limits | None = None,
    ) -> list[tuple[int, ...]]:
        """A few paths from each origin, the best first."""
        found, both = [], self.both_ways(prize)
        for origin in map(int, origins):
            paths, lengths, scores = best_paths(
                self.graph,
                limits or self.limits,
                origin,
                self.shortest(origin),
                both,
                pair_prize,
                float(patience),
                each,
            )
            for path, length, score in zip(paths, lengths.tolist(), scores.tolist(), strict=True):
                if length:
                    found.append((-score, tuple(path[length - 1 :: -1].tolist())))
        return [path for _, path in sorted(found)]

    def completed(self, out: tuple[int, ...], prize: Floats | None = None) -> Route | None:
        """The route with its return path, if it keeps the limits."""
        back = out[::-1]
        if not all(pair in self.section for pair in pairwise(back)):
            minutes = self.streets.minutes.copy()
            minutes[[self.section[pair] for pair in pairwise(back) if pair in self.section]] *= SAME_STREET
            if prize is not None and prize.any():
                minutes *= 1 - (1 - SAME_STREET) * prize / prize.max()
            back = self.quickest(out[-1], out[0], minutes)
        route = Route(self.system, out, back)
        return route if self.allows(route) else None

    def quickest(self, origin: int, destination: int, minutes: Floats) -> tuple[int, ...]:
        """Empty if there is no path."""
        size = len(self.streets.stops)
        graph = csr_array(
            (minutes[self.arcs], self.graph.head.astype(np.int32), self.graph.first.astype(np.int32)),
            (size, size),
        )
        before = dijkstra(graph, indices=origin, return_predecessors=True)[1]
        path = [destination]
        while path[-1] != origin and path[-1] >= 0:
            path.append(int(before[path[-1]]))
        return tuple(path[::-1]) if path[-1] == origin else ()

    def sections_of(self, route: Route) -> Ints:
        return np.array([self.section[pair] for leg in (route.out, route.back) for pair in pairwise(leg)])

    def allows(self, route: Route) -> bool:
        out, back, limits = route.out, route.back, self.limits
        if not (len(set(out)) == len(out) >= limits.min_stops and len(set(back)) == len(back) >= 2):
            return False
        if max(len(out), len(back)) > limits.max_stops:
            return False
        if not all(pair in self.section for leg in (out, back) for pair in pairwise(leg)):
            return False
        minutes = self.streets.minutes[self.sections_of(route)]
        return bool(
            self.graph.terminal[[out[0], out[-1]]].all()
            and (back[0], back[-1]) == (out[-1], out[0])
            and minutes[: len(out) - 1].sum() <= limits.max_detour * self.shortest(out[0])[out[-1]] + 1e-9
            and minutes.sum() + limits.layovers <= limits.max_cycle
        )
