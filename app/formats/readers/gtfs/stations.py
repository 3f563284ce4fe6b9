"""A feed's platforms, gathered into the stops that a planner speaks of."""

from collections import defaultdict
from statistics import fmean

from app.formats.errors import quoted
from app.formats.readers.draft import Item, loosely
from app.formats.readers.gtfs.feed import Feed
from app.formats.readers.places import km_between, on_earth, point_of

MERGE_METRES = 300
_COLUMNS = ("stop_name", "stop_lon", "stop_lat", "parent_station", "stop_code")


class Stations:
    def __init__(self, feed: Feed, merge_metres: float) -> None:
        self.stops: dict[str, Item] = {}
        self.codes: list[tuple[str, str]] = []
        parents: dict[str, str] = {}
        strays = []
        for row, (id, name, lon, lat, parent, code) in feed.rows("stops", ("stop_id",), _COLUMNS):
            if id in self.stops:
                strays.append(feed.fault("stops", row, f"the stop_id {quoted(id)} appears twice."))
                continue
            fields = {"id": id, "name": name or None, **_position(feed, row, lon, lat)}
            self.stops[id] = Item(feed.place("stops", row), fields)
            parents[id] = parent
            if code:
                self.codes.append((code, id))
        feed.excuse(strays, len(self.stops))
        self.station_of = {id: self._top(id, parents) for id in self.stops}
        if merge_metres:
            self._merge_namesakes(merge_metres / 1000)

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


def _position(feed: Feed, row: int, lon: str, lat: str) -> dict[str, float]:
    if not lon and not lat:
        return {}
    try:
        position = {"lon": float(lon.replace(",", ".")), "lat": float(lat.replace(",", "."))}
        if on_earth(**position):
            return position if any(position.values()) else {}
    except ValueError:
        pass
    raise feed.fault("stops", row, f"{quoted(lat)} and {quoted(lon)} are not a latitude and a longitude.")
