"""Files in, a problem out."""

import re
from collections.abc import Iterable
from typing import TypeVar

from app.formats.demand.claims import Claims
from app.formats.errors import FormatError
from app.formats.readers import gtfs, lintim
from app.formats.readers.completion import check_network, complete
from app.formats.readers.demand import read_demand, read_stop_codes
from app.formats.readers.draft import Draft, Item
from app.formats.readers.fleet import complete_fleet
from app.formats.readers.found import MOST_SHOWN, Found, named_kind
from app.formats.readers.gis import take_layers
from app.formats.readers.gis.network import LayerNetwork
from app.formats.readers.plausibility import check_outcome
from app.formats.readers.problem_file import read_problem_file
from app.formats.readers.route_sets import read_route_sets
from app.formats.readers.routes import give_return_paths
from app.formats.readers.tables.choosing import choose_demand, one_for_each_period, skip_skim
from app.formats.readers.tables.line_edges import read_line_edges
from app.formats.readers.tables.lines import LineReader
from app.formats.readers.tables.overrules import check_names, unused_fields
from app.formats.readers.tables.periods import read_periods
from app.formats.readers.tables.sorting import Tables
from app.formats.readers.tables.stops import project, read_stops
from app.formats.readers.tables.vehicles import match_systems, read_fleet
from app.formats.sources import Limits, Source, gather
from schemas.importing import Imported, ImportOptions, clock, parse_periods, parse_stop_codes

T = TypeVar("T")
MOST_CAVEATS = 100
_ALWAYS_USED = {"name", "objective", "fleet", "layover_minutes", "generate_lines", "periods"}
_STOP_IN_A_FAULT = re.compile(r'(?:(?<=from )|(?<=\bto )|(?<=Stop ))"([^"]+)"(?! \()')


def import_files(
    files: Iterable[tuple[str, bytes]], options: ImportOptions | None = None, limits: Limits | None = None
) -> Imported:
    """The problem that named files describe. Raises FormatError, naming the file, the row and the cause."""
    draft = Draft(options or ImportOptions())
    try:
        imported = _read(gather(files, limits or Limits()), draft)
    except FormatError as error:
        error.args = (_STOP_IN_A_FAULT.sub(lambda id: draft.label(id[1]), str(error)),)
        error.files = list(draft.readings.values())
        raise
    if draft.caveats:
        imported.problem["caveats"] = [
            {"code": notice.code, "message": notice.message[:2000], "doubt": notice.doubt}
            for notice in draft.caveats[:MOST_CAVEATS]
        ]
    if draft.meta:
        imported.problem["meta"] = draft.meta
    imported.warnings, imported.files = draft.all_warnings(), list(draft.readings.values())
    return imported


def _read(given: list[Source], draft: Draft) -> Imported:
    found, claims = Found(draft), Claims(draft)
    skipped = [source for source in given if named_kind(source, draft) == "skip"]
    for source in skipped:
        draft.report(source.name, "skip", correctable=True)
    sources = _without(given, skipped)
    sources = _without(sources, claims.take_sources(sources))
    layer_files, found.layers = take_layers(sources, draft)
    sources = _without(sources, layer_files)
    feed, dataset = gtfs.feed_files(sources), lintim.dataset_files(sources)
    if feed and dataset:
        raise FormatError("There is both a GTFS feed and a LinTim dataset. Import one at a time.")
    for source in _without(sources, [*feed, *dataset]):
        found.add(source)
    if found.problems:
        return read_problem_file(found.problems, [source.name for source in given], draft)
    for layer in found.layers:
        draft.readings.get(layer.name) or draft.report(layer.name, None, correctable=True)
    check_names(list(dict.fromkeys([*draft.readings, *(source.name for source in given)])), draft)
    taken = claims.take(found.tables, found.layers)
    found.layers = _without(found.layers, taken)

    if feed:
        gtfs.read_feed(feed, draft)
    else:
        _apply_time_options(draft)
    tables = Tables(draft)
    for table in _without(found.tables, taken):
        tables.add(table)
    codes = {code: stop for table in tables.of["stop_codes"] for code, stop in read_stop_codes(table).items()}
    for records in tables.of["periods"]:
        read_periods(records, draft)
    if dataset:
        lintim.Dataset(dataset, draft).read(codes)
    places = {
        *codes,
        *parse_stop_codes(draft.options.stop_codes),
        *found.layer_labels(),
        *claims.zone_labels(),
    }
    shapes = {layer.shape for layer in found.layers}
    tables.settle(places, drawn_stops="points" in shapes, drawn_edges="lines" in shapes)
    found.account_for(tables)
    for table in tables.skims:
        skip_skim(table, "its pairs are not the network's edges", "edges", draft)

    _read_network(found, tables, draft)
    _read_demand(tables, claims, codes, draft)
    draft.name = draft.name or _common_name(given)
    complete_fleet(draft)
    if dataset:
        lintim.drop_impossible_bounds(draft)
    imported = complete(draft)
    check_outcome(draft)
    _warn_of_unused_options(draft)
    return imported


