"""Every example solves, is what it says it is, and would come out otherwise without its requirement."""

import json
from copy import deepcopy

import pytest

from schemas import Problem
from solvers.catalogue import entries, example_town
from tests.solvers.examples import EXAMPLES, solved
from tests.solvers.oracle.choosing import ChoiceReference
from tests.solvers.oracle.judging import check_valid, solve
from tests.solvers.oracle.reference import plan_of
from tests.support.processes import ROOT

APPLIED = {
    "P1": ["P1"],
    "P2": ["P2"],
    "rq1": ["P2", "rq1"],
    "rq2": ["P2", "rq2"],
    "rq3": ["P2", "rq3"],
    "rq4": ["P2", "rq4"],
    "rq5": ["P2", "rq5"],
    "rq6": ["P2", "rq6"],
    "rq7": ["P1", "rq6", "rq7"],
    "rq8": ["P1", "rq8"],
    "rq9": ["rq9"],
    "rq10": ["rq3", "rq9", "rq10"],
    "rq11": ["rq4", "rq11"],
    "rq12": ["P2", "rq3", "rq12"],
    "rq13": ["P2", "rq3", "rq12", "rq13"],
    "rq14": ["P2", "rq14"],
}
# The field that makes each example's point.
DECISIVE = {
    "rq1": "generate_lines",
    "rq5": "min_direct_share",
    "rq6": "max_lines",
    "rq7": "max_lines",
    "rq8": "elasticity",
    "rq9": "min_reserve",
    "rq12": "spare_vehicles",
    "rq13": "also_serves",
    "rq14": "line_groups",
    "headways": "headways",
    "current_plan": "max_changed_lines",
    "demand_curve": "demand_curve",
    "build_cost": "build_budget",
    "min_total_cost": "emission_price",
    "max_emissions": "max_emissions",
    "route_choice": "wait_weight",
    "max_travel_minutes": "max_travel_minutes",
}


def without(value, field):
    if isinstance(value, dict):
        return {key: without(item, field) for key, item in value.items() if key != field}
    return [without(item, field) for item in value] if isinstance(value, list) else value


def test_the_papers_problems_come_in_order_after_the_redesign():
    assert list(EXAMPLES)[: 1 + len(APPLIED)] == ["min_travel_minutes", *APPLIED]
    assert len(EXAMPLES) == len(entries())


def test_the_town_in_examples_is_the_packaged_one():
    assert json.loads((ROOT / "examples" / "town.json").read_bytes()) == example_town()


def test_no_example_shares_a_part_with_another():
    before = deepcopy(entries())
    for entry in entries():
        entry.problem["fleet"][0].clear()
    assert entries() == before


def test_the_fields_named_exist():
    schema = json.dumps(Problem.model_json_schema())
    for field in {field for entry in entries() for field in entry.fields}:
        assert all(f'"{step.removesuffix("[]")}": {{' in schema for step in field.split(".")), field


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_solves(name):
    problem, solution = EXAMPLES[name], solved(name, "")
    # Neither generated candidates nor a stepwise method promise a proof.
    unproved = name == "rq2" or "generate_lines" in problem
    assert solution["status"] == "optimal" or (unproved and solution["status"] == "feasible")
    assert solution["reserve"] >= 1
    assert solution["applied"] == APPLIED.get(name, solution["applied"])
    if "generate_lines" in problem:
        own = [line for line in solution["lines"] if line["generated"]]
        routes = [{key: line[key] for key in ("id", "stops", "return_stops") if line[key]} for line in own]
        problem = {**problem, "lines": problem["lines"] + routes, "assign_to": "network"}
    if "route_choice" not in problem:
        check_valid(problem, [], solution)
        return
    reference = ChoiceReference(problem)
    day = reference.figures(plan_of(solution["lines"], reference.hours))
    assert (day["broken"], day["objective_value"]) == (set(), pytest.approx(solution["objective_value"]))


@pytest.mark.parametrize(("name", "field"), DECISIVE.items())
def test_the_requirement_bites(name, field):
    plain = solve(without(EXAMPLES[name], field))
    figure = "vehicles" if name == "rq12" else "objective_value"
    assert plain[figure] != pytest.approx(solved(name, "")[figure], rel=1e-3)
