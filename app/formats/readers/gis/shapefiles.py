"""Shapefiles: the .shp, with the .dbf, .shx, .prj and .cpg of the same name beside it."""

import codecs
import io
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest
from typing import Any

import shapefile

from app.formats.errors import FormatError, TooLarge
from app.formats.readers.draft import Draft
from app.formats.readers.gis.layers import Collector, Layer
from app.formats.readers.places import Projection
from app.formats.readers.text import choose_encoding
from app.formats.sources import Source

# Giving each hole its outer ring takes the square of their number.
MOST_RINGS = 2000
_COMPANIONS = (".dbf", ".shx", ".prj", ".cpg", ".qpj", ".qix", ".qmd", ".qml", ".sbn", ".sbx", ".shp.xml")
_ASCII = bytes(range(32, 127))
_MISSING = object()
# A column's name is cut to ten letters, which leaves "headway_mi" looking like miles.
_LONG_NAMES = """travel_time running_time run_minutes headway_minutes cycle_minutes time_minutes time_seconds
    min_frequency max_frequency min_vehicles max_vehicles vehicle_types return_stops route_short_name
    route_long_name route_color direction_id station_name from_stop_id destination"""
_UNCUT = {name[:10]: name for name in _LONG_NAMES.split()}
shapefile.VERBOSE = False


def companions_of(source: Source, by_path: dict[str, Source]) -> dict[str, Source]:
    paths = {suffix: str(source.path.with_suffix(suffix)) for suffix in _COMPANIONS}
    return {suffix: by_path[path] for suffix, path in paths.items() if path in by_path}


def read_shapefile(source: Source, beside: dict[str, Source], draft: Draft) -> list[Layer]:
    if ".dbf" not in beside:
        raise FormatError(f"{source.name}: its attributes are missing. Add the .dbf and .prj of that name.")
    rows = _rows(beside[".dbf"], beside.get(".cpg"), draft)
    collector = Collector(source, draft)
    with _reading(source):
        pairs = zip_longest(rows, _shapes(source, beside.get(".shx")), fillvalue=_MISSING)
        for number, (row, shape) in enumerate(pairs, start=1):
            if row is _MISSING or shape is _MISSING:
                cause = f"it has {'more' if row is _MISSING else 'fewer'} shapes than its .dbf has rows"
                raise FormatError(f"{source.name}: {cause} ({len(rows):,}). Save the layer again.")
            if row is not None:
                collector.add(number, None, row, _geometry(shape, f"{source.name}, feature {number}"))
    if not collector.features:
        raise FormatError(f"{source.name}: the layer has no features.")
    wkt = beside[".prj"].read().decode("utf-8-sig", errors="replace").strip() if ".prj" in beside else ""
    declared = Projection.by_wkt(wkt, beside[".prj"].name, draft.options.crs) if wkt else None
    return collector.layers(declared)


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    """The library warns of harmless slips in headers, and fails on damage in many ways."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except FormatError:
        raise
    except (shapefile.ShapefileException, struct.error, ValueError, LookupError, TypeError, OverflowError):
        raise FormatError(f"{source.name}: the file is damaged or cut short.") from None


def _shapes(source: Source, index: Source | None) -> Iterator[Any]:
    raw = source.read()
    if not raw.startswith(b"\0\0\x27\x0a"):
        raise FormatError(f"{source.name}: this is not a shapefile.")
    with shapefile.ShpReader(io.BytesIO(raw)) as reader:
        if index is None:
            yield from reader.iterShapes()
            return
        # An edited file keeps its old shapes, and only the index says which ones count.
        left = len(raw)
        for number, (offset, length) in enumerate(struct.iter_unpack(">2I", index.read()[100:])):
            if (left := left - 2 * length) < 0:
                raise ValueError
            yield reader.shape(number, 2 * offset, 2 * length)


def _geometry(shape: Any, place: str) -> dict[str, Any] | None:
    if shape.shapeType == shapefile.MULTIPATCH:
        return {"type": "MultiPatch"}
    if not shape.points:
        return None
    parts = list(shape.parts)
    if len(parts) > MOST_RINGS and shape.shapeTypeName.startswith("POLYGON"):
        raise TooLarge(f"{place}: the polygon has more than {MOST_RINGS:,} rings.")
    if parts != sorted(parts) or min(parts, default=0) < 0:
        raise ValueError
    try:
        return dict(shape.__geo_interface__)
    except shapefile.RingSamplingError:
        raise FormatError(f"{place}: a hole of this polygon has no area.") from None


def _rows(source: Source, code_page: Source | None, draft: Draft) -> list[dict[str, Any] | None]:
    """None stands for a deleted row, whose shape is still in the .shp."""
    raw = source.read()
    with _reading(source):
        count, start, width = struct.unpack_from("<LHH", raw, 4)
        if not width or start + count * width > len(raw):
            raise ValueError
        source.budget.count_cells(source.name, count * (start // 32))
        encoding = _declared_encoding(code_page)
        if encoding is None or (encoding == "utf-8" and not _is_utf8(raw[start:])):
            names = b" ".join(raw[at : at + 11].partition(b"\0")[0] for at in range(32, start - 31, 32))
            encoding = choose_encoding(b" ".join([names, *raw[start:].split()]), source.name, draft)
        # A name cut at its column's width may end in half a letter.
        with shapefile.DbfReader(io.BytesIO(raw), encoding=encoding, encodingErrors="replace") as reader:
            rows = reader.iterRecords(deleted_as_None=True)
            columns = [_UNCUT.get(field.name.lower(), field.name) for field in reader.data_fields]
            return [None if row is None else dict(zip(columns, row, strict=True)) for row in rows]


def _is_utf8(raw: bytes) -> bool:
    return raw.decode(errors="replace").encode() == raw


def _declared_encoding(source: Source | None) -> str | None:
    """A .cpg says UTF-8, 1250, ANSI 1250 or 88592."""
    text = source.head().decode("ascii", errors="ignore").strip()[:40] if source else ""
    if number := re.fullmatch(r"(?:ANSI |OEM )?(8859)?-?([0-9]+)", text.upper()):
        text = f"iso8859-{number[2]}" if number[1] else f"cp{number[2]}"
    try:
        name = codecs.lookup(text).name
        return name if _ASCII.decode(name) == _ASCII.decode() and "escape" not in name else None
    except (LookupError, ValueError):
        return None
