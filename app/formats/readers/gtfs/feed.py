"""The tables of a GTFS feed, streamed row by row."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from operator import itemgetter

from app.formats.decoding import unicode_encoding
from app.formats.errors import FormatError, TooLarge, quoted, some_of
from app.formats.readers.draft import Draft
from app.formats.readers.text import choose_encoding, read_text
from app.formats.sources import Source
from schemas.import_report import ColumnReading

REQUIRED = ("stops", "routes", "trips", "stop_times")
_WITH_NAMES = ("agency", "stops", "routes")
LONGEST_ROW = 1_000_000
MOST_LINES_IN_A_CELL = 100
MOST_STRAY_SHARE = 0.02
ROWS_TO_EXCUSE_ONE = 10


class Feed:
    def __init__(self, files: dict[str, Source], draft: Draft) -> None:
        self.files = files
        self.draft = draft
        self.name = files["stop_times"].name.rpartition("/")[0] or "The feed"
        self.tag = ""
        """Among several feeds: what tells its ids from the others'."""
        self.seen: dict[str, int] = {}
        self.used: Counter[str] = Counter()
        self.columns: dict[str, list[ColumnReading]] = {}
        """All three by table, for the report."""
        if missing := [f"{table}.txt" for table in REQUIRED if table not in files]:
            raise FormatError(f"{self.name}: a GTFS feed needs {' and '.join(missing)}.")
        unmarked = [raw for raw in map(self._bytes, _WITH_NAMES) if not unicode_encoding(raw)]
        legacy = [raw for raw in unmarked if raw.decode(errors="ignore").encode() != raw]
        self.legacy_encoding = choose_encoding(b"\n".join(legacy), self.name, draft) if legacy else None

    def _bytes(self, table: str) -> bytes:
        return self.files[table].read() if table in self.files else b""

    def place(self, table: str, row: int) -> str:
        return f"{self.files[table].name}, row {row}"

    def fault(self, table: str, row: int, cause: str) -> FormatError:
        return FormatError(f"{self.place(table, row)}: {cause}")

    def excuse(self, faults: list[FormatError], rows: int, outcome: str = "were left out") -> None:
        """Published feeds have a few stray rows. Many mean that the files do not belong together."""
        if len(faults) > max(MOST_STRAY_SHARE * rows, rows >= ROWS_TO_EXCUSE_ONE):
            raise faults[0]
        self.mention(faults, outcome)

    def mention(
        self, faults: list[FormatError], outcome: str, code: str = "rows_left_out", doubt: bool = False
    ) -> None:
        if faults:
            self.draft.warn(code, f"{faults[0]} Such rows ({len(faults)}) {outcome}.", doubt=doubt)

    @contextmanager
    def dispensable(self, table: str) -> Iterator[None]:
        """For a table that the lines do not depend on."""
        try:
            yield
        except TooLarge:
            raise
        except FormatError as error:
            self.draft.warn("file_skipped", f"{error} The feed was read without {table}.txt.")

    def warn(self, code: str, message: str, pointer: str | None = None, doubt: bool = False) -> None:
        self.draft.warn(code, f"{self.name}: {message}" if self.tag else message, pointer, doubt=doubt)

    def report_orphans(self, table: str, ids: Iterable[str], kind: str, home: str) -> None:
        """Only a warning, since a feed that was cut down from a larger one keeps such rows."""
        if unknown := sorted(ids):
            message = f"{self.files[table].name} names {kind} that {home} lacks: {some_of(unknown)}."
            self.draft.warn("rows_left_out", f"{message} Their rows were left out.")

    def whole_number(self, table: str, row: int, column: str, text: str) -> int:
        try:
            return int(text.removesuffix(".0")[:18])
        except ValueError:
            raise self.fault(table, row, f"{column} must be a whole number, not {quoted(text)}.") from None

    def rows(
        self, table: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[int, list[str]]]:
        """Each row's number, and its cells in the order asked for. An absent table has no rows."""
        if table not in self.files:
            return
        lines = enumerate(self._lines(table), start=1)
        top, first = next(((row, line) for row, line in lines if line.strip()), (0, ""))
        if not first:
            return
        delimiter = max(",;\t", key=first.count)
        header = [name.strip(' "\ufeff\t\r\n').lower() for name in first.split(delimiter)]
        if missing := [name for name in required if name not in header]:
            raise self.fault(table, top, f"there is no column {missing[0]}.")
        width, wanted = len(header), (*required, *optional)
        self.columns[table] = [
            ColumnReading(heading=name[:100], field=name if name in wanted else None) for name in header[:100]
        ]
        pick = itemgetter(*(header.index(name) if name in header else width for name in wanted), width)
        padding = [""] * (width + 1)
        strays, count = [], 0
        for row, text in _records(lines, delimiter, width):
            try:
                cells = _cells(text, delimiter, width) if '"' in text else text.split(delimiter)
            except csv.Error as error:
                raise self.fault(table, row, f"this is not valid CSV: {error}.") from None
            if len(cells) > width and any(cell.strip() for cell in cells[width:]):
                strays.append(
                    self.fault(table, row, "there are more cells than columns. Is a quote missing?")
                )
            elif any(picked := [cell.strip() for cell in pick(cells + padding)[:-1]]):
                count += 1
                yield row, picked
        self.seen[table] = count + len(strays)
        self.excuse(strays, count)

    def read_each(
        self,
        table: str,
        required: Sequence[str],
        read: Callable[[int, list[str]], None],
        optional: Sequence[str] = (),
    ) -> None:
        """A few rows that `read` refuses are excused."""
        strays = []
        for row, cells in self.rows(table, required, optional):
            try:
                read(row, cells)
                self.used[table] += 1
            except FormatError as stray:
                strays.append(stray)
        self.excuse(strays, self.used[table])

    def _lines(self, table: str) -> Iterator[str]:
        source = self.files[table]
        encoding = unicode_encoding(source.head())
        if table in _WITH_NAMES:
            raw = source.read()
            if (
                encoding
                or self.legacy_encoding in (None, "utf-8")
                or raw.decode(errors="ignore").encode() == raw
            ):
                yield from io.StringIO(read_text(source, self.draft), newline="")
                return
        with source.stream() as stream:
            # Only ids are read from the large tables, and a damaged id is refused as unknown.
            text = io.TextIOWrapper(
                stream, encoding or self.legacy_encoding or "utf-8", "replace", newline=""
            )
            while line := text.readline(LONGEST_ROW):
                if len(line) == LONGEST_ROW:
                    raise FormatError(f"{source.name}: a row is longer than {LONGEST_ROW:,} characters.")
                yield line


def _records(lines: Iterable[tuple[int, str]], delimiter: str, width: int) -> Iterator[tuple[int, str]]:
    """A quoted cell may hold line breaks, but a stray quote must not swallow the rows after it."""
    start = 0
    held: list[str] = []
    for row, line in lines:
        odd = line.count('"') % 2
        if held and (line.count(delimiter) >= width - 1 or len(held) > MOST_LINES_IN_A_CELL):
            yield from enumerate(held, start)
            held = []
        if held or odd:
            start = start if held else row
            held.append(line)
            if odd and len(held) > 1:
                yield start, "".join(held)
                held = []
        else:
            yield row, line
    yield from enumerate(held, start)


def _cells(text: str, delimiter: str, width: int) -> list[str]:
    text = text.replace("\r", " ").replace("\n", " ")
    cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    if len(cells) < width and text.count('"') % 2:
        return [cell.strip(' "') for cell in text.split(delimiter)]
    return cells
