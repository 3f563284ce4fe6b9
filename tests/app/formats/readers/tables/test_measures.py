"""Units, wherever a table names them."""

import datetime

import pytest

from app.formats.errors import FormatError
from tests.support.files import (
    EDGES,
    doubts,
    headways,
    imported,
    minutes_of,
    today,
    trips_of,
    warning,
    workbook,
)

NETWORK = {"edges.csv": EDGES}


@pytest.mark.parametrize(
    ("heading", "cell", "warned"),
    [
        ("time (mm:ss)", "02:30", False),
        ("Fahrzeit [min:s]", "2:30", False),
        ("time_mm_ss", "2:30", False),
        ("time (mm:ss)", "00:02:30", False),
        ("time (mm:ss)", "2:30:00", True),
        ("time", "2:30", True),
        ("time", "2 min 30 s", False),
        ("time", "150 Sekunden", False),
        ("time (hh:mm:ss)", "0:02:30", False),
        ("seconds between stops", "150", None),
        ("time (1/10 min)", "25", False),
        ("avg_travel_time_s", "150", False),
        ("distance (min)", "2.5", False),
        ("run time (sec, peak)".replace(",", ""), "150", False),
    ],
)
def test_an_edges_time(heading, cell, warned):
    result = imported({"edges.csv": f"from,to,{heading}\nA,B,{cell}\n"})
    assert minutes_of(result) == {("A", "B"): 2.5}
    assert bool(warning(result, "unit_assumed")) == bool(warned)


@pytest.mark.parametrize(
    ("heading", "cell"), [("time (h:mm)", "0:03"), ("time", "0:03"), ("time (h)", "0.05")]
)
def test_hours_and_minutes(heading, cell):
    assert minutes_of(imported({"edges.csv": f"from,to,{heading}\nA,B,{cell}\n"})) == {("A", "B"): 3}


@pytest.mark.parametrize("typed", [datetime.time(2, 30), datetime.time(0, 2, 30)])
def test_a_workbooks_times_are_read_as_they_were_meant(typed):
    def edges(sheet):
        sheet.write_row(0, 0, ["from", "to", "time (mm:ss)"])
        sheet.write_row(1, 0, ["A", "B", typed])

    assert minutes_of(imported({"a.xlsx": workbook(edges=edges)})) == {("A", "B"): 2.5}


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("headway (s)", "600"),
        ("headway_secs", "600"),
        ("headway", "600"),
        ("headway", "0:10"),
        ("headway", "10:00"),
        ("headway (hh:mm)", "00:10"),
        ("frequency (min)", "10"),
        ("Frequency in minutes", "10"),
        ("frequency (every x minutes)", "10"),
        ("freq_sec", "600"),
        ("frequency", "10 min"),
        ("frequency", "every 10 minutes"),
        ("frequency", "6"),
        ("frequency (veh/h)", "6"),
        ("buses per hour", "6"),
        ("Fahrten pro Stunde", "6"),
        ("departures per day", "108"),
        ("frequency per 30 min", "3"),
        ("fréquence", "10"),
    ],
)
def test_todays_headway(heading, cell):
    result = imported(NETWORK | {"lines.csv": f"line,stops,{heading}\n1,A-B-C-D,{cell}\n"})
    assert headways(today(result)) == {("1", "all"): 10}


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("cycle (s)", "1800"), ("cycle time (h)", "0.5"), ("cycle", "0:30"), ("Umlaufzeit", "30:00")],
)
def test_a_lines_cycle(heading, cell):
    problem = imported(NETWORK | {"lines.csv": f"line,stops,{heading}\n1,A-B-C-D,{cell}\n"}).problem
    assert problem["lines"][0]["cycle_minutes"] == 30


