"""Step 1 of the paper's methods for mixed sizes: share out the fleet's places as if they could be divided."""

import mip
import numpy as np

from schemas.problem import Requirements
from solvers.milp import backend
from solvers.milp.columns import list_columns
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.optimising.formulation import guess_reserve
from solvers.requirements import fleet, supply
from solvers.runtime.arrays import Flags, Floats, at_most
from solvers.runtime.clock import Clock

MOST_SOLVES = 12


def ideal_places(network: Network, clock: Clock) -> Floats | None:
    """Places an hour by line and period, for the largest reserve in each period. None if time runs out."""
    bare = network.varied(requirements=Requirements())
    crowding, corridors = bare.crowding, bare.corridors
    columns = list_columns(bare, np.full(bare.shape, np.inf))
    periods = np.flatnonzero(crowding.loaded.any(axis=0)).tolist()
    reserves = dict.fromkeys(periods, guess_reserve(bare))
    places = None
    for _ in range(MOST_SOLVES):
        model, levels = PlanModel(bare, columns, relaxed=True), []
        fleet.limit_fleet(model)
        for period, reserve in reserves.items():
            needed = corridors.largest(crowding.supply_needed(reserve))
            levels.append(model.amount())
            supply.provide(
                model, np.where(np.arange(needed.shape[1]) == period, needed, 0), levels[-1], np.inf
            )
        model.mip.objective = mip.minimize(-1000 * mip.xsum(levels))
        answer = backend.run(model.mip, clock)
        backend.discard(model.mip)
        if answer.values is None:
            break
        places = model.plan_from(answer.values) @ bare.capacity * bare.levels.rate
        # Where supply attracts passengers, the needs are those of a reserve: repeat until it stands still.
        reached = crowding.reserve(bare.runs.T @ places).min(axis=0)
        if crowding.proportional or np.allclose(reached[periods], list(reserves.values()), rtol=1e-7):
            break
        reserves = {period: reached[period] or reserves[period] for period in periods}
    return places


def kept_lines(network: Network, ideal: Floats) -> Flags:
    """By line and period: those with more than negligible places, and those that a loaded section needs."""
    negligible = network.problem.options.negligible_places
    smallest = np.where(network.allowed, network.capacity, np.inf).min(axis=1)
    threshold = 0.5 * smallest[:, None] * network.levels.rate if negligible is None else negligible
    kept: Flags = at_most(threshold, ideal) & (ideal > 1e-9 * ideal.max())
    lines = network.corridors.lines
    for corridor, period in np.argwhere(network.corridors.largest(network.loads)).tolist():
        own = lines.indices[lines.indptr[corridor] : lines.indptr[corridor + 1]]
        if len(own) and not kept[own, period].any():
            kept[own[ideal[own, period].argmax()], period] = True
    return kept
