"""Trips between zones, estimated from where people live and work."""

import numpy as np
from scipy.spatial.distance import cdist

from app.formats.demand.areas import Areas
from app.formats.demand.zoning import NO_ZONE, Zoning
from app.formats.errors import FormatError
from app.formats.readers.draft import Draft
from app.formats.readers.routes import cycle_of
from app.formats.readers.ways import lines_today, ways_in

MOST_ZONES = 120
MOST_PAIRS = 1_000_000
DECAY_KM = 6
"""A destination this much farther away draws 37% as many."""
WALKED_KM = 1
"""Half of the trips of this length are made on foot, and are no demand."""
JOBS_SHARE = 0.8
"""Of a zone's pull. Its residents stand for the rest: shops, schools and visits."""
TRIPS_A_RESIDENT = 0.02
TRIPS_A_ZONE = 100
"""An hour, where nothing says how many live there."""


def estimate_from_population(cells: Areas, draft: Draft) -> None:
    known = cells.residents is not None
    residents = np.ones(len(cells.ids)) if cells.residents is None else cells.residents
    if not residents.any():
        raise FormatError(f"{cells.name}: no one lives in any of its zones.")
    pull = residents / residents.sum()
    if has_jobs := cells.jobs is not None and cells.jobs.any():
        pull = (1 - JOBS_SHARE) * pull + JOBS_SHARE * cells.jobs / np.sum(cells.jobs)
    zoning = Zoning(cells, residents / residents.sum() + pull, MOST_ZONES, draft)
    if len(zoning.ids) ** 2 > MOST_PAIRS:
        raise FormatError(f"The option max_zones: trips are estimated for at most {MOST_PAIRS**0.5:,.0f}.")
    homes = zoning.sums(residents)
    from_home = trips_from_home(homes, zoning.sums(pull), cdist(zoning.centres, zoning.centres))
    given = draft.use("trips_per_hour")
    total = given or homes.sum() * (TRIPS_A_RESIDENT if known else TRIPS_A_ZONE)
    total *= 1 if given else draft.use("demand_scale") or 1
    stranded = _add_trips(from_home, total, zoning, draft)
    zoning.keep_lines_outside(np.ones(len(residents), dtype=bool))
    if known:
        _note_people(zoning, homes, draft)
    draft.warn(
        "demand_estimated",
        _notice(cells, homes.sum(), total, bool(has_jobs), bool(given), len(draft.period_ids())),
        "/demand",
        doubt=not (given and known),
        caveat=True,
    )
    _warn_of_unserved(zoning, residents, total, stranded, draft)


def trips_from_home(homes: np.ndarray, pull: np.ndarray, km: np.ndarray) -> np.ndarray:
    """Every resident travels equally often. Distance, not today's service, decides where to."""
    draw = pull * np.exp(-np.minimum(km / DECAY_KM, 500))
    ridden = km**2 / (km**2 + WALKED_KM**2)
    return homes[:, None] * draw / draw.sum(axis=1, keepdims=True) * ridden


def share_from_home(start: str | None) -> float:
    """People leave home in the morning, and return in the afternoon."""
    hour = int(start.partition(":")[0]) % 24 if start else 12
    return 0.8 if 4 <= hour < 10 else 0.3 if hour >= 15 else 0.5


def _add_trips(from_home: np.ndarray, total: float, zoning: Zoning, draft: Draft) -> float:
    """Returns the largest share of a period's trips that had no way."""
    ids, stranded = zoning.ids, 0.0
    starts = {period["id"]: period.get("start") for period in draft.periods}
    for period, level in _levels(draft).items():
        outward = share_from_home(starts.get(period))
        wanted = outward * from_home + (1 - outward) * from_home.T
        trips = wanted * np.isfinite(ways_in(draft, period).minutes(ids, ids))
        if not (level and trips.any()):
            continue
        stranded = max(stranded, 1 - trips.sum() / wanted.sum())
        trips *= level * total / trips.sum()
        for a, b in zip(*np.nonzero(trips > total * 1e-12), strict=True):
            draft.trips.setdefault((ids[a], ids[b]), {})[period] = float(f"{trips[a, b]:.8g}")
    if not draft.trips:
        raise FormatError(
            f"{zoning.cells.name}: the network joins no two of its zones. "
            "Set max_walk_metres, or use finer zones."
        )
    return stranded


def _levels(draft: Draft) -> dict[str, float]:
    """Each period's demand against the busiest's, for which today's departures are the only evidence."""
    sections = draft.sections()
    departures = {
        period: sum(
            draft.vehicles_today[line["id"]][period] / cycle_of(line, period, sections, draft.layover_minutes)
            for line in lines_today(draft, period)
        )
        for period in draft.period_ids()
    }
    most = max(departures.values())
    return {period: count / most if most else 1 for period, count in departures.items()}


def _note_people(zoning: Zoning, homes: np.ndarray, draft: Draft) -> None:
    people = {"population": homes}
    if zoning.cells.jobs is not None:
        people["jobs"] = zoning.sums(zoning.cells.jobs)
    for number, id in enumerate(zoning.ids):
        draft.zones[id]["meta"] = {name: round(float(sums[number]), 2) for name, sums in people.items()}


def _notice(cells: Areas, served: float, total: float, jobs: bool, given: bool, periods: int) -> str:
    if cells.residents is None:
        basis = f"{cells.name}, which has no column of population, so each of its zones counts the same"
        rate = f"{TRIPS_A_ZONE} for each zone"
    else:
        work = f" and {np.sum(cells.jobs):,.0f} jobs" if jobs and cells.jobs is not None else ""
        basis = f"the {cells.residents.sum():,.0f} residents{work} of {cells.name}"
        rate = f"{total / served:.2g} for each resident near a stop"
    source = "is as given" if given else f"is an assumption, {rate}: set trips_per_hour"
    others = " It is the busiest period's; the others follow today's departures." * (periods > 1)
    return (
        f"The demand is an estimate, by a gravity model, from {basis}. "
        f"Trips run between homes and {'jobs, in the main' if jobs else 'other homes'}; they thin out with "
        f"distance, to 37% at {DECAY_KM} km, and most of those under {WALKED_KM} km are walked. "
        f"The total, {total:,.0f} trips an hour, {source}.{others} "
        "No count has checked it: use it to compare plans, not to size a line."
    )


def _warn_of_unserved(
    zoning: Zoning, residents: np.ndarray, total: float, stranded: float, draft: Draft
) -> None:
    far = (zoning.zone_of == NO_ZONE) & (residents > 0)
    if far.any():
        lost, everyone = residents[far].sum(), residents.sum()
        who = "zones" if zoning.cells.residents is None else f"residents, in {far.sum():,} cells,"
        message = (
            f"{zoning.cells.name}: {lost:,.0f} {who} have no stop within a walk of "
            f"{zoning.access.metres:,.0f} m ({lost / everyone:.1%} of all). "
            "The demand's total is shared among the others; at their rate, "
            f"these would add {total * lost / (everyone - lost):,.0f} trips an hour."
        )
        draft.warn("trips_unserved", message, "/demand", caveat=True)
    if stranded > 1e-9:
        message = (
            f"{stranded:.2%} of the estimated trips, about {total * stranded:,.0f} an hour, are between "
            "zones that no lines join. The demand's total is shared among the others."
        )
        draft.warn("demand_without_path", message, "/demand", caveat=True)
