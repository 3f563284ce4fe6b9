"""Any plan gets its figures, and a list of exactly the rules that it breaks."""

import pytest

import solvers
from schemas import InvalidProblem, Plan, read_problem
from solvers.answers.evaluation import evaluate
from tests.solvers.oracle.drawing import draw_plan, draw_problem
from tests.solvers.oracle.judging import as_json, check_figures, drawn, evaluation_of
from tests.solvers.oracle.reference import Reference, plan_of
from tests.support.small import demand, edges, running, small_problem


@drawn(300)
def test_the_figures_and_violations_of_any_plan(random):
    problem = draw_problem(random, rules=0.25)
    plan, reference = draw_plan(random, problem), Reference(problem)
    evaluation = as_json(evaluation_of(problem, plan))
    assert plan_of(evaluation["lines"], reference.hours) == plan_of(plan, reference.hours)
    codes = {violation["code"] for violation in evaluation["violations"]} - {"unserved_trips"}
    broken = reference.figures(plan_of(plan, reference.hours))["broken"]
    assert codes == broken
    check_figures(problem, evaluation)


def test_a_violation_says_where_and_by_how_much():
    evaluation = evaluation_of(small_problem(requirements={"max_lines": 1}), running(abc=1, ab=4))
    assert [(violation.pointer, violation.message) for violation in evaluation.violations] == [
        ("/edges/1", 'On the section from "b" to "c", the reserve is 0.75, under the minimum of 1.'),
        ("/fleet/0/count", 'The plan runs 5 of "bus"; the fleet has 4.'),
        ("/requirements/max_lines", "The plan has 2 lines; the limit is 1."),
    ]
    assert evaluation.fleet[0].spare == -1


def test_what_a_job_refuses_is_a_violation_here():
    """No candidate reaches "d", and no edge leads to "z"."""
    streets = edges("abcd") + edges("yz")
    problem = small_problem(edges=streets, demand=demand(ad=5, az=7), assign_to="network")
    evaluation = evaluation_of(problem, running(abc=1))
    assert [violation.code for violation in evaluation.violations] == ["unserved_section", "unserved_trips"]
    assert (evaluation.reserve, evaluation.indicators.unserved_share) == (0, 1)


def test_a_line_that_is_no_candidate_brings_its_stops():
    plan = [*running(ab=2), {**running(new=1)[0], "stops": ["b", "c"]}]
    evaluation = evaluation_of(small_problem(), plan)
    assert (evaluation.violations, evaluation.reserve) == ([], 1.2)
    assert evaluation.indicators.one_transfer_share == 0.4


def test_a_whole_solution_can_be_sent_as_the_plan():
    problem = small_problem()
    solution = as_json(solvers.solve(read_problem(problem)))
    evaluation = as_json(evaluate(read_problem(problem), Plan.model_validate(solution)))
    assert evaluation.pop("violations") == []
    assert evaluation == {name: solution[name] for name in evaluation}


def test_a_plan_that_does_not_fit_is_refused():
    with pytest.raises(InvalidProblem, match='/plan/lines/0/id: There is no candidate line "zz"'):
        evaluate(read_problem(small_problem()), Plan.model_validate({"lines": running(zz=1)}))
