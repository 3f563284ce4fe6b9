"""A feed's service as the problem's candidate lines, with today's vehicles on them."""

from collections import Counter
from collections.abc import Container
from itertools import accumulate, pairwise
from typing import Any

from app.formats.errors import some_of
from app.formats.gtfs_terms import RUNNING_SECONDS
from app.formats.readers.draft import Item, Section
from app.formats.readers.gtfs.legs import Hop, Leg, stops_of
from app.formats.readers.gtfs.pairing import RoundTrip
from app.formats.readers.gtfs.patterns import LEAST_MINUTES
from app.formats.readers.gtfs.todays_service import Service
from app.formats.readers.gtfs.trips import Route
from app.formats.readers.routes import Paths, route_fields, run_of, run_today

DWELL_MINUTES = 0.25


def route_labels(service: Service) -> dict[Route, str]:
    """A route's short name, if no other has it."""
    names = Counter(route.short_name for route in service.lines)
    return {
        r: r.short_name if r.short_name and names[r.short_name] == 1 else r.id or "-" for r in service.lines
    }


class LineBuilder:
    def __init__(self, service: Service, other_feeds: Container[str]) -> None:
        self.service, self.courses = service, service.courses
        self.feed, self.stations = service.timetable.feed, service.timetable.stations
        self.draft = self.feed.draft
        self.labels = {
            route: f"{self.feed.tag}:{label}" if label in other_feeds else label
            for route, label in route_labels(service).items()
        }
        self.numbers: Counter[Route] = Counter()
        self.ids: dict[RoundTrip, str] = {}
        self.lines: list[Item] = []

    def build(self) -> list[Item]:
        everything = [trip for trips in self.service.lines.values() for trip in trips]
        main = {section for trip in everything if trip.main for section in trip.sections()}
        served = {stop for section in main for stop in section}
        # Demand takes shortest paths, so a rare express would draw all of it off the main lines.
        short_cuts = {s for trip in everything for s in trip.sections() - main if served.issuperset(s)}
        for trip in everything:
            if trip.main or (trip.closed and not trip.sections() & short_cuts):
                self._add(trip, self.courses.legs(trip))
        kept = {stop for line in self.lines for section in run_of(line) for stop in section}
        streets = Paths({section: self.courses.minutes[section] for section in sorted(main)})
        for trip in everything:
            if any(pattern.total and not kept.issuperset(pattern.stops) for pattern in trip.patterns):
                out, back = (self._along(leg, streets, served, main) for leg in self.courses.legs(trip))
                self._add(trip, (out, back))
                kept.update(stops_of(out), stops_of(back))
        self._offer_passed_stops(kept)
        self._report()
        return self.lines

    def _along(self, leg: Leg, streets: Paths, served: set[str], main: set[Section]) -> Leg:
        """The leg, with the main lines' way in place of its short cuts."""
        hops: Leg = []
        for hop in leg:
            cuts = hop.section not in main and served.issuperset(hop.section)
            way = streets.shortest(*hop.section) if cuts else None
            hops += self.courses.hops(way) if way else [hop]
        return hops

    def _add(self, trip: RoundTrip, legs: tuple[Leg, Leg]) -> None:
        route, (out, back) = trip.route, map(stops_of, legs)
        if trip.parts:
            id = "+".join(self.labels[route] for route in dict.fromkeys(part.route for part in trip.parts))
            name = " + ".join(
                dict.fromkeys(self._name(part.route, part.route.long_name) for part in trip.parts)
            )
            id, name = id[:80], name[:200] or self._title(out, back, None)
        else:
            self.numbers[route] += 1
            label, number = self.labels[route], self.numbers[route]
            id, title = label if number == 1 else f"{label}/{number}", route.long_name
            if number > 1 or not (title or route.short_name):
                title = self._title(out, back, self.draft.lines.get(label))
            name = self._name(route, title)
        meta: dict[str, Any] = {"route_id": route.id, "color": route.colour}
        if len(routes := dict.fromkeys(each.route.id for p in trip.patterns for each in p.trips)) > 1:
            meta["route_ids"] = list(routes)
        meta[RUNNING_SECONDS] = self._running_seconds(legs)
        fields = {"name": name, **route_fields(out, back), "system": route.system, "colour": route.colour}
        line = self._line(
            id, route.place, fields | {"meta": {k: v for k, v in meta.items() if v is not None}}
        )
        self.ids[trip] = line["id"]
        self._schedule(line, trip, legs)

    def _line(self, id: str, place: str, fields: dict[str, Any]) -> Item:
        while id in self.draft.lines:
            id += "'"
        self.draft.lines[id] = Item(place, {"id": id, **fields})
        self.lines.append(self.draft.lines[id])
        return self.draft.lines[id]

    @staticmethod
    def _name(route: Route, title: str) -> str:
        named = title == route.short_name or title.startswith(f"{route.short_name} ")
        return title if named else f"{route.short_name} {title}".strip()

    def _title(self, out: list[str], back: list[str], main: Item | None) -> str:
        """Its ends, and a stop that tells it from its route's main line."""
        far = out[-1] if back else max(out, key=lambda stop: self.stations.gap(out[0], stop))
        title = f"{self.stations.name(out[0])} – {self.stations.name(far)}"
        if main and {out[0], far} == {main["stops"][0], main["stops"][-1]}:
            usual = {stop for section in run_of(main) for stop in section}
            if others := [stop for stop in out + back if stop not in usual]:
                title += f" via {self.stations.name(others[0])}"
        return title

    def _running_seconds(self, legs: tuple[Leg, Leg]) -> dict[str, list[list[int]]] | None:
        """The line's own times, for the periods in which they are not the edges'."""

        def seconds(minutes: list[list[float]]) -> list[list[int]]:
            passing = ([round(60 * time) for time in accumulate(leg, initial=0.0)] for leg in minutes if leg)
            return [[late - early for early, late in pairwise(times)] for times in passing]

        usual = seconds([[self.courses.minutes[hop.section] for hop in leg] for leg in legs])
        own = {p: seconds([[hop.minutes[p] for hop in leg] for leg in legs]) for p in self.service.windows}
        return {
            period: times
            for period, times in own.items()
            if any(
                abs(a - b) > 1 for pair in zip(times, usual, strict=True) for a, b in zip(*pair, strict=True)
            )
        } or None

    def _schedule(self, line: Item, trip: RoundTrip, legs: tuple[Leg, Leg]) -> None:
        windows, headways = self.service.windows, self.courses.headways(trip)
        layovers = self.courses.layovers(trip)
        cycles = {p: layovers + sum(hop.minutes[p] for leg in legs for hop in leg) for p in windows}
        for band in (band for each in trip.patterns[0].trips for band in each.bands):
            if band.vehicles and windows.get(band.period) == band[:2] and band.period in headways:
                cycles[band.period] = band.vehicles * headways[band.period]
        run_today(self.draft, line, headways, cycles, trip.vehicles)

    def _offer_passed_stops(self, kept: set[str]) -> None:
        """Demand may still name a stop that all trips pass, so a candidate calls there."""
        passed, missed, twins = self.service.timetable.passed, [], []

        def calling(hop: Hop) -> list[str]:
            way = [hop.section[0], *(s for s in passed.get(hop.section, ()) if s not in kept), hop.section[1]]
            lengths = [self.stations.km(*section) or 0.01 for section in pairwise(way)]
            for (a, b), km in zip(pairwise(way), lengths, strict=True):
                minutes = self.courses.minutes[hop.section] * km / sum(lengths) + DWELL_MINUTES
                known = self.courses.minutes.get((b, a), max(LEAST_MINUTES, round(minutes, 3)))
                self.courses.minutes.setdefault((a, b), known)
            return way[1:]

        for trip in self.service.today() if passed else ():
            out, back = (
                stops_of(leg)[:1] + [stop for hop in leg for stop in calling(hop)]
                for leg in self.courses.legs(trip)
            )
            if new := [stop for stop in dict.fromkeys(out + back) if stop not in kept and stop not in missed]:
                line = self.draft.lines[self.ids[trip]]
                fields = {key: line.get(key) for key in ("system", "colour")} | route_fields(out, back)
                fields |= {"name": f"{line['name']}, all stops", "replaces": line["id"]}
                twins.append(self._line(f"{line['id']}/all", line.place, fields)["id"])
                missed += new
        if missed:
            self.draft.stops.update({stop: self.stations.stops[stop] for stop in missed})
            message = (
                f"No trip serves {self.draft.labels(missed)}: no one may get on or off there, so demand at "
                f"such a stop has no service today. These candidates call there: {some_of(twins)}."
            )
            self.feed.warn("stops_not_served", message, "/stops")

    def _report(self) -> None:
        service, today = self.service, self.service.today()
        for code, trips, message in (
            (
                "return_paths_added",
                [trip for trip in today if not trip.closed],
                "These lines run one way only, and return by the shortest path",
            ),
            (
                "returns_shared",
                [trip for trip in service.shared if trip in today],
                "These lines come back as trips of another line, and their vehicles count once",
            ),
            (
                "lines_joined",
                service.interlined,
                "These lines join routes that one vehicle runs in turn, by the feed's blocks. "
                "Each route is also a candidate by itself",
            ),
        ):
            if trips:
                self.feed.warn(code, f"{message}: {some_of([self.ids[trip] for trip in trips])}.", "/lines")
        if blocks := service.blocks.overlapping:
            message = f"These blocks have trips at the same time, so they were not read: {some_of(blocks)}."
            self.feed.warn("blocks_not_read", message)
