"""GeoJSON with flat properties, which QGIS shows as columns. `kind` tells the features apart."""

import json
from collections.abc import Iterator
from typing import Any

import shapely

from app.formats.writers.tables import Report, Row, running
from schemas.problem import Zone

Feature = dict[str, Any]
Positions = dict[str, tuple[float, float]]


def write_geojson(report: Report) -> bytes:
    solution = report.solution
    loaded = {stop for section in solution.sections if section.load for stop in (section.from_, section.to)}
    at = report.positions(report.served_stops() | loaded, "GeoJSON")
    features = [*_lines(report, at), *_sections(report, at), *_places(report, at)]
    features += [
        _feature("profile", "LineString", report.course([row["from"], row["to"]], at), row)
        for row in report.profile_rows()
    ]
    collection = {"type": "FeatureCollection", "name": report.problem.name or "plan", "features": features}
    return json.dumps(collection, ensure_ascii=False, separators=(",", ":")).encode()


def _lines(report: Report, at: Positions) -> Iterator[Feature]:
    problem = report.problem
    capacity = {vehicle.id: vehicle.capacity for vehicle in problem.fleet}
    for line in report.solution.lines:
        # One string out and back, so that lines and sections load as one layer of one geometry type.
        out, *back = line.legs()
        route = out if not back or back[0] == out[::-1] else out + back[0][1:]
        for service in running(line):
            more = {
                "colour": line.colour,
                "capacities": ", ".join(f"{kind}: {capacity[kind]:.10g}" for kind in service.vehicles),
                "layover_minutes": problem.layover_minutes,
            }
            yield _feature(
                "line", "LineString", report.course(route, at), report.service_row(line, service) | more
            )


def _sections(report: Report, at: Positions) -> Iterator[Feature]:
    periods = {period.id: period for period in report.problem.all_periods()}
    for section in report.solution.sections:
        a, b, period = section.from_, section.to, periods[section.period]
        if a in at and b in at:
            more = {
                "one_way": report.edges[a, b].one_way,
                "period_hours": period.hours,
                "period_start": period.start,
            }
            yield _feature(
                "section", "LineString", report.course([a, b], at), report.section_row(section) | more
            )


def _places(report: Report, at: Positions) -> Iterator[Feature]:
    served, travel = report.served_stops(), report.travel_by_origin()
    for id, point in at.items():
        row = {"stop": id, "name": report.stop_name(id), "served": id in served}
        yield _feature(
            "stop", "Point", point, row | {"terminal": report.stops[id].terminal} | travel.get(id, {})
        )
    for zone in report.problem.zones:
        row = {"zone": zone.id, "name": report.stop_name(zone.id), **travel.get(zone.id, {})}
        yield _feature("zone", *_area(zone), row)


def _area(zone: Zone) -> tuple[str | None, Any]:
    if rings := [shapely.linearrings(ring) for ring in zone.outline or [] if len(ring) > 2]:
        # RFC 7946 wants outer rings closed and anticlockwise.
        return "MultiPolygon", [[list(ring.coords)[:: 1 if ring.is_ccw else -1]] for ring in rings]
    return (None, None) if zone.lon is None or zone.lat is None else ("Point", (zone.lon, zone.lat))


def _feature(kind: str, shape: str | None, coordinates: Any, properties: Row) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates} if shape else None
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}}
