"""Route choice by its definition: every set of departures is tried, and every rider is followed."""

from collections import Counter
from itertools import combinations, pairwise
from math import inf

from tests.solvers.oracle.reference import Reference, above

TIE = 1e-9


class Traveller:
    """Bound for one place. A ride is (line, frequency, [(pass, minutes, next stop), ...]) from one stop."""

    def __init__(self, goal, rides, walks, choice):
        self.goal, self.rides, self.walks = goal, rides, walks
        self.wait_weight, self.walk_weight = choice.get("wait_weight", 1), choice.get("walk_weight", 1)
        self.transfer = choice.get("transfer_minutes", 5)
        self.waiting = {}
        while (better := {stop: self.best_wait(own) for stop, own in rides.items()}) != self.waiting:
            self.waiting = better

    def options(self, place, penalty):
        """(minutes, where to, minutes on foot), with staying first."""
        return [
            (
                self.walk_weight * walk + (0 if to == self.goal else penalty + self.waiting.get(to, inf)),
                to,
                walk,
            )
            for to, walk in [(place, 0), *self.walks.get(place, [])]
        ]

    def exits(self, steps):
        """The minutes of the whole way, for getting off after each step."""
        riding = [sum(minutes for _, minutes, _ in steps[: count + 1]) for count in range(len(steps))]
        return [
            ride + min(self.options(step[2], self.transfer))[0]
            for ride, step in zip(riding, steps, strict=True)
        ]

    def best_wait(self, rides):
        offers = [(frequency, min(self.exits(steps))) for _, frequency, steps in rides]
        sets = (chosen for size in range(len(offers)) for chosen in combinations(offers, size + 1))
        return min(
            round((30 * self.wait_weight + sum(f * c for f, c in chosen)) / sum(f for f, _ in chosen), 11)
            for chosen in sets
        )

    def go(self, place, people, sums, penalty=None):
        options = self.options(place, penalty or 0)
        best = [option for option in options if option[0] <= min(options)[0] + TIE]
        best = best[:1] if best[0] is options[0] else best
        for _, to, walk in best:
            sums["walk_minutes"] += walk * people / len(best)
            if to != self.goal:
                sums["transfers"] += (penalty is not None) * people / len(best)
                self.board(to, people / len(best), sums)

    def board(self, stop, people, sums):
        taken = [ride for ride in self.rides[stop] if min(self.exits(ride[2])) <= self.waiting[stop] + TIE]
        combined = sum(frequency for _, frequency, _ in taken)
        sums["wait_minutes"] += 30 * people / combined
        for line, frequency, steps in taken:
            riders, exits = people * frequency / combined, self.exits(steps)
            last = max(index for index, minutes in enumerate(exits) if minutes <= min(exits) + TIE)
            sums["boardings", line, steps[0][0]] += riders
            for at, minutes, _ in steps[: last + 1]:
                sums["load", line, at] += riders
                sums["ride_minutes"] += riders * minutes
            self.go(steps[last][2], riders, sums, self.transfer)


class ChoiceReference(Reference):
    def __init__(self, problem):
        super().__init__(problem)
        self.walks, zones = {}, {zone["id"] for zone in problem.get("zones", [])}
        for walk in problem.get("walks", []):
            self.walks.setdefault(walk["from"], []).append((walk["to"], walk["minutes"]))
            self.walks.setdefault(walk["to"], []).append((walk["from"], walk["minutes"]))
        for stops in self.stops.values():
            stops |= {to for stop in stops for to, _ in self.walks.get(stop, []) if to in zones}

    def rides(self, line, frequency):
        given, first = self.lines[line], 0
        back = given.get("return_stops", given["stops"][::-1])
        for leg in filter(None, [given["stops"], back]):
            steps = [
                (first + at, self.edges[pair]["minutes"], pair[1]) for at, pair in enumerate(pairwise(leg))
            ]
            for at in range(len(steps)):
                yield leg[at], (line, frequency, steps[at:] + (steps[:at] if back == [] else []))
            first += len(steps)

    def shift(self, period, running):
        shift, rides, places, sums = super().shift(period, running), {}, {}, Counter()
        for line, vehicles in running.items():
            if frequency := 60 / self.headway(line, period, total := sum(vehicles.values())):
                places[line] = (
                    frequency * sum(self.fleet[kind]["capacity"] * n for kind, n in vehicles.items()) / total
                )
                for stop, ride in self.rides(line, frequency):
                    rides.setdefault(stop, []).append(ride)
        goals = {goal for _, goal, _ in self.trips[period]}
        travellers = {
            goal: Traveller(goal, rides, self.walks, self.problem["route_choice"]) for goal in goals
        }
        for origin, goal, people in self.trips[period]:
            if (minutes := min(travellers[goal].options(origin, 0))[0]) == inf:
                shift.broken.add("unserved_trips")
                continue
            sums.update(trips=people, minutes=people * minutes)
            travellers[goal].go(origin, people, sums)
        for line in places:
            if heaviest := max(sums["load", line, at] for at in range(len(self.runs[line]))):
                shift.reserves[line] = places[line] / heaviest
        for system in self.territory:
            own = [reserve for line, reserve in shift.reserves.items() if self.system(line) == system]
            shift.system_reserves[system] = min(own, default=inf)
        if any(above(self.min_reserve, reserve) for reserve in shift.reserves.values()):
            shift.broken.add("min_reserve")
        shift.travel = sums
        return shift

    def further_figures(self, shifts):
        sums = Counter()
        for shift, hours in zip(shifts, self.hours.values(), strict=True):
            sums.update({name: hours * value for name, value in shift.travel.items()})
        names = ["minutes", "ride_minutes", "wait_minutes", "walk_minutes", "transfers"]
        travel = {name: sums[name] / sums["trips"] if sums["trips"] else inf for name in names}
        return {"travel": travel, "travel_minutes": travel["minutes"]}

    def _day_faults(self, day, chosen):
        too_slow = day["travel_minutes"] < inf and above(
            day["travel_minutes"], self.rules.get("max_travel_minutes")
        )
        return super()._day_faults(day, chosen) | ({"max_travel_minutes"} if too_slow else set())

    def rank(self, day):
        return [*super().rank(day), day["travel_minutes"]]


def reference_for(problem):
    return ChoiceReference(problem) if "route_choice" in problem else Reference(problem)
