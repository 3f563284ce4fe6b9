"""Which lines carry which trips without a transfer."""

import numpy as np
from scipy.sparse import csr_array

from solvers.network.streets import Streets
from solvers.runtime.arrays import Flags, Floats, Ints, equal_rows
from solvers.runtime.compiling import compiled


def places_of_lines(streets: Streets, runs: csr_array) -> csr_array:
    """By line and place: whether the line calls at the stop, or at one that a walk from the zone reaches."""
    sections, size, walks = np.arange(len(streets.sections)), len(streets.places), streets.walks
    # A run is closed, so the tails name every stop.
    calls = runs @ csr_array((np.ones(len(sections)), (sections, streets.tail)), (len(sections), size))
    if len(access := np.flatnonzero(walks.head >= len(streets.stops))):
        calls += calls @ csr_array(
            (np.ones(len(access)), (walks.tail[access], walks.head[access])), (size, size)
        )
    calls = csr_array(calls.sign())
    calls.sort_indices()
    return calls


class DirectTrips:
    """Trips are merged into bundles: those that exactly the same lines would carry direct."""

    def __init__(self, streets: Streets, runs: csr_array) -> None:
        trips, size = streets.trips, len(streets.places)
        keys = np.minimum(trips.origin, trips.destination) * size + np.maximum(
            trips.origin, trips.destination
        )
        pairs, pair_of_trip = np.unique(keys, return_inverse=True)
        calls = places_of_lines(streets, runs)
        first_pair = np.searchsorted(pairs, np.arange(size + 1) * size)
        starts, carried = _pairs_on_lines(
            calls.indptr.astype(np.int64), calls.indices.astype(np.int64), first_pair, pairs % size
        )
        by_line = csr_array((np.ones(len(carried), np.float32), carried, starts), (runs.shape[0], len(pairs)))
        by_pair = csr_array(by_line.T)
        bundle_of_pair, first = equal_rows(by_pair)

        self.lines = by_pair[first]  # by bundle and line
        self.of_line = csr_array(self.lines.T)
        self.bundle_of_trip = bundle_of_pair[pair_of_trip]
        weighted = trips.passengers * streets.hours
        self.share: Floats = np.zeros(
            (len(first), len(streets.periods))
        )  # of all trips, by bundle and period
        np.add.at(self.share, self.bundle_of_trip, weighted / (weighted.sum() or 1))

    def carried(self, running: Flags) -> Flags:
        """By bundle and period, given the lines that run in each period."""
        lines = np.flatnonzero(running.any(axis=1))
        return self.of_line[lines].T @ running[lines].astype(np.float32) > 0


@compiled
def _pairs_on_lines(first_stop: Ints, stops: Ints, first_pair: Ints, far_stop: Ints) -> tuple[Ints, Ints]:
    starts = np.zeros(len(first_stop), dtype=np.int64)
    sizes = first_stop[1:] - first_stop[:-1]
    carried = np.empty((sizes * (sizes - 1) // 2).sum(), dtype=np.int32)
    found = 0
    for line in range(len(first_stop) - 1):
        for near in range(first_stop[line], first_stop[line + 1]):
            # Both lists are sorted, so one walk finds the stops that they share.
            pair, last = first_pair[stops[near]], first_pair[stops[near] + 1]
            for far in stops[near + 1 : first_stop[line + 1]]:
                while pair < last and far_stop[pair] < far:
                    pair += 1
                if pair < last and far_stop[pair] == far:
                    carried[found] = pair
                    found += 1
        starts[line + 1] = found
    return starts, carried[:found].copy()
