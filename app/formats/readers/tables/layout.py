"""What people put in a table to be read by eye: totals, remarks, and labels written only once."""

import math
import re
from itertools import pairwise
from typing import TYPE_CHECKING

from app.formats.errors import quoted
from app.formats.readers.draft import plainly
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import text_of
from app.formats.readers.tables.headings import has_word, is_total
from app.formats.readers.tables.numbers import roughly

if TYPE_CHECKING:
    from app.formats.readers.tables.records import Record, Records

FOOT_ROWS = 3
_SENTENCE = re.compile(r"^\*|: |( \S+){3}")
# Where a merged cell or a pivot table writes a label only once.
_GROUPED_BY = {
    "line_stops": ("line", "direction"),
    "line_edges": ("line", "direction"),
    "line_details": ("line",),
    "demand": ("from",),
}


def fill_down(records: "Records") -> None:
    """Only in a column that never repeats a label on the next row, or a blank would be a gap."""
    others = [name for name in ("to", "stop", "period", "vehicle_types") if records.has(name)]
    for name in filter(records.has, _GROUPED_BY.get(records.kind, ())):
        labels, index = records.values(name), records.header.column[name]
        if not others or "" not in labels or any(a == b != "" for a, b in pairwise(labels)):
            continue
        rows, label, line, filled = [], None, None, 0
        for row, cells in records.rows:
            record = records.record(row, cells)
            if name == "direction" and record.cell("line") != line:
                label, line = None, record.cell("line")
            label = record.cell(name) if record.cell(name) != "" else label
            if record.cell(name) == "" and label is not None and record.cell(others[0]) != "":
                cells = [*cells, *[""] * (index + 1 - len(cells))]
                cells[index], filled = label, filled + 1
            rows.append((row, cells))
        records.rows = rows
        if filled:
            message = f"rows with no {records.heading(name)} ({filled}) take that of the row above."
            records.draft.warn("cells_filled_down", f"{records.table.name}: {message}")


def is_total_row(records: "Records", record: "Record", ids: list[str]) -> bool:
    """A stop may be called Total, so the other cells and the other files count too."""
    labels = [record.cell(name) for name in ids]
    if "" in labels or not labels:
        if labels.count("") == len(labels) and record.cell("passengers") != "":
            return _is_sum(record, "passengers") or any(map(is_total, record.cells))
        first = next((cell for cell in record.cells if cell != ""), "")
        return is_total(first) or (isinstance(first, str) and has_word(first, vocabulary.TOTALS))
    totals = [name for name, label in zip(ids, labels, strict=True) if is_total(label)]
    if len(totals) > 1 or not totals:
        return bool(totals) and any(plainly(record.id(name)) not in records.draft.places for name in totals)
    if (
        totals[0] != "line"
        and records.kind != "fleet"
        and plainly(record.id(totals[0])) in records.draft.places
    ):
        return False
    if records.kind == "stops":
        axes = [axis for axis in ("lon", "lat", "x", "y") if record.cell(axis) != ""]
        placed = len(axes) > 1 and not all(_is_sum(record, axis) for axis in axes)
        return not placed and record.row >= records.rows[-FOOT_ROWS:][0][0]
    return records.table.row_word == "row"


def _is_sum(record: "Record", name: str) -> bool:
    own, *column = (roughly(cell) or 0 for cell in (record.cell(name), *record.records.values(name)))
    return own != 0 and math.isclose(2 * own, sum(column), rel_tol=1e-4)


def is_remark(records: "Records", record: "Record") -> bool:
    """A comment or a footnote."""
    cells = record.cells
    if cells.count("") != len(cells) - 1 or records.table.row_word != "row":
        return False
    text = text_of(next(cell for cell in cells if cell != ""))
    at_the_foot = record.row >= records.rows[-FOOT_ROWS:][0][0]
    is_stop = records.kind == "stops" and plainly(text) in records.draft.places
    if not is_stop and (text.startswith(("#", "```")) or (at_the_foot and _SENTENCE.search(text))):
        records.draft.warn("remark_skipped", f"{record.place}: {quoted(text)} was taken for a remark.")
        return True
    return False
