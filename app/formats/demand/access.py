"""The walks that join zones to the stops near them, and to each other."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from app.formats.demand.plane import Plane
from app.formats.readers.draft import Draft, sections_of
from app.formats.readers.routes import legs_of
from app.formats.readers.walking import DETOUR, WALK_KMH
from app.formats.readers.ways import holds_to_today, lines_today

MAX_WALK_METRES = 1200
NEAREST_STOPS = 3
MOST_STOPS = 14
LEAST_MINUTES = 0.1


class Access:
    """The stops that passengers can use. Lengths are kilometres in a straight line."""

    def __init__(self, draft: Draft, plane: Plane) -> None:
        metres = draft.use("max_walk_metres")
        self.metres = MAX_WALK_METRES if metres is None else metres
        self.kmh = draft.use("walk_speed_kmh") or WALK_KMH
        self.reach = max(1e-9, self.metres / 1000 / DETOUR)
        self.legs: dict[str, set[tuple[str, int]]] = defaultdict(set)
        self.systems: dict[str, set[str]] = defaultdict(set)
        for line in lines_today(draft) or draft.lines.values():
            for number, leg in enumerate(legs_of(line)):
                for stop in leg:
                    self.legs[stop].add((line["id"], number))
                    self.systems[stop].add(line.get("system", ""))
        on_edges = {stop for edge in draft.edges for stop in sections_of(edge)[0]}
        usable = self.legs if holds_to_today(draft) else on_edges
        self.stops = [stop for stop in plane.stops if stop in usable]
        self.points = np.array([plane.stops[stop] for stop in self.stops]).reshape(-1, 2)
        self.tree = shapely.STRtree(shapely.points(self.points))

    def serves(self, shapes: np.ndarray) -> np.ndarray:
        """Whether a stop lies within a walk of each point or polygon."""
        served = np.zeros(len(shapes), dtype=bool)
        served[self.tree.query_nearest(shapes, max_distance=self.reach, all_matches=False)[0]] = True
        return served

    def minutes(self, km: float) -> float:
        return max(LEAST_MINUTES, round(60 * DETOUR * min(km, self.reach) / self.kmh, 2))

    def walks_from(self, centre: np.ndarray, area: BaseGeometry) -> Iterator[tuple[str, float]]:
        """To the nearest stops, and then to each that brings another line, nearest first.

        People live all over an area, so a stop inside it counts even where the centre is too far.
        """
        point = shapely.Point(centre)
        near = np.union1d(self.tree.query(point, "dwithin", self.reach), self.tree.query(area, "intersects"))
        if not near.size:
            near = self.tree.query_nearest(area)
        distances = np.hypot(*(self.points[near] - centre).T)
        spread = min(self.reach, (area.area / np.pi) ** 0.5) / 2
        legs: set[tuple[str, int]] = set()
        systems: set[str] = set()
        taken = 0
        for km, number in sorted(zip(distances.tolist(), near.tolist(), strict=True)):
            stop = self.stops[number]
            brings_a_line = taken < MOST_STOPS and (self.legs[stop] - legs or not self.legs[stop])
            if taken < NEAREST_STOPS or brings_a_line or self.systems[stop] - systems:
                legs |= self.legs[stop]
                systems |= self.systems[stop]
                taken += 1
                yield stop, self.minutes(float(np.hypot(km, spread)))

    def walks_between(self, centres: np.ndarray) -> Iterator[tuple[int, int, float]]:
        """Neighbours would otherwise have to ride somewhere and back, since no walk follows a walk."""
        distances, others = KDTree(centres).query(centres, MOST_STOPS, distance_upper_bound=self.reach)
        pairs = {
            (min(zone, int(other)), max(zone, int(other))): km
            for zone in range(len(centres))
            for km, other in zip(distances[zone].tolist(), others[zone], strict=True)
            if other not in (zone, len(centres))
        }
        return ((a, b, self.minutes(km)) for (a, b), km in sorted(pairs.items()))
