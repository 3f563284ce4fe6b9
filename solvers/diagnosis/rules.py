"""Mending a problem by loosening one of its `requirements`."""

from collections.abc import Iterator
from functools import partial

import mip
import numpy as np

from solvers.arrays import Vehicles
from solvers.clock import Clock
from solvers.diagnosis.remedy import Mended, Remedy, any_plan, best_for, listed, rounded, with_rule
from solvers.incumbent import Incumbent
from solvers.milp.model import PlanModel
from solvers.network import Network
from solvers.outcome import Outcome
from solvers.requirements import REQUIREMENTS
from solvers.requirements.base import Limit
from solvers.requirements.changed_lines import changed_lines
from solvers.requirements.direct_share import direct_share
from solvers.search.portfolio import optimise
from solvers.task import Custom, Goal, Reserve, Task


def rule_remedies(network: Network) -> Iterator[Remedy]:
    rules = network.problem.requirements
    for limit in REQUIREMENTS:
        if isinstance(limit, Limit) and getattr(rules, limit.field) is not None:
            yield Remedy(limit.field, with_rule(limit.field, None), partial(_raise_limit, limit))
    if rules.max_changed_lines is not None:
        yield Remedy("max_changed_lines", with_rule("max_changed_lines", None), _change_more_lines)
    if rules.min_direct_share:
        yield Remedy("min_direct_share", with_rule("min_direct_share", None), _lower_direct_share)
    if rules.max_headway_minutes is not None:
        yield Remedy("max_headway_minutes", with_rule("max_headway_minutes", None), _allow_longer_headways)
    if rules.headways:
        message = "There is a plan if lines need not keep to the allowed headways."
        yield Remedy("headways", with_rule("headways", None), partial(_drop, "headways", None, message))
    if rules.one_type_per_line and len(network.types) > 1:
        name, message = "one_type_per_line", "There is a plan if a line may mix vehicle types."
        yield Remedy(name, with_rule(name, False), partial(_drop, name, False, message))
    if rules.line_groups:
        yield Remedy("line_groups", with_rule("line_groups", []), _drop_groups)
    if network.problem.least_reserve() > 0:
        yield Remedy("min_reserve", with_rule("min_reserve", 0.0), _lower_reserve)


def _drop(
    name: str,
    off: object,
    message: str,
    _network: Network,
    free: Network,
    clock: Clock,
    start: Vehicles | None,
) -> Mended | None:
    plan = any_plan(free, clock, start)
    return None if plan is None else Mended(message, with_rule(name, off), plan)


def _least(
    name: str, what: str, network: Network, goal: Goal, free: Network, clock: Clock, start: Vehicles | None
) -> Mended | None:
    best = best_for(free, goal, clock, start)
    if best.plan is None or best.value is None:
        return None
    limit = getattr(network.problem.requirements, name)
    needed = max(round(best.value) if isinstance(limit, int) else rounded(best.value, up=True), limit)
    if isinstance(limit, int):
        lines = f"1 {what.replace('lines', 'line')} is" if needed == 1 else f"{needed} {what} are"
        finding = f"At least {lines} needed" if best.proved else f"{lines} enough"
    else:
        opening = "Every plan has at least" if best.proved else "A plan is possible with"
        finding = f"{opening} {needed:.10g} {what}"
    return Mended(f"{finding}; {name} is {limit:.10g}.", with_rule(name, needed), best.plan)


def _raise_limit(
    limit: Limit, network: Network, free: Network, clock: Clock, start: Vehicles | None
) -> Mended | None:
    return _least(limit.field, limit.what, network, limit.measure(free), free, clock, start)


def _change_more_lines(
    network: Network, free: Network, clock: Clock, start: Vehicles | None
) -> Mended | None:
    assert network.today is not None
    goal = Custom(lambda plan: float(plan.changed.sum()), changed_lines, network.today.sum(axis=2))
    return _least("max_changed_lines", "changed lines", network, goal, free, clock, start)


