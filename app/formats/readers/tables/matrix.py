"""A matrix of trips: stops along the top and down the side, with titles and totals around it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from app.formats.errors import quoted, some_of
from app.formats.readers.draft import Draft, loosely, plainly
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import COLUMNS_SHOWN, Cell, Table, text_of
from app.formats.readers.tables.headings import is_total, listed, rate_in, words_of
from app.formats.readers.tables.numbers import DASHES, Numbers, is_number, roughly
from app.formats.readers.tables.overrules import Overrules
from app.formats.readers.tables.records import MOST_TITLE_ROWS
from schemas.import_report import ColumnReading

Body = list[tuple[int, list[Cell]]]
_ENDS = dict.fromkeys(listed(vocabulary.FROM_SIDE), "origin")
_ENDS |= dict.fromkeys(listed(vocabulary.TO_SIDE), "destination")


def _at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def _ends_named(cells: list[Cell]) -> list[str]:
    """The words for a trip's ends, in their order, in those cells that start with one."""
    words = [found for cell in cells if (found := words_of(text_of(cell))) and found[0] in _ENDS]
    return [_ENDS[word] for found in words for word in found if word in _ENDS]


@dataclass(eq=False)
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

    def captions(self) -> list[str]:
        """The corner, and what stands above the header."""
        cells = [
            *self.top[: self.side + 1],
            *(cell for _, cells in self.table.rows[: self.start] for cell in cells),
        ]
        return [text_of(cell) for cell in cells if cell != ""]

    def unit(self, draft: Draft) -> tuple[str | None, float]:
        """As the caller or a caption says, and its scale."""
        if named := Overrules(self.table, draft).units.get("passengers"):
            return named, 1
        return rate_in(self.table.title, self.captions())

    def entries(self, draft: Draft) -> Iterator[tuple[int, str, str, float]]:
        """Each cell with trips: its row number, the labels of its row and its column, and its value."""
        body = self.table.rows[self.start + 1 :]
        draft.report(self.table.name, "matrix", first_rows=self.table.preview(self.start + 1))
        totals = self._totals(body, draft)
        columns = self._columns(body, totals)
        rows = self._rows(body, columns, totals)
        self._report(columns, len(rows), len(body) - len(rows), draft)
        if lone := sorted({loosely(label) for _, label, _ in rows} ^ set(map(loosely, columns.values()))):
            message = f"{self.table.name}: these stops have a row or a column, but not both: {some_of(lone)}."
            draft.warn("matrix_not_square", message, "/demand")
        numbers = Numbers(self.table, (_at(cells, index) for _, _, cells in rows for index in columns), draft)
        place = {loosely(heading): index for index, heading in columns.items()}
        for row, label, cells in rows:
            if self.table.delimiter and (len(cells) <= max(columns) or any(cells[len(self.top) :])):
                cause = f"this row has {len(cells)} cells, but the matrix's header has {len(self.top)}."
                raise self.table.fault(row, cause)
            own = place.get(loosely(label))
            for index, heading in columns.items():
                cell = _at(cells, index)
                if cell in ("", "0", 0) or cell in DASHES or (index == own and not is_number(cell)):
                    continue
                yield row, label, heading, numbers.read(cell, row, f"the cell under {heading}")
        self._check_both_ways(rows, place, draft)

    def _check_both_ways(
        self, rows: list[tuple[int, str, list[Cell]]], place: dict[str, int], draft: Draft
    ) -> None:
        own = [(cells, place[loosely(label)]) for _, label, cells in rows if loosely(label) in place]
        above = (_at(cells, index) for cells, at in own for index in place.values() if index > at)
        below = (_at(cells, index) for cells, at in own for index in place.values() if index < at)
        if len(place) > 3 and any(all(cell == "" for cell in half) for half in (above, below)):
            message = f"{self.table.name}: half of the matrix is blank, so all trips go one way."
            draft.warn(
                "matrix_one_way", f"{message} If they go both ways, fill it in.", "/demand", doubt=True
            )

    def _report(self, columns: dict[int, str], used: int, dropped: int, draft: Draft) -> None:
        unit = self.unit(draft)[0] or "per_hour"
        shown = [
            ColumnReading(heading=text_of(cell)[:200], field="passengers", unit=unit)
            if index in columns
            else ColumnReading(heading=text_of(cell)[:200])
            for index, cell in enumerate(self.top[:COLUMNS_SHOWN])
        ]
        draft.report(self.table.name, "matrix", columns=shown, rows_used=used, rows_dropped=dropped)
        others = [
            text
            for i, cell in enumerate(self.top)
            if i > self.side and i not in columns and (text := text_of(cell))
        ]
        left = [
            f"{count} {what}"
            for count, what in ((dropped, "of its rows"), (len(others), "of its columns"))
            if count
        ]
        if left:
            draft.warn(
                "totals_skipped",
                f"{self.table.name}: {' and '.join(left)}, with totals or no numbers, were left out.",
            )

    def _totals(self, body: Body, draft: Draft) -> tuple[set[int], set[int]]:
        """The rows and columns of sums: by their word where no stop has that name, or by adding up."""
        labels = {row: _at(cells, self.side) for row, cells in body}
        across = {index: cell for index, cell in enumerate(self.top) if index > self.side and cell != ""}
        cells_of = dict(body)

        def find(
            own: dict[int, Cell], others: dict[int, Cell], value: Callable[[int, int], Cell]
        ) -> set[int]:
            worded = [at for at, label in own.items() if is_total(label)]
            stops = [at for at, label in own.items() if plainly(text_of(label)) in draft.places]
            totals = set(worded) - set(stops)
            if stops and not totals and (last := max(own)) and (last not in stops or last in worded):
                twice = sum(label == own[last] for label in own.values()) > 1
                parts = [at for at in own if at != last]
                sums = [
                    (roughly(value(last, other)) or 0, [roughly(value(at, other)) or 0 for at in parts])
                    for other in list(others)[:20]
                ]
                adds_up = all(abs(total - sum(terms)) <= 0.01 * total for total, terms in sums)
                telling = sum(sum(map(bool, terms)) > 1 for _, terms in sums) > 1
                totals |= {last} if twice or (adds_up and telling and last not in stops) else set()
            return totals

        rows = {row: label for row, label in labels.items() if label != ""}
        return (
            find(rows, across, lambda row, index: _at(cells_of[row], index)),
            find(across, rows, lambda index, row: _at(cells_of[row], index)),
        )

    def _columns(self, body: Body, totals: tuple[set[int], set[int]]) -> dict[int, str]:
        header_row = self.table.rows[self.start][0]
        labels = {loosely(text_of(_at(cells, self.side))) for _, cells in body} - {""}
        headings = {i: text_of(cell) for i, cell in enumerate(self.top) if i > self.side}
        known = [i for i, text in headings.items() if loosely(text) in labels and i not in totals[1]]
        columns: dict[int, str] = {}
        for index, text in headings.items():
            beyond = index > max(known, default=0)
            if beyond and columns and (not text or index in totals[1]):
                break
            numeric = index in known or any(is_number(_at(cells, index)) for _, cells in body)
            if numeric and not text:
                raise self.table.fault(header_row, f"column {index + 1} has numbers but names no stop.")
            if numeric and index not in totals[1]:
                columns[index] = text
        if len(set(columns.values())) < len(columns):
            twice = next(text for text in columns.values() if list(columns.values()).count(text) > 1)
            raise self.table.fault(header_row, f"the column {quoted(twice)} appears twice.")
        if not columns:
            raise self.table.fault(header_row, "no column under this header has numbers.")
        return columns

    def _rows(
        self, body: Body, columns: dict[int, str], totals: tuple[set[int], set[int]]
    ) -> list[tuple[int, str, list[Cell]]]:
        filled = [(row, cells) for row, cells in body if any(_at(cells, index) != "" for index in columns)]
        headings = {loosely(text) for text in columns.values()}
        rows: dict[str, tuple[int, str, list[Cell]]] = {}
        for row, cells in filled:
            label = text_of(_at(cells, self.side))
            if label in rows and row not in totals[0]:
                raise self.table.fault(row, f"the matrix already has a row {quoted(label)}.")
            numeric = any(is_number(_at(cells, index)) for index in columns)
            if row in totals[0] or cells == self.top or not (numeric or loosely(label) in headings):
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
            if is_number(top[side]):  # Rows of data can look like a header, but their corner is a number.
                continue
            down = [loosely(text_of(cell)) for _, cells in body if (cell := _at(cells, side)) != ""]
            across = [loosely(text_of(cell)) for cell in top[side + 1 :] if cell != "" and not is_total(cell)]
            distinct = 3 * len(set(down)) >= len(down) and len(set(across)) >= 0.8 * len(across)
            shared = len(set(down) & set(across))
            announced = bool(across) and len(set(_ends_named([top[side]]))) == 2
            square = shared >= max(2, min(len(across), len(set(down))) * 0.6)
            if distinct and (announced or square):
                return Matrix(table, start, side, top)
    return None


def known_matrix(table: Table, places: set[str], least: float = 0.6) -> Matrix | None:
    """One whose rows and columns are other stops, or too few to match each other."""

    def known(cells: list[Cell]) -> bool:
        labels = [plainly(text_of(cell)) for cell in cells if cell != "" and not is_total(cell)]
        return (
            len(set(labels)) == len(labels)
            and sum(label in places for label in labels) >= least * len(labels) > 0
        )

    for start, (_, top) in enumerate(table.rows[:MOST_TITLE_ROWS]):
        side = [cells[0] for _, cells in table.rows[start + 1 :]]
        square = len(side) > 2 and side == top[1:]
        is_data = not square and (is_number(top[0]) or plainly(text_of(top[0])) in places)
        if not is_data and known(top[1:]) and known(side):
            return Matrix(table, start, 0, top)
    return None
