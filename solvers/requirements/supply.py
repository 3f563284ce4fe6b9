"""Every loaded section has service, and places for its passengers (P1, P2, rq8)."""

from collections.abc import Iterator

import mip
import numpy as np

from schemas import Notice
from solvers.arrays import Floats, at_most, round_up
from solvers.milp.model import PlanModel
from solvers.outcome import Outcome
from solvers.requirements.base import on_sections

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
    network, least = plan.network, plan.network.problem.least_reserve()
    unserved = network.crowding.loaded & (plan.supply <= 0)
    yield from on_sections(
        plan,
        unserved,
        "unserved_section",
        lambda s, p: f"{network.loads[s, p]:.6g} passengers an hour have no line",
    )
    yield from on_sections(
        plan,
        ~at_most(least, plan.section_reserve) & ~unserved,
        "min_reserve",
        lambda s, p: f"the reserve is {plan.section_reserve[s, p]:.6g}, under the minimum of {least:g}",
    )
