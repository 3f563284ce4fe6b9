"""Files in, a problem out."""

from collections.abc import Iterable
from typing import Any, TypeVar

from app.formats.decoding import parse_json, unicode_encoding
from app.formats.errors import FormatError
from app.formats.readers import gtfs, lintim
from app.formats.readers.claims import Claims
from app.formats.readers.completion import check_network, complete
from app.formats.readers.demand import read_demand, read_stop_codes
from app.formats.readers.draft import Draft, Item
from app.formats.readers.fleet import complete_fleet
from app.formats.readers.gis import Layer, is_geojson, read_geojson, take_layers
from app.formats.readers.gis.network import LayerNetwork
from app.formats.readers.problem_file import read_problem_file
from app.formats.readers.route_sets import is_route_sets, read_route_sets
from app.formats.readers.routes import give_return_paths
from app.formats.readers.tables import Tables, read_fleet, read_periods
from app.formats.readers.tables.grid import Table, csv_table, read_workbook
from app.formats.readers.tables.lines import LineReader
from app.formats.readers.tables.records import why_unknown
from app.formats.readers.tables.stops import read_stops
from app.formats.readers.text import read_text
from app.formats.sources import Limits, Source, gather
from schemas.importing import Imported, ImportOptions, clock, parse_periods

T = TypeVar("T")
MOST_CAVEATS = 100
_TABLE_SUFFIXES = (".csv", ".tsv", ".tab")
_TEXT_SUFFIXES = (*_TABLE_SUFFIXES, ".txt", ".dat", ".json", ".geojson", "")
_SAVE_AS = {
    **dict.fromkeys((".xls", ".xlsb", ".ods", ".numbers"), "xlsx or CSV"),
    **dict.fromkeys((".kml", ".kmz"), "GeoJSON"),
}
_PROSE = ("readme", "license", "licence", "copying", "notice")


def import_files(
    files: Iterable[tuple[str, bytes]], options: ImportOptions | None = None, limits: Limits | None = None
) -> Imported:
    """The problem that named files describe. Raises FormatError, naming the file, the row and the cause."""
    draft = Draft(options or ImportOptions())
    try:
        imported = _read(gather(files, limits or Limits()), draft)
    except FormatError as error:
        error.files = list(draft.readings.values())
        raise
    if draft.caveats:
        imported.problem["caveats"] = [
            {"code": notice.code, "message": notice.message[:2000], "doubt": notice.doubt}
            for notice in draft.caveats[:MOST_CAVEATS]
        ]
    imported.warnings, imported.files = draft.warnings, list(draft.readings.values())
    return imported


def _read(given: list[Source], draft: Draft) -> Imported:
    claims = Claims(draft)
    sources = _without(given, claims.take_sources(given))
    layer_files, layers = take_layers(sources, draft)
    sources = _without(sources, layer_files)
    feed, dataset = gtfs.feed_files(sources), lintim.dataset_files(sources)
    if feed and dataset:
        raise FormatError("There is both a GTFS feed and a LinTim dataset. Import one at a time.")
    found = _Found(draft)
    found.layers += layers
    for source in _without(sources, [*feed, *dataset]):
        found.add(source)
    if found.problems:
        return read_problem_file(found.problems, [source.name for source in given], draft)
    taken = claims.take([table for _, tables in found.grids for table in tables], found.layers)
    found.layers = _without(found.layers, taken)
    found.sort_tables(taken)
    if found.skipped:
        draft.warn("file_skipped", " ".join(found.skipped[:10]))
    codes = {
        code: stop for table in found.tables.of["stop_codes"] for code, stop in read_stop_codes(table).items()
    }
    if feed:
        gtfs.read_feed(feed, draft)
    else:
        _apply_time_options(draft)
    for records in found.tables.of["periods"]:
        read_periods(records, draft)
    if dataset:
        lintim.Dataset(dataset, draft).read(codes)
    _read_tables(found, claims, codes, draft)
    draft.name = draft.name or _common_name(given)
    complete_fleet(draft)
    if dataset:
        lintim.drop_impossible_bounds(draft)
    return complete(draft)


def _without(items: list[T], taken: Iterable[object]) -> list[T]:
    ids = set(map(id, taken))
    return [item for item in items if id(item) not in ids]


