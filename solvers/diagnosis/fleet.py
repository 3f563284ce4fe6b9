"""Mending a problem with more vehicles."""

from collections.abc import Iterator

import mip
import numpy as np

from solvers import measures
from solvers.arrays import Floats, Vehicles
from solvers.clock import Clock
from solvers.diagnosis.remedy import Mended, Remedy, best_for, with_field
from solvers.milp.model import PlanModel
from solvers.network import Network
from solvers.outcome import Outcome
from solvers.requirements.base import during
from solvers.task import Custom


def fleet_remedies(network: Network) -> Iterator[Remedy]:
    if np.isfinite(network.count).any():
        yield Remedy("fleet", with_field("fleet", "count", None), _more_vehicles)


def _counts(network: Network) -> list[tuple[int, list[int]]]:
    """Each number in the fleet that could be raised: its type, and the periods that it holds for."""
    periods = list(range(len(network.periods)))
    return [
        (kind, own)
        for kind, vehicle in enumerate(network.problem.fleet)
        if vehicle.count is not None
        for own in ([[period] for period in periods] if isinstance(vehicle.count, dict) else [periods])
    ]


def _fewest_extra(network: Network) -> Custom:
    def value(plan: Outcome) -> float:
        lacking: Floats = np.maximum(plan.in_service - network.count, 0)
        return sum(lacking[periods, kind].max() for kind, periods in _counts(network))

    def expression(model: PlanModel) -> mip.LinExpr:
        extras = [model.whole(mip.INF) for _ in _counts(network)]
        for extra, (kind, periods) in zip(extras, _counts(network), strict=True):
            for period in periods:
                model.require(model.in_service(period, kind) <= extra + float(network.count[period, kind]))
        return mip.xsum(extras)

    return Custom(value, expression)


def _more_vehicles(
    network: Network, unlimited: Network, clock: Clock, start: Vehicles | None
) -> Mended | None:
    if len(network.types) == len(_counts(network)) == 1:
        best = best_for(unlimited, measures.vehicles(unlimited), clock, start)
    else:
        # The search cannot count extra vehicles, but a thrifty plan is a good start for the MILP.
        best = best_for(unlimited, measures.vehicle_hours(unlimited), clock.share(0.2), start)
        start = best.plan.vehicles if best.plan else start
        best = best_for(unlimited, _fewest_extra(network), clock.afresh(), start)
    if best.plan is None:
        return None

    needed = np.maximum(best.plan.in_service, network.count)
    counts: dict[int, int | dict[str, int]] = {}
    parts = []
    for kind, periods in _counts(network):
        has, needs = int(network.count[periods[0], kind]), int(needed[periods, kind].max())
        if needs > has:
            by_period = isinstance(network.problem.fleet[kind].count, dict)
            counts[kind] = (
                dict(zip(network.periods, map(int, needed[:, kind]), strict=True)) if by_period else needs
            )
            of_type = f' of the type "{network.types[kind]}"' if len(network.types) > 1 else ""
            when = during(network, periods[0]) if by_period else ""
            verb = ("is" if needs == 1 else "are") + (" needed" if best.proved else " enough")
            parts.append(f"{needs} vehicle{'s' * (needs != 1)}{of_type} {verb}{when}; the fleet has {has}.")
    if not best.proved and parts:
        parts.append("Somewhat fewer may do.")
    return Mended(" ".join(parts), with_field("fleet", "count", counts), best.plan)
