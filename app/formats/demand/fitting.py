"""Iterative proportional fitting, on a list of pairs."""

from dataclasses import dataclass

import numpy as np

MOST_ROUNDS = 300
CLOSE_ENOUGH = 1e-7


@dataclass
class Pairs:
    origins: np.ndarray
    destinations: np.ndarray
    trips: np.ndarray


def fitted(seed: Pairs, boardings: np.ndarray, alightings: np.ndarray) -> Pairs:
    """The trips most like the seed's with these sums. Where both cannot hold, the boardings do."""
    trips = seed.trips * boardings[seed.origins] * alightings[seed.destinations]
    for _ in range(MOST_ROUNDS):
        before = trips
        for ends, wanted in ((seed.destinations, alightings), (seed.origins, boardings)):
            sums = np.bincount(ends, trips, len(wanted))[ends]
            trips = wanted[ends] * np.divide(trips, sums, out=np.zeros(len(trips)), where=sums > 0)
        if np.abs(trips - before).sum() <= CLOSE_ENOUGH * trips.sum():
            break
    return Pairs(seed.origins, seed.destinations, trips)


def misfit(ends: np.ndarray, trips: np.ndarray, counts: np.ndarray) -> float:
    return float(np.abs(np.bincount(ends, trips, len(counts)) - counts).sum())
