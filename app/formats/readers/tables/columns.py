"""The usual names of columns, and what kind of table a header announces."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

from app.formats.readers.tables.grid import Cell, text_of

MINUTES_IN = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0}
KM_IN = {"m": 0.001, "km": 1.0, "mi": 1.609344, "ft": 0.0003048}
_UNIT_WORDS = {
    "seconds": "s sec secs second seconds sek",
    "minutes": "min mins minute minutes minuten",
    "hours": "h hr hrs hour hours",
    "m": "m metre metres meter meters",
    "km": "km kms kilometre kilometres kilometer kilometers",
    "mi": "mi mile miles",
    "ft": "ft feet",
}
UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_TOTALS = "total totals sum sums grandtotal subtotal overall entries exits gesamt summe celkem suma totaal"


def _names(*stems: str, endings: str = "") -> list[str]:
    """The best name first."""
    return [stem + ending for stem in " ".join(stems).split() for ending in ("", *endings.split())]


_OF_A_STOP = "id stop stopid node nodeid station stationid zone code stopcode name stopname"
_FROM = _names(
    "from origin source start orig src u o a left tail entry init von edgesource", endings=_OF_A_STOP
)
_TO = _names(
    "to destination target end dest dst v d b right head exit term nach edgetarget", endings=_OF_A_STOP
)
_FROM += _names("stopfrom nodefrom stop1 node1 stopa nodea station1")
_TO += _names("stopto nodeto stop2 node2 stopb nodeb station2")
_STOP = _names("stopid stop nodeid node stationid station gtfsstopid gtfsid haltestelle")
_LINE = _names("lineid line routeid route linename routename linenumber lineno linie")
_CAPACITY = _names("capacity places vehiclecapacity totalcapacity seats size passengers kapazitat")
_SYSTEM = _names("system mode")
_TRIPS = _names(
    "passengers demand trips pax riders ridership customers journeys flow volume fahrgaste nachfrage",
    endings="perhour perday hour h count",
)
_LINE_DETAILS = {
    "name": _names("name longname routelongname title description linename routename"),
    "system": _SYSTEM,
    "cycle_minutes": _names("cycle cycletime roundtrip roundtriptime"),
    "vehicle_types": _names("vehicletypes vehicletype"),
    "min_vehicles": _names("minvehicles"),
    "max_vehicles": _names("maxvehicles"),
    "fixed_cost": _names("fixedcost fixcost"),
    "capacity": _CAPACITY[:3],
    "vehicles": _names("vehicles buses"),
    "headway": _names("headway interval takt"),
    "frequency": _names("frequency frequencyperhour departuresperhour"),
}
_ORDER = _names("sequence stopsequence order seq position stoporder edgeorder index")
_DIRECTION = _names("direction directionid dir")


@dataclass(frozen=True)
class Kind:
    name: str
    hints: str
    """Words in a file's or sheet's name that speak for this kind."""
    required: tuple[str, ...]
    columns: dict[str, list[str]]
    any_of: tuple[str, ...] = ()
    """Without a hint, one of these columns must be there too."""


KINDS = (
    Kind(
        "demand",
        "demand od trips ridership matrix",
        ("from", "to", "passengers"),
        {
            "from": _FROM,
            "to": _TO,
            "passengers": _TRIPS + _names("count value amount"),
            "period": _names("period periodid"),
        },
    ),
    Kind(
        "edges",
        "edge edges link links section sections arcs network streets",
        ("from", "to"),
        {
            "from": _FROM,
            "to": _TO,
            "minutes": _names(
                "minutes traveltime time runtime runningtime duration ridetime drivetime freeflowtime",
                "travel running run seconds hours fahrzeit",
            ),
            "km": _names("km length distance dist len m mi lange"),
            "one_way": _names("oneway isoneway directed"),
            "load": _names("load", endings="perhour") + _TRIPS,
            "cost": _names("cost"),
            "elasticity": _names("elasticity"),
            "min_frequency": _names("minfrequency minfreq minimalfrequency minimumfrequency"),
            "max_frequency": _names("maxfrequency maxfreq maximalfrequency maximumfrequency"),
        },
        any_of=("minutes", "km", "load", "one_way"),
    ),
    Kind(
        "lines",
        "line lines route routes pool candidates",
        ("line", "stops"),
        {
            "stops": _names(
                "stops stopids stoplist stopsequence nodes stations path itinerary sequence route"
            ),
            "return_stops": _names("returnstops return returnpath back"),
            "line": _names("id") + _LINE + _names("name"),
            **_LINE_DETAILS,
        },
    ),
    Kind(
        "line_stops",
        "line lines route routes linestops",
        ("line", "stop"),
        {"line": _LINE, "stop": _STOP + _names("stopname"), "order": _ORDER, "direction": _DIRECTION}
        | _LINE_DETAILS,
    ),
    Kind(
        "line_edges",
        "line lines route routes linepaths paths pool",
        ("line", "from", "to"),
        {"line": _LINE, "from": _FROM, "to": _TO, "order": _ORDER, "direction": _DIRECTION} | _LINE_DETAILS,
    ),
    Kind(
        "stop_codes",
        "codes mapping lookup",
        ("code", "stop"),
        {
            "code": _names("odcode code stationcode demandcode matrixcode abbr abbreviation zone zoneid"),
            "stop": _STOP[::-1],
            "name": _names("name stopname stationname"),
        },
    ),
    Kind(
        "stops",
        "stop stops node nodes station stations",
        ("id",),
        {
            "id": _names(
                "stopid id nodeid stationid stop node station number no nr code stopcode name stopname"
            ),
            "name": _names("name stopname stationname nodename longname label title stop station"),
            "lon": _names("lon lng long longitude stoplon"),
            "lat": _names("lat latitude stoplat"),
            "x": _names("x posx easting east xcoord xcoordinate coordx"),
            "y": _names("y posy northing north ycoord ycoordinate coordy"),
            "terminal": _names("terminal isterminal terminus"),
        },
        any_of=("lon", "lat", "x", "y", "terminal"),
    ),
    Kind(
        "fleet",
        "fleet vehicles vehicle",
        ("id", "capacity"),
        {
            "id": _names("id type vehicletype vehicle typeid vehicleid name model system mode"),
            "capacity": _CAPACITY,
            "count": _names("count number vehicles quantity available fleetsize qty anzahl"),
            "system": _SYSTEM,
            "also_serves": _names("alsoserves"),
            "vehicle_cost": _names("vehiclecost cost price"),
            "cost_per_km": _names("costperkm costkm kmcost"),
            "emissions_per_km": _names("emissionsperkm"),
        },
    ),
    Kind(
        "line_details",
        "line lines route routes",
        ("line",),
        {"line": _LINE} | _LINE_DETAILS,
        any_of=tuple(_LINE_DETAILS)[1:],
    ),
    Kind(
        "periods",
        "period periods",
        ("id", "hours"),
        {
            "id": _names("period periodid id name"),
            "hours": _names("hours"),
            "start": _names("start starttime"),
        },
    ),
)


KIND = {kind.name: kind for kind in KINDS}


def words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKD", text[:200]))
    return re.findall(r"[^\W_]+", "".join(c for c in spaced if not unicodedata.combining(c)).casefold())


@lru_cache(maxsize=2**16)
def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and 2 < len(cell) < 20 and "".join(words_of(cell)) in _TOTALS.split()


def _spellings(heading: str) -> tuple[list[str], str | None]:
    """What a heading may be called without its unit or its bracket, and the unit."""
    plain = unicodedata.normalize("NFKC", heading)
    words, bare = words_of(plain), words_of(re.sub(r"[(\[].*", "", plain))
    spellings = ["".join(words), "".join(bare)]
    unit = UNITS.get(words[-1]) if words else None
    if unit:
        stem = words[:-2] if words[-2:-1] == ["in"] else words[:-1]
        spellings.append("".join(stem) or unit)
    return spellings, unit


@dataclass
class Header:
    kind: Kind
    headings: list[str]
    column: dict[str, int] = field(default_factory=dict)
    unit: dict[str, str | None] = field(default_factory=dict)

    def missing(self) -> list[str]:
        return [name for name in self.kind.required if name not in self.column]

    def unused(self) -> list[str]:
        return [
            text for index, text in enumerate(self.headings) if text and index not in self.column.values()
        ]


def match_header(kind: Kind, cells: list[Cell], named: dict[str, str] | None = None) -> Header:
    """`named` gives fields their headings, in place of the usual ones."""
    header = Header(kind, [text_of(cell) for cell in cells])
    named = {name: heading for name, heading in (named or {}).items() if name in kind.columns}
    for name, heading in named.items():
        if (index := column_called(heading, header.headings)) is not None:
            header.column[name], header.unit[name] = index, _spellings(header.headings[index])[1]
    spelled: dict[str, list[tuple[int, str | None]]] = {}
    for index, heading in enumerate(header.headings[:200]):
        spellings, unit = _spellings(heading)
        for spelling in spellings:
            spelled.setdefault(spelling, []).append((index, unit))
    for name, aliases in kind.columns.items():
        found = (match for alias in aliases for match in spelled.get(alias, ()))
        if name in named:
            continue
        if free := next((match for match in found if match[0] not in header.column.values()), None):
            header.column[name], header.unit[name] = free
    return header


def column_called(heading: str, headings: list[str]) -> int | None:
    if heading and heading in headings:
        return headings.index(heading)
    if number := re.fullmatch(r"#([1-9][0-9]{0,3})", heading):
        return int(number[1]) - 1 if int(number[1]) <= len(headings) else None
    words = words_of(heading)
    return next((index for index, text in enumerate(headings) if words and words_of(text) == words), None)


def hinted(kind: Kind, title: str) -> bool:
    return any(word in kind.hints.split() for word in words_of(title))


def best_header(cells: list[Cell], title: str) -> Header | None:
    """The kind that explains most columns; the title settles a tie."""
    headers = [
        header
        for header in (match_header(kind, cells) for kind in KINDS)
        if not header.missing()
        and (
            not header.kind.any_of
            or any(name in header.column for name in header.kind.any_of)
            or (hinted(header.kind, title) and len(header.column) > 1)
        )
    ]
    return max(headers, key=lambda h: len(h.column) + 1.5 * hinted(h.kind, title), default=None)
