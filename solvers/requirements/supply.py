"""Every loaded section has service, and places for its passengers (P1, P2, rq8)."""

from collections.abc import Iterator

import mip
import numpy as np

from schemas import Notice
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans.goals import Reserve
from solvers.plans.outcome import Outcome
from solvers.requirements.forms import Rule
from solvers.requirements.remedy import (
    Finding,
    Mended,
    Remedy,
    Trial,
    rounded,
    with_rule,
)
from solvers.runtime.arrays import Floats, at_most, round_up

# Rows are written in percent of the need, so a solver's absolute tolerance is a relative one.
FULL = 100.0
# One vehicle can be a great multiple of a tiny load, and HiGHS refuses a model with a huge factor.
LARGEST_SHARE = 1e6

SupplyRows = dict[tuple[int, int], mip.Constr | None]  # by corridor and period


def provide(model: PlanModel, needed: Floats, level: mip.Var | float = 1.0, top: float = 1.0) -> SupplyRows:
    """Each corridor gets `level` times the places needed. A variable level never exceeds `top`."""
    rows = {}
    for corridor, period in np.argwhere(needed).tolist():
        columns = model.serving(corridor, period)
        # One vehicle counts for no more than the whole need, which tightens the relaxation.
        shares = np.minimum(model.columns.places[columns] / needed[corridor, period], min(top, LARGEST_SHARE))
        row = model.sum(columns, FULL * shares)
        row.add_term(-FULL * level)
        row.sense = mip.GREATER_OR_EQUAL
        rows[corridor, period] = model.require(row)
    return rows


def count_vehicles(model: PlanModel, needed: Floats, *, implied: bool) -> SupplyRows:
    """Rounding cuts: a corridor needs at least ceil(need / the most places of one unit) units.

    With `implied`, rows that `provide` has for the same need make those for one unit needless.
    """
    rows = {}
    for corridor, period in np.argwhere(needed).tolist():
        columns = model.serving(corridor, period)
        places = model.columns.places[columns]
        units = min(needed[corridor, period] / places.max(), 1e15) if len(columns) else 1.0
        whole = max(float(round_up(units)), 1.0)
        # Where many vehicles are needed, the rounding is too slight to pay for a row.
        if (whole > 1.05 * units and not (implied and whole == 1)) or not len(columns):
            rows[corridor, period] = model.require(
                model.sum(columns, np.full(len(columns), FULL / whole)) >= FULL
            )
    return rows


def violations(plan: Outcome) -> Iterator[Notice]:
    loading, least = plan.loading, plan.network.problem.least_reserve()
    yield from loading.unserved()
    for spot, period in np.argwhere(~at_most(least, loading.reserves) & (loading.reserves > 0)).tolist():
        cause = f"the reserve is {loading.reserves[spot, period]:.6g}, under the minimum of {least:g}"
        message = f"On {loading.name(spot)}, {cause}{plan.network.during(period)}."
        yield Notice(code="min_reserve", message=message, pointer=loading.pointer(spot))


def _most_reserve(trial: Trial) -> Finding | None:
    asked, crowding = trial.network.problem.least_reserve(), trial.network.crowding
    if np.isfinite(crowding.supply_needed(asked)).all():
        return trial.after(None).best(Reserve(), bound=asked)
    # The reserve only approaches a ceiling, so there may be no best plan. Aim just under it.
    ceiling = float(crowding.reserve(np.full_like(crowding.loads, 1e100)).min())
    why = f" With the edges' elasticity, no supply gives a reserve of {ceiling:.6g} or more."
    near = rounded(0.99 * ceiling, up=False)
    if found := trial.under(with_rule("min_reserve", near)).briefly(0.5).any_plan():
        return Finding(found.plan, note=why)
    found = trial.after(None).best(Reserve(), bound=near)
    return found and Finding(found.plan, found.proved, why)


def _lower_reserve(network: Network, found: Finding) -> Mended:
    asked = network.problem.least_reserve()
    # Under a ceiling, the plan was sought for a round figure, and the advice names that one.
    aimed_at = found.plan.network.problem.least_reserve() if found.note else 0.0
    reserve = aimed_at or min(rounded(found.plan.reserve, up=False), asked)
    finding = (
        f"The reserve can be at most {reserve:g}" if found.proved else f"A reserve of {reserve:g} is possible"
    )
    return Mended(f"{finding}; min_reserve is {asked:g}.{found.note}", with_rule("min_reserve", reserve))


def remedies(network: Network) -> Iterator[Remedy]:
    if network.problem.least_reserve() > 0:
        yield Remedy("min_reserve", with_rule("min_reserve", 0.0), _most_reserve, _lower_reserve)


# Its rows depend on the goal, so the formulation asks for them, through `provide`.
RULE = Rule(lambda _model: None, violations, remedies)
