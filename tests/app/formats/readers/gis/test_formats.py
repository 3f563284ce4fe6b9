import random
import struct

import pyproj
import pytest

from app.formats.errors import FormatError, TooLarge
from app.formats.readers.draft import Draft
from app.formats.readers.gis import take_layers
from app.formats.readers.gis.wkb import read_geometry
from app.formats.sources import Limits, gather
from schemas.importing import ImportOptions
from tests.support.files import imported, warning, zipped
from tests.support.layers import (
    blob,
    feature,
    geojson,
    geopackage,
    path,
    point,
    projected,
    shapefile_parts,
    spot,
)

STOPS = [
    point(0, stop_id="A", name="Nádraží"),
    point(1, stop_id="B", name="Žižkov"),
    point(2, stop_id="C", name="Mlýn"),
]
EDGES = [path((0,), (0.5, 0.2), (1,), travel_time=2.5), path((1,), (2,), travel_time=4)]
ROUTES = [path((0,), (0.5, 0.2), (1,), (2,), route="7", headway_minutes=10)]
LAYERS = {"stops": STOPS, "edges": EDGES, "routes": ROUTES}


def saved(format, code=4326, declared=True):
    layers = {name: projected(features, code) for name, features in LAYERS.items()}
    code = code if declared else None
    if format == "geopackage":
        return {"town.gpkg": geopackage(layers, code)}
    if format == "geojson":
        return {f"{name}.geojson": geojson(features, code) for name, features in layers.items()}
    files = {
        file: raw
        for name, features in layers.items()
        for file, raw in shapefile_parts(name, features, code).items()
    }
    return (
        files
        if format == "loose"
        else {"town.zip": zipped({f"GIS/{file.upper()}": raw for file, raw in files.items()})}
    )


def problem_of(files, **options):
    return imported(files, name="Town", **options).problem


def layers_of(files):
    return take_layers(gather(files.items(), Limits()), Draft(ImportOptions()))[1]


@pytest.mark.parametrize("format", ["geojson", "loose", "zipped", "geopackage"])
class TestEveryFormat:
    # 3035 has northing first, by its own definition.
    @pytest.mark.parametrize("code", [4326, 25832, 3035])
    def test_it_gives_the_same_problem_in_any_coordinate_system(self, format, code):
        problem = problem_of(saved(format, code))
        assert problem == problem_of(saved("geojson"))
        assert problem["stops"][1] == {"id": "B", "name": "Žižkov", "lon": 9.01, "lat": 50}
        assert problem["edges"][0]["shape"] == [spot(0.5, 0.2)]
        assert problem["lines"][0]["stops"] == ["A", "B", "C"]

    def test_metres_with_no_coordinate_system_need_the_option(self, format):
        files = saved(format, 25832, declared=False)
        with pytest.raises(FormatError, match=r"feature 1: .* Set the option crs"):
            imported(files)
        assert problem_of(files, crs="EPSG:25832") == problem_of(saved("geojson"))

    def test_degrees_with_no_coordinate_system_are_a_guess_except_in_geojson(self, format):
        message = warning(imported(saved(format, declared=False)), "crs_assumed")
        assert message is None if format == "geojson" else "features were taken to be in degrees" in message

    def test_the_option_does_not_move_a_layer_that_says_where_it_is(self, format):
        for files in (saved(format, 3035), saved(format, declared=False)):
            result = imported(files, crs="25832")
            assert result.problem["stops"][1]["lon"] == 9.01
            assert "the option crs was not used" in warning(result, "crs_unused")

    def test_the_limit_on_cells_counts_a_lines_points(self, format):
        with pytest.raises(TooLarge):
            imported(saved(format), Limits(cells=8))

    def test_damage_gives_a_problem_or_a_message(self, format):
        draw, files, refused = random.Random(format), saved(format, 25832), 0
        scraps = [
            b"",
            b"\0",
            b"\xff" * 4,
            b"\xff\xff\xff\x7f",
            b"\0\0\0\1",
            b"[]",
            b"null",
            b"-",
            b"1e999",
            b"9",
        ]
        for _ in range(100):
            raw = files[name := draw.choice(sorted(files))]
            at, scrap = draw.randrange(len(raw)), draw.choice([*scraps, draw.randbytes(1), draw.randbytes(8)])
            try:
                imported(files | {name: raw[:at] + scrap + raw[at + len(scrap) :] if scrap else raw[:at]})
            except FormatError:
                refused += 1
        assert 0 < refused < 100


def test_metres_that_a_file_calls_degrees_follow_the_option():
    files = {
        f"{name}.geojson": geojson(projected(features, 25832), 4326) for name, features in LAYERS.items()
    }
    assert problem_of(files, crs="25832") == problem_of(saved("geojson"))


@pytest.mark.parametrize("code_page", [b"1250", b"ANSI 1250", b"windows-1250\r\n", b"UTF-8", b"rot13", None])
def test_a_shapefiles_names_keep_their_accents(code_page):
    files = saved("loose") | shapefile_parts("stops", STOPS, encoding="cp1250") | {"stops.cpg": code_page}
    result = imported(files)
    assert [stop["name"] for stop in result.problem["stops"]] == ["Nádraží", "Žižkov", "Mlýn"]
    assert bool(warning(result, "encoding_guessed")) == (b"1250" not in (code_page or b""))


