"""CSV files and workbook sheets as rows of cells."""

import csv
import datetime
import io
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from app.formats.errors import FormatError
from app.formats.sources import Source

Cell = str | float
ROWS_SHOWN, COLUMNS_SHOWN = 5, 60
DELIMITERS = "\t;,|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\s]*?(?:\r\n|\r|\n)', re.IGNORECASE)
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\u200b\ufeff]")
_CELL_REFERENCE = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{0,7})([0-9]{1,12})["']""")
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c\b(?=[^<>]{0,200}\bt="e")[^<>]{0,200}\br="([A-Z]+)([0-9]+)\"""")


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
    return "" if value is None else str(value)


def _filled(rows: list[tuple[int, list[Cell]]]) -> list[tuple[int, list[Cell]]]:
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
    table.rows = _filled(table.rows)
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


def read_workbook(source: Source) -> list[Table]:
    errors = _inspect_workbook(source)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.read()))
        sheets = [
            (about.name, workbook.get_sheet_by_name(about.name).to_python(skip_empty_area=False))
            for about in workbook.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible
        ]
    except BaseException as error:
        # A Rust panic is no Exception.
        if isinstance(error, KeyboardInterrupt | SystemExit | MemoryError | FormatError):
            raise
        raise FormatError(f"{source.name}: this is not a readable xlsx workbook.") from None
    tables = []
    for title, grid in sheets:
        rows = [(number, [clean(value) for value in row]) for number, row in enumerate(grid, start=1)]
        _mark_errors(rows, errors)
        tables.append(Table(f"{source.name}, sheet {clean(title)}", title, _filled(rows)))
    return [table for table in tables if table.rows]


def _mark_errors(
    rows: list[tuple[int, list[Cell]]], errors: dict[tuple[int, int], set[tuple[int, int]]]
) -> None:
    """The library gives #DIV/0! and its like as blanks, which a matrix would take for zero."""
    for row, column in errors.get((len(rows), len(rows[0][1]) if rows else 0), ()):
        if rows[row - 1][1][column - 1] == "":
            rows[row - 1][1][column - 1] = "#ERROR"


def _column_number(letters: bytes) -> int:
    return sum(26**place * (letter % 32) for place, letter in enumerate(reversed(letters)))


def _inspect_workbook(source: Source) -> dict[tuple[int, int], set[tuple[int, int]]]:
    """Holds a workbook to the limits before the library fills a grid as large as its farthest cell.

    Returns the error cells, by the size of their sheet.
    """
    errors: dict[tuple[int, int], set[tuple[int, int]]] = {}
    for part in source.members():
        xml = part.read()
        if b"sheetData" not in xml:
            continue
        filled = re.sub(rb"<(?:\w+:)?(?:c|row)\b[^<>]*/>", b"", xml)
        cells = [
            (int(row), _column_number(column)) for column, row in _CELL_REFERENCE.findall(filled) if column
        ]
        size = max((row for row, _ in cells), default=0), max((column for _, column in cells), default=0)
        source.budget.count_cells(source.name, size[0] * size[1])
        found = ((int(row), _column_number(column)) for column, row in _ERROR_CELL.findall(xml))
        errors.setdefault(size, set()).update(found)
    return errors
