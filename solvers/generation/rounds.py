"""Candidates of our own (rq1): search, see what the plan lacks, add routes for it, and repeat."""

from time import monotonic

import numpy as np

from schemas import Plan
from schemas.solution import GenerationRound
from solvers.answers.progress import Report
from solvers.answers.solution import Result
from solvers.generation.covering import cover_sections
from solvers.generation.pool import Pool
from solvers.generation.proposals import Proposer, Standing
from solvers.network.candidates import Network
from solvers.optimising.incumbent import Incumbent
from solvers.optimising.proofs import expected_seconds, relax
from solvers.optimising.searcher import Searcher
from solvers.plans.goals import Task, objective_of
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Flags, Floats, Vehicles
from solvers.runtime.clock import Clock

ROUNDS_AIMED_AT = 50
FRUITLESS_ROUNDS = 25
ROUTES_BY_PRICE = 60
LINES_REROUTED = 60
ROUTES_PER_LINE = 3
ROOM_PER_RUNNING_LINE = 25


def generate_lines(
    base: Network, clock: Clock, report: Report, start: Plan | None
) -> tuple[Network, Vehicles | None, list[GenerationRound]]:
    """The network with its final candidates, the best plan on it, and what each round brought."""
    began, pool = monotonic(), Pool(base)
    assert base.problem.generate_lines is not None
    random = np.random.default_rng(base.problem.options.seed)
    report("generating lines", Result())
    if start is not None:
        pool.adopt(start)
    cover_sections(pool, random)
    network = pool.network()
    vehicles = None if start is None else network.vehicles_of(start)
    rounds: list[GenerationRound] = []
    round_seconds, added, last_gain = clock.left / ROUNDS_AIMED_AT, len(pool.lines), 0
    if (network.crowding.loaded.any(axis=1) & ~network.run_by_candidates).any():
        return network, None, rounds

    while True:
        number = len(rounds) + 1
        best, standing, used = _search(network, vehicles, clock, round_seconds, random)
        if best.plan is not None and (not rounds or best.value != rounds[-1].objective_value):
            last_gain = number
            clock.patience.renew()
        entry = GenerationRound(
            round=number,
            added=added,
            candidates=len(network.lines),
            objective_value=best.value,
            seconds=monotonic() - began,
        )
        rounds = [*rounds, entry]
        # More candidates are coming, so a bound on these would say nothing.
        report(f"generating lines: round {number}", Result(best.plan, rounds=rounds))
        vehicles = standing.plan.vehicles
        if (
            clock.expired
            or number == base.problem.generate_lines.max_rounds
            or number - last_gain >= FRUITLESS_ROUNDS
        ):
            return network, vehicles, rounds

        pool.forget(used, ROOM_PER_RUNNING_LINE * max(int(standing.plan.chosen.sum()), 20))
        seen, added = len(pool.seen), _propose(pool, standing, random)
        if len(pool.seen) == seen:
            last_gain -= FRUITLESS_ROUNDS // 3  # The routes of a small town are soon all known.
        network, vehicles = _carried_over(standing.plan, pool.network())


def _search(
    network: Network, start: Vehicles | None, clock: Clock, seconds: float, random: np.random.Generator
) -> tuple[Incumbent, Standing, Flags]:
    """One round's short solve, and the lines that its plans used."""
    best = Incumbent(Task(network, objective_of(network)), 0.0)
    searcher = Searcher(best, int(random.integers(2**31)), start)
    searcher.run(clock.within(seconds), patience=min(seconds, 0.0005 * len(network.lines)))
    # With no best value to beat, the relaxation has prices even where no plan is better.
    affordable = expected_seconds(network)[0] < min(seconds, clock.left) + 0.05
    relaxation = relax(Incumbent(best.task, 0.0), clock.within(2 * seconds)) if affordable else None
    plan = best.plan or Outcome(network, searcher.vehicles)
    used = plan.chosen | searcher.lines_tried()
    if relaxation is not None:
        used |= relaxation.vehicles.any(axis=(1, 2))

    reserve = plan.reserve * 1.01 if network.problem.objective == "max_reserve" else 0.0
    needed = network.crowding.supply_needed(max(reserve, network.problem.least_reserve(), 1e-9))
    prices = None if relaxation is None else _by_section(network, relaxation.prices)
    return best, Standing(plan, needed, _by_section(network, searcher.hardness()), prices), used


def _by_section(network: Network, by_corridor: Floats) -> Floats:
    """A corridor's worth belongs to its fullest sections: a new route may run only a part of it."""
    corridors, loads = network.corridors, network.loads
    fullness = (loads / np.maximum(corridors.largest(loads)[corridors.of_section], 1e-300)) ** 8
    totals = np.zeros_like(by_corridor)
    np.add.at(totals, corridors.of_section, fullness)
    return fullness * (by_corridor / np.maximum(totals, 1e-300))[corridors.of_section]


def _propose(pool: Pool, standing: Standing, random: np.random.Generator) -> int:
    added, network = 0, standing.plan.network
    chosen = random.permutation(np.flatnonzero(standing.plan.chosen))[:LINES_REROUTED].tolist()
    for system, finder in pool.finders.items():
        if len(finder.origins):
            proposer = Proposer(finder, standing, random)
            added += pool.add(proposer.by_prices(), ROUTES_BY_PRICE)
            added += pool.add(proposer.by_hardness(), ROUTES_BY_PRICE)
            for line in chosen:
                if network.line_systems[line] == system:
                    added += pool.add(proposer.in_place_of(line), ROUTES_PER_LINE)
    return added


def _carried_over(plan: Outcome, network: Network) -> tuple[Network, Vehicles]:
    vehicles = np.zeros(network.shape, dtype=np.int64)
    for line in np.flatnonzero(plan.chosen).tolist():
        vehicles[network.line_index[plan.network.lines[line].id]] = plan.vehicles[line]
    return network, vehicles
