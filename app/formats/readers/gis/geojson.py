"""GeoJSON files."""

from typing import Any

from app.formats.errors import FormatError
from app.formats.readers.draft import Draft
from app.formats.readers.gis.layers import Collector, Layer
from app.formats.readers.places import Projection
from app.formats.sources import Source


def is_geojson(data: Any) -> bool:
    return isinstance(data, dict) and data.get("type") in ("FeatureCollection", "Feature")


def read_geojson(source: Source, data: dict[str, Any], draft: Draft) -> list[Layer]:
    features = [data] if data["type"] == "Feature" else data.get("features")
    if not isinstance(features, list) or not features:
        raise FormatError(f"{source.name}: the layer has no features.")
    collector = Collector(source, draft)
    for number, feature in enumerate(features, start=1):
        if not isinstance(feature, dict) or "geometry" not in feature:
            raise collector.fault(number, "this is not a feature with properties and a geometry.")
        collector.add(number, feature.get("id"), feature.get("properties"), feature["geometry"])
    code = _declared_crs(data.get("crs"))
    return collector.layers(Projection.by_code(code, source.name) if code else None, degrees_by_default=True)


def _declared_crs(member: Any) -> str | None:
    """The crs member of GeoJSON 2008, which GIS programs still write."""
    if not isinstance(member, dict):
        return member and str(member)
    properties = member.get("properties")
    properties = properties if isinstance(properties, dict) else {}
    return str(properties.get("name") or f"EPSG:{properties.get('code')}")
