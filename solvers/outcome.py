"""What follows from a whole-number plan. Every reported figure and every rule check starts here."""

from functools import cached_property

import numpy as np

from solvers.arrays import Flags, Floats, Ints, Vehicles
from solvers.network import Network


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

    def _on_sections(self, by_line: Floats) -> Floats:
        return self.network.runs.T @ by_line

    @cached_property
    def supply(self) -> Floats:
        return self._on_sections(self.places)

    @cached_property
    def section_frequency(self) -> Floats:
        return self._on_sections(self.frequency)

    @cached_property
    def section_reserve(self) -> Floats:
        return self.network.crowding.reserve(self.supply)

    @cached_property
    def reserve(self) -> float:
        return float(self.section_reserve.min())

    def reserve_on(self, sections: Flags) -> float:
        return float(self.section_reserve[sections].min(initial=np.inf))

    @cached_property
    def system_reserves(self) -> list[float]:
        """In the order of the network's `loaded_systems`."""
        return [self.reserve_on(sections) for sections in self.network.loaded_systems]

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
