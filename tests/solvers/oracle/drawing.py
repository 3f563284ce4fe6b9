"""Tiny problems with a random mix of everything that can be asked."""

from itertools import combinations, pairwise

from tests.solvers.oracle.enumeration import TooManyPlans, valid_plans
from tests.solvers.oracle.passengers import edges_by_section, hours_of, loads_of, run_of, shortest_paths
from tests.solvers.oracle.reference import Reference

OBJECTIVES = ["min_vehicles", "max_reserve", "min_operating_cost", "min_fleet_cost", "min_total_cost"]


class Drawing:
    """`rules` is the chance of each requirement. Half the problems have round numbers, and so many ties."""

    def __init__(self, random, *, objective=None, systems=None, rules=0.13, demand=0.45):
        self.random, self.rules = random, rules
        self.round = self.chance(0.5)
        self.problem = {"objective": objective or random.choice([*OBJECTIVES, "max_reserve", "max_reserve"])}
        self.systems = ["bus", "tram", "ferry", "metro"][: systems or random.choice([1, 1, 1, 2, 2, 3])]
        self.stops = list("ABCDEF"[: random.randint(3, 6)])
        self.draw_periods()
        self.draw_edges()
        self.draw_fleet()
        self.draw_lines()
        self.draw_passengers(with_demand=self.chance(demand))
        self.draw_costs()
        self.draw_local_rules()
        self.draw_requirements()

    def chance(self, probability):
        return self.random.random() < probability

    def number(self, *round_values):
        value = self.random.choice(round_values)
        return value if self.round else round(value * self.random.uniform(0.75, 1.25), 2)

    def by_period(self, draw):
        periods = hours_of(self.problem)
        return {period: draw() for period in periods} if len(periods) > 1 and self.chance(0.7) else draw()

    def some(self, items, probability):
        """Usually none; with the given probability, at least one."""
        count = self.random.randint(1, min(3, len(items))) if self.chance(probability) else 0
        return self.random.sample(items, count)

    def draw_periods(self):
        if names := ["peak", "day", "night"][: self.random.choice([0, 0, 0, 1, 2, 2, 2, 3])]:
            self.problem["periods"] = [{"id": name, "hours": self.number(1, 2, 4)} for name in names]

    def draw_edges(self):
        stops = self.stops
        if self.chance(0.35):
            pairs = {pair: self.chance(0.6) for pair in pairwise([*stops, stops[0]])}
        else:
            pairs = {(self.random.choice(stops[:i]), stops[i]): False for i in range(1, len(stops))}
        for a, b in combinations(stops, 2):
            if (a, b) not in pairs and (b, a) not in pairs and self.chance(0.2):
                pairs[a, b] = self.chance(0.25)
        self.problem["edges"] = [
            {
                "from": a,
                "to": b,
                "minutes": self.number(5, 5, 10),
                "km": self.number(1, 2, 3),
                "one_way": flag,
            }
            for (a, b), flag in pairs.items()
        ]
        self.problem["layover_minutes"] = self.number(0, 0, 5)

    def draw_fleet(self):
        systems = self.systems + self.random.choices(self.systems, k=self.random.choice([0, 0, 1]))
        most = 7 if len(systems) == 1 else 4 if len(systems) == 2 else 3
        self.problem["fleet"] = []
        for index, system in enumerate(systems):
            vehicle = {"id": f"v{index}", "capacity": self.number(50, 100, 150), "system": system}
            if self.problem["objective"] == "max_reserve" or self.chance(0.75):
                vehicle["count"] = self.by_period(
                    lambda: 0 if self.chance(0.04) else self.random.randint(2, most)
                )
            if len(self.systems) > 1 and self.chance(0.25):
                vehicle["also_serves"] = [self.random.choice([s for s in self.systems if s != system])]
            self.problem["fleet"].append(vehicle)

    def draw_route(self):
        minutes = {section: edge["minutes"] for section, edge in edges_by_section(self.problem).items()}
        stops = [self.random.choice(self.stops)]
        for _ in range(self.random.randint(1, 4)):
            ahead = [b for a, b in minutes if a == stops[-1]]
            if onward := [stop for stop in ahead if stop not in stops[1:] and [stop] != stops[-2:-1]]:
                stops.append(self.random.choice(onward))
            elif self.chance(0.1):
                stops.append(self.random.choice(ahead))
        if stops[0] == stops[-1]:
            return {"stops": stops, "return_stops": []}
        if all((b, a) in minutes for a, b in pairwise(stops)) and self.chance(0.85):
            return {"stops": stops}
        back = shortest_paths(minutes, stops[-1], stops[0])[0]
        if self.chance(0.4):
            return {"stops": stops + back[1:], "return_stops": []}
        return {"stops": stops, "return_stops": back}

    def draw_lines(self):
        self.problem["lines"] = []
        for index in range(max(len(self.systems), self.random.randint(2, 5))):
            system = self.systems[index % len(self.systems)]
            line = {"id": f"L{index}", **self.draw_route(), "system": system}
            if self.chance(0.12):
                line["cycle_minutes"] = self.by_period(lambda: self.number(20, 30, 60))
            if self.chance(0.1):
                own = [vehicle["id"] for vehicle in self.problem["fleet"] if vehicle["system"] == system]
                line["vehicle_types"] = [self.random.choice(own)]
            self.problem["lines"].append(line)

    def draw_passengers(self, with_demand):
        problem = self.problem
        edges = edges_by_section(problem)
        run = {section: 1 for line in problem["lines"] for section in run_of(line)}
        if with_demand:
            pairs = [(a, b) for a in self.stops for b in self.stops if shortest_paths(run, a, b)]
            problem["demand"] = [
                {"from": a, "to": b, "passengers": self.by_period(lambda: self.number(0, 25, 50, 50, 100))}
                for a, b in self.random.choices(pairs, k=self.random.randint(3, 7))
            ]
            loaded = {s for p in hours_of(problem) for s in loads_of({**problem, "assign_to": "network"}, p)}
            if loaded <= run.keys() and self.chance(0.3):
                problem["assign_to"] = "network"
        if not with_demand or self.chance(0.15):
            unserved = [edge for section, edge in edges.items() if section not in run]
            for edge in problem["edges"]:
                load = self.by_period(lambda: self.number(0, 50, 100, 100, 200, 300))
                edge["load"] = 0 if edge in unserved else load
        for edge in self.some(problem["edges"], 2 * self.rules):
            if self.chance(0.5):
                edge["elasticity"] = self.number(0.1, 0.25, 0.5)
            else:
                knee, slope = self.number(100, 200), self.number(0.25, 0.5, 1.5)
                points = [(knee, knee * slope), (3 * knee, knee * slope * self.random.choice([1, 1.5, 2]))]
                edge["demand_curve"] = [{"supply": s, "extra_load": extra} for s, extra in points]

    def draw_costs(self):
        problem, objective = self.problem, self.problem["objective"]
        fleet, edges, total = problem["fleet"], problem["edges"], objective == "min_total_cost"
        operating = 0.6 if total or objective == "min_operating_cost" else 0.1
        for edge in self.some(edges, operating):
            by_type = {vehicle["id"]: self.number(0, 1, 4) for vehicle in self.some(fleet, 1)}
            edge["cost"] = by_type if self.chance(0.5) else self.number(1, 2)
        for line in self.some(problem["lines"], operating):
            line["fixed_cost"] = self.number(5, 20, 50)
        for vehicle in fleet[: 1 if operating > 0.5 else 0] + self.some(fleet, operating):
            vehicle["cost_per_km"] = self.number(1, 2, 3)
        for vehicle in self.some(fleet, 1 if objective == "min_fleet_cost" else 0.45):
            vehicle["vehicle_cost"] = self.number(10, 20, 30)
        for edge in self.some(edges, 0.5 if total else 1.5 * self.rules):
            edge["build_cost"] = {system: self.number(10, 20, 40) for system in self.some(self.systems, 1)}
        for vehicle in self.some(fleet, 0.5 if total else 1.5 * self.rules):
            vehicle["emissions_per_km"] = self.number(0.5, 1, 2)
            if self.chance(0.5):
                problem["emission_price"] = self.number(0, 1, 2)

    def draw_local_rules(self):
        lines, edges, choose = self.problem["lines"], self.problem["edges"], self.random.choice
        for line in self.some(lines, self.rules)[:1]:
            line["min_vehicles"] = self.by_period(lambda: choose([0, 1, 1, 2]))
        for line in self.some(lines, self.rules):
            line["max_vehicles"] = self.by_period(
                lambda line=line: choose([2, 3] if "min_vehicles" in line else [0, 1, 2])
            )
        for edge in self.some(edges, self.rules)[:1]:
            edge["min_frequency"] = self.number(0, 1, 2, 3)
        for edge in self.some(edges, self.rules):
            edge["max_frequency"] = edge.get("min_frequency", 0) + self.number(0, 2, 3, 4, 6, 6, 8)

    def draw_requirements(self):
        problem, choose = self.problem, self.random.choice
        names = [line["id"] for line in problem["lines"]]
        usual = self.rules
        today = self.chance(2 * usual)
        offers = {
            "min_reserve": (2 * usual, self.number(0, 0.5, 0.5, 1, 1.5)),
            "max_lines": (1.5 * usual, choose([0, 1, 1, 2, 2, 2, 2, 3, 3])),
            "min_direct_share": (3 * usual * ("demand" in problem), choose([0, 0.5, 0.6, 0.75, 0.9, 1])),
            "line_groups": (usual, [{"lines": self.some(names, 1)} for _ in range(choose([1, 1, 2]))]),
            "one_type_per_line": (1.5 * usual, True),
            "max_headway_minutes": (usual, self.number(15, 20, 30, 30)),
            "headways": (
                1.5 * usual,
                self.random.sample([7.5, 10, 12, 15, 20, 30, 60], choose([1, 2, 3, 4])),
            ),
            "spare_vehicles": (0.6, choose(["use", "use", "release"])),
            "max_changed_lines": (0.6 * today, choose([0, 1, 1, 2, 2, 3])),
            "max_route_changes": (0.5 * today, choose([0, 1, 1, 2])),
            "build_budget": (
                0.7 * any("build_cost" in e for e in problem["edges"]),
                self.number(0, 20, 40, 60),
            ),
            "max_emissions": (
                0.6 * any("emissions_per_km" in vehicle for vehicle in problem["fleet"]),
                self.number(0, 20, 40, 80, 160),
            ),
        }
        problem["requirements"] = {name: value for name, (odds, value) in offers.items() if self.chance(odds)}
        if today:
            problem["current_plan"] = {"lines": draw_plan(self.random, problem)}


