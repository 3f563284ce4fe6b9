"""The paper's passengers: each section's load is fixed, and the lines that run it pool their places."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from schemas import Notice
from schemas.errors import pointer
from solvers.passengers.loading import Loading
from solvers.runtime.arrays import Flags, Floats


class FixedLoads(Loading):
    @cached_property
    def reserves(self) -> Floats:
        return self.network.crowding.reserve(self.supply)

    @property
    def systems(self) -> dict[str, Flags]:
        return self.network.system_sections

    @property
    def section_loads(self) -> Floats:
        return self.network.loads

    @property
    def section_reserves(self) -> Floats:
        return self.reserves

    def name(self, spot: int) -> str:
        return self.network.streets.section_name(spot)

    def pointer(self, spot: int) -> str:
        return pointer("edges", int(self.network.streets.edge[spot]))

    def unserved(self) -> Iterator[Notice]:
        network = self.network
        for section, period in np.argwhere(network.crowding.loaded & (self.supply <= 0)).tolist():
            cause = f"{network.loads[section, period]:.6g} passengers an hour have no line"
            message = f"On {self.name(section)}, {cause}{network.during(period)}."
            yield Notice(code="unserved_section", message=message, pointer=self.pointer(section))
