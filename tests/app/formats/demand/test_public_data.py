import csv
import io
import json
import zipfile
from itertools import pairwise

import pytest
import shapefile

from benchmarks.demand import files_in, load_error
from tests.support.demand import reading, total
from tests.support.files import imported, today, warning


@pytest.fixture
def files(shared):
    return lambda *names: dict(files_in(shared / "data", list(names)))


def line_through(points):
    stops = "".join(f"s{number},{lon},{lat}\n" for number, (lon, lat) in enumerate(points))
    edges = "".join(f"s{number},s{number + 1},3\n" for number in range(len(points) - 1))
    return {"stops.csv": f"id,lon,lat\n{stops}", "edges.csv": f"from,to,minutes\n{edges}"}


def chain(stops):
    return {"edges.csv": "from,to,minutes\n" + "".join(f"{a},{b},1\n" for a, b in pairwise(stops))}


def test_barts_counts_give_its_loads(files):
    network, matrix = ["gtfs/bart.zip"], ["bart-od/Ridership_January2017.xlsx", "bart-od/station_codes.csv"]
    truth = imported(files(*network, *matrix), rows_are_destinations=True, demand_scale=0.1)
    estimate = imported(files(*network, "counts/bart-boardings.csv"))
    assert load_error(estimate.problem, truth.problem) < 0.1


def test_porto_alegres_feeds_and_grid_give_a_problem_that_todays_service_solves(files):
    names = (f"porto-alegre/poa_{name}" for name in ("eptc.zip", "trensurb.zip", "hexgrid.csv"))
    result = imported(files(*names), trips_per_hour=16000)
    assert total(result) == pytest.approx(16000)
    assert (len(result.problem["zones"]), result.problem["route_choice"]) == (120, {})
    assert {vehicle["id"] for vehicle in result.problem["fleet"]} == {"bus", "rail"}
    assert not today(result).violations


def test_sioux_falls_omx(files):
    network = files(*(f"optimods-siouxfalls/siouxfalls_{name}.csv" for name in ("edges", "nodes")))
    assert total(imported(network | files("zones/siouxfalls.omx"))) == 360_600


@pytest.mark.parametrize("column", ["all", "bus", "bus+train"])
def test_edinburghs_census(files, column):
    given = files("zones/edinburgh-od.csv", "zones/edinburgh-zones.geojson")
    zones = json.loads(given["edinburgh-zones.geojson"])["features"]
    network = line_through([zone["geometry"]["coordinates"][0][0][0] for zone in zones])
    rows = csv.DictReader(io.StringIO(given["edinburgh-od.csv"].decode()))
    sums = [0, 0]
    for row in rows:
        sums[row["geo_code1"] == row["geo_code2"]] += sum(int(row[mode]) for mode in column.split("+"))
    result = imported(given | network, **({} if column == "all" else {"demand_column": column}))
    assert total(result) == sums[0]
    assert f"{sums[1]:,} of {sum(sums):,} trips" in warning(result, "same_zone_demand")


def test_visums_list(files):
    given = files("zones/visum-od.att")
    rows = [line.split(";") for line in given["visum-od.att"].decode().splitlines()[1:]]
    zones = list(dict.fromkeys(zone for row in rows for zone in row[:2]))
    points = [(9 + number / 100, 48) for number in range(len(zones))]
    table = "zone,lon,lat\n" + "".join(
        f"{zone},{x},{y}\n" for zone, (x, y) in zip(zones, points, strict=True)
    )
    for network in (chain(zones), line_through(points) | {"zones.csv": table}):
        assert total(imported(given | network)) == pytest.approx(sum(float(n) for a, b, n in rows if a != b))


def test_lisbons_centres(files):
    network = line_through([(-9.5 + number / 100, 38.75) for number in range(60)])
    result = imported(
        files("zones/lisbon-population.gpkg") | network, max_walk_metres=20_000, trips_per_hour=900
    )
    assert total(result) == pytest.approx(900)
    assert "Lisboa" in {zone["id"] for zone in result.problem["zones"]}
    assert reading(result, "lisbon-population.gpkg").rows_used == 18


def test_madisons_boardings(files):
    given = files("counts/madison-stops.zip")
    archive = zipfile.ZipFile(io.BytesIO(given["madison-stops.zip"]))
    stops = shapefile.Reader(dbf=archive.open("Metro_Transit_Ridership_by_Stop.dbf")).records()
    result = imported(given | chain([stop["StopID"] for stop in stops]))
    assert total(result) == pytest.approx(sum(stop["Weekday"] for stop in stops))


def test_gtfs_rides_sample(files):
    assert total(imported(files("counts/gtfs-ride-sample.zip"))) == pytest.approx(19)
