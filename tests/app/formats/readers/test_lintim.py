import pytest

from app.formats.errors import FormatError
from tests.support.feeds import places, vehicles
from tests.support.files import headways, imported, routes_of, today, trips_of, warning

DATASET = {
    "basis/Config.cnf": 'setting-name; setting-value\ninclude; "../../Global-Config.cnf"\nptn_name; "Ring"\n'
    "time_units_per_minute; 10\nperiod_length; 300\ngen_passengers_per_vehicle; 50\n"
    "gen_conversion_length; 0.001\n",
    "basis/Stop.giv": "# id; short; long; x; y\n1; a; Ash; 0; 0\n2; b; Box; 1; 0\n3; c; Elm; 0; 1\n",
    "basis/Edge.giv": "1; 1; 2; 800; 16; 24\n2; 2; 3; 900; 20; 30 # uphill\n3; 3; 1; 700; 30; 40\n",
    "basis/Load.giv": "1; 100; 2; 10\n2; 50; 1; 10\n3; 0; 0; 10\n",
    "basis/OD.giv": "1; 1; 0\n1; 3; 12\n",
    "basis/Pool.giv": "1; 1; 1\n1; 2; 2\n",
}
DIRECTED = DATASET | {"basis/Config.cnf": DATASET["basis/Config.cnf"] + "ptn_is_undirected; false\n"}
# Edges 1 to 3 lead from stop 1 to stop 4, and 4 to 6 back. Edge 7 is an express, and 8 leads from 3 to 1.
TWO_WAYS = {
    "basis/Config.cnf": "ptn_is_undirected; false\n",
    "basis/Edge.giv": "".join(
        f"{id}; {a}; {b}; 1; 10; 10\n"
        for id, (a, b) in enumerate(["12", "23", "34", "43", "32", "21", "14", "31"], start=1)
    ),
    "basis/Pool-Cost.giv": "1; 3; 30\n2; 3; 31\n",
    "line-planning/Line-Concept.lin": "1;1;1;3\n1;2;2;3\n1;3;3;3\n2;1;4;3\n2;2;5;3\n2;3;6;3\n",
}


def test_time_units_and_a_half_hour_period_become_minutes_and_hours():
    result = imported(DATASET)
    expected = {"minutes": 1.6, "km": 0.8, "load": 200, "min_frequency": 4, "max_frequency": 20}
    assert result.problem["edges"][0].items() >= expected.items()
    assert trips_of(result) == {("1", "3"): 24}
    assert (result.problem["name"], result.problem["fleet"][0]["capacity"]) == ("Ring", 50)


def test_an_undirected_line_may_run_against_its_edges():
    result = imported(DATASET | {"basis/Pool.giv": "7; 2; 1\n7; 1; 2\n"})
    assert routes_of(result) == {"7": (["3", "2", "1"], None)}


def test_a_directed_line_returns_by_the_shortest_path():
    result = imported(DIRECTED)
    assert routes_of(result) == {"1": (["1", "2", "3"], ["3", "1"])}
    assert all(edge["one_way"] for edge in result.problem["edges"])
    assert warning(result, "return_paths_added")


@pytest.mark.parametrize("row", ["1; 501; 2; 10", "1; 501; 11; 10", "1; 5; 11; 10"])
def test_upper_bounds_that_a_load_or_a_lower_bound_exceeds_are_dropped(row):
    result = imported(DATASET | {"basis/Load.giv": f"{row}\n2; 50; 1; 10\n"})
    assert not any("max_frequency" in edge for edge in result.problem["edges"])
    assert '"1" (Ash) to "2" (Box)' in warning(result, "frequency_bounds_dropped")


def test_a_line_concept_is_todays_service():
    result = imported(DATASET | {"line-planning/Line-Concept.lin": "1; 1; 1; 3\n1; 2; 2; 3\n2; 1; 3; 0\n"})
    assert headways(today(result)) == {("1", "all"): 10}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("Pool.giv", "1; 1; 1\n1; 2; 9\n", 'row 2: there is no edge "9"'),
        ("Pool.giv", "1; 1; 1\n1; 2; 3\n", "row 2: this edge does not go on"),
        ("Pool.giv", "1; 1; 1\n1; 1; 2\n", "row 2: .* another edge at this place in row 1"),
        ("Pool-Cost.giv", "1; 1; -4\n", "row 1: a cost must not be negative"),
        ("Load.giv", "1; -5; 0; 1\n", "row 1: a load must not be negative"),
        ("Config.cnf", "ptn_is_undirected; no\n", "row 1: .* true or false"),
        ("Load.giv", "1; x; 0; 1\n", 'row 1: "x" is not a number'),
        ("Load.giv", "1, 5, 0, 1\n", "row 1: there must be 4 cells"),
    ],
)
def test_faults_name_the_file_and_the_row(name, content, message):
    with pytest.raises(FormatError, match=f"{name}, {message}"):
        imported(DIRECTED | {f"basis/{name}": content})