def draw_plan(random, problem):
    """Any vehicles anywhere: it may break every rule."""
    reference, lines = Reference(problem), []
    for line in random.sample(list(reference.lines), random.randint(0, len(reference.lines))):
        kinds = [kind for kind in reference.fleet if reference.may_run(kind, line) or random.random() < 0.05]
        services = [
            {"period": period, "vehicles": {kind: random.choice([0, 1, 1, 1, 2]) for kind in kinds}}
            for period in (reference.hours if random.random() < 0.6 else [None])
        ]
        lines.append({"id": line, "services": services})
    return lines


def draw_problem(random, **wishes):
    """A problem that is well formed and has a load."""
    while True:
        problem = Drawing(random, **wishes).problem
        if any(Reference(problem).loads.values()):
            return problem


def draw_case(random, *, solvable=None, **wishes):
    """A problem small enough to enumerate, and its valid plans. Unless told, one in five has none."""
    solvable = random.random() < 0.8 if solvable is None else solvable
    while True:
        problem = draw_problem(random, **wishes)
        try:
            plans = valid_plans(problem)
        except TooManyPlans:
            continue
        if bool(plans) == solvable:
            return problem, plans


def draw_choice_problem(random, **wishes):
    """With route choice, and often with zones and walks. Some trips may have no way."""
    drawing = Drawing(random, demand=1, **wishes)
    problem, stops = drawing.problem, drawing.stops
    for edge in problem["edges"]:
        for field in ("load", "elasticity", "demand_curve"):
            edge.pop(field, None)
    problem.pop("assign_to", None)
    problem["route_choice"] = {
        "wait_weight": random.choice([0, 1, 1, 1, 2]),
        "walk_weight": random.choice([1, 1, 1.5]),
        "transfer_minutes": random.choice([0, 5, 5, 10]),
    }
    zones = ["y", "z"][: random.choice([0, 0, 1, 2])]
    pairs = [(zone, stop) for zone in zones for stop in random.sample(stops, 2)]
    pairs += [random.sample(stops + zones, 2) for _ in range(random.choice([0, 0, 1, 2]))]
    problem["zones"] = [{"id": zone} for zone in zones]
    problem["walks"] = [{"from": a, "to": b, "minutes": drawing.number(5, 10, 20)} for a, b in pairs]
    for row in problem["demand"]:
        if zones and drawing.chance(0.6):
            row[random.choice(["from", "to"])] = random.choice(zones)
    for line in drawing.some(problem["lines"], 0.2):
        line["cycle_cost"] = drawing.number(2, 10)
    if all("count" in vehicle for vehicle in problem["fleet"]) and drawing.chance(0.5):
        problem["objective"] = "min_travel_minutes"
    if drawing.chance(0.2):
        problem["requirements"]["max_travel_minutes"] = drawing.number(15, 20, 30)
    return problem
