"""With route choice: shares the time between the design, which finds plans, and the ways to prove them."""

import math
from concurrent.futures import ThreadPoolExecutor

from solvers.optimising.choice_bounds import counting_bound
from solvers.optimising.design_rounds import Rounds
from solvers.optimising.design_team import Team
from solvers.optimising.enumeration import count_plans, try_every_plan
from solvers.optimising.incumbent import Incumbent
from solvers.optimising.steering import model_size, solve_steered
from solvers.plans.goals import Custom
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Vehicles
from solvers.runtime.clock import Clock

# Of the time left: what the search of a small problem has before a proof is tried, and what each proof gets.
FIRST_SEARCH_SHARE, ENUMERATION_SHARE, MILP_SHARE = 0.2, 0.6, 0.15
ROUNDS_BEFORE_PROOF = 5
SECONDS_PER_PLAN = 2e-4  # and period, in an enumeration
SECONDS_PER_VARIABLE = 1e-4  # to build the MILP and get its first bound
QUICK_SECONDS = 0.3


def optimise_with_choice(best: Incumbent, clock: Clock, start: Vehicles | None) -> None:
    network = best.task.network
    starts = [Outcome(network, plan) for plan in (start, network.today) if plan is not None]
    for plan in starts:
        best.offer(plan)
    with ThreadPoolExecutor(max(network.problem.options.threads - 1, 1), "design") as pool:
        rounds = Rounds(best, Team(best, best.plan or next(iter(starts), None), pool))
        if (bound := counting_bound(best.task)) is not None:
            best.prove(bound)
        if best.infeasible:
            # The nearest plan will say what is lacking.
            _search(rounds, clock.share(FIRST_SEARCH_SHARE), ROUNDS_BEFORE_PROOF, until_settled=False)
        elif (
            min(_enumeration_seconds(best), model_size(best) * SECONDS_PER_VARIABLE / MILP_SHARE) < clock.left
        ):
            _search(rounds, clock.share(FIRST_SEARCH_SHARE), ROUNDS_BEFORE_PROOF)
            _prove(best, clock)
        # The search cannot aim at a custom goal, but it can find some plan for it.
        if not (isinstance(best.task.goal, Custom) and best.plan is not None):
            _search(rounds, clock, math.inf)
        rounds.team.offer()


def _search(rounds: Rounds, clock: Clock, most: float, *, until_settled: bool = True) -> None:
    best = rounds.best
    while rounds.done < most and not (clock.expired or rounds.exhausted or (until_settled and best.settled)):
        rounds.run_one(clock)


def _enumeration_seconds(best: Incumbent) -> float:
    return count_plans(best) * SECONDS_PER_PLAN * len(best.task.network.periods)


def _prove(best: Incumbent, clock: Clock) -> None:
    enumerating = _enumeration_seconds(best)
    if (
        not best.settled
        and enumerating > QUICK_SECONDS
        and model_size(best) * SECONDS_PER_VARIABLE < MILP_SHARE * clock.left
    ):
        # The smaller the model, the likelier that it ends with a proof.
        share = MILP_SHARE * (4 if model_size(best) < 5000 and enumerating > clock.left else 1)
        solve_steered(best, clock.share(share).within(enumerating / 2))
    if not best.settled and _enumeration_seconds(best) < ENUMERATION_SHARE * clock.left:
        try_every_plan(best, clock.share(0.9))
