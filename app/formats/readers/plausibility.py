"""Checks of the outcome: figures that no town has usually mean a misread unit or column."""

from statistics import median

from app.formats.errors import amount_of, quoted
from app.formats.readers.draft import Draft, Item
from app.formats.readers.fleet_need import check_totals
from app.formats.readers.places import km_between, point_of
from app.formats.readers.routes import run_of

SLOWEST_KMH, FASTEST_KMH, FASTEST_TRAIN_KMH = 3, 130, 350
SHORTEST_MINUTES, LONGEST_MINUTES = 0.2, 120
PLACES = {
    "bus": (15, 300),
    "trolleybus": (30, 300),
    "coach": (15, 120),
    "tram": (30, 900),
    "metro": (100, 3500),
}
ANY_PLACES = (3, 4000)
SHORTEST_HEADWAY = 1
_UNITS = "Check the column and its unit, or set units."


def check_outcome(draft: Draft) -> None:
    _check_times(draft)
    _check_speeds(draft)
    _check_capacities(draft)
    _check_service(draft)
    check_totals(draft)


def _edge(edge: Item, draft: Draft) -> str:
    return f"{draft.label(edge['from'])} – {draft.label(edge['to'])}"


def _check_times(draft: Draft) -> None:
    """A timetable's times are what they are."""
    if draft.from_timetable:
        return
    usual = median(edge["minutes"] for edge in draft.edges)
    long = [edge for edge in draft.edges if edge["minutes"] > min(LONGEST_MINUTES, max(45, 15 * usual))]
    if long:
        edge = max(long, key=lambda edge: edge["minutes"])
        cause = f"{_edge(edge, draft)} takes {amount_of(edge['minutes'])} minutes"
        others = f", and {len(long) - 1} more edges are as unlikely" * (len(long) > 1)
        draft.warn("implausible_minutes", f"{edge.place}: {cause}{others}. {_UNITS}", "/edges", doubt=True)
    elif usual < SHORTEST_MINUTES:
        message = f"{draft.edges[0].place}: the usual edge takes only {60 * usual:.2g} seconds. {_UNITS}"
        draft.warn("implausible_minutes", message, "/edges", doubt=True)


def _check_speeds(draft: Draft) -> None:
    rails = any(vehicle["system"] == "rail" for vehicle in draft.fleet)
    fastest = FASTEST_TRAIN_KMH if rails else FASTEST_KMH
    speeds = []
    for edge in draft.edges:
        a, b = (point_of(draft.stops[edge[end]]) for end in ("from", "to"))
        if km := edge.get("km") or (a and b and km_between(a, b)):
            speeds.append((60 * km / edge["minutes"], km, edge))
    # A bus may stand for minutes between two neighbouring platforms.
    odd = [found for found in speeds if not SLOWEST_KMH <= found[0] <= fastest]
    most = 2 * len(odd) > len(speeds)
    odd = odd if most else [found for found in odd if found[0] > fastest or found[1] > 1]
    if odd:
        speed, km, edge = sorted(odd, key=lambda found: found[0])[len(odd) // 2]
        message = (
            f"{len(odd):,} of {len(speeds):,} edges are faster than {fastest} or slower than "
            f"{SLOWEST_KMH} km/h. "
            f"{_edge(edge, draft)} has {km:.3g} km in {amount_of(edge['minutes'])} minutes, "
            f"which is {amount_of(speed)} km/h "
            f"({edge.place}). Check the times, lengths and coordinates."
        )
        draft.warn("implausible_speed", message, "/edges", doubt=most)


def _check_capacities(draft: Draft) -> None:
    for vehicle in draft.fleet:
        least, most = PLACES.get(vehicle["system"], ANY_PLACES)
        if not least <= vehicle["capacity"] <= most:
            message = (
                f"{vehicle.place}: {quoted(vehicle['id'])} has {amount_of(vehicle['capacity'])} "
                "places, but a vehicle "
                f"of the system {vehicle['system']} usually has {least} to {most:,}. Check it, or set fleet."
            )
            # Files that name no system call their trains buses.
            doubt = not least <= vehicle["capacity"] <= ANY_PLACES[1]
            draft.warn("implausible_capacity", message, "/fleet", doubt=doubt)


def _check_service(draft: Draft) -> None:
    if draft.from_timetable:
        return
    sections = draft.sections()
    for id, line in draft.lines.items():
        running = sum(sections[section]["minutes"] for section in run_of(line))
        given = line.get("cycle_minutes", running)
        cycle = min(given.values()) if isinstance(given, dict) else given
        vehicles = max(draft.vehicles_today.get(id, {}).values(), default=0)
        if cycle < running / 2:
            cause = f"has a cycle of {cycle:g} minutes, but its edges take {running:g}"
        elif vehicles > 1 and not isinstance(given, dict) and cycle / vehicles < SHORTEST_HEADWAY:
            cause = f"runs every {60 * cycle / vehicles:.0f} seconds today, with {vehicles} vehicles"
        else:
            continue
        draft.warn("implausible_service", f"The line {quoted(id)} {cause}. {_UNITS}", "/lines", doubt=True)
