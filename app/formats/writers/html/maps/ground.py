"""Where places lie on a flat sheet: by lon and lat, by x and y, or else by their travel times."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from app.formats.writers.tables import Report

KM_A_DEGREE = 111.195
_PIVOTS, _MOST_FOR_STRESS = 50, 700


class Ground:
    def __init__(self, report: Report, needed: set[str]) -> None:
        """`needed` are the stops that lines call at."""
        self.report = report
        places = report.places.values()
        on_earth = {p.id: (p.lon, p.lat) for p in places if p.lon is not None and p.lat is not None}
        planar = {p.id: (p.x, p.y) for p in places if p.x is not None and p.y is not None}
        self.in_km = needed <= on_earth.keys()
        self.to_scale = self.in_km or needed <= planar.keys()
        self.given = on_earth if self.in_km else planar if self.to_scale else _by_travel_times(report)
        self.origin = np.array(self.given[min(needed)])
        self.at = dict(zip(self.given, self.flat(list(self.given.values())), strict=True))

    def flat(self, points: Sequence[Sequence[float]]) -> np.ndarray:
        offsets = np.array(points, dtype=float).reshape(-1, 2) - self.origin
        if not self.in_km:
            return offsets
        offsets[:, 0] = ((offsets[:, 0] + 180) % 360 - 180) * math.cos(math.radians(self.origin[1]))
        return offsets * KM_A_DEGREE

    def course(self, stops: list[str]) -> np.ndarray:
        points = self.report.course(stops, self.given) if self.to_scale else [self.given[s] for s in stops]
        return self.flat(points)

    def outline(self, id: str) -> list[np.ndarray]:
        rings = getattr(self.report.places[id], "outline", None) if self.to_scale else None
        return [self.flat(ring) for ring in rings or [] if len(ring) > 2]


class Frame:
    """A window on the ground, in the picture's own units."""

    def __init__(self, points: np.ndarray, width: float, heights: tuple[float, float], margin: float) -> None:
        """It shows all `points`, and is as high as they need, between the two `heights`."""
        low, high = points.min(axis=0), points.max(axis=0)
        across, up = np.maximum(high - low, 1e-6)
        self.scale = min((width - 2 * margin) / across, (heights[1] - 2 * margin) / up)
        self.width, self.height = width, max(heights[0], round(up * self.scale + 2 * margin))
        self.centre = (low + high) / 2

    def place(self, points: np.ndarray) -> np.ndarray:
        return (points - self.centre) * (self.scale, -self.scale) + (self.width / 2, self.height / 2)

    def shows(self, x: float, y: float) -> bool:
        return 0 <= x <= self.width and 0 <= y <= self.height

    def path(self, courses: Iterable[np.ndarray], closed: bool = False) -> str:
        """SVG's path data for placed points, without what lies outside or is too fine to see."""
        lines = shapely.simplify(
            [shapely.linestrings(course) for course in courses], 0.2, preserve_topology=False
        )
        if not closed:
            lines = shapely.get_parts(
                shapely.clip_by_rect(lines, -20, -20, self.width + 20, self.height + 20)
            )
        parts = (
            " ".join(f"{x:.1f} {y:.1f}" for x, y in shapely.get_coordinates(line).tolist()) for line in lines
        )
        return "".join(f"M{part}{'z' * closed}" for part in parts if part)


def _by_travel_times(report: Report) -> dict[str, tuple[float, float]]:
    """Pivot MDS (Brandes and Pich), then, where the network is small enough, stress majorisation."""
    # Slow to load, and only a network without coordinates needs them.
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    ways = {(way.from_, way.to): way.minutes for way in report.problem.walks}
    ways |= {(edge.from_, edge.to): edge.minutes for edge in report.problem.edges}
    index = {id: number for number, id in enumerate(dict.fromkeys(id for pair in ways for id in pair))}
    minutes = np.array(list(ways.values()))
    lengths = (minutes / np.median(minutes)).clip(0.4, 3)
    graph = csr_array(
        (lengths, ([index[a] for a, _ in ways], [index[b] for _, b in ways])), shape=(len(index),) * 2
    )
    small = len(index) <= _MOST_FOR_STRESS
    pivots = np.arange(len(index)) if small else np.linspace(0, len(index) - 1, _PIVOTS).astype(int)
    far = dijkstra(graph, directed=False, indices=pivots).T
    far[np.isinf(far)] = far[np.isfinite(far)].max() + 2
    squares = far**2 - (far**2).mean(axis=0)
    left, sizes, _ = np.linalg.svd(squares - squares.mean(axis=1, keepdims=True), full_matrices=False)
    points = left[:, :2] * np.sqrt(sizes[:2] / 2)
    if small:
        # Twin branches start on top of each other, and a nudge lets them part.
        points += np.random.default_rng(0).normal(0, 0.05, points.shape)
        weights = np.divide(1, far**2, out=np.zeros_like(far), where=far > 0)
        for _ in range(100):
            apart = np.hypot(*(axis[:, None] - axis for axis in points.T))
            push = weights * far / np.maximum(apart, 1e-9)
            moved = (weights - push) @ points + push.sum(axis=1, keepdims=True) * points
            points = (points + 4 * moved / weights.sum(axis=1, keepdims=True)) / 5
    return {id: (x, y) for id, (x, y) in zip(index, points.tolist(), strict=True)}
