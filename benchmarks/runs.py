"""One timed run of privol or of the plain model, in a process of its own, with its plans checked."""

import multiprocessing
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from time import monotonic
from typing import Any

import solvers
from benchmarks.plain import solve_plainly
from schemas import Plan, Problem, Solution, read_problem
from solvers.answers.evaluation import evaluate
from solvers.answers.figures import figures
from solvers.network.candidates import Network
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Vehicles
from solvers.runtime.clock import Clock
from solvers.warming import warm_up

PRIVOL, PLAIN_HIGHS, PLAIN_CBC = "privol", "plain HiGHS", "plain CBC"
GRACE_SECONDS = 10  # Both solvers overrun their limit. What they give within this still counts.


@dataclass
class Run:
    seconds: float  # allowed
    plans: list[tuple[float, float]] = field(default_factory=list)  # seconds taken, objective value
    optimal: bool = False
    rejected: list[str] = field(default_factory=list)  # what each invalid plan breaks

    @property
    def value(self) -> float | None:
        return self.plans[-1][1] if self.plans else None


def run(contender: str, data: dict[str, Any], seconds: float, seed: int, threads: int = 1) -> Run:
    """Reading the problem and assigning its loads count against `seconds`."""
    options = {"time_limit_seconds": seconds, "threads": threads, "seed": seed}
    options["solver"] = "cbc" if contender == PLAIN_CBC else "highs"  # type: ignore[assignment]
    data = {**data, "options": {**data.get("options", {}), **options}}
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_contend, args=(contender, data, theirs))
    child.start()
    theirs.close()
    plans, optimal = [], False
    try:
        ours.recv()  # It is warm, and starts its clock.
        deadline = monotonic() + seconds + GRACE_SECONDS
        while ours.poll(max(deadline - monotonic(), 0)):
            if isinstance(message := ours.recv(), bool):
                optimal = message
                break
            plans.append(message)
    except EOFError:
        pass  # CBC can crash. The plans so far stand.
    finally:
        child.kill()
        child.join()
    return _checked(read_problem(data), plans, Run(seconds, optimal=optimal))


def _contend(contender: str, data: dict[str, Any], parent: Connection) -> None:
    warm_up()
    parent.send("warm")
    began = monotonic()
    problem = read_problem(data)

    def tell(plan: Solution | Vehicles) -> None:
        parent.send((monotonic() - began, plan))

    if contender == PRIVOL:
        solution = solvers.solve(problem, on_solution=tell, seconds_spent=monotonic() - began)
        if solution.lines:
            tell(solution)
        parent.send(solution.status == "optimal")
    else:
        parent.send(solve_plainly(Network(problem), Clock(began + problem.options.time_limit_seconds), tell))


def _checked(problem: Problem, plans: list[tuple[float, Solution | Vehicles]], result: Run) -> Run:
    """Every value comes from evaluating the whole-number plan afresh, never from whoever found it."""
    for seconds, found in plans:
        evaluation = evaluate(
            problem, found.as_plan() if isinstance(found, Solution) else _plan(problem, found)
        )
        if evaluation.violations:
            result.rejected.append(evaluation.violations[0].message)
            result.optimal = False
        elif evaluation.objective_value is not None:
            result.plans.append((seconds, evaluation.objective_value))
    return result


def _plan(problem: Problem, vehicles: Vehicles) -> Plan:
    outcome = Outcome(Network(problem), vehicles)
    lines = figures(outcome)["lines"]
    return Plan.model_validate({"lines": [line.model_dump() for line in lines]})
