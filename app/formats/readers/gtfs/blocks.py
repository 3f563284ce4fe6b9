"""Blocks: which trips one vehicle runs in turn, and so how many vehicles the operator has out."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from app.formats.readers.gtfs.legs import LONGEST_LINK_KM, Courses
from app.formats.readers.gtfs.pairing import Pairing, RoundTrip
from app.formats.readers.gtfs.patterns import Pattern
from app.formats.readers.gtfs.peak import Span, most_at_once
from app.formats.readers.gtfs.trips import Route, Trip
from app.formats.readers.gtfs.windows import HOUR, Windows

# After a longer wait, a vehicle is taken to have been in the depot.
LONGEST_WAIT = HOUR
# Times are rounded, so a trip may seem to start just before the last has ended.
MOST_OVERLAP = 120
# Of a group of routes' trips: with fewer in blocks, the blocks do not tell its fleet.
LEAST_COVER = 0.8
# A line's places count once on a section, however often it passes, so joined lines must mostly differ.
MOST_SHARED = 0.5


class Run(NamedTuple):
    start: int
    end: int
    trip: Trip


class Blocks:
    def __init__(self, trips: list[Trip], windows: Windows) -> None:
        self.windows = windows
        days: dict[tuple[str, int], list[Run]] = defaultdict(list)
        for trip in trips:
            for shift in trip.shifts if trip.block and not trip.bands else ():
                days[trip.block, shift].append(
                    Run(trip.start + shift, trip.start + shift + trip.seconds, trip)
                )
        self.duties: list[list[Run]] = []
        """Each is one vehicle's trips, from leaving the depot to going back."""
        self.overlapping: list[str] = []
        for (block, _), runs in days.items():
            runs.sort(key=lambda run: run[:2])
            if any(later.start < run.end - MOST_OVERLAP for run, later in pairwise(runs)):
                self.overlapping.append(block)
            elif len(runs) > 1:
                self.duties.append(runs[:1])
                for run, later in pairwise(runs):
                    if later.start - run.end > LONGEST_WAIT:
                        self.duties.append([])
                    self.duties[-1].append(later)
        self.trips = {run.trip for duty in self.duties for run in duty}

    def in_windows(self, run: Run) -> bool:
        return any(run.start < end and start <= run.end for start, end in self.windows.values())

    def spans(self, layover: int) -> dict[Route, list[Span]]:
        """When a vehicle is out on each route, with its wait for the next trip."""
        spans = defaultdict(list)
        for duty in self.duties:
            ends = [*(run.start for run in duty[1:]), duty[-1].end + layover]
            for run, end in zip(duty, ends, strict=True):
                spans[run.trip.route].append(Span(run.start, end - run.start))
        return spans


