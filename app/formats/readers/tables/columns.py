"""Which column of a header gives which of a kind's fields."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from app.formats.readers.tables import vocabulary as v
from app.formats.readers.tables.grid import Cell, text_of
from app.formats.readers.tables.headings import (
    CLOCKS,
    KM_IN,
    MINUTES_IN,
    Heading,
    has_word,
    is_total,
    parse,
    words_of,
)
from app.formats.readers.tables.kinds import KIND, KINDS, TIME_COLUMNS, Kind

__all__ = [
    "KIND",
    "KINDS",
    "TIME_COLUMNS",
    "Header",
    "Kind",
    "column_called",
    "hinted",
    "is_total",
    "match_header",
    "words_of",
]

MOST_COLUMNS = 200
_TIMES = (*MINUTES_IN, *CLOCKS)
_RATES = tuple(v.RATES)
_UNITS_FIT: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("minutes", "headway", "cycle_minutes", "hours"), _TIMES),
    # "passengers_h" is an hour's.
    **dict.fromkeys(("passengers", "load", "boardings", "alightings"), (*_RATES, "hours")),
    **dict.fromkeys(("min_frequency", "max_frequency"), ("per_hour", "hours")),
    **dict.fromkeys(("cost_per_km", "emissions_per_km"), ("per_km", "per_mi", "km")),
    **dict.fromkeys(("cost", "cycle_cost", "capacity", "vehicles"), ()),
    **dict.fromkeys(("fixed_cost", "vehicle_cost"), _RATES),
    "frequency": (*_RATES, *_TIMES),
    "km": tuple(KM_IN),
}


# Words that a longer heading may be known by, such as ORIGIN_PT_CODE, and words that rule that out.
_NO_ID = f"{v.LON} {v.LAT} x y {v.CLOCK} {v.DATE} {v.HOUR} {v.TRIPS}"
_KEYWORDS = {
    "from": ("from origin orig source | odkud odkial | von quelle | origine | origen origem", _NO_ID),
    "to": ("to destination dest target | kam | nach ziel | | destino", _NO_ID),
    "passengers": (v.TRIPS, f"{v.ID} {v.NOT_TRIPS} {v.TYPE} share percent pct purpose"),
    "minutes": (v.TIME, v.OTHER_TIMES),
}


@dataclass
class Header:
    kind: Kind
    headings: list[str]
    column: dict[str, int] = field(default_factory=dict)
    unit: dict[str, str | None] = field(default_factory=dict)
    scale: dict[str, float] = field(default_factory=dict)
    further: dict[int, str] = field(default_factory=dict)
    """Columns that give a field together with its first, such as "stop 2" and "stop 3"."""
    periods: dict[int, str] = field(default_factory=dict)
    """By column, where a field has one for each period."""

    def give(self, name: str, index: int) -> None:
        heading = parse(self.headings[index])
        self.column[name], self.scale[name] = index, heading.scale
        self.unit[name] = heading.unit if _fits(name, heading) else None

    def columns_of(self, name: str) -> list[int]:
        return [self.column[name], *(index for index, other in self.further.items() if other == name)]

    def missing(self) -> list[str]:
        return [name for name in self.kind.required if name not in self.column]

    def free(self) -> list[int]:
        taken = {*self.column.values(), *self.further}
        return [index for index, text in enumerate(self.headings) if text and index not in taken]

    def unused(self) -> list[str]:
        return [self.headings[index] for index in self.free()]


def _fits(name: str, heading: Heading) -> bool:
    if name in ("cost_per_km", "emissions_per_km") and heading.unit is None:
        return any("km" in spelling for spelling in heading.spellings)
    return heading.unit is None or name not in _UNITS_FIT or heading.unit in _UNITS_FIT[name]


def match_header(kind: Kind, cells: list[Cell], named: dict[str, str] | None = None) -> Header:
    """`named` gives fields their headings, in place of the usual ones."""
    header = Header(kind, [text_of(cell) for cell in cells])
    named = {name: heading for name, heading in (named or {}).items() if name in kind.columns}
    for name, heading in named.items():
        if (index := column_called(heading, header.headings)) is not None:
            header.give(name, index)
    free = {index: parse(header.headings[index]) for index in header.free() if index < MOST_COLUMNS}
    for name, ranks in kind.ranks.items():
        matches = [
            (ranks[spelling], index)
            for index, heading in free.items()
            for spelling in heading.spellings
            if spelling in ranks and _fits(name, heading) and not _is_other(name, heading)
        ]
        if matches and name not in named:
            header.give(name, min(matches)[1])
            del free[min(matches)[1]]
    for name in kind.columns:
        if name in _KEYWORDS and name not in named and name not in header.column:
            matches = [(0, index) for index, heading in free.items() if _speaks_of(name, heading)]
            if len(matches) == 1 or (matches and name != "passengers"):
                header.give(name, matches[0][1])
                del free[matches[0][1]]
    return header


def _is_other(name: str, heading: Heading) -> bool:
    """An "hour" is a time of day and "hours" are a duration; a line's "trips" say nothing without a rate."""
    if name in ("minutes", "hours"):
        return heading.spellings[0] in ("hour", "hr", "hod")
    if name == "hour":
        return heading.unit in ("minutes", "seconds", "mm:ss")
    counted = name == "frequency" and has_word(" ".join(heading.words), f"{v.DEPARTURES} {v.VEHICLES}")
    return counted and heading.unit not in (*v.RATES, "hours")


@lru_cache(maxsize=2**14)
def _speaks_of(name: str, heading: Heading) -> bool:
    keywords, others = _KEYWORDS[name]
    text = " ".join((*heading.words, "".join(heading.words)))
    if name == "minutes" and heading.unit in _TIMES and heading.spellings[0].startswith(heading.unit or ""):
        return not has_word(text, others)
    if name == "minutes" and heading.unit in _TIMES:
        keywords = f"{keywords} {v.LENGTH}"
    return (
        len(heading.words) <= 5
        and has_word(text, keywords)
        and not has_word(text, others)
        and _fits(name, heading)
    )


def column_called(heading: str, headings: list[str]) -> int | None:
    if heading and heading in headings:
        return headings.index(heading)
    if number := re.fullmatch(r"#([1-9][0-9]{0,3})", heading):
        return int(number[1]) - 1 if int(number[1]) <= len(headings) else None
    words = words_of(heading)
    return next((index for index, text in enumerate(headings) if words and words_of(text) == words), None)


def hinted(kind: Kind, title: str) -> bool:
    return has_word(re.sub("[0-9]", " ", title), kind.hints)
