"""What the service answers: a plan with its figures."""

from typing import Any, Literal

from pydantic import Field

from schemas.errors import Notice
from schemas.fields import Output
from schemas.lines import Line, Plan
from schemas.problem import Objective

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Pass(Output):
    """A line's passengers on one section of its run."""

    from_: str = Field(alias="from")
    to: str
    boardings: float
    """An hour, at `from`."""
    load: float


class Service(Output):
    """How a line runs in one period."""

    period: str
    vehicles: dict[str, int]
    cycle_minutes: float
    frequency: float
    """Departures an hour."""
    headway_minutes: float | None
    idle_minutes: float
    """What a fixed headway adds to the cycle."""
    places_per_hour: float
    ideal_places_per_hour: float | None = None
    """From step 1 of the `capacities` and `two_step` methods."""
    boardings: float | None = None
    """An hour. This and the fields below come with route choice."""
    load: float | None = None
    """The heaviest."""
    reserve: float | None = None
    """Places over the heaviest load. Null where no one rides."""
    profile: list[Pass] | None = None
    """Out, then back."""


class ChosenLine(Line):
    generated: bool = False
    services: list[Service]


class SectionFigures(Output):
    from_: str = Field(alias="from")
    to: str
    period: str
    load: float
    supply: float
    frequency: float
    reserve: float | None
    """Null where there is no load."""
    limiting: bool
    """Within 1% of the plan's reserve."""


class FleetUse(Output):
    id: str
    used: int
    spare: int | None
    """Null where the type has no `count`."""


class BuiltEdge(Output):
    from_: str = Field(alias="from")
    to: str
    system: str
    cost: float


class Indicators(Output):
    lines: int
    vehicle_hours: float
    vehicle_km: float | None = None
    direct_share: float | None = None
    one_transfer_share: float | None = None
    two_transfer_share: float | None = None
    unserved_share: float | None = None
    average_trip_minutes: float | None = None
    """The quickest ride, at 5 minutes a transfer, without waiting."""
    average_wait_minutes: float | None = None
    """Half the combined headway on each section where a trip boards."""


class OriginTravel(Output):
    id: str
    """A stop or zone."""
    trips: float
    """Over all periods' hours."""
    minutes: float | None
    """Of the trips that have a way; null where none has."""
    stranded: float = 0
    """The trips that have no way."""
    minutes_today: float | None = None
    """Under `current_plan`."""


class Travel(Output):
    """The average trip, with route choice. Trips that have no way are left out."""

    minutes: float
    """Ride, weighted wait and walk, and the transfers' penalty."""
    ride_minutes: float
    wait_minutes: float
    walk_minutes: float
    transfers: float
    by_origin: list[OriginTravel]
    minutes_today: float | None = None
    """Under `current_plan`, like the two shares."""
    gaining_share: float | None = None
    """Of trips: those that are over half a minute quicker than today."""
    losing_share: float | None = None
    """Of trips: those that are over half a minute slower than today."""


class Figures(Output):
    """Everything that follows from a whole-number plan."""

    name: str | None = None
    objective: Objective
    objective_value: float | None = None
    reserve: float | None = None
    reserve_by_system: dict[str, float | None] = {}
    vehicles: int | None = None
    operating_cost: float | None = None
    fleet_cost: float | None = None
    build_cost: float | None = None
    emissions: float | None = None
    total_cost: float | None = None
    """Operating, fleet and building cost, and emissions at their price."""
    changed_lines: int | None = None
    """Against `current_plan`: lines added, dropped or given other vehicles."""
    route_changes: int | None = None
    """Against `current_plan`: lines added or dropped."""
    fleet: list[FleetUse] = []
    lines: list[ChosenLine] = []
    sections: list[SectionFigures] = []
    built: list[BuiltEdge] = []
    indicators: Indicators | None = None
    travel: Travel | None = None
    """With `route_choice`."""
    warnings: list[Notice] = []
    meta: dict[str, Any] | None = None

    def as_plan(self) -> Plan:
        return Plan.model_validate({"lines": [line.model_dump(exclude_none=True) for line in self.lines]})


class Evaluation(Figures):
    violations: list[Notice] = []


class Conflict(Output):
    """Why there is no plan, and the smallest change found that mends it."""

    code: str
    message: str
    requirements: list[str] = []
    """The rules that clash."""
    patch: dict[str, Any] | None = None
    """A JSON merge patch that makes the problem solvable; post it as a revision."""


class SolverInfo(Output):
    name: str
    version: str
    seconds: float


class GenerationRound(Output):
    round: int
    added: int
    """New candidates."""
    candidates: int
    """All candidates after this round."""
    objective_value: float | None
    """Of the best plan after this round."""
    seconds: float


class Solution(Figures):
    status: Status
    final: bool = True
    """False while the job still runs."""
    bound: float | None = None
    """Proved: no plan is better than this."""
    gap: float | None = None
    conflicts: list[Conflict] = []
    applied: list[str] = []
    """The paper's names for what was solved."""
    rounds: list[GenerationRound] = []
    """With `generate_lines`."""
    sweep: list["SweepPoint"] = []
    """With `sweep`: one point for each value, ascending."""
    solver: SolverInfo


class SweepPoint(Output):
    value: int
    """The fleet size or line limit."""
    status: Status
    objective_value: float | None
    reserve: float | None
    solution: Solution


class Progress(Output):
    phase: str
    objective_value: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float = 0


Solution.model_rebuild()