class Interlining:
    """Brings the lines' vehicles as near to the blocks' as whole vehicles on each line allow."""

    def __init__(self, blocks: Blocks, patterns: list[Pattern], pairing: Pairing, courses: Courses) -> None:
        self.blocks, self.patterns, self.pairing, self.courses = blocks, patterns, pairing, courses
        pattern_of = {trip: pattern for pattern in patterns for trip in pattern.trips}
        self.links: Counter[tuple[Pattern, Pattern]] = Counter(
            (pattern_of[run.trip], pattern_of[later.trip])
            for duty in blocks.duties
            for run, later in pairwise(duty)
            if blocks.in_windows(run) or blocks.in_windows(later)
        )

    def apply(self, lines: list[RoundTrip]) -> list[RoundTrip]:
        """The lines that it adds, each of which joins two or more of `lines`."""
        added = []
        by_route = self.blocks.spans(round(60 * self.courses.layover))
        for routes in self._groups(lines):
            group = [line for line in lines if line.route in routes]
            spans = [span for route in routes for span in by_route[route]]
            out = {period: most_at_once(spans, *span)[0] for period, span in self.blocks.windows.items()}
            joined = self._join_lines(group, sum(out.values()))
            for period, count in out.items():
                self._deal([*group, *joined], period, count)
            added += [line for line in joined if self.courses.headways(line)]
        return added

    def _groups(self, lines: list[RoundTrip]) -> list[set[Route]]:
        """Routes that share vehicles, where nearly all their trips are in blocks."""
        groups = DisjointSet(pattern.route for pattern in self.patterns)
        for line in lines:
            for trip in (trip for pattern in line.patterns for trip in pattern.trips):
                groups.merge(line.route, trip.route)
        for before, after in self.links:
            if before.total and after.total:
                groups.merge(before.route, after.route)
        trips: dict[Route, list[bool]] = defaultdict(list)
        for trip in (trip for pattern in self.patterns for trip in pattern.trips):
            if any(trip.departures(*span) for span in self.blocks.windows.values()):
                trips[groups[trip.route]].append(trip in self.blocks.trips)
        return [
            groups.subset(root) for root, known in trips.items() if sum(known) >= LEAST_COVER * len(known)
        ]

    def _join_lines(self, group: list[RoundTrip], vehicles: int) -> list[RoundTrip]:
        """Only while the lines, even with no layover, would take more vehicles than the blocks."""
        joined: list[RoundTrip] = []
        excess = self.courses.fleet(group, with_layovers=False) - vehicles
        holding = defaultdict(list)
        for line in group:
            for pattern in line.patterns:
                holding[pattern].append(line)
        for (before, after), _ in self.links.most_common():
            if self.pairing.gap(before.stops[-1], after.stops[0]) > LONGEST_LINK_KM:
                continue
            for first, second in [(a, b) for a in holding[before] for b in holding[after]]:
                if excess > 0 and (result := self._join(first, before, second, after)):
                    line, saved = result
                    excess -= saved
                    joined.append(line)
                    for pattern in line.patterns:
                        holding[pattern].append(line)
        return joined

    def _join(
        self, first: RoundTrip, before: Pattern, second: RoundTrip, after: Pattern
    ) -> tuple[RoundTrip, int] | None:
        """A line that goes on from `before` as `after`, and the vehicles that it saves."""
        shared = {period: min(first.count(period), second.count(period)) for period in self.blocks.windows}
        common = len(first.sections() & second.sections())
        if (
            not any(shared.values())
            or first.closed != second.closed
            or first.route.system != second.route.system
            or set(first.patterns) & set(second.patterns)
            or common > MOST_SHARED * len(first.sections() | second.sections())
        ):
            return None
        i, j = first.patterns.index(before), second.patterns.index(after)
        if first.closed:
            inner = second.patterns[j:] + second.patterns[:j]
            patterns = [before, *inner, *first.patterns[i + 1 :], *first.patterns[:i]]
        elif (i, j) == (len(first.patterns) - 1, 0):
            patterns = first.patterns + second.patterns
        else:
            return None
        closed = first.closed or self.pairing.is_loop(tuple(s for p in patterns for s in p.stops))
        parts = [part for line in (first, second) for part in line.parts or [line]]
        line = RoundTrip(first.route, patterns, closed, [dict(shared) for _ in patterns], True, parts)
        rests = [
            replace(old, departures=[{p: old.count(p) - n for p, n in shared.items()} for _ in old.patterns])
            for old in (first, second)
        ]
        saved = self.courses.fleet([first, second], False) - self.courses.fleet([line, *rests], False)
        if saved <= 0:
            return None
        first.departures, second.departures = (rest.departures for rest in rests)
        return line, saved

    def _deal(self, group: list[RoundTrip], period: str, vehicles: int) -> None:
        """Layovers stretch or shrink. Headways stay as the timetable has them."""
        headways = {line: h for line in group if (h := self.courses.headways(line).get(period))}
        riding = {line: self.courses.riding(line, period) for line in headways}
        counts = {line: self.courses.vehicles(line)[period] for line in headways}
        least = {line: self.courses.vehicles(line, with_layovers=False)[period] for line in headways}

        def waiting(line: RoundTrip, change: int) -> float:
            return (counts[line] + change) * headways[line] / riding[line]

        for _ in range(vehicles - sum(counts.values()) if counts else 0):
            counts[min(counts, key=lambda line: waiting(line, 1))] += 1
        for _ in range(sum(counts.values()) - vehicles):
            if spare := [line for line in counts if counts[line] > least[line]]:
                counts[max(spare, key=lambda line: waiting(line, -1))] -= 1
        for line, count in counts.items():
            line.vehicles[period] = count
