"""Periods, from a table of them or from the names that other tables use."""

from typing import Any

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import ALL_DAY, Draft, Finder, Item
from app.formats.readers.tables.hours import DAY, span_of, split_date
from app.formats.readers.tables.measures import measure
from app.formats.readers.tables.records import Record, Records
from schemas.importing import MOST_WINDOWS, clock

_MADE = ", its period"


def read_periods(records: Records, draft: Draft) -> None:
    if draft.periods:
        raise FormatError(
            f"{records.table.name}: the periods are already set. With GTFS, use the option periods."
        )
    for record in records:
        (start, end), (until, _) = _time(record, "start"), _time(record, "end")
        minutes = measure(record, "hours", "hours")
        end = end if until is None else until + (until % 60 == 59)
        if minutes is None and start is not None and end is not None:
            minutes = end - start + DAY * (end <= start)
        fields = {
            "id": record.id("id"),
            "hours": None if minutes is None else round(minutes / 60, 9),
            "start": None if start is None else clock(start),
        }
        draft.periods.append(Item(record.place, fields))


def _time(record: Record, name: str) -> tuple[int | None, int | None]:
    if not (text := split_date(record.cell(name))[1]):
        return None, None
    if not (span := span_of(text)):
        raise record.fault(f"{record.heading(name)} must be a time such as 07:30, not {quoted(text)}.")
    return span


class Periods:
    """Finds periods by name. Where no file or option sets them, the names make them."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.given = any(not period.place.endswith(_MADE) for period in draft.periods)
        self.finder = Finder(period["id"] for period in draft.periods)

    def named(self, record: Record) -> str:
        name, draft = record.id("period"), self.draft
        if found := self.finder.find(name):
            return found
        if self.given:
            known = some_of(draft.period_ids(), 12)
            raise record.fault(f"there is no period {quoted(name)}. The periods are {known}.")
        if len(draft.periods) == 2 * MOST_WINDOWS:
            raise record.fault(f"there are more than {2 * MOST_WINDOWS} periods.")
        draft.periods.append(Item(record.place + _MADE, {"id": name}))
        self.finder = Finder(draft.period_ids())
        message = "Each period that the tables name lasts one hour. Set periods, or add a table of them."
        draft.warn("default_periods", message, "/periods")
        return name


def extend_service(draft: Draft) -> None:
    """To periods that were made after today's service was read."""
    ids = draft.period_ids()
    services: list[dict[str, dict[str, Any]]] = [
        draft.vehicles_today,
        draft.shortest_cycles,
        draft.vehicle_types_today,
    ]
    for by_line in services:
        for line, by_period in by_line.items():
            if ALL_DAY in by_period and ALL_DAY not in ids:
                by_line[line] = dict.fromkeys(ids, by_period[ALL_DAY])
    cycles = [line.get("cycle_minutes") for line in draft.lines.values()]
    for cycle in (*cycles, *draft.shortest_cycles.values()):
        if isinstance(cycle, dict):
            cycle.update({id: min(cycle.values()) for id in ids if id not in cycle})
