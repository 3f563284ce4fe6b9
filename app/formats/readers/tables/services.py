"""Today's service as tables give it: vehicles, a headway or a frequency, by line, period and type."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import median

from app.formats.errors import quoted, some_of
from app.formats.readers.draft import ALL_DAY, Draft, Finder, Item, by_period
from app.formats.readers.routes import cycle_of, run_today
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.headings import CLOCKS, MINUTES_IN, has_word
from app.formats.readers.tables.measures import measure, usual_unit, written_unit
from app.formats.readers.tables.numbers import roughly
from app.formats.readers.tables.periods import Periods
from app.formats.readers.tables.records import Record, Records

SERVICE_HOURS_A_DAY = 18
# Few lines run more often than this an hour, so a larger "frequency" may well be minutes.
USUAL_FREQUENCY = 12


@dataclass
class Service:
    record: Record
    headway: float | None = None
    vehicles: dict[str | None, int] = field(default_factory=dict)
    """By type, where the row names one."""


class Services:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.periods = Periods(draft)
        self.of: dict[str, dict[str, Service]] = defaultdict(dict)
        self.cycles: dict[str, dict[str, float]] = defaultdict(dict)
        self.units: dict[Records, dict[str, str]] = {}

    def _period(self, record: Record) -> str:
        return self.periods.named(record) if record.text("period") else ALL_DAY

    def set_cycle(self, line: Item, record: Record, minutes: object) -> None:
        if isinstance(minutes, float):
            if minutes <= 0:
                raise record.fault(f"{record.heading('cycle_minutes')} must be more than 0.")
            self.cycles[line["id"]][self._period(record)] = minutes

    def add(self, line: Item, row: Record) -> None:
        further = row.records.header.further.values()
        for record in row.each(next((name for name in further if name != "stops"), "")):
            vehicles, headway = record.count("vehicles"), self._headway(record)
            if vehicles is None and headway is None:
                continue
            service = self.of[line["id"]].setdefault(self._period(record), Service(record))
            if vehicles is not None:
                if vehicles < 0 or vehicles % 1:
                    raise record.fault(f"{record.heading('vehicles')} must be a whole number, 0 or more.")
                types = record.names("vehicle_types") or []
                if (
                    service.vehicles.setdefault(types[0] if len(types) == 1 else None, int(vehicles))
                    != vehicles
                ):
                    raise self._contradiction(line, record, service)
            if headway is not None and service.headway not in (None, headway):
                if record.cell("direction") == service.record.cell("direction"):
                    raise self._contradiction(line, record, service)
                message = (
                    f"the directions of {quoted(line['id'])} differ in headway, so the shorter one holds."
                )
                self.draft.warn("headways_differ", f"{record.place}: {message}", "/current_plan")
                headway = min(filter(None, (headway, service.headway)))
            service.headway = service.headway if headway is None else headway

    @staticmethod
    def _contradiction(line: Item, record: Record, service: Service) -> Exception:
        cause = f"the line {quoted(line['id'])} already has another service, in {service.record.place}."
        return record.fault(f"{cause} Tell them apart by a column period or vehicle_type.")

    def _headway(self, record: Record) -> float | None:
        """0 where the line does not run."""
        records = record.records
        if records not in self.units:
            rows = [Record(records, *row) for row in records.rows]
            self.units[records] = {
                "headway": usual_unit(records, rows, "headway"),
                "frequency": _frequency_unit(records),
            }
        units = self.units[records]
        headway, cell = measure(record, "headway", units["headway"]), record.cell("frequency")
        if not headway and cell != "":
            is_time = (
                written_unit(cell)[1] or ":" in str(cell) or units["frequency"] in (*MINUTES_IN, *CLOCKS)
            )
            if is_time:
                headway = measure(record, "frequency", "minutes")
            else:
                hours = SERVICE_HOURS_A_DAY if units["frequency"] == "per_day" else 1
                headway = (frequency := record.number("frequency", dash=0)) and 60 * hours / frequency
        if headway and not 0.1 <= headway <= 1e4:
            raise record.fault(f"a headway of {headway:g} minutes is not possible.")
        return headway

    def apply(self) -> None:
        draft, sections, ids = self.draft, self.draft.sections(), self.draft.period_ids()
        for id, cycles in self.cycles.items():
            usual = {p: cycle_of(draft.lines[id], p, sections, draft.layover_minutes) for p in ids}
            draft.lines[id]["cycle_minutes"] = by_period(usual | cycles)
        types = Finder(vehicle["id"] for vehicle in draft.fleet)
        for line in draft.lines.values():
            if "vehicle_types" in line:
                line["vehicle_types"] = list(
                    dict.fromkeys(types.find(kind) or kind for kind in line["vehicle_types"])
                )
        idle = []
        for id, given in self.of.items():
            line = draft.lines[id]
            services = {p: service for p in ids if (service := given.get(p, given.get(ALL_DAY)))}
            for today in (draft.vehicles_today, draft.vehicle_types_today, draft.shortest_cycles):
                today.pop(id, None)
            if headways := {p: s.headway for p, s in services.items() if s.headway and not s.vehicles}:
                run_today(
                    draft,
                    line,
                    headways,
                    {p: cycle_of(line, p, sections, draft.layover_minutes) for p in ids},
                )
            for period, service in services.items():
                if count := sum(service.vehicles.values()):
                    draft.vehicles_today.setdefault(id, {})[period] = count
                    if len(service.vehicles) > 1 or len(line.get("vehicle_types", ())) > 1:
                        self._deal_out(id, period, service, types)
            idle += [id] * (id not in draft.vehicles_today)
        if idle:
            message = (
                f"These lines have a headway or vehicles of 0, so they do not run today: {some_of(idle)}."
            )
            draft.warn("lines_not_running", f"{message} They stay candidates.", "/current_plan")

    def _deal_out(self, id: str, period: str, service: Service, types: Finder) -> None:
        if None not in service.vehicles:
            counts = {
                types.find(kind or "") or str(kind): count
                for kind, count in service.vehicles.items()
                if count
            }
            self.draft.vehicle_types_today.setdefault(id, {})[period] = counts


def _frequency_unit(records: Records) -> str:
    """In French, Spanish and Portuguese, and often in English, a "frequency" is a headway."""
    unit, name = records.unit("frequency"), records.table.name
    if not records.has("frequency"):
        return "per_hour"
    heading = records.heading("frequency")
    if unit == "per_day":
        message = f"{name}: {heading} was spread over {SERVICE_HOURS_A_DAY} hours of service a day."
        records.draft.warn(
            "rate_converted", f"{message} Give the peak's headway.", "/current_plan", doubt=True
        )
    elif unit == "hours":  # As in "frequency_h".
        unit = "per_hour"
    elif unit and unit.startswith("per_") and unit != "per_hour":
        raise records.table.fault(
            records.header_row, f"{heading} must be by the hour or the day, or in minutes."
        )
    bare = [value for cell in records.values("frequency") if (value := roughly(cell))]
    if not unit and bare:
        either = has_word(heading, vocabulary.FREQUENCY_OR_HEADWAY)
        unit = "minutes" if either and median(bare) > USUAL_FREQUENCY / 2 else "per_hour"
        reading, other = ("minutes", "per_hour") if unit == "minutes" else ("departures an hour", "minutes")
        message = f"{name}: {heading} was read as {reading}. If not, set units to frequency={other}."
        records.draft.warn(
            "unit_assumed", message, "/current_plan", doubt=either or max(bare) > USUAL_FREQUENCY
        )
    records.read_in("frequency", unit or "minutes")
    return unit or "per_hour"
