"""How each imported file was read, and the other readings that a caller may ask for."""

from schemas.fields import Output
from schemas.job import ErrorDetails

TIME_UNITS = ["minutes", "seconds", "hours", "mm:ss", "hh:mm"]
LENGTH_UNITS = ["km", "m", "mi", "ft"]
RATE_UNITS = ["per_hour", "per_day", "per_week", "per_month", "per_year", "per_period"]
UNITS_OF = {
    **dict.fromkeys(("minutes", "headway", "cycle_minutes"), TIME_UNITS),
    **dict.fromkeys(("passengers", "load", "boardings", "alightings"), RATE_UNITS),
    "km": LENGTH_UNITS,
    "frequency": ["per_hour", "per_day", "minutes", "seconds"],
    "hours": ["hours", "minutes"],
}
"""By field. The first is the problem's own."""

_LINE_DETAILS = """name system cycle_minutes vehicle_types capacity min_vehicles max_vehicles fixed_cost
    cycle_cost colour period vehicles headway frequency"""
_KINDS = {
    "stops": ("Stops", "id", "name lon lat x y terminal"),
    "edges": (
        "Edges between neighbouring stops",
        "from to",
        "minutes km speed one_way load cost elasticity min_frequency max_frequency",
    ),
    "lines": ("Lines, a row each", "line stops", f"return_stops direction {_LINE_DETAILS}"),
    "line_stops": ("Lines, a row for each stop", "line stop", f"order direction minutes km {_LINE_DETAILS}"),
    "line_edges": (
        "Lines, a row for each edge",
        "line from to",
        f"order direction minutes km {_LINE_DETAILS}",
    ),
    "line_details": ("Details or today's service of lines", "line", _LINE_DETAILS),
    "fleet": (
        "Vehicle types",
        "id capacity",
        "seats standing count system also_serves vehicle_cost cost_per_km emissions_per_km",
    ),
    "demand": ("Trips, as a list", "from to", "passengers period hour end date"),
    "matrix": ("Trips, as a matrix", "", "passengers"),
    "counts": (
        "Boardings at stops",
        "stop boardings",
        "alightings line direction period hour date name lon lat",
    ),
    "zones": ("Zones", "id", "name lon lat x y"),
    "population": ("Population and jobs", "population", "id name jobs lon lat x y"),
    "stop_codes": ("Other codes of stops", "code stop", "name"),
    "periods": ("Periods", "id", "hours start end"),
    "skip": ("Leave it out", "", ""),
}


class FieldChoice(Output):
    name: str
    required: bool
    units: list[str] = []


class KindChoice(Output):
    """What the option `kinds` may call a table, and the fields that `columns` and `units` may then name."""

    kind: str
    label: str
    fields: list[FieldChoice]


KIND_CHOICES = [
    KindChoice(
        kind=kind,
        label=label,
        fields=[
            FieldChoice(name=name, required=name in needed.split(), units=UNITS_OF.get(name, []))
            for name in f"{needed} {others}".split()
        ],
    )
    for kind, (label, needed, others) in _KINDS.items()
]


class ColumnReading(Output):
    heading: str
    field: str | None = None
    """What it became. Null: it was not used."""
    unit: str | None = None
    """What its numbers were taken to be in."""


class FileReading(Output):
    """A file, a sheet or a layer."""

    name: str
    """As the options `kinds`, `columns` and `units` take it."""
    kind: str | None = None
    """A kind of table, or a format such as gtfs. `skip`: it was left out. Null: it was not understood."""
    columns: list[ColumnReading] = []
    """A table's columns, in its order."""
    first_rows: list[list[str]] = []
    """Under the header, or from the top where no header was found."""
    rows_used: int | None = None
    rows_dropped: int | None = None
    """Totals, remarks, and rows that a warning names."""
    correctable: bool = False
    """The options `kinds`, `columns` and `units` apply to it."""
    note: str | None = None
    """More on the reading, or why it was left out."""


class ImportRefusal(ErrorDetails):
    files: list[FileReading] = []
    """As far as they were read."""
    kinds: list[KindChoice] = KIND_CHOICES
