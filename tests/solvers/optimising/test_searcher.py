"""The compiled search alone. In a whole solve, the MILP would cover for its faults."""

import numpy as np
from pytest import approx

from solvers.network.candidates import Network
from solvers.optimising.incumbent import Incumbent
from solvers.optimising.searcher import Searcher
from solvers.plans.goals import Task, objective_of
from solvers.plans.outcome import Outcome
from solvers.runtime.clock import Clock
from solvers.search import jumps
from tests.solvers.oracle.drawing import draw_case
from tests.solvers.oracle.enumeration import best_rank, is_complete
from tests.solvers.oracle.judging import close, drawn, read
from tests.support.problems import endless_problem


class Steps:
    """A clock that counts the search's steps, so that a test is the same on any machine."""

    def __init__(self, searcher, steps):
        self.state, self.steps = searcher.state, steps

    @property
    def expired(self):
        return self.state.step[0] >= self.steps


def searched(problem, steps, seed=0, on_change=None):
    network = Network(read(problem))
    searcher = Searcher(Incumbent(Task(network, objective_of(network)), 0.0, on_change), seed)
    searcher.run(Steps(searcher, steps))
    return searcher


@drawn(15)
def test_the_running_sums_stay_true(random):
    searcher = searched(draw_case(random, rules=0.25)[0], 700)
    board, state, network = searcher.board, searcher.state, searcher.network
    plan = Outcome(network, searcher.vehicles)
    assert state.places == approx(plan.places.ravel())
    assert state.in_service == approx(plan.in_service)
    supply = state.slack[: board.periods * board.rows].reshape(board.periods, -1)[:, : board.corridors]
    assert supply + state.needed == approx((network.corridors.lines @ plan.places).T, abs=1e-6)

    running = plan.running.ravel()
    kept = state.loss[running]
    jumps.review(board, state)
    assert kept == approx(state.loss[running], rel=1e-6, abs=1e-3)


def test_it_finds_nearly_every_tiny_optimum():
    found = []

    @drawn(40)
    def search(random):
        problem, plans = draw_case(random, solvable=True)
        if is_complete(problem):
            best = searched(problem, 3000).best
            found.append(
                best.value is not None and best.task.sign * best.value == close(best_rank(problem, plans)[0])
            )

    search()
    assert len(found) >= 15
    assert np.mean(found) >= 0.9


def test_a_section_without_load_never_counts_as_short():
    """Places come and go on it, and their rounding errors can sum to just under nothing."""
    problem = endless_problem(side=6, lines=150)
    for edge in problem["edges"][::3]:
        edge["load"] = 0
    searcher = searched(problem, 20_000)
    network = searcher.network
    empty = np.flatnonzero(network.corridors.largest(network.loads)[:, 0] == 0)
    assert len(empty) > 5
    assert (searcher.hardness()[empty] == 1).all()


def test_a_seed_gives_the_same_plans_in_the_same_order():
    def values(seed):
        found = []
        searched(endless_problem(side=6, lines=150), 8000, seed, lambda best: found.append(best.value))
        return found

    first, again, other = values(1), values(1), values(2)
    shared = min(len(first), len(again))  # The last burst may end a few steps later.
    assert shared > 10
    assert first[:shared] == again[:shared]
    assert first[:10] != other[:10]


def test_it_stops_when_its_patience_ends():
    network = Network(read(endless_problem(side=6, lines=150)))
    clock = Clock.of(3600, stall_seconds=0.05)
    best = Incumbent(Task(network, objective_of(network)), 0.0, patience=clock.patience)
    Searcher(best, 0).run(clock)
    assert best.plan is not None
    assert not clock.afresh().expired