def _lower_direct_share(
    network: Network, free: Network, clock: Clock, start: Vehicles | None
) -> Mended | None:
    goal = Custom(lambda plan: max(1 - plan.direct_share, 0.0), lambda model: 1 - direct_share(model))
    best, asked = best_for(free, goal, clock, start), network.problem.requirements.min_direct_share or 0.0
    if best.plan is None:
        return None
    share = min(rounded(best.plan.direct_share, up=False), asked)
    most = f"{'At most ' * best.proved}{100 * share:g}%"
    message = f"{most} of trips can be direct; min_direct_share asks for {100 * asked:g}%."
    return Mended(message, with_rule("min_direct_share", share), best.plan)


def _lower_reserve(network: Network, free: Network, clock: Clock, start: Vehicles | None) -> Mended | None:
    asked, crowding = network.problem.least_reserve(), network.crowding
    best, why = Incumbent(Task(free, Reserve()), 0.0, patience=clock.patience), ""
    if np.isinf(crowding.supply_needed(asked)).any():
        # The reserve only approaches a ceiling, so there may be no best plan. Aim just under it.
        ceiling = float(crowding.reserve(np.full_like(network.loads, 1e100)).min())
        why = f" With the edges' elasticity, no supply gives a reserve of {ceiling:.6g} or more."
        near = rounded(0.99 * ceiling, up=False)
        if plan := any_plan(
            free.for_problem(with_rule("min_reserve", near)(free.problem)), clock.share(0.5), start
        ):
            return Mended(
                f"A reserve of {near:g} is possible; min_reserve is {asked:g}.{why}",
                with_rule("min_reserve", near),
                plan,
            )
        best.prove(near)
    else:
        best.prove(asked)
    optimise(best, clock.afresh(), start)
    if best.plan is None:
        return None
    reserve = min(rounded(best.plan.reserve, up=False), asked)
    finding = (
        f"The reserve can be at most {reserve:g}" if best.proved else f"A reserve of {reserve:g} is possible"
    )
    return Mended(f"{finding}; min_reserve is {asked:g}.{why}", with_rule("min_reserve", reserve), best.plan)


def _allow_longer_headways(
    network: Network, free: Network, clock: Clock, start: Vehicles | None
) -> Mended | None:
    def longest(plan: Outcome) -> float:
        return 60 / plan.frequency[plan.running].min()

    asked = too_short = network.problem.requirements.max_headway_minutes or 0.0
    plan = any_plan(free, clock.share(0.5), start)
    if plan is None:
        return None
    # Halve the interval. Once it is narrow, ask for anything shorter, which ends the search exactly.
    while not clock.afresh().expired and (under := longest(plan) * (1 - 1e-6)) > too_short:
        trial = under if under < 1.1 * too_short else (too_short + under) / 2
        tighter = free.for_problem(with_rule("max_headway_minutes", trial)(free.problem))
        if found := any_plan(tighter, clock.afresh().share(0.3), plan.vehicles):
            plan = found
        else:
            too_short = trial
    headway = max(rounded(longest(plan), up=True), asked)
    message = f"There is a plan with headways of up to {headway:g} minutes; max_headway_minutes is {asked:g}."
    return Mended(message, with_rule("max_headway_minutes", headway), plan)


def _drop_groups(network: Network, free: Network, clock: Clock, start: Vehicles | None) -> Mended | None:
    groups = network.problem.requirements.line_groups

    def broken_groups(model: PlanModel) -> mip.LinExpr:
        flags = [model.whole() for _ in groups]
        for group, is_broken in zip(groups, flags, strict=True):
            lines = [network.line_index[line] for line in group.lines]
            chosen = mip.xsum(model.chosen[line] for line in lines if line in model.chosen)
            model.require(chosen >= 1 - is_broken)
            model.require(chosen <= 1 + len(lines) * is_broken)
        return mip.xsum(flags)

    goal = Custom(lambda plan: float((network.groups @ plan.chosen != 1).sum()), broken_groups)
    plan = best_for(free, goal, clock, start).plan
    if plan is None:
        return None
    counts = (network.groups @ plan.chosen).astype(int).tolist()
    parts = [
        f'"{group.id or index + 1}" (with {count} of its lines)'
        for index, (group, count) in enumerate(zip(groups, counts, strict=True))
        if count != 1
    ]
    kept = [group for group, count in zip(groups, counts, strict=True) if count == 1]
    return Mended(
        f"There is a plan without these line groups: {listed(parts)}.", with_rule("line_groups", kept), plan
    )
