"""An edge's `min_frequency` and `max_frequency`, in each direction and period."""

from collections.abc import Iterator

import numpy as np

from schemas import Notice
from solvers.arrays import at_most
from solvers.milp.model import PlanModel
from solvers.outcome import Outcome
from solvers.requirements.base import Rule, on_sections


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


RULE = Rule(bound_frequencies, violations)
