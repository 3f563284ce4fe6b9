"""Times and lengths, whose unit may stand in the cell, in the header, in an option or nowhere."""

import re
from statistics import median

from app.formats.errors import quoted
from app.formats.readers.tables.columns import KM_IN, MINUTES_IN, UNITS
from app.formats.readers.tables.numbers import DASHES, is_number
from app.formats.readers.tables.records import Record, Records

_WITH_UNIT = re.compile(r"(.{0,40}[0-9])\s*([A-Za-z]{1,10})\.?")
_DURATION = re.compile(r"([0-9]{1,3}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)")
# No town's usual edge takes an hour or is 50 km long, so larger numbers are seconds and metres.
MOST_USUAL = {"minutes": 60, "km": 50}


def measure(record: Record, name: str, unit: str) -> float | None:
    """In minutes if `unit` is one of time, else in kilometres."""
    factors = MINUTES_IN if unit in MINUTES_IN else KM_IN
    cell = record.cell(name)
    if cell == "" or cell in DASHES:
        return None
    unit = record.records.header.unit.get(name) or unit
    if isinstance(cell, str):
        if factors is MINUTES_IN and (clock := _DURATION.fullmatch(cell)):
            return round(60 * int(clock[1]) + int(clock[2]) + float(clock[3]) / 60, 9)
        if (written := _WITH_UNIT.fullmatch(cell)) and written[2].lower() in UNITS:
            cell, unit = written[1], UNITS[written[2].lower()]
    if unit not in factors:
        raise record.fault(f"{record.heading(name)} cannot be in {quoted(unit)}.")
    return round(factors[unit] * record.records.numbers.read(cell, record.row, record.heading(name)), 9)


def usual_unit(records: Records, rows: list[Record], name: str) -> str:
    """For the column `minutes` or `km`, where neither it nor the caller says."""
    options = records.draft.options
    given, option, small = {
        "minutes": (options.time_unit, "time_unit", "seconds"),
        "km": (options.length_unit, "length_unit", "m"),
    }[name]
    if given or not records.has(name) or records.header.unit[name]:
        return given or name
    bare = [value for record in rows if is_number(record.cell(name)) and (value := record.number(name))]
    if not bare:
        return name
    unit = small if median(bare) >= MOST_USUAL[name] else name
    message = (
        f"{records.table.name}: {rows[0].heading(name)} was read in {unit}. Set {option} to change that."
    )
    records.draft.warn("unit_assumed", message, "/edges")
    return unit
