import numpy as np
import pytest
from pyproj import Transformer

from app.formats.demand.merging import merge
from app.formats.errors import FormatError
from tests.support.demand import NETWORK, caveat_of, fields_of, layer, square, sums, total, town
from tests.support.files import EDGES, TOWN, Feed, imported, today, trips_of, warning

CELLS = "a,13.0,49.001,1000,0\nb,13.03,49.001,500,100\nc,13.07,49.001,0,900\n"
GRID = f"id,lon,lat,population,jobs\n{CELLS}"


def people(result):
    return [zone["meta"] for zone in result.problem["zones"]]


def test_the_estimate_has_the_given_total_and_the_solution_says_what_it_is():
    result = town().imported({"grid.csv": GRID}, trips_per_hour=200)
    assert total(result) == pytest.approx(200)
    notice = next(notice for notice in today(result).warnings if notice.code == "demand_estimated")
    assert "gravity model, from the 1,500 residents and 1,000 jobs" in notice.message
    assert not notice.doubt


def test_without_a_total_one_is_assumed_and_said():
    result = town().imported({"grid.csv": GRID})
    assert total(result) == pytest.approx(30)
    caveat = caveat_of(result, "demand_estimated")
    assert caveat["doubt"]
    assert "30 trips an hour, is an assumption" in caveat["message"]


def test_people_go_to_work_in_the_morning_and_home_in_the_afternoon():
    feed = town().both_ways("ABCDEFGH", starts=range(960, 1080, 30))
    result = feed.imported({"grid.csv": GRID}, periods="am=07:00-09:00,pm=16:00-18:00", trips_per_hour=100)
    trips = trips_of(result)
    assert trips["a", "c"]["am"] == pytest.approx(4 * trips["c", "a"]["am"])
    assert trips["a", "c"]["pm"] < trips["c", "a"]["pm"]
    assert [sum(row[period] for row in trips.values()) for period in ("am", "pm")] == pytest.approx([100, 50])


def test_of_two_equal_places_of_work_the_nearer_draws_more():
    grid = "id,lon,lat,population,jobs\nhome,13.0,49,900,0\nnear,13.04,49,0,500\nfar,13.07,49,0,500\n"
    trips = trips_of(town().imported({"grid.csv": grid}))
    assert trips["home", "near"] > 1.2 * trips["home", "far"]


@pytest.mark.parametrize(
    "header",
    [
        "id,lon,lat,TotPop2011,Employment",
        "kód,lon,lat,Počet obyvatel,Pracovní místa",
        "Nr,X,Y,Einwohner,Arbeitsplätze",
        "code,longitude,latitude,Habitants,Emplois",
        "código,lon,lat,Población,Empleos",
        "id,lon,lat,População,Empregos",
    ],
)
def test_population_is_known_by_its_header_in_any_language(header):
    result = town().imported({"data.csv": f"{header}\n{CELLS}"})
    assert trips_of(result) == trips_of(town().imported({"grid.csv": GRID}))


def test_of_several_columns_the_one_for_everyone_is_read_unless_another_is_named():
    grid = "lon,lat,pop_0_14,pop_density,pop_2021,pupils\n13,49,10,9000,100,7\n13.03,49,20,9000,300,8\n"
    result = imported(NETWORK | {"grid.csv": grid})
    assert people(result) == [{"population": 100}, {"population": 300}]
    assert '"pop_0_14"' in warning(result, "demand_column_guessed")
    for options in ({"demand_column": "pupils"}, {"columns": "grid.csv:population=pupils"}):
        assert people(imported(NETWORK | {"grid.csv": grid}, **options)) == [
            {"population": 7},
            {"population": 8},
        ]
    with pytest.raises(FormatError, match="no such column"):
        imported(NETWORK | {"grid.csv": grid}, demand_column="cats")


def test_the_caller_can_name_the_kind_and_the_column():
    files = NETWORK | {"x.csv": "id,lon,lat,B01003\np,13,49,100\nq,13.03,49,300\n"}
    with pytest.raises(FormatError, match="as a table of population, this needs population"):
        imported(files, kinds="x.csv=population")
    result = imported(files, kinds="x.csv=population", columns="x.csv:population=B01003")
    assert people(result) == [{"population": 100}, {"population": 300}]


def test_a_census_table_is_joined_to_its_map():
    districts = layer((square(13.0), {"fid": 1, "code": "d7"}), (square(13.03), {"fid": 2, "code": "d8"}))
    census = "district,population\nd8,300\nd7,100\nd9,55\nTotal,455\n"
    result = imported(NETWORK | {"map.geojson": districts, "census.csv": census})
    assert people(result) == [{"population": 100}, {"population": 300}]
    assert fields_of(result, "map.geojson") == {"id": "code"}
    assert 'with 55 residents: "d9"' in warning(result, "unknown_zones")
    with pytest.raises(FormatError, match="it has no coordinates"):
        imported(NETWORK | {"census.csv": census})


def test_places_of_work_count_for_the_district_that_holds_them():
    districts = layer((square(13.0), {"pop": 100}), (square(13.02), {"pop": 300}))
    firms = "firm,lon,lat,jobs\nx,13.001,49,5\ny,13.002,49,6\nz,13.03,49,70\n"
    result = imported(NETWORK | {"map.geojson": districts, "firms.csv": firms})
    assert [(zone["population"], zone["jobs"]) for zone in people(result)] == [(100, 11), (300, 0), (0, 70)]


