"""A plan's figures and broken rules, straight from the definitions.

A plan is `{period: {line: {vehicle type: count}}}`, without zeros.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil, inf

from tests.solvers.oracle.passengers import (
    edges_by_section,
    hours_of,
    loads_of,
    pick,
    run_of,
    stops_of,
    trips_of,
)

ROUNDING = 1e-9


def above(value, limit):
    return limit is not None and value > limit * (1 + ROUNDING)


def attracted(edge, supply):
    points = [(0, 0)] + [(point["supply"], point["extra_load"]) for point in edge.get("demand_curve", [])]
    for (left, low), (right, high) in pairwise(points):
        if supply <= right:
            return low + (high - low) * (supply - left) / (right - left)
    return points[-1][1] + edge.get("elasticity", 0) * supply


def plan_of(lines, periods):
    """From the `lines` of a solution or of a current plan."""
    plan = {period: {} for period in periods}
    for line in lines:
        for service in line["services"]:
            vehicles = {kind: count for kind, count in service["vehicles"].items() if count}
            for period in periods:
                if vehicles and service.get("period") in (None, period):
                    plan[period][line["id"]] = vehicles
    return plan


def lines_of(plan):
    lines = {}
    for period, running in plan.items():
        for line, vehicles in running.items():
            lines.setdefault(line, []).append({"period": period, "vehicles": vehicles})
    return [{"id": line, "services": services} for line, services in lines.items()]


@dataclass
class Shift:
    """One period of a plan."""

    running: dict
    broken: set = field(default_factory=set)
    used: Counter = field(default_factory=Counter)
    supply: Counter = field(default_factory=Counter)
    frequency: Counter = field(default_factory=Counter)
    reserves: dict = field(default_factory=dict)
    system_reserves: dict = field(default_factory=dict)
    works: set = field(default_factory=set)
    travel: Counter = field(default_factory=Counter)
    changed: set = field(default_factory=set)
    cost: float = 0
    emissions: float = 0
    vehicle_km: float = 0
    vehicle_hours: float = 0
    direct: float = 0


class Reference:
    def __init__(self, problem):
        self.problem = problem
        self.rules = problem.get("requirements", {})
        self.hours = hours_of(problem)
        self.edges = edges_by_section(problem)
        self.lines = {line["id"]: line for line in problem["lines"]}
        self.runs = {name: run_of(line) for name, line in self.lines.items()}
        self.stops = {name: stops_of(line) for name, line in self.lines.items()}
        self.fleet = {vehicle["id"]: vehicle for vehicle in problem["fleet"]}
        self.loads = {
            period: {} if "route_choice" in problem else loads_of(problem, period) for period in self.hours
        }
        self.trips = {period: trips_of(problem, period) for period in self.hours}
        self.all_trips = sum(self.hours[p] * trip[2] for p in self.hours for trip in self.trips[p])
        self.today = plan_of(problem.get("current_plan", {"lines": []})["lines"], self.hours)
        self.todays_lines = {line for running in self.today.values() for line in running}
        self.territory = {}
        for name, run in self.runs.items():
            self.territory.setdefault(self.system(name), set()).update(run)
        self.maximises = problem["objective"] == "max_reserve"
        self.min_reserve = self.rules.get("min_reserve", 0 if self.maximises else 1)

    def system(self, line):
        return self.lines[line].get("system", self.problem["fleet"][0].get("system", "bus"))

    def may_run(self, kind, line):
        vehicle = self.fleet[kind]
        serves = [vehicle.get("system", "bus"), *vehicle.get("also_serves", [])]
        return self.system(line) in serves and kind in self.lines[line].get("vehicle_types", [kind])

    def cycle(self, line, period):
        ends = 1 if self.lines[line].get("return_stops") == [] else 2
        driving = sum(self.edges[section]["minutes"] for section in self.runs[line])
        default = driving + ends * self.problem.get("layover_minutes", 0)
        return pick(self.lines[line].get("cycle_minutes"), period, default)

    def clock_face(self, line, period):
        """The vehicles that each allowed headway takes."""
        return {h: ceil(self.cycle(line, period) / h - ROUNDING) for h in self.rules["headways"]}

    def headway(self, line, period, count):
        if "headways" not in self.rules:
            return self.cycle(line, period) / count
        return min((h for h, takes in self.clock_face(line, period).items() if takes <= count), default=inf)

    def line_faults(self, line, period, vehicles):
        count, limits, rules = sum(vehicles.values()), self.lines[line], self.rules
        faults = {
            "min_vehicles": count < pick(limits.get("min_vehicles"), period),
            "max_vehicles": count > pick(limits.get("max_vehicles"), period, inf),
            "vehicle_type": not all(self.may_run(kind, line) for kind in vehicles),
            "one_type_per_line": len(vehicles) > 1
            and (rules.get("one_type_per_line") or "headways" in rules),
            "headways": count and "headways" in rules and count not in self.clock_face(line, period).values(),
            "max_headway_minutes": count
            and above(self.headway(line, period, count), rules.get("max_headway_minutes")),
        }
        return {rule for rule, broken in faults.items() if broken}

    def shift(self, period, running):
        shift, hours = Shift(running), self.hours[period]
        for line in self.lines:
            shift.broken |= self.line_faults(line, period, running.get(line, {}))
            if running.get(line) != self.today[period].get(line):
                shift.changed.add(line)
        for line, vehicles in running.items():
            total = sum(vehicles.values())
            for kind, count in vehicles.items():
                self._run(shift, period, line, kind, 60 / self.headway(line, period, total) * count / total)
                shift.used[kind] += count
                shift.vehicle_hours += hours * count
        for section, load in self.loads[period].items():
            supply = shift.supply[section]
            shift.reserves[section] = supply / (load + attracted(self.edges[section], supply))
        for system, sections in self.territory.items():
            shift.system_reserves[system] = min(shift.reserves.get(section, inf) for section in sections)
        for origin, destination, passengers in self.trips[period]:
            if any({origin, destination} <= self.stops[line] for line in running):
                shift.direct += hours * passengers
        shift.broken |= self._period_faults(period, shift)
        return shift

    def _run(self, shift, period, line, kind, frequency):
        vehicle, cycles = self.fleet[kind], self.hours[period] * frequency
        system = vehicle.get("system", "bus")
        for section in set(self.runs[line]):
            shift.supply[section] += frequency * vehicle["capacity"]
            shift.frequency[section] += frequency
        shift.cost += cycles * self.lines[line].get("cycle_cost", 0)
        for section in self.runs[line]:
            edge = self.edges[section]
            km = edge.get("km", 0)
            shift.cost += cycles * (pick(edge.get("cost"), kind) + vehicle.get("cost_per_km", 0) * km)
            shift.emissions += cycles * km * vehicle.get("emissions_per_km", 0)
            shift.vehicle_km += cycles * km
            if cost := edge.get("build_cost", {}).get(system):
                shift.works.add((edge["from"], edge["to"], system, cost))

    def _period_faults(self, period, shift):
        streets = [(shift.frequency[section], edge) for section, edge in self.edges.items()]
        faults = {
            "fleet": any(n > pick(self.fleet[k].get("count"), period, inf) for k, n in shift.used.items()),
            "unserved_section": 0 in shift.reserves.values(),
            "min_reserve": any(r and above(self.min_reserve, r) for r in shift.reserves.values()),
            "min_frequency": any(above(edge.get("min_frequency", 0), f) for f, edge in streets),
            "max_frequency": any(above(f, edge.get("max_frequency")) for f, edge in streets),
        }
        return {rule for rule, broken in faults.items() if broken}

    def figures(self, plan):
        return self.combine([self.shift(period, plan[period]) for period in self.hours])

    def combine(self, shifts):
        """The figures of a whole day, under the solution's own names, and the rules that it breaks."""
        chosen = {line for shift in shifts for line in shift.running}
        used = {kind: max(shift.used[kind] for shift in shifts) for kind in self.fleet}
        by_system = {name: min(shift.system_reserves[name] for shift in shifts) for name in self.territory}
        day = {
            "shifts": dict(zip(self.hours, shifts, strict=True)),
            "used": used,
            "vehicles": sum(used.values()),
            "reserve": min(min(shift.reserves.values(), default=inf) for shift in shifts),
            "reserve_by_system": by_system,
            "operating_cost": sum(shift.cost for shift in shifts)
            + sum(self.lines[line].get("fixed_cost", 0) for line in chosen),
            "fleet_cost": sum(self.fleet[kind].get("vehicle_cost", 0) * n for kind, n in used.items()),
            "build_cost": sum(work[-1] for work in set().union(*(shift.works for shift in shifts))),
            "emissions": sum(shift.emissions for shift in shifts),
            "vehicle_hours": sum(shift.vehicle_hours for shift in shifts),
            "direct_share": sum(shift.direct for shift in shifts) / (self.all_trips or 1),
            "changed_lines": len(set().union(*(shift.changed for shift in shifts))),
            "route_changes": len(chosen ^ self.todays_lines),
            "lines": len(chosen),
            **self.further_figures(shifts),
        }
        priced = day["emissions"] * self.problem.get("emission_price", 0)
        day["total_cost"] = day["operating_cost"] + day["fleet_cost"] + day["build_cost"] + priced
        day["objective_value"] = day[self.problem["objective"][4:]]
        day["broken"] = self._day_faults(day, chosen).union(*(shift.broken for shift in shifts))
        return day

    def further_figures(self, _shifts):
        return {}

    def _day_faults(self, day, chosen):
        limits = {
            "max_lines": "lines",
            "max_changed_lines": "changed_lines",
            "max_route_changes": "route_changes",
            "build_budget": "build_cost",
            "max_emissions": "emissions",
        }
        broken = {rule for rule, figure in limits.items() if above(day[figure], self.rules.get(rule))}
        if self.all_trips and above(self.rules.get("min_direct_share", 0), day["direct_share"]):
            broken.add("min_direct_share")
        if any(len(chosen.intersection(group["lines"])) != 1 for group in self.rules.get("line_groups", [])):
            broken.add("line_groups")
        return broken

    def rank(self, day):
        """What a plan is judged by, most important first; less is better."""
        if not self.maximises:
            return [day["objective_value"], day["vehicle_hours"]]
        if self.rules.get("spare_vehicles") == "use":
            spare = [-min(reserve, 1e200) for reserve in sorted(day["reserve_by_system"].values())]
        else:
            priced = any(vehicle.get("vehicle_cost") for vehicle in self.fleet.values())
            spare = [day["fleet_cost" if priced else "vehicles"]]
        return [-min(day["reserve"], 1e200), *spare, day["vehicle_hours"]]
