"""Passengers as flows that the planner may steer (Cancela, Mauttone and Urquhart, 2015).

Steered passengers do at least as well as free ones, so the model bounds every plan. Where no line is full,
they take the ways that they would choose, and it is exact.
"""

from collections import defaultdict

import mip
import numpy as np

from solvers.milp.model import PlanModel

Terms = defaultdict[int, list[mip.Var | mip.LinExpr]]  # by place


class Riders:
    def __init__(self, model: PlanModel, reserve: float, level: mip.Var | float, *, waits: bool) -> None:
        """Carries `level` times all trips, with this reserve on each line. Waits count only if asked."""
        self.model, self.level = model, level
        network, choice = model.network, model.problem.route_choice
        assert choice is not None
        self._choice, self._waits = choice, waits and choice.wait_weight > 0
        self._frequencies = {slot: self._each_frequency(slot) for slot in model.slots if self._waits}
        trips, minutes = network.streets.trips, []
        for period, hours in enumerate(network.hours.tolist()):
            # Flows are shares of a period's trips, which keeps the numbers near 1.
            people = float(trips.passengers[:, period].sum())
            riding: Terms = defaultdict(list)
            for goal in np.unique(trips.destination[trips.passengers[:, period] > 0]).tolist():
                own = trips.destination == goal
                shares = dict(
                    zip(
                        trips.origin[own].tolist(),
                        (trips.passengers[own, period] / people).tolist(),
                        strict=True,
                    )
                )
                minutes.append(hours * people * self._send(period, goal, shares, riding))
            for at, flows in riding.items():
                slot = (int(network.line_of_pass[at]), period)
                if reserve:
                    model.require(
                        100 * mip.xsum(flows) <= model.places(model.slots[slot]) * (100 / reserve / people)
                    )
                else:
                    model.require(mip.xsum(flows) <= model.running[slot])
        model.carried = level
        model.travel_minutes = mip.xsum(minutes) * (1 / float((trips.passengers @ network.hours).sum()))

    def _each_frequency(self, slot: tuple[int, int]) -> list[tuple[float, mip.Var]]:
        """Each frequency that a line may have, with a variable that is 1 if it has."""
        model, columns = self.model, self.model.slots[slot]
        if len(model.network.levels.headways):
            return [(float(model.columns.departures[column]), model.units[column]) for column in columns]
        picks = {total: model.whole() for total in range(1, model.most_vehicles(columns) + 1)}
        model.require(mip.xsum(picks.values()) <= 1)
        model.require(mip.xsum(total * pick for total, pick in picks.items()) == model.vehicles(columns))
        return [(total * float(model.network.levels.rate[slot]), pick) for total, pick in picks.items()]

    def _send(self, period: int, goal: int, shares: dict[int, float], riding: Terms) -> mip.LinExpr:
        """Everyone bound for one place. Gives their minutes."""
        model, network, choice = self.model, self.model.network, self._choice
        streets, everyone, minutes = network.streets, sum(shares.values()), []
        alighting: Terms = defaultdict(list)
        queue: Terms = defaultdict(list)  # those who come, less those who board
        waited = {stop: model.amount() for stop in range(len(streets.stops) * self._waits)}
        for leg, line in enumerate(network.leg_line.tolist()):
            if (line, period) not in model.slots:
                continue
            passes = range(*network.leg_start[leg : leg + 2])
            aboard, leaving = ([model.amount() for _ in passes] for _ in range(2))
            if not network.is_loop[line]:
                leaving[-1] = aboard[-1]
            for index, at in enumerate(passes):
                section, boarding = network.leg_sections[at], model.amount()
                tail, staying = int(streets.tail[section]), aboard[index - 1] - leaving[index - 1]
                model.require(aboard[index] == boarding + staying)
                model.require(staying >= 0)
                riding[at].append(aboard[index])
                queue[tail].append(-1 * boarding)
                alighting[int(streets.head[section])].append(leaving[index])
                minutes.append(float(streets.minutes[section]) * aboard[index])
                if self._waits:
                    parts = [(model.amount(), *pair) for pair in self._frequencies[line, period]]
                    model.require(mip.xsum(part for part, _, _ in parts) == boarding)
                    model.require(
                        mip.xsum(part * (30 / frequency) for part, frequency, _ in parts) <= waited[tail]
                    )
                    for part, _, pick in parts:
                        model.require(part <= everyone * pick)

        walks = streets.walks
        setting_out = [(place, share * self.level, 0.0) for place, share in shares.items()]
        setting_out += [
            (place, mip.xsum(flows), choice.transfer_minutes) for place, flows in alighting.items()
        ]
        for place, people, penalty in setting_out:
            own = slice(*walks.first[place : place + 2])
            ways = [(place, 0.0), *zip(walks.head[own].tolist(), walks.minutes[own].tolist(), strict=True)]
            flows = [model.amount() for _ in ways]
            model.require(mip.xsum(flows) == people)
            for flow, (there, on_foot) in zip(flows, ways, strict=True):
                minutes.append((choice.walk_weight * on_foot + penalty * (there != goal)) * flow)
                queue[there].append(flow)
        for place, flows in queue.items():
            model.require(mip.xsum(flows) >= 0 if place == goal else mip.xsum(flows) == 0)
        return mip.xsum(minutes) + choice.wait_weight * mip.xsum(waited.values())
