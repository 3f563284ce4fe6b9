"""An edge's `min_frequency` and `max_frequency`, in each direction and period."""

from collections.abc import Iterator
from functools import partial

import mip
import numpy as np

from schemas import Notice
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans.goals import Custom
from solvers.plans.outcome import Outcome
from solvers.requirements.forms import Rule, on_sections
from solvers.requirements.remedy import (
    Finding,
    Mended,
    Remedy,
    Trial,
    listed,
    rounded,
    with_field,
)
from solvers.runtime.arrays import Floats, Ints, at_most, row_maxima

SIDE = {"min_frequency": -1, "max_frequency": 1}


def bound_frequencies(model: PlanModel) -> None:
    corridors, streets = model.network.corridors, model.network.streets
    least, most = corridors.largest(streets.min_frequency), corridors.smallest(streets.max_frequency)
    for corridor in np.flatnonzero((least > 0) | np.isfinite(most)).tolist():
        for period in range(len(streets.periods)):
            columns = model.serving(corridor, period)
            departures = model.columns.departures[columns]
            if least[corridor] > 0:
                model.require(model.sum(columns, 100 * np.minimum(departures / least[corridor], 1)) >= 100)
            if np.isfinite(most[corridor]):
                model.require(model.sum(columns, 10 * departures) <= 10 * float(most[corridor]))


def violations(plan: Outcome) -> Iterator[Notice]:
    least, most = plan.network.streets.min_frequency, plan.network.streets.max_frequency
    if not least.any() and np.isinf(most).all():
        return
    passing = plan.section_frequency
    yield from on_sections(
        plan,
        ~at_most(least[:, None], passing),
        "min_frequency",
        lambda s, p: f"{passing[s, p]:.4g} vehicles pass an hour, under the minimum of {least[s]:g}",
    )
    yield from on_sections(
        plan,
        ~at_most(passing, most[:, None]),
        "max_frequency",
        lambda s, p: f"{passing[s, p]:.4g} vehicles pass an hour, over the maximum of {most[s]:g}",
    )


def _bounded(network: Network, field: str) -> tuple[Floats, Ints]:
    limits: Floats = getattr(network.streets, field)
    return limits, np.flatnonzero(np.isfinite(limits) if SIDE[field] > 0 else limits > 0)


def _excess(network: Network, field: str, plan: Outcome) -> Floats:
    """By edge: how far the plan is beyond the bound."""
    limits, bounded = _bounded(network, field)
    passing, limit = SIDE[field] * plan.section_frequency[bounded], SIDE[field] * limits[bounded, None]
    over = np.where(at_most(passing, limit), 0, passing - limit).max(axis=1, initial=0)
    by_edge = np.zeros(len(network.problem.edges))
    np.maximum.at(by_edge, network.streets.edge[bounded], over)
    return by_edge


def _least_excess(field: str, trial: Trial) -> Finding | None:
    network, streets, side = trial.network, trial.network.streets, SIDE[field]
    limits, bounded = _bounded(network, field)

    def expression(model: PlanModel) -> mip.LinExpr:
        over = {edge: model.amount() for edge in set(streets.edge[bounded].tolist())}
        for section in bounded.tolist():
            for period in range(len(network.periods)):
                columns = model.serving(model.network.corridors.of_section[section], period)
                passing = model.sum(columns, model.columns.departures[columns])
                model.require(side * (passing - float(limits[section])) <= over[streets.edge[section]])
        return mip.xsum(over.values())

    wanted = network.levels.enough_for(row_maxima(network.runs, streets.min_frequency))
    return trial.best(Custom(lambda plan: float(_excess(network, field, plan).sum()), expression, wanted))


def _loosen(field: str, network: Network, found: Finding) -> Mended:
    plan, streets, edges, side = found.plan, network.streets, network.problem.edges, SIDE[field]
    values, parts = {}, []
    for index in np.flatnonzero(_excess(network, field, plan)).tolist():
        edge, passing = edges[index], plan.section_frequency[streets.edge == index]
        values[index] = rounded(passing.max() if side > 0 else passing.min(), up=side > 0)
        parts.append(
            f'{values[index]:g}, not {getattr(edge, field):g}, between "{edge.from_}" and "{edge.to}"'
        )
    return Mended(f"There is a plan if {field} is {listed(parts)}.", with_field("edges", field, values))


def remedies(network: Network) -> Iterator[Remedy]:
    for field in SIDE:
        if any(getattr(edge, field) is not None for edge in network.problem.edges):
            aside = with_field("edges", field, None)
            yield Remedy(field, aside, partial(_least_excess, field), partial(_loosen, field))


RULE = Rule(bound_frequencies, violations, remedies)