def test_cells_may_be_given_by_a_european_grid_code_or_as_wkt():
    project = Transformer.from_crs("OGC:CRS84", "EPSG:3035", always_xy=True).transform
    codes = [f"CRS3035RES100mN{y - 50:.0f}E{x - 50:.0f}" for x, y in (project(13, 49), project(13.03, 49))]
    for a, b in (
        codes,
        ["POINT (13 49)", '"POLYGON ((13.02 48.99, 13.04 48.99, 13.03 49.02, 13.02 48.99))"'],
    ):
        result = imported(NETWORK | {"grid.csv": f"where,population\n{a},10\n{b},20\n"})
        assert [zone["lon"] for zone in result.problem["zones"]] == pytest.approx([13, 13.03], abs=1e-4)


def test_what_cannot_count_is_named():
    more = "far,13.0,49.5,250,0\nsecret,13.05,49,-1,NA\nlost,,,40,0\n"
    result = town().imported({"grid.csv": GRID + more}, trips_per_hour=60)
    assert trips_of(result) == pytest.approx(
        trips_of(town().imported({"grid.csv": GRID}, trips_per_hour=60)), rel=0.2
    )
    assert "250 residents" in warning(result, "trips_unserved")
    assert "would add 10 trips an hour" in warning(result, "trips_unserved")
    assert "row 6" in warning(result, "negative_counts")
    assert "rows with no jobs (1)" in warning(result, "missing_counts")
    assert "with 40 residents" in warning(result, "rows_left_out")


def test_zones_that_todays_lines_do_not_join_get_no_trips():
    feed = Feed().both_ways("ABCD").add("routes", "r2,2,Island,3").both_ways("GH", route="r2")
    result = feed.imported({"grid.csv": GRID}, trips_per_hour=60)
    assert set(sums(result, 0)) == {"a", "b"}
    assert total(result) == pytest.approx(60)
    assert "no lines join" in warning(result, "demand_without_path")
    assert not today(result).violations


def test_a_fine_grid_is_merged_and_loses_no_one():
    cells = "".join(f"{13 + x / 1000},{48.996 + y / 1000},{1 + x}\n" for x in range(70) for y in range(9))
    result = town().imported({"grid.csv": f"lon,lat,population\n{cells}"}, max_zones=12)
    zones = result.problem["zones"]
    assert len(zones) == 12
    assert sum(zone["population"] for zone in people(result)) == 9 * sum(range(1, 71))
    assert all(zone["outline"] and zone["name"].startswith("Around Stop") for zone in zones)


def test_merging_keeps_villages_apart_and_copes_with_points_on_one_spot():
    villages = np.repeat([[0, 0], [9, 0], [0, 9], [30, 30]], 50, axis=0)
    points = villages + np.random.default_rng(1).random((200, 2))
    groups = merge(points, np.ones(200), 4).reshape(4, 50)
    assert sorted(map(sorted, map(set, groups.tolist()))) == [[0], [1], [2], [3]]
    assert len(set(merge(villages.astype(float), np.ones(200), 10))) == 4


def test_population_among_the_stops_columns_counts_only_where_nothing_else_does():
    stops = "id,lon,lat,population\nA,13,49,100\nB,13.01,49,0\nC,13.02,49,0\nD,13.03,49,50\n"
    assert set(trips_of(imported({"stops.csv": stops, "edges.csv": EDGES}))) == {
        ("zone A", "zone D"),
        ("zone D", "zone A"),
    }
    assert trips_of(imported(TOWN | {"stops.csv": stops})) == trips_of(imported(TOWN))
    loaded = imported({"stops.csv": stops, "edges.csv": "from,to,minutes,load\nA,B,2,90\n"})
    assert "demand" not in loaded.problem


def test_a_fleets_persons_and_a_feeds_further_stops_are_no_population():
    result = imported(TOWN | {"fleet.csv": "type,persons\nmidi,50\n"})
    assert result.problem["fleet"][0]["capacity"] == 50
    stops, edges = "id,lon,lat,population\nNew,13.08,49,900\n", "from,to,minutes\nH,New,3\n"
    result = town().imported({"stops.csv": stops, "edges.csv": edges, "od.csv": "from,to,trips\nA,New,5\n"})
    assert trips_of(result) == {("A", "New"): 5}


def test_jobs_alone_give_no_demand():
    result = imported(NETWORK | {"work.csv": "id,jobs\nA,13\n"})
    assert "work.csv. Zones need trips between them, or residents" in warning(result, "file_skipped")


def test_centres_of_population_without_figures_count_the_same_and_put_the_answer_in_doubt():
    centres = "name,lon,lat\nWest,13,49\nEast,13.03,49\n"
    result = imported(NETWORK | {"population.csv": centres}, trips_per_hour=80)
    assert trips_of(result) == {("West", "East"): 40, ("East", "West"): 40}
    caveat = caveat_of(result, "demand_estimated")
    assert caveat["doubt"]
    assert "no column of population" in caveat["message"]
