"""Each point of a sweep is what a job of its own would give."""

from copy import deepcopy

from tests.solvers.oracle.drawing import draw_case
from tests.solvers.oracle.enumeration import valid_plans
from tests.solvers.oracle.judging import check_best, drawn, solve


@drawn(12)
def test_every_point_is_the_best_for_its_value(random):
    problem, plans = draw_case(random)
    kind = random.randrange(len(problem["fleet"]))
    values = random.choices(range(4), k=3)
    sweep = random.choice([{"over": "max_lines"}, {"over": "fleet_size", "vehicle_type": f"v{kind}"}])
    solution = solve(
        {**problem, "sweep": {**sweep, "values": values}}, solver=random.choice(["highs", "cbc"])
    )

    check_best(problem, plans, solution)
    assert [point["value"] for point in solution["sweep"]] == sorted(set(values))
    for point in solution["sweep"]:
        variant, own = deepcopy(problem), point["solution"]
        if sweep["over"] == "max_lines":
            variant["requirements"]["max_lines"] = point["value"]
        else:
            variant["fleet"][kind]["count"] = point["value"]
        check_best(variant, valid_plans(variant, most=500_000), own)
        assert all(point[field] == own[field] for field in ("status", "objective_value", "reserve"))
        assert bool(own["conflicts"]) == (own["status"] == "infeasible")
