"""What follows from a whole-number plan. Every reported figure and every rule check starts here."""

from functools import cached_property

import numpy as np

from solvers.network.candidates import Network
from solvers.passengers.fixed_loads import FixedLoads
from solvers.passengers.journeys import Journeys, journeys
from solvers.passengers.loading import Loading
from solvers.passengers.route_choice import ChosenRoutes
from solvers.runtime.arrays import Flags, Floats, Ints, Vehicles


class Outcome:
    def __init__(self, network: Network, vehicles: Vehicles) -> None:
        self.network = network
        self.vehicles = vehicles
        self.total: Ints = vehicles.sum(axis=2)  # by line and period
        self.running: Flags = self.total > 0
        self.chosen: Flags = self.running.any(axis=1)
        self.in_service: Ints = vehicles.sum(axis=0)  # by period and type
        self.used: Ints = self.in_service.max(axis=0)
        self.frequency: Floats = network.levels.frequency(self.total)
        self.departures: Floats = vehicles * (self.frequency / np.maximum(self.total, 1))[:, :, None]
        self.places: Floats = self.departures @ network.capacity

    @cached_property
    def routes(self) -> ChosenRoutes | None:
        """The ways that passengers choose. None with fixed loads."""
        choosing = self.network.problem.route_choice is not None
        return ChosenRoutes(self.network, self.frequency, self.places) if choosing else None

    @cached_property
    def loading(self) -> Loading:
        return self.routes or FixedLoads(self.network, self.frequency, self.places)

    @property
    def reserve(self) -> float:
        return self.loading.reserve

    @cached_property
    def system_reserves(self) -> list[float]:
        """In the order of the network's `loaded_systems`."""
        return [self.loading.reserve_by_system.get(system, np.inf) for system in self.network.loaded_systems]

    @cached_property
    def section_frequency(self) -> Floats:
        return self.network.runs.T @ self.frequency

    @cached_property
    def journeys(self) -> Journeys:
        # In a given plan, a line may have too few vehicles for any allowed headway. They still come round.
        rate = self.network.levels.rate
        return journeys(self.network, np.where(self.frequency > 0, self.frequency, self.total * rate))

    @cached_property
    def direct_share(self) -> float:
        trips = self.network.direct_trips
        return float(trips.share[trips.carried(self.running)].sum())

    @cached_property
    def built(self) -> Flags:
        return self.network.building.built(np.asarray(self.vehicles.any(axis=1)))

    @cached_property
    def changed(self) -> Flags:
        """The lines that differ from today's plan."""
        return np.asarray((self.vehicles != self.network.today).any(axis=(1, 2)))
