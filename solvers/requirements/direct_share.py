"""A share of all trips travels without a transfer (rq5)."""

from collections.abc import Iterator

import mip
import numpy as np

from schemas import Notice
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans.goals import Custom
from solvers.plans.outcome import Outcome
from solvers.requirements.forms import Rule, broken
from solvers.requirements.remedy import (
    Finding,
    Mended,
    Remedy,
    Trial,
    rounded,
    with_rule,
)
from solvers.runtime.arrays import at_most

# Small bundles of trips would otherwise vanish in the solver's tolerance.
PER_SHARE = 1e4


def direct_share(model: PlanModel) -> mip.LinExpr:
    """No more than the share that the running lines carry direct."""
    trips, terms = model.network.direct_trips, []
    starts, lines = trips.lines.indptr, trips.lines.indices
    for bundle, period in np.argwhere(trips.share).tolist():
        slots = ((line, period) for line in lines[starts[bundle] : starts[bundle + 1]].tolist())
        carriers = [model.running[slot] for slot in slots if slot in model.running]
        if carriers:
            carried = carriers[0] if len(carriers) == 1 else model.amount(1)
            if len(carriers) > 1:
                model.require(carried <= mip.xsum(carriers))
            terms.append(float(trips.share[bundle, period]) * carried)
    return mip.xsum(terms)


def carry_direct(model: PlanModel) -> None:
    least = model.problem.requirements.min_direct_share
    if least and model.network.direct_trips.share.any():
        model.require(PER_SHARE * direct_share(model) >= PER_SHARE * least)


def violations(plan: Outcome) -> Iterator[Notice]:
    least = plan.network.problem.requirements.min_direct_share
    if least and plan.network.direct_trips.share.any() and not at_most(least, plan.direct_share):
        yield broken("min_direct_share", f"{plan.direct_share:.2%} of trips are direct, under {least:.2%}.")


def _most_direct(trial: Trial) -> Finding | None:
    return trial.best(INDIRECT_SHARE)


def _lower_share(network: Network, found: Finding) -> Mended:
    asked = network.problem.requirements.min_direct_share or 0.0
    share = min(rounded(found.plan.direct_share, up=False), asked)
    most = f"{'At most ' * found.proved}{100 * share:g}%"
    message = f"{most} of trips can be direct; min_direct_share asks for {100 * asked:g}%."
    return Mended(message, with_rule("min_direct_share", share))


def remedies(network: Network) -> Iterator[Remedy]:
    if network.problem.requirements.min_direct_share:
        yield Remedy("min_direct_share", with_rule("min_direct_share", None), _most_direct, _lower_share)


INDIRECT_SHARE = Custom(lambda plan: max(1 - plan.direct_share, 0.0), lambda model: 1 - direct_share(model))
RULE = Rule(carry_direct, violations, remedies)
