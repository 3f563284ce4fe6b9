"""A frequency-based GTFS feed: a route for each line, and a trip for each of its directions and periods."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import accumulate, pairwise
from typing import Annotated

from pydantic import Field, TypeAdapter, ValidationError

from app.formats.gtfs_terms import RUNNING_SECONDS, WEEKDAYS, known_system
from app.formats.readers.places import Point, on_earth
from app.formats.writers.files import csv_text, one_line, zipped
from app.formats.writers.tables import Report, Row, running
from schemas import Problem
from schemas.solution import ChosenLine, Service

FIRST_START = 7 * 3600
# GTFS requires these of an agency, and a problem need not know them.
_AGENCY = {"agency_url": "https://example.org", "agency_timezone": "Etc/UTC"}
_COLOR = re.compile(r"#?([0-9a-fA-F]{6})")
_SECONDS = TypeAdapter(list[list[Annotated[float, Field(ge=0, le=1e6)]]])


def write_gtfs(report: Report) -> bytes:
    problem, lines = report.problem, report.solution.lines
    served = report.served_stops()
    at = report.positions(served, "GTFS")
    stop_ids = _clean_ids(id for id in report.stops if id in served)
    route_ids = _clean_ids(line.id for line in lines)
    today = date.today()
    days = {"start_date": f"{today:%Y%m%d}", "end_date": f"{today + timedelta(days=365):%Y%m%d}"}
    tables: dict[str, list[Row]] = {
        "agency": [_agency(problem)],
        "calendar": [{"service_id": "daily", **dict.fromkeys(WEEKDAYS, 1), **days}],
        "stops": [
            {
                "stop_id": clean,
                "stop_name": one_line(report.stop_name(id)) or clean,
                "stop_lat": f"{at[id][1]:.7f}",
                "stop_lon": f"{at[id][0]:.7f}",
            }
            for id, clean in stop_ids.items()
        ],
        "routes": [_route(report, line, route_ids[line.id]) for line in lines],
    }
    for table, row in _trips(report, route_ids, stop_ids):
        tables.setdefault(table, []).append(row)
    tables["shapes"] = [row for line in lines for row in _shapes(report, line, route_ids[line.id], at)]
    tables["transfers"] = list(_transfers(problem, stop_ids))
    return zipped({f"{name}.txt": csv_text(rows) for name, rows in tables.items() if rows})


def _clean_ids(ids: Iterable[str]) -> dict[str, str]:
    """GTFS forbids line breaks and trims spaces, which must not make two ids one."""
    clean: dict[str, str] = {}
    for id in ids:
        text = one_line(id) or "_"
        while text in clean:
            text += "_"
        clean[text] = id
    return {id: text for text, id in clean.items()}


def _agency(problem: Problem) -> Row:
    meta = problem.meta or {}
    fields = {"agency_name": problem.name or "Line plan", **_AGENCY}
    return {"agency_id": "1"} | {
        key: one_line(str(meta.get(key) or value)) or "-" for key, value in fields.items()
    }


def _route(report: Report, line: ChosenLine, id: str) -> Row:
    color = _COLOR.fullmatch(line.colour or str((line.meta or {}).get("color")))
    name = one_line(report.line_name(line))
    return {
        "route_id": id,
        "agency_id": "1",
        "route_short_name": id,
        "route_long_name": "" if name == id else name.removeprefix(f"{id} "),
        "route_type": known_system(report.problem.system_of(line)).route_type,
        "route_color": color[1].upper() if color else "",
    }


def _windows(problem: Problem) -> dict[str, tuple[int, int]]:
    """A period with no start follows the one before it."""
    windows, start = {}, FIRST_START
    for period in problem.all_periods():
        if period.start:
            hours, minutes = map(int, period.start.split(":"))
            start = 3600 * hours + 60 * minutes
        end = start + max(60, 60 * round(60 * min(period.hours, 24)))
        windows[period.id], start = (start, end), end
    return windows


def _trips(report: Report, route_ids: dict[str, str], stop_ids: dict[str, str]) -> Iterator[tuple[str, Row]]:
    windows = _windows(report.problem)
    period_ids = _clean_ids(windows)
    legs = (
        (line, service, direction, leg)
        for line in report.solution.lines
        for service in running(line)
        for direction, leg in enumerate(line.legs())
    )
    for number, (line, service, direction, leg) in enumerate(legs, start=1):
        trip, (start, end) = {"trip_id": f"T{number}"}, windows[service.period]
        route = {"route_id": route_ids[line.id], "service_id": "daily"}
        headsign = one_line(report.stop_name(leg[-1]))
        way = {"direction_id": direction, "shape_id": f"{route_ids[line.id]}-{direction}"}
        yield "trips", route | trip | {"trip_headsign": headsign} | way
        for index, offset in enumerate(_offsets(report, line, service, direction)):
            call = dict.fromkeys(("arrival_time", "departure_time"), _time(start + offset))
            edge = report.edges[leg[index - 1], leg[index]] if index else None
            call_at = {"stop_id": stop_ids[leg[index]], "stop_sequence": index + 1}
            # Beyond the standard, as are the last two of frequencies.txt. It lets readers ignore them.
            street = {"edge_minutes": edge and edge.minutes, "edge_km": edge and edge.km}
            yield "stop_times", trip | call | call_at | street
        band = {
            "start_time": _time(start),
            "end_time": _time(end),
            "headway_secs": max(1, round(3600 / service.frequency)),
            "exact_times": 0,
            "period_id": period_ids[service.period],
            "vehicles": sum(service.vehicles.values()),
        }
        yield "frequencies", trip | band


def _offsets(report: Report, line: ChosenLine, service: Service, direction: int) -> list[int]:
    """Seconds from the start. A cycle_minutes that is shorter than the run speeds it up."""
    seconds = _own_seconds(line, service.period) or [
        [60 * report.edges[section].minutes for section in pairwise(leg)] for leg in line.legs()
    ]
    pace = min(1, 60 * service.cycle_minutes / max(1, sum(map(sum, seconds))))
    passing = (round(pace * time) for time in accumulate(seconds[direction], initial=0.0))
    return list(accumulate(passing, lambda last, time: max(last + 1, time)))


def _own_seconds(line: ChosenLine, period: str) -> list[list[float]] | None:
    """The times that the line had in its feed, unless its stops have changed in number since."""
    by_period = (line.meta or {}).get(RUNNING_SECONDS)
    try:
        legs = _SECONDS.validate_python(by_period.get(period) if isinstance(by_period, dict) else None)
    except ValidationError:
        return None
    return legs if [len(leg) + 1 for leg in legs] == [len(leg) for leg in line.legs()] else None


def _shapes(report: Report, line: ChosenLine, route: str, at: dict[str, Point]) -> Iterator[Row]:
    for direction, leg in enumerate(line.legs()):
        # Bends in planar units cannot be placed among degrees.
        points = [point for point in report.course(leg, at) if on_earth(*point)]
        for sequence, (lon, lat) in enumerate(points, start=1):
            position = {"shape_pt_lat": f"{lat:.7f}", "shape_pt_lon": f"{lon:.7f}"}
            yield {"shape_id": f"{route}-{direction}", **position, "shape_pt_sequence": sequence}


def _transfers(problem: Problem, stop_ids: dict[str, str]) -> Iterator[Row]:
    """The walks between served stops. GTFS has no zones."""
    seconds: dict[tuple[str, str], int] = {}
    for walk in sorted(problem.walks, key=lambda walk: walk.minutes):
        if walk.from_ != walk.to and walk.from_ in stop_ids and walk.to in stop_ids:
            for ends in ((walk.from_, walk.to), (walk.to, walk.from_)):
                seconds.setdefault(ends, max(1, round(60 * walk.minutes)))
    for (a, b), time in seconds.items():
        yield {
            "from_stop_id": stop_ids[a],
            "to_stop_id": stop_ids[b],
            "transfer_type": 2,
            "min_transfer_time": time,
        }


def _time(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
