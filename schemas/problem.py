"""The line planning problem. Units: minutes, kilometres, passengers an hour."""

from typing import Annotated, Literal

from pydantic import Field

from schemas.fields import (
    Amount,
    ById,
    Count,
    Flag,
    Id,
    Input,
    Meta,
    Number,
    OneOrById,
    Positive,
    PositiveCount,
    Row,
    Seed,
    Share,
    StopCount,
    Text,
)
from schemas.lines import Line, Plan

Objective = Literal[
    "min_vehicles",
    "max_reserve",
    "min_operating_cost",
    "min_fleet_cost",
    "min_total_cost",
    "min_travel_minutes",
]
Point = Annotated[list[Number], Field(min_length=2, max_length=2)]


class Place(Input):
    id: Id
    name: Text | None = None
    lon: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-180, le=180)] | None = None
    lat: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-90, le=90)] | None = None
    x: Number | None = None
    y: Number | None = None


class Stop(Place):
    terminal: Flag = True
    """Whether a generated line may end here."""
    meta: Meta | None = None


class Zone(Place):
    """A place where trips begin and end, and no line calls. Walks join it to stops."""

    outline: list[list[Point]] | None = None
    """For maps: the outer rings of its area, as [lon, lat] or [x, y] like the stops."""
    meta: Meta | None = None


class Walk(Row):
    """A way on foot, in both directions, between any two stops or zones."""

    from_: Id = Field(alias="from")
    to: Id
    minutes: Positive


class RouteChoice(Input):
    """What a minute of waiting or walking, and a transfer, are worth in minutes of riding."""

    wait_weight: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1000)] = 1
    """0 ignores waiting."""
    walk_weight: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=1e-3, le=1000)] = 1
    transfer_minutes: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=10_000)] = 5


class Caveat(Input):
    """Something that whoever reads the plan should know about the data, such as that demand is estimated."""

    code: Id
    message: Text
    doubt: Flag = False
    """It puts the answer in doubt."""


class CurvePoint(Row):
    supply: Positive
    """Places an hour on the section."""
    extra_load: Amount
    """Passengers an hour that this supply attracts, on top of the load."""


class Edge(Input):
    """A street or track between two neighbouring stops. Each direction is a section."""

    from_: Id = Field(alias="from")
    to: Id
    minutes: Positive
    km: Amount | None = None
    one_way: Flag = False
    load: OneOrById[Amount] | None = None
    """Passengers an hour in the heavier direction. If any edge has a load, demand is not assigned."""
    elasticity: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, lt=1)] | None = None
    """Extra passengers for each place offered."""
    demand_curve: Annotated[list[CurvePoint], Field(min_length=1, max_length=50)] | None = None
    """In place of `elasticity`: a concave curve from (0, 0), flat after its last point."""
    cost: OneOrById[Amount] | None = None
    """Of one vehicle passing once: a number, or a map by vehicle type."""
    build_cost: ById[Amount] | None = None
    """By system: what must be spent once before that system's vehicles may use the edge."""
    min_frequency: Amount | None = None
    """Vehicles an hour, in each direction and period."""
    max_frequency: Amount | None = None
    shape: list[Point] | None = None
    """For maps: the bends between `from` and `to`, as [lon, lat] or [x, y] like the stops."""
    meta: Meta | None = None

    def sections(self) -> list[tuple[str, str]]:
        forward = (self.from_, self.to)
        return [forward] if self.one_way else [forward, (self.to, self.from_)]


class Demand(Row):
    from_: Id = Field(alias="from")
    to: Id
    passengers: OneOrById[Amount]
    """Trips an hour: one number, or one for each period."""


class VehicleType(Input):
    id: Id
    capacity: Positive
    count: OneOrById[Count] | None = None
    """Left out: unlimited. One number, or one for each period."""
    system: Id = "bus"
    also_serves: list[Id] = []
    """Other systems whose lines this type may run."""
    vehicle_cost: Amount | None = None
    cost_per_km: Amount | None = None
    emissions_per_km: Amount | None = None
    """In any unit, the same as in `emission_price` and `max_emissions`."""

    def may_run(self, system: str, vehicle_types: list[str] | None) -> bool:
        return system in (self.system, *self.also_serves) and self.id in (vehicle_types or [self.id])


class Period(Input):
    id: Id
    hours: Positive = 1
    start: Annotated[str, Field(strict=True, pattern=r"^([0-3]?[0-9]|4[0-7]):[0-5][0-9]$")] | None = None
    """HH:MM, for exports."""


class LineGroup(Input):
    """Exactly one of these lines is chosen."""

    id: Id | None = None
    lines: Annotated[list[Id], Field(min_length=1)]


