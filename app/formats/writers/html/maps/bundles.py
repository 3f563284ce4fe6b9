"""Lines side by side on the streets that they share."""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

import numpy as np
import shapely

from schemas.solution import ChosenLine

Section = tuple[str, str]
GAP = 0.5
# So many turns ahead settle which of two lines lies to the left.
_LOOK_AHEAD = 40


def stretches_of(line: ChosenLine) -> list[list[str]]:
    """The way out, and those parts of the way back that differ from it."""
    out, *back = line.legs()
    drawn = {frozenset(section) for section in pairwise(out)}
    stretches = [out]
    goes_on = False
    for a, b in pairwise(back[0] if back else []):
        if frozenset((a, b)) in drawn:
            goes_on = False
        elif goes_on:
            stretches[-1].append(b)
        else:
            stretches.append([a, b])
            goes_on = True
    return stretches


class Bundles:
    def __init__(self, lines: list[ChosenLine], course: Callable[[Section], np.ndarray]) -> None:
        """`course` gives the points of a section, in the picture."""
        self.stretches = {line.id: stretches_of(line) for line in lines}
        self.courses: dict[Section, np.ndarray] = {}
        """By street, in the one direction that says what is left and right on it."""
        for stretch in sorted((s for own in self.stretches.values() for s in own), key=len, reverse=True):
            self._orient(stretch, course)
        keys: dict[Section, dict[str, tuple[list[float], list[float]]]] = defaultdict(dict)
        for id, stretches in self.stretches.items():
            for stretch in stretches:
                turns = [self._turn(*stops) for stops in zip(stretch, stretch[1:], stretch[2:], strict=False)]
                for index, (a, b) in enumerate(pairwise(stretch)):
                    ahead = [*turns[index : index + _LOOK_AHEAD], 0.0]
                    behind = [*turns[max(0, index - _LOOK_AHEAD) : index][::-1], 0.0]
                    if (a, b) in self.courses:
                        keys[a, b].setdefault(id, (ahead, behind))
                    else:
                        keys[b, a].setdefault(id, ([-turn for turn in behind], [-turn for turn in ahead]))
        self.order = {street: sorted(own, key=own.__getitem__) for street, own in keys.items()}
        """By street, its lines from left to right. One that will turn left lies left, so few cross."""

    def _orient(self, stretch: list[str], course: Callable[[Section], np.ndarray]) -> None:
        """A new street points the way of the one before it, or the lines on both would swap sides."""
        sections = list(pairwise(stretch))
        known = (s in self.courses for s in sections if s in self.courses or s[::-1] in self.courses)
        forward = next(known, True)
        for a, b in sections:
            if (a, b) in self.courses or (b, a) in self.courses:
                forward = (a, b) in self.courses
            else:
                points = _without_fine_bends(course((a, b)))
                self.courses[(a, b) if forward else (b, a)] = points if forward else points[::-1]

    def _along(self, a: str, b: str) -> np.ndarray:
        return self.courses[a, b] if (a, b) in self.courses else self.courses[b, a][::-1]

    def _turn(self, a: str, b: str, c: str) -> float:
        (x, y), (u, v) = (points[-1] - points[0] for points in (self._along(a, b), self._along(b, c)))
        return round(math.atan2(x * v - y * u, x * u + y * v), 4)

    def spread(
        self, widths: dict[str, float], most: float
    ) -> tuple[dict[str, list[np.ndarray]], dict[str, float]]:
        """Each line's courses, and the widest bundle at each stop. Beyond `most`, lines overlap."""
        offsets: dict[Section, dict[str, float]] = {}
        totals: dict[Section, float] = {}
        at_stop: dict[str, float] = defaultdict(float)
        for street, ids in self.order.items():
            lanes = np.array([widths[id] + GAP for id in ids])
            squeeze = min(1, most / lanes.sum())
            offsets[street] = dict(
                zip(ids, (lanes.cumsum() - lanes / 2 - lanes.sum() / 2) * squeeze, strict=True)
            )
            totals[street] = lanes.sum() * squeeze
            for stop in street:
                at_stop[stop] = max(at_stop[stop], totals[street])
        middles = {
            s: _cut_back(points, at_stop[s[0]] / 2, at_stop[s[1]] / 2) for s, points in self.courses.items()
        }
        normals = {street: _normals(points) for street, points in middles.items()}

        def lane(id: str, a: str, b: str) -> np.ndarray:
            street, way = ((a, b), 1) if (a, b) in offsets else ((b, a), -1)
            return (middles[street] + offsets[street][id] * normals[street])[::way]

        def course(id: str, stops: list[str]) -> np.ndarray:
            lanes = [lane(id, a, b) for a, b in pairwise(stops)]
            start, end = self._along(*stops[:2])[:1], self._along(*stops[-2:])[-1:]
            return np.vstack(
                [
                    start + lanes[0][0] - middle(*stops[:2])[0],
                    *lanes,
                    end + lanes[-1][-1] - middle(*stops[-2:])[-1],
                ]
            )

        def middle(a: str, b: str) -> np.ndarray:
            return middles[a, b] if (a, b) in middles else middles[b, a][::-1]

        return {id: [course(id, stops) for stops in own] for id, own in self.stretches.items()}, at_stop


def _without_fine_bends(points: np.ndarray) -> np.ndarray:
    if len(points) == 2:
        return points
    return shapely.get_coordinates(
        shapely.simplify(shapely.linestrings(points), 0.8, preserve_topology=False)
    )


def _cut_back(points: np.ndarray, start: float, end: float) -> np.ndarray:
    """Leaves room at the stops, for the lines to turn and change lanes."""
    along = np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()])
    first, last = min(start, 0.4 * along[-1]), along[-1] - min(end, 0.4 * along[-1])
    kept = [first, *along[(along > first) & (along < last)], last]
    return np.column_stack([np.interp(kept, along, axis) for axis in points.T])


def _normals(points: np.ndarray) -> np.ndarray:
    """To the right at each point, and longer at a bend, so that a lane keeps its distance."""
    steps = np.diff(points, axis=0)
    steps /= np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
    mean = (np.vstack([steps[:1], steps]) + np.vstack([steps, steps[-1:]])) / 2
    mean /= np.maximum((mean**2).sum(axis=1), 0.5)[:, None]
    return np.column_stack([-mean[:, 1], mean[:, 0]])
