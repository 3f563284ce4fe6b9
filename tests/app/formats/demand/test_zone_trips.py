import random
import re

import pytest
from pyproj import Transformer

from app.formats.errors import FormatError
from tests.support.demand import NETWORK, ZONES, fields_of, layer, square, total, town, walks_of
from tests.support.files import EDGES, TOWN, Feed, imported, today, trips_of, warning

TRIPS = "from,to,trips\n10,30,100\n30,20,40\n"
WANTED = {("10", "30"): 100, ("30", "20"): 40}


def test_zones_and_their_trips_ask_for_quicker_trips_with_todays_vehicles():
    result = Feed().both_ways("ABCD").imported({"zones.csv": ZONES, "od.csv": TRIPS})
    problem = result.problem
    assert trips_of(result) == WANTED
    assert (problem["objective"], problem["route_choice"]) == ("min_travel_minutes", {})
    assert [vehicle["count"] for vehicle in problem["fleet"]] == [3]
    assert not today(result).violations


@pytest.mark.parametrize(
    "name, header",
    [("points.csv", "id,lon,lat"), ("mista.csv", "zóna,lon,lat"), ("Verkehrszellen.csv", "Nr,x,y")],
)
def test_points_that_trips_name_and_no_edge_touches_are_zones(name, header):
    zones = ZONES.replace("zone,lon,lat", header)
    for result in (
        imported(NETWORK | {name: zones, "od.csv": TRIPS}),
        town().imported({name: zones, "od.csv": TRIPS}),
    ):
        assert [zone["id"] for zone in result.problem["zones"]] == ["10", "20", "30"]
        assert trips_of(result) == WANTED


def test_a_table_called_zones_whose_points_the_edges_join_is_still_the_stops():
    zones = ZONES.replace("zone", "id")
    files = {"zones.csv": zones, "edges.csv": "from,to,minutes\n10,20,3\n20,30,3\n", "od.csv": TRIPS}
    result = imported(files)
    assert [stop["id"] for stop in result.problem["stops"]] == ["10", "20", "30"]
    assert not {"zones", "route_choice"} & result.problem.keys()


def test_the_column_of_ids_is_the_one_that_the_trips_use():
    zones = layer(
        (square(13.0), {"OBJECTID": 1, "NO": 2, "REF": "S1", "Name": "West"}),
        (square(13.03), {"OBJECTID": 2, "NO": 1, "REF": "S2", "Name": "East"}),
    )
    for a, b, heading in (("S1", "S2", "REF"), ("2", "1", "NO"), ("West", "East", "Name")):
        result = imported(NETWORK | {"map.geojson": zones, "od.csv": f"from,to,trips\n{a},{b},5\n"})
        assert [(zone["id"], zone["name"]) for zone in result.problem["zones"]] == [(a, "West"), (b, "East")]
        assert fields_of(result, "map.geojson")["id"] == heading


def test_a_polygon_gets_a_simple_outline_and_parts_with_one_id_are_one_zone():
    fine = square(13.0)
    fine["coordinates"][0][1:1] = [[12.996 + i * 0.008 / 500, 48.996] for i in range(1, 500)]
    zones = layer((fine, {"id": "w"}), (square(13.02, half=0.002), {"id": "e"}), (square(13.03), {"id": "e"}))
    west, east = imported(NETWORK | {"z.geojson": zones, "od.csv": "from,to,trips\nw,e,5\n"}).problem["zones"]
    assert sorted(map(tuple, west["outline"][0][:-1])) == [
        (lon, lat) for lon in (12.996, 13.004) for lat in (48.996, 49.004)
    ]
    assert len(east["outline"]) == 2


def test_walks_follow_the_speed_and_the_longest_walk():
    files = NETWORK | {"zones.csv": ZONES, "od.csv": TRIPS}
    # 111 m as the crow flies, and 1.3 times that on foot.
    assert walks_of(imported(files))["10", "A"] == pytest.approx(1.81, abs=0.01)
    assert walks_of(imported(files, walk_speed_kmh=2.4))["10", "A"] == pytest.approx(3.61, abs=0.01)
    assert ("10", "B") in walks_of(imported(files))
    near = imported(files, max_walk_metres=200)
    assert set(walks_of(near)) == {("10", "A"), ("30", "D")}
    assert "40 of 140 trips" in warning(near, "trips_unserved")


def test_a_stop_inside_a_large_zone_serves_it():
    zones = layer((square(12.95, half=0.055), {"id": "w"}), (square(13.03), {"id": "e"}))
    result = imported(NETWORK | {"z.geojson": zones, "od.csv": "from,to,trips\nw,e,5\n"})
    assert walks_of(result)["w", "A"] == 15


def test_zones_that_share_ids_with_stops_are_renamed():
    zones = "zone,lon,lat\nA,13.03,49.001\nB,13.0,49.001\n"
    result = imported(NETWORK | {"zones.csv": zones, "od.csv": "from,to,trips\nA,B,5\n"})
    assert trips_of(result) == {("zone A", "zone B"): 5}
    assert ("zone A", "D") in walks_of(result)
    assert "could be stops" in warning(result, "ends_guessed")