class Requirements(Input):
    min_reserve: Amount | None = None
    """Default 1, but none for `max_reserve`."""
    max_lines: Count | None = None
    """Chosen lines, over all periods together."""
    min_direct_share: Share | None = None
    line_groups: list[LineGroup] = []
    spare_vehicles: Literal["release", "use"] = "release"
    """For `max_reserve`: keep the fleet small, or raise the systems' reserves, lowest first."""
    one_type_per_line: Flag = False
    max_headway_minutes: Positive | None = None
    headways: Annotated[list[Positive], Field(min_length=1, max_length=120)] | None = None
    """Allowed headways in minutes. A running line has one of them, and one vehicle type."""
    max_changed_lines: Count | None = None
    """Lines that are added, dropped or given other vehicles than in `current_plan`."""
    max_route_changes: Count | None = None
    """Lines that are added to `current_plan` or dropped from it. Vehicles may move freely."""
    build_budget: Amount | None = None
    """The most that may be spent on the edges' `build_cost`."""
    max_emissions: Amount | None = None
    """Over all periods, weighted by their hours."""
    max_travel_minutes: Positive | None = None
    """For the average trip. Needs `route_choice`."""


class GenerateLines(Input):
    """Limits on the candidates that the service adds."""

    max_cycle_minutes: Positive | None = None
    min_stops: StopCount = 2
    max_stops: StopCount | None = None
    """One way."""
    max_detour: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=1, le=1000)] = 1.5
    """Route minutes over shortest minutes between its ends."""
    max_rounds: PositiveCount | None = None


class Sweep(Input):
    """Solve the problem again for each of several fleet sizes or line limits."""

    over: Literal["fleet_size", "max_lines"]
    values: Annotated[list[Count], Field(min_length=1, max_length=50)]
    vehicle_type: Id | None = None
    """Whose `count` a `fleet_size` sweep sets. Required when the fleet has several types."""


class Options(Input):
    time_limit_seconds: Positive = 30
    """For the whole job."""
    gap: Share = 0.0001
    """Stop when the plan is proved to be this close to the best, relatively."""
    stall_seconds: Positive | None = None
    """Stop after so long without a better plan."""
    threads: PositiveCount = 1
    seed: Seed = 0
    solver: Literal["highs", "cbc"] = "highs"
    method: Literal["exact", "capacities", "two_step"] = "exact"
    direct_method: Literal["exact", "greedy"] = "exact"
    negligible_places: Amount | None = None
    """For the stepwise methods. Default: half of what the smallest vehicle gives on the line."""


class Problem(Input):
    """A network, who travels on it, the candidate lines, the fleet, and what to optimise."""

    name: Text | None = None
    stops: list[Stop] = []
    """Left out, the stops are the edges' ends."""
    edges: Annotated[list[Edge], Field(min_length=1)]
    zones: list[Zone] = []
    walks: list[Walk] = []
    demand: list[Demand] = []
    route_choice: RouteChoice | None = None
    """Present, even empty: passengers choose their way over the lines that run, and loads follow."""
    lines: list[Line] = []
    layover_minutes: Amount = 0
    """At each end of a line; once on a one-way loop."""
    fleet: Annotated[list[VehicleType], Field(min_length=1)]
    periods: list[Period] = []
    """Left out, there is one period, `all`."""
    assign_to: Literal["candidates", "network"] | None = None
    """Where demand may travel. Default: `candidates`, but `network` with `generate_lines`."""
    objective: Objective
    requirements: Requirements = Field(default_factory=Requirements)
    generate_lines: GenerateLines | None = None
    """Present, even empty: the service adds candidates of its own."""
    current_plan: Plan | None = None
    """Today's service, on candidate lines. The search starts from it, and changes count against it."""
    emission_price: Amount | None = None
    """What one unit of emissions adds to the total cost."""
    sweep: Sweep | None = None
    options: Options = Field(default_factory=Options)
    caveats: Annotated[list[Caveat], Field(max_length=100)] = []
    """Repeated among the warnings of every solution and evaluation."""
    meta: Meta | None = None

    def all_periods(self) -> list[Period]:
        return self.periods or [Period(id="all")]

    def stop_ids(self) -> list[str]:
        if self.stops:
            return [stop.id for stop in self.stops]
        return list(dict.fromkeys(stop for edge in self.edges for stop in (edge.from_, edge.to)))

    def place_ids(self) -> list[str]:
        """Where trips may begin and end: the stops, then the zones."""
        return [*self.stop_ids(), *(zone.id for zone in self.zones)]

    def systems(self) -> list[str]:
        return list(dict.fromkeys(vehicle.system for vehicle in self.fleet))

    def system_of(self, line: Line) -> str:
        return line.system or self.fleet[0].system

    def has_given_loads(self) -> bool:
        return any(edge.load is not None for edge in self.edges)

    def assigns_to_network(self) -> bool:
        if self.assign_to is None or self.route_choice is not None:
            return self.generate_lines is not None
        return self.assign_to == "network"

    def least_reserve(self) -> float:
        if self.requirements.min_reserve is not None:
            return self.requirements.min_reserve
        return 0.0 if self.objective == "max_reserve" else 1.0


class EvaluationRequest(Input):
    problem: Problem
    plan: Plan
