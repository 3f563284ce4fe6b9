import json

import pytest

from app.formats.errors import FormatError
from tests.support.files import EDGES, STOPS, TOWN, Feed, imported, trips_of, warning
from tests.support.problems import quick_problem


def test_what_the_files_do_not_say_gets_a_default_and_a_warning():
    result = imported(TOWN)
    assert result.problem["fleet"] == [{"id": "bus", "system": "bus", "capacity": 80}]
    assert (result.problem["objective"], result.problem["generate_lines"]) == ("min_vehicles", {})
    assert all(warning(result, code) for code in ("default_fleet", "default_objective", "lines_generated"))
    assert result.plan is None


def test_options_replace_the_defaults_and_their_warnings():
    options = {"objective": "max_reserve", "fleet": "tram:150:12", "generate_lines": True, "demand_scale": 1}
    result = imported(TOWN, name="Town", layover_minutes=4, periods="am=7-9:30", **options)
    assert result.problem["fleet"] == [{"id": "tram", "system": "tram", "capacity": 150, "count": 12}]
    assert result.problem["periods"] == [{"id": "am", "hours": 2.5, "start": "07:00"}]
    assert (result.problem["name"], result.problem["layover_minutes"]) == ("Town", 4)
    assert result.warnings == []


def test_max_reserve_asks_for_the_counts_that_it_needs():
    with pytest.raises(FormatError, match="Set fleet"):
        imported(TOWN, objective="max_reserve")


def test_a_network_alone_asks_only_for_some_service():
    result = imported({"edges.csv": EDGES})
    assert [edge["load"] for edge in result.problem["edges"]] == [1, 1, 1]
    assert warning(result, "default_loads")


def test_lines_that_miss_some_passengers_are_joined_by_generated_ones():
    assert "generate_lines" in imported(TOWN | {"lines.csv": "id,stops\n1,A B C\n"}).problem
    assert "generate_lines" not in imported(TOWN | {"lines.csv": "id,stops\n1,A B C\n2,C D\n"}).problem


def test_a_stop_becomes_a_terminal_only_where_no_generated_line_could_reach_it():
    """E is a dead end. F lies on a way round that is three times as long as the way through."""
    stops = "id,terminal\nA,1\nB,0\nC,0\nD,1\nE,0\nF,0\n"
    result = imported({"stops.csv": stops, "edges.csv": EDGES + "B,E,1\nA,F,15\nF,D,15\n"})
    assert [stop["id"] for stop in result.problem["stops"] if "terminal" in stop] == ["B", "C"]
    assert '"E", "F"' in warning(result, "terminals_added")


def test_trips_with_no_path_are_left_out_with_their_share():
    files = {"stops.csv": STOPS + "E,Island,13.1,49\n", "demand.csv": "from,to,trips\nA,B,75\nA,E,25\n"}
    result = imported(TOWN | files)
    assert trips_of(result) == {("A", "B"): 75}
    assert "25.0%" in warning(result, "demand_without_path")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_problem_among_the_files_comes_back_as_it_is(encoding):
    result = imported({"edges.csv": EDGES, "p.json": json.dumps(quick_problem()).encode(encoding)})
    assert result.problem == quick_problem()
    assert "edges.csv" in warning(result, "file_skipped")


def test_an_imports_own_answer_can_be_imported_again():
    first = Feed().both_ways("ABC").imported()
    again = imported({"answer.json": first.model_dump_json()})
    assert (again.problem, again.plan) == (first.problem, first.plan)


def test_a_faulty_problem_is_refused_with_its_file_and_pointer():
    with pytest.raises(FormatError, match=r"p\.json, at /objective: objective must be"):
        imported({"p.json": json.dumps(quick_problem(objective="best"))})
