"""What every passenger model says of a plan: where people ride, and how much room they have."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from schemas import Notice
from solvers.network.candidates import Network
from solvers.runtime.arrays import Flags, Floats


class Loading(ABC):
    """A reserve belongs to a spot: a section where lines pool their places, or a line where they do not."""

    def __init__(self, network: Network, frequency: Floats, places: Floats) -> None:
        """`frequency` and `places` are by line and period."""
        self.network, self.frequency, self.places = network, frequency, places

    @cached_property
    def supply(self) -> Floats:
        """By section and period."""
        return self.network.runs.T @ self.places

    @cached_property
    def reserve(self) -> float:
        return float(self.reserves.min(initial=np.inf))

    @cached_property
    def reserve_by_system(self) -> dict[str, float]:
        return {name: float(self.reserves[spots].min(initial=np.inf)) for name, spots in self.systems.items()}

    @property
    @abstractmethod
    def reserves(self) -> Floats:
        """By spot and period; infinite where no one rides."""

    @property
    @abstractmethod
    def systems(self) -> dict[str, Flags]:
        """The spots of each system."""

    @property
    @abstractmethod
    def section_loads(self) -> Floats:
        """By section and period."""

    @property
    @abstractmethod
    def section_reserves(self) -> Floats:
        """By section and period."""

    @abstractmethod
    def name(self, spot: int) -> str: ...

    @abstractmethod
    def pointer(self, spot: int) -> str: ...

    @abstractmethod
    def unserved(self) -> Iterator[Notice]:
        """A violation wherever passengers have no line at all."""


def unserved_trips(network: Network, minutes: Floats) -> Iterator[Notice]:
    """`minutes` is by trip and period."""
    trips, places = network.streets.trips, network.streets.places
    stranded = (trips.passengers * network.hours * np.isinf(minutes)).sum(axis=1)
    if stranded.any():
        worst, kind = stranded.argmax(), "places" if network.problem.zones else "stops"
        message = (
            f"No lines connect {np.count_nonzero(stranded)} of the demand's pairs of {kind}, with "
            f"{stranded.sum():.6g} trips in all. "
            f'The most go from "{places[trips.origin[worst]]}" to "{places[trips.destination[worst]]}".'
        )
        yield Notice(code="unserved_trips", message=message, pointer="/demand")
