"""A layer of points as stops."""

from collections import defaultdict
from dataclasses import replace

import shapely

from app.formats.readers.draft import Draft, loosely
from app.formats.readers.gis.layers import Feature, Layer
from app.formats.readers.gis.paths import metres_between
from app.formats.readers.gis.properties import headings_of, overrules_of, records_of
from app.formats.readers.places import Point
from app.formats.readers.tables.columns import KIND, match_header
from app.formats.readers.tables.grid import Cell, text_of
from app.formats.readers.tables.stops import read_stops

MERGE_METRES = 100
# What GIS programs call the number that they give each feature.
_ROW_NUMBERS = ("fid", "objectid", "ogc_fid", "gid", "oid", "osm_id", "@id")


def read_points(layer: Layer, edge_ends: set[str], draft: Draft) -> list[tuple[str, Point]]:
    """`edge_ends` are what edges call their stops. Returns the points that were merged into another stop."""
    headings = headings_of(layer, "stops", draft)
    heading, ids, names_repeat = _ids(layer, headings.get("id"), edge_ends, draft)
    named = {"id": heading} if heading else {}
    if "id" in headings and heading != headings["id"] and "name" not in headings:
        named["name"] = headings["id"]
    kept, merged = _without_twins(layer, ids, _texts(layer, headings["id"]) if names_repeat else ids, draft)
    drawn: dict[str, list[Cell]] = {} if heading else {"id": [id for id, _ in kept]}
    points = [_position(feature) for _, feature in kept]
    if any(points):
        named |= {"x": "", "y": ""}
        drawn |= {
            axis: [point[i] if point else "" for point in points] for i, axis in enumerate(("lon", "lat"))
        }
    read_stops(records_of(replace(layer, features=[f for _, f in kept]), "stops", drawn, draft, named), draft)
    if merged:
        draft.report(layer.name, "stops", rows_dropped=len(merged))
        stops = draft.labels(dict.fromkeys(id for id, _ in merged))
        message = (
            f"{layer.name}: points that repeat a stop nearby ({len(merged)}) were merged into it: {stops}."
        )
        draft.warn("stops_merged", f"{message} Set merge_metres to change that.", "/stops")
    return merged


def _position(feature: Feature) -> Point | None:
    if feature.geometry is None:
        return None
    lon, lat = shapely.get_coordinates(feature.geometry)[0].tolist()
    return lon, lat


def _texts(layer: Layer, heading: str) -> list[str]:
    return [text_of(feature.properties.get(heading, "")) for feature in layer.features]


def _are_ids(texts: list[str]) -> bool:
    return all(texts) and len(set(texts)) == len(texts)


def _ids(layer: Layer, usual: str | None, ends: set[str], draft: Draft) -> tuple[str | None, list[str], bool]:
    """The property that holds the ids, if any; the ids; and whether they stand in for names that repeat."""
    texts = _texts(layer, usual) if usual else []
    if usual and "id" in overrules_of(layer, draft).columns:
        return usual, texts, False
    if ends and not ends <= set(map(loosely, texts)):
        name = headings_of(layer, "stops", draft).get("name")
        for heading in layer.columns:
            if (
                heading != name
                and _are_ids(other := _texts(layer, heading))
                and ends <= set(map(loosely, other))
            ):
                return heading, other, False
    is_name = usual is not None and _is_name(usual)
    own = [text_of(feature.id) if feature.id is not None else "" for feature in layer.features]
    if usual and (not is_name or (_are_ids(texts) and not (own[0] and "name" in usual.lower()))):
        return usual, texts, False
    repeat = is_name and not _are_ids(texts)
    if not own[0]:
        for heading in layer.columns:
            if heading.lower() in _ROW_NUMBERS and _are_ids(other := _texts(layer, heading)):
                return heading, other, repeat
    return None, [id or str(feature.number) for id, feature in zip(own, layer.features, strict=True)], repeat


def _is_name(heading: str) -> bool:
    """Whether it would be the stop's name, beside a column of ids."""
    return "name" in match_header(KIND["stops"], ["stop_id", heading]).column


def _without_twins(
    layer: Layer, ids: list[str], keys: list[str], draft: Draft
) -> tuple[list[tuple[str, Feature]], list[tuple[str, Point]]]:
    """Points with one key that lie near each other, such as the two sides of a street, are one stop."""
    kept, merged = [], []
    earlier: dict[str, list[tuple[str, Point]]] = defaultdict(list)
    for id, key, feature in zip(ids, keys, layer.features, strict=True):
        if key and (point := _position(feature)):
            if earlier[key]:
                given = draft.use("merge_metres")
                most = MERGE_METRES if given is None else given
                near = (twin for twin, at in earlier[key][-50:] if metres_between(at, point) <= most)
                if twin := next(near, None):
                    merged.append((twin, point))
                    draft.stop_aliases.append((id, twin))
                    continue
            earlier[key].append((id, point))
        kept.append((id, feature))
    return kept, merged
