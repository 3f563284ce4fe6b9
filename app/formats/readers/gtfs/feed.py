"""The tables of a GTFS feed, streamed row by row."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter

from app.formats.decoding import unicode_encoding
from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Draft
from app.formats.readers.text import choose_encoding, read_text
from app.formats.sources import Source

REQUIRED = ("stops", "routes", "trips", "stop_times")
_WITH_NAMES = ("agency", "stops", "routes")
LONGEST_ROW = 1_000_000
MOST_STRAY_SHARE = 0.02


class Feed:
    def __init__(self, files: dict[str, Source], draft: Draft) -> None:
        self.files = files
        self.draft = draft
        self.name = files["stop_times"].name.rpartition("/")[0] or "The feed"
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

    def excuse(self, faults: list[FormatError], rows: int) -> None:
        """Published feeds have a few stray rows. Many mean that the files do not belong together."""
        if len(faults) > MOST_STRAY_SHARE * rows:
            raise faults[0]
        if faults:
            self.draft.warn("rows_left_out", f"{faults[0]} Such rows ({len(faults)}) were left out.")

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
        lines = self._lines(table)
        blank_lines, first = next(((n, line) for n, line in enumerate(lines) if line.strip()), (0, ""))
        if not first:
            return
        delimiter = max(",;\t", key=first.count)
        header = [name.strip(' "\ufeff\t\r\n').lower() for name in first.split(delimiter)]
        if missing := [name for name in required if name not in header]:
            raise self.fault(table, blank_lines + 1, f"there is no column {missing[0]}.")
        width = len(header)
        pick = itemgetter(*(header.index(n) if n in header else width for n in (*required, *optional)), width)
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        padding = [""] * (width + 1)
        try:
            for cells in reader:
                row = reader.line_num + blank_lines + 1
                if len(cells) > width and any(cell.strip() for cell in cells[width:]):
                    raise self.fault(table, row, "there are more cells than columns. Is a quote missing?")
                picked = [cell.strip() for cell in pick(cells + padding)[:-1]]
                if any(picked):
                    yield row, picked
        except csv.Error as error:
            raise self.fault(table, reader.line_num + 1, f"this is not valid CSV: {error}.") from None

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
