"""Coordinates, and distances between them."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from app.formats.errors import FormatError, quoted

if TYPE_CHECKING:
    import pyproj

Point = tuple[float, float]
EARTH_RADIUS_KM = 6371.0088
# EPSG:25832, 25832, urn:ogc:def:crs:EPSG::25832 and OGC's URL form.
_CRS_CODE = re.compile(r"(?:(?:.{0,60}[:/])?(EPSG|ESRI|OGC)[:/ ](?:[0-9.]{0,9}[:/])?)?([0-9]{4,6}|CRS84)")
_WKT = re.compile(r"(?:PROJ|GEOG|GEOD|COMPD_|COMPOUND|BOUND)CR?S\s*\[", re.IGNORECASE)
# A definition may carry PROJ's own commands, or name a grid, and either would have PROJ open a file.
_EXTENSION = re.compile(r',\s*EXTENSION\s*\["[^"]*",\s*"[^"]*"\]', re.IGNORECASE)
_NAMES_FILES = re.compile(r"EXTENSION|PARAMETERFILE|GEOIDMODEL|PROJ[ 4-]|\+\w+=|grids|init=", re.IGNORECASE)


def km_between(a: Point, b: Point) -> float:
    """Along a great circle, between two (lon, lat) points."""
    lon_a, lat_a, lon_b, lat_b = map(math.radians, (*a, *b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(math.sin((lat_b - lat_a) / 2) ** 2 + across)))


def point_of(stop: Mapping[str, Any]) -> Point | None:
    return (stop["lon"], stop["lat"]) if "lon" in stop and "lat" in stop else None


def on_earth(lon: float, lat: float) -> bool:
    return abs(lon) <= 180 and abs(lat) <= 90


class Projection:
    """A coordinate system. As in GeoJSON, x is east whatever the system's own order of axes."""

    def __init__(self, crs: "pyproj.CRS", name: str) -> None:
        import pyproj  # Slow to load, and most imports do without it.

        if not (crs.is_geographic or crs.is_projected):
            raise pyproj.exceptions.CRSError(name)
        self.crs, self.name = crs, quoted(name)
        self.transformer = pyproj.Transformer.from_crs(crs, "OGC:CRS84", always_xy=True)

    @staticmethod
    def if_known(code: str) -> "Projection | None":
        import pyproj

        # Only codes are taken: PROJ would match a name loosely, and a definition can name files to open.
        if parts := _CRS_CODE.fullmatch(code.strip().upper()):
            with suppress(pyproj.exceptions.ProjError):
                return Projection(pyproj.CRS.from_authority(parts[1] or "EPSG", parts[2]), code)
        return None

    @staticmethod
    def by_code(code: str, where: str) -> "Projection":
        if known := Projection.if_known(code):
            return known
        cause = f"{quoted(code)} is not a known coordinate system. Name it by code, such as EPSG:25832."
        raise FormatError(f"{where}: {cause}")

    @staticmethod
    def by_wkt(wkt: str, where: str, option: str | None) -> "Projection | None":
        """None if the definition cannot be used, and the option crs is there to stand for it."""
        if len(wkt) < 20_000 and (known := _defined_by(wkt)):
            return known
        if option:
            return None
        cause = "its coordinate system is not understood. Set the option crs, such as EPSG:25832."
        raise FormatError(f"{where}: {cause}")

    def is_in_degrees(self) -> bool:
        return bool(self.crs.is_geographic)

    def is_like(self, other: "Projection") -> bool:
        return bool(self.crs.equals(other.crs, ignore_axis_order=True))

    def degrees(self, points: np.ndarray) -> np.ndarray:
        """Rows of x and y as rows of lon and lat; off the earth where the system does not reach."""
        lon, lat = self.transformer.transform(points[:, 0].tolist(), points[:, 1].tolist())
        return np.column_stack([lon, lat]).clip(-999, 999).round(7)


@lru_cache(maxsize=8)  # Esri's dialect is slow to match, and a folder's shapefiles share one definition.
def _defined_by(wkt: str) -> Projection | None:
    import pyproj

    if _WKT.match(wkt) and not _NAMES_FILES.search(plain := _EXTENSION.sub("", wkt)):
        with suppress(pyproj.exceptions.ProjError, UnicodeError):
            crs = pyproj.CRS.from_wkt(plain)
            return Projection(crs, crs.name)
    return None


def to_lon_lat(crs: str, where: str) -> Callable[[float, float, str], Point]:
    """A converter of (x, y, place) from the system whose code is `crs`."""
    projection = Projection.by_code(crs, where)

    def convert(x: float, y: float, place: str) -> Point:
        lon, lat = projection.transformer.transform(x, y)
        if not on_earth(lon, lat):
            raise FormatError(f"{place}: the point ({x:g}, {y:g}) lies outside {projection.name}.")
        return round(lon, 7), round(lat, 7)

    return convert
