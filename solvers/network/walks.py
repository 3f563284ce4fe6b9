"""The ways on foot between stops and zones."""

from functools import cached_property
from itertools import permutations

import numpy as np

from schemas import Problem
from solvers.runtime.arrays import Floats, Ints


class Walks:
    """Each walk in both directions, sorted by the place that it leaves. Stops come before zones."""

    def __init__(self, problem: Problem, place_index: dict[str, int]) -> None:
        self.stops, self.places = len(place_index) - len(problem.zones), len(place_index)
        # With fixed loads a walk only leaves or reaches a zone, and nothing keeps one from following another.
        self.zones_only = problem.route_choice is None
        ends = [(place_index[walk.from_], place_index[walk.to]) for walk in problem.walks]
        pairs = np.array(ends, dtype=np.int64).reshape(-1, 2)
        minutes = np.array([walk.minutes for walk in problem.walks], dtype=float)
        if self.zones_only:
            kept = pairs.max(axis=1) >= self.stops
            pairs, minutes = pairs[kept], minutes[kept]
        tail, head = np.concatenate([pairs, pairs[:, ::-1]]).T
        order = np.argsort(tail, kind="stable")
        self.tail: Ints = tail[order]
        self.head: Ints = head[order]
        self.minutes: Floats = np.tile(minutes, 2)[order]
        self.first: Ints = np.searchsorted(self.tail, np.arange(self.places + 1))

    def __len__(self) -> int:
        return len(self.tail)

    def stops_at(self, place: int) -> Ints:
        """A stop itself, or the stops that a zone's walks reach."""
        if place < self.stops:
            return np.array([place])
        ends = self.head[self.first[place] : self.first[place + 1]]
        return ends[ends < self.stops]

    @cached_property
    def nearest_stop(self) -> Ints:
        """By place. A zone that reaches none gets the first stop."""
        nearest = np.where(np.arange(self.places) < self.stops, np.arange(self.places), 0)
        access = np.flatnonzero((self.tail >= self.stops) & (self.head < self.stops))
        longest_first = access[np.argsort(-self.minutes[access], kind="stable")]
        nearest[self.tail[longest_first]] = self.head[longest_first]
        return nearest

    def whole_way(self, origins: Ints, destinations: Ints) -> Floats:
        """The minutes of each trip with no ride at all; infinite where that cannot be."""
        ways = list(zip(self.tail.tolist(), self.head.tolist(), self.minutes.tolist(), strict=True))
        if self.zones_only:
            for stop in np.unique(self.tail[self.tail < self.stops]).tolist():
                own = ways[self.first[stop] : self.first[stop + 1]]
                ways += [(a[1], b[1], a[2] + b[2]) for a, b in permutations(own, 2)]
        if not ways:
            return np.full(len(origins), np.inf)
        tail, head, minutes = map(np.array, zip(*ways, strict=True))
        keys, wanted = tail * self.places + head, origins * self.places + destinations
        order = np.lexsort((minutes, keys))
        found = order[np.minimum(np.searchsorted(keys[order], wanted), len(keys) - 1)]
        return np.where(keys[found] == wanted, minutes[found], np.inf)