class _Found:
    """The files that belong to no feed or dataset, sorted by what they hold."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.tables = Tables(draft)
        self.grids: list[tuple[Source, list[Table]]] = []
        self.layers: list[Layer] = []
        self.route_sets: list[tuple[str, str]] = []
        self.problems: list[tuple[str, Any]] = []
        self.skipped: list[str] = []

    def add(self, source: Source) -> None:
        suffix = source.path.suffix
        if suffix in _SAVE_AS:
            self.skipped.append(f"{source.name} was not read: save it as {_SAVE_AS[suffix]}.")
        elif suffix in (".xlsx", ".xlsm"):
            self.grids.append((source, read_workbook(source)))
        elif suffix in _TEXT_SUFFIXES and source.path.stem not in _PROSE:
            self._add_text(source)
        elif source.path.stem not in _PROSE:
            self.skipped.append(f"{source.name} is of no known format, and was not read.")

    def sort_tables(self, taken: Iterable[object]) -> None:
        for source, tables in self.grids:
            for table in (left := _without(tables, taken)):
                self.draft.report(table.name, None, first_rows=table.preview(), correctable=True)
            if source.path.suffix in (".xlsx", ".xlsm"):
                self._add_workbook(source, left, len(tables))
            elif left and not self.tables.add(table := left[0]):
                if source.path.suffix in _TABLE_SUFFIXES or table.is_regular():
                    raise FormatError(why_unknown(table))
                self.skipped.append(f"{why_unknown(table)} It was not read.")

    def _add_workbook(self, source: Source, sheets: list[Table], count: int) -> None:
        unknown = [why_unknown(sheet) for sheet in sheets if not self.tables.add(sheet)]
        if len(unknown) == count:
            raise FormatError("\n".join(unknown[:10]) or f"{source.name}: the workbook is empty.")
        self.skipped += [f"{cause} It was not read." for cause in unknown]

    def _add_text(self, source: Source) -> None:
        head = source.head()
        start = head.decode(unicode_encoding(head) or "latin-1", errors="ignore").lstrip()
        if source.path.suffix.endswith("json") or start.startswith("{"):
            self._add_json(source)
            return
        text = read_text(source, self.draft)
        if is_route_sets(text):
            self.route_sets.append((source.name, text))
        else:
            self.grids.append((source, [csv_table(source, text)]))

    def _add_json(self, source: Source) -> None:
        raw = source.read()
        try:
            data = parse_json(raw)
        except FormatError as error:
            raise FormatError(f"{source.name}, {error}") from None
        if is_geojson(data):
            self.layers += read_geojson(source, data, self.draft)
        else:
            self.problems.append((source.name, data))


def _apply_time_options(draft: Draft) -> None:
    draft.layover_minutes = draft.options.layover_minutes or 0
    draft.periods = [
        Item("The option periods", {"id": id, "hours": (end - start) / 60, "start": clock(start)})
        for id, (start, end) in parse_periods(draft.options.periods).items()
    ]


def _read_tables(found: _Found, claims: Claims, codes: dict[str, str], draft: Draft) -> None:
    tables = found.tables.of
    for records in tables["stops"]:
        read_stops(records, draft)
    layers = LayerNetwork(found.layers, draft)
    layers.read_stops()
    layers.read_edges(tables["edges"])
    if not draft.edges:
        advice = "Add a GTFS feed, a LinTim dataset, a layer of edges or a table with from, to and minutes."
        raise FormatError(" ".join(["The files hold no network.", advice, *found.skipped[:10]]))
    lines = LineReader(draft)
    layers.read_lines(lines)
    for kind in ("lines", "line_stops", "line_edges", "line_details"):
        for records in tables[kind]:
            lines.read(records)
    for name, text in found.route_sets:
        read_route_sets(name, text, draft)
    for records in tables["fleet"]:
        read_fleet(records, draft)
    give_return_paths(draft)
    check_network(draft)
    lines.add_todays_service()
    demand = found.tables.chosen_demand()
    if not claims.read(codes, demand) and demand:
        if draft.trips:
            draft.trips.clear()
            draft.warn(
                "several_demands", f"The demand is from {demand.table.name}, not from OD.giv.", "/demand"
            )
        read_demand(demand, codes, draft)


def _common_name(sources: list[Source]) -> str:
    first = sources[0].name
    return first.partition("/")[0].rpartition(".")[0] or first.partition("/")[0]
