"""The one form that every layer takes: features with properties, and one kind of geometry in lon and lat."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from app.formats.errors import FormatError
from app.formats.readers.draft import Draft
from app.formats.readers.places import Point, Projection
from app.formats.readers.tables.columns import KIND, match_header
from app.formats.readers.tables.grid import Cell, Table, clean
from app.formats.sources import Source

Shape = Literal["points", "lines", "polygons"]
_SHAPE_OF: dict[str | None, Shape] = {
    "Point": "points",
    "MultiPoint": "points",
    "LineString": "lines",
    "MultiLineString": "lines",
    "Polygon": "polygons",
    "MultiPolygon": "polygons",
}
_SET_CRS = "Set the option crs, such as EPSG:25832."


@dataclass
class Feature:
    number: int
    """Its place in the file, from 1."""
    id: Cell | None
    """GeoJSON's own id."""
    properties: dict[str, Cell]
    geometry: BaseGeometry | None
    """In lon and lat. A polygon is as its author drew it, so it may be invalid."""

    def centre(self) -> Point | None:
        if self.geometry is None:
            return None
        point = self.geometry if self.geometry.geom_type == "Point" else self.geometry.centroid
        return round(point.x, 7), round(point.y, 7)

    def paths(self) -> list[list[Point]]:
        """The parts of a line."""
        parts = shapely.get_parts(self.geometry) if self.geometry else []
        return [[(x, y) for x, y in shapely.get_coordinates(part).tolist()] for part in parts]


@dataclass(eq=False)
class Layer:
    name: str
    """For messages."""
    title: str
    """The file's or layer's own name, which may hint at what it holds."""
    shape: Shape
    features: list[Feature]

    def place(self, feature: Feature) -> str:
        return f"{self.name}, feature {feature.number}"

    @cached_property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(key for feature in self.features for key in feature.properties))

    def table(self, added: dict[str, list[Cell]] | None = None) -> Table:
        """The properties under a header, then the `added` columns. A row's number is its feature's."""
        added = added or {}
        keys = [key for key in self.columns if key not in added]
        rows: list[tuple[int, list[Cell]]] = [(0, [*keys, *added])]
        for index, feature in enumerate(self.features):
            cells = [feature.properties.get(key, "") for key in keys]
            rows.append((feature.number, cells + [column[index] for column in added.values()]))
        return Table(self.name, self.title, rows, row_word="feature")


