"""No more vehicles than the fleet has, each on a line that it may run (rq3, rq13)."""

from collections.abc import Iterator

import mip
import numpy as np

from schemas import Notice
from schemas.errors import pointer
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans import measures
from solvers.plans.goals import Custom
from solvers.plans.outcome import Outcome
from solvers.requirements.forms import Rule, on_lines
from solvers.requirements.remedy import (
    Finding,
    Mended,
    Remedy,
    Trial,
    listed,
    with_field,
)
from solvers.runtime.arrays import Floats


def limit_fleet(model: PlanModel) -> None:
    """A type that may not run a line has no variable there."""
    count = model.network.count
    for period, kind in np.argwhere(np.isfinite(count)).tolist():
        model.require(model.in_service(period, kind) <= float(count[period, kind]))


def violations(plan: Outcome) -> Iterator[Notice]:
    network = plan.network
    for period, kind in np.argwhere(plan.in_service > network.count).tolist():
        message = (
            f'The plan runs {plan.in_service[period, kind]} of "{network.types[kind]}"'
            f"{network.during(period)}; the fleet has {network.count[period, kind]:.0f}."
        )
        yield Notice(code="fleet", message=message, pointer=pointer("fleet", kind, "count"))
    barred = (plan.vehicles > 0) & ~network.allowed[:, None, :]
    yield from on_lines(
        plan,
        np.asarray(barred.any(axis=2)),
        "vehicle_type",
        lambda line, period: f'may not be run by "{network.types[barred[line, period].argmax()]}"',
    )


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


def _smallest_fleet(trial: Trial) -> Finding | None:
    network = trial.network
    if len(network.types) == len(_counts(network)) == 1:
        return trial.best(measures.vehicles(trial.free))
    # The search cannot count extra vehicles, but a thrifty plan is a good start for the MILP.
    thrifty = trial.briefly(0.2).best(measures.vehicle_hours(trial.free))
    return trial.after(thrifty).best(_fewest_extra(network))


def _add_vehicles(network: Network, found: Finding) -> Mended:
    needed = np.maximum(found.plan.in_service, network.count)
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
            when = network.during(periods[0]) if by_period else ""
            verb = ("is" if needs == 1 else "are") + (" needed" if found.proved else " enough")
            parts.append(f"{needs} vehicle{'s' * (needs != 1)}{of_type} {verb}{when}; the fleet has {has}.")
    if not found.proved and parts:
        parts.append("Somewhat fewer may do.")
    return Mended(" ".join(parts), with_field("fleet", "count", counts))


def _fewest_barred(trial: Trial) -> Finding | None:
    barred = ~trial.network.allowed

    def expression(model: PlanModel) -> mip.LinExpr:
        return model.vehicles(np.flatnonzero(barred[model.columns.line, model.columns.type]))

    return trial.best(Custom(lambda plan: float(plan.vehicles.sum(axis=1)[barred].sum()), expression))


def _allow_types(network: Network, found: Finding) -> Mended:
    values: dict[int, list[str]] = {}
    parts = []
    for line, kind in np.argwhere(found.plan.vehicles.any(axis=1) & ~network.allowed).tolist():
        values.setdefault(line, list(network.lines[line].vehicle_types or [])).append(network.types[kind])
        parts.append(f'"{network.types[kind]}" on line "{network.lines[line].id}"')
    return Mended(
        f"There is a plan if vehicle_types allows {listed(parts)}.",
        with_field("lines", "vehicle_types", values),
    )


def remedies(network: Network) -> Iterator[Remedy]:
    if np.isfinite(network.count).any():
        yield Remedy("fleet", with_field("fleet", "count", None), _smallest_fleet, _add_vehicles)
    if any(line.vehicle_types is not None for line in network.lines):
        yield Remedy(
            "vehicle_types", with_field("lines", "vehicle_types", None), _fewest_barred, _allow_types
        )


RULE = Rule(limit_fleet, violations, remedies)
