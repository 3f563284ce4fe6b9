"""Visum's lists (.att) and network files: tables that each start with $NAME:COLUMN;COLUMN."""

import csv
import re
from collections.abc import Iterator

from app.formats.demand.column_choice import EMPTY, Columns, choose_trips
from app.formats.demand.trip_list import TripList
from app.formats.demand.visum_matrices import COMMENTS
from app.formats.errors import FormatError
from app.formats.readers.demand import Entry
from app.formats.readers.draft import ALL_DAY, Draft
from app.formats.readers.tables.columns import Kind
from app.formats.readers.tables.grid import Cell, Table, clean
from app.formats.readers.tables.numbers import Numbers
from app.formats.readers.text import read_text
from app.formats.sources import Source

LIST_START = re.compile(rf"{COMMENTS}\$(?:VISION\b|[A-Z_]{{4,}}:[A-Z])")
_ZONE = r"(?:MAIN|OBER|O)?(?:ZONE|BEZ|BEZIRK)\\?(?:NO|NR)"
_ORIGIN, _DESTINATION = (re.compile(f"(?:{end}){_ZONE}") for end in ("FROM|ORIG|VON|Q", "TO|DEST|NACH|Z"))
_MATRIX = re.compile(r"MATRIX(?:NO|NR)")
_NO_TRIPS = re.compile(r".*(?:\\.*|NO|NR|INDEX)")
_PAIRS = Kind("demand", "", ("from", "to", "passengers"), {"from": [], "to": [], "passengers": []})


def read_lists(source: Source, draft: Draft) -> list[Table]:
    """Each is titled by its object, such as ZONE. The block on the file's version is none."""
    tables: list[Table] = []
    cells = 0
    for number, line in enumerate(read_text(source, draft).splitlines(), start=1):
        if line.startswith("$") and ":" in line:
            title, _, line = line[1:].partition(":")
            tables.append(Table(source.name, title, [], max(";\t, ", key=line.count), "line"))
        if tables and line.strip() and not line.startswith(("*", "$")):
            table = tables[-1]
            cells += line.count(table.delimiter or "") + 1
            source.budget.count_cells(source.name, cells)
            table.rows.append((number, _cells(line, table, number)))
    tables = [table for table in tables if len(table.rows) > 1 and table.title.upper() != "VERSION"]
    for table in tables if len(tables) > 1 else ():
        table.name = f"{source.name}, sheet {clean(table.title[:60])}"
    return tables


def _cells(line: str, table: Table, number: int) -> list[Cell]:
    try:
        return [clean(cell) for cell in next(csv.reader([line.strip(" ")], delimiter=table.delimiter or ";"))]
    except csv.Error as error:
        raise table.fault(number, f"this is not a row of the list: {error}.") from None


def _matching(pattern: re.Pattern[str], columns: Columns) -> list[int]:
    return [number for number, heading in enumerate(columns.headings) if pattern.fullmatch(heading.upper())]


def lists_pairs(columns: Columns) -> bool:
    return bool(_matching(_ORIGIN, columns) and _matching(_DESTINATION, columns))


def read_pairs(columns: Columns) -> TripList:
    table, draft = columns.table, columns.draft
    values = {
        heading: number
        for number, heading in enumerate(columns.headings)
        if number not in _matching(_NO_TRIPS, columns) and columns.is_numeric(number)
    }
    if not values:
        raise FormatError(f"{table.name}: this list of pairs has no column of trips.")
    # A demand file lists all of its matrices in one table.
    matrix = next(iter(_matching(_MATRIX, columns)), None)
    matrices = [] if matrix is None else list(dict.fromkeys(columns.texts(matrix)))
    wanted = matrices and choose_trips(matrices, table.name, "matrix", draft)
    if (named := columns.named("passengers")) is not None:
        summed = [named]
    elif matrices:
        summed = [max(values.values())]
    else:
        summed = [values[name] for name in choose_trips(list(values), table.name, "column", draft)]
    ends = {"from": _matching(_ORIGIN, columns)[0], "to": _matching(_DESTINATION, columns)[0]}
    records = columns.records(_PAIRS, ends | {"passengers": summed[0]})
    numbers = Numbers(table, (text for column in summed for text in columns.texts(column)), draft)
    # Visum groups no digits, so any mark is the decimal one.
    numbers.chosen = "," if any("," in text for column in summed for text in columns.texts(column)) else "."

    def entries() -> Iterator[Entry]:
        used = 0
        for record in records:
            if matrix is None or columns.cells([record], matrix)[0] in wanted:
                used += 1
                for column in summed:
                    if (text := columns.cells([record], column)[0]) not in EMPTY:
                        trips = numbers.read(text, record.row, columns.headings[column])
                        yield record.row, record.id("from"), record.id("to"), trips, ALL_DAY
        records.report(rows_used=used, rows_dropped=len(records.rows) - used)

    return TripList.of_entries(table.name, table.place, entries())
