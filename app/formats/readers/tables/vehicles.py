"""A table of vehicle types or of single vehicles, and the systems that they belong to."""

from collections import Counter

from app.formats.errors import quoted, some_of
from app.formats.readers.draft import Draft, Item, loosely
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import text_of
from app.formats.readers.tables.headings import KM_IN, has_word, is_word
from app.formats.readers.tables.numbers import roughly
from app.formats.readers.tables.overrules import Overrules
from app.formats.readers.tables.records import Record, Records

LEAST_FLEET_NUMBER = 100


def read_fleet(records: Records, draft: Draft) -> None:
    one_each = _lists_single_vehicles(records)
    types: dict[str, Item] = {}
    for record in records:
        fields = {
            "id": record.id("id"),
            "capacity": _capacity(record),
            "count": record.count("count"),
            "system": record.system(),
            "also_serves": [loosely(name) for name in record.names("also_serves") or []] or None,
            "vehicle_cost": record.number("vehicle_cost"),
            **{name: _per_km(record, name) for name in ("cost_per_km", "emissions_per_km")},
        }
        vehicle = Item(record.place, fields)
        earlier = types.setdefault(vehicle["id"], vehicle)
        if earlier is vehicle:
            draft.fleet.append(vehicle)
        elif not one_each or earlier != vehicle:
            other = ", with other values" * one_each
            raise record.fault(f"the type {quoted(vehicle['id'])} is already in {earlier.place}{other}.")
    if one_each:
        counts = Counter(map(text_of, records.values("id")))
        for id, vehicle in types.items():
            vehicle["count"] = counts[id]
        message = f"{records.table.name}: each row is one vehicle, so they were counted by type."
        draft.warn("vehicles_counted", message, "/fleet")
    if _is_seats(records.heading("capacity")) and not records.has("standing"):
        message = (
            f"{records.table.name}: the capacity is {records.heading('capacity')} alone, "
            "with no one standing."
        )
        draft.warn("seats_only", message, "/fleet")


def _capacity(record: Record) -> float:
    capacity = record.count("capacity")
    if capacity is None and record.cell("seats") != "":
        return (record.count("seats") or 0) + (record.count("standing") or 0)
    if capacity is None:
        raise record.fault(f"{record.heading('capacity')} is empty.")
    return capacity + (record.count("standing") or 0) * _is_seats(record.heading("capacity"))


def _is_seats(heading: str) -> bool:
    seats = has_word(heading, vocabulary.SEATS) or is_word(heading, vocabulary.SEATS)
    return seats and not has_word(heading, f"{vocabulary.STANDING} total")


def _per_km(record: Record, name: str) -> float | None:
    value = record.number(name)
    return round(value / KM_IN["mi"], 9) if value and record.records.unit(name) == "per_mi" else value


def _lists_single_vehicles(records: Records) -> bool:
    """Also takes fleet numbers such as 501 and 502 out of the field `count`."""
    header = records.header
    named = Overrules(records.table, records.draft).columns
    if records.has("count") and "count" not in named and is_word(records.heading("count"), vocabulary.ID):
        numbers = [value for cell in records.values("count") if (value := roughly(cell))]
        large = bool(numbers) and min(numbers) >= LEAST_FLEET_NUMBER
        close = len(numbers) > 1 and max(numbers) - min(numbers) < 2 * len(numbers)
        leads = header.column["count"] < header.column["id"]
        if len(set(numbers)) == len(numbers) and (
            _repeats(records, "id") or (large and close) or (leads and (large or close))
        ):
            message = (
                f"{records.heading('count')} was taken for the vehicles' own numbers, "
                "not for how many there are."
            )
            records.draft.warn(
                "fleet_numbers", f"{records.table.name}: {message} If not, set columns.", "/fleet"
            )
            del header.column["count"]
    if records.has("count"):
        return False
    if "id" not in named and all(any(c.isdigit() for c in text_of(cell)) for cell in records.values("id")):
        for index in header.free():
            sizes = set(zip(records.values(index), records.values("capacity"), strict=True))
            one_size = len(sizes) == len(set(records.values(index)))
            if is_word(header.headings[index], vocabulary.TYPE) and _repeats(records, index) and one_size:
                header.give("id", index)
                break
    return _repeats(records, "id")


def _repeats(records: Records, column: str | int) -> bool:
    values = [cell for cell in records.values(column) if cell != ""]
    return len(set(values)) < len(values)


def _family(name: str) -> str | None:
    """The system that a name such as "Tram 30m" or "Straßenbahn" speaks of."""
    found = [system for system, words in vocabulary.SYSTEMS.items() if is_word(name, words)]
    found = found or [system for system, words in vocabulary.SYSTEMS.items() if has_word(name, words)]
    return found[-1] if found else None


def match_systems(draft: Draft) -> None:
    """Where some lines name a system, gives one to the vehicle types and the lines that name none."""
    systems = list(dict.fromkeys(line["system"] for line in draft.lines.values() if "system" in line))
    if not systems:
        return
    spelt = {_family(system): system for system in systems[::-1] if _family(system)}
    unsaid = [id for id, line in draft.lines.items() if "system" not in line]
    guessed = []
    for vehicle in draft.fleet:
        own = vehicle.get("system")
        run = {
            line.get("system")
            for line in draft.lines.values()
            if vehicle["id"] in line.get("vehicle_types", ())
        }
        if own and own not in systems:
            vehicle["system"] = spelt.get(_family(own), own)
        elif own or vehicle["id"].lower() in systems:
            continue
        elif len(run) == 1 and None not in run:
            vehicle["system"] = run.pop()
        elif family := _family(vehicle["id"]):
            vehicle["system"] = spelt.get(family, family)
        elif len(systems) > 1 or unsaid:
            vehicle["system"] = spelt.get("bus", "bus")
            guessed.append(vehicle["id"])
    if guessed:
        message = f"These vehicle types name no system, and were taken for buses: {some_of(guessed)}."
        draft.warn("default_system", f"{message} Give the fleet a column system.", "/fleet", doubt=True)
    if unsaid:
        for id in unsaid:
            draft.lines[id]["system"] = spelt.get("bus", "bus")
        if systems != [spelt.get("bus")]:
            draft.warn("default_system", f"Lines with no system are bus lines: {some_of(unsaid)}.", "/lines")
