"""Where new routes are sought: where the LP's prices are high, and where the plan at hand falls short."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvers.generation.routes import NO_PAIRS, Route, RouteFinder
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Floats, Ints

MOST_ORIGINS = 120


@dataclass(frozen=True)
class Standing:
    """How a round ended. Arrays are by section and period."""

    plan: Outcome  # the best, or the search's attempt where there is none yet
    needed: Floats  # places, for a better plan
    hardness: Floats  # the search's weights: how often each section was short
    prices: Floats | None  # the LP's duals


class Proposer:
    def __init__(self, finder: RouteFinder, standing: Standing, random: np.random.Generator) -> None:
        self.finder, self.standing, self.random = finder, standing, random
        self.plan, self.network = standing.plan, standing.plan.network
        rules, plan = self.network.problem.requirements, standing.plan
        self.typical_cycle = float(self.network.cycle[plan.running].mean()) if plan.running.any() else 60.0
        self.lines_scarce = (
            rules.max_lines is not None
            or rules.max_headway_minutes is not None
            or rules.headways is not None
            or bool(rules.min_direct_share)
        )
        self.pairs = self._pairs_not_direct() if rules.min_direct_share else NO_PAIRS

    def _pairs_not_direct(self) -> Floats:
        """By two stops: their share of all trips, in full if they are not direct yet, else slightly."""
        trips, direct = self.network.streets.trips, self.network.direct_trips
        carried = direct.carried(self.plan.running)[direct.bundle_of_trip]
        people = (trips.passengers * self.network.hours * np.where(carried, 0.15, 1.0)).sum(axis=1)
        pairs = np.zeros((len(self.network.streets.stops),) * 2, dtype=np.float32)
        nearest = self.network.streets.walks.nearest_stop
        np.add.at(pairs, (nearest[trips.origin], nearest[trips.destination]), people / (people.sum() or 1))
        return pairs + pairs.T  # type: ignore[return-value]

    def _routes(self, origins: Ints, prize: Floats, patience: float, each: int = 2) -> Iterator[Route | None]:
        prize = prize / (prize.sum() or 1) * self.random.uniform(0.8, 1.2, len(prize))
        pairs = self.pairs if self.random.random() < 0.5 else NO_PAIRS
        paths = self.finder.paths(origins, prize, pair_prize=pairs, patience=patience, each=each)
        return (self.finder.completed(path, prize) for path in paths)

    def _some_origins(self) -> Ints:
        return self.random.permutation(self.finder.origins)[:MOST_ORIGINS]

    def _patience(self) -> float:
        return self.typical_cycle * self.random.choice([0.5, 2, 10] if self.lines_scarce else [0, 0.3, 1.5])

    def by_prices(self) -> Iterator[Route | None]:
        """Column generation: the routes on which a vehicle is worth most."""
        if self.standing.prices is not None:
            prize = self.standing.prices.sum(axis=1)
            yield from self._routes(
                self._some_origins(), prize + 0.02 * prize.mean(), self._patience() * self.lines_scarce
            )

    def by_hardness(self) -> Iterator[Route | None]:
        """Through the sections that whole vehicles leave short, which the LP does not see."""
        return self._routes(self._some_origins(), self.standing.hardness.sum(axis=1), self._patience())

    def in_place_of(self, line: int) -> Iterator[Route | None]:
        """Routes over what the plan would lack without a line, and over the limiting sections nearby."""
        network, plan, streets = self.network, self.plan, self.network.streets
        sections = network.runs.indices[network.runs.indptr[line] : network.runs.indptr[line + 1]]
        supply = plan.loading.supply.copy()
        supply[sections] -= plan.places[line]
        lacking = np.clip(self.standing.needed - supply, 0, plan.places[line].max())
        weight = np.sqrt(self.standing.hardness)
        prize = (weight * (lacking + 0.5 * plan.places[line].max() * (lacking > 0))).sum(axis=1)
        prize += 0.02 * prize[sections].mean() * weight.sum(axis=1) / (weight.mean() or 1)

        stops = network.lines[line].stops
        origins = []
        for end in (stops[0], stops[-1]):
            nearest = np.argsort(self.finder.shortest(streets.stop_index[end])[self.finder.origins])[:6]
            origins += self.random.choice(
                self.finder.origins[nearest], min(len(nearest), 2), replace=False
            ).tolist()
        return self._routes(np.array(origins), prize, self._patience() + 0.3 * self.typical_cycle)