def test_trips_between_stops_stay_so_beside_zones():
    result = imported(TOWN | {"zones.csv": ZONES})
    assert trips_of(result) == trips_of(imported(TOWN))
    assert "zones.csv" in warning(result, "several_demands")


def test_where_numbers_fit_zones_and_stops_the_headings_decide():
    network = {
        "stops.csv": "id,lon,lat\n1,13,49\n2,13.03,49\n3,13.05,49\n",
        "edges.csv": "from,to,minutes\n1,2,5\n2,3,5\n",
    }

    def ends(key, header):
        zones = layer((square(13.0), {key: 1}), (square(13.03), {key: 2}))
        return list(
            trips_of(imported(network | {"map.geojson": zones, "od.csv": f"{header}\n1,2,90\n1,3,5\n"}))
        )

    assert ends("TAZ", "from,to,trips") == [("zone 1", "zone 2")]
    assert (
        ends("TAZ", "from_stop,to_stop,trips")
        == ends("OBJECTID", "from,to,trips")
        == [("1", "2"), ("1", "3")]
    )


def test_zones_that_match_no_row_are_refused():
    with pytest.raises(FormatError, match=r'od\.csv, row 2: zones\.csv has no zone "x", "y".*"10", "20"'):
        imported(NETWORK | {"zones.csv": ZONES, "od.csv": "from,to,trips\nx,y,5\n"})


def test_zones_far_from_every_stop_are_refused_with_the_distance():
    with pytest.raises(FormatError, match=r"no zone has a stop.*The nearest is 111\.3 km away"):
        imported(NETWORK | {"zones.csv": ZONES.replace("49.", "50."), "od.csv": TRIPS})


def test_projected_zones_need_their_system():
    project = Transformer.from_crs("OGC:CRS84", "EPSG:25833", always_xy=True).transform
    rows = (
        f"{id},{x},{y}\n"
        for id, lon in ((10, 13), (20, 13.015), (30, 13.03))
        for x, y in [project(lon, 49.001)]
    )
    files = NETWORK | {"zones.csv": "zone,x,y\n" + "".join(rows), "od.csv": TRIPS}
    with pytest.raises(FormatError, match="Set the option crs"):
        imported(files)
    assert walks_of(imported(files, crs="EPSG:25833")) == walks_of(imported(files | {"zones.csv": ZONES}))


@pytest.mark.parametrize("unit", [1, 1000])
def test_the_edges_show_the_unit_of_a_planar_map(unit):
    stops = "id,x,y\n" + "".join(f"{id},{unit * n},0\n" for n, id in enumerate("ABCD"))
    zones = f"zone,x,y\n10,0,{0.4 * unit}\n20,{unit},0\n30,{3 * unit},0\n"
    result = imported({"stops.csv": stops, "edges.csv": EDGES, "zones.csv": zones, "od.csv": TRIPS})
    assert walks_of(result)["10", "A"] == 6.5


def test_a_line_outside_the_zones_keeps_its_vehicles():
    feed = Feed().both_ways("ABCD").add("routes", "r2,2,Suburb,3").both_ways("DEFGH", route="r2")
    zones = layer(*((square(13 + n / 100, half=0.005), {"id": f"z{n}"}) for n in range(4)))
    result = feed.imported({"z.geojson": zones, "od.csv": "from,to,trips\nz0,z3,50\nz1,z2,5\n"})
    assert {line["id"]: line.get("min_vehicles") for line in result.problem["lines"]} == {"1": None, "2": 4}
    assert "lines_kept" in {caveat["code"] for caveat in result.problem["caveats"]}


@pytest.mark.parametrize("seed", range(8))
def test_every_trip_is_in_the_problem_or_counted_in_a_warning(seed):
    draw = random.Random(seed)
    zones = "".join(f"{n},{13 + draw.random() * 0.07},{49 + draw.random() * 0.011}\n" for n in range(30))
    trips = {(draw.randrange(33), draw.randrange(33)): draw.randint(1, 9) for _ in range(200)}
    rows = "".join(f"{a},{b},{count}\n" for (a, b), count in trips.items())
    feed = Feed().both_ways("ABCD").add("routes", "r2,2,Island,3").both_ways("GH", route="r2")
    files = {"zones.csv": f"zone,lon,lat\n{zones}", "od.csv": f"from,to,trips\n{rows}"}
    result = feed.imported(files, max_zones=draw.choice([8, 50]))
    lost = re.findall(
        r"([0-9]+) (?:of [0-9,]+ trips \(|trips an hour\))", " ".join(w.message for w in result.warnings)
    )
    assert len(lost) == 4
    assert total(result) + sum(map(int, lost)) == sum(trips.values())
    assert not today(result).violations
