"""The Python face of the compiled design: it weighs the penalties, and aims at the goal."""

import math
from typing import Any

import numpy as np

from solvers.design.annealing import anneal
from solvers.design.layout import lay_out
from solvers.design.studio import BEST, SETTINGS
from solvers.design.transcribing import read_plan, write_plan
from solvers.network.candidates import Network
from solvers.optimising.incumbent import Incumbent
from solvers.plans.goals import Reserve, Travel
from solvers.plans.measures import Measure
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Flags, Floats, Ints

ADAPTING = 40  # over a round, a weight can grow by this power of e
TRAVEL_BESIDE_RESERVE, RESERVE_STRIDE = 0.15, 0.08
TEMPERATURE = 0.008  # at the full heat: of the average trip's minutes, over the number of lines


class Designer:
    """One chain of plans. Weights are in minutes of the average trip, and scale with it."""

    def __init__(self, best: Incumbent, seed: int, start: Outcome | None) -> None:
        self.best, self.task, self.network = best, best.task, best.task.network
        self.studio = studio = lay_out(self.task)
        self.dials = dials = studio.dials[0]
        dials["random"] = np.random.default_rng(seed).integers(2**63)
        dials["record"] = dials["record_minutes"] = dials["nearest"] = np.inf
        dials["margin"] = 1 - 1e-6
        dials["travel_weight"] = 1.0
        dials["aim"] = np.inf if isinstance(self.task.goal, Measure) else 0.0
        self.minutes = _typical_minutes(self.network)
        dials["stranded_minutes"] = 8 * self.minutes
        dials["overload_weight"] = 0.1 * self.minutes
        dials["rule_weight"] = 0.01 * self.minutes
        self.boldness = 1.0  # for a reserve: how far beyond the best it aims, and how little trips count
        self._offered = 0
        self.cost = np.inf  # of the plan at hand, with its penalties
        self._finish_line = np.zeros(1, dtype=bool)
        self._rank_systems()
        self._allowed = _enough_vehicles(self.network, self.minutes)
        self.allow_more(1.0)
        self.start_from(start)

    @property
    def lines(self) -> int:
        return int(np.count_nonzero(self.studio.lines.size[: self.studio.slots]))

    @property
    def has_valid_plan(self) -> bool:
        return bool(self.dials["nearest"] == 0)

    @property
    def standing(self) -> tuple[float, float, float]:
        return self.dials["nearest"], self.dials["record"], self.dials["record_minutes"]

    @property
    def step_seconds(self) -> float:
        """Roughly. It follows from the plan and not from the clock, so that a seed fixes the path."""
        return 4e-6 + 6e-9 * self._rows

    @property
    def _rows(self) -> float:
        """That one sweep goes through."""
        studio = self.studio
        return (
            float(studio.timetable.size.sum() + 2 * studio.periods * studio.demand.places)
            * studio.demand.blocks
        )

    def start_from(self, plan: Outcome | None) -> None:
        write_plan(self.studio, self.network, plan)
        self.run(0, new_plan=True)

    def run(self, steps: int, *, new_plan: bool = False) -> None:
        self.cost = anneal(self.studio, steps, new_plan, self._finish_line)

    def stop_with(self, other: "Designer") -> None:
        """When either has taken its steps, both stop, so that no thread waits for long."""
        self._finish_line = other._finish_line

    def copy_plan(self) -> list[Any]:
        return [field[: self.studio.slots].copy() for field in self.studio.lines]

    def paste(self, plan: list[Any], slots: Ints | slice) -> None:
        for field, copied in zip(self.studio.lines, plan, strict=True):
            field[slots] = copied[slots]

    def take_share(self, leader: "Designer", slots: Flags) -> None:
        """Take the leader's plan and weights, and change only these slots."""
        self.studio.scratch.mine[:] = slots
        if leader is not self:
            self.paste(list(leader.studio.lines), slice(self.studio.slots))
            for name in SETTINGS:
                self.dials[name] = leader.dials[name]

    def allow_more(self, factor: float) -> None:
        """Where fewer vehicles are the goal, a fleet without limit must not all be put on the road."""
        self._allowed *= factor
        if isinstance(self.task.goal, Reserve | Travel) and np.isfinite(self.network.count).all():
            return
        known = self.best.plan.in_service if self.best.plan else 0
        np.minimum(self.studio.rules.fleet, np.ceil(self._allowed + known), out=self.studio.rules.allowance)

    def _rank_systems(self) -> None:
        """The systems keep the order that they have in the best plan."""
        rules, goal, held, plan = self.studio.rules, self.task.goal, self.task.reserves, self.best.plan
        order = np.argsort(plan.system_reserves) if plan else np.arange(len(rules.raised))
        for place, system in enumerate(order.tolist()):
            rules.raised[system] = isinstance(goal, Reserve) and place >= goal.place
            if held:
                rules.least_reserve[system] = max(
                    rules.least_reserve[system], min(held[min(place, len(held) - 1)], 1e29)
                )

    def tune(self, heat: float, progress: float, pace: float) -> None:
        """Before a burst. `heat` is a share of the full temperature; `pace` is the burst's of its round."""
        dials, studio, lines = self.dials, self.studio, max(self.lines, 1)
        if dials["minutes"] and not dials["stranded"]:
            self.minutes = float(dials["minutes"])
        self._weigh_penalties(progress, math.exp(min(ADAPTING * pace, 0.5)), lines)
        # The dearer a full line is, the higher the ridges between good plans.
        temperature = (
            TEMPERATURE
            * heat
            * self.minutes
            / lines
            * max(dials["overload_weight"] / (0.3 * self.minutes), 1) ** 0.4
        )
        if not studio.habits.wait:
            # With no frequency at stake, a move concerns a stop's share of the trips.
            temperature *= min(max(30 / studio.habits.stops, 0.1), 2) ** 0.6
        dials["temperature"] = temperature
        dials["closely"] = 0.0 if studio.habits.wait else min(12 / lines, 1) ** 1.5
        # Estimates know little of full lines. Where an assignment is cheap, many moves go without one.
        dials["blind"] = min(max(60 / self._rows, 0.02), 0.8) if studio.demand.needs_loads else 0.02
        dials["chain"] = min(max(self._rows / 15, 6), 250)
        dials["opening"] = 0.3 if dials["stranded"] and lines < studio.slots else 0.02
        dials["dealing"] = 0.2 if studio.demand.needs_loads else 0.02
        self._aim(progress)
        self._finish_line[0] = False

    def _weigh_penalties(self, progress: float, change: float, lines: int) -> None:
        """A weight rises while its rule is broken. Early in a round it stays low, to let plans pass."""
        dials, minutes = self.dials, self.minutes
        top = 300 ** min(progress / 0.5, 1) * (1 if self.has_valid_plan or progress < 0.7 else 30)

        def adapt(name: str, broken: float, least: float, most: float) -> None:
            dials[name] = min(max(dials[name] * change if broken else dials[name] / change, least), most)

        if isinstance(self.task.goal, Reserve) and self.has_valid_plan:
            dials["overload_weight"] = minutes / max(dials["aim"], 1e-9)
        else:
            adapt("overload_weight", dials["overload"], 0.03 * minutes, 0.1 * minutes * top)
        adapt("rule_weight", dials["excess"], 0.01 * minutes / lines, 0.1 * minutes / lines * top)
        if dials["stranded"]:
            dials["stranded_minutes"] = min(dials["stranded_minutes"] * change, 1e9 * minutes)

    def _aim(self, progress: float) -> None:
        """Whatever the goal, the search shortens trips, under a target just beyond its best plan."""
        goal, dials, record = self.task.goal, self.dials, float(self.dials["record"])
        if isinstance(goal, Reserve):
            dials["travel_weight"] = TRAVEL_BESIDE_RESERVE / self.boldness**2
        if self.has_valid_plan and isinstance(goal, Reserve):
            dials["aim"] = min(-record, 1e9) * (1 + RESERVE_STRIDE * self.boldness * 0.1**progress)
        elif self.has_valid_plan and isinstance(goal, Measure):
            dials["aim"] = record - max(goal.step / 2, 0.01 * 0.01**progress * abs(record))

    def offer(self) -> None:
        """Have the search's best plan checked, if it is news."""
        dials, best = self.dials, self.best
        if dials["records"] == self._offered:
            return
        self._offered = int(dials["records"])
        plan = read_plan(self.studio, self.network, BEST * self.studio.slots)
        if not self.has_valid_plan:
            best.nearest = plan
        elif not best.offer(plan):
            # Single precision has broken a tie another way, or let a hair too much through.
            best.nearest = plan
            dials["margin"] += (
                1e-5 if dials["margin"] < 1.001 and plan.reserve < self.task.least_reserve else 0
            )
            self._recall_best()

    def _recall_best(self) -> None:
        dials, best, goal = self.dials, self.best, self.task.goal
        dials["record"], dials["record_minutes"], dials["nearest"] = np.inf, -np.inf, np.inf
        if best.value is not None:
            constant = goal.constant if isinstance(goal, Measure) else 0.0
            dials["record"], dials["nearest"] = self.task.sign * best.value - constant, 0.0


def _typical_minutes(network: Network) -> float:
    """Of a trip, before any plan is known."""
    streets, choice = network.streets, network.problem.route_choice
    assert choice is not None
    ride = float(streets.minutes.mean()) * math.sqrt(len(streets.stops))
    walk = float(streets.walks.minutes.mean()) if len(streets.walks) else 0.0
    return ride + choice.transfer_minutes / 2 + 5 * choice.wait_weight + 2 * walk * choice.walk_weight


def _enough_vehicles(network: Network, minutes: float) -> Floats:
    """By period and type, generously: for the passengers, and for a line on every street."""
    streets, levels = network.streets, network.levels
    rules = network.problem.requirements
    work = streets.trips.passengers.sum(axis=0) * minutes / 60 * max(network.problem.least_reserve(), 1)
    headway = min(rules.max_headway_minutes or 30, levels.headways.max(initial=0) or 30)
    return (
        3 * work[:, None] / network.capacity
        + 0.5 * streets.minutes.sum() / headway
        + 2
        + levels.min_vehicles.sum(axis=0)[:, None]
    )
