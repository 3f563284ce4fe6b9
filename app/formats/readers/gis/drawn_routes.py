"""A layer of routes as lines, through the stops that they pass."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from app.formats.errors import FormatError, some_of
from app.formats.readers.draft import Draft, Section
from app.formats.readers.gis.drawn_edges import Piece, shares_of, totals_of
from app.formats.readers.gis.layers import Feature, Layer
from app.formats.readers.gis.paths import (
    SNAP_METRES,
    Call,
    Path,
    StopMap,
    joined,
    km_along,
    metres_between,
    one_of_each_place,
    stretch,
)
from app.formats.readers.gis.properties import headings_of, records_of
from app.formats.readers.places import point_of
from app.formats.readers.routes import route_fields
from app.formats.readers.tables.columns import KIND, match_header
from app.formats.readers.tables.grid import Cell, Table, text_of
from app.formats.readers.tables.lines import LineReader
from app.formats.readers.tables.records import Records

# The two directions of a line may end on either side of a square.
TERMINAL_METRES = 200
_NUMBERS = ("routeshortname", "routeshort", "routeshor", "shortname", "ref", "routenum", "routeno")


@dataclass
class Leg:
    features: list[Feature]
    path: Path
    calls: list[Call]

    @property
    def stops(self) -> list[str]:
        return [call.stop for call in self.calls]

    def pieces(self) -> list[Piece]:
        return [(a.stop, b.stop, stretch(self.path, a, b)) for a, b in pairwise(self.calls)]


def line_heading(layer: Layer, draft: Draft) -> str | None:
    """A property that only a route would have as its id."""
    plain = {re.sub(r"[\W_]", "", heading.lower()): heading for heading in layer.columns}
    usual = headings_of(layer, "line_stops", draft).get("line")
    return usual or next((plain[name] for name in _NUMBERS if name in plain), None)


def listed_stops(layer: Layer, draft: Draft) -> dict[int, list[str]]:
    """By feature, the stops that a property lists. Empty unless some list is all known stops."""
    if (heading := headings_of(layer, "lines", draft).get("stops")) is None:
        return {}
    finder, found = draft.stop_finder(), {}
    for feature in layer.features:
        text = text_of(feature.properties.get(heading, "")).strip("[]")
        for mark in (r"\|", r"->|→|>", ";", ",", r"\s[-–]\s", r"[-–\s]"):
            stops = [finder.find(part.strip(" '\"")) for part in re.split(mark, text)]
            if len(stops) > 1 and all(stops):
                found[feature.number] = [stop for stop in stops if stop]
                break
    return found


class Routes:
    def __init__(self, layer: Layer, stops: StopMap, draft: Draft) -> None:
        self.layer, self.stops, self.draft = layer, stops, draft
        self.heading = line_heading(layer, draft) or headings_of(layer, "lines", draft).get("line")
        self.known = set(draft.sections())
        self.used = {stop for section in self.known for stop in section}
        self.listed = listed_stops(layer, draft)
        self.lines: dict[str, list[Leg]] = {}
        self.several: list[str] = []
        direction = headings_of(layer, "line_stops", draft).get("direction", "")
        groups: dict[str, dict[Cell, list[Feature]]] = defaultdict(lambda: defaultdict(list))
        for feature in layer.features:
            groups[self._id(feature)][feature.properties.get(direction, "")].append(feature)
        for id, directions in groups.items():
            self._add(id, [leg for features in directions.values() for leg in self._legs(features)], groups)
        self._account()

    def _id(self, feature: Feature) -> str:
        given = text_of(feature.properties.get(self.heading or "", ""))
        return given or text_of(feature.id or float(feature.number))

    def _legs(self, features: list[Feature]) -> list[Leg]:
        """Features of one line are either its pieces, end to end, or each a whole way of running it."""
        place = self.layer.place(features[0])
        if all(feature.number in self.listed for feature in features):
            return [self._listed_leg(feature) for feature in features]
        paths = joined([path for feature in features for path in feature.paths()], place)
        legs = [self._leg(features, path) for path in paths]
        if len(features) > 1 and any(_repeats(leg.stops) for leg in legs):
            legs = [self._leg([f], path) for f in features for path in joined(f.paths(), place)]
        legs = [leg for leg in legs if len(leg.calls) > 1]
        self.used.update(stop for leg in legs for stop in leg.stops)
        return legs

    def _listed_leg(self, feature: Feature) -> Leg:
        """The list holds. The drawing gives the course between those of its stops that it passes in order."""
        stops, place = self.listed[feature.number], self.layer.place(feature)
        for drawn in joined(feature.paths(), place):
            for path in (drawn, drawn[::-1]):
                passed = iter(self.stops.passed(path, place))
                calls = [next((call for call in passed if call.stop == stop), None) for stop in stops]
                if all(calls):
                    return Leg([feature], path, [call for call in calls if call])
        points = [point_of(self.draft.stops[stop]) for stop in stops]
        if not all(points):
            raise FormatError(f"{place}: some of its stops have no lon and lat.")
        path = [point for point in points if point]
        calls = [Call(stop, 0, 0, index, path[index]) for index, stop in enumerate(stops)]
        return Leg([feature], path, [call for call in calls if call])

    def _leg(self, features: list[Feature], path: Path) -> Leg:
        calls = one_of_each_place(self.stops.passed(path, self.layer.place(features[0])), self.used)
        kept = calls[:1]
        # Where the network has edges, a stop that they do not lead to is on another street.
        for call, after in zip(calls[1:], [*calls[2:], None], strict=False):
            last = kept[-1].stop
            off = after and (last, call.stop) not in self.known and (last, after.stop) in self.known
            if not off and call.stop != last:
                kept.append(call)
        return Leg(features, path, kept)

    def _add(self, id: str, legs: list[Leg], taken: Collection[str]) -> None:
        legs = list({tuple(leg.stops): leg for leg in legs[::-1]}.values())[::-1]
        count = 0
        while legs:
            out = legs.pop(0)
            back = next((leg for leg in legs if _returns(out, leg)), None)
            count += 1
            name = id if count == 1 else f"{id}/{count}"
            while name in self.lines or (name != id and name in taken):
                name += "'"
            self.lines[name] = [out] if back is None else [out, _from_end_to_start(out, back)]
            legs = [leg for leg in legs if leg is not back]
        self.several += [id] * (count > 1)

    def _account(self) -> None:
        name = self.layer.name
        if not self.lines:
            raise FormatError(f"{name}: no route passes within {SNAP_METRES} m of two stops.")
        read = {f.number for legs in self.lines.values() for leg in legs for f in leg.features}
        self.dropped = [feature for feature in self.layer.features if feature.number not in read]
        if self.dropped:
            cause = f"routes that repeat another or miss the stops ({len(self.dropped)}) were left out"
            self.draft.warn("features_skipped", f"{name}: {cause}, such as feature {self.dropped[0].number}.")
        if self.several:
            cause = (
                "have branches, variants or gaps, so each is several lines, with today's service on the first"
            )
            self.draft.warn(
                "route_variants",
                f"{name}: these routes {cause}: {some_of(self.several)}.",
                "/lines",
                doubt=True,
            )
        message = (
            f"{name}: each route is a line, with the stops that it lists or passes within {SNAP_METRES} m."
        )
        self.draft.warn("stops_along_routes", f"{message} If it holds streets, set kinds to edges.", "/lines")

    def new_edges(self) -> tuple[Records | None, list[Piece]]:
        """The edges that the network lacks, and the course of all that the routes run."""
        timed = "minutes" in headings_of(self.layer, "edges", self.draft)
        numbers = [feature.number for feature in self.layer.features]
        minutes = (
            dict(zip(numbers, totals_of(self.layer, "minutes", self.draft), strict=True)) if timed else {}
        )
        pieces: list[Piece] = []
        rows: dict[Section, tuple[int, list[Cell]]] = {}
        for leg in (leg for legs in self.lines.values() for leg in legs):
            total = sum(minutes.get(feature.number) or 0 for feature in leg.features)
            pieces += (own := leg.pieces())
            for (a, b, path), share in zip(own, shares_of(own), strict=True):
                if (a, b) not in self.known and (a, b) not in rows and (b, a) not in rows:
                    time: Cell = max(round(total * share, 3), 0.01) if total else ""
                    one_way = "yes" if (b, a) in self.known else "no"
                    rows[a, b] = (
                        leg.features[0].number,
                        [a, b, max(round(km_along(path), 3), 0.001), time, one_way],
                    )
        if not rows:
            return None, pieces
        headings: list[Cell] = ["from", "to", "km", "minutes", "one_way"]
        table = Table(self.layer.name, "", [(0, headings), *rows.values()], row_word="feature")
        return Records(table, match_header(KIND["edges"], headings), 0, self.draft), pieces

    def read_lines(self, reader: LineReader) -> None:
        service = headings_of(self.layer, "lines", self.draft)
        running = [service[field] for field in ("vehicles", "headway", "frequency") if field in service]
        applied = {
            headings_of(self.layer, kind, self.draft).get(field)
            for kind, field in (("line_stops", "direction"), ("edges", "minutes"))
        } - set(service.values())
        features, seen = [], set()
        for legs in self.lines.values():
            feature = legs[0].features[0]
            # Today's service is the route's, so only its first variant has it.
            left_out = applied | set(running if self._id(feature) in seen else ())
            seen.add(self._id(feature))
            properties = {key: value for key, value in feature.properties.items() if key not in left_out}
            features.append(replace(feature, properties=properties))
        ids: list[Cell] = list(self.lines)
        drawn: dict[str, list[Cell]] = {
            "line": ids,
            "stops": [" | ".join(legs[0].stops) for legs in self.lines.values()],
        }
        named = {}
        if self.heading and ids == [text_of(f.properties.get(self.heading, "")) for f in features]:
            named["line"] = self.heading
            del drawn["line"]
        records = records_of(replace(self.layer, features=features), "lines", drawn, self.draft, named)
        for record in records:
            out, *back = (leg.stops for leg in self.lines[record.id("line")])
            if out == out[::-1]:
                out = out[: len(out) // 2 + 1]
            reader.add(record, route_fields(out, back[0]) if back else {"stops": out})
        used = len(self.layer.features) - len(self.dropped)
        self.draft.report(self.layer.name, "lines", rows_used=used, rows_dropped=len(self.dropped))


def _repeats(stops: list[str]) -> bool:
    return len(set(stops)) < len(stops)


def _returns(out: Leg, back: Leg) -> bool:
    ends = ((out.calls[-1], back.calls[0]), (out.calls[0], back.calls[-1]))
    near = all(a.stop == b.stop or metres_between(a.point, b.point) < TERMINAL_METRES for a, b in ends)
    return near and out.stops[0] != out.stops[-1]


def _from_end_to_start(out: Leg, back: Leg) -> Leg:
    first, last = out.stops[-1], out.stops[0]
    calls = [replace(back.calls[0], stop=first), *back.calls[1:-1], replace(back.calls[-1], stop=last)]
    return replace(back, calls=[next(same) for _, same in groupby(calls, key=lambda call: call.stop)])
