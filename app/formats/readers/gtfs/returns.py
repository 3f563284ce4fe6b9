"""Trips that go one way, and those of another line that bring their vehicles back."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from app.formats.readers.gtfs.legs import LONGEST_LINK_KM, Courses
from app.formats.readers.gtfs.pairing import Pairing, RoundTrip
from app.formats.readers.gtfs.patterns import Pattern

# A window's edges alone can give one direction a departure more than the other.
LEAST_SURPLUS = 2
# Fewer of a one-way line's trips than this share are not worth a line of their own.
LEAST_REMAINDER = 0.25


class Surplus(NamedTuple):
    """The departures of one direction that the other does not bring back."""

    trip: RoundTrip
    leg: int

    @property
    def pattern(self) -> Pattern:
        return self.trip.patterns[self.leg]

    def by_period(self) -> dict[str, float]:
        own = self.trip.departures[self.leg]
        other = self.trip.departures[1 - self.leg] if self.trip.closed else dict.fromkeys(own, 0.0)
        return {period: max(0, count - other[period]) for period, count in own.items()}

    def counts(self) -> bool:
        return max(self.by_period().values()) >= (1e-9 if self.trip.one_way() else LEAST_SURPLUS)


def share_returns(trips: list[RoundTrip], pairing: Pairing, courses: Courses) -> list[RoundTrip]:
    """The new lines, such as an express out and a local back. Their departures are taken from `trips`."""
    systems: dict[str, list[Surplus]] = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: not trip.one_way()):
        if len(trip.patterns) == 1 + trip.closed:
            ends = (Surplus(trip, index) for index in range(len(trip.patterns)))
            systems[trip.route.system] += [surplus for surplus in ends if surplus.counts()]
    added = []
    for surpluses in systems.values():
        for out in surpluses:
            backs = [b for b in surpluses if _brings_back(out, b, pairing)]
            backs.sort(
                key=lambda b: (sum(pairing.gaps(out.pattern, b.pattern)), b.trip.route != out.trip.route)
            )
            for back in backs:
                if back.trip is not out.trip and out.counts() and back.counts():
                    added += _join(out, back, pairing, courses)
    return added


def _brings_back(out: Surplus, back: Surplus, pairing: Pairing) -> bool:
    directions = out.trip.route is back.trip.route and out.trip.one_way() and back.trip.one_way()
    return pairing.meets(out.pattern, back.pattern, LONGEST_LINK_KM) or bool(
        directions and pairing.is_opposite(out.pattern, back.pattern)
    )


def _join(out: Surplus, back: Surplus, pairing: Pairing, courses: Courses) -> list[RoundTrip]:
    shared = {period: min(count, back.by_period()[period]) for period, count in out.by_period().items()}
    if not any(shared.values()):
        return []
    sides = out, back
    taken = [_taken(side, shared) for side in sides]
    joined = RoundTrip(out.trip.route, [out.pattern, back.pattern], True, taken, main=True)
    rests = [replace(side.trip, departures=[dict(d) for d in side.trip.departures]) for side in sides]
    for side, rest, counts in zip(sides, rests, taken, strict=True):
        for period, count in counts.items():
            rest.departures[side.leg][period] -= count
    before = courses.fleet([replace(side.trip, main=True) for side in sides])
    after = courses.fleet([joined, *(replace(rest, main=True) for rest in rests)])
    # A one-way line's way back is only a guess, which a real one replaces even where it saves nothing.
    sure = bool(out.trip.one_way()) and pairing.meets(out.pattern, back.pattern)
    if after >= before + sure:
        return []
    for side, rest in zip(sides, rests, strict=True):
        side.trip.departures = rest.departures
    return [joined]


def _taken(side: Surplus, shared: dict[str, float]) -> dict[str, float]:
    own = side.by_period()
    if side.trip.one_way() and sum(shared.values()) >= (1 - LEAST_REMAINDER) * sum(own.values()):
        return own
    return dict(shared)
