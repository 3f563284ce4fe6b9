"""Times and lengths, whose unit may stand in the cell, in the header, in an option or nowhere."""

import math
import re
from statistics import median

from app.formats.errors import quoted
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import Cell
from app.formats.readers.tables.headings import CLOCKS, KM_IN, MINUTES_IN, UNITS, listed, words_of
from app.formats.readers.tables.numbers import DASHES, is_number
from app.formats.readers.tables.records import Record, Records

_EVERY = "|".join(listed(vocabulary.EVERY))
_WITH_UNIT = re.compile(rf"(?:(?:{_EVERY}) )?(.{{0,40}}[0-9])\s*([^\W\d_]{{1,10}}|['′])\.?", re.IGNORECASE)
_CLOCK = re.compile(r"([0-9]{1,3}):([0-5][0-9](?:[.,][0-9]{1,9})?)(?::([0-5][0-9](?:[.,][0-9]{1,9})?))?")
_PARTS = re.compile(
    r"(?:([0-9]{1,3}) ?h(?:rs?|od)? ?)?(?:([0-9]{1,3}) ?(?:min|m|') ?)?(?:([0-9]{1,2}) ?(?:sec|s|\"))?"
)
# No town's usual edge takes an hour or is 50 km long, so larger numbers are seconds and metres.
MOST_USUAL = {"minutes": 60, "km": 50, "headway": 300, "cycle_minutes": 900}
TYPICAL_MINUTES = {"minutes": 2.5, "headway": 12, "frequency": 12, "cycle_minutes": 60, "hours": 120}


def written_unit(cell: Cell) -> tuple[Cell, str | None]:
    """The number and the unit of "90 sec" or "every 10 min"."""
    written = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
    unit = written and ("minutes" if written[2] in "'′" else UNITS.get("".join(words_of(written[2]))))
    return (written[1], unit) if written and unit else (cell, None)


def _clock(cell: Cell) -> list[float]:
    clock = _CLOCK.fullmatch(cell) if isinstance(cell, str) else None
    return [float(part.replace(",", ".")) for part in clock.groups() if part] if clock else []


def _as_hours(parts: list[float]) -> float:
    """The minutes of h:mm or h:mm:ss."""
    return sum(part * factor for part, factor in zip(parts, (60, 1, 1 / 60), strict=False))


def measure(record: Record, name: str, unit: str) -> float | None:
    """In minutes if `unit` is one of time, else in kilometres. `unit` holds where nothing names another."""
    factors = KM_IN if unit in KM_IN else MINUTES_IN
    cell, records = record.cell(name), record.records
    if cell == "" or cell in DASHES:
        return None
    if factors is MINUTES_IN and isinstance(cell, str):
        if parts := _clock(cell):
            return round(_as_hours(parts) / (60 if _is_shifted(records, name, len(parts)) else 1), 9)
        if (spelt := _PARTS.fullmatch(cell)) and sum(map(bool, spelt.groups())) > 1:
            return round(_as_hours([float(part or 0) for part in spelt.groups()]), 9)
    cell, own = written_unit(cell)
    unit = own or records.unit(name) or unit
    if unit in CLOCKS:
        return _bare_under_clock(record, name, cell)
    if unit not in factors:
        raise record.fault(f"{record.heading(name)} cannot be in {quoted(unit)}.")
    scale = 1 if own or name in records.named_units else records.header.scale.get(name, 1)
    return round(scale * factors[unit] * records.numbers.read(cell, record.row, record.heading(name)), 9)


def _bare_under_clock(record: Record, name: str, cell: Cell) -> float:
    """A whole number is minutes. Of 2.30 no one can say whether it is 2:30."""
    value = record.records.numbers.read(cell, record.row, record.heading(name))
    if value % 1:
        raise record.fault(f"{record.heading(name)} must be a time such as 2:30, not {value:g}.")
    return value


def _is_shifted(records: Records, name: str, length: int) -> bool:
    """Whether times of that many parts start with minutes. A spreadsheet stores a typed 2:30 as 2:30:00."""
    key = f"{name} in {length} parts"
    if key not in records.settled:
        records.settled[key] = _settle_clock(records, name, length)
    return records.settled[key]


def _settle_clock(records: Records, name: str, length: int) -> bool:
    cells = (cell for index in records.header.columns_of(name) for cell in records.values(index))
    times = [parts for cell in cells if len(parts := _clock(cell)) == length]
    unit = records.unit(name)
    if unit in ("hh:mm", "hh:mm:ss", "hours") or any(parts[2:] not in ([], [0]) for parts in times):
        return False
    if length == 2 and unit == "mm:ss":
        return True
    usual = median([minutes for parts in times if (minutes := _as_hours(parts))] or [1])
    typical = TYPICAL_MINUTES[name]
    shifted = abs(math.log(usual / 60 / typical)) < abs(math.log(usual / typical))
    if length == 3 and unit != "mm:ss":
        shifted = shifted and usual >= MOST_USUAL.get(name, 300)
    if shifted or length == 2:
        example = ":".join(f"{part:02.0f}" for part in times[0]).removeprefix("0")
        reading = f"{_as_hours(times[0]) / (60 if shifted else 1):g} minutes"
        form = "mm:ss" if shifted else "hh:mm"
        message = (
            f"{records.table.name}: {records.heading(name)} was read as {form}, so {example} is {reading}."
        )
        advice = f"If not, set units to {name}={'hh:mm' if shifted else 'mm:ss'}."
        records.draft.warn("unit_assumed", f"{message} {advice}", doubt=length == 3 and unit != "mm:ss")
        records.read_in(name, form)
    return shifted


def usual_unit(records: Records, rows: list[Record], name: str) -> str:
    """For a column of times or lengths, where neither its header nor the caller says."""
    own, small = ("km", "m") if name == "km" else ("minutes", "seconds")
    if not records.has(name) or records.unit(name):
        return own
    option = {"minutes": "time_unit", "km": "length_unit"}.get(name)
    unit: str | None = option and records.draft.use(option)
    if not unit:
        bare = [value for row in rows if is_number(row.cell(name)) and (value := row.number(name))]
        unit = small if bare and median(bare) >= MOST_USUAL[name] else own
        if bare and (option or unit == small):
            message = f"{records.table.name}: {records.heading(name)} was read in {unit}."
            records.draft.warn(
                "unit_assumed", f"{message} Set {option or 'units'} to change that.", option and "/edges"
            )
    records.read_in(name, unit)
    return unit
