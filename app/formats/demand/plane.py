"""A flat map in kilometres, on which the network's stops and the zones can be measured."""

import math
from statistics import median

import numpy as np

from app.formats.errors import FormatError
from app.formats.readers.draft import Draft
from app.formats.readers.places import EARTH_RADIUS_KM

_KM_IN = {"metres": 0.001, "kilometres": 1.0}
USUAL_KMH = 20


class Plane:
    def __init__(self, draft: Draft, planar: bool, name: str) -> None:
        """`name` is the file of zones, whose coordinates are x and y if `planar`."""
        self.axes = ("x", "y") if planar else ("lon", "lat")
        placed = {
            id: [stop[axis] for axis in self.axes]
            for id, stop in draft.stops.items()
            if all(axis in stop for axis in self.axes)
        }
        if not placed:
            raise FormatError(f"{name}: {_why_apart(draft, planar)}")
        self.planar = planar
        self.centre = np.median(np.array(list(placed.values())), axis=0)
        if planar:
            self.scale = np.full(2, _planar_km(draft, placed))
        else:
            self.scale = math.radians(EARTH_RADIUS_KM) * np.array([math.cos(math.radians(self.centre[1])), 1])
        self.stops = dict(zip(placed, self.km(np.array(list(placed.values()))), strict=True))

    def km(self, points: np.ndarray) -> np.ndarray:
        return self._wrapped(points - self.centre) * self.scale

    def coordinates(self, points: np.ndarray) -> np.ndarray:
        return self._wrapped(points / self.scale + self.centre).round(6)

    def _wrapped(self, points: np.ndarray) -> np.ndarray:
        if not self.planar:
            points[:, 0] = (points[:, 0] + 180) % 360 - 180
        return points


def _why_apart(draft: Draft, planar: bool) -> str:
    other = "lon" if planar else "x"
    if not any(other in stop for stop in draft.stops.values()):
        return "no walk can join the zones to the stops, which have no coordinates. Add a table of stops."
    flat, on_map = ("zones", "stops") if planar else ("stops", "zones")
    return (
        f"the {flat} have x and y, but the {on_map} have lon and lat. "
        "Set the option crs to the system of x and y, such as EPSG:25832."
    )


def _planar_km(draft: Draft, placed: dict[str, list[float]]) -> float:
    """The edges' lengths, or else their minutes, show what a unit of x and y is."""
    ratios = [
        (edge.get("km") or edge["minutes"] * USUAL_KMH / 60) / length
        for edge in draft.edges
        if edge["from"] in placed
        and edge["to"] in placed
        and (length := math.dist(placed[edge["from"]], placed[edge["to"]]))
    ]
    unit = min(_KM_IN, key=lambda unit: abs(math.log(_KM_IN[unit] / median(ratios or [0.001]))))
    message = f"For walks, x and y were taken to be in {unit}, as the edges suggest. Set crs to be sure."
    draft.warn("planar_unit", message, "/zones")
    return _KM_IN[unit]
