"""Coordinates, and distances between them."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from app.formats.errors import FormatError, quoted

Point = tuple[float, float]
EARTH_RADIUS_KM = 6371.0088
# EPSG:25832, 25832, urn:ogc:def:crs:EPSG::25832 and OGC's URL form.
_CRS_CODE = re.compile(r"(?:(?:.{0,60}[:/])?(EPSG|ESRI|OGC)[:/ ](?:[0-9.]{0,9}[:/])?)?([0-9]{4,6}|CRS84)")


def km_between(a: Point, b: Point) -> float:
    """Along a great circle, between two (lon, lat) points."""
    lon_a, lat_a, lon_b, lat_b = map(math.radians, (*a, *b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(math.sin((lat_b - lat_a) / 2) ** 2 + across)))


def point_of(stop: Mapping[str, Any]) -> Point | None:
    return (stop["lon"], stop["lat"]) if "lon" in stop and "lat" in stop else None


def on_earth(lon: float, lat: float) -> bool:
    return abs(lon) <= 180 and abs(lat) <= 90


def to_lon_lat(crs: str, where: str) -> Callable[[float, float, str], Point]:
    """A converter of (x, y, place) from `crs`. As in GeoJSON, x is east whatever the CRS's axis order."""
    import pyproj  # Slow to load, and most imports do without it.

    transformer = None
    # Only codes are taken: PROJ would match a name loosely, and a definition can name files to open.
    if code := _CRS_CODE.fullmatch(crs.strip().upper()):
        with suppress(pyproj.exceptions.ProjError):
            source = pyproj.CRS.from_authority(code[1] or "EPSG", code[2])
            transformer = pyproj.Transformer.from_crs(source, "OGC:CRS84", always_xy=True)
    if transformer is None:
        cause = f"{quoted(crs)} is not a known coordinate system. Name it by code, such as EPSG:25832."
        raise FormatError(f"{where}: {cause}")

    def convert(x: float, y: float, place: str) -> Point:
        lon, lat = transformer.transform(x, y)
        if not on_earth(lon, lat):
            raise FormatError(f"{place}: the point ({x:g}, {y:g}) lies outside {quoted(crs)}.")
        return round(lon, 7), round(lat, 7)

    return convert
