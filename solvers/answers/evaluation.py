"""The figures of any given plan, and the rules that it breaks."""

from schemas import Evaluation, InvalidProblem, Plan, Problem
from schemas.reading import evaluation_faults
from solvers import requirements
from solvers.answers.figures import figures
from solvers.answers.warnings import data_warnings, plan_warnings, pointing_into
from solvers.network.candidates import Network
from solvers.passengers.loading import unserved_trips
from solvers.plans.outcome import Outcome


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    if faults := evaluation_faults(problem, plan):
        raise InvalidProblem(faults)
    given = {line.id for line in problem.lines}
    extra = [line.as_candidate() for line in plan.lines if line.id not in given]
    network = Network(problem.model_copy(update={"lines": [*problem.lines, *extra]}))
    outcome = Outcome(network, network.vehicles_of(plan))

    violations = list(requirements.violations(outcome))
    if not any(violation.code == "unserved_trips" for violation in violations):
        violations += unserved_trips(network, outcome.journeys.minutes)
    return Evaluation(
        name=problem.name,
        meta=problem.meta,
        objective=problem.objective,
        **figures(outcome, {line.id for line in plan.lines if line.generated}),
        warnings=pointing_into(problem, [*data_warnings(problem), *plan_warnings(outcome)]),
        violations=pointing_into(problem, violations),
    )
