"""A problem as arrays: lines, fleet and loads on top of the streets."""

from copy import copy
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
from scipy.sparse import csr_array

from schemas import Plan, Problem
from solvers.network.building import Building
from solvers.network.corridors import Corridors
from solvers.network.crowding import Crowding
from solvers.network.direct_trips import DirectTrips
from solvers.network.service_levels import Levels
from solvers.network.street_loads import section_loads
from solvers.network.streets import Streets, table
from solvers.runtime.arrays import Flags, Floats, Vehicles


class Network:
    def __init__(self, problem: Problem, streets: Streets | None = None, loads: Floats | None = None) -> None:
        """`streets` and `loads` save the work of reading them again, where they are known to be the same."""
        self.problem = problem
        self.streets = streets = streets or Streets(problem)
        self.periods, self.hours = streets.periods, streets.hours
        self.lines = lines = problem.lines
        self.types = [vehicle.id for vehicle in problem.fleet]
        self.shape = (len(lines), len(self.periods), len(self.types))

        # Each leg's sections in order, a line's legs after one another.
        legs = [line.legs() for line in lines]
        flat = list(chain.from_iterable(legs))
        sections = map(streets.section_index.__getitem__, chain.from_iterable(map(pairwise, flat)))
        self.leg_sections = np.fromiter(sections, dtype=np.int64)
        self.leg_start = np.cumsum([0, *(len(leg) - 1 for leg in flat)])
        leg_counts = np.array([len(own) for own in legs], dtype=np.int64)
        self.leg_line = np.repeat(np.arange(len(lines)), leg_counts)
        self.first_pass = self.leg_start[np.append(0, np.cumsum(leg_counts))]  # by line, and then the end
        self.is_loop = leg_counts == 1

        # By line and section: how often one cycle passes, and whether it does at all.
        self.line_of_pass = line_of_pass = np.repeat(self.leg_line, np.diff(self.leg_start))
        entries = (np.ones(len(line_of_pass)), (line_of_pass, self.leg_sections))
        self.passes = csr_array(entries, shape=(len(lines), len(streets.sections)))
        self.runs = self.passes.sign()
        self.run_by_candidates = np.bincount(self.leg_sections, minlength=len(streets.sections)) > 0

        riding = self.passes @ streets.minutes + leg_counts * problem.layover_minutes
        given = table([line.cycle_minutes for line in lines], self.periods, np.nan)
        self.cycle = np.where(np.isnan(given), riding[:, None], given)  # by line and period
        self.levels = Levels(problem, self.periods, self.cycle)

        self.capacity = np.array([vehicle.capacity for vehicle in problem.fleet], dtype=float)
        self.count = table([vehicle.count for vehicle in problem.fleet], self.periods, np.inf).T
        self.line_systems = [problem.system_of(line) for line in lines]
        allowed = [
            [vehicle.may_run(system, line.vehicle_types) for vehicle in problem.fleet]
            for line, system in zip(lines, self.line_systems, strict=True)
        ]
        self.allowed = np.array(allowed, dtype=bool).reshape(len(lines), len(self.types))

        self.loads = section_loads(problem, streets, self.run_by_candidates) if loads is None else loads
        self.crowding = Crowding(problem, streets, self.loads)
        # Places an hour that a line must offer, by line and period. Only stepwise methods set them.
        self.least_places = np.zeros(self.shape[:2])

    def for_problem(self, problem: Problem) -> "Network":
        """A variant with the same stops, sections, periods and loads."""
        return Network(problem, self.streets if problem.edges is self.problem.edges else None, self.loads)

    def varied(self, **fields: object) -> "Network":
        return self.for_problem(self.problem.model_copy(update=fields))

    def with_least_places(self, places: Floats) -> "Network":
        network = copy(self)
        network.least_places = places
        vars(network).pop("corridors", None)
        return network

    def during(self, period: int) -> str:
        return f' in the period "{self.periods[period]}"' if self.problem.periods else ""

    @cached_property
    def line_index(self) -> dict[str, int]:
        return {line.id: index for index, line in enumerate(self.lines)}

    @cached_property
    def corridors(self) -> Corridors:
        return Corridors(self.runs, self.least_places)

    @cached_property
    def direct_trips(self) -> DirectTrips:
        return DirectTrips(self.streets, self.runs)

    @cached_property
    def building(self) -> Building:
        return Building(self.problem, self.streets, self.runs)

    @cached_property
    def system_lines(self) -> dict[str, Flags]:
        systems = np.array(self.line_systems, dtype=object)
        return {name: systems == name for name in dict.fromkeys(self.line_systems)}

    @cached_property
    def system_sections(self) -> dict[str, Flags]:
        """The sections that each system's candidates run."""
        return {name: lines @ self.runs > 0 for name, lines in self.system_lines.items()}

    @cached_property
    def loaded_systems(self) -> list[str]:
        """Those that can have a reserve to speak of."""
        if self.problem.route_choice is not None:
            designed = self.problem.systems() if self.problem.generate_lines is not None else []
            return list(dict.fromkeys([*designed, *self.line_systems]))
        loaded = self.crowding.loaded.any(axis=1)
        return [name for name, sections in self.system_sections.items() if (sections & loaded).any()]

    def usable_sections(self, system: str) -> Flags:
        """Where a system's generated lines may run."""
        problem, streets = self.problem, self.streets
        # Leaving the given lines' sections would move demand that is assigned over the candidates.
        free = problem.assigns_to_network() or problem.has_given_loads()
        usable = np.ones(len(streets.sections), dtype=bool) if free else self.run_by_candidates
        if system != "bus" and len(problem.systems()) > 1:
            own = self.system_sections.get(system, np.zeros_like(usable))
            usable = usable & np.isin(streets.edge, streets.edge[own])
        return usable & (streets.max_frequency > 0)

    @cached_property
    def groups(self) -> csr_array:
        """By line group and line: whether it is a member."""
        members = [group.lines for group in self.problem.requirements.line_groups]
        lines = np.array([self.line_index[line] for own in members for line in own], dtype=np.int64)
        starts = np.cumsum([0, *map(len, members)])
        return csr_array((np.ones(len(lines)), lines, starts), shape=(len(members), len(self.lines)))

    @cached_property
    def today(self) -> Vehicles | None:
        plan = self.problem.current_plan
        return None if plan is None else self.vehicles_of(plan)

    def vehicles_of(self, plan: Plan) -> Vehicles:
        """A plan as an array. Lines, periods and types that this problem lacks are left out."""
        vehicles = np.zeros(self.shape, dtype=np.int64)
        for line in plan.lines:
            for service in line.services if line.id in self.line_index else []:
                periods = [service.period in (None, period) for period in self.periods]
                vehicles[self.line_index[line.id], periods] = [service.vehicles.get(k, 0) for k in self.types]
        return vehicles
