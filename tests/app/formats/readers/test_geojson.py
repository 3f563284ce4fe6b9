import json

import pytest

from app.formats.errors import FormatError
from tests.support.files import imported, minutes_of, warning


def layer(*features, **members):
    return {"type": "FeatureCollection", "features": list(features), **members}


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def read(*layers, **options):
    return imported({f"layer{n}.geojson": json.dumps(content) for n, content in enumerate(layers)}, **options)


STOP_LAYER = layer(
    feature("Point", [9, 50], ID=1, Name="West"), feature("Point", [9.02, 50], ID=2, Name="East")
)
EDGE_LAYER = layer(feature("LineString", [[9, 50], [9.02, 50]], source=1, target=2, minutes=4, oneway=False))
UTM = [feature("Point", [500000, 5500000], id="a"), feature("Point", [501000, 5500000], id="b")]
UTM_EDGE = feature("MultiLineString", [[[500010, 5500000, 210], [501000, 5500000, 215]]])


def test_stops_and_edges():
    problem = read(EDGE_LAYER, STOP_LAYER).problem
    assert problem["stops"][0] == {"id": "1", "name": "West", "lon": 9, "lat": 50}
    assert problem["edges"] == [{"from": "1", "to": "2", "minutes": 4, "km": 1.429, "load": 1}]


@pytest.mark.parametrize(
    "crs", ["urn:ogc:def:crs:EPSG::25832", "EPSG:25832", "http://www.opengis.net/def/crs/EPSG/0/25832"]
)
def test_a_projected_layer_whose_edges_find_their_stops_by_position(crs):
    result = read(layer(*UTM, UTM_EDGE, crs={"type": "name", "properties": {"name": crs}}))
    assert result.problem["stops"][0] == {"id": "a", "lon": 9, "lat": pytest.approx(49.6525, abs=1e-4)}
    assert minutes_of(result) == {("a", "b"): pytest.approx(0.99 * 3, abs=0.02)}
    assert warning(result, "default_speed")


@pytest.mark.parametrize("crs", ["urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4326"])
def test_degrees_stay_longitude_first(crs):
    stops = STOP_LAYER | {"crs": {"type": "name", "properties": {"name": crs}}}
    assert read(stops, EDGE_LAYER).problem == read(STOP_LAYER, EDGE_LAYER).problem


def test_metres_without_a_crs_ask_for_one():
    with pytest.raises(FormatError, match=r"layer0.geojson, feature 1: .* Set the option crs"):
        read(layer(*UTM, UTM_EDGE))
    assert read(layer(*UTM, UTM_EDGE), crs="25832").problem["stops"][0]["lon"] == 9


@pytest.mark.parametrize("crs", ["foo", "EPSG:99999", "+proj=longlat +nadgrids=grid.gsb"])
def test_a_crs_is_a_known_code(crs):
    with pytest.raises(FormatError, match="not a known coordinate system"):
        read(layer(*UTM, UTM_EDGE), crs=crs)


def test_edges_alone_put_their_stops_at_their_ends():
    assert read(EDGE_LAYER).problem["stops"][1] == {"id": "2", "lon": 9.02, "lat": 50}
    streets = layer(
        feature("LineString", [[9, 50], [9.01, 50]]), feature("LineString", [[9.01, 50], [9.01, 50.01]])
    )
    assert list(minutes_of(read(streets))) == [("1", "2"), ("2", "3")]


def test_an_edge_that_ends_at_no_stop_is_refused():
    with pytest.raises(FormatError, match=r"layer1.geojson, feature 1: no stop is within 50 m of its end"):
        read(STOP_LAYER, layer(feature("LineString", [[9, 50], [9.01, 50]])))
