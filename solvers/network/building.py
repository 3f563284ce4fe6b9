"""Works, such as trolleybus wire, that a system's vehicles need before they may use an edge."""

import numpy as np
from scipy.sparse import csr_array, kron

from schemas import Problem
from solvers.network.streets import Streets
from solvers.runtime.arrays import Flags


class Building:
    """A vehicle needs the works of its own system: a bus on a trolleybus line needs no wire."""

    def __init__(self, problem: Problem, streets: Streets, runs: csr_array) -> None:
        edges, fleet = problem.edges, problem.fleet
        priced = [
            (index, system, cost)
            for index, edge in enumerate(edges)
            for system, cost in (edge.build_cost or {}).items()
            if cost
        ]
        self.works = [(index, system) for index, system, _ in priced]
        self.cost = np.array([cost for _, _, cost in priced], dtype=float)

        # By (line, vehicle type) and work.
        self.needed = csr_array((runs.shape[0] * len(fleet), len(priced)))
        if not priced:
            return
        sections = np.arange(len(streets.sections))
        edge_of_section = csr_array((np.ones(len(sections)), (sections, streets.edge)))
        passed = (runs @ edge_of_section)[:, [index for index, _ in self.works]]
        for kind, vehicle in enumerate(fleet):
            own = np.array([system == vehicle.system for _, system in self.works], dtype=float)
            self.needed += kron(passed * own, np.eye(len(fleet))[:, [kind]], format="csr")
        self.needed = csr_array(self.needed.sign())
        self.needed.eliminate_zeros()

    def built(self, uses: Flags) -> Flags:
        """The works needed, given the vehicle types that each line uses."""
        return uses.ravel() @ self.needed > 0 if self.works else np.zeros(0, dtype=bool)
