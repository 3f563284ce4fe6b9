"""The fleet, from a table, the option or defaults, and today's vehicles dealt out over it."""

from collections import Counter
from typing import Any

from app.formats.errors import FormatError, quoted, some_of
from app.formats.gtfs_terms import SYSTEMS, known_system
from app.formats.readers.draft import Draft, Item
from schemas.importing import parse_fleet


def _serves(vehicle: Item, system: str) -> bool:
    return system in (vehicle["system"], *vehicle.get("also_serves", []))


def complete_fleet(draft: Draft) -> None:
    """Afterwards every line has a system and every system a vehicle type."""
    given = parse_fleet(draft.options.fleet)
    systems = list(dict.fromkeys(line["system"] for line in draft.lines.values() if "system" in line))
    if not draft.fleet and not systems:
        draft.fleet = [Item("The option fleet", {"id": id}) for id in given]
    if draft.line_capacities:
        _types_from_lines(draft)
    for vehicle in draft.fleet:
        name = vehicle["id"].lower()
        own = name in systems or (name in SYSTEMS and not systems)
        vehicle.setdefault("system", name if own else systems[0] if len(systems) == 1 else "bus")
    for system in systems or [draft.fleet[0]["system"] if draft.fleet else "bus"]:
        if not any(_serves(vehicle, system) for vehicle in draft.fleet):
            draft.fleet.append(Item("The default fleet", {"id": system, "system": system}))
    if draft.usual_capacity:
        for vehicle in draft.fleet:
            vehicle.setdefault("capacity", draft.usual_capacity)
    _apply_option(draft, given)
    if unsized := [vehicle for vehicle in draft.fleet if "capacity" not in vehicle]:
        for vehicle in unsized:
            vehicle["capacity"] = known_system(vehicle["system"]).capacity
        sizes = ", ".join(f"{vehicle['id']} {vehicle['capacity']}" for vehicle in unsized)
        message = f"The files give no sizes, so these places are assumed: {sizes}. Set fleet to change it."
        draft.warn("default_fleet", message, "/fleet", caveat=True)
    present = list(dict.fromkeys(vehicle["system"] for vehicle in draft.fleet))
    default = "bus" if "bus" in present else present[0]
    unsaid = [id for id, line in draft.lines.items() if "system" not in line]
    for id in unsaid:
        draft.lines[id]["system"] = default
    if unsaid and len(present) > 1:
        draft.warn(
            "default_system", f"Lines with no system are {default} lines: {some_of(unsaid)}.", "/lines"
        )


def _types_from_lines(draft: Draft) -> None:
    if draft.fleet or draft.from_timetable:
        draft.warn("unused_columns", "The fleet is given, so the lines' capacity was not used.", "/lines")
        return
    sizes = {id: (draft.lines[id].get("system", "bus"), size) for id, size in draft.line_capacities.items()}
    types = {
        kind: kind[0] if len(set(sizes.values())) == 1 else f"{kind[0]}-{kind[1]:g}"
        for kind in sizes.values()
    }
    for (system, capacity), id in types.items():
        draft.fleet.append(Item("The lines' capacity", {"id": id, "system": system, "capacity": capacity}))
    if len(types) > 1:
        for id, kind in sizes.items():
            draft.lines[id]["vehicle_types"] = [types[kind]]


def _apply_option(draft: Draft, given: dict[str, dict[str, int]]) -> None:
    for name, fields in given.items():
        named = [vehicle for vehicle in draft.fleet if vehicle["id"] == name]
        named = named or [vehicle for vehicle in draft.fleet if vehicle["system"] == name]
        named = named or (
            draft.fleet if len(draft.fleet) == len(given) == 1 and not draft.from_timetable else []
        )
        if len(named) != 1:
            types = some_of([vehicle["id"] for vehicle in draft.fleet], 20)
            raise FormatError(f"The option fleet: {quoted(name)} is not one of the vehicle types: {types}.")
        named[0].update(fields)


def todays_plan(draft: Draft) -> dict[str, Any] | None:
    """Where the files do not say which type runs which line, types are used up in the fleet's order."""
    used: Counter[tuple[str, str]] = Counter()
    lines = []
    for id, by_period in draft.vehicles_today.items():
        line = draft.lines[id]
        types = [vehicle for vehicle in draft.fleet if _serves(vehicle, line["system"])]
        types = [v for v in types if v["id"] in line.get("vehicle_types", [v["id"]])] or types
        types.sort(key=lambda vehicle: vehicle["system"] != line["system"])
        services = []
        for period, wanted in by_period.items():
            given = draft.vehicle_types_today.get(id, {}).get(period, {})
            vehicles = Counter({v["id"]: given[v["id"]] for v in draft.fleet if v["id"] in given})
            for vehicle in types:
                left = vehicle.get("count", 10**9) - used[vehicle["id"], period]
                vehicles[vehicle["id"]] += max(0, min(left, wanted - vehicles.total()))
            vehicles[types[0]["id"]] += max(0, wanted - vehicles.total())
            used.update({(kind, period): count for kind, count in vehicles.items()})
            services.append({"period": period, "vehicles": dict(+vehicles)})
        lines.append({"id": id, "services": services})
    return {"lines": lines} if lines else None


def count_as_today(draft: Draft, plan: dict[str, Any]) -> None:
    """Without counts, the fewest vehicles would mean swapping buses for trams that nobody has."""
    used: Counter[tuple[str, str]] = Counter()
    for service in (service for line in plan["lines"] for service in line["services"]):
        used.update({(kind, service["period"]): count for kind, count in service["vehicles"].items()})
    uncounted = [vehicle for vehicle in draft.fleet if "count" not in vehicle]
    for vehicle in uncounted:
        vehicle["count"] = max(used[vehicle["id"], period] for period in draft.period_ids())
    if uncounted:
        counts = ", ".join(f"{vehicle['id']} {vehicle['count']}" for vehicle in uncounted)
        message = f"The fleet is what today's service takes: {counts}. Set fleet to change it."
        draft.warn("fleet_from_service", message, "/fleet")
