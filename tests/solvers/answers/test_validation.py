"""The refusals that need loads, and the warnings."""

import pytest

import solvers
from schemas import InvalidProblem, read_problem
from solvers.answers.validation import check, moved_loads
from tests.solvers.oracle.judging import solve
from tests.support.small import demand, edges, lines, small_problem

WITH_SHORTCUT = small_problem(edges=edges("abc") + edges("ac"))


def notices(found):
    return [(notice.code, notice.pointer) for notice in found]


@pytest.mark.parametrize("use", [check, solvers.solve])
def test_demand_on_a_street_that_no_candidate_runs_is_refused(use):
    with pytest.raises(InvalidProblem) as refusal:
        use(read_problem({**WITH_SHORTCUT, "assign_to": "network"}))
    [fault] = refusal.value.faults
    assert fault.pointer == "/edges/2"
    assert 'from "a" to "c" has passengers' in fault.detail


def test_repeated_pairs_add_up_and_a_stop_to_itself_is_ignored():
    problem = small_problem(demand=demand(ac=100, bb=999) + demand(ac=50))
    expected = [("repeated_demand", "/demand/2"), ("demand_to_itself", "/demand/1")]
    assert notices(check(read_problem(problem))) == expected
    solution = solvers.solve(read_problem(problem))
    assert notices(solution.warnings) == expected
    assert {section.load for section in solution.sections} == {0, 150}


@pytest.mark.parametrize(
    ("home", "field", "value"),
    [
        ("requirements", "spare_vehicles", "use"),
        ("options", "direct_method", "greedy"),
        ("options", "negligible_places", 5),
    ],
)
def test_a_field_without_effect_is_not_passed_over_in_silence(home, field, value):
    problem = read_problem(small_problem(**{home: {field: value}}))
    assert notices(check(problem)) == [("no_effect", f"/{home}/{field}")]


def test_a_reserve_under_one_names_the_worst_section():
    fleet = [{"id": "bus", "capacity": 100, "count": 1}]
    [warning] = solve(small_problem(fleet=fleet, objective="max_reserve"))["warnings"]
    assert (warning["code"], warning["pointer"]) == ("reserve_below_one", "/edges/0")
    assert "0.3," in warning["message"]
    assert solve(small_problem())["warnings"] == []


def test_a_new_candidate_that_moves_loads_is_warned_of():
    def warnings(routes, **fields):
        before = {**WITH_SHORTCUT, **fields}
        return moved_loads(read_problem(before), read_problem({**before, "lines": lines(*routes)}))

    [warning] = warnings(["abc", "ab", "ac"])
    assert warning.code == "loads_moved"
    assert "3 sections" in warning.message and "(200 an hour)" in warning.message
    assert warnings(["abc", "ab", "bc"]) == []
    assert warnings(["abc", "ac"], assign_to="network") == []
    assert warnings(["abc", "ac"], edges=edges("abc", load=1) + edges("ac", load=0)) == []


def test_more_demand_is_not_a_moved_load():
    after = {**WITH_SHORTCUT, "lines": lines("abc", "bc"), "demand": demand(ac=999)}
    assert moved_loads(read_problem(WITH_SHORTCUT), read_problem(after)) == []
