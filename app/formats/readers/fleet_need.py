"""The vehicles that the demand asks for, beside those that there are. A day read as an hour shows here."""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from app.formats.errors import amount_of
from app.formats.readers.draft import ALL_DAY, Draft, Item, Section
from app.formats.readers.routes import cycle_of, run_of

MOST_GROWTH = 1.5
LEAST_USE = 0.01
MOST_DEPARTURES = 120
"""An hour, on one section."""
MOST_LINES_EXACT = 40
ORIGINS_AT_ONCE = 500
_ADVICE = "If the figures are for a day or longer, set demand_scale to the hour's share."


def check_totals(draft: Draft) -> None:
    """Estimated demand, and demand under route choice, is checked where it is made."""
    if (
        draft.route_choice is not None
        or draft.zones
        or any(n.code in ("loads_from_service", "default_loads") for n in draft.warnings)
    ):
        return
    sections = draft.sections()
    loads = _loads(draft, sections)
    column = int(loads.sum(axis=0).argmax())
    period, load = draft.period_ids()[column], loads[:, column]
    largest = max(vehicle["capacity"] for vehicle in draft.fleet)
    there, whose = sum(by_period.get(period, 0) for by_period in draft.vehicles_today.values()), "run today"
    if not there and all(isinstance(vehicle.get("count"), int) for vehicle in draft.fleet):
        there, whose = sum(vehicle["count"] for vehicle in draft.fleet), "are in the fleet"
    if not load.any():
        return
    # No plan does with less than its passenger-minutes in full vehicles.
    least = float(load @ [edge["minutes"] for edge in sections.values()]) / 60 / largest
    smooth, whole = (there and _vehicles_on_lines(draft, sections, load, period)) or (least, math.ceil(least))
    if there and smooth > MOST_GROWTH * there and whole > there + 1:
        scale = (draft.options.demand_scale or 1) * there / whole
        digits = 1 - math.floor(math.log10(scale))
        fits = math.floor(scale * 10**digits) / 10**digits
        message = (
            f"The demand asks for about {whole:,} vehicles, where {there:,} {whose}. "
            f"It would fit them at a demand_scale of about {fits:g}. {_ADVICE}"
        )
    elif load.max() > MOST_DEPARTURES * largest and not there:
        a, b = list(sections)[int(load.argmax())]
        message = (
            f"{load.max():,.0f} passengers an hour ride from {draft.label(a)} to {draft.label(b)}, "
            "which takes a full "
            f"vehicle of {amount_of(largest)} places every {3600 * largest / load.max():.2g} "
            f"seconds. {_ADVICE}"
        )
    else:
        if whose == "run today" and smooth < LEAST_USE * there and there > 10:
            message = (
                f"The demand would fill {smooth:.2g} of today's {there:,} vehicles, "
                "so a plan for it runs few."
            )
            draft.warn(
                "implausible_demand", f"{message} If it is a sample, set demand_scale.", "/demand", doubt=True
            )
        return
    draft.warn("implausible_demand", message, "/demand", doubt=True)


def _loads(draft: Draft, sections: dict[Section, Item]) -> np.ndarray:
    """By section and period: as given, or with each trip on one shortest path."""
    periods = draft.period_ids()
    if any("load" in edge for edge in draft.edges):
        given = [edge.get("load", 0) for edge in sections.values()]
        return np.array(
            [[g.get(p, 0) if isinstance(g, dict) else g for p in periods] for g in given], dtype=float
        )
    index = {stop: number for number, stop in enumerate(draft.stops)}
    tails, heads = (np.array([index[section[end]] for section in sections]) for end in (0, 1))
    shape = len(index), len(index)
    graph = csr_array(([edge["minutes"] for edge in sections.values()], (tails, heads)), shape=shape)
    number = csr_array((np.arange(len(sections)), (tails, heads)), shape=shape)
    starts, ends = (np.array([index[pair[end]] for pair in draft.trips], dtype=int) for end in (0, 1))
    trips = np.array([[t.get(p, t.get(ALL_DAY, 0)) for p in periods] for t in draft.trips.values()])
    loads = np.zeros((len(sections), len(periods)))
    origins, origin_of = np.unique(starts, return_inverse=True)
    for first in range(0, len(origins), ORIGINS_AT_ONCE):
        _, before = dijkstra(
            graph, indices=origins[first : first + ORIGINS_AT_ONCE], return_predecessors=True
        )
        riding = np.flatnonzero((origin_of >= first) & (origin_of < first + ORIGINS_AT_ONCE))
        at = ends[riding]
        while (back := before[origin_of[riding] - first, at]).size and (going := back >= 0).any():
            riding, back, at = riding[going], back[going], at[going]
            used = np.asarray(number[back, at]).ravel()
            for column in range(len(periods)):
                loads[:, column] += np.bincount(used, trips[riding, column], len(sections))
            at = back
    return loads


def _vehicles_on_lines(
    draft: Draft, sections: dict[Section, Item], load: np.ndarray, period: str
) -> tuple[float, int] | None:
    """The fewest on the files' own lines, in fractions and whole, for the sections that those run."""
    from scipy.optimize import LinearConstraint, milp

    number = {section: index for index, section in enumerate(sections)}
    entries = []
    for column, line in enumerate(draft.lines.values()):
        types = [v for v in draft.fleet if line["system"] in (v["system"], *v.get("also_serves", ()))]
        places = (
            60 * max(v["capacity"] for v in types) / cycle_of(line, period, sections, draft.layover_minutes)
        )
        entries += [(places, number[section], column) for section in set(run_of(line))]
    if not entries:
        return None
    values, rows, columns = zip(*entries, strict=True)
    served, count = np.unique(rows), len(draft.lines)
    enough = LinearConstraint(
        csr_array((values, (rows, columns)), shape=(len(sections), count))[served], load[served]
    )
    smooth = milp(np.ones(count), constraints=enough)
    if not smooth.success:
        return None
    whole = (
        count <= MOST_LINES_EXACT
        and milp(
            np.ones(count), constraints=enough, integrality=np.ones(count), options={"node_limit": 200}
        ).fun
    )
    return smooth.fun, round(whole) if whole else math.ceil(smooth.fun)
