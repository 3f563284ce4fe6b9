"""Zones' areas, and the few points that draw them on a map."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from app.formats.demand.plane import Plane

MOST_RINGS = 12
MOST_POINTS = 200


def areas_of_groups(
    cells: np.ndarray, groups: np.ndarray, centres: np.ndarray, spacing: float
) -> list[BaseGeometry]:
    """Polygons are joined. Points get the land around them that is nearer to their zone than to another."""
    members = np.split(cells[np.argsort(groups, kind="stable")], np.cumsum(np.bincount(groups))[:-1])
    if shapely.area(cells).any():
        # The small buffer closes the slivers that rounding leaves between neighbours.
        return [shapely.union_all(group).buffer(0.001, join_style="mitre") for group in members]
    hulls = [shapely.multipoints(group).convex_hull.buffer(spacing / 2, quad_segs=2) for group in members]
    if len(centres) < 2:
        return hulls
    frame = shapely.box(*shapely.total_bounds(hulls))
    nearest = shapely.voronoi_polygons(shapely.multipoints(centres), extend_to=frame, ordered=True)
    return list(shapely.intersection(hulls, shapely.get_parts(nearest)))


def outline(area: BaseGeometry, plane: Plane) -> list[list[list[float]]] | None:
    parts = [part for part in shapely.get_parts(shapely.get_parts(area)) if part.area]
    parts = sorted(parts, key=lambda part: -part.area)[:MOST_RINGS]
    if not parts:
        return None
    tolerance = area.area**0.5 / 100
    rings = [shapely.Polygon(part.exterior) for part in parts if part.area > parts[0].area / 200]
    for _ in range(12):
        rings = list(shapely.simplify(rings, tolerance))
        if shapely.get_num_coordinates(rings).sum() <= MOST_POINTS:
            break
        tolerance *= 2
    return [plane.coordinates(shapely.get_coordinates(ring)).tolist() for ring in rings]
