"""What a caller may say about the files to import, and what comes back."""

import datetime
import json
import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from schemas.errors import Fault, Notice
from schemas.field_faults import field_faults
from schemas.fields import Output, Row
from schemas.import_report import KIND_CHOICES, UNITS_OF, FileReading, KindChoice
from schemas.problem import Objective

_CLOCK = r"([0-3]?[0-9]|4[0-7])(?::([0-5][0-9]))?"
_WINDOW = re.compile(rf"(?:([^=]{{1,100}}?)\s*=\s*)?{_CLOCK}\s*[-–]\s*{_CLOCK}")
_VEHICLE = re.compile(r"([^:]{1,100}?)\s*:\s*([1-9][0-9]{0,5})?(?:\s*:\s*([0-9]{1,6}))?")
_CODE = re.compile(r"([^=]+?)\s*=\s*(.+)")
_NEXT_SETTING = re.compile(r",(?=[^,=]*=)")
EVERY_FILE = "*"
MOST_WINDOWS = 48
_KINDS = {"float": "a number", "int": "a whole number", "bool": "true or false"}


def _items(text: str | None, pattern: re.Pattern[str], example: str) -> list[re.Match[str]]:
    matches = [pattern.fullmatch(item.strip()) for item in (text or "").split(",") if item.strip()]
    if not all(matches):
        raise PydanticCustomError("option", f"must be a comma-separated list such as {example}")
    return [match for match in matches if match]


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def parse_periods(text: str | None) -> dict[str, tuple[int, int]]:
    """Each period's start and end, in minutes after midnight."""
    windows: dict[str, tuple[int, int]] = {}
    for match in _items(text, _WINDOW, "peak=07:00-09:00,midday=10:00-14:00"):
        start, end = (60 * int(match[i]) + int(match[i + 1] or 0) for i in (2, 4))
        name = match[1] or f"{clock(start)}-{clock(end)}"
        end += 24 * 60 * (end < start)
        if end <= start or name in windows or any(start < b and a < end for a, b in windows.values()):
            raise PydanticCustomError("option", "must each have a name and a time window of their own")
        windows[name] = (start, end)
        if len(windows) > MOST_WINDOWS:
            raise PydanticCustomError("option", f"must list at most {MOST_WINDOWS}")
    return windows


def parse_fleet(text: str | None) -> dict[str, dict[str, int]]:
    """The capacity and count, where given, by vehicle type or system."""
    return {
        match[1]: {field: int(match[i]) for field, i in (("capacity", 2), ("count", 3)) if match[i]}
        for match in _items(text, _VEHICLE, "bus:80,tram:200:45")
    }


def parse_stop_codes(text: str | None) -> dict[str, str]:
    return {match[1]: match[2] for match in _items(text, _CODE, "RM=RICH,EN=DELN")}


def _settings(text: str | None, example: str) -> dict[str, Any]:
    """NAME=VALUE, NAME=VALUE, or a JSON object, in which a name may hold any character."""
    text = (text or "").strip()
    try:
        if text.startswith("{"):
            return dict(json.loads(text))
        pairs = (item.split("=", 1) for item in _NEXT_SETTING.split(text) if item)
        return {name.strip(): value.strip() for name, value in pairs}
    except (ValueError, RecursionError):
        raise PydanticCustomError("option", f"must be a comma-separated list such as {example}") from None


def _one_of(value: object, known: list[str], what: str) -> None:
    if value not in known:
        raise PydanticCustomError("option", f"must name {what} among {', '.join(known)}")


def parse_kinds(text: str | None) -> dict[str, str]:
    """By file."""
    kinds = _settings(text, "counts.csv=demand,notes.csv=skip")
    for kind in kinds.values():
        _one_of(kind, [choice.kind for choice in KIND_CHOICES], "kinds")
    return kinds


def _by_file_and_field(text: str | None, example: str) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for key, value in _settings(text, example).items():
        file, _, name = key.rpartition(":")
        file, fields = (key, value) if isinstance(value, dict) else (file, {name.strip(): value})
        if not all(isinstance(item, str) for item in fields.values()):
            raise PydanticCustomError("option", f"must give each field a text, as in {example}")
        found.setdefault(file.strip() or EVERY_FILE, {}).update(fields)
    return found


def parse_columns(text: str | None) -> dict[str, dict[str, str]]:
    """Each field's heading, by file."""
    columns = _by_file_and_field(text, "taps.csv:from=Tap on,taps.csv:to=Tap off")
    known = sorted({field.name for choice in KIND_CHOICES for field in choice.fields})
    for name in (name for fields in columns.values() for name in fields):
        _one_of(name, known, "fields")
    return columns


def parse_units(text: str | None) -> dict[str, dict[str, str]]:
    """Each field's unit, by file."""
    units = _by_file_and_field(text, "edges.csv:minutes=seconds,passengers=per_day")
    for name, unit in (item for fields in units.values() for item in fields.items()):
        _one_of(name, list(UNITS_OF), "fields")
        _one_of(unit, UNITS_OF[name], f"a unit of {name}")
    return units


def _readable_by(parse: Any) -> AfterValidator:
    def check(text: str) -> str:
        parse(text)
        return text

    return AfterValidator(check)


def _iso_date(value: Any) -> Any:
    """Takes GTFS's 20260210 too, which pydantic would read as a timestamp."""
    try:
        return datetime.date.fromisoformat(value.strip()) if isinstance(value, str) else value
    except ValueError:
        raise PydanticCustomError("option", "must be a date as YYYY-MM-DD") from None


Short = Annotated[str, Field(max_length=2000)]
Long = Annotated[str, Field(max_length=20_000)]


