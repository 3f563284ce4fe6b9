"""Holds the solver's answers against the reference and the enumeration."""

import json
from math import inf
from random import Random

from hypothesis import HealthCheck, Phase, currently_in_test_context, given, note, settings, strategies
from pytest import approx

import solvers
from schemas import read_problem
from schemas.reading import read_evaluation
from solvers.answers.evaluation import evaluate
from tests.solvers.oracle.enumeration import best_rank, is_complete
from tests.solvers.oracle.reference import Reference, plan_of

DAY_FIGURES = ["objective_value", "reserve", "vehicles", "operating_cost", "fleet_cost"]
# Reported only where the problem has the data for them.
FURTHER_FIGURES = ["build_cost", "emissions", "total_cost", "changed_lines", "route_changes"]


def drawn(examples):
    """Calls a test with so many seeded sources of chance, as its argument `random`."""
    chosen = settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )

    def decorated(test):
        # Left free, hypothesis takes seeds from the numbers in whichever modules happen to be loaded.
        seeds = strategies.integers(0, examples - 1)
        return chosen(given(random=seeds.map(lambda seed: Random(f"{test.__name__} {seed}")))(test))

    return decorated


def close(expected):
    return approx(expected, rel=1e-7, abs=0)


def read(problem, **options):
    """Asks for no gap, within a limit that a crowded machine can keep. A failing test prints the problem."""
    options = {"gap": 0, "time_limit_seconds": 120, **problem.get("options", {}), **options}
    problem = {**problem, "options": options}
    if currently_in_test_context():
        note(json.dumps(problem))
    return read_problem(problem)


def as_json(answer):
    return json.loads(answer.model_dump_json())


def solve(problem, **options):
    solution = as_json(solvers.solve(read(problem, **options)))
    assert not [warning for warning in solution["warnings"] if warning["code"] == "solver_failed"]
    return solution


def merged(target, patch):
    """RFC 7396."""
    if not isinstance(patch, dict):
        return patch
    target = target if isinstance(target, dict) else {}
    both = {**target, **{key: merged(target.get(key), value) for key, value in patch.items()}}
    return {key: value for key, value in both.items() if value is not None}


def check_figures(problem, answer):
    """Every figure of a solution or an evaluation is the reference's. Returns the reference's figures."""
    reference = Reference(problem)
    day = reference.figures(plan_of(answer["lines"], reference.hours))
    for name in DAY_FIGURES:
        assert answer[name] == close(day[name]), name
    for name in FURTHER_FIGURES:
        assert answer[name] is None or answer[name] == close(day[name]), name
    finite = {system: reserve for system, reserve in day["reserve_by_system"].items() if reserve < inf}
    assert {system: r for system, r in answer["reserve_by_system"].items() if r is not None} == close(finite)
    assert {vehicle["id"]: vehicle["used"] for vehicle in answer["fleet"]} == day["used"]
    works = set().union(*(shift.works for shift in day["shifts"].values()))
    assert {(w["from"], w["to"], w["system"], w["cost"]) for w in answer["built"]} == works
    indicators = answer["indicators"]
    assert (indicators["lines"], indicators["vehicle_hours"]) == (day["lines"], close(day["vehicle_hours"]))
    if indicators["vehicle_km"] is not None:
        assert indicators["vehicle_km"] == close(sum(shift.vehicle_km for shift in day["shifts"].values()))
    if reference.all_trips:
        assert indicators["direct_share"] == close(day["direct_share"])
    _check_sections(reference, day, answer["sections"])
    _check_services(reference, answer["lines"])
    return day


def _check_sections(reference, day, rows):
    listed = {(row["period"], (row["from"], row["to"])): row for row in rows}
    assert all((period, section) in listed for period, loads in reference.loads.items() for section in loads)
    for (period, section), row in listed.items():
        shift = day["shifts"][period]
        expected = [reference.loads[period].get(section, 0), shift.supply[section], shift.frequency[section]]
        assert [row["load"], row["supply"], row["frequency"]] == close(expected), row
        reserve = shift.reserves.get(section, inf)
        assert (inf if row["reserve"] is None else row["reserve"]) == close(reserve), row
        assert row["limiting"] == (reserve <= day["reserve"] * 1.01) or reserve == close(
            day["reserve"] * 1.01
        )


def _check_services(reference, lines):
    for line in lines:
        for service in line["services"]:
            count = sum(service["vehicles"].values())
            cycle = reference.cycle(line["id"], service["period"])
            headway = reference.headway(line["id"], service["period"], count)
            if headway == inf:
                assert (service["frequency"], service["headway_minutes"]) == (0, None)
                continue
            seats = sum(reference.fleet[kind]["capacity"] * n for kind, n in service["vehicles"].items())
            names = ["cycle_minutes", "headway_minutes", "frequency", "places_per_hour"]
            expected = [cycle, headway, 60 / headway, 60 / headway * seats / count]
            assert [service[name] for name in names] == close(expected), service
            assert service["idle_minutes"] == approx(count * headway - cycle, abs=1e-8 * max(cycle, 1))


def check_valid(problem, plans, solution):
    """What holds for any method: a plan breaks no rule, and no claim is false. Returns the plan's rank."""
    reference, best = Reference(problem), best_rank(problem, plans)
    if solution["status"] == "infeasible":
        assert not plans, "called infeasible, but it has a plan"
    if best and solution["bound"] is not None:
        bound = -solution["bound"] if reference.maximises else solution["bound"]
        assert bound <= best[0] or bound == close(best[0]), "the bound is false"
    if solution["status"] in ("infeasible", "unknown"):
        assert not solution["lines"]
        return None
    day = check_figures(problem, solution)
    assert not day["broken"], "the plan breaks a rule"
    rank = reference.rank(day)
    if best and solution["status"] == "optimal":
        assert rank[0] <= best[0] or rank[0] == close(best[0]), "called optimal, but a plan is better"
    return rank


def check_best(problem, plans, solution):
    """The answer is proved, and no listed plan beats it: by objective, spare vehicles or ties."""
    rank = check_valid(problem, plans, solution)
    assert solution["status"] in ("optimal", "infeasible"), solution["status"]
    if rank:
        assert solution["bound"] == approx(solution["objective_value"], rel=1e-5, abs=0), "a gap is left"
    best = best_rank(problem, plans)
    for ours, theirs in zip(rank, best, strict=True) if best else []:
        if ours != close(theirs):
            # Better than every listed plan is possible only with more vehicles than were listed.
            assert ours < theirs, f"a tie is badly broken: {rank} against {best}"
            assert not is_complete(problem)
            break


def evaluation_of(problem, lines):
    request = read_evaluation({"problem": problem, "plan": {"lines": lines}})
    return evaluate(request.problem, request.plan)
