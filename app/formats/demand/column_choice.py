"""Which of a file's columns or matrices holds what is sought. Such headings are too varied to list whole."""

import re
from collections.abc import Mapping, Set
from functools import lru_cache

from app.formats.demand import terms
from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Draft
from app.formats.readers.tables.columns import Header, Kind, column_called, match_header
from app.formats.readers.tables.grid import Table, text_of
from app.formats.readers.tables.headings import key_of, words_of
from app.formats.readers.tables.numbers import DASHES, is_number
from app.formats.readers.tables.overrules import Overrules
from app.formats.readers.tables.records import Record, Records

SAMPLE_ROWS = 200
MOST_COLUMNS = 1000
EMPTY = frozenset(["", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "None", *DASHES])


@lru_cache(maxsize=2**14)
def words_in(heading: str) -> frozenset[str]:
    """Without digits: TotPop2011 is tot and pop."""
    return frozenset(map(key_of, re.sub(r"[0-9]+", " ", " ".join(words_of(heading))).split()))


class Columns:
    """A table, with one of its rows taken for the header."""

    def __init__(self, table: Table, start: int, draft: Draft) -> None:
        self.table, self.start, self.draft = table, start, draft
        self.headings = [text_of(cell) for cell in table.rows[start][1][:MOST_COLUMNS]]
        self.overrules = Overrules(table, draft)

    def texts(self, column: int, most: int | None = None) -> list[str]:
        rows = self.table.rows[self.start + 1 : most and self.start + 1 + most]
        return [text_of(cells[column]) if column < len(cells) else "" for _, cells in rows]

    def words(self, column: int) -> set[str]:
        return set(words_of(self.headings[column]))

    def is_numeric(self, column: int) -> bool:
        filled = [text for text in self.texts(column, SAMPLE_ROWS) if text not in EMPTY]
        return 2 * sum(map(is_number, filled)) >= len(filled) and len(self.table.rows) > self.start + 1

    def called(self, words: Set[str], unless: Set[str] = frozenset()) -> list[int]:
        """The columns whose heading has one of the words, the plainest heading first."""
        found = {
            column: len(own - words - terms.PLAIN)
            for column, heading in enumerate(self.headings)
            if (own := words_in(heading)) & words and not own & unless
        }
        return sorted(found, key=found.__getitem__)

    def numbers_called(self, words: Set[str], unless: Set[str] = frozenset()) -> list[int]:
        return [column for column in self.called(words, unless) if self.is_numeric(column)]

    def named(self, field: str, option: bool = False) -> int | None:
        """The column that the caller gave the field, or with `option` named as demand_column."""
        heading = self.overrules.columns.get(field) or (option and self.draft.options.demand_column)
        return column_called(heading, self.headings) if heading else None

    def header(self, kind: Kind, chosen: Mapping[str, int | None]) -> Header:
        """The caller's columns come first, then the `chosen`, then the kind's usual names."""
        named = {field: f"#{column + 1}" for field, column in chosen.items() if column is not None}
        return match_header(kind, self.table.rows[self.start][1], named | self.overrules.columns)

    def records(self, kind: Kind, chosen: Mapping[str, int | None]) -> Records:
        return Records(self.table, self.header(kind, chosen), self.start, self.draft)

    @staticmethod
    def cells(rows: list[Record], column: int) -> list[str]:
        return [text_of(row.cells[column]) if column < len(row.cells) else "" for row in rows]


def tell_choice(name: str, chosen: str, others: list[str], draft: Draft, doubt: bool = False) -> None:
    if others:
        message = (
            f"{name}: {quoted(chosen)} was read, and not {some_of(others, 12)}. "
            "Set demand_column to choose another."
        )
        draft.warn("demand_column_guessed", message, "/demand", doubt=doubt)


def is_skim(name: str) -> bool:
    words = words_in(name)
    return bool(words & terms.SKIM) and not words & terms.TRIPS


def choose_trips(names: list[str], file: str, noun: str, draft: Draft) -> list[str]:
    """Of a model's matrices, those to add up. Public transport comes first, and times are never trips."""
    if wanted := draft.use("demand_column"):
        parts = [wanted] if column_called(wanted, names) is not None else wanted.split("+")
        found = [column_called(part.strip(), names) for part in parts]
        if None in found:
            cause = f"{file} has no {noun} {quoted(wanted)}. It has {some_of(names, 20)}."
            raise FormatError(f"The option demand_column: {cause}")
        return list(dict.fromkeys(names[column] for column in found if column is not None))
    trips = [name for name in names if not is_skim(name)]
    if not trips:
        raise FormatError(
            f"{file}: it seems to hold times or distances, and no trips: {some_of(names, 20)}. "
            f"Set demand_column to the {noun} of trips."
        )
    best = max(
        trips,
        key=lambda name: [
            bool(words_in(name) & words) for words in (terms.TRANSIT, terms.ALL_MODES, terms.TRIPS)
        ],
    )
    sure = len(trips) == 1 or sum(bool(words_in(name) & terms.TRANSIT) for name in trips) == 1
    tell_choice(file, best, [name for name in names if name != best], draft, doubt=not sure)
    return [best]