def _without(items: list[T], taken: Iterable[object]) -> list[T]:
    ids = set(map(id, taken))
    return [item for item in items if id(item) not in ids]


def _apply_time_options(draft: Draft) -> None:
    draft.layover_minutes = draft.options.layover_minutes or 0
    draft.periods = [
        Item("The option periods", {"id": id, "hours": (end - start) / 60, "start": clock(start)})
        for id, (start, end) in parse_periods(draft.options.periods).items()
    ]


def _read_network(found: Found, tables: Tables, draft: Draft) -> None:
    for records in tables.of["stops"]:
        read_stops(records, draft)
    project(draft.stops.values(), draft)
    layers = LayerNetwork(found.layers, draft)
    layers.read_stops()
    layers.read_edges(tables.of["edges"])
    read_line_edges(tables.of["line_edges"] + tables.of["line_stops"], draft)
    if not draft.edges:
        advice = "Add a GTFS feed, a LinTim dataset, a layer of edges or a table with from, to and minutes."
        raise FormatError(" ".join(["The files hold no network.", advice, *found.skipped[:MOST_SHOWN]]))
    lines = LineReader(draft)
    layers.read_lines(lines)
    for name, text in found.route_sets:
        read_route_sets(name, text, draft)
    for kind in ("lines", "line_stops", "line_edges", "line_details"):
        for records in tables.of[kind]:
            lines.read(records)
    for records in tables.of["fleet"]:
        read_fleet(records, draft)
    match_systems(draft)
    give_return_paths(draft)
    check_network(draft)
    lines.add_todays_service()


def _read_demand(tables: Tables, claims: Claims, codes: dict[str, str], draft: Draft) -> None:
    if (
        not draft.trips
        and not claims.zone_labels()
        and (several := one_for_each_period(tables.demand, draft))
    ):
        for period, source in several.items():
            read_demand(source, codes, draft, period)
        tables.demand.clear()
    demand = choose_demand(tables.demand, claims.offers, draft)
    if not claims.read(codes, demand) and demand:
        if draft.trips:
            draft.trips.clear()
            message = f"The demand is from {demand.table.name}, not from OD.giv."
            draft.warn("several_demands", message, "/demand")
        read_demand(demand, codes, draft)


def _warn_of_unused_options(draft: Draft) -> None:
    given = draft.options.model_dump(exclude_none=True)
    unused = [name for name in given if name not in draft.used_options | _ALWAYS_USED] + unused_fields(draft)
    if unused:
        message = (
            f"These options were not used, since nothing in the files calls for them: {', '.join(unused)}."
        )
        draft.warn("option_not_used", message)


def _common_name(sources: list[Source]) -> str:
    first = sources[0].name
    return first.partition("/")[0].rpartition(".")[0] or first.partition("/")[0]
