"""A conflict's advice is true, it is the smallest of its kind, and no single remedy is overlooked."""

from contextlib import suppress
from copy import deepcopy

import pytest

from tests.solvers.oracle.drawing import draw_case
from tests.solvers.oracle.enumeration import TooManyPlans, valid_plans
from tests.solvers.oracle.judging import check_valid, drawn, merged, solve
from tests.solvers.oracle.passengers import hours_of, pick
from tests.solvers.oracle.reference import Reference

# A requirement, the figure that it limits, and 1 for a maximum or -1 for a minimum.
LIMITS = {
    "max_lines": ("lines", 1),
    "max_changed_lines": ("changed_lines", 1),
    "max_route_changes": ("route_changes", 1),
    "build_budget": ("build_cost", 1),
    "max_emissions": ("emissions", 1),
    "min_direct_share": ("direct_share", -1),
    "min_reserve": ("reserve", -1),
    "max_headway_minutes": ("longest_headway", 1),
}
# Bounds on single rows: the table, the field, and the side.
BOUNDS = {
    "fleet": ("fleet", "count", 1),
    "min_vehicles": ("lines", "min_vehicles", -1),
    "max_vehicles": ("lines", "max_vehicles", 1),
    "min_frequency": ("edges", "min_frequency", -1),
    "max_frequency": ("edges", "max_frequency", 1),
}
RULES = [*LIMITS, *BOUNDS, "headways", "one_type_per_line", "line_groups", "vehicle_types"]


def without(problem, rule):
    free = deepcopy(problem)
    free["requirements"].pop(rule, None)
    if rule == "min_reserve":
        free["requirements"][rule] = 0
    for row in free["lines"] + free["edges"]:
        row.pop(rule, None)
    for vehicle in free["fleet"] if rule == "fleet" else []:
        if "count" in vehicle:
            vehicle["count"] = {period: pick(vehicle["count"], period) + 2 for period in hours_of(problem)}
    return free


def bounded_values(reference, table, row, shift):
    if table == "fleet":
        return [shift.used[row["id"]]]
    if table == "lines":
        return [sum(shift.running.get(row["id"], {}).values())]
    return [shift.frequency[section] for section, edge in reference.edges.items() if edge is row]


def overstep(reference, rule, day):
    """By how much a rule would have to give for this plan."""
    if rule in LIMITS:
        figure, side = LIMITS[rule]
        day["longest_headway"] = max(
            reference.headway(line, period, sum(vehicles.values()))
            for period, shift in day["shifts"].items()
            for line, vehicles in shift.running.items()
        )
        return side * (day[figure] - reference.rules.get(rule, 1))
    if rule == "line_groups":
        chosen = {line for shift in day["shifts"].values() for line in shift.running}
        return sum(len(chosen.intersection(group["lines"])) != 1 for group in reference.rules[rule])
    (table, field, side), total = BOUNDS[rule], 0
    for row in (row for row in reference.problem[table] if field in row):
        by_period = [
            max(
                0,
                *(
                    side * (v - pick(row[field], period))
                    for v in bounded_values(reference, table, row, shift)
                ),
            )
            for period, shift in day["shifts"].items()
        ]
        total += sum(by_period) if isinstance(row[field], dict) else max(by_period)
    return total


def given(problem, mended, rule):
    """By how much the advice loosens a rule."""
    before, after = problem["requirements"], mended["requirements"]
    if rule in LIMITS:
        return abs(after[rule] - before.get(rule, 1))
    if rule == "line_groups":
        return len(before[rule]) - len(after.get(rule, []))
    table, field, _ = BOUNDS[rule]

    def total(rows):
        values = [row.get(field, 0) for row in rows]
        return sum(sum(value.values()) if isinstance(value, dict) else value for value in values)

    return abs(total(mended[table]) - total(problem[table]))


@pytest.mark.parametrize("solver", ["highs", "cbc"])
@drawn(15)
def test_advice(solver, random):
    problem, _ = draw_case(random, solvable=False, rules=random.choice([0.13, 0.2]))
    solution = solve(problem, solver=solver)
    check_valid(problem, [], solution)
    if solution["status"] != "infeasible":
        return  # It takes more vehicles of an unlimited type than were listed.
    advice = {conflict["code"]: merged(problem, conflict["patch"]) for conflict in solution["conflicts"]}
    assert advice and "unexplained" not in advice
    for mended in advice.values():
        assert check_valid(mended, [], solve(mended)), "the advice does not mend the problem"

    reference = Reference(problem)
    for rule in RULES:
        free, plans = without(problem, rule), []
        with suppress(TooManyPlans):
            plans = valid_plans(free) if free != problem else []
        assert rule in advice or not plans, f"loosening {rule} alone would do"
        if plans and rule in [*LIMITS, *BOUNDS, "line_groups"]:
            least = min(overstep(reference, rule, day) for day in plans)
            # Advice is rounded to six digits, on the safe side.
            rounding = 1e-5 * (least + reference.rules.get(rule, 1) if rule in LIMITS else 100)
            assert given(problem, advice[rule], rule) <= least + rounding, rule
