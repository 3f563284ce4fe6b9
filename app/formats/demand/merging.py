"""Fine cells gathered into compact zones, which are smallest where most people are."""

import heapq

import numpy as np
from scipy.spatial import KDTree

ROUNDS = 15


def merge(points: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    """Each point's group, from 0 up with no gap: weighted k-means, from a start that needs no chance."""
    groups = _halved(points, weights, count)
    for _ in range(ROUNDS):
        nearest = KDTree(centres_of(points, weights, groups)).query(points)[1]
        groups = np.unique(nearest, return_inverse=True)[1]
    return groups


def centres_of(points: np.ndarray, weights: np.ndarray, groups: np.ndarray) -> np.ndarray:
    sums = [np.bincount(groups, weights * axis) for axis in points.T]
    return np.column_stack(sums) / np.bincount(groups, weights)[:, None]


def _halved(points: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    """Cuts the most scattered group across its longer side, until there are enough."""
    groups = np.zeros(len(points), dtype=int)
    waiting: list[tuple[float, int, np.ndarray, np.ndarray]] = []

    def offer(group: int, members: np.ndarray) -> None:
        offsets = points[members] - np.average(points[members], axis=0, weights=weights[members])
        scatter = weights[members] @ offsets**2
        beyond = offsets[:, scatter.argmax()] > 0
        if beyond.any() and not beyond.all():
            heapq.heappush(waiting, (-scatter.sum(), group, members[~beyond], members[beyond]))

    offer(0, np.arange(len(points)))
    for new in range(1, count):
        if not waiting:
            break
        _, group, kept, moved = heapq.heappop(waiting)
        groups[moved] = new
        offer(group, kept)
        offer(new, moved)
    return groups
