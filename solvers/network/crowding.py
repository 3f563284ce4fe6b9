"""Reserve from supply and back, where supply itself may attract passengers (rq8, demand curves)."""

import numpy as np

from schemas import Problem
from schemas.problem import Edge
from solvers.network.streets import Streets
from solvers.runtime.arrays import Floats


def _pieces(edge: Edge) -> list[tuple[float, float]]:
    """Straight lines (offset, slope) whose lower envelope is the load that supply attracts."""
    if not edge.demand_curve:
        return [(0.0, edge.elasticity or 0.0)]
    pieces, supply, extra = [], 0.0, 0.0
    for point in edge.demand_curve:
        slope = (point.extra_load - extra) / (point.supply - supply)
        pieces.append((max(extra - slope * supply, 0.0), slope))
        supply, extra = point.supply, point.extra_load
    return [*pieces, (extra, 0.0)]


class Crowding:
    """A concave attraction keeps the reserve rising with supply, so each reserve has one threshold."""

    def __init__(self, problem: Problem, streets: Streets, loads: Floats) -> None:
        self.loads = loads  # by section and period
        self.loaded = loads > 0
        pieces = [_pieces(edge) for edge in problem.edges]
        width = max(map(len, pieces))
        padded = np.array([own + own[-1:] * (width - len(own)) for own in pieces])[streets.edge]
        self._base = loads[:, :, None] + padded[:, None, :, 0]
        self._slope = padded[:, None, :, 1]
        self.proportional = not padded.any()

    def reserve(self, supply: Floats) -> Floats:
        """By section and period; infinite where there is no load."""
        demand = (self._base + self._slope * supply[:, :, None]).min(axis=2)
        return np.divide(supply, demand, out=np.full_like(supply, np.inf), where=self.loaded)

    def supply_needed(self, reserve: float | Floats) -> Floats:
        """The least supply that gives a reserve (one, or one for each section); infinite if none does."""
        wanted = np.reshape(reserve, (-1, 1, 1))
        kept = np.broadcast_to(1 - wanted * self._slope, self._base.shape)
        by_piece = np.divide(wanted * self._base, kept, out=np.full_like(self._base, np.inf), where=kept > 0)
        return np.where(self.loaded, by_piece.min(axis=2), 0.0)
