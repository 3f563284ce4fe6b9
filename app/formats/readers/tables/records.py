"""The rows under a header, read by the meaning of their columns."""

import re
from collections.abc import Iterator
from typing import Any

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Draft, Finder, loosely
from app.formats.readers.tables.columns import (
    KINDS,
    UNITS,
    Header,
    Kind,
    best_header,
    hinted,
    is_total,
    match_header,
    words_of,
)
from app.formats.readers.tables.grid import COLUMNS_SHOWN, Cell, Table, text_of
from app.formats.readers.tables.numbers import DASHES, Numbers, is_number
from app.formats.readers.tables.overrules import Overrules
from schemas.import_report import UNITS_OF, ColumnReading

MOST_TITLE_ROWS = 40
FOOT_ROWS = 3
_SENTENCE = re.compile(r"^\*|: |( \S+){3}")
_TEXT_COLUMNS = {"id", "from", "to", "line", "stop", "stops", "return_stops", "name", "code", "period"}
_FLAGS = dict.fromkeys(("1", "true", "yes", "y", "t", "x", "ja", "wahr", "ano", "oui", "vrai"), True)
_FLAGS |= dict.fromkeys(("0", "false", "no", "n", "f", "nein", "falsch", "ne", "non", "faux", *DASHES), False)


class Record:
    __slots__ = ("cells", "records", "row")

    def __init__(self, records: "Records", row: int, cells: list[Cell]) -> None:
        self.records, self.row, self.cells = records, row, cells

    @property
    def place(self) -> str:
        return self.records.table.place(self.row)

    def fault(self, cause: str) -> FormatError:
        return self.records.table.fault(self.row, cause)

    def cell(self, name: str) -> Cell:
        index = self.records.header.column.get(name, len(self.cells))
        return self.cells[index] if index < len(self.cells) else ""

    def heading(self, name: str) -> str:
        return self.records.header.headings[self.records.header.column[name]]

    def text(self, name: str) -> str | None:
        return text_of(self.cell(name)) or None

    def id(self, name: str) -> str:
        if not (text := self.text(name)):
            raise self.fault(f"{self.heading(name)} is empty.")
        return text

    def stop(self, text: str, stops: Finder) -> str:
        if (stop := stops.find(text)) is None:
            raise self.fault(f"there is no stop {quoted(text)}.")
        return stop

    def system(self) -> str | None:
        return loosely(self.text("system") or "").rstrip(".") or None

    def names(self, name: str) -> list[str] | None:
        return [part for part in re.split(r"\s*[,;|]\s*", self.text(name) or "") if part] or None

    def number(self, name: str, dash: float | None = None) -> float | None:
        cell = self.cell(name)
        if cell == "" or cell in DASHES:
            return dash if cell else None
        return self.records.numbers.read(cell, self.row, self.heading(name), name not in ("lon", "lat"))

    def count(self, name: str) -> float | None:
        """A fraction is left for the problem's own checks to refuse."""
        value = self.number(name, dash=0 if name in ("count", "vehicles") else None)
        return int(value) if value is not None and float(value).is_integer() else value

    def flag(self, name: str) -> bool | None:
        text = self.text(name)
        if text and (key := re.sub(r"[.,]0+$", "", text.casefold())) not in _FLAGS:
            raise self.fault(f"{self.heading(name)} must be yes or no, 1 or 0, not {quoted(text)}.")
        return _FLAGS[key] if text else None


