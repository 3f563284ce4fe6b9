"""GeoJSON layers: points are stops, and line strings are edges. Properties are read as a table's columns."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from scipy.spatial import KDTree

from app.formats.errors import FormatError
from app.formats.readers.draft import Draft, Item
from app.formats.readers.places import EARTH_RADIUS_KM, Point, km_between, on_earth, point_of, to_lon_lat
from app.formats.readers.tables.columns import KINDS, match_header
from app.formats.readers.tables.grid import Cell, Table, clean, text_of
from app.formats.readers.tables.records import Records

SNAP_METRES = 50
_KIND = {kind.name: kind for kind in KINDS}


@dataclass
class Feature:
    number: int
    properties: dict[str, Cell]
    points: list[Point]


def is_geojson(data: Any) -> bool:
    return isinstance(data, dict) and data.get("type") in ("FeatureCollection", "Feature")


class Layer:
    def __init__(self, name: str, data: dict[str, Any], draft: Draft) -> None:
        self.name, self.draft = name, draft
        self.points: list[Feature] = []
        self.paths: list[Feature] = []
        crs = _declared_crs(data.get("crs")) or draft.options.crs
        self.convert = to_lon_lat(crs, name) if crs else None
        features = [data] if data["type"] == "Feature" else data.get("features")
        if not isinstance(features, list) or not features:
            raise FormatError(f"{name}: the layer has no features.")
        for number, feature in enumerate(features, start=1):
            self._add(number, feature)
        if others := len(features) - len(self.points) - len(self.paths):
            draft.warn(
                "features_skipped", f"{name}: features that are no point or line ({others}) were left out."
            )

    def _place(self, number: int) -> str:
        return f"{self.name}, feature {number}"

    def _add(self, number: int, feature: Any) -> None:
        try:
            properties = {
                clean(key): clean(value) for key, value in (feature.get("properties") or {}).items()
            }
            geometry: Any = feature["geometry"] or {"type": None}
            kind, positions = geometry["type"], geometry.get("coordinates")
            if kind == "Point":
                positions = [positions]
            elif kind == "MultiLineString":
                positions = [position for part in positions for position in part]
            elif kind not in ("LineString", "MultiPoint", None):
                return
            points = [self._point(position, number) for position in positions or []]
            if kind and len(points) < (2 if "Line" in kind else 1):
                raise TypeError
        except (TypeError, KeyError, AttributeError, IndexError, OverflowError):
            cause = "this is not a feature with properties and a geometry of numbers."
            raise FormatError(f"{self._place(number)}: {cause}") from None
        row = {str(key): value for key, value in properties.items()}
        if feature.get("id") is not None:
            row["feature id"] = clean(feature["id"])
        is_path = "Line" in kind if kind else not match_header(_KIND["edges"], list(row)).missing()
        (self.paths if is_path else self.points).append(Feature(number, row, points))

    def _point(self, position: Any, number: int) -> Point:
        x, y = position[0], position[1]
        if any(isinstance(value, bool) or not math.isfinite(value) for value in (x, y)):
            raise TypeError
        if self.convert:
            return self.convert(x, y, self._place(number))
        if not on_earth(x, y):
            cause = (
                f"({x:g}, {y:g}) is not a longitude and a latitude. Set the option crs, such as EPSG:25832."
            )
            raise FormatError(f"{self._place(number)}: {cause}")
        return x, y

    def _records(self, kind: str, features: list[Feature], added: dict[str, list[Cell]]) -> Records:
        """The properties, with columns from the geometry in front, where the properties have none such."""
        keys = _keys(features)
        rows: list[tuple[int, list[Cell]]] = [(1, [*added, *keys])]
        for index, feature in enumerate(features):
            cells = [column[index] for column in added.values()]
            rows.append((feature.number, cells + [feature.properties.get(key, "") for key in keys]))
        table = Table(self.name, kind, rows, row_word="feature")
        return Records(table, match_header(_KIND[kind], rows[0][1]), 0, self.draft)

    def stops(self) -> Records:
        header = match_header(_KIND["stops"], list(_keys(self.points)))
        stale = [
            header.headings[header.column[axis]] for axis in ("lon", "lat", "x", "y") if axis in header.column
        ]
        added: dict[str, list[Cell]] = {}
        if any(feature.points for feature in self.points):
            for feature in self.points:
                feature.properties = {k: v for k, v in feature.properties.items() if k not in stale}
            for axis, name in enumerate(("lon", "lat")):
                added[name] = [float(f.points[0][axis]) if f.points else "" for f in self.points]
        id_heading = header.headings[header.column["id"]].lower() if "id" in header.column else None
        if id_heading is None or ("name" in id_heading and "feature id" in self.points[0].properties):
            added["id"] = [
                feature.properties.get("feature id", str(feature.number)) for feature in self.points
            ]
        return self._records("stops", self.points, added)

    def edges(self, make_stops: bool) -> Records:
        """Call this once the stops are known: an edge that names no stops gets those at its ends."""
        header = match_header(_KIND["edges"], list(_keys(self.paths)))
        added: dict[str, list[Cell]] = {}
        if header.missing():
            ends = self._stops_at_ends()
            added = {"from": [a for a, _ in ends], "to": [b for _, b in ends]}
        elif make_stops:
            self._name_ends(*(header.headings[header.column[end]] for end in ("from", "to")))
        if "km" not in header.column:
            lengths = (sum(km_between(a, b) for a, b in pairwise(feature.points)) for feature in self.paths)
            added["km"] = [round(km, 3) if km else "" for km in lengths]
        return self._records("edges", self.paths, added)

    def _stops_at_ends(self) -> list[tuple[Cell, Cell]]:
        if not self.draft.stops:
            self._number_ends()
        placed = {id: point for id, stop in self.draft.stops.items() if (point := point_of(stop))}
        if not placed:
            raise FormatError(
                f"{self.name}: its edges have no from and to, and the stops have no lon and lat."
            )
        ids, tree = list(placed), KDTree([_in_space(point) for point in placed.values()])

        def nearest(feature: Feature, end: int) -> str:
            km, index = tree.query(_in_space(feature.points[end])) if feature.points else (math.inf, 0)
            if km * 1000 > SNAP_METRES:
                cause = f"no stop is within {SNAP_METRES} m of its {'end' if end else 'start'}."
                raise FormatError(
                    f"{self._place(feature.number)}: {cause} Give it the properties from and to."
                )
            return ids[index]

        return [(nearest(feature, 0), nearest(feature, -1)) for feature in self.paths]

    def _name_ends(self, *keys: str) -> None:
        """With no layer of stops, they lie where the edges end."""
        for feature in self.paths:
            for key, end in zip(keys, (0, -1), strict=True):
                if id := text_of(feature.properties.get(key, "")):
                    position = (
                        dict(zip(("lon", "lat"), feature.points[end], strict=True)) if feature.points else {}
                    )
                    self.draft.stops.setdefault(id, Item(self._place(feature.number), {"id": id, **position}))

    def _number_ends(self) -> None:
        ends = {
            (round(x, 5), round(y, 5)): f.number for f in self.paths for x, y in f.points[:1] + f.points[-1:]
        }
        for id, ((lon, lat), number) in enumerate(ends.items(), start=1):
            self.draft.stops[str(id)] = Item(self._place(number), {"id": str(id), "lon": lon, "lat": lat})
        self.draft.warn(
            "stops_at_ends", f"There are no stops, so the ends of the lines in {self.name} are.", "/stops"
        )


def _keys(features: list[Feature]) -> list[str]:
    return [
        key for key in dict.fromkeys(key for f in features for key in f.properties) if key != "feature id"
    ]


def _in_space(point: Point) -> tuple[float, float, float]:
    lon, lat = map(math.radians, point)
    ring = EARTH_RADIUS_KM * math.cos(lat)
    return ring * math.cos(lon), ring * math.sin(lon), EARTH_RADIUS_KM * math.sin(lat)


def _declared_crs(member: Any) -> str | None:
    """The crs member of GeoJSON 2008, which GIS programs still write."""
    if not isinstance(member, dict):
        return member and str(member)
    properties = member.get("properties")
    properties = properties if isinstance(properties, dict) else {}
    return str(properties.get("name") or f"EPSG:{properties.get('code')}")
