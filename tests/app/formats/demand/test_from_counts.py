import random

import pytest

from app.formats.demand import seeds
from app.formats.errors import FormatError
from tests.support.demand import NETWORK, caveat_of, fields_of, layer, reading, sums, total, town
from tests.support.files import EDGES, TOWN, Feed, imported, trips_of, warning, workbook

ROWS = "A,60,10\nB,20,20\nC,15,25\nD,5,45\n"
COUNTS = f"stop_id,boardings,alightings\n{ROWS}"
ONS, OFFS = {"A": 60, "B": 20, "C": 15, "D": 5}, {"A": 10, "B": 20, "C": 25, "D": 45}


def two_lines():
    return Feed().both_ways("ABCD").add("routes", "r2,2,Suburb,3").both_ways("DEFGH", route="r2")


def test_the_trips_reproduce_the_counts_and_say_that_they_are_an_estimate():
    result = Feed().both_ways("ABCD").imported({"survey.csv": COUNTS})
    assert sums(result, 0) == pytest.approx(ONS)
    assert sums(result, 1) == pytest.approx(OFFS, rel=1e-5)
    assert result.problem["objective"] == "min_travel_minutes"
    caveat = caveat_of(result, "demand_estimated")
    assert "proportional fitting, from the 100 boardings" in caveat["message"]
    assert "the alightings within 0.0%" in caveat["message"]


@pytest.mark.parametrize(
    "header",
    [
        "Stop,Ons,Offs",
        "stop,on,off",
        "station,Entries,Exits",
        "Zastávka,Nástup,Výstup",
        "Haltestelle,Einsteiger,Aussteiger",
        "Arrêt,Montées,Descentes",
        "Parada,Subidas,Bajadas",
        "Paragem,Embarques,Desembarques",
    ],
)
def test_counts_are_known_by_their_header_in_any_language(header):
    result = imported(NETWORK | {"x.csv": f"{header}\n{ROWS}Total,100,100\n"})
    assert trips_of(result) == trips_of(imported(NETWORK | {"x.csv": COUNTS}))


def test_a_sheet_with_a_title_names_its_stops_in_the_column_that_matches():
    rows = [["Counts, May"], [], ["Stop no", "Stop name", "Boardings"], [901, "Market", 8], [902, "Mill", 8]]
    result = imported(NETWORK | {"book.xlsx": workbook(May=rows)})
    assert trips_of(result) == {("B", "D"): 8, ("D", "B"): 8}
    assert fields_of(result, "book.xlsx, sheet May") == {"stop": "Stop name", "boardings": "Boardings"}
    assert "no alightings counted" in warning(result, "demand_estimated")


def test_counts_that_cannot_both_hold_keep_the_boardings_and_are_in_doubt():
    result = imported(NETWORK | {"x.csv": "stop,boardings,alightings\nA,90,180\nB,10,20\n"})
    assert sums(result, 0) == pytest.approx({"A": 90, "B": 10})
    caveat = caveat_of(result, "demand_estimated")
    assert caveat["doubt"]
    assert "scaled by 0.5" in caveat["message"]


def test_counts_by_line_and_direction_keep_each_ride_on_its_line():
    rows = "1,out,A,10,0\n1,out,B,5,10\n1,out,D,0,5\n1,in,D,7,0\n1,in,B,0,7\nr2,0,H,9,0\nr2,0,E,0,9\n"
    result = two_lines().imported({"apc.csv": f"route,direction,stop,boardings,alightings\n{rows}"})
    trips = {pair: round(count) for pair, count in trips_of(result).items() if count > 0.1}
    assert trips == {("A", "B"): 10, ("B", "D"): 5, ("D", "B"): 7, ("H", "E"): 9}


def test_no_one_rides_against_a_direction():
    rows = "1,0,A,10,0\n1,0,B,10,5\n1,0,C,10,10\n1,0,D,0,15\n"
    result = two_lines().imported({"apc.csv": f"line,direction,stop,boardings,alightings\n{rows}"})
    assert sum(count for (a, b), count in trips_of(result).items() if a > b) < 0.01


@pytest.mark.parametrize("counts", [COUNTS, "line,stop,boardings\n1,A,5\n1,D,5\n"])
def test_a_line_without_counts_keeps_its_vehicles(counts):
    lines = two_lines().imported({"x.csv": counts}).problem["lines"]
    assert {line["id"]: line.get("min_vehicles") for line in lines} == {"1": None, "2": 4}


def test_counts_in_the_stops_order_are_the_lines_too_where_no_other_file_is():
    rows = "7,1,A,10,0\n7,2,B,0,4\n7,3,C,0,6\n"
    result = imported(NETWORK | {"x.csv": f"line,sequence,stop,boardings,alightings\n{rows}"})
    assert result.problem["lines"][0]["stops"] == ["A", "B", "C"]
    assert trips_of(result) == pytest.approx({("A", "B"): 4, ("A", "C"): 6})


def test_a_layer_of_ridership_by_day_gives_the_weekday_and_the_stops():
    points = [
        ({"type": "Point", "coordinates": [13 + n / 100, 49]}, {"StopID": id, "Saturday": 1, "Weekday": 50})
        for n, id in enumerate("ABCD")
    ]
    files = {"edges.csv": EDGES, "Ridership_by_Stop.geojson": layer(*points)}
    result = imported(files)
    assert (total(result), result.problem["stops"][1]["lon"]) == (pytest.approx(200), 13.01)
    assert any("seems to hold a day" in c["message"] and c["doubt"] for c in result.problem["caveats"])
    assert total(imported(files, demand_column="saturday", demand_scale=0.5)) == pytest.approx(2)


