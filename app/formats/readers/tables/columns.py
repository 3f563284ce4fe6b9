"""The kinds of table, and which column of a header gives which of a kind's fields."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from app.formats.readers.tables import vocabulary as v
from app.formats.readers.tables.grid import Cell, text_of
from app.formats.readers.tables.headings import (
    CLOCKS,
    KM_IN,
    MINUTES_IN,
    Heading,
    has_word,
    is_total,
    key_of,
    listed,
    parse,
    words_of,
)

__all__ = ["KIND", "KINDS", "Header", "Kind", "hinted", "is_total", "match_header", "names", "words_of"]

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


def names(*entries: str) -> list[str]:
    """The best name first."""
    return [word for entry in entries for word in listed(entry)]


def _joined(first: str, second: str) -> str:
    """Each word of one entry with each of the other, in both orders."""
    return " ".join(f"{a}{b} {b}{a}" for a in listed(first) for b in listed(second))


def _ends(entry: str) -> list[str]:
    """A word alone, then with one for a stop, an id or a name."""
    ids = f"id {v.STOP} {v.OF_STOP} stopid nodeid stationid zone code stopcode name stopname"
    short = " ".join(word for word in listed(entry) if len(word) == 1)
    long = " ".join(word for word in listed(entry) if len(word) > 1)
    after = [word + ending for word in listed(entry) for ending in ("", *listed(ids))]
    return after + names(_joined(long, ids), _joined(short, v.STOP))


_FROM = _ends(f"{v.FROM} {v.TRIP_ORIGIN}") + names("stop1 node1 station1")
_TO = _ends(f"{v.TO} {v.TRIP_DESTINATION}") + names("stop2 node2 station2")
_STOP_ID = _joined(f"{v.STOP} {v.OF_STOP}", v.ID)
_STOP_NAME = _joined(f"{v.STOP} {v.OF_STOP}", v.NAME)
_STOP_CODE = _joined(f"{v.STOP} {v.OF_STOP}", v.CODE)
_STOP = names("stopid stop nodeid node stationid station gtfsstopid gtfsid", _STOP_ID, v.STOP)
_LINE = names("lineid line routeid route linename routename", _joined(v.LINE, v.ID), v.LINE, "routeshortname")
_TRIPS = names(v.TRIPS, _joined(v.TRIPS, f"{v.COUNT} total no num"), "passengercount tripcount")
_MEASURES = {"minutes": names(v.TIME), "km": names(v.LENGTH)}
TIME_COLUMNS = {"period": names(v.PERIOD), "hour": names(v.HOUR, v.CLOCK), "date": names(v.DATE)}
_LINE_DETAILS = {
    "name": names("name longname routelongname title description linename routename", v.NAME)
    + names(_joined(v.LINE, v.NAME)),
    "system": names(v.SYSTEM),
    "cycle_minutes": names(v.CYCLE),
    "vehicle_types": names(
        "vehicletypes vehicletype typvozidla fahrzeugtyp typevehicule tipovehiculo tipoveiculo"
    ),
    "min_vehicles": names("minvehicles"),
    "max_vehicles": names("maxvehicles"),
    "fixed_cost": names(v.FIXED_COST),
    "cycle_cost": names(v.OPERATING_COST),
    "colour": names(v.COLOUR),
    "capacity": names(v.CAPACITY),
    "vehicles": names(v.VEHICLES, _joined(v.VEHICLES, v.COUNT)),
    "headway": names(v.HEADWAY),
    "frequency": names(v.FREQUENCY, v.FREQUENCY_OR_HEADWAY, v.DEPARTURES, v.VEHICLES),
    "period": names(v.PERIOD),
}
_ALONG = {"order": names(v.ORDER), "direction": names(v.DIRECTION), **_MEASURES}
# Words that a longer heading may be known by, such as ORIGIN_PT_CODE, and words that rule that out.
_NO_ID = f"{v.LON} {v.LAT} x y {v.CLOCK} {v.DATE} {v.HOUR} {v.TRIPS}"
_KEYWORDS = {
    "from": ("from origin orig source | odkud odkial | von quelle | origine | origen origem", _NO_ID),
    "to": ("to destination dest target | kam | nach ziel | | destino", _NO_ID),
    "passengers": (v.TRIPS, f"{v.ID} {v.NOT_TRIPS} {v.TYPE} share percent pct purpose"),
    "minutes": (v.TIME, v.OTHER_TIMES),
}


@dataclass(frozen=True)
class Kind:
    name: str
    hints: str
    """Words in a file's or sheet's name that speak for this kind."""
    required: tuple[str, ...]
    columns: dict[str, list[str]]
    any_of: tuple[str, ...] = ()
    """Without a hint, one of these columns must be there too."""

    @cached_property
    def ranks(self) -> dict[str, dict[str, int]]:
        return {
            name: {key_of(alias): rank for rank, alias in reversed(list(enumerate(aliases)))}
            for name, aliases in self.columns.items()
        }


KINDS = (
    Kind(
        "demand",
        v.TITLES["demand"],
        ("from", "to", "passengers"),
        {"from": _FROM, "to": _TO, "passengers": _TRIPS + names(v.COUNT, v.AMOUNT), **TIME_COLUMNS},
    ),
    Kind(
        "edges",
        f"{v.TITLES['edges']} {v.LOAD}",
        ("from", "to"),
        {
            "from": _FROM,
            "to": _TO,
            **_MEASURES,
            "one_way": names(v.ONE_WAY),
            "load": names(v.LOAD) + _TRIPS,
            "cost": names(v.COST),
            "elasticity": names("elasticity"),
            "min_frequency": names("minfrequency minfreq minimalfrequency minimumfrequency"),
            "max_frequency": names("maxfrequency maxfreq maximalfrequency maximumfrequency"),
        },
        any_of=("minutes", "km", "load", "one_way"),
    ),
    Kind(
        "lines",
        f"{v.TITLES['lines']} pool candidates",
        ("line", "stops"),
        {
            "stops": names(v.STOPS),
            "return_stops": names(v.RETURN),
            "line": names("id") + _LINE + names(v.NAME, v.ID),
            **_LINE_DETAILS,
        },
    ),
    Kind(
        "line_stops",
        f"{v.TITLES['lines']} linestops",
        ("line", "stop"),
        {"line": _LINE, "stop": _STOP + names(_STOP_NAME, _STOP_CODE), **_ALONG, **_LINE_DETAILS},
    ),
    Kind(
        "line_edges",
        f"{v.TITLES['lines']} linepaths paths pool",
        ("line", "from", "to"),
        {"line": _LINE, "from": _FROM, "to": _TO, **_ALONG, **_LINE_DETAILS},
    ),
    Kind(
        "stop_codes",
        "codes mapping lookup",
        ("code", "stop"),
        {
            "code": names(
                "odcode code stationcode demandcode matrixcode abbr abbreviation zone zoneid", v.CODE
            ),
            "stop": names("gtfsid gtfsstopid station stationid node nodeid stop stopid") + _STOP,
            "name": names(v.NAME, _STOP_NAME),
        },
    ),
    Kind(
        "stops",
        v.TITLES["stops"],
        ("id",),
        {
            "id": names("stopid id nodeid stationid stop node station", _STOP_ID, v.ID, v.CODE, _STOP_CODE)
            + names(v.STOP, v.NAME, _STOP_NAME),
            "name": names(
                "name stopname stationname nodename longname label title", v.NAME, _STOP_NAME, v.STOP
            ),
            "lon": names(v.LON),
            "lat": names(v.LAT),
            "x": names(v.X),
            "y": names(v.Y),
            "terminal": names(v.TERMINAL),
        },
        any_of=("lon", "lat", "x", "y", "terminal"),
    ),
    Kind(
        "fleet",
        v.TITLES["fleet"],
        ("id", "capacity"),
        {
            "id": names("id type vehicletype vehicle typeid vehicleid name", v.TYPE, v.NAME, v.SYSTEM),
            "standing": names(v.STANDING),
            "capacity": names(v.CAPACITY, _joined(v.CAPACITY, f"total celkem gesamt {v.COUNT}"), v.TRIPS)
            + names(v.SEATS, "size"),
            "seats": names(v.SEATS),
            "count": names("count vehicles quantity available fleetsize qty", v.VEHICLES)
            + names(_joined(v.VEHICLES, v.COUNT), v.COUNT),
            "system": names(v.SYSTEM),
            "also_serves": names("alsoserves"),
            "vehicle_cost": names("vehiclecost costpervehicle", v.COST),
            "cost_per_km": names("costperkm costkm kmcost", v.COST, v.OPERATING_COST),
            "emissions_per_km": names("emissionsperkm emissions"),
        },
    ),
    Kind(
        "line_details",
        v.TITLES["lines"],
        ("line",),
        {"line": _LINE, **_LINE_DETAILS},
        any_of=tuple(_LINE_DETAILS)[1:-1],
    ),
    Kind(
        "periods",
        v.TITLES["periods"],
        ("id",),
        {
            "id": names(v.PERIOD, "id", v.NAME),
            "hours": names(v.HOURS),
            "start": names(v.START),
            "end": names(v.END),
        },
        any_of=("hours", "end"),
    ),
)
KIND = {kind.name: kind for kind in KINDS}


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
            if len(matches) == 1 or (matches and name in ("from", "to")):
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
