"""The streets' own course between two stops, from shapes.txt."""

import math
from collections import Counter, defaultdict
from collections.abc import Container
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from app.formats.errors import FormatError
from app.formats.readers.draft import Section
from app.formats.readers.gtfs.patterns import Pattern
from app.formats.readers.gtfs.stations import Stations
from app.formats.readers.places import EARTH_RADIUS_KM, Point, point_of

# A stop further than this from the shape is not on it.
NEAR_KM = 0.25
# Bends smaller than this do not show on a city's map, and would be most of the problem's size.
TOLERANCE_KM = 0.01
# Stops times points. A finer shape is simplified first.
MOST_CELLS = 2_000_000
_COLUMNS = ("shape_id", "shape_pt_lon", "shape_pt_lat", "shape_pt_sequence")


class Street(NamedTuple):
    km: float
    bends: list[list[float]]


def read_streets(
    patterns: list[Pattern], sections: Container[Section], stations: Stations
) -> dict[Section, Street]:
    """For those of `sections` that a shape covers, by the busiest pattern whose shape fits."""
    wanted = {}
    for pattern in sorted(patterns, key=lambda pattern: -pattern.total):
        shapes = Counter(trip.shape for trip in pattern.trips if trip.shape)
        if shapes and any(section in sections for section in pattern.sections()):
            wanted[pattern] = shapes.most_common(1)[0][0]
    points: dict[str, np.ndarray] = {}
    with stations.feed.dispensable("shapes"):
        points = _read_points(set(wanted.values()), stations) if wanted else {}
    streets: dict[Section, Street] = {}
    for pattern, shape in wanted.items():
        if shape in points and any(s in sections and s not in streets for s in pattern.sections()):
            streets = _cut(points[shape], pattern, stations) | streets
    return streets


def _read_points(wanted: set[str], stations: Stations) -> dict[str, np.ndarray]:
    feed = stations.feed
    rows: dict[str, list[tuple[float, ...]]] = defaultdict(list)
    strays = []
    for row, (id, lon, lat, sequence) in feed.rows("shapes", _COLUMNS):
        if id in wanted:
            try:
                if point := stations.position("shapes", row, lon, lat):
                    rows[id].append((feed.whole_number("shapes", row, "shape_pt_sequence", sequence), *point))
            except FormatError as stray:
                strays.append(stray)
    feed.excuse(strays, sum(map(len, rows.values())))
    feed.used["shapes"] = sum(map(len, rows.values()))
    ordered = {id: sorted(points, key=lambda point: point[0]) for id, points in rows.items()}
    return {id: np.array(points)[:, 1:] for id, points in ordered.items() if len(points) > 1}


def _cut(degrees: np.ndarray, pattern: Pattern, stations: Stations) -> dict[Section, Street]:
    calls = zip(pattern.trips[0].platforms, pattern.stops, strict=True)
    places = [stations.platforms[platform] or point_of(stations.stops[stop]) for platform, stop in calls]
    placed: dict[int, Point] = {index: place for index, place in enumerate(places) if place}
    if len(placed) < 2:
        return {}
    # Flat kilometres will do between two neighbouring stops.
    scale = math.radians(EARTH_RADIUS_KM) * np.array(
        [max(0.01, math.cos(math.radians(degrees[:, 1].mean()))), 1]
    )
    line, stops = degrees * scale, np.array(list(placed.values())) * scale
    if len(line) * len(stops) > MOST_CELLS:
        line = _simplified(line)
    if len(line) * len(stops) > MOST_CELLS:
        return {}
    along, off = _snap(line, stops)
    if off.max() > NEAR_KM:  # Some feeds give both directions one shape.
        turned = _snap(line[::-1], stops)
        if turned[1].sum() < off.sum():
            line, (along, off) = line[::-1], turned
    reach = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
    streets = {}
    for (i, first), (j, second) in pairwise(enumerate(placed)):
        km = along[j] - along[i]
        if second == first + 1 and max(off[i], off[j]) <= NEAR_KM and 2 * km >= math.dist(stops[i], stops[j]):
            marks = [along[i], *reach[(along[i] < reach) & (reach < along[j])], along[j]]
            piece = np.column_stack([np.interp(marks, reach, axis) for axis in line.T])
            bends = (_simplified(piece)[1:-1] / scale).round(5).tolist()
            streets[pattern.stops[first], pattern.stops[second]] = Street(float(km), bends)
    return streets


def _simplified(line: np.ndarray) -> np.ndarray:
    simpler = shapely.simplify(shapely.linestrings(line), TOLERANCE_KM, preserve_topology=False)
    return line[[0, -1]] if simpler.is_empty else shapely.get_coordinates(simpler)


def _snap(line: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each stop's way along the line, and its distance from it.

    A route may pass a place twice, so the nearest points will not do: these are the nearest in order.
    """
    steps = np.diff(line, axis=0)
    lengths = np.hypot(*steps.T)
    apart = stops[:, None] - line[:-1]
    shares = np.clip((apart * steps).sum(axis=2) / np.maximum(lengths**2, 1e-18), 0, 1)
    off = np.linalg.norm(apart - shares[..., None] * steps, axis=2)
    ways = np.cumsum(lengths) - lengths + shares * lengths

    def arriving(stop: int) -> np.ndarray:
        """The least sum so far for each step of the line: from an earlier step, or from this one."""
        earlier = np.concatenate([[np.inf], np.minimum.accumulate(sums[stop - 1])[:-1]])
        return np.minimum(earlier, staying(stop))

    def staying(stop: int) -> np.ndarray:
        return sums[stop - 1] + np.maximum(0, ways[stop - 1] - ways[stop])

    sums = off.copy()
    for stop in range(1, len(stops)):
        sums[stop] += arriving(stop)
    chosen = [int(sums[-1].argmin())]
    for stop in range(len(stops) - 1, 0, -1):
        chosen.append(int(np.append(sums[stop - 1, : chosen[-1]], staying(stop)[chosen[-1]]).argmin()))
    picks = np.arange(len(stops)), chosen[::-1]
    return ways[picks], off[picks]