def concept(*lines):
    """Each line is its edges and its frequency."""
    rows = (
        f"{id}; {order}; {edge}; {frequency}\n"
        for id, (edges, frequency) in enumerate(lines, start=1)
        for order, edge in enumerate(edges, start=1)
    )
    return imported(TWO_WAYS | {"line-planning/Line-Concept.lin": "".join(rows)})


def test_the_two_directions_of_a_directed_concept_are_one_line_with_both_costs():
    result = imported(TWO_WAYS)
    assert (routes_of(result), vehicles(result)) == ({"1": ([*"1234"], None)}, {"1": 3})
    assert result.problem["lines"][0]["cycle_cost"] == 61


@pytest.mark.parametrize(
    ("lines", "fleet", "supply"),
    [
        ([("123", 4), ("456", 3)], 4, {"12": 320, "21": 320}),
        ([("123", 6), ("48", 6)], 5, {"12": 480, "31": 480}),
        ([("123", 3), ("56", 3)], 3, {"12": 240, "21": 240}),
        ([("123", 3), ("456", 6), ("7", 3)], 5, {"12": 240, "21": 480, "14": 240}),
        ([("128", 2)], 1, {"12": 160, "31": 160}),
    ],
    ids=["unequal", "another way back", "other ends", "express", "loop"],
)
def test_each_vehicle_of_a_directed_concept_counts_once(lines, fleet, supply):
    figures = today(concept(*lines))
    assert figures.vehicles == fleet
    assert places(figures).items() >= supply.items()


def test_a_concepts_line_replaces_the_pools():
    result = imported(DATASET | {"line-planning/Line-Concept.lin": "1; 1; 1; 3\n"})
    assert routes_of(result) == {"1": (["1", "2"], None)}


def test_costs_and_the_rows_that_belong_to_nothing():
    result = imported(DATASET | {"basis/Pool-Cost.giv": "line; length; cost\n1; 1.7; 12.5\n9; 1; 1\n"})
    reading = next(reading for reading in result.files if reading.name == "basis/Pool-Cost.giv")
    assert (result.problem["lines"][0]["cycle_cost"], reading.rows_used, reading.rows_dropped) == (12.5, 1, 1)
    assert "Pool-Cost.giv, row 3" in warning(result, "rows_left_out")


def test_settings_follow_the_includes_and_a_backup_is_not_read():
    config = (
        'period_length; 1200\ninclude; "Units.cnf"\n' + DATASET["basis/Config.cnf"] + 'include; "Big.cnf"'
    )
    more = {
        "basis/Big.cnf": 'gen_passengers_per_vehicle; 90\ninclude; "Config.cnf"',
        "old/Load.giv": "1; 9; 0; 9",
    }
    result = imported(DATASET | {"basis/Config.cnf": config} | more)
    assert (result.problem["fleet"][0]["capacity"], result.problem["edges"][0]["load"]) == (90, 200)
    assert "old/Load.giv" in warning(result, "file_skipped")


def test_a_stray_file_in_the_folder_is_skipped():
    result = imported(
        DATASET | {"timetabling/Makefile": "all:\n\trm -f a\n" * 9, "basis/notes.txt": "1 2 3\n" * 9}
    )
    assert result.problem == imported(DATASET).problem


def test_options_hold_where_the_dataset_is_silent():
    files = {"Edge.giv": "1; 1; 2; 800; 90; 90", "Stop.giv": "1; a; Ash; 500000; 0\n2; b; Box; 500800; 0"}
    problem = imported(files, time_unit="seconds", length_unit="m", crs="EPSG:32632").problem
    assert (problem["edges"][0]["minutes"], problem["edges"][0]["km"], problem["stops"][0]["lon"]) == (
        1.5,
        0.8,
        9,
    )
