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
from solvers.clock import Clock, Patience
from solvers.diagnosis.bounds import bound_remedies
from solvers.diagnosis.fleet import fleet_remedies
from solvers.diagnosis.remedy import Mended, Remedy, any_plan
from solvers.diagnosis.rules import rule_remedies
from solvers.network import Network

# A planner is waiting for an explanation, not for the proof that it is the very smallest change.
PATIENCE_SECONDS = 5.0


def diagnose(network: Network, problem: Problem, clock: Clock) -> list[Conflict]:
    """`network` is proved infeasible. It holds `problem`, and perhaps generated lines after its own."""
    if unreachable := list(_unreachable_sections(network)):
        return unreachable
    clock = Clock(clock.deadline, Patience(min(clock.patience.seconds, PATIENCE_SECONDS)))
    remedies = [*fleet_remedies(network), *rule_remedies(network), *bound_remedies(network)]

    alone: list[tuple[Remedy, Mended]] = []
    for tried, remedy in enumerate(remedies):
        # Until one change is known to work, time is kept for trying several together.
        waiting = len(remedies) - tried + (not alone)
        if mended := remedy.mend(network, clock.afresh().share(1 / waiting)):
            alone.append((remedy, mended))
    names = [remedy.name for remedy, _ in alone]
    conflicts = [_conflict(problem, remedy.name, mended, names) for remedy, mended in alone]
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


def _without(network: Network, remedies: list[Remedy]) -> Network:
    problem = network.problem
    for remedy in remedies:
        problem = remedy.set_aside(problem)
    return network.for_problem(problem)


def _several_changes(network: Network, problem: Problem, remedies: list[Remedy], clock: Clock) -> Conflict:
    """Set all rules aside, take back each that fits, then loosen the rest one by one."""
    aside = list(remedies)
    for remedy in reversed(remedies):
        rest = [other for other in aside if other is not remedy]
        if len(rest) > 1 and any_plan(_without(network, rest), clock.afresh().share(0.5 / len(remedies))):
            aside = rest
    steps: list[tuple[Remedy, Mended]] = []
    for done, remedy in enumerate(aside):
        start = steps[-1][1].plan.vehicles if steps else None
        later = _without(network, aside[done + 1 :])
        mended = remedy.mend(later, clock.afresh().share(1 / (len(aside) - done)), start)
        if mended is None:
            break
        steps.append((remedy, mended))
        network = network.for_problem(mended.change(network.problem))
    names = [remedy.name for remedy in aside]
    if len(steps) < len(aside) or not steps:
        message = f"These rules cannot all hold: {', '.join(names)}. Time ran out before a remedy was found."
        return Conflict(code="unexplained", message=message, requirements=names)

    def all_changes(problem: Problem) -> Problem:
        for _, mended in steps:
            problem = mended.change(problem)
        return problem

    message = " ".join(
        ["No single change was found to mend this, but these together do.", *(m.message for _, m in steps)]
    )
    return _conflict(problem, "several", Mended(message, all_changes, steps[-1][1].plan), names)


def _conflict(problem: Problem, code: str, mended: Mended, names: list[str]) -> Conflict:
    # The advice may rest on generated lines, which another run might not find again.
    lines, chosen = mended.plan.network.lines, mended.plan.chosen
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
