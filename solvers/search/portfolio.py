"""Shares the time between the search, the relaxation, the whole MILP and MILPs near the best plan."""


from solvers.arrays import Vehicles
from solvers.clock import Clock
from solvers.incumbent import Incumbent
from solvers.milp.solving import relax, solve_milp
from solvers.search.searcher import Searcher


def optimise(best: Incumbent, clock: Clock, start: Vehicles | None = None) -> None:
    """Improve `best` until it is settled or the clock ends. `start` need not keep the rules."""
    network = best.task.network
    searcher = Searcher(best, network.problem.options.seed, start)
    searcher.run(clock.share(0.1), patience=0.01)
    relaxation = None if best.settled else relax(best, clock.share(0.3))
    if relaxation is not None:
        searcher.jump_near(relaxation.vehicles)
    seconds = 0.05
    while not (clock.expired or best.settled):
        searcher.run(clock.within(seconds))
        if not best.settled:
            solve_milp(best, clock.within(max(seconds, 0.5)))
        seconds *= 3
