"""Two plans side by side."""

from pytest import approx

from schemas import Solution
from solvers.answers.comparison import compare
from tests.solvers.oracle.judging import evaluation_of, solve
from tests.support.small import lines, running, small_problem

PROBLEM = small_problem(lines=lines("abc", "ab", "bc", "cba"))


def test_lines_added_dropped_changed_and_kept():
    before = evaluation_of(PROBLEM, running(abc=1, ab=1, cba=1))
    after = evaluation_of(PROBLEM, running(abc=1, ab=2, bc=1))
    comparison = compare(before, after)
    assert [(line.id, line.before) for line in comparison.added] == [("bc", [])]
    assert [(line.id, line.after) for line in comparison.dropped] == [("cba", [])]
    [changed] = comparison.changed
    assert (changed.before[0].vehicles, changed.after[0].vehicles) == ({"bus": 1}, {"bus": 2})
    assert (changed.id, changed.rerouted, comparison.unchanged) == ("ab", False, ["abc"])
    assert comparison.figures["reserve"].model_dump() == approx({"before": 1.2, "after": 1.5, "change": 0.3})
    assert comparison.figures["vehicles"].change == 1
    assert "vehicle_km" not in comparison.figures


def test_the_same_vehicles_on_another_route_or_timing_are_a_change():
    before = evaluation_of(PROBLEM, running(ab=1))
    moved = evaluation_of(small_problem(lines=[{"id": "ab", "stops": ["b", "c"]}]), running(ab=1))
    slower = evaluation_of({**PROBLEM, "layover_minutes": 5}, running(ab=1))
    assert [line.rerouted for line in compare(before, moved).changed] == [True]
    assert [line.rerouted for line in compare(before, slower).changed] == [False]


def test_a_job_without_a_plan_has_no_figures_to_subtract():
    nothing = Solution.model_validate(solve({**PROBLEM, "requirements": {"max_lines": 0}}))
    comparison = compare(evaluation_of(PROBLEM, running(abc=4)), nothing)
    assert [line.id for line in comparison.dropped] == ["abc"]
    assert comparison.figures["vehicles"].model_dump() == {"before": 4, "after": None, "change": None}
