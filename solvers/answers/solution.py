"""What a method has found, and the solution that says so."""

from dataclasses import dataclass, field, replace
from typing import Any

from schemas import Notice, Problem, Solution
from schemas.solution import Conflict, GenerationRound, SolverInfo, Status, SweepPoint
from solvers import requirements
from solvers.answers.figures import figures
from solvers.answers.paper_names import applied
from solvers.answers.warnings import plan_warnings, pointing_into
from solvers.milp.backend import solver_version
from solvers.network.candidates import Network
from solvers.optimising.incumbent import NO_GAP, Incumbent, relative_gap
from solvers.plans.goals import EMPTY_RESERVE, objective_of
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Floats


@dataclass(frozen=True)
class Result:
    plan: Outcome | None = None
    bound: float | None = None
    infeasible: bool = False
    nearest: Outcome | None = None  # where no valid plan was found
    ideal_places: Floats | None = None
    warnings: list[Notice] = field(default_factory=list)
    conflicts: list[Conflict] = field(default_factory=list)
    rounds: list[GenerationRound] = field(default_factory=list)
    sweep: list[SweepPoint] = field(default_factory=list)

    @classmethod
    def of(cls, best: Incumbent) -> "Result":
        return cls(best.plan, best.bound, best.infeasible, best.nearest)

    def on(self, network: Network) -> "Result":
        """The same plan, read on another variant of its network."""
        return replace(self, plan=self.plan and Outcome(network, self.plan.vehicles))

    def standing(self) -> tuple[float | None, float | None, float | None]:
        """The objective's value, its bound, and the gap between them."""
        if self.plan is None:
            return None, None if self.infeasible else self.bound, None
        network = self.plan.network
        value, bound = objective_of(network).value(self.plan), self.bound
        if bound is None:
            return (value, 0.0, 0.0) if value == 0 else (value, None, None)
        beaten = bound < value if network.problem.objective == "max_reserve" else bound > value
        if beaten or relative_gap(value, bound) <= NO_GAP:
            bound = value
        return value, bound, relative_gap(value, bound)


def method_failed(reason: str, bound: float | None = None) -> Result:
    message = f"{reason} The exact method may still find a plan."
    return Result(bound=bound, warnings=[Notice(code="method_failed", message=message, pointer="/options")])


def write_solution(
    problem: Problem, result: Result, warnings: list[Notice], seconds: float, *, final: bool
) -> Solution:
    plan, (_, bound, gap) = result.plan, result.standing()
    warnings = [*warnings, *result.warnings]
    fields: dict[str, Any] = {}
    status: Status = "infeasible" if result.infeasible else "unknown"
    if plan is not None:
        if broken := next(requirements.violations(plan), None):
            raise AssertionError(f"A plan that breaks a rule was about to be returned: {broken.message}")
        status = "optimal" if gap is not None and gap <= problem.options.gap else "feasible"
        generated = {line.id for line in plan.network.lines[len(problem.lines) :]}
        fields = figures(plan, generated, result.ideal_places)
        warnings += pointing_into(problem, list(plan_warnings(plan)))
    elif final and status == "unknown" and not any(notice.code == "method_failed" for notice in warnings):
        message = (
            "Time ran out with no plan and no proof that there is none. "
            "Allow more time, or relax a requirement."
        )
        warnings.append(Notice(code="time_limit", message=message, pointer="/options/time_limit_seconds"))
    return Solution(
        name=problem.name,
        meta=problem.meta,
        objective=problem.objective,
        status=status,
        final=final,
        bound=bound if bound is None or bound < EMPTY_RESERVE else None,
        gap=gap,
        **fields,
        warnings=warnings,
        conflicts=result.conflicts,
        applied=applied(problem),
        rounds=result.rounds,
        sweep=result.sweep,
        solver=SolverInfo(
            name=problem.options.solver, version=solver_version(problem.options), seconds=seconds
        ),
    )
