"""Trips between stops, estimated so that they reproduce the counts."""

from collections import defaultdict
from functools import cache, partial

import numpy as np

from app.formats.demand.areas import Areas
from app.formats.demand.counts import Counts, Group
from app.formats.demand.coverage import keep_vehicles, lines_beyond
from app.formats.demand.fitting import Pairs, fitted, misfit
from app.formats.demand.seeds import MOST_PAIRS, along_legs, lines_by_label, over_the_network
from app.formats.demand.trip_list import TripList
from app.formats.demand.zone_trips import add_zone_trips
from app.formats.errors import FormatError, amount_of, some_of
from app.formats.readers.draft import Draft, loosely
from app.formats.readers.routes import legs_of
from app.formats.readers.ways import ways_in
from schemas.checks.route_choice import MOST_DESTINATIONS_TIMES_PLACES

MOST_STOPS_A_LINE = 1000
DOUBTFUL_MISFIT = 0.1
SMALLEST_SHARE = 1e-6
"""Of a stop's boardings. Pairs with less are noise of the fitting."""


def estimate_from_counts(counts: Counts, draft: Draft) -> None:
    counts.check(draft)
    estimate = _Estimate(counts, draft)
    for group, stops in estimate.groups.items():
        estimate.fit(group, stops)
    if not draft.trips:
        raise FormatError(f"{counts.name}: the network joins no two of the stops with counts.")
    estimate.tell()
    estimate.keep_uncounted_lines()
    _gather_into_zones(counts.name, draft)


def _gather_into_zones(name: str, draft: Draft) -> None:
    """On request, or where route choice could not hold so many stops."""
    ends = {stop for pair in draft.trips for stop in pair}
    size = len(ends) * len(draft.stops) * len(draft.period_ids())
    too_large = draft.route_choice is not None and size > MOST_DESTINATIONS_TIMES_PLACES
    if len(ends) > (draft.options.max_zones or len(ends)) or too_large:
        entries = (
            (0, *pair, n, period) for pair, trips in draft.trips.items() for period, n in trips.items()
        )
        listed = TripList.of_entries(name, lambda _: name, entries)
        draft.trips.clear()
        add_zone_trips(listed, Areas.at_stops(draft, ends), draft, scale=1)