def test_alightings_are_those_of_the_same_day():
    counts = "stop,Sat ons,Sat offs,Weekday ons,Weekday offs\nA,1,1,9,0\nB,1,1,0,9\n"
    assert trips_of(imported(NETWORK | {"x.csv": counts}, demand_scale=1)) == {("A", "B"): 9}


def test_counts_by_hour_and_date_go_to_their_period_as_the_mean_of_the_days():
    rows = [
        f"2026-03-0{day},{hour},{stop},{day * hour}" for day in (2, 4) for hour in (7, 8, 12) for stop in "AD"
    ]
    result = town().imported({"x.csv": "\n".join(["date,hour,stop,boardings", *rows])})
    assert trips_of(result) == pytest.approx({("A", "D"): 22.5, ("D", "A"): 22.5})


def test_a_headers_unit_is_obeyed():
    assert total(imported(NETWORK | {"x.csv": "stop,Boardings per day\nA,500\nD,500\n"})) == pytest.approx(
        100
    )


def test_counts_at_unknown_stops_are_counted_or_refused():
    result = town().imported({"x.csv": COUNTS + "Q,25,0\n"})
    assert total(result) == pytest.approx(100)
    assert 'row 6: the network has no stop "Q"' in warning(result, "unknown_stops")
    assert "25 boardings, 20.0% of all" in warning(result, "unknown_stops")
    assert (reading(result, "x.csv").rows_used, reading(result, "x.csv").rows_dropped) == (4, 1)
    with pytest.raises(FormatError, match="They have 90% of the boardings"):
        town().imported({"x.csv": COUNTS + "Q,900,0\n"})
    assert total(town().imported({"x.csv": COUNTS + "Q,900,0\n"}, stop_codes="Q=H")) == pytest.approx(1000)


@pytest.mark.parametrize(
    "row, cause",
    [("A,-5,0", "must not be negative"), ("A,1e300,0", "vast"), ("A,5,lots", "must be a number")],
)
def test_a_bad_count_is_refused_with_its_row(row, cause):
    with pytest.raises(FormatError, match=rf"x\.csv, row 6: .*{cause}"):
        town().imported({"x.csv": f"{COUNTS}{row}\n"})


def test_missing_counts_are_said():
    result = town().imported({"x.csv": COUNTS + "E,NA,4\nF,,\n"})
    assert "row 6: rows with only one of the two counts (1)" in warning(result, "missing_counts")
    assert "rows with no count (1)" in warning(result, "rows_left_out")


def test_boardings_that_no_line_can_carry_anywhere_are_counted():
    feed = Feed().both_ways("ABCD").add("routes", "r2,2,Island,3").both_ways("GH", route="r2")
    result = feed.imported({"x.csv": COUNTS + "H,8,8\n"})
    assert total(result) == pytest.approx(100)
    assert "8 boardings an hour were left out" in warning(result, "demand_without_path")


def test_real_trips_outrank_counts_unless_the_caller_chooses():
    files = TOWN | {"survey.csv": COUNTS}
    assert trips_of(imported(files)) == trips_of(imported(TOWN))
    assert "survey.csv" in warning(imported(files), "several_demands")
    assert total(imported(files, sheet="survey")) == pytest.approx(100)


@pytest.mark.parametrize(
    "header", ["boarding_stop,alighting_stop,passengers", "stop_i,stop_j,riders", "geo1,geo2,persons"]
)
def test_a_list_of_trips_is_neither_counts_nor_population(header):
    result = imported(NETWORK | {"counts.csv": f"{header}\nA,D,12\nD,A,3\nA,B,1\n"})
    assert trips_of(result) == {("A", "D"): 12, ("D", "A"): 3, ("A", "B"): 1}
    assert "route_choice" not in result.problem


def test_counted_stops_can_be_gathered_into_zones():
    counts = "stop,boardings\nA,10\nB,10\nG,10\nH,10\n"
    result = town().imported({"x.csv": counts}, max_zones=2, demand_scale=2)
    assert set(trips_of(result)) == {("zone 1", "zone 2"), ("zone 2", "zone 1")}
    within = float(warning(result, "same_zone_demand").split()[1])
    assert total(result) + within == pytest.approx(80, abs=0.01)


def test_too_many_pairs_are_sampled_and_still_reproduce_the_counts(monkeypatch):
    draw = random.Random(1)
    counts = {str(stop): round(draw.lognormvariate(1, 1.5), 2) + 0.01 for stop in range(200)}
    files = {
        "edges.csv": "from,to,minutes\n" + "".join(f"{stop},{stop + 1},1\n" for stop in range(199)),
        "x.csv": "stop,boardings\n" + "".join(f"{stop},{count}\n" for stop, count in counts.items()),
    }

    def ridden(result):
        return sum(count * abs(int(a) - int(b)) for (a, b), count in trips_of(result).items())

    whole = imported(files, route_choice=False)
    monkeypatch.setattr(seeds, "MOST_PAIRS", 8000)
    sample = imported(files, route_choice=False)
    assert len(trips_of(sample)) < 10_000
    assert sums(sample, 0) == pytest.approx(counts)
    assert sums(sample, 1) == pytest.approx(counts, rel=0.01)
    assert ridden(sample) == pytest.approx(ridden(whole), rel=0.05)
