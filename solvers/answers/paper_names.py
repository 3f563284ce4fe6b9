"""The paper's names for what a problem asks."""

from schemas import Problem


def applied(problem: Problem) -> list[str]:
    rules, objective, method, fleet = (
        problem.requirements,
        problem.objective,
        problem.options.method,
        problem.fleet,
    )
    sizes = {(vehicle.system, vehicle.capacity) for vehicle in fleet}
    priced = any(vehicle.vehicle_cost for vehicle in fleet)
    costs_by_type = any(isinstance(edge.cost, dict) for edge in problem.edges) or (
        len({vehicle.cost_per_km or 0 for vehicle in fleet}) > 1
    )
    spare = rules.spare_vehicles if objective == "max_reserve" else None
    asked_to_release = spare == "release" and (priced or "spare_vehicles" in rules.model_fields_set)
    names = {
        "P1": objective == "min_vehicles",
        "P2": objective == "max_reserve",
        "rq1": problem.generate_lines is not None,
        "rq2": method == "capacities",
        "rq3": len(problem.systems()) > 1,
        "rq4": method == "two_step" or (method == "exact" and len(sizes) > len(problem.systems())),
        "rq5": rules.min_direct_share is not None,
        "rq6": rules.max_lines is not None,
        "rq7": rules.max_lines is not None and len(problem.periods) > 1,
        "rq8": any(edge.elasticity or edge.demand_curve for edge in problem.edges),
        "rq9": objective == "min_operating_cost",
        "rq10": objective == "min_operating_cost" and costs_by_type,
        "rq11": objective == "min_fleet_cost" or asked_to_release,
        "rq12": spare == "use",
        "rq13": any(vehicle.also_serves for vehicle in fleet),
        "rq14": bool(rules.line_groups),
    }
    return [name for name, applies in names.items() if applies]
