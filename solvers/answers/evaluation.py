"""The figures of any given plan, and the rules that it breaks."""

from collections.abc import Iterator

import numpy as np

from schemas import Evaluation, InvalidProblem, Notice, Plan, Problem
from schemas.reading import evaluation_faults
from solvers import requirements
from solvers.answers.figures import figures
from solvers.answers.warnings import demand_warnings, plan_warnings
from solvers.network.candidates import Network
from solvers.passengers.journeys import Journeys
from solvers.plans.outcome import Outcome


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    if faults := evaluation_faults(problem, plan):
        raise InvalidProblem(faults)
    given = {line.id for line in problem.lines}
    extra = [line.as_candidate() for line in plan.lines if line.id not in given]
    network = Network(problem.model_copy(update={"lines": [*problem.lines, *extra]}))
    outcome = Outcome(network, network.vehicles_of(plan))

    violations = [*requirements.violations(outcome), *_unserved_trips(network, outcome.journeys)]
    not_in_problem = {f"/lines/{index}" for index in range(len(given), len(network.lines))}
    for violation in violations:
        if violation.pointer in not_in_problem:
            violation.pointer = None
    return Evaluation(
        name=problem.name,
        meta=problem.meta,
        objective=problem.objective,
        **figures(outcome, {line.id for line in plan.lines if line.generated}),
        warnings=[*demand_warnings(problem), *plan_warnings(outcome)],
        violations=violations,
    )


def _unserved_trips(network: Network, rides: Journeys) -> Iterator[Notice]:
    trips, stops = network.streets.trips, network.streets.stops
    stranded = (trips.passengers * network.hours * np.isinf(rides.minutes)).sum(axis=1)
    if stranded.any():
        worst = stranded.argmax()
        message = (
            f"No lines connect {np.count_nonzero(stranded)} of the demand's pairs of stops, with "
            f"{stranded.sum():.6g} trips in all. "
            f'The most go from "{stops[trips.origin[worst]]}" to "{stops[trips.destination[worst]]}".'
        )
        yield Notice(code="unserved_trips", message=message, pointer="/demand")
