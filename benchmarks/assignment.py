"""One assignment with loads, beside edsger's: `python -m benchmarks.assignment [PROBLEM SOLUTION]`.

The problem has route choice between stops, in one period, with no walks and no loops.
"""

import json
import sys
import timeit
from pathlib import Path

import numpy as np
import pandas as pd
from edsger.path import HyperpathGenerating

import solvers
from benchmarks.cities import city
from schemas import Plan, Problem, read_problem
from solvers.network.candidates import Network
from solvers.passengers.assignment import assign, calls_of
from solvers.plans.outcome import Outcome


def _edsger(network: Network, frequency: np.ndarray) -> tuple[float, float]:
    """Its seconds, and the average trip's minutes. A node is a stop, or a line's call at one."""
    choice, trips, stops = network.problem.route_choice, network.streets.trips, len(network.streets.stops)
    calls, passes = calls_of(network, frequency)
    rides = np.flatnonzero(passes >= 0)
    # Its wait is 1 / frequency, and it charges the transfer on every boarding.
    arcs = [
        (
            calls.stop[rides],
            stops + rides,
            choice.transfer_minutes,
            calls.frequency[rides] / 30 / choice.wait_weight,
        ),
        (stops + rides, stops + rides + 1, calls.minutes[rides], np.inf),
        (stops + rides + 1, calls.stop[rides + 1], 0.0, np.inf),
    ]
    names = ["tail", "head", "trav_time", "freq"]
    graph = HyperpathGenerating(
        pd.concat(pd.DataFrame(dict(zip(names, arc, strict=True))) for arc in arcs).reset_index()
    )
    bound_for = {int(goal): trips.destination == goal for goal in np.unique(trips.destination)}
    asked = [
        (trips.origin[own].tolist(), goal, trips.passengers[own, 0].tolist())
        for goal, own in bound_for.items()
    ]

    def run() -> float:
        minutes = 0.0
        for origins, goal, people in asked:
            graph.run(origins, goal, people)
            minutes += graph.u_i_vec[origins] @ people
        return minutes / trips.passengers.sum() - choice.transfer_minutes

    return min(timeit.repeat(run, number=1, repeat=5)), run()


def compare(problem: Problem, plan: Plan) -> str:
    given = {line.id for line in problem.lines}
    extra = [line.as_candidate() for line in plan.lines if line.id not in given]
    network = Network(problem.model_copy(update={"lines": [*problem.lines, *extra]}))
    outcome = Outcome(network, network.vehicles_of(plan))
    frequency, minutes = outcome.frequency[:, 0], outcome.routes.travel_minutes
    ours = min(timeit.repeat(lambda: assign(network, 0, frequency), number=10, repeat=20)) / 10
    theirs, their_minutes = _edsger(network, frequency)
    return (
        f"One assignment with loads: privol {1000 * ours:.2f} ms, edsger {1000 * theirs:.1f} ms, "
        f"{theirs / ours:.0f} times as long. "
        f"The average trips differ by {abs(minutes - their_minutes):.1e} minutes."
    )


def on_a_made_up_city(seed: int = 0) -> str:
    asked = {
        "lines": [],
        "route_choice": {},
        "objective": "min_travel_minutes",
        "generate_lines": {"min_stops": 10},
    }
    asked |= {"fleet": [{"id": "bus", "capacity": 80, "count": 400}], "options": {"time_limit_seconds": 2}}
    problem = read_problem({**city(128, 1, 16_000, seed), **asked, "requirements": {"max_lines": 60}})
    return compare(problem, solvers.solve(problem).as_plan())


if __name__ == "__main__":
    files = [json.loads(Path(name).read_bytes()) for name in sys.argv[1:]]
    print(compare(read_problem(files[0]), Plan.model_validate(files[1])) if files else on_a_made_up_city())
