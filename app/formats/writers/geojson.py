"""GeoJSON with flat properties, which QGIS shows as columns. `kind` tells lines, sections and stops apart."""

import json
from typing import Any

from app.formats.writers.tables import Report, Row, running


def write_geojson(report: Report) -> bytes:
    solution = report.solution
    loaded = {stop for section in solution.sections if section.load for stop in (section.from_, section.to)}
    at = report.positions(report.served_stops() | loaded, "GeoJSON")
    features = []
    for line in solution.lines:
        # One string out and back, so that lines and sections load as one layer of one geometry type.
        out, *back = line.legs()
        route = out if not back or back[0] == out[::-1] else out + back[0][1:]
        features += [
            _feature("line", "LineString", [at[stop] for stop in route], report.service_row(line, service))
            for service in running(line)
        ]
    features += [
        _feature("section", "LineString", [at[section.from_], at[section.to]], report.section_row(section))
        for section in solution.sections
        if section.from_ in at and section.to in at
    ]
    served = report.served_stops()
    features += [
        _feature("stop", "Point", point, {"stop": id, "name": report.stop_name(id), "served": id in served})
        for id, point in at.items()
    ]
    collection = {"type": "FeatureCollection", "name": report.problem.name or "plan", "features": features}
    return json.dumps(collection, ensure_ascii=False, separators=(",", ":")).encode()


def _feature(kind: str, shape: str, coordinates: Any, properties: Row) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}}
