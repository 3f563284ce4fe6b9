"""Mending a problem by loosening the bounds on single edges and lines, as little as possible in sum."""

from collections.abc import Iterator
from functools import partial

import mip
import numpy as np

from solvers.arrays import Floats, Vehicles, at_most, round_up, row_maxima
from solvers.clock import Clock
from solvers.diagnosis.remedy import Mended, Remedy, best_for, listed, rounded, with_field
from solvers.milp.model import PlanModel
from solvers.network import Network
from solvers.outcome import Outcome
from solvers.task import Custom


def bound_remedies(network: Network) -> Iterator[Remedy]:
    problem = network.problem
    kinds = [
        ("edges", "min_frequency", partial(_loosen_frequency, "min_frequency", -1)),
        ("edges", "max_frequency", partial(_loosen_frequency, "max_frequency", 1)),
        ("lines", "min_vehicles", partial(_loosen_vehicles, "min_vehicles", -1)),
        ("lines", "max_vehicles", partial(_loosen_vehicles, "max_vehicles", 1)),
        ("lines", "vehicle_types", _allow_types),
    ]
    for table, field, loosen in kinds:
        if any(getattr(row, field) is not None for row in getattr(problem, table)):
            yield Remedy(field, with_field(table, field, None), loosen)  # type: ignore[arg-type]


def _loosen_frequency(
    field: str, side: int, network: Network, free: Network, clock: Clock, start: Vehicles | None
) -> Mended | None:
    """`side` is 1 for a maximum, -1 for a minimum."""
    streets, edges = network.streets, network.problem.edges
    limits: Floats = getattr(streets, field)
    bounded = np.flatnonzero(np.isfinite(limits) if side > 0 else limits > 0)

    def excess(plan: Outcome) -> Floats:
        by_edge, passing = np.zeros(len(edges)), side * plan.section_frequency[bounded]
        limit = side * limits[bounded, None]
        np.maximum.at(
            by_edge,
            streets.edge[bounded],
            np.where(at_most(passing, limit), 0, passing - limit).max(axis=1, initial=0),
        )
        return by_edge

    def expression(model: PlanModel) -> mip.LinExpr:
        over = {edge: model.amount() for edge in set(streets.edge[bounded].tolist())}
        for section in bounded.tolist():
            for period in range(len(network.periods)):
                columns = model.serving(model.network.corridors.of_section[section], period)
                passing = model.sum(columns, model.columns.departures[columns])
                model.require(side * (passing - float(limits[section])) <= over[streets.edge[section]])
        return mip.xsum(over.values())

    wanted = _vehicles_for(network, row_maxima(network.runs, streets.min_frequency))
    plan = best_for(
        free, Custom(lambda plan: float(excess(plan).sum()), expression, wanted), clock, start
    ).plan
    if plan is None:
        return None
    values, parts = {}, []
    for index in np.flatnonzero(excess(plan)).tolist():
        edge, passing = edges[index], plan.section_frequency[streets.edge == index]
        values[index] = rounded(passing.max() if side > 0 else passing.min(), up=side > 0)
        parts.append(
            f'{values[index]:g}, not {getattr(edge, field):g}, between "{edge.from_}" and "{edge.to}"'
        )
    return Mended(f"There is a plan if {field} is {listed(parts)}.", with_field("edges", field, values), plan)


def _vehicles_for(network: Network, departures: Floats) -> Floats:
    """By line and period, enough for a frequency; with clock-face headways, enough for any."""
    levels = network.levels
    return np.maximum(
        round_up(departures[:, None] / levels.rate), levels.headway_vehicles.max(axis=2, initial=0)
    )


def _loosen_vehicles(
    field: str, side: int, network: Network, free: Network, clock: Clock, start: Vehicles | None
) -> Mended | None:
    limits = getattr(network.levels, field)
    periods = list(range(len(network.periods)))
    # Each number that could be changed: its line, and the periods that it holds for.
    numbers = [
        (line, own)
        for line, candidate in enumerate(network.lines)
        if (given := getattr(candidate, field)) is not None
        for own in ([[period] for period in periods] if isinstance(given, dict) else [periods])
    ]

    def excess(plan: Outcome) -> list[int]:
        return [max(int((side * (plan.total - limits)[line, own]).max()), 0) for line, own in numbers]

    def expression(model: PlanModel) -> mip.LinExpr:
        over = [model.whole(mip.INF) for _ in numbers]
        for extra, (line, own) in zip(over, numbers, strict=True):
            for period in own:
                vehicles = model.vehicles(model.slots.get((line, period), []))
                model.require(side * (vehicles - int(limits[line, period])) <= extra)
        return mip.xsum(over)

    wanted = np.maximum(network.levels.min_vehicles, _vehicles_for(network, np.zeros(len(limits))))
    plan = best_for(
        free, Custom(lambda plan: float(sum(excess(plan))), expression, wanted), clock, start
    ).plan
    if plan is None:
        return None
    loosened, values, parts = limits.copy(), {}, []
    for (line, own), over in zip(numbers, excess(plan), strict=True):
        if over:
            loosened[line, own] += side * over
            by_period = dict(zip(network.periods, loosened[line].tolist(), strict=True))
            is_map = isinstance(getattr(network.lines[line], field), dict)
            values[line] = by_period if is_map else int(loosened[line, 0])
            when = f' in "{network.periods[own[0]]}"' if is_map else ""
            place = f'line "{network.lines[line].id}"{when}'
            parts.append(f"{loosened[line, own[0]]}, not {limits[line, own[0]]}, on {place}")
    return Mended(f"There is a plan if {field} is {listed(parts)}.", with_field("lines", field, values), plan)


def _allow_types(network: Network, free: Network, clock: Clock, start: Vehicles | None) -> Mended | None:
    def expression(model: PlanModel) -> mip.LinExpr:
        return model.vehicles(np.flatnonzero(~network.allowed[model.columns.line, model.columns.type]))

    goal = Custom(lambda plan: float(plan.vehicles.sum(axis=1)[~network.allowed].sum()), expression)
    plan = best_for(free, goal, clock, start).plan
    if plan is None:
        return None
    values: dict[int, list[str]] = {}
    parts = []
    for line, kind in np.argwhere(plan.vehicles.any(axis=1) & ~network.allowed).tolist():
        values.setdefault(line, list(network.lines[line].vehicle_types or [])).append(network.types[kind])
        parts.append(f'"{network.types[kind]}" on line "{network.lines[line].id}"')
    return Mended(
        f"There is a plan if vehicle_types allows {listed(parts)}.",
        with_field("lines", "vehicle_types", values),
        plan,
    )
