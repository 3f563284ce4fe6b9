"""The files that belong to no feed or dataset: what is in each, and which are left out."""

from typing import Any

from app.formats.decoding import parse_json, unicode_encoding
from app.formats.errors import FormatError, TooLarge
from app.formats.readers.draft import Draft
from app.formats.readers.gis import Layer, is_geojson, read_geojson
from app.formats.readers.route_sets import is_route_sets
from app.formats.readers.tables.columns import KINDS, hinted
from app.formats.readers.tables.grid import Table, csv_table, text_of
from app.formats.readers.tables.headers import nearest_header, top_row, why_unknown
from app.formats.readers.tables.overrules import Overrules
from app.formats.readers.tables.sorting import Tables
from app.formats.readers.tables.workbooks import is_workbook, read_workbook
from app.formats.readers.text import read_text
from app.formats.sources import Source
from schemas.import_report import ColumnReading

MOST_SHOWN = 10
_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".xls")
_TEXT_SUFFIXES = (*_TABLE_SUFFIXES, ".txt", ".dat", ".json", ".geojson", "")
_SAVE_AS = {
    **dict.fromkeys((".xls", ".xlsb", ".numbers"), "xlsx or CSV"),
    **dict.fromkeys((".kml", ".kmz"), "GeoJSON"),
}
_PROSE = ("readme", "license", "licence", "copying", "notice")
_PROBLEM_KEYS = ("edges", "problem", "objective", "fleet")


class Found:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.tables: list[Table] = []
        self.source_of: dict[Table, Source] = {}
        self.layers: list[Layer] = []
        self.route_sets: list[tuple[str, str]] = []
        self.problems: list[tuple[str, Any]] = []
        self.skipped: list[str] = []

    def skip(self, name: str, message: str, **details: Any) -> None:
        self.skipped.append(message)
        self.draft.report(name, "skip", note=message, **details)

    def add(self, source: Source) -> None:
        suffix, name = source.path.suffix, source.name
        kind = named_kind(source, self.draft)
        if source.path.stem in _PROSE and not kind:
            self.draft.report(name, "skip", note="It is for people to read.")
        elif is_workbook(source):
            tables, hidden = read_workbook(source)
            for sheet in hidden:
                self.skip(sheet, f"{sheet} is hidden, and was not read.")
            if not tables:
                self.skip(name, f"{name}: the workbook is empty.")
            self._add_tables(source, tables)
        elif suffix in _SAVE_AS and not (suffix == ".xls" and _is_delimited(source)):
            self.skip(name, f"{name} was not read: save it as {_SAVE_AS[suffix]}.")
        elif suffix not in _TEXT_SUFFIXES and not kind:
            self.skip(name, f"{name} is of no known format, and was not read.")
        else:
            try:
                self._add_text(source)
            except FormatError as error:
                if isinstance(error, TooLarge) or kind or _is_meant(source):
                    raise
                self.skip(name, f"{error} It was not read.")

    def _add_tables(self, source: Source, tables: list[Table]) -> None:
        for table in tables:
            start = top_row(table)
            top = table.preview(start)[:1]
            columns = [ColumnReading(heading=heading) for cells in top for heading in cells]
            shown = {"columns": columns, "first_rows": table.preview(start + 1), "correctable": True}
            if Overrules(table, self.draft).kind == "skip":
                self.draft.report(table.name, "skip", rows_used=0, rows_dropped=len(table.rows), **shown)
            else:
                self.draft.report(table.name, None, **shown)
                self.tables.append(table)
                self.source_of[table] = source

    def _add_text(self, source: Source) -> None:
        if source.path.suffix.endswith("json") or _start(source).startswith("{"):
            self._add_json(source)
        elif is_route_sets(text := read_text(source, self.draft)):
            self.route_sets.append((source.name, text))
        else:
            self._add_tables(source, [csv_table(source, text)])

    def _add_json(self, source: Source) -> None:
        raw = source.read()
        try:
            data = parse_json(raw)
        except FormatError as error:
            raise FormatError(f"{source.name}, {error}") from None
        if is_geojson(data):
            self.layers += read_geojson(source, data, self.draft)
        elif isinstance(data, dict) and "status" not in data and any(key in data for key in _PROBLEM_KEYS):
            self.problems.append((source.name, data))
        else:
            self.skip(
                source.name, f"{source.name}: this JSON is neither a problem nor GeoJSON. It was not read."
            )

    def account_for(self, tables: Tables) -> None:
        """A table that was not understood is refused where it seems meant for the plan, and else left out."""
        draft, refused = self.draft, []
        understood = {source for table, source in self.source_of.items() if table not in tables.unknown}
        for table in tables.unknown:
            source, cause = self.source_of[table], why_unknown(table, draft)
            is_table = table.is_regular() or (
                (source.path.suffix in _TABLE_SUFFIXES or table.delimiter is None) and len(table.rows) > 1
            )
            concerns = (is_table or nearest_header(table, draft)) and tables.concerns_the_network(table)
            # An empty CSV is what a failed export leaves.
            empty = not table.rows and source.path.suffix in _TABLE_SUFFIXES
            by_itself = "/" not in source.name and (is_table or empty)
            concerns = concerns or (empty and any(hinted(kind, table.title) for kind in KINDS))
            if Overrules(table, draft).own_columns or ((concerns or by_itself) and source not in understood):
                refused.append(
                    f"{cause} Set kinds and columns to say what it holds, or kinds to {table.name}=skip."
                )
                continue
            self.skip(table.name, f"{cause} It was not read.", rows_used=0, rows_dropped=len(table.rows))
            if concerns:
                message = (
                    f"{table.name} was not understood, and may matter. Set kinds and columns to have it read."
                )
                draft.warn("table_skipped", message, doubt=True)
        if refused:
            raise FormatError("\n".join(refused[:MOST_SHOWN]))
        if self.skipped:
            more = len(self.skipped) - MOST_SHOWN
            draft.warn(
                "file_skipped", " ".join(self.skipped[:MOST_SHOWN]) + f" Nor were {more} more." * (more > 0)
            )

    def layer_labels(self) -> set[str]:
        """Whatever a layer of points may call its stops."""
        features = (feature for layer in self.layers if layer.shape == "points" for feature in layer.features)
        return {
            text_of(cell) for f in features for cell in (f.id or "", *f.properties.values()) if cell != ""
        }


def named_kind(source: Source, draft: Draft) -> str | None:
    return Overrules(Table(source.name, source.path.stem, []), draft).kind


def _start(source: Source) -> str:
    head = source.head()
    return head.decode(unicode_encoding(head) or "latin-1", errors="ignore").lstrip()


def _is_meant(source: Source) -> bool:
    """Of a file that cannot be read: whether it is surely meant for the import, and no stray."""
    suffix, start = source.path.suffix, _start(source)
    if suffix in (*_TABLE_SUFFIXES, ".geojson") or (suffix and "/" not in source.name):
        return True
    if suffix == ".json" or start.startswith("{"):
        return any(f'"{key}"' in start for key in (*_PROBLEM_KEYS, "stops", "features"))
    return _is_delimited(source)


def _is_delimited(source: Source) -> bool:
    start = _start(source)
    first, *rest = start.splitlines()[:4] or [""]
    return (
        "\0" not in start
        and not first.startswith("<")
        and any(first.count(mark) > 1 and all(mark in line for line in rest) for mark in ",;\t")
    )