class ImportOptions(Row):
    """All are optional. They arrive as form fields or flags, so numbers may be texts."""

    model_config = ConfigDict(allow_inf_nan=False)

    name: Short | None = None
    """The problem's label. Default: the agency's, the dataset's or the first file's name."""
    objective: Objective | None = None
    """Any objective. Default: min_vehicles, or min_travel_minutes with zones, counts or population."""
    kinds: Annotated[Long, _readable_by(parse_kinds)] | None = None
    """What a file or sheet holds: counts.csv=demand,notes.csv=skip. Default: what its content shows."""
    columns: Annotated[Long, _readable_by(parse_columns)] | None = None
    """A field's column, by heading or as #3; nothing after = leaves it out: taps.csv:from=Tap on."""
    units: Annotated[Long, _readable_by(parse_units)] | None = None
    """A field's unit: edges.csv:minutes=seconds,passengers=per_day. Default: what its header says."""
    fleet: Annotated[Short, _readable_by(parse_fleet)] | None = None
    """Places a vehicle, and vehicles at hand, by system or type: bus:80, tram:200:45."""
    layover_minutes: Annotated[float, Field(ge=0, le=1440)] | None = None
    """At each end of a line. Default: 3 for GTFS, else 0."""
    generate_lines: bool | None = None
    """Let the service add candidates. Default: only where the files' lines cannot carry everyone."""
    date: Annotated[datetime.date, BeforeValidator(_iso_date)] | None = None
    """GTFS: the day to read, as YYYY-MM-DD. Default: a typical weekday."""
    periods: Annotated[Short, _readable_by(parse_periods)] | None = None
    """Time windows: 07:00-09:00, midday=10:00-14:00. Default for GTFS: the morning peak."""
    merge_metres: Annotated[float, Field(ge=0, le=5000)] | None = None
    """GTFS: stops of one name within this distance are one stop. Default: 300."""
    keep_duplicate_trips: bool | None = None
    """GTFS: trips of one route that leave at the same time all run. Default: they count once."""
    rows_are_destinations: bool | None = None
    """For a demand matrix. Default: what its corner cell says, else rows are origins."""
    demand_scale: Annotated[float, Field(ge=1e-6, le=1e9)] | None = None
    """Multiplies demand into trips an hour, such as 0.1 for the peak hour of a day. Default: 1."""
    stop_codes: Annotated[str, Field(max_length=200_000), _readable_by(parse_stop_codes)] | None = None
    """The stops that the demand's codes stand for: RM=RICH,EN=DELN. A table among the files also works."""
    skip_unknown_stops: bool | None = None
    """Leave out demand at stops that the network lacks. Default: only with GTFS."""
    sheet: Short | None = None
    """Which sheet or file holds the demand, where several do. Default: the first."""
    demand_column: Short | None = None
    """Which column or matrix holds the trips, boardings or population, where a file has several."""
    trips_per_hour: Annotated[float, Field(gt=0, le=1e9)] | None = None
    """The total of trips to estimate from population. Default: an assumption, with a warning."""
    route_choice: bool | None = None
    """Let passengers choose their way over the lines. Default: only with zones, counts or population."""
    walk_speed_kmh: Annotated[float, Field(ge=0.5, le=30)] | None = None
    """For walks between zones and stops, and between stops."""
    max_walk_metres: Annotated[float, Field(ge=0, le=20_000)] | None = None
    """The longest walk."""
    max_zones: Annotated[int, Field(ge=2, le=100_000)] | None = None
    """A finer grid is merged to this many zones."""
    route_set: Short | None = None
    """The title of the one route set to take from a file of several. Default: all."""
    directed: bool | None = None
    """An edge that is listed in one direction only is one-way. Default: it is two-way."""
    time_unit: Literal["seconds", "minutes", "hours"] | None = None
    """Of edges' times, where the header names none: seconds, minutes or hours."""
    length_unit: Literal["m", "km", "mi"] | None = None
    """Of edges' lengths, where the header names none: m, km or mi."""
    speed_kmh: Annotated[float, Field(ge=1, le=1000)] | None = None
    """For edges that have a length but no time. Default: 20."""
    decimal_mark: Literal["point", "comma"] | None = None
    """point or comma; settles numbers such as 1,234. Default: what the table's other numbers show."""
    encoding: Annotated[str, Field(max_length=40)] | None = None
    """Of text that is not Unicode, such as cp1250. Default: a guess, with a warning."""
    crs: Short | None = None
    """Of coordinates, where the file names none, such as EPSG:25832."""

    @model_validator(mode="before")
    @classmethod
    def _drop_blanks(cls, data: Any) -> Any:
        """A form sends its untouched fields as empty texts."""
        return {key: value for key, value in data.items() if value != ""} if isinstance(data, dict) else data


def option_faults(error: ValidationError) -> list[Fault]:
    """Options are typed without quotes, so the wording for JSON does not fit a value of the wrong kind."""
    faults = field_faults(ImportOptions, error)
    for fault, item in zip(faults, error.errors(), strict=True):
        if phrase := _KINDS.get(item["type"].partition("_")[0]):
            fault.detail = f"{item['loc'][0]} must be {phrase}."
    return faults


class Imported(Output):
    problem: dict[str, Any]
    """A problem, ready to post as it is."""
    plan: dict[str, Any] | None = None
    """Today's service, where the files hold one; ready for POST /v1/evaluate."""
    warnings: list[Notice] = []
    """What was assumed, changed or left out."""
    files: list[FileReading] = []
    """How each file, sheet and layer was read."""
    kinds: list[KindChoice] = KIND_CHOICES
    """What else a table may be read as."""
