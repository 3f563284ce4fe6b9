"""A share of all trips travels without a transfer (rq5)."""

from collections.abc import Iterator

import mip
import numpy as np

from schemas import Notice
from solvers.arrays import at_most
from solvers.milp.model import PlanModel
from solvers.outcome import Outcome
from solvers.requirements.base import Rule, broken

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


RULE = Rule(carry_direct, violations)
