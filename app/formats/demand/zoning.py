"""Cells or districts made into the problem's zones, with their walks."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from app.formats.demand.access import Access
from app.formats.demand.areas import Areas
from app.formats.demand.coverage import keep_vehicles, lines_beyond
from app.formats.demand.merging import centres_of, merge
from app.formats.demand.outlines import areas_of_groups, outline
from app.formats.demand.plane import Plane
from app.formats.errors import FormatError
from app.formats.readers.draft import Draft, Item

EDGE_KM = 0.4
"""A stop this near to the zones' edge is among them."""
NO_ZONE = -1


class Zoning:
    """Adds to the draft a zone for each cell that has a weight and a stop nearby, or for groups of them."""

    def __init__(self, cells: Areas, weights: np.ndarray, most: int, draft: Draft) -> None:
        self.cells, self.draft = cells, draft
        self.plane = Plane(draft, cells.planar, cells.name)
        self.access = Access(draft, self.plane)
        self.shapes = shapely.transform(cells.shapes, self.plane.km)
        broken = ~shapely.is_valid(self.shapes)
        self.shapes[broken] = shapely.make_valid(self.shapes[broken])
        self.points = _points_in(self.shapes)
        self.spacing = _spacing(self.points)
        kept = np.flatnonzero((weights > 0) & self.access.serves(self.shapes))
        if not kept.size:
            raise FormatError(f"{cells.name}: {self._why_unserved(weights)}")
        self.zone_of = np.full(len(weights), NO_ZONE)
        """By cell."""
        most = draft.use("max_zones") or most
        self.merged = len(kept) > most
        if self.merged:
            ids, names, areas = self._merge(kept, weights[kept], most)
        else:
            self.zone_of[kept] = np.arange(len(kept))
            self.centres, areas = self.points[kept], list(self.shapes[kept])
            ids, names = [cells.ids[cell] for cell in kept], [cells.names[cell] for cell in kept]
        self.ids = _apart_from_stops(ids, draft, tell=not self.merged)
        self._add(names, areas)

    def _why_unserved(self, weights: np.ndarray) -> str:
        gaps = self.access.tree.query_nearest(self.shapes[weights > 0], return_distance=True)[1]
        nearest = f" The nearest is {gaps.min():,.1f} km away." if gaps.size else ""
        return (
            f"no zone has a stop within a walk of {self.access.metres:,.0f} m.{nearest} "
            "Check the coordinates and their system, or set max_walk_metres."
        )

    def _merge(self, kept: np.ndarray, weights: np.ndarray, most: int) -> tuple[list[str], list, list]:
        # The root keeps thinly settled land from becoming a few vast zones.
        groups = self.zone_of[kept] = merge(self.points[kept], np.sqrt(weights), most)
        self.centres = centres_of(self.points[kept], weights, groups)
        even = centres_of(self.points[kept], np.sqrt(weights), groups)
        areas = areas_of_groups(self.shapes[kept], groups, even, float(np.median(self.spacing)))
        stops = KDTree(self.access.points).query(self.centres)[1]
        names = [self.draft.stops[self.access.stops[stop]].get("name") for stop in stops]
        message = (
            f"{self.cells.name}: {len(kept):,} places were merged into {len(areas):,} zones, "
            "which solve more quickly. Set max_zones to change that."
        )
        self.draft.warn("zones_merged", message, "/zones")
        ids = [f"zone {number + 1}" for number in range(len(areas))]
        return ids, [name and f"Around {name}" for name in names], areas

    def _add(self, names: list[str | None], areas: list) -> None:
        place = self.cells.name
        positions = self.plane.coordinates(self.centres).tolist()
        for id, name, centre, position, area in zip(
            self.ids, names, self.centres, positions, areas, strict=True
        ):
            fields = {"id": id, "name": name, **dict(zip(self.plane.axes, position, strict=True))}
            self.draft.zones[id] = Item(place, fields | {"outline": outline(area, self.plane)})
            for stop, minutes in self.access.walks_from(centre, area):
                self.draft.walks.append(Item(place, {"from": id, "to": stop, "minutes": minutes}))
        for a, b, minutes in self.access.walks_between(self.centres):
            self.draft.walks.append(Item(place, {"from": self.ids[a], "to": self.ids[b], "minutes": minutes}))
        message = (
            f"Walks join {len(self.ids):,} zones to the stops within {self.access.metres:,.0f} m, "
            f"at {self.access.kmh:g} km/h. They follow no map, so they may cross a river or a railway. "
            "Set max_walk_metres and walk_speed_kmh to change them."
        )
        self.draft.warn("walks_assumed", message, "/walks")

    def sums(self, values: np.ndarray) -> np.ndarray:
        """Of the cells' values, by zone."""
        inside = self.zone_of != NO_ZONE
        return np.bincount(self.zone_of[inside], values[inside], len(self.ids))

    def keep_lines_outside(self, studied: np.ndarray) -> None:
        """`studied` marks the cells that the demand speaks of. A point stands for the land up to the next."""
        shapes, spacing = self.shapes[studied], self.spacing[studied]
        radius = np.where(shapely.area(shapes) > 0, 0, np.minimum(spacing, 3 * np.median(spacing)))
        stops = list(self.plane.stops)
        (found, cell), km = shapely.STRtree(shapes).query_nearest(
            shapely.points(list(self.plane.stops.values())), return_distance=True, all_matches=False
        )
        covered = {stops[stop] for stop in found[km <= np.maximum(radius[cell], EDGE_KM)]}
        covered |= self.draft.stops.keys() - self.plane.stops.keys()
        keep_vehicles(
            self.draft, lines_beyond(self.draft, covered), "run for much of their way outside the zones"
        )


def _points_in(shapes: np.ndarray) -> np.ndarray:
    points = shapely.centroid(shapes)
    outside = ~shapely.intersects(shapes, points)
    points[outside] = shapely.point_on_surface(shapes[outside])
    return shapely.get_coordinates(points)


def _spacing(points: np.ndarray) -> np.ndarray:
    """From each point to the next that lies elsewhere."""
    distinct, places = np.unique(points, axis=0, return_inverse=True)
    if len(distinct) < 2:
        return np.full(len(points), EDGE_KM)
    return KDTree(distinct).query(distinct, 2)[0][places.ravel(), 1]


def _apart_from_stops(ids: list[str], draft: Draft, tell: bool) -> list[str]:
    given = ids
    while any(id in draft.stops for id in ids):
        ids = [f"zone {id}" for id in ids]
    if ids is not given and tell:
        message = f'Some zones have the id of a stop, so all were renamed: "{given[0]}" is "{ids[0]}".'
        draft.warn("zones_renamed", message, "/zones")
    return ids
