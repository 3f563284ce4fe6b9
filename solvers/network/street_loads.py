"""Demand to section loads: shortest paths by minutes, split equally among equally short ones."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from schemas import Problem
from solvers.network.streets import Streets, table
from solvers.runtime.arrays import Flags, Floats, Ints
from solvers.runtime.compiling import compiled

EQUALLY_SHORT = 1e-9
ORIGINS_AT_ONCE = 256


def section_loads(problem: Problem, streets: Streets, run_by_candidates: Flags) -> Floats:
    """Passengers an hour by section and period. A trip with no path loads nothing.

    With route choice nothing is loaded beforehand.
    """
    if problem.route_choice is not None:
        return np.zeros((len(streets.sections), len(streets.periods)))
    if problem.has_given_loads():
        return table([edge.load for edge in problem.edges], streets.periods)[streets.edge]
    usable = np.ones_like(run_by_candidates) if problem.assigns_to_network() else run_by_candidates
    (graph, tail, head, minutes), trips = streets.doorstep_graph(usable), streets.trips
    arriving = np.argsort(head, kind="stable")
    first_arriving = np.searchsorted(head[arriving], np.arange(graph.shape[0] + 1))
    origins, first_trip = np.unique(streets.leaving(trips.origin), return_index=True)
    first_trip = np.append(first_trip, len(trips.origin))

    flows = np.zeros((len(tail), len(streets.periods)))
    for start in range(0, len(origins), ORIGINS_AT_ONCE):
        minutes_to = dijkstra(graph, indices=origins[start : start + ORIGINS_AT_ONCE])
        _spread(
            minutes_to,
            np.argsort(minutes_to, axis=1),
            first_trip[start:],
            trips.destination,
            trips.passengers,
            first_arriving,
            arriving,
            tail,
            minutes,
            flows,
        )
    loads = np.zeros((len(streets.sections), len(streets.periods)))
    loads[usable] = flows[: usable.sum()]
    return loads


@compiled
def _spread(
    minutes_to: Floats,
    nearest_first: Ints,
    first_trip: Ints,
    destination: Ints,
    passengers: Floats,
    first_arriving: Ints,
    arriving: Ints,
    tail: Ints,
    minutes: Floats,
    loads: Floats,
) -> None:
    """Count each origin's shortest paths outwards, then carry its trips back along them."""
    stops, periods = minutes_to.shape[1], loads.shape[1]
    for origin in range(len(minutes_to)):
        time, order = minutes_to[origin], nearest_first[origin]
        paths = np.zeros(stops)
        paths[order[0]] = 1.0
        shortest = np.zeros(len(tail), dtype=np.bool_)
        for stop in order[1:]:
            for section in arriving[first_arriving[stop] : first_arriving[stop + 1]]:
                if abs(time[tail[section]] + minutes[section] - time[stop]) <= EQUALLY_SHORT:
                    shortest[section] = paths[tail[section]] > 0
                    paths[stop] += paths[tail[section]]
        flow = np.zeros((stops, periods))
        for trip in range(first_trip[origin], first_trip[origin + 1]):
            for period in range(periods):
                flow[destination[trip], period] = passengers[trip, period]
        for stop in order[::-1]:
            for section in arriving[first_arriving[stop] : first_arriving[stop + 1]]:
                if shortest[section]:
                    for period in range(periods):
                        share = flow[stop, period] * paths[tail[section]] / paths[stop]
                        loads[section, period] += share
                        flow[tail[section], period] += share