class Records:
    def __init__(self, table: Table, header: Header, start: int, draft: Draft) -> None:
        self.table, self.header, self.draft = table, header, draft
        self.kind = header.kind.name
        self.header_row, self.header_cells = table.rows[start]
        self.rows = table.rows[start + 1 :]
        self._take_units_row()
        header.unit.update(Overrules(table, draft).units)
        self.start = start
        numeric = [index for name, index in header.column.items() if name not in _TEXT_COLUMNS]
        cells = (cells[index] for _, cells in self.rows for index in numeric if index < len(cells))
        self.numbers = Numbers(table, cells, draft)

    def has(self, name: str) -> bool:
        return name in self.header.column

    def report(self, **details: Any) -> None:
        fields = {index: name for name, index in self.header.column.items()}
        columns = [
            ColumnReading(
                heading=heading[:200],
                field=(name := fields.get(index)),
                unit=self.header.unit.get(name) or UNITS_OF[name][0] if name in UNITS_OF else None,
            )
            for index, heading in enumerate(self.header.headings[:COLUMNS_SHOWN])
        ]
        shown = {"columns": columns, "first_rows": self.table.preview(self.start + 1), "correctable": True}
        self.draft.report(self.table.name, self.kind, **shown | details)

    def _take_units_row(self) -> None:
        if not self.rows:
            return
        first = Record(self, *self.rows[0])
        units = {name: UNITS.get("".join(words_of(first.text(name) or ""))) for name in self.header.column}
        ids = {first.cell(name) for name in self.header.kind.required if name in _TEXT_COLUMNS}
        no_ids = ids <= {"", *DASHES}
        timed = any(units.get(name) for name in ("minutes", "km", "headway", "cycle_minutes"))
        if (no_ids or timed) and not any(is_number(cell) for cell in first.cells):
            self.header.unit.update({name: unit for name, unit in units.items() if unit})
            self.rows = self.rows[1:]

    def __iter__(self) -> Iterator[Record]:
        self.report()
        self._check_header()
        width = max(index + 1 for index, heading in enumerate(self.header.headings) if heading)
        ids = [name for name in self.header.kind.required if name in _TEXT_COLUMNS]
        found = 0
        for row, cells in self.rows:
            record = Record(self, row, cells)
            if cells == self.header_cells or self._is_remark(record, ids):
                continue
            if self.table.delimiter and len(cells) > len(self.header_cells) and any(cells[width:]):
                cause = (
                    f"there are more cells than columns. A cell with {self.table.delimiter!r} needs quotes."
                )
                raise record.fault(cause)
            found += 1
            yield record
        if not found:
            raise self.table.fault(self.header_row, "there are no rows under this header.")
        self.report(rows_used=found, rows_dropped=len(self.rows) - found)

    def _check_header(self) -> None:
        unused = self.header.unused()
        used = {self.header.headings[index].casefold() for index in self.header.column.values()}
        if twice := [heading for heading in unused if heading.casefold() in used]:
            raise self.table.fault(self.header_row, f"the column {quoted(twice[0])} appears twice.")
        if unused:
            self.draft.warn("unused_columns", f"{self.table.name}: not used: {some_of(unused, 12)}.")

    def _is_remark(self, record: Record, ids: list[str]) -> bool:
        """A total, a comment or a footnote. A stop may be called Total, so its other cells count too."""
        cells = record.cells
        first = cells[0] if cells[0] != "" else next(cell for cell in cells if cell != "")
        if not isinstance(first, str) or first.isdigit():
            return False
        at_the_foot = record.row >= self.rows[-FOOT_ROWS:][0][0]
        if is_total(first):
            return any(record.cell(name) == "" for name in ids) or (at_the_foot and len(ids) == 1)
        alone = cells.count("") == len(cells) - 1
        if alone and (first.startswith(("#", "```")) or (at_the_foot and _SENTENCE.search(first))):
            self.draft.warn("remark_skipped", f"{record.place}: {quoted(first)} was taken for a remark.")
            return True
        return False


def find_records(table: Table, draft: Draft) -> Records | None:
    """The best header among the first rows. A title such as "From: 1 May, To: 5 May" has fewer columns."""
    found = [
        (len(header.column), -start, header)
        for start, (_, cells) in enumerate(table.rows[:MOST_TITLE_ROWS])
        if (header := best_header(cells, table.title))
    ]
    if not found:
        return None
    _, start, header = max(found, key=lambda entry: entry[:2])
    return Records(table, header, -start, draft)


def records_as(kind: Kind, table: Table, draft: Draft) -> Records | None:
    """The table as one of that kind, if some row is such a header. The caller's columns and units hold."""
    named = Overrules(table, draft).columns
    headers = [match_header(kind, cells, named) for _, cells in table.rows[:MOST_TITLE_ROWS]]
    found = [(len(header.column), -start) for start, header in enumerate(headers) if not header.missing()]
    return Records(table, headers[-max(found)[1]], -max(found)[1], draft) if found else None


def why_unknown(table: Table) -> str:
    """Says what the nearest kind of table lacks."""
    guesses = [
        (len(header.column) + 1.5 * hinted(kind, table.title), row, header)
        for row, cells in table.rows[:MOST_TITLE_ROWS]
        for kind in KINDS
        if (header := match_header(kind, cells)).column
    ]
    if not guesses or max(guess[0] for guess in guesses) < 2:
        return (
            f"{table.name}: no row is a header of stops, edges, lines, fleet or demand. "
            "A matrix needs its stops along the top and down the left side."
        )
    _, row, header = max(guesses, key=lambda guess: guess[0])
    lacking = " and ".join(header.missing()) or " or ".join(header.kind.any_of)
    columns = some_of([heading for heading in header.headings if heading], 12)
    kind = header.kind.name.replace("_", " ")
    return f"{table.place(row)}: as a table of {kind}, this lacks the column {lacking}. It has {columns}."
