"""The sheets of xlsx, ods and xls workbooks as tables."""

import datetime
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.parsers import expat

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from app.formats.errors import FormatError
from app.formats.readers.tables.grid import Table, clean, filled
from app.formats.sources import Source

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
ERROR = "#ERROR"
_ZIP, _XLS = b"PK\x03\x04", (b"\xd0\xcf\x11\xe0", b"\x09\x08")
_CELL_REFERENCE = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{0,7})([0-9]{1,12})["']""")
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c\b(?=[^<>]{0,200}\bt="e")[^<>]{0,200}\br="([A-Z]+)([0-9]+)\"""")
Size = tuple[int, int]
Errors = dict[Size, set[tuple[int, int]]]
"""The rows and columns of error cells, by the size of their sheet."""
Sheet = tuple[str, list[list[Any]] | None]
"""A title, and the cells unless the sheet is hidden."""


def is_workbook(source: Source) -> bool:
    """Some programs give the ending .xls to plain text, and people give it to xlsx."""
    return source.path.suffix in SUFFIXES and (
        source.path.suffix != ".xls" or source.head().startswith((_ZIP, *_XLS))
    )


def read_workbook(source: Source) -> tuple[list[Table], list[str]]:
    """Its tables, and the names of its hidden sheets."""
    is_xls = source.head().startswith(_XLS)
    errors = {} if is_xls else _inspect(source)
    with _unreadable(source):
        sheets = list(_xls_sheets(source) if is_xls else _sheets(source))
    tables, hidden = [], []
    for title, grid in sheets:
        name = f"{source.name}, sheet {clean(title)}"
        if grid is None:
            hidden.append(name)
            continue
        rows = [(number, [clean(value) for value in row]) for number, row in enumerate(grid, start=1)]
        # The library gives #DIV/0! and its like as blanks, which a matrix would take for zero.
        for row, column in errors.get((len(rows), len(rows[0][1]) if rows else 0), ()):
            if rows[row - 1][1][column - 1] == "":
                rows[row - 1][1][column - 1] = ERROR
        tables.append(Table(name, title, filled(rows)))
    return [table for table in tables if table.rows], hidden


@contextmanager
def _unreadable(source: Source) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A Rust panic is no Exception.
        if isinstance(error, KeyboardInterrupt | SystemExit | MemoryError | FormatError):
            raise
        cause = (
            f"this is not a readable {source.path.suffix[1:]} workbook. It may be damaged, "
            "or have a password."
        )
        raise FormatError(f"{source.name}: {cause}") from None


def _sheets(source: Source) -> Iterator[Sheet]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.read()))
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            shown = about.visible == SheetVisibleEnum.Visible
            yield (
                about.name,
                workbook.get_sheet_by_name(about.name).to_python(skip_empty_area=False) if shown else None,
            )


def _xls_sheets(source: Source) -> Iterator[Sheet]:
    """By xlrd, which tells an error from a blank, and does not fill a grid up to its farthest cell."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=source.read(), logfile=io.StringIO(), ragged_rows=True, on_demand=True
    )

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
            # A small number is a duration.
            return (
                datetime.timedelta(cell.value)
                if cell.value < 366
                else xlrd.xldate_as_datetime(cell.value, book.datemode)
            )
        return {xlrd.XL_CELL_ERROR: ERROR, xlrd.XL_CELL_BOOLEAN: bool(cell.value)}.get(cell.ctype, cell.value)

    cells = 0
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        cells += sum(map(sheet.row_len, range(sheet.nrows)))
        source.budget.count_cells(source.name, cells)
        yield sheet.name, None if sheet.visibility else [list(map(value, row)) for row in sheet.get_rows()]
        book.unload_sheet(index)


def _inspect(source: Source) -> Errors:
    """Holds a workbook to the limits before the library fills a grid as large as its farthest cell."""
    errors: Errors = {}
    for part in source.members():
        xml = part.read()
        if part.path.suffix == ".bin" and part.path.name.startswith(("workbook", "sheet")):
            raise FormatError(f"{source.name}: this is a binary workbook. Save it as xlsx or CSV.")
        if part.path.name == "content.xml":
            with _unreadable(source):
                _OpenDocument(source, errors).parse(xml)
        elif b"sheetData" in xml:
            full = re.sub(rb"<(?:\w+:)?(?:c|row)\b[^<>]*/>", b"", xml)
            cells = [
                (int(row), _column_number(column)) for column, row in _CELL_REFERENCE.findall(full) if column
            ]
            size = max((row for row, _ in cells), default=0), max((column for _, column in cells), default=0)
            source.budget.count_cells(source.name, size[0] * size[1])
            found = ((int(row), _column_number(column)) for column, row in _ERROR_CELL.findall(xml))
            errors.setdefault(size, set()).update(found)
    return errors


def _column_number(letters: bytes) -> int:
    return sum(26**place * (letter % 32) for place, letter in enumerate(reversed(letters)))


class _OpenDocument:
    """The sizes of an ods file's sheets, in which one tag may stand for a million rows or spaces."""

    def __init__(self, source: Source, errors: Errors) -> None:
        self.source, self.errors = source, errors
        self.row = self.rows = self.column = self.earlier = self.spaces = 0
        self.size: Size = (0, 0)
        self.found: set[tuple[int, int]] = set()

    def parse(self, xml: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._open, self._close
        parser.Parse(xml, True)

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table-row":
            self.row, self.column = self.row + self.rows, 0
            self.rows = abs(int(attributes.get("table:number-rows-repeated", 1)))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.column += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                self.size = self.row + self.rows, max(self.size[1], self.column)
                self.source.budget.count_cells(self.source.name, self.earlier + self.size[0] * self.size[1])
            if attributes.get("calcext:value-type") == "error":
                self.found.add((self.row + 1, self.column))
        elif tag == "text:s":
            self.spaces += abs(int(attributes.get("text:c", 1)))
            self.source.budget.count_cells(self.source.name, self.spaces)

    def _close(self, tag: str) -> None:
        if tag == "table:table":
            self.errors.setdefault(self.size, set()).update(self.found)
            self.earlier += self.size[0] * self.size[1]
            self.row, self.rows, self.size, self.found = 0, 0, (0, 0), set()
