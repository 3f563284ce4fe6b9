"""A layer of lines as edges."""

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

from app.formats.errors import FormatError
from app.formats.readers.draft import Draft, Item, Section
from app.formats.readers.gis.layers import Feature, Layer
from app.formats.readers.gis.paths import (
    SNAP_METRES,
    Path,
    StopMap,
    bends_of,
    joined,
    km_along,
    metres_between,
    one_of_each_place,
    stretch,
)
from app.formats.readers.gis.properties import headings_of, records_of
from app.formats.readers.places import point_of
from app.formats.readers.tables.grid import Cell, text_of
from app.formats.readers.tables.measures import measure, usual_unit
from app.formats.readers.tables.records import Record, Records

Piece = tuple[str, str, Path]
"""An edge's stops, and its course."""


def end_headings(layer: Layer, draft: Draft) -> list[str]:
    headings = headings_of(layer, "edges", draft)
    return [headings["from"], headings["to"]] if "from" in headings and "to" in headings else []


def named_ends(layer: Layer, draft: Draft) -> list[tuple[str, str]]:
    """Empty where the features do not name their stops."""
    if not (keys := end_headings(layer, draft)):
        return []
    starts, ends = ([text_of(f.properties.get(key, "")) for f in layer.features] for key in keys)
    return list(zip(starts, ends, strict=True))


def stops_at_named_ends(layer: Layer, draft: Draft) -> None:
    """With no layer of stops, they lie where the edges end."""
    for ends, feature in zip(named_ends(layer, draft), layer.features, strict=False):
        paths = joined(feature.paths(), layer.place(feature))
        for id, end in zip(ends, (0, -1), strict=True):
            position = dict(zip(("lon", "lat"), paths[end][end], strict=True)) if paths else {}
            if id:
                draft.stops.setdefault(id, Item(layer.place(feature), {"id": id, **position}))


def named_edges(layer: Layer, draft: Draft) -> tuple[Records, list[Piece]]:
    pieces, drawn = [], {}
    for (a, b), feature in zip(named_ends(layer, draft), layer.features, strict=True):
        pieces += [(a, b, [p for path in joined(feature.paths(), layer.place(feature)) for p in path])]
    if "km" not in headings_of(layer, "edges", draft):
        drawn["km"] = [_km(sum(map(km_along, feature.paths()))) for feature in layer.features]
    return records_of(layer, "edges", drawn, draft), pieces


def _km(km: float) -> Cell:
    return round(km, 3) if km else ""


def drawn_edges(
    layer: Layer, stops: StopMap, reached: Collection[str], draft: Draft
) -> tuple[Records, list[Piece]]:
    """Edges that join the stops at their ends. A line is cut at each stop that nothing else has `reached`."""
    whole = [_ended(layer, feature, stops) for feature in layer.features]
    unreached = set(stops.ids).difference(reached, *((a, b) for paths in whole for a, b, _ in paths))
    cut = [
        [
            piece
            for path in paths
            for piece in _cut(path, stops, unreached, layer.place(f))
            if piece[0] != piece[1]
        ]
        for f, paths in zip(layer.features, whole, strict=True)
    ]
    if idle := [feature for feature, pieces in zip(layer.features, cut, strict=True) if not pieces]:
        if len(idle) == len(cut):
            raise FormatError(f"{layer.name}: each line begins and ends at one stop, so none is an edge.")
        cause = f"lines that begin and end at one stop ({len(idle)}) were left out"
        draft.warn("features_skipped", f"{layer.name}: {cause}, such as feature {idle[0].number}.")
    pieces = [piece for pieces in cut for piece in pieces]
    drawn: dict[str, list[Cell]] = {"from": [a for a, _, _ in pieces], "to": [b for _, b, _ in pieces]}
    if several := sum(len(pieces) > 1 for pieces in cut):
        drawn |= _shared_out(layer, cut, draft)
        cause = f"lines that pass stops ({several}) were cut there, and their minutes shared by length."
        draft.warn("edges_cut", f"{layer.name}: {cause} If they are routes, set kinds to lines.", "/edges")
    if "km" not in headings_of(layer, "edges", draft):
        drawn["km"] = [_km(km_along(path)) for _, _, path in pieces]
    features = [feature for feature, pieces in zip(layer.features, cut, strict=True) for _ in pieces]
    return records_of(replace(layer, features=features), "edges", drawn, draft), pieces


def _ended(layer: Layer, feature: Feature, stops: StopMap) -> list[Piece]:
    def stop_at(path: Path, end: int) -> str:
        if path and (stop := stops.nearest(path[end])):
            return stop
        cause = f"no stop is within {SNAP_METRES} m of its {'end' if end else 'start'}."
        raise FormatError(f"{layer.place(feature)}: {cause} Give it the properties from and to.")

    paths = joined(feature.paths(), layer.place(feature)) or [[]]
    return [(stop_at(path, 0), stop_at(path, -1), path) for path in paths]


def _cut(whole: Piece, stops: StopMap, unreached: set[str], place: str) -> list[Piece]:
    a, b, path = whole
    if not unreached:
        return [whole]
    calls = stops.passed(path, place)
    length = 1000 * km_along(path)
    between = one_of_each_place([c for c in calls if SNAP_METRES < c.along < length - SNAP_METRES])
    # A line that runs past stops with edges of their own is an express, unless it is the only way to one.
    if not any(call.stop in unreached for call in between):
        return [whole]
    start = replace(between[0], stop=a, segment=0, point=path[0])
    end = replace(between[0], stop=b, segment=len(path) - 2, point=path[-1])
    return [(p.stop, q.stop, stretch(path, p, q)) for p, q in pairwise([start, *between, end])]


def _shared_out(layer: Layer, cut: list[list[Piece]], draft: Draft) -> dict[str, list[Cell]]:
    given = [field for field in ("minutes", "km", "cost") if field in headings_of(layer, "edges", draft)]
    return {
        field: [
            "" if total is None else round(total * share, 6)
            for total, pieces in zip(totals_of(layer, field, draft), cut, strict=True)
            for share in shares_of(pieces)
        ]
        for field in given
    }


def shares_of(pieces: list[Piece]) -> list[float]:
    lengths = [max(km_along(path), 1e-3) for _, _, path in pieces]
    total = sum(lengths)
    return [length / total for length in lengths]


def totals_of(layer: Layer, field: str, draft: Draft) -> list[float | None]:
    """Each feature's minutes, km or cost, read as an edge's would be."""
    numbers: list[Cell] = [float(feature.number) for feature in layer.features]
    records = records_of(layer, "edges", {"from": numbers, "to": numbers}, draft)
    rows = [Record(records, *row) for row in records.table.rows[1:]]
    if field == "cost":
        return [row.number(field) for row in rows]
    unit = usual_unit(records, rows, field)
    return [measure(row, field, unit) for row in rows]


def add_shapes(pieces: list[Piece], draft: Draft) -> None:
    """Gives edges their bends. A line may be drawn against its own from and to."""
    stops = draft.stop_finder()
    paths: dict[Section, Path] = {}
    for a, b, path in pieces:
        start, end = stops.find(a), stops.find(b)
        if start and end and len(path) > 2 and (at := point_of(draft.stops[start])):
            forward = metres_between(at, path[0]) <= metres_between(at, path[-1])
            paths.setdefault((start, end), path if forward else path[::-1])
    for edge in draft.edges:
        path = paths.get((edge["from"], edge["to"])) or paths.get((edge["to"], edge["from"]), [])[::-1]
        if "shape" not in edge and (bends := bends_of(path)):
            edge["shape"] = bends
