"""A line's own `min_vehicles` and `max_vehicles`."""

from collections.abc import Iterator
from functools import partial

import mip
import numpy as np

from schemas import Notice
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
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

SIDE = {"min_vehicles": -1, "max_vehicles": 1}


def pin_lines(model: PlanModel) -> None:
    levels = model.network.levels
    for line, period in np.argwhere(levels.min_vehicles).tolist():
        model.require(
            model.vehicles(model.slots.get((line, period), [])) >= int(levels.min_vehicles[line, period])
        )
    # The variables' bounds hold each type to the maximum; several types together need a row.
    if len(model.network.types) > 1 and any(line.max_vehicles is not None for line in model.network.lines):
        for slot, columns in model.slots.items():
            if model.most_vehicles(columns) > levels.max_vehicles[slot]:
                model.require(model.vehicles(columns) <= int(levels.max_vehicles[slot]))


def violations(plan: Outcome) -> Iterator[Notice]:
    least, most, total = plan.network.levels.min_vehicles, plan.network.levels.max_vehicles, plan.total
    yield from on_lines(
        plan,
        total < least,
        "min_vehicles",
        lambda *at: f"has {total[at]} vehicles, under its minimum of {least[at]}",
    )
    yield from on_lines(
        plan,
        total > most,
        "max_vehicles",
        lambda *at: f"has {total[at]} vehicles, over its maximum of {most[at]}",
    )


def _numbers(network: Network, field: str) -> list[tuple[int, list[int]]]:
    """Each number that could be changed: its line, and the periods that it holds for."""
    periods = list(range(len(network.periods)))
    return [
        (line, own)
        for line, candidate in enumerate(network.lines)
        if (given := getattr(candidate, field)) is not None
        for own in ([[period] for period in periods] if isinstance(given, dict) else [periods])
    ]


def _excess(network: Network, field: str, plan: Outcome) -> list[int]:
    over = SIDE[field] * (plan.total - getattr(network.levels, field))
    return [max(int(over[line, own].max()), 0) for line, own in _numbers(network, field)]


def _least_excess(field: str, trial: Trial) -> Finding | None:
    network, levels, side = trial.network, trial.network.levels, SIDE[field]
    limits, numbers = getattr(levels, field), _numbers(network, field)

    def expression(model: PlanModel) -> mip.LinExpr:
        over = [model.whole(mip.INF) for _ in numbers]
        for extra, (line, own) in zip(over, numbers, strict=True):
            for period in own:
                vehicles = model.vehicles(model.slots.get((line, period), []))
                model.require(side * (vehicles - int(limits[line, period])) <= extra)
        return mip.xsum(over)

    wanted = np.maximum(levels.min_vehicles, levels.enough_for(np.zeros(len(limits))))
    return trial.best(Custom(lambda plan: float(sum(_excess(network, field, plan))), expression, wanted))


def _loosen(field: str, network: Network, found: Finding) -> Mended:
    limits, numbers, side = getattr(network.levels, field), _numbers(network, field), SIDE[field]
    loosened, values, parts = limits.copy(), {}, []
    for (line, own), over in zip(numbers, _excess(network, field, found.plan), strict=True):
        if over:
            loosened[line, own] += side * over
            by_period = dict(zip(network.periods, loosened[line].tolist(), strict=True))
            is_map = isinstance(getattr(network.lines[line], field), dict)
            values[line] = by_period if is_map else int(loosened[line, 0])
            when = f' in "{network.periods[own[0]]}"' if is_map else ""
            place = f'line "{network.lines[line].id}"{when}'
            parts.append(f"{loosened[line, own[0]]}, not {limits[line, own[0]]}, on {place}")
    return Mended(f"There is a plan if {field} is {listed(parts)}.", with_field("lines", field, values))


def remedies(network: Network) -> Iterator[Remedy]:
    for field in SIDE:
        if any(getattr(line, field) is not None for line in network.lines):
            aside = with_field("lines", field, None)
            yield Remedy(field, aside, partial(_least_excess, field), partial(_loosen, field))


RULE = Rule(pin_lines, violations, remedies)
