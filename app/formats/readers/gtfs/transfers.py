"""Walks between stops: those that transfers.txt names, and those between stops that lie near each other."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from app.formats.readers.draft import Draft, Item
from app.formats.readers.gtfs.timetable import Timetable
from app.formats.readers.places import EARTH_RADIUS_KM, km_between, point_of
from app.formats.readers.routes import legs_of
from app.formats.readers.walking import DETOUR, WALK_KMH

LONGEST_METRES = 400
LEAST_MINUTES = 0.5
# Each walk slows route choice down, and a dense centre has dozens of stops within reach of each.
MOST_WALKS = 2
NEIGHBOURS = 24
_NARROWED = ("from_route_id", "to_route_id", "from_trip_id", "to_trip_id")
_IMPOSSIBLE = "3"
_ON_FOOT = ("", "0", "1", "2")

Ends = tuple[str, ...]


def add_walks(timetables: list[Timetable], draft: Draft) -> None:
    speed = draft.options.walk_speed_kmh or WALK_KMH

    def on_foot(ends: Ends) -> float:
        a, b = (point_of(draft.stops[end]) for end in ends)
        return max(LEAST_MINUTES, 60 * DETOUR * km_between(a, b) / speed if a and b else 0)

    said: dict[Ends, list[float | None]] = defaultdict(list)
    barred: set[Ends] = set()
    for timetable in timetables:
        with timetable.feed.dispensable("transfers"):
            _read_transfers(timetable, said, barred)
    # Walks go both ways, so the slower direction counts.
    minutes = {ends: max(filter(None, times), default=on_foot(ends)) for ends, times in said.items()}
    if len(timetables) > 1 or not timetables[0].declared:
        for ends in _near(timetables, draft):
            if ends not in barred:
                minutes.setdefault(ends, on_foot(ends))
    draft.walks += [
        Item("The walks between stops", {"from": a, "to": b, "minutes": round(time, 2)})
        for (a, b), time in minutes.items()
    ]


def _read_transfers(timetable: Timetable, said: dict[Ends, list[float | None]], barred: set[Ends]) -> None:
    feed, station_of = timetable.feed, timetable.stations.station_of
    columns = ("from_stop_id", "to_stop_id", "transfer_type", "min_transfer_time", *_NARROWED)
    unknown = set()
    for _, (a, b, kind, seconds, *narrowed) in feed.rows("transfers", (), columns):
        unknown |= {stop for stop in (a, b) if stop and stop not in station_of}
        ends = tuple(sorted({station_of[stop] for stop in (a, b) if stop in station_of}))
        if len(ends) < 2 or not all(end in feed.draft.stops for end in ends):
            continue
        if kind in _ON_FOOT:
            whole = seconds.removesuffix(".0")
            said[ends].append(int(whole) / 60 if whole.isdecimal() and len(whole) < 6 else None)
        elif kind == _IMPOSSIBLE and not any(narrowed):
            barred.add(ends)
        else:
            continue
        feed.used["transfers"] += 1
    feed.report_orphans("transfers", unknown, "stops", "stops.txt")


def _near(timetables: list[Timetable], draft: Draft) -> Iterator[Ends]:
    """From each stop to the nearest few with other lines, and to the nearest of each other feed or system."""
    lines: dict[str, set[str]] = defaultdict(set)
    for id in draft.vehicles_today:
        for stop in (stop for leg in legs_of(draft.lines[id]) for stop in leg):
            lines[stop].add(id)
    networks: dict[tuple[int, str], list[str]] = defaultdict(list)
    for number, timetable in enumerate(timetables):
        for stop in timetable.stations.stops:
            if stop in lines and point_of(draft.stops[stop]):
                for system in sorted({draft.lines[id]["system"] for id in lines[stop]}):
                    networks[number, system].append(stop)
    stops = list(dict.fromkeys(stop for members in networks.values() for stop in members))
    reach = min(LONGEST_METRES, draft.options.max_walk_metres or math.inf) / 1000 / DETOUR
    for members in networks.values():
        own = set(members)
        tree = KDTree(_in_space(members, draft))
        _, nearest = tree.query(_in_space(stops, draft), NEIGHBOURS, distance_upper_bound=reach)
        for stop, row in zip(stops, nearest.tolist(), strict=True):
            reached, left = set(lines[stop]), MOST_WALKS if stop in own else 1
            for other in (members[index] for index in row if index < len(members)):
                if left and not lines[other] <= reached:
                    reached |= lines[other]
                    left -= 1
                    yield tuple(sorted((stop, other)))


def _in_space(stops: list[str], draft: Draft) -> np.ndarray:
    lon, lat = np.radians([(draft.stops[stop]["lon"], draft.stops[stop]["lat"]) for stop in stops]).T
    return EARTH_RADIUS_KM * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )
