"""Trips between zones, from a table or a model's matrix."""

import numpy as np

from app.formats.demand.areas import Areas
from app.formats.demand.trip_list import TripList
from app.formats.demand.zoning import NO_ZONE, Zoning
from app.formats.errors import FormatError, amount_of, some_of
from app.formats.readers.demand import MOST_LOST
from app.formats.readers.draft import Draft

MOST_ZONES = 400


def add_zone_trips(listed: TripList, cells: Areas, draft: Draft, scale: float) -> int:
    """Each trip ends up in the draft or in a warning. Returns the number of rows that lost all theirs."""
    cell_of = cells.numbers_of(listed.labels)
    trips = listed.trips * scale
    a, b = cell_of[listed.origins], cell_of[listed.destinations]
    known = (a != NO_ZONE) & (b != NO_ZONE)
    books = _Books(listed, trips, draft)
    _check_labels(listed, cell_of, cells, known, books)
    size = len(cells.ids)
    weights = np.bincount(a[known], trips[known], size) + np.bincount(b[known], trips[known], size)
    zoning = Zoning(cells, weights, MOST_ZONES, draft)
    start, end = zoning.zone_of[a], zoning.zone_of[b]
    served = known & (start != NO_ZONE) & (end != NO_ZONE)
    far = [cells.ids[cell] for cell in np.flatnonzero((zoning.zone_of == NO_ZONE) & (weights > 0))]
    books.leave_out(
        known & ~served,
        "trips_unserved",
        f"begin or end in zones with no stop within a walk of {zoning.access.metres:,.0f} m: {some_of(far)}",
    )
    books.leave_out(served & (start == end), "same_zone_demand", "stay within one zone", doubtful=False)
    kept = served & (start != end) & (trips > 0)
    if not kept.any():
        raise FormatError(f"{listed.name}: there is no trip between two zones that have a stop nearby.")
    shape = (len(zoning.ids), len(zoning.ids), len(listed.periods))
    keys = np.ravel_multi_index((start[kept], end[kept], listed.period[kept]), shape)
    distinct, places = np.unique(keys, return_inverse=True)
    for origin, destination, period, total in zip(
        *np.unravel_index(distinct, shape), np.bincount(places, trips[kept]).tolist(), strict=True
    ):
        pair = zoning.ids[origin], zoning.ids[destination]
        draft.trips.setdefault(pair, {})[listed.periods[period]] = total
    told = any(notice.code == "repeated_demand" for notice in draft.warnings) or listed.per_hour
    if len(distinct) < len(keys) and not (zoning.merged or told):
        message = (
            f"{listed.name}: pairs of zones that come again ({len(keys) - len(distinct)}) were added up."
        )
        draft.warn("repeated_demand", message, "/demand")
    studied = np.zeros(size, dtype=bool)
    studied[cell_of[cell_of != NO_ZONE]] = True
    if idle := [cells.ids[cell] for cell in np.flatnonzero(weights == 0)]:
        message = f"{cells.name}: zones with no trips ({len(idle):,}) were left out: {some_of(idle)}."
        draft.warn("zones_without_trips", message, "/zones")
    zoning.keep_lines_outside(studied)
    return len(np.setdiff1d(listed.rows[trips > 0], listed.rows[kept]))


class _Books:
    def __init__(self, listed: TripList, trips: np.ndarray, draft: Draft) -> None:
        hours = {period["id"]: period.get("hours", 1) for period in draft.periods}
        self.trips = trips * np.array([hours.get(period, 1) for period in listed.periods])[listed.period]
        self.name, self.draft = listed.name, draft

    def share(self, rows: np.ndarray) -> float:
        return float(self.trips[rows].sum() / self.trips.sum())

    def leave_out(self, rows: np.ndarray, code: str, cause: str, doubtful: bool = True) -> None:
        if share := self.share(rows):
            lost, total = (amount_of(trips) for trips in (self.trips[rows].sum(), self.trips.sum()))
            message = f"{self.name}: {lost} of {total} trips ({share:.1%}) were left out, as they {cause}."
            doubt = doubtful and share > MOST_LOST
            self.draft.warn(code, message, "/demand", doubt=doubt, caveat=doubtful)


def _check_labels(
    listed: TripList, cell_of: np.ndarray, cells: Areas, known: np.ndarray, books: _Books
) -> None:
    """A model has outside zones that its map leaves out. Where most are missing, the files do not match."""
    missing = np.flatnonzero((cell_of == NO_ZONE) & (listed.by_label() > 0))
    if not missing.size:
        return
    labels = some_of([listed.labels[label] for label in missing])
    skip, share = books.draft.use("skip_unknown_stops"), books.share(~known)
    if skip is False or share == 1 or (share > 0.5 and not skip):
        raise FormatError(
            f"{listed.place(int(listed.rows[~known][0]))}: {cells.name} has no zone {labels}, and so no "
            f"place for {share:.0%} of the trips. Its zones are {some_of(cells.ids)}. "
            "Set columns to name the column of their ids, or set skip_unknown_stops."
        )
    books.leave_out(~known, "unknown_zones", f"name zones that {cells.name} lacks: {labels}")
