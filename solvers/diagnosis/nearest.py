"""Where a search finds no valid plan and nothing is proved: how near it came."""

from typing import Any

import numpy as np

from schemas import Problem
from schemas.solution import Conflict
from solvers import requirements
from solvers.diagnosis.conflicts import conflict_from, together, without_rules
from solvers.network.candidates import Network
from solvers.plans.outcome import Outcome
from solvers.requirements.remedy import Finding, Mended


def how_near(problem: Problem, plan: Outcome) -> Conflict:
    """What would make a plan valid that a search came up with. Each rule that it breaks is fitted to it."""
    network, steps, names = plan.network, [], []

    def broken(network: Network) -> int:
        return sum(1 for _ in requirements.violations(Outcome(network, plan.vehicles)))

    if plan.routes is not None and next(plan.routes.unserved(), None):
        steps, names = [_without_trips(plan)], ["demand"]
        network = Network(steps[0].change(network.problem))
    for remedy in requirements.remedies(network):
        if broken(without_rules(network, [remedy])) < broken(network):
            steps.append(remedy.fit(network, Finding(Outcome(network, plan.vehicles))))
            names.append(remedy.name)
            network = network.for_problem(steps[-1].change(network.problem))
    opening = "No plan was found that keeps every rule. The nearest one needs this:"
    conflict = conflict_from(problem, "nearest_plan", together(opening, steps), plan, names)
    if conflict.patch is None or not network.streets.trips.passengers.any():
        return conflict.model_copy(update={"patch": None})
    # As today's plan, the nearest one is sure to be found again. A real today is left as it is.
    if problem.current_plan is None:
        conflict.patch["current_plan"] = {"lines": _planned_lines(plan)}
    return conflict


def _without_trips(plan: Outcome) -> Mended:
    assert plan.routes is not None
    streets, notice = plan.network.streets, next(plan.routes.unserved())
    lost = (np.isinf(plan.routes.trip_minutes) & (streets.trips.passengers > 0)).any(axis=1)
    ends = zip(streets.trips.origin[lost].tolist(), streets.trips.destination[lost].tolist(), strict=True)
    pairs = {(streets.places[origin], streets.places[destination]) for origin, destination in ends}

    def change(problem: Problem) -> Problem:
        kept = [row for row in problem.demand if (row.from_, row.to) not in pairs]
        return problem.model_copy(update={"demand": kept})

    return Mended(f"{notice.message} They would have to be left out.", change)


def _planned_lines(plan: Outcome) -> list[dict[str, Any]]:
    network = plan.network
    return [
        {
            "id": network.lines[line].id,
            "services": [
                {"period": period, "vehicles": dict(zip(network.types, counts, strict=True))}
                for period, counts in zip(network.periods, plan.vehicles[line].tolist(), strict=True)
            ],
        }
        for line in np.flatnonzero(plan.chosen).tolist()
    ]