@pytest.mark.parametrize(
    ("heading", "cell", "doubt"),
    [
        ("passengers per day", 4000, True),
        ("daily trips", 4000, True),
        ("Fahrgäste/Tag", 4000, True),
        ("pax_day", 4000, True),
        ("annual passengers (thousands)", 1200, True),
        ("trips per 15 min", 100, False),
        ("trips per 2 hours", 800, False),
        ("passengers_h", 400, False),
        ("trips (000)", 0.4, False),
    ],
)
def test_passengers_become_those_of_an_hour(heading, cell, doubt):
    trips = imported(NETWORK | {"demand.csv": f"from,to,{heading}\nA,C,{cell}\n"})
    loads = imported({"edges.csv": f"from,to,minutes,{heading}\nA,B,2,{cell}\n"})
    assert trips_of(trips)["A", "C"] == loads.problem["edges"][0]["load"] == 400
    assert (bool(doubts(trips))) == (bool(doubts(loads))) == doubt


@pytest.mark.parametrize("heading", ["load", "load per day"])
def test_the_option_demand_scale_is_the_whole_factor_for_loads_too(heading):
    result = imported({"edges.csv": f"from,to,minutes,{heading}\nA,B,2,4000\n"}, demand_scale=0.2)
    assert (result.problem["edges"][0]["load"], bool(doubts(result))) == (800, False)


@pytest.mark.parametrize(
    ("caption", "trips"),
    [("Trips per day", 5), ("Weekday", 50), ("Daily trips\nAM peak", 50), ("About 12,000 trips", 50)],
)
def test_a_matrixs_caption_may_name_its_unit(caption, trips):
    assert trips_of(imported(NETWORK | {"od.csv": f'"{caption}"\n,A,B\nA,0,50\nB,0,0\n'})) == {
        ("A", "B"): trips
    }


@pytest.mark.parametrize(
    "cell", ["$1500", "$1,500", "1 500 Kč", "1.500,00 €", "R$ 1.500", "1500,- EUR", "£1,500.00"]
)
def test_costs_with_a_currency(cell):
    files = {
        "lines.csv": f"line;stops;fixed cost;operating cost\n1;A-B;{cell};{cell}\n",
        "fleet.csv": f"type;capacity;price\nbus;80;{cell}\n",
    }
    problem = imported(NETWORK | files).problem
    line, vehicle = problem["lines"][0], problem["fleet"][0]
    assert line["fixed_cost"] == line["cycle_cost"] == vehicle["vehicle_cost"] == 1500


def test_a_cost_by_the_mile_is_one_by_the_kilometre_and_none_of_a_cycle():
    files = {
        "edges.csv": "from,to,minutes,length (100 m)\nA,B,2,8\n",
        "lines.csv": "line,stops,operating cost per hour\n1,A-B,90\n",
        "fleet.csv": "type,capacity,cost per mile\nbus,80,$1.609344\n",
    }
    problem = imported(files).problem
    assert (problem["edges"][0]["km"], problem["fleet"][0]["cost_per_km"]) == (0.8, 1)
    assert "vehicle_cost" not in problem["fleet"][0] and "cycle_cost" not in problem["lines"][0]


def test_two_currencies_in_a_column_are_refused():
    with pytest.raises(FormatError, match="row 3: price is in €"):
        imported(NETWORK | {"fleet.csv": "type,capacity,price\na,80,$9\nb,80,€9\n"})


@pytest.mark.parametrize(("name", "caption"), [("daily_trips.csv", ""), ("od.csv", "Fahrgäste pro Tag\n")])
def test_so_may_a_lists_name_or_caption(name, caption):
    assert trips_of(imported(NETWORK | {name: f"{caption}from,to,trips\nA,C,400\n"})) == {("A", "C"): 40}


@pytest.mark.parametrize(("heading", "minutes"), [("speed (km/h)", 3.219), ("speed_mph", 2)])
def test_a_column_of_speeds_times_the_edges(heading, minutes):
    assert minutes_of(imported({"e.csv": f"from,to,miles,{heading}\nA,B,1,30\n"})) == {("A", "B"): minutes}
