"""The edges that a table of lines gives, where its rows have minutes or lengths."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import fmean

from app.formats.readers.draft import Draft, Item, Section
from app.formats.readers.edges import StopNames, add_edges
from app.formats.readers.tables.lines import legs_by_line
from app.formats.readers.tables.measures import measure, usual_unit
from app.formats.readers.tables.records import Record, Records

Step = tuple[Record, str, str, dict[str, float | None]]
"""A row, the stops as written, and the minutes and km between them."""


def read_line_edges(tables: list[Records], draft: Draft) -> None:
    """Adds those that the network lacks."""
    tables = [records for records in tables if records.has("minutes") or records.has("km")]
    stops, known = StopNames(tables, draft), draft.sections()
    found: dict[Section, list[Item]] = defaultdict(list)
    for records in tables:
        ignored = 0
        for record, first, second, measures in _steps(records):
            a, b = stops.find(record, first), stops.find(record, second)
            if (a, b) in known or (b, a) in known:
                ignored += 1
            elif a != b:
                found[a, b].append(Item(record.place, {"from": a, "to": b, **measures}))
        if ignored:
            message = f"the network has {ignored} of its edges already, and keeps its own times and lengths."
            draft.warn("unused_columns", f"{records.table.name}: {message}", "/edges")
    differing = [
        f"{draft.label(a)} – {draft.label(b)}"
        for (a, b), edges in found.items()
        if edges.count(edges[0]) < len(edges)
    ]
    for edges in found.values():
        for name in ("minutes", "km"):
            if values := [edge[name] for edge in edges if name in edge]:
                edges[0][name] = round(fmean(values), 9)
    if differing:
        message = (
            f"Edges on which the lines differ ({len(differing)}) have their mean, such as {differing[0]}."
        )
        draft.warn("edges_averaged", message, "/edges")
    add_edges({section: edges[0] for section, edges in found.items()}, draft)


def _steps(records: Records) -> Iterator[Step]:
    legs = [leg for legs in legs_by_line(records) for leg in legs]
    rows = [record for leg in legs for record in leg]
    names = [name for name in ("minutes", "km") if records.has(name)]
    if records.kind == "line_edges":
        units = {name: usual_unit(records, rows, name) for name in names}
        for row in rows:
            yield row, row.id("from"), row.id("to"), {name: measure(row, name, units[name]) for name in names}
        return
    between = {name: _between_stops(records, legs, name) for name in names}
    for number, leg in enumerate(legs):
        for step, (before, row) in enumerate(pairwise(leg)):
            yield (
                row,
                before.id("stop"),
                row.id("stop"),
                {name: between[name][number][step] for name in names},
            )


def _between_stops(records: Records, legs: list[list[Record]], name: str) -> list[list[float | None]]:
    """A stop's figure counts from the line's start, from the stop before, or to the next."""
    unit = usual_unit(records, [leg[1] for leg in legs if len(leg) > 1], name)
    values = [[measure(record, name, unit) for record in leg] for leg in legs]
    steps: list[list[float | None]]
    if not any(leg[0] for leg in values):
        rises = [(a or 0) < (b or 0) for leg in values for a, b in pairwise(leg[1:])]
        if rises and all(rises):
            reading = "from the line's start"
            steps = [[round((b or 0) - (a or 0), 9) for a, b in pairwise(leg)] for leg in values]
        else:
            reading, steps = "from the stop before", [leg[1:] for leg in values]
    elif not any(leg[-1] for leg in values):
        rises, reading, steps = [], "to the next stop", [leg[:-1] for leg in values]
    else:
        cause = "must be empty or 0 at each line's first stop or at its last, to tell which edge it is of."
        raise legs[0][0].fault(f"{records.heading(name)} {cause}")
    message = f"{records.table.name}: {records.heading(name)} was read as counting {reading}."
    records.draft.warn("measure_assumed", message, "/edges", doubt=0 < len(rises) < 4 and all(rises))
    return steps
