"""The rows under a header, read by the meaning of their columns."""

import re
from collections.abc import Iterator
from typing import Any

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Draft, Finder, loosely, plainly
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.columns import Header, Kind, match_header
from app.formats.readers.tables.grid import COLUMNS_SHOWN, Cell, Table, text_of
from app.formats.readers.tables.headings import listed, parse, rate_in
from app.formats.readers.tables.layout import fill_down, is_remark, is_total_row
from app.formats.readers.tables.numbers import DASHES, Numbers, is_number, is_thousands, price_of
from app.formats.readers.tables.overrules import Overrules
from schemas.import_report import UNITS_OF, ColumnReading

MOST_TITLE_ROWS = 40
_PLACES = ("from", "to", "stop")
_TEXT_COLUMNS = {*_PLACES, "id", "line", "stops", "return_stops", "name", "code", "period", "hour", "date"}
_PRICES = ("cost", "fixed_cost", "cycle_cost", "vehicle_cost", "cost_per_km")
_FLAGS = dict.fromkeys(listed(vocabulary.YES), True) | dict.fromkeys((*listed(vocabulary.NO), *DASHES), False)


def _flag(cell: Cell) -> bool | None:
    text = re.sub(r"[.,]0+$", "", text_of(cell))
    return _FLAGS.get(text, _FLAGS.get(plainly(text)))


class Record:
    __slots__ = ("cells", "instead", "records", "row")

    def __init__(self, records: "Records", row: int, cells: list[Cell]) -> None:
        self.records, self.row, self.cells = records, row, cells
        self.instead: tuple[str, int] | None = None

    @property
    def place(self) -> str:
        return self.records.table.place(self.row)

    def fault(self, cause: str) -> FormatError:
        return self.records.table.fault(self.row, cause)

    def each(self, name: str) -> Iterator["Record"]:
        """The row once for each column of the field, with that column's period."""
        header = self.records.header
        if not header.further or name not in header.further.values():
            yield self
            return
        for index in header.columns_of(name):
            record = Record(self.records, self.row, self.cells)
            record.instead = name, index
            yield record

    def _index(self, name: str) -> int:
        if self.instead and self.instead[0] == name:
            return self.instead[1]
        return self.records.header.column.get(name, len(self.cells))

    def cell(self, name: str) -> Cell:
        if self.instead and name == "period" and self.records.header.periods:
            return self.records.header.periods[self.instead[1]]
        index = self._index(name)
        return self.cells[index] if index < len(self.cells) else ""

    def heading(self, name: str) -> str:
        return self.records.header.headings[self._index(name)] if self.records.has(name) else name

    def text(self, name: str) -> str | None:
        return text_of(self.cell(name)) or None

    def id(self, name: str) -> str:
        if not (text := self.text(name)):
            raise self.fault(f"{self.heading(name)} is empty.")
        return text

    def stop(self, text: str, stops: Finder) -> str:
        if (stop := stops.find(text)) is not None:
            return stop
        if several := stops.fits(text):
            raise self.fault(
                f"{quoted(text)} fits the stops {self.records.draft.labels(several)}. Use an id."
            )
        raise self.fault(f"there is no stop {quoted(text)}.")

    def system(self) -> str | None:
        return loosely(self.text("system") or "").rstrip(".") or None

    def names(self, name: str) -> list[str] | None:
        return [part for part in re.split(r"\s*[,;|]\s*", self.text(name) or "") if part] or None

    def number(self, name: str, dash: float | None = None) -> float | None:
        cell = self.cell(name)
        if cell == "" or cell in DASHES:
            return dash if cell else None
        if name in _PRICES:
            cell = self._amount(name, cell)
        value = self.records.numbers.read(cell, self.row, self.heading(name), name not in ("lon", "lat"))
        return value * self.records.header.scale.get(name, 1)

    def _amount(self, name: str, cell: Cell) -> Cell:
        amount, currency = price_of(cell)
        if currency and self.records.currencies.setdefault(name, currency) != currency:
            raise self.fault(f"{self.heading(name)} is in {currency} here, and in another currency above.")
        # Only a price by the kilometre has three decimals.
        if currency and is_thousands(amount) and name != "cost_per_km" and not self.records.numbers.chosen:
            return re.sub("[.,]", "", str(amount))
        return amount

    def count(self, name: str) -> float | None:
        """A fraction is left for the problem's own checks to refuse."""
        value = self.number(name, dash=0 if name in ("count", "vehicles") else None)
        return int(value) if value is not None and float(value).is_integer() else value

    def flag(self, name: str) -> bool | None:
        """A blank is "no" in a column that marks only the rows where it holds."""
        if (cell := self.cell(name)) == "":
            return False if self.records.marks_some(name) else None
        if (flag := _flag(cell)) is None:
            raise self.fault(f"{self.heading(name)} must be yes or no, 1 or 0, not {quoted(text_of(cell))}.")
        return flag