class _Estimate:
    def __init__(self, counts: Counts, draft: Draft) -> None:
        self.counts, self.draft = counts, draft
        self.scale = draft.use("demand_scale") or 1
        self.has_alightings = bool(counts.totals()[1])
        self.lines = lines_by_label(draft)
        self.ways = cache(partial(ways_in, draft))
        self.groups: dict[Group, dict[str, np.ndarray]] = defaultdict(dict)
        for (period, line, direction), stops in counts.groups.items():
            # Without alightings, the other direction's boardings stand for them.
            group = self.groups[period, line, direction if self.has_alightings and line else ""]
            for stop, values in stops.items():
                group[stop] = group.get(stop, 0) + values * self.scale
        self.boardings, self.errors = 0.0, np.zeros(2)
        self.stranded: dict[str, float] = defaultdict(float)
        self.is_sample = False

    def fit(self, group: Group, by_stop: dict[str, np.ndarray]) -> None:
        period, line, direction = group
        stops = [stop for stop, values in by_stop.items() if values.any()]
        counts = np.array([by_stop[stop] for stop in stops]).reshape(-1, 2)
        if not counts[:, 0].any():
            return
        boardings = counts[:, 0]
        alightings = counts[:, 1] if counts[:, 1].any() else boardings
        counts[:, 1] = alightings * boardings.sum() / alightings.sum()
        # A trace lets those ride whose every destination counted no one.
        wanted = np.maximum(counts[:, 1], 1e-12 * boardings.sum())
        ways = self.ways(period)
        if line and len(stops) <= MOST_STOPS_A_LINE:
            seed = along_legs(stops, self._legs(line, direction, by_stop), ways.minutes(stops, stops))
        else:
            seed = over_the_network(stops, counts, ways, self.draft)
            self.is_sample |= len(stops) ** 2 > MOST_PAIRS
        self._add(stops, fitted(seed, boardings, wanted), counts, period)

    def _legs(self, label: str, direction: str, by_stop: dict[str, np.ndarray]) -> list[list[str]]:
        lines = self.lines.get(loosely(label)) or self.draft.lines.values()
        legs = [leg for line in lines for leg in legs_of(line)]
        return (direction and [leg for leg in legs if _boarded_first(leg, by_stop)]) or legs

    def _add(self, stops: list[str], pairs: Pairs, counts: np.ndarray, period: str) -> None:
        boardings = counts[:, 0]
        kept = pairs.trips > SMALLEST_SHARE * boardings[pairs.origins]
        origins, destinations, trips = pairs.origins[kept], pairs.destinations[kept], pairs.trips[kept]
        carried = np.bincount(origins, trips, len(stops))
        trips = trips * boardings[origins] / carried[origins]
        for a, b, value in zip(origins.tolist(), destinations.tolist(), trips.tolist(), strict=True):
            by_period = self.draft.trips.setdefault((stops[a], stops[b]), {})
            by_period[period] = by_period.get(period, 0) + value
        for stop in np.flatnonzero((carried == 0) & (boardings > 0)):
            self.stranded[stops[stop]] += boardings[stop]
        self.boardings += boardings.sum()
        self.errors += misfit(origins, trips, boardings), misfit(destinations, trips, counts[:, 1])

    def tell(self) -> None:
        draft, name = self.draft, self.counts.name
        on, off = self.counts.totals().tolist()
        errors = self.errors / self.boardings
        labels = list(dict.fromkeys(line for _, line, _ in self.groups if line))
        periods = len({period for period, _, _ in self.groups})
        sentences = [
            f"The demand is an estimate, by proportional fitting, from the {self.boardings:,.0f} boardings "
            f"an hour of {name}{f', summed over {periods} periods' * (periods > 1)}.",
            "Each line is fitted by itself, so a trip with a transfer counts as two trips."
            if labels
            else "Each boarding starts a trip, so any transfers among them overstate the demand.",
            "Trips that are short or need no transfer are taken to be somewhat likelier.",
            "A sample of the pairs of stops stands for all of them." * self.is_sample,
            "With no alightings counted, each stop has as many as it has boardings, which suits a whole day "
            "better than a peak." * (not off),
            f"Alightings were scaled by {on / (off or 1):.3g} to equal the boardings."
            * bool(off and abs(on / off - 1) > 0.001),
            f"The trips reproduce the boardings within {errors[0]:.1%} and the alightings within "
            f"{errors[1]:.1%}. Other trips would fit the same counts.",
        ]
        message, doubt = " ".join(filter(None, sentences)), bool(errors.max() > DOUBTFUL_MISFIT)
        draft.warn("demand_estimated", message, "/demand", doubt=doubt, caveat=True)
        if self.stranded:
            message = (
                f"{name}: {amount_of(sum(self.stranded.values()))} boardings an hour were left out, "
                f"as no line leads from their stops to another with counts: {draft.labels(self.stranded)}."
            )
            draft.warn("demand_without_path", message, "/demand", caveat=True)
        if unknown := [label for label in labels if loosely(label) not in self.lines]:
            message = f"{name}: the network has no line {some_of(unknown)}. Any line may carry their counts."
            draft.warn("unknown_lines", message, "/demand")

    def keep_uncounted_lines(self) -> None:
        labels = {loosely(line) for _, line, _ in self.groups}
        if labels <= self.lines.keys():
            counted = {line["id"] for label in labels for line in self.lines[label]}
            uncounted = [id for id in self.draft.vehicles_today if id not in counted]
            keep_vehicles(self.draft, uncounted, "have no counts")
        else:
            stops = {stop for group in self.groups.values() for stop in group}
            keep_vehicles(self.draft, lines_beyond(self.draft, stops), "call at many stops with no counts")


def _boarded_first(leg: list[str], by_stop: dict[str, np.ndarray]) -> bool:
    """A file's 0 and 1, or in and out, say nothing of our legs. But people board before they alight."""
    counts = np.array([by_stop[stop] for stop in leg if stop in by_stop]).reshape(-1, 2)
    on, off = np.arange(len(counts)) @ counts / np.maximum(counts.sum(axis=0), 1e-300)
    return bool(on < off)
