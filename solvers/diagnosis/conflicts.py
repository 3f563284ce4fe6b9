"""Why a problem has no plan, and the smallest change that mends it.

A rule is set aside, the plan that oversteps it least is sought, and the rule is loosened just enough
for that plan. So the advice is always backed by a plan.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import BaseModel

from schemas import Problem
from schemas.solution import Conflict
from solvers import requirements
from solvers.network.candidates import Network
from solvers.optimising.incumbent import Incumbent
from solvers.optimising.portfolio import optimise
from solvers.plans.goals import Task
from solvers.plans.outcome import Outcome
from solvers.requirements.remedy import Finding, Mended, Remedy, Trial
from solvers.runtime.arrays import Vehicles
from solvers.runtime.clock import Clock, Patience

# A planner is waiting for an explanation, not for the proof that it is the very smallest change.
PATIENCE_SECONDS = 5.0
# The order in which a planner would think of them. Any other remedy comes after these.
LIKELIEST = [
    *("fleet", "max_lines", "max_route_changes", "build_budget", "max_emissions", "max_changed_lines"),
    *("min_direct_share", "max_headway_minutes", "headways", "one_type_per_line", "line_groups"),
    *("min_reserve", "min_frequency", "max_frequency", "min_vehicles", "max_vehicles"),
]


def diagnose(network: Network, problem: Problem, clock: Clock) -> list[Conflict]:
    """`network` is proved infeasible. It holds `problem`, and perhaps generated lines after its own."""
    if unreachable := list(_unreachable_sections(network)):
        return unreachable
    clock = Clock(clock.deadline, Patience(min(clock.patience.seconds, PATIENCE_SECONDS)))
    remedies = sorted(
        requirements.remedies(network), key=lambda remedy: [*LIKELIEST, remedy.name].index(remedy.name)
    )

    alone: list[tuple[Remedy, Finding]] = []
    for tried, remedy in enumerate(remedies):
        # Until one change is known to work, time is kept for trying several together.
        waiting = len(remedies) - tried + (not alone)
        if found := remedy.seek(_trial(network, [remedy], clock.afresh().share(1 / waiting))):
            alone.append((remedy, found))
    names = [remedy.name for remedy, _ in alone]
    conflicts = [
        conflict_from(problem, remedy.name, remedy.fit(network, found), found.plan, names)
        for remedy, found in alone
    ]
    return conflicts or [_several_changes(network, problem, remedies, clock)]


def _unreachable_sections(network: Network) -> Iterator[Conflict]:
    """Only generated lines can leave a loaded section without a candidate."""
    unserved = np.flatnonzero(network.crowding.loaded.any(axis=1) & ~network.run_by_candidates)
    if len(unserved):
        others = f", nor for {len(unserved) - 1} other loaded sections" if len(unserved) > 1 else ""
        message = (
            f"No route between terminals and within the limits of generate_lines was found for "
            f"{network.streets.section_name(unserved[0])}{others}. "
            "Loosen the limits, mark more stops as terminals, or give a line of your own."
        )
        yield Conflict(code="generate_lines", message=message, requirements=["generate_lines"])


def without_rules(network: Network, remedies: list[Remedy]) -> Network:
    problem = network.problem
    for remedy in remedies:
        problem = remedy.set_aside(problem)
    return network.for_problem(problem)


def _solve(task: Task, clock: Clock, start: Vehicles | None, bound: float | None) -> Finding | None:
    best = Incumbent(task, 0.0, patience=clock.patience)
    if bound is not None:
        best.prove(bound)
    optimise(best, clock, start)
    return None if best.plan is None else Finding(best.plan, best.proved)


def _trial(network: Network, aside: list[Remedy], clock: Clock, start: Vehicles | None = None) -> Trial:
    return Trial(network, without_rules(network, aside), clock, start, _solve)


def _several_changes(network: Network, problem: Problem, remedies: list[Remedy], clock: Clock) -> Conflict:
    """Set all rules aside, take back each that fits, then loosen the rest one by one."""
    aside = list(remedies)
    for remedy in reversed(remedies):
        rest = [other for other in aside if other is not remedy]
        if len(rest) > 1 and _trial(network, rest, clock.afresh().share(0.5 / len(remedies))).any_plan():
            aside = rest
    steps: list[Mended] = []
    found = None
    for done, remedy in enumerate(aside):
        later = without_rules(network, aside[done + 1 :])
        trial = _trial(later, [remedy], clock).after(found).briefly(1 / (len(aside) - done))
        if (found := remedy.seek(trial)) is None:
            break
        steps.append(remedy.fit(later, found))
        network = network.for_problem(steps[-1].change(network.problem))
    names = [remedy.name for remedy in aside]
    if found is None:
        message = f"These rules cannot all hold: {', '.join(names)}. Time ran out before a remedy was found."
        return Conflict(code="unexplained", message=message, requirements=names)
    opening = "No single change was found to mend this, but these together do."
    return conflict_from(problem, "several", together(opening, steps), found.plan, names)


def together(opening: str, steps: list[Mended]) -> Mended:
    def all_changes(problem: Problem) -> Problem:
        for mended in steps:
            problem = mended.change(problem)
        return problem

    return Mended(" ".join([opening, *(mended.message for mended in steps)]), all_changes)


def conflict_from(problem: Problem, code: str, mended: Mended, plan: Outcome, names: list[str]) -> Conflict:
    # The advice may rest on generated lines, which another run might not find again.
    lines, chosen = plan.network.lines, plan.chosen
    relied_on = [lines[line] for line in range(len(problem.lines), len(lines)) if chosen[line]]
    changed = mended.change(problem)
    changed = changed.model_copy(update={"lines": [*changed.lines, *relied_on]})
    return Conflict(
        code=code, message=mended.message, requirements=names, patch=_merge_patch(problem, changed)
    )


def _merge_patch(before: BaseModel, after: BaseModel) -> dict[str, Any]:
    patch = {}
    for name in type(before).model_fields:
        old, new = getattr(before, name), getattr(after, name)
        if old is not new and old != new:
            written = after.model_dump(mode="json", include={name}, exclude_defaults=True).get(name)
            patch[name] = _merge_patch(old, new) if isinstance(new, BaseModel) else written
    return patch
