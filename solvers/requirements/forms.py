"""The two forms that a requirement takes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from schemas import Notice
from schemas.errors import pointer
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans.measures import Cap, Measure
from solvers.plans.outcome import Outcome
from solvers.requirements.remedy import Finding, Mended, Remedy, raised, with_rule
from solvers.runtime.arrays import Flags


@dataclass(frozen=True)
class Rule:
    constrain: Callable[[PlanModel], None]
    violations: Callable[[Outcome], Iterator[Notice]]
    remedies: Callable[[Network], Iterator[Remedy]]


@dataclass(frozen=True)
class Limit:
    """A field of `requirements` that caps a measure. The search honours it with no code of its own."""

    field: str
    measure: Callable[[Network], Measure]
    what: str

    def cap(self, network: Network) -> Cap | None:
        limit = getattr(network.problem.requirements, self.field)
        return None if limit is None else Cap(self.measure(network), limit)

    def constrain(self, model: PlanModel) -> None:
        if cap := self.cap(model.network):
            model.hold(cap)

    def violations(self, plan: Outcome) -> Iterator[Notice]:
        if (cap := self.cap(plan.network)) and not cap.holds(plan):
            value = cap.measure.value(plan)
            yield broken(self.field, f"The plan has {value:.10g} {self.what}; the limit is {cap.limit:.10g}.")

    def remedies(self, network: Network) -> Iterator[Remedy]:
        def fit(network: Network, found: Finding) -> Mended:
            value = self.measure(found.plan.network).value(found.plan)
            return raised(self.field, self.what, network, value, found.proved)

        if self.cap(network):
            aside = with_rule(self.field, None)
            yield Remedy(self.field, aside, lambda trial: trial.best(self.measure(trial.free)), fit)


def broken(field: str, message: str) -> Notice:
    return Notice(code=field, message=message, pointer=pointer("requirements", field))


def on_lines(plan: Outcome, faulty: Flags, code: str, cause: Callable[[int, int], str]) -> Iterator[Notice]:
    """A violation for each line and period that is marked."""
    network = plan.network
    for line, period in np.argwhere(faulty).tolist():
        message = f'Line "{network.lines[line].id}" {cause(line, period)}{network.during(period)}.'
        yield Notice(code=code, message=message, pointer=pointer("lines", line))


def on_sections(
    plan: Outcome, faulty: Flags, code: str, cause: Callable[[int, int], str]
) -> Iterator[Notice]:
    """A violation for each section and period that is marked."""
    streets = plan.network.streets
    for section, period in np.argwhere(faulty).tolist():
        message = (
            f"On {streets.section_name(section)}, {cause(section, period)}{plan.network.during(period)}."
        )
        yield Notice(code=code, message=message, pointer=pointer("edges", int(streets.edge[section])))
