"""A matrix of trips: stops along the top and down the side, with titles and totals around it."""

from collections.abc import Iterator
from dataclasses import dataclass

from app.formats.errors import quoted, some_of
from app.formats.readers.draft import Draft, loosely
from app.formats.readers.tables.columns import is_total, words_of
from app.formats.readers.tables.grid import Cell, Table, text_of
from app.formats.readers.tables.numbers import DASHES, Numbers, is_number
from app.formats.readers.tables.records import MOST_TITLE_ROWS

_ENDS = dict.fromkeys(("from", "origin", "origins", "entry", "von"), "origin")
_ENDS |= dict.fromkeys(("to", "destination", "destinations", "exit", "nach"), "destination")


def _at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def _ends_named(cells: list[Cell]) -> list[str]:
    """The words for a trip's ends, in their order, in those cells that start with one."""
    words = [found for cell in cells if (found := words_of(text_of(cell))) and found[0] in _ENDS]
    return [_ENDS[word] for found in words for word in found if word in _ENDS]


@dataclass
class Matrix:
    table: Table
    start: int
    """The index of the header among the table's rows."""
    side: int
    """The column of the rows' labels."""
    top: list[Cell]

    def corner_says_destinations(self) -> bool:
        """A corner names the rows first: "to/from", or "Exit stations" beside "Entry stations" above it."""
        rows = [cells for _, cells in self.table.rows]
        corner = _ends_named([self.top[self.side]])
        # A label alone on the row under the header heads the rows' own labels.
        under = [cell for cell in rows[self.start + 1] if cell != ""]
        titles = (_ends_named(cells[self.side : self.side + 2]) for cells in rows[: self.start][::-1])
        said = (
            _ends_named(under if len(under) == 1 else [])
            or corner
            or next((ends for ends in titles if len(set(ends)) == 2), [])
        )
        return said[:1] == ["destination"]

    def entries(self, draft: Draft) -> Iterator[tuple[int, str, str, float]]:
        """Each cell with trips: its row number, the labels of its row and its column, and its value."""
        body = self.table.rows[self.start + 1 :]
        columns = self._columns(body)
        rows = self._rows(body, columns)
        if lone := sorted({loosely(label) for _, label, _ in rows} ^ set(map(loosely, columns.values()))):
            message = f"{self.table.name}: these stops have a row or a column, but not both: {some_of(lone)}."
            draft.warn("matrix_not_square", message, "/demand")
        numbers = Numbers(self.table, (_at(cells, index) for _, _, cells in rows for index in columns), draft)
        for row, label, cells in rows:
            if self.table.delimiter and (len(cells) <= max(columns) or any(cells[len(self.top) :])):
                cause = f"this row has {len(cells)} cells, but the matrix's header has {len(self.top)}."
                raise self.table.fault(row, cause)
            for index, heading in columns.items():
                cell = _at(cells, index)
                if cell not in ("", "0", 0) and cell not in DASHES:
                    yield row, label, heading, numbers.read(cell, row, f"the cell under {heading}")

    def _columns(self, body: list[tuple[int, list[Cell]]]) -> dict[int, str]:
        header_row = self.table.rows[self.start][0]
        labels = {loosely(text_of(_at(cells, self.side))) for _, cells in body} - {""}
        headings = {i: text_of(cell) for i, cell in enumerate(self.top) if i > self.side}
        known = [i for i, text in headings.items() if loosely(text) in labels and not is_total(text)]
        columns: dict[int, str] = {}
        for index, text in headings.items():
            beyond = index > max(known, default=0)
            if beyond and columns and (not text or is_total(text)):
                break
            numeric = index in known or any(is_number(_at(cells, index)) for _, cells in body)
            if numeric and not text:
                raise self.table.fault(header_row, f"column {index + 1} has numbers but names no stop.")
            if numeric and not is_total(text):
                columns[index] = text
        if len(set(columns.values())) < len(columns):
            twice = next(text for text in columns.values() if list(columns.values()).count(text) > 1)
            raise self.table.fault(header_row, f"the column {quoted(twice)} appears twice.")
        if not columns:
            raise self.table.fault(header_row, "no column under this header has numbers.")
        return columns

    def _rows(
        self, body: list[tuple[int, list[Cell]]], columns: dict[int, str]
    ) -> list[tuple[int, str, list[Cell]]]:
        filled = [(row, cells) for row, cells in body if any(_at(cells, index) != "" for index in columns)]
        headings = {loosely(text) for text in columns.values()}
        rows: dict[str, tuple[int, str, list[Cell]]] = {}
        for row, cells in filled:
            label = text_of(_at(cells, self.side))
            if label in rows:
                raise self.table.fault(row, f"the matrix already has a row {quoted(label)}.")
            numeric = any(is_number(_at(cells, index)) for index in columns)
            if is_total(label) or cells == self.top or not (numeric or loosely(label) in headings):
                continue
            if label:
                rows[label] = (row, label, cells)
            elif row != filled[-1][0] or len(rows) < len(columns):  # Else it is a row of totals.
                raise self.table.fault(row, "this row has numbers but names no stop.")
        return list(rows.values())


def find_matrix(table: Table) -> Matrix | None:
    """Its header is a row whose labels come again down one of the first columns."""
    for start, (_, top) in enumerate(table.rows[:MOST_TITLE_ROWS]):
        body = table.rows[start + 1 : start + 5000]
        if not body:
            break
        first = min(next(i for i, cell in enumerate(cells) if cell != "") for _, cells in body[:3])
        # R and pandas can leave the corner cell out.
        if table.delimiter and len(body[0][1]) == len(top) + 1 and top[0] == body[0][1][0] != "":
            top = ["", *top]
        for side in range(first, min(first + 3, len(top))):
            down = [loosely(text_of(cell)) for _, cells in body if (cell := _at(cells, side)) != ""]
            across = [loosely(text_of(cell)) for cell in top[side + 1 :] if cell != "" and not is_total(cell)]
            distinct = 3 * len(set(down)) >= len(down) and len(set(across)) >= 0.8 * len(across)
            shared = len(set(down) & set(across))
            announced = bool(across) and len(set(_ends_named([top[side]]))) == 2
            square = shared >= max(2, min(len(across), len(set(down))) * 0.6)
            # Rows of data can look like a header, but their corner is a number.
            if distinct and (announced or square) and not is_number(top[side]):
                return Matrix(table, start, side, top)
    return None
