"""A feed's platforms, gathered into the stops that a planner speaks of."""

from collections import defaultdict
from collections.abc import Callable, Container
from statistics import fmean

from app.formats.errors import FormatError, quoted
from app.formats.readers.draft import Item, loosely
from app.formats.readers.gtfs.feed import Feed
from app.formats.readers.places import Point, km_between, on_earth, point_of, to_lon_lat

MERGE_METRES = 300
KM_A_DEGREE = 111
_COLUMNS = ("stop_name", "stop_lon", "stop_lat", "parent_station", "stop_code")


class Stations:
    def __init__(self, feed: Feed, merge_metres: float) -> None:
        self.feed = feed
        self.stops: dict[str, Item] = {}
        self.codes: list[tuple[str, str]] = []
        self.project: Callable[[float, float, str], Point] | None = None
        parents: dict[str, str] = {}
        strays, misplaced = [], []
        for row, (id, name, lon, lat, parent, code) in feed.rows("stops", ("stop_id",), _COLUMNS):
            if not id or id in self.stops:
                cause = f"the stop_id {quoted(id)} appears twice." if id else "stop_id is empty."
                strays.append(feed.fault("stops", row, cause))
                continue
            self.stops[id] = Item(feed.place("stops", row), {"id": id, "name": name or None})
            try:
                if point := self.position("stops", row, lon, lat):
                    self.stops[id].update(lon=point[0], lat=point[1])
            except FormatError as fault:
                misplaced.append(fault)
            parents[id] = parent
            if code:
                self.codes.append((code, id))
        feed.excuse(strays, len(self.stops))
        feed.excuse(misplaced, len(self.stops), "give stops with no position")
        self.station_of = {id: self._top(id, parents) for id in self.stops}
        self.platforms = {id: point_of(stop) for id, stop in self.stops.items()}
        """Where each of the feed's stops lies, before any is moved to the centre of its namesakes."""
        if merge_metres:
            self._merge_namesakes(merge_metres / 1000)
        stations = set(self.station_of.values())
        self.stops = {id: stop for id, stop in self.stops.items() if id in stations}

    def position(self, table: str, row: int, lon: str, lat: str) -> Point | None:
        """GTFS has degrees, so the option crs holds only for numbers that cannot be such."""
        try:
            x, y = (float(text.replace(",", ".")) for text in ((lon, lat) if lon or lat else "00"))
        except ValueError:
            x = y = float("nan")
        if on_earth(x, y):
            return (x, y) if x or y else None
        cause = f"{quoted(lat)} and {quoted(lon)} are not a latitude and a longitude."
        if not abs(x) + abs(y) < 1e9:
            raise self.feed.fault(table, row, cause)
        if not (crs := self.feed.draft.use("crs")):
            raise self.feed.fault(table, row, f"{cause} If they are projected, set crs.")
        self.project = self.project or to_lon_lat(crs, "The option crs")
        return self.project(x, y, self.feed.place(table, row))

    def names(self) -> list[tuple[str, str]]:
        """Every id and code of the feed, with its station."""
        return [*self.station_of.items(), *((code, self.station_of[id]) for code, id in self.codes)]

    def keep_apart(self, others: Container[str]) -> None:
        """A station whose id means something in another feed too gets its feed's tag in front."""
        new = {id: f"{self.feed.tag}:{id}" if id in others else id for id in self.stops}
        for id, stop in self.stops.items():
            while new[id] != id and (new[id] in others or new[id] in self.stops):
                new[id] += "'"
            stop["id"] = new[id]
        self.stops = {stop["id"]: stop for stop in self.stops.values()}
        self.station_of = {id: new[station] for id, station in self.station_of.items()}

    def _top(self, id: str, parents: dict[str, str]) -> str:
        """A boarding area lies in a platform, which lies in a station."""
        for _level in range(2):
            if parents[id] in self.stops:
                parent = self.stops[parents[id]]
                parent.update({key: value for key, value in self.stops[id].items() if key not in parent})
                id = parents[id]
        return id

    def _merge_namesakes(self, km: float) -> None:
        namesakes = defaultdict(list)
        for id in sorted(set(self.station_of.values()), key=lambda id: (len(id), id)):
            stop = self.stops[id]
            if "name" in stop and (point := point_of(stop)):
                namesakes[loosely(stop["name"])].append((id, point))
        merged = {}
        for members in namesakes.values():
            # Each member must be near the group's centre, so that stops along a long street do not chain.
            groups: list[tuple[Item, list[tuple[float, float]]]] = []
            for id, point in members:
                near = (g for g in groups if km_between((g[0]["lon"], g[0]["lat"]), point) <= km)
                if (group := next(near, None)) is None:
                    groups.append((self.stops[id], [point]))
                    continue
                centre, points = group
                points.append(point)
                centre["lon"], centre["lat"] = (round(fmean(axis), 7) for axis in zip(*points, strict=True))
                merged[id] = centre["id"]
        self.station_of = {id: merged.get(station, station) for id, station in self.station_of.items()}

    def km(self, a: str, b: str) -> float | None:
        here, there = point_of(self.stops[a]), point_of(self.stops[b])
        return km_between(here, there) if here and there else None

    def gap(self, a: str, b: str) -> float:
        """In kilometres; infinite where a position is missing."""
        km = 0.0 if a == b else self.km(a, b)
        return float("inf") if km is None else km

    def may_be_near(self, a: str, b: str, km: float) -> bool:
        """A quick test by latitude alone, for comparing each line with each other."""
        return abs(self.stops[a].get("lat", 0) - self.stops[b].get("lat", 0)) * KM_A_DEGREE <= km

    def name(self, id: str) -> str:
        return self.stops[id].get("name", id)
