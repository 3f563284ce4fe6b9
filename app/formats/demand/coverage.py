"""Lines that have many passengers beyond the demand keep today's vehicles."""

from collections.abc import Container

from app.formats.errors import some_of
from app.formats.readers.draft import Draft, by_period
from app.formats.readers.routes import legs_of
from app.formats.readers.ways import lines_today


def lines_beyond(draft: Draft, covered: Container[str]) -> list[str]:
    """Over a third of their stops are not `covered`. A radial line fills up in its outer third."""
    stops = {line["id"]: {stop for leg in legs_of(line) for stop in leg} for line in lines_today(draft)}
    return [id for id, own in stops.items() if 3 * sum(stop not in covered for stop in own) > len(own)]


def keep_vehicles(draft: Draft, lines: list[str], cause: str) -> None:
    """A plan would strip them, as it sees no one aboard. `cause` ends the sentence "These lines ..."."""
    lines = [id for id in lines if "min_vehicles" not in draft.lines[id]]
    if not lines:
        return
    periods = draft.period_ids()
    for id in lines:
        line, today = draft.lines[id], draft.vehicles_today[id]
        most = line.get("max_vehicles", max(today.values()))
        line["min_vehicles"] = by_period(
            {p: min(today.get(p, 0), most[p] if isinstance(most, dict) else most) for p in periods}
        )
    vehicles = max(sum(draft.vehicles_today[id].get(period, 0) for id in lines) for period in periods)
    message = (
        f"{len(lines)} of today's {len(draft.vehicles_today)} lines {cause}, so the demand lacks many of "
        f"their passengers. They keep today's vehicles ({vehicles}), as min_vehicles: {some_of(lines)}."
    )
    draft.warn("lines_kept", message, "/lines", caveat=True)