def test_a_deleted_row_takes_its_own_shape_with_it():
    files = shapefile_parts("stops", STOPS)
    start = struct.unpack_from("<H", files["stops.dbf"], 8)[0]
    files["stops.dbf"] = files["stops.dbf"][:start] + b"*" + files["stops.dbf"][start + 1 :]
    [layer] = layers_of(files)
    assert [(f.properties["stop_id"], f.centre()) for f in layer.features] == [
        ("B", (9.01, 50)),
        ("C", (9.02, 50)),
    ]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"stops.dbf": None}, "stops.shp: its attributes are missing"),
        (
            {"stops.dbf": shapefile_parts("stops", STOPS[:2])["stops.dbf"]},
            r"more shapes than its .dbf has rows \(2\)",
        ),
        ({"stops.shp": b"id,name"}, "stops.shp: this is not a shapefile"),
        (
            {"stops.prj": b"+proj=longlat +nadgrids=grid.gsb"},
            "stops.prj: its coordinate system is not understood",
        ),
    ],
)
def test_a_shapefile_that_cannot_be_read_says_why(change, cause):
    with pytest.raises(FormatError, match=cause):
        imported(saved("loose") | change)


def test_a_shapefile_needs_no_index_and_its_definition_runs_no_commands():
    wkt = pyproj.CRS(25832).to_wkt("WKT1_GDAL")[:-1] + ',EXTENSION["PROJ4","+proj=merc +nadgrids=grid.gsb"]]'
    files = saved("loose", 25832) | {"stops.shx": None, "stops.prj": wkt}
    assert problem_of(files) == problem_of(saved("geojson"))


def test_polygons_keep_their_holes_and_parts():
    def square(east, size):
        return [spot(east), spot(east + size), spot(east + size, size), spot(east, size), spot(east)]

    hole = [spot(1, 1), spot(1, 2), spot(2, 2), spot(2, 1), spot(1, 1)]
    zones = [feature("MultiPolygon", [[square(0, 3), hole], [square(5, 1)]], zone="Z")]
    for files in (shapefile_parts("zones", zones), {"zones.gpkg": geopackage({"zones": zones})}):
        [layer] = layers_of(files)
        assert (layer.shape, layer.features[0].geometry.area) == ("polygons", pytest.approx(9e-4))


@pytest.mark.parametrize("how", [{}, {"byte_order": 0}, {"flavor": "extended"}])
def test_heights_and_either_byte_order_are_read(how):
    line = {"type": "MultiLineString", "coordinates": [[(1, 2, 3), (4, 5, 6)], [(7, 8, 9), (1, 1, 1)]]}
    assert read_geometry(blob(line, **how)) == line


class TestAStrangersDatabase:
    ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i AS geom FROM n"

    def test_a_view_is_never_run(self):
        then = (
            f"CREATE VIEW v AS {self.ENDLESS}; INSERT INTO gpkg_geometry_columns VALUES ('v', 'geom', 4326)"
        )
        result = imported({"town.gpkg": geopackage(LAYERS, then=then)})
        assert "layer v is empty, or is a view" in warning(result, "file_skipped")
        then = f"DROP TABLE gpkg_geometry_columns; CREATE VIEW gpkg_geometry_columns AS {self.ENDLESS}"
        with pytest.raises(FormatError, match="no layer of features"):
            imported({"town.gpkg": geopackage(LAYERS, then=then)})

    def test_a_computed_column_is_never_computed(self):
        then = "ALTER TABLE stops ADD COLUMN padding AS (hex(zeroblob(900000000)))"
        [layer] = layers_of({"town.gpkg": geopackage({"stops": STOPS}, then=then)})
        assert layer.columns == ["fid", "stop_id", "name"]

    def test_a_default_cannot_multiply_the_file(self):
        then = f"ALTER TABLE stops ADD COLUMN padding DEFAULT '{'x' * 20_000}'"
        with pytest.raises(TooLarge, match="more than the file's size"):
            layers_of({"town.gpkg": geopackage({"stops": STOPS * 50}, then=then)})

    def test_a_layers_name_stays_a_name(self):
        [layer] = layers_of({"town.gpkg": geopackage({'x"; DROP TABLE y; --': STOPS})})
        assert len(layer.features) == 3

    def test_geometry_inside_geometry_is_refused_at_once(self):
        nested = b"GP\0\1\0\0\0\0" + b"\1\4\0\0\0\1\0\0\0" * 50_000
        with pytest.raises(FormatError, match="feature 1: its geometry is damaged"):
            layers_of(
                {"town.gpkg": geopackage({"stops": STOPS}, then=f"UPDATE stops SET geom = x'{nested.hex()}'")}
            )

    def test_one_that_was_left_with_a_write_ahead_log_opens(self):
        raw = geopackage({"stops": STOPS})
        assert len(layers_of({"town.gpkg": raw[:18] + b"\2\2" + raw[20:]})[0].features) == 3


def test_public_layers(shared):
    for file, count, lon in (
        ("zones/lisbon-population.gpkg", 18, -8.9667),
        ("counts/madison-stops.zip", 2142, -89.407),
    ):
        [layer] = layers_of({file: (shared / "data" / file).read_bytes()})
        assert (len(layer.features), layer.features[0].centre()[0]) == (count, pytest.approx(lon, abs=1e-3))
