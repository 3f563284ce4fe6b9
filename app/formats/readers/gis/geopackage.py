"""GeoPackages. Each is an SQLite database from a stranger, so only its stored rows are read, in memory."""

import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from app.formats.errors import FormatError, TooLarge, quoted
from app.formats.readers.draft import Draft
from app.formats.readers.gis.layers import Collector, Layer
from app.formats.readers.gis.wkb import read_geometry
from app.formats.readers.places import Projection
from app.formats.readers.tables.grid import clean
from app.formats.sources import Source

# Reading every row takes under two of SQLite's steps for each byte of the file.
_STEPS_PER_BYTE = 20
_STEPS_AT_ONCE = 10_000


def read_geopackage(source: Source, draft: Draft) -> list[Layer]:
    raw = source.read()
    if not raw.startswith(b"SQLite format 3\0"):
        raise FormatError(f"{source.name}: this is not a GeoPackage.")
    try:
        with closing(sqlite3.connect(":memory:")) as connection:
            return _Package(source, raw, connection, draft).layers()
    except (sqlite3.Error, UnicodeError):
        raise FormatError(f"{source.name}: the GeoPackage is damaged or cut short.") from None


class _Package:
    def __init__(self, source: Source, raw: bytes, connection: sqlite3.Connection, draft: Draft) -> None:
        self.source, self.connection, self.draft = source, connection, draft
        # A column's default, or a page that many rows share, can give more than the file holds.
        self.bytes_left = 4 * len(raw)
        self.steps_left = _STEPS_PER_BYTE * len(raw)
        # Bytes 18 and 19 may ask for a write-ahead log, which a database in memory cannot have.
        connection.deserialize(raw[:18] + b"\1\1" + raw[20:])
        connection.text_factory = lambda text: text.decode(errors="replace")
        connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, len(raw))
        connection.set_progress_handler(self._is_overdue, _STEPS_AT_ONCE)
        for setting in ("trusted_schema = OFF", "query_only = ON", "cell_size_check = ON"):
            connection.execute(f"PRAGMA {setting}")
        # Views and virtual tables run the file's own code, and have no pages of their own.
        stored = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0")
        self.tables = {str(name).lower() for (name,) in stored}
        connection.set_authorizer(_only_reading)

    def _is_overdue(self) -> bool:
        self.steps_left -= _STEPS_AT_ONCE
        return self.steps_left < 0

    def layers(self) -> list[Layer]:
        if not {"gpkg_geometry_columns", "gpkg_spatial_ref_sys"} <= self.tables:
            raise FormatError(f"{self.source.name}: the GeoPackage has no layer of features.")
        systems = {row.get("srs_id"): row for row in self._rows("gpkg_spatial_ref_sys")}
        listed = {str(row.get("table_name")): row for row in self._rows("gpkg_geometry_columns")}
        self.source.budget.count_files(self.source.name, len(listed))
        layers = []
        for table, about in listed.items():
            name = f"{self.source.name}, layer {clean(table[:100])}" if len(listed) > 1 else self.source.name
            title = table if len(listed) > 1 else f"{self.source.path.stem} {table}"
            collector = Collector(self.source, self.draft, name, title)
            if table.lower() in self.tables:
                self._collect(table, str(about.get("column_name")), collector)
            if not collector.features and not collector.others:
                self.draft.warn("file_skipped", f"{name} is empty, or is a view, and was not read.")
                continue
            layers += collector.layers(self._projection(systems.get(about.get("srs_id"), {}), name))
        if not layers:
            raise FormatError(f"{self.source.name}: the GeoPackage has no stored points, lines or polygons.")
        others = (row for row in self._rows("gpkg_contents") if str(row.get("table_name")) not in listed)
        for row in others:
            cause = f"{quoted(row.get('table_name'))} is no layer of features, and was not read."
            self.draft.warn("file_skipped", f"{self.source.name}: {cause}")
        return layers

    def _columns(self, table: str) -> list[str]:
        """The stored ones: a computed one runs the file's own code."""
        described = self.connection.execute(f"PRAGMA table_xinfo({_name(table)})")
        return [name for _, name, *_, hidden in described if not hidden]

    def _rows(self, table: str) -> Iterator[dict[str, Any]]:
        if table.lower() not in self.tables:
            return
        names = self._columns(table)
        query = f"SELECT {', '.join(map(_name, names))} FROM {_name(table)} NOT INDEXED"
        for row in self.connection.execute(query):
            self.bytes_left -= sum(len(value) for value in row if isinstance(value, str | bytes))
            if self.bytes_left < 0:
                raise TooLarge(f"{self.source.name}: its rows hold several times more than the file's size.")
            yield dict(zip(names, row, strict=True))

    def _collect(self, table: str, geometry_column: str, collector: Collector) -> None:
        drawn = next((name for name in self._columns(table) if name.lower() == geometry_column.lower()), "")
        for number, row in enumerate(self._rows(table), start=1):
            blob = row.pop(drawn, None)
            try:
                geometry = None if blob is None else read_geometry(blob)
            except (ValueError, IndexError, TypeError, struct.error):
                raise collector.fault(number, "its geometry is damaged.") from None
            properties = {name: value for name, value in row.items() if not isinstance(value, bytes)}
            collector.add(number, None, properties, geometry)

    def _projection(self, system: dict[str, Any], where: str) -> Projection | None:
        authority, code = str(system.get("organization")).upper(), system.get("organization_coordsys_id")
        if authority in ("EPSG", "ESRI") and (known := Projection.if_known(f"{authority}:{code}")):
            return known
        wkt = str(system.get("definition") or "undefined")
        if wkt.lower() == "undefined" or system.get("srs_id") in (0, -1) or "Undefined" in wkt[:40]:
            return None
        return Projection.by_wkt(wkt, where, self.draft.options.crs)


def _name(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _only_reading(action: int, subject: str | None, _: str | None, __: str | None, view: str | None) -> int:
    reads = action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ) and view is None
    describes = action == sqlite3.SQLITE_PRAGMA and subject == "table_xinfo"
    return sqlite3.SQLITE_OK if reads or describes else sqlite3.SQLITE_DENY
