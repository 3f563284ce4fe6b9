import pytest

from app.formats.errors import FormatError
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


def test_bounds_that_the_loads_exceed_are_dropped():
    result = imported(DATASET | {"basis/Load.giv": "1; 501; 2; 10\n2; 50; 1; 10\n"})
    assert not any("max_frequency" in edge for edge in result.problem["edges"])
    assert warning(result, "frequency_bounds_dropped")


def test_a_line_concept_is_todays_service():
    result = imported(DATASET | {"line-planning/Line-Concept.lin": "1; 1; 1; 3\n1; 2; 2; 3\n2; 1; 3; 0\n"})
    assert headways(today(result)) == {("1", "all"): 10}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("Pool.giv", "1; 1; 1\n1; 2; 9\n", 'row 2: there is no edge "9"'),
        ("Pool.giv", "1; 1; 1\n1; 2; 3\n", "row 2: this edge does not go on"),
        ("Load.giv", "1; x; 0; 1\n", 'row 1: "x" is not a number'),
        ("Load.giv", "1, 5, 0, 1\n", "row 1: there must be 4 cells"),
    ],
)
def test_faults_name_the_file_and_the_row(name, content, message):
    with pytest.raises(FormatError, match=f"{name}, {message}"):
        imported(DIRECTED | {f"basis/{name}": content})
