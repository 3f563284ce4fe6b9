"""A table as rows of cells, and reading one from CSV."""

import csv
import datetime
import io
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from app.formats.errors import FormatError
from app.formats.sources import Source

Cell = str | float
ROWS_SHOWN, COLUMNS_SHOWN = 5, 60
DELIMITERS = "\t;,|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\s]*?(?:\r\n|\r|\n)', re.IGNORECASE)
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\u200b\ufeff]")


@dataclass(eq=False)
class Table:
    name: str
    title: str
    """The file's or sheet's own name, which may hint at what it holds."""
    rows: list[tuple[int, list[Cell]]]
    """Each with its number in the file. No row is empty; rows may be ragged."""
    delimiter: str | None = None
    row_word: str = "row"

    def is_regular(self) -> bool:
        """Whether it is surely meant as a table, unlike a note in a .txt file."""
        widths = Counter(len(cells) for _, cells in self.rows if len(cells) > 1)
        return self.delimiter != " " and max(widths.values(), default=0) > max(2, 0.8 * len(self.rows))

    def preview(self, start: int = 0) -> list[list[str]]:
        rows = self.rows[start : start + ROWS_SHOWN]
        return [[text_of(cell)[:80] for cell in cells[:COLUMNS_SHOWN]] for _, cells in rows]

    def place(self, row: int) -> str:
        return f"{self.name}, {self.row_word} {row}"

    def fault(self, row: int, cause: str) -> FormatError:
        return FormatError(f"{self.place(row)}: {cause}")


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else repr(cell)


def clean(value: object) -> Cell:
    if isinstance(value, str):
        if value.isascii() and value.isprintable():
            return value.strip()
        return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", value)).split())
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value) if abs(value) < 2**53 else str(value)
    if isinstance(value, datetime.timedelta):
        seconds = round(value.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if isinstance(value, datetime.time):
        return f"{value.hour}:{value.minute:02}:{value.second:02}"
    return "" if value is None else str(value)


def filled(rows: list[tuple[int, list[Cell]]]) -> list[tuple[int, list[Cell]]]:
    return [(number, cells) for number, cells in rows if cells.count("") < len(cells)]


def csv_table(source: Source, text: str) -> Table:
    declared = _SEP_LINE.match(text)
    body = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared and declared[1] in DELIMITERS else _delimiter(body)
    source.budget.count_cells(source.name, body.count(delimiter) + max(body.count("\n"), body.count("\r")))
    if delimiter == " ":
        body = re.sub(r"(?m)(?<! ) +(?=\r|$)", "", body)
    table = Table(source.name, source.path.stem, [], delimiter)
    reader = csv.reader(io.StringIO(body, newline=""), delimiter=delimiter, skipinitialspace=True)
    row = first_row = 2 if declared else 1
    try:
        for cells in reader:
            if reader.line_num + first_row - 1 > row and _swallows_rows(cells, delimiter):
                raise table.fault(row, "a quote is opened here and runs on over the next rows.")
            table.rows.append((row, [clean(cell) for cell in cells]))
            row = reader.line_num + first_row
    except csv.Error as error:
        raise table.fault(row, f"this is not valid CSV: {error}.") from None
    table.rows = filled(table.rows)
    return table


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """A cell may hold a line break, but not lines that look like rows."""
    broken = [lines for cell in cells if len(lines := cell.splitlines()) > 1]
    return any(all(delimiter in line for line in lines[1:] if line) for lines in broken)


def _delimiter(text: str) -> str:
    """The one that cuts most lines into equally many cells. With decimal commas, the header decides."""
    lines = [line for line in re.sub(r'"[^"\r\n]*"', "", text[:200_000]).splitlines()[:200] if line.strip()]

    def agreement(delimiter: str) -> tuple[int, int]:
        widths = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return max(((rows, width) for width, rows in widths.items()), default=(0, 0))

    best = max(DELIMITERS, key=lambda delimiter: agreement(delimiter)[0])
    if best == "\t" and agreement(",")[0] == agreement(best)[0] and agreement(",") > agreement(best):
        return ","  # The tabs only pad the numbers.
    return best if 2 * agreement(best)[0] >= len(lines) or not agreement(" ")[0] else _or_space(best, lines)


def _or_space(delimiter: str, lines: list[str]) -> str:
    return delimiter if sum(delimiter in line for line in lines) > 1 else " "
