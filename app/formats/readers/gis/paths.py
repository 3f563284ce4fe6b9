"""Drawn lines: their parts joined up, the stops along them, and the stretches between those stops."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
import shapely

from app.formats.errors import TooLarge
from app.formats.readers.places import EARTH_RADIUS_KM, Point, km_between

Path = list[Point]
SNAP_METRES = 50
MOST_PARTS = 5000
MOST_NEAR_PAIRS = 2_000_000
_METRES_A_DEGREE = 1000 * EARTH_RADIUS_KM * math.pi / 180
# About 2 m: finer bends do not show on a map of a town.
_BEND_DEGREES = 2e-5


def km_along(path: Path) -> float:
    return sum(km_between(a, b) for a, b in pairwise(path))


def metres_between(a: Point, b: Point) -> float:
    return 1000 * km_between(a, b)


def bends_of(path: Path) -> list[list[float]]:
    if len(path) < 3:
        return []
    simple = shapely.simplify(shapely.linestrings(path), _BEND_DEGREES, preserve_topology=False)
    return list(shapely.get_coordinates(simple)[1:-1].round(6).tolist())


def _in_metres(points: np.ndarray, centre: Point) -> np.ndarray:
    east = (points[:, 0] - centre[0] + 180) % 360 - 180
    return _METRES_A_DEGREE * np.column_stack(
        [east * math.cos(math.radians(centre[1])), points[:, 1] - centre[1]]
    )


def joined(parts: list[Path], place: str) -> list[Path]:
    """Parts come in any order and direction. Those that do not meet end to end stay apart."""
    if len(parts) < 2:
        return parts
    if len(parts) > MOST_PARTS:
        raise TooLarge(f"{place}: the line has more than {MOST_PARTS:,} parts.")
    ends = _in_metres(np.array([end for part in parts for end in (part[0], part[-1])]), parts[0][0])
    taken = np.zeros(len(ends), dtype=bool)

    def onward(end: int) -> Path:
        """Of equally near parts, the earliest is taken, and as it is drawn."""
        path: Path = []
        while True:
            gaps = np.where(taken, np.inf, np.hypot(*(ends - ends[end]).T))
            start = int(gaps.argmin())
            if gaps[start] > SNAP_METRES:
                return path
            taken[[start, end := start ^ 1]] = True
            path += parts[start // 2][:: -1 if start % 2 else 1]

    paths = []
    for index, part in enumerate(parts):
        if not taken[2 * index]:
            taken[2 * index : 2 * index + 2] = True
            after = onward(2 * index + 1)
            paths.append([point for point, _ in groupby(onward(2 * index)[::-1] + part + after)])
    return [path if len(path) > 1 else path * 2 for path in paths]


@dataclass
class Call:
    """A stop beside a path."""

    stop: str
    along: float
    """Metres from the path's start."""
    aside: float
    segment: int
    point: Point
    """On the path."""


def stretch(path: Path, start: Call, end: Call) -> Path:
    return [start.point, *path[start.segment + 1 : end.segment + 1], end.point]


class StopMap:
    """Finds stops by where they lie."""

    def __init__(self, places: list[tuple[str, Point]]) -> None:
        self.ids = [id for id, _ in places]
        self.centre = sorted((point for _, point in places), key=lambda point: point[1])[len(places) // 2]
        self.points = _in_metres(np.array([point for _, point in places]), self.centre)
        self.tree = shapely.STRtree(shapely.points(self.points))
        self.pairs = 0

    def nearest(self, point: Point) -> str | None:
        at = shapely.points(_in_metres(np.array([point]), self.centre)[0])
        found = self.tree.query_nearest(at, max_distance=SNAP_METRES)
        return self.ids[found.min()] if found.size else None

    def passed(self, path: Path, place: str) -> list[Call]:
        """Every stop within reach of the path, in order, once for each time that the path comes by."""
        points = _in_metres(np.array(path), self.centre)
        steps = np.diff(points, axis=0)
        lengths = np.hypot(*steps.T)
        segment, stop = self._near(shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)), place)
        offsets = self.points[stop] - points[segment]
        share = ((offsets * steps[segment]).sum(axis=1) / np.maximum(lengths[segment] ** 2, 1e-12)).clip(0, 1)
        aside = np.hypot(*(offsets - share[:, None] * steps[segment]).T)
        along = (lengths.cumsum() - lengths)[segment] + share * lengths[segment]
        order = np.lexsort((along, stop))
        anew = (np.diff(stop[order]) != 0) | (np.diff(along[order]) > 2 * SNAP_METRES)
        calls = []
        for visit in np.split(order, np.flatnonzero(anew) + 1) if order.size else []:
            best = visit[aside[visit].argmin()]
            a, b = np.array(path[segment[best] : segment[best] + 2])
            lon, lat = (a + share[best] * (b - a)).tolist()
            calls.append(Call(self.ids[stop[best]], along[best], aside[best], segment[best], (lon, lat)))
        return sorted(calls, key=lambda call: call.along)

    def _near(self, segments: np.ndarray, place: str) -> np.ndarray:
        found = []
        batch = max(1, MOST_NEAR_PAIRS // len(self.ids))
        for start in range(0, len(segments), batch):
            pairs = self.tree.query(segments[start : start + batch], "dwithin", SNAP_METRES)
            found.append(pairs + np.array([[start], [0]]))
            self.pairs += pairs.shape[1]
            if self.pairs > MOST_NEAR_PAIRS:
                raise TooLarge(f"{place}: the lines come by stops more than {MOST_NEAR_PAIRS:,} times.")
        return np.hstack(found)


def one_of_each_place(calls: list[Call], preferred: Collection[str] = ()) -> list[Call]:
    """Of stops that face each other across the street, one is kept: a preferred one, or else the nearest."""
    kept: list[Call] = []
    for call in calls:
        last = kept[-1] if kept else None
        if last is None or (call.stop != last.stop and not _are_one_place(last, call)):
            kept.append(call)
        elif (call.stop not in preferred, call.aside) < (last.stop not in preferred, last.aside):
            kept[-1] = call
    return [next(same) for _, same in groupby(kept, key=lambda call: call.stop)]


def _are_one_place(a: Call, b: Call) -> bool:
    """Two stops that the line is drawn through are both meant, however near."""
    drawn_through = max(a.aside, b.aside) < 1
    return b.along - a.along < (1 if drawn_through else SNAP_METRES)
