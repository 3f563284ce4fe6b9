"""Visum's matrix files in text: $V and $T hold every cell, $O, $E and $S only those with trips."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from app.formats.demand.trip_list import TripList
from app.formats.errors import FormatError, quoted
from app.formats.readers.demand import Entry
from app.formats.readers.draft import ALL_DAY, Draft
from app.formats.readers.text import read_text
from app.formats.sources import Source

COMMENTS = r"\s*+(?:\*.*+\s++)*+"
FORMAT_CODE = re.compile(rf"{COMMENTS}\$([VTOES])([MNR]{{0,3}})[ \t]*(?:[;*].*)?\n", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,20}[.,]?[0-9]{0,40}|[.,][0-9]{1,40})(?:[eE][-+]?[0-9]{1,2})?")
_CLOCK = re.compile(r"([0-9]{1,3})(?:[.,:]([0-9]{0,2})[0-9:]{0,9})?")
_ZONE = re.compile(r"[^\s]{1,100}")

Word = tuple[int, str]
"""With its line's number."""


@dataclass
class Heading:
    """What precedes the cells, in the text and the binary forms alike."""

    code: str
    factor: float = 1
    hours: float = 0

    def apply(self, listed: TripList, draft: Draft) -> TripList:
        """Visum writes 0 to 24 unless told otherwise, so only a shorter span says what the trips cover."""
        listed.trips = listed.trips * self.factor
        note = f"${self.code}: {listed.trips.sum():,.10g} trips"
        note += f", after its factor of {self.factor:g}" * (self.factor != 1)
        listed.per_hour, listed.seems_daily = 0 < self.hours < 24, self.hours >= 24
        if listed.per_hour and self.hours != 1 and draft.options.demand_scale is None:
            listed.trips /= self.hours
            message = (
                f"{listed.name} covers {self.hours:g} hours, so an hour has {1 / self.hours:.3g} of its "
                "trips. Set demand_scale to give the hour another share."
            )
            draft.warn("demand_per_hour", message, "/demand")
        draft.report(
            listed.name,
            "visum_matrix",
            rows_used=len(np.unique(listed.rows)),
            rows_dropped=0,
            note=f"{note}.",
        )
        return listed


def read_visum_matrix(source: Source, draft: Draft) -> TripList:
    text = read_text(source, draft)
    code = FORMAT_CODE.match(text[:10_000].replace("\r", "\n"))
    if code is None:
        raise FormatError(f"{source.name}: a Visum matrix starts with its format, such as $V or $O.")
    file = _File(source, text)
    form, flags = code[1].upper(), code[2].upper()
    heading = Heading(form + flags)
    if "M" in flags:
        file.take("the number of the mode")
    if "N" not in flags:
        start, end = file.hours(), file.hours()
        heading.hours = end - start + 24 * (end < start)
        heading.factor = file.number(file.take("the factor"))
        if heading.factor <= 0:
            raise file.fault(file.line, f"the factor must be above 0, unlike {heading.factor:g}.")
    if form in "VT":
        return heading.apply(file.whole_matrix(square=form == "V"), draft)
    entries = file.pairs() if form == "O" else file.by_origin(marked=form == "E")
    return heading.apply(TripList.of_entries(source.name, file.place, entries), draft)


class _File:
    def __init__(self, source: Source, text: str) -> None:
        self.source, self.line = source, 1
        self.words = self._words(text)

    def _words(self, text: str) -> Iterator[Word]:
        """From the format's code to the zones' names, without comments."""
        started, count = False, 0
        for self.line, line in enumerate(text.splitlines(), start=1):
            line = line.partition("*")[0].strip()
            if line.startswith("$"):
                if started and not line.upper().startswith("$NAME"):
                    raise self.fault(
                        self.line, "a second matrix starts here. Save each in a file of its own."
                    )
                if started:
                    return
                started = True
            elif started:
                for word in _ZONE.finditer(line):
                    yield self.line, word[0]
                    count += 1
                self.source.budget.count_cells(self.source.name, count)

    def place(self, line: int) -> str:
        return f"{self.source.name}, line {line}"

    def fault(self, line: int, cause: str) -> FormatError:
        return FormatError(f"{self.place(line)}: {cause}")

    def take(self, what: str) -> Word:
        if (word := next(self.words, None)) is None:
            raise self.fault(self.line, f"the matrix ends where {what} should be.")
        return word

    def number(self, word: Word) -> float:
        if not _NUMBER.fullmatch(word[1]):
            raise self.fault(word[0], f"{quoted(word[1])} is not a number.")
        return float(word[1].replace(",", "."))

    def hours(self) -> float:
        """7.30 is half past seven. Other programs write 7.75 for a quarter to eight."""
        line, text = self.take("its time span")
        if not (clock := _CLOCK.fullmatch(text)):
            raise self.fault(line, f"{quoted(text)} is not a time, such as 7.30.")
        minutes = int((clock[2] or "").ljust(2, "0"))
        return int(clock[1]) + minutes / (60 if minutes < 60 else 100)

    def size(self) -> int:
        line, text = self.take("the number of zones")
        if not re.fullmatch(r"0*[1-9][0-9]{0,8}", text):
            raise self.fault(line, f"{quoted(text)} is not a number of zones.")
        return int(text)

    def whole_matrix(self, square: bool) -> TripList:
        height = self.size()
        width = height if square else self.size()
        self.source.budget.count_cells(self.source.name, height * width)
        sides = self._zones(height)
        tops = sides if square else self._zones(width)
        cells = np.fromiter(map(self.number, islice(self.words, height * width)), dtype=float)
        if len(cells) < height * width or next(self.words, None):
            found = "more" if len(cells) == height * width else f"{len(cells):,}"
            cause = f"{height:,} by {width:,} zones need {height * width:,} values, but there are {found}."
            raise self.fault(self.line, cause)
        return TripList.of_matrix(self.source.name, sides, tops, cells.reshape(height, width))

    def _zones(self, count: int) -> list[str]:
        zones = [self.take("a zone's number")[1] for _ in range(count)]
        if len(set(zones)) < count:
            raise self.fault(self.line, "a zone's number comes twice. Is the number of zones right?")
        return zones

    def pairs(self) -> Iterator[Entry]:
        last = 0
        for line, origin in self.words:
            destination, trips = self.take("a destination"), self.take("a value")
            if not last < line == trips[0]:
                raise self.fault(line, "a line must have an origin, a destination and a value.")
            last = line
            yield line, origin, destination[1], self.number(trips), ALL_DAY

    def by_origin(self, marked: bool) -> Iterator[Entry]:
        """$E marks each origin with a minus sign, and may wrap its line. $S starts each line with one."""
        origin, last = None, 0
        for line, word in self.words:
            if word.startswith("-") or (not marked and line > last):
                origin = word.removeprefix("-") or self.take("an origin")[1]
            elif origin is None:
                raise self.fault(line, "an origin must come first, after a minus sign.")
            else:
                trips = self.take("a value")
                if trips[0] != line:
                    raise self.fault(line, f"the destination {quoted(word)} has no value.")
                yield line, origin, word, self.number(trips), ALL_DAY
            last = line