class Collector:
    """Takes a file's features as they are saved, holds them to the limits, and gives its layers."""

    def __init__(self, source: Source, draft: Draft, name: str | None = None, title: str | None = None):
        self.source, self.draft = source, draft
        self.name, self.title = name or source.name, title or source.path.stem
        self.features: list[Feature] = []
        self.columns: set[str] = set()
        self.points = self.others = 0

    def fault(self, number: int, cause: str) -> FormatError:
        return FormatError(f"{self.name}, feature {number}: {cause}")

    def add(self, number: int, id: object, properties: Any, geometry: Any) -> None:
        """`geometry` is as in GeoJSON, in the file's own coordinates."""
        try:
            row = {str(clean(key)): clean(value) for key, value in (properties or {}).items()}
            if geometry and geometry["type"] not in _SHAPE_OF:
                self.others += 1
                return
            drawn = self._drawn(geometry["type"], geometry["coordinates"]) if geometry else None
        except FormatError:
            raise
        except (TypeError, ValueError, LookupError, AttributeError, OverflowError):
            raise self.fault(
                number, "this is not a feature with properties and a geometry of numbers."
            ) from None
        self.features.append(Feature(number, None if id is None else clean(id), row, drawn))
        self.columns.update(row)
        self._hold_to_limits()

    def _hold_to_limits(self) -> None:
        self.source.budget.count_cells(self.name, len(self.features) * (len(self.columns) + 1) + self.points)

    def _drawn(self, kind: str, coordinates: Any) -> BaseGeometry | None:
        parts = coordinates if kind.startswith("Multi") else [coordinates]
        parts = [part for part in parts if part != []]
        if not parts:
            return None
        if "Point" in kind:
            drawn, several = shapely.points(self._positions(parts, 1)), shapely.multipoints
        elif "Line" in kind:
            drawn = [shapely.linestrings(self._positions(part, 2)) for part in parts]
            several = shapely.multilinestrings
        else:
            rings = ([self._positions(ring, 3) for ring in part] for part in parts)
            drawn, several = [shapely.Polygon(outer, holes) for outer, *holes in rings], shapely.multipolygons
        return drawn[0] if len(drawn) == 1 else several(drawn)

    def _positions(self, positions: Any, least: int) -> np.ndarray:
        self.points += len(positions)
        self._hold_to_limits()
        pairs = [(position[0], position[1]) for position in positions]
        if len(pairs) < least or not all(type(value) in (int, float) for pair in pairs for value in pair):
            raise TypeError
        array = np.array(pairs, dtype=float)
        if not np.isfinite(array).all():
            raise ValueError
        return array

    def layers(self, declared: Projection | None, degrees_by_default: bool = False) -> list[Layer]:
        """A layer for each kind of geometry. `declared` is the file's own coordinate system."""
        if self.others:
            cause = f"features that are no point, line or polygon ({self.others}) were left out."
            self.draft.warn("features_skipped", f"{self.name}: {cause}")
        drawn = [feature for feature in self.features if feature.geometry is not None]
        if drawn:
            self._to_degrees(drawn, declared, degrees_by_default)
        by_shape = _by_shape(self.features)
        names = {shape: f"{self.name} ({shape})" if len(by_shape) > 1 else self.name for shape in by_shape}
        return [Layer(names[shape], self.title, shape, features) for shape, features in by_shape.items()]

    def _to_degrees(self, drawn: list[Feature], declared: Projection | None, by_default: bool) -> None:
        geometries = np.array([feature.geometry for feature in drawn], dtype=object)
        given, owners = shapely.get_coordinates(geometries, return_index=True)
        projection = self._projection(declared, bool(_off_earth(given).any()), by_default)
        degrees = projection.degrees(given) if projection else given
        if (off := np.flatnonzero(_off_earth(degrees))).size:
            point = "({:g}, {:g})".format(*given[off[0]])
            cause = f"{point} is not a longitude and a latitude. {_SET_CRS}"
            if projection and not projection.is_in_degrees():
                cause = f"the point {point} lies outside {projection.name}."
            raise self.fault(drawn[owners[off[0]]].number, cause)
        for feature, geometry in zip(drawn, shapely.set_coordinates(geometries, degrees), strict=True):
            feature.geometry = geometry

    def _projection(
        self, declared: Projection | None, off_earth: bool, by_default: bool
    ) -> Projection | None:
        """The option crs stands for what a file does not say, or says against its own numbers."""
        wanted = self.draft.use("crs")
        option = Projection.by_code(wanted, "The option crs") if wanted else None
        if declared and not (option and off_earth and declared.is_in_degrees()):
            if option and not option.is_like(declared):
                cause = f"names its own coordinate system, {declared.name}, so the option crs was not used."
                self.draft.warn("crs_unused", f"{self.name} {cause}")
            return declared
        if option and (off_earth or option.is_in_degrees()):
            return option
        if option:
            cause = "is in degrees, so the option crs was not used for it."
            self.draft.warn("crs_unused", f"{self.name} {cause}")
        elif not by_default and not off_earth:
            cause = (
                f"its {len(self.features):,} features were taken to be in degrees (WGS 84). If not, set crs."
            )
            self.draft.warn("crs_assumed", f"{self.name} names no coordinate system, so {cause}")
        return None


def _by_shape(features: list[Feature]) -> dict[Shape, list[Feature]]:
    """A feature that was never drawn belongs with those whose properties it shares."""
    keys: dict[Shape, set[str]] = defaultdict(set)
    for feature in features:
        if feature.geometry is not None:
            keys[_SHAPE_OF[feature.geometry.geom_type]].update(feature.properties)

    def shape_of(feature: Feature) -> Shape:
        if feature.geometry is not None:
            return _SHAPE_OF[feature.geometry.geom_type]
        own = set(feature.properties)
        return max(keys, key=lambda shape: len(own & keys[shape]), default="points")

    by_shape: dict[Shape, list[Feature]] = defaultdict(list)
    for feature in features:
        has_ends = feature.geometry is None and _has_ends(tuple(feature.properties))
        by_shape["lines" if has_ends else shape_of(feature)].append(feature)
    return dict(by_shape)


@lru_cache(maxsize=16)
def _has_ends(keys: tuple[str, ...]) -> bool:
    return not match_header(KIND["edges"], list(keys)).missing()


def _off_earth(points: np.ndarray) -> np.ndarray:
    return ~(np.abs(points) <= (180, 90)).all(axis=1)
