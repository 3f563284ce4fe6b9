"""The kinds of table, and the usual headings of their fields."""

from dataclasses import dataclass
from functools import cached_property

from app.formats.readers.tables import vocabulary as v
from app.formats.readers.tables.headings import key_of, listed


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
TIME_COLUMNS = {
    "period": names(v.PERIOD),
    "hour": names(v.HOUR, v.CLOCK, v.BAND_START, "hours"),
    "date": names(v.DATE),
}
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
        {
            "from": _FROM,
            "to": _TO,
            "passengers": _TRIPS + names(v.COUNT, v.AMOUNT),
            **TIME_COLUMNS,
            "end": names(v.BAND_END),
        },
    ),
    Kind(
        "edges",
        f"{v.TITLES['edges']} {v.LOAD}",
        ("from", "to"),
        {
            "from": _FROM,
            "to": _TO,
            **_MEASURES,
            "speed": names(v.SPEED, "speedkmh speedkph speedmph speedkm kmh mph"),
            "one_way": names(v.ONE_WAY, v.TWO_WAY),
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
            "direction": names(v.DIRECTION),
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
            "lon": names(v.LON, "lange delka dlzka"),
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
            "standing": names(v.STANDING, _joined(v.CAPACITY, v.STANDING)),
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