class Records:
    def __init__(self, table: Table, header: Header, start: int, draft: Draft) -> None:
        """`start` is the header's index among the table's rows, or -1 if it has none."""
        self.table, self.header, self.start, self.draft = table, header, start, draft
        self.kind = header.kind.name
        self.header_row = table.rows[start][0] if start >= 0 else 1
        self.header_cells: list[Cell] = table.rows[start][1] if start >= 0 else [*header.headings]
        self.rows = table.rows[start + 1 :]
        self.named_units = Overrules(table, draft).units
        self.currencies: dict[str, str] = {}
        self.settled: dict[str, bool] = {}
        """What was found out about whole columns."""
        self.guesses: list[tuple[str, bool]] = []
        """How columns were told by their values, and whether that is in doubt."""
        self._numbers: Numbers | None = None
        self._take_units_row()
        for name in {"passengers", "load"} & header.column.keys():
            if not header.unit.get(name) and header.scale.get(name, 1) == 1:
                header.unit[name], header.scale[name] = rate_in(table.title, self.captions())

    @property
    def numbers(self) -> Numbers:
        if self._numbers is None:
            header = self.header
            numeric = [
                (i, name) for name in header.column.keys() - _TEXT_COLUMNS for i in header.columns_of(name)
            ]
            cells = (
                price_of(cells[index])[0] if name in _PRICES else cells[index]
                for _, cells in self.rows
                for index, name in numeric
                if index < len(cells)
            )
            self._numbers = Numbers(self.table, cells, self.draft)
        return self._numbers

    def record(self, row: int, cells: list[Cell]) -> Record:
        return Record(self, row, cells)

    def has(self, name: str) -> bool:
        return name in self.header.column

    def unit(self, name: str) -> str | None:
        """As the caller or the header says."""
        return self.named_units.get(name) or self.header.unit.get(name)

    def heading(self, name: str) -> str:
        return self.header.headings[self.header.column[name]] if self.has(name) else name

    def values(self, column: str | int) -> list[Cell]:
        """Of a field or a column, in every row, unchecked."""
        index = self.header.column.get(column, 10**6) if isinstance(column, str) else column
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def data(self) -> list[Record]:
        """The rows that are surely no total or remark, to weigh before they are read."""
        fill_down(self)
        ids = self._ids()
        rows = (Record(self, row, cells) for row, cells in self.rows if cells != self.header_cells)
        return [row for row in rows if "" not in map(row.cell, ids) and not is_total_row(self, row, ids)]

    def _ids(self) -> list[str]:
        return [name for name in self.header.kind.required if name in _TEXT_COLUMNS]

    def marks_some(self, name: str) -> bool:
        if name not in self.settled:
            self.settled[name] = {_flag(cell) for cell in set(self.values(name)) - {""}} == {True}
        return self.settled[name]

    def report(self, **details: Any) -> None:
        fields = {index: name for name, index in self.header.column.items()} | self.header.further
        columns = [
            ColumnReading(
                heading=heading[:200],
                field=(name := fields.get(index)),
                unit=self.unit(name) or UNITS_OF[name][0] if name in UNITS_OF else None,
            )
            for index, heading in enumerate(self.header.headings[:COLUMNS_SHOWN])
        ]
        shown = {"columns": columns, "first_rows": self.table.preview(self.start + 1), "correctable": True}
        self.draft.report(self.table.name, self.kind, **shown | details)

    def read_in(self, name: str, unit: str) -> None:
        """Shows a unit that the values settled."""
        if (reading := self.draft.readings.get(self.table.name)) and reading.kind == self.kind:
            for column in reading.columns:
                column.unit = unit if column.field == name else column.unit

    def captions(self) -> list[str]:
        return [
            text_of(cell)
            for _, cells in self.table.rows[: max(0, self.start)]
            for cell in cells
            if cell != ""
        ]

    def drop(self, rows: int) -> None:
        """Counts rows that a reader left out, once all are read. A warning must name them."""
        reading = self.draft.readings[self.table.name]
        reading.rows_used = (reading.rows_used or 0) - rows
        reading.rows_dropped = (reading.rows_dropped or 0) + rows

    def _take_units_row(self) -> None:
        if not self.rows:
            return
        first = Record(self, *self.rows[0])
        said = {name: parse(first.text(name) or "") for name in self.header.column.keys() & UNITS_OF.keys()}
        units = {name: heading.unit for name, heading in said.items() if heading.unit}
        ids = {first.cell(name) for name in self._ids()}
        digits = any(is_number(cell) for cell in first.cells) or any(
            re.search("[0-9]", first.id(n)) for n in units
        )
        if (ids <= {"", *DASHES} or units) and not digits and self.start >= 0:
            self.header.unit.update(units)
            self.rows = self.rows[1:]

    def __iter__(self) -> Iterator[Record]:
        self.report()
        self._check_header()
        fill_down(self)
        named = [index for index, heading in enumerate(self.header.headings) if heading]
        width = 1 + max([*named, *self.header.further, *self.header.column.values()])
        ids = self._ids()
        found, totals = 0, []
        for row, cells in self.rows:
            record = Record(self, row, cells)
            if cells == self.header_cells or is_total_row(self, record, ids):
                totals.append(row)
                continue
            if is_remark(self, record):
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
        if totals:
            message = f"totals and repeated headers ({len(totals)}) were left out, such as this one."
            self.draft.warn("totals_skipped", f"{self.table.place(totals[0])}: {message}")
        self.draft.report(self.table.name, self.kind, rows_used=found, rows_dropped=len(self.rows) - found)

    def _check_header(self) -> None:
        unused = self.header.unused()
        used = {self.header.headings[index].casefold() for index in self.header.column.values()}
        twice = [heading for heading in unused if heading.casefold() in used]
        if twice and not Overrules(self.table, self.draft).columns:
            raise self.table.fault(self.header_row, f"the column {quoted(twice[0])} appears twice.")
        # A layer's "drawn" columns come from its geometry, not from its author.
        if unused := [heading for heading in unused if not heading.startswith("drawn ")]:
            self.draft.warn("unused_columns", f"{self.table.name}: not used: {some_of(unused, 12)}.")
        for guess, doubt in self.guesses:
            self.draft.warn("columns_guessed", f"{self.table.name}: {guess}", doubt=doubt)
        above = self.table.rows[: max(0, self.start)]
        if (
            len(
                data := [
                    row
                    for row, cells in above
                    if sum(cell != "" for cell in cells) > 2 or any(map(is_number, cells[1:2]))
                ]
            )
            > 2
        ):
            message = f"{self.table.place(data[0])}: the rows above the header ({len(above)}) were not read."
            self.draft.warn("rows_above_header", f"{message} Give each table a sheet of its own.", doubt=True)


def records_as(kind: Kind, table: Table, draft: Draft) -> Records | None:
    """The table as one of that kind, if some row is such a header. The caller's columns and units hold."""
    named = Overrules(table, draft).columns
    headers = [match_header(kind, cells, named) for _, cells in table.rows[:MOST_TITLE_ROWS]]
    found = [(len(header.column), -start) for start, header in enumerate(headers) if not header.missing()]
    return Records(table, headers[-max(found)[1]], -max(found)[1], draft) if found else None
