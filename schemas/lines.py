"""Candidate lines, and plans as callers send them."""

from typing import Annotated, Any

from pydantic import ConfigDict, Field

from schemas.fields import Amount, ById, Count, Flag, Id, Input, Meta, OneOrById, Positive, Text

Route = Annotated[list[Id], Field(min_length=2)]


class LineDetails(Input):
    id: Id
    name: Text | None = None
    return_stops: list[Id] | None = None
    """Default: `stops` reversed. `[]` for a loop run one way round."""
    cycle_minutes: OneOrById[Positive] | None = None
    """Default: the run's minutes plus the layovers. One number, or one for each period."""
    system: Id | None = None
    """Required when the fleet has several systems."""
    vehicle_types: Annotated[list[Id], Field(min_length=1)] | None = None
    """Narrows which vehicle types may run the line."""
    min_vehicles: OneOrById[Count] | None = None
    max_vehicles: OneOrById[Count] | None = None
    fixed_cost: Amount | None = None
    """Charged once if the line is chosen."""
    cycle_cost: Amount | None = None
    """The cost of one cycle, added to that of its edges."""
    colour: Annotated[str, Field(strict=True, pattern=r"^#[0-9A-Fa-f]{6}$")] | None = None
    """For maps, as #RRGGBB."""
    replaces: Id | None = None
    """The line that this one is a changed form of. A comparison shows the two as one rerouted line."""
    meta: Meta | None = None


class Line(LineDetails):
    """A candidate line."""

    stops: Route

    def legs(self) -> list[list[str]]:
        """The stops out and back; a one-way loop has only the first."""
        back = self.stops[::-1] if self.return_stops is None else self.return_stops
        return [self.stops, back] if back else [self.stops]


class PlannedService(Input):
    """A line's vehicles in one period. A solution's figures may come along; they are recomputed."""

    period: Id | None = None
    """Left out: every period."""
    vehicles: ById[Count]
    """The number of vehicles of each type."""
    cycle_minutes: Any = Field(None, exclude=True)
    frequency: Any = Field(None, exclude=True)
    headway_minutes: Any = Field(None, exclude=True)
    idle_minutes: Any = Field(None, exclude=True)
    places_per_hour: Any = Field(None, exclude=True)
    ideal_places_per_hour: Any = Field(None, exclude=True)
    boardings: Any = Field(None, exclude=True)
    load: Any = Field(None, exclude=True)
    reserve: Any = Field(None, exclude=True)
    profile: Any = Field(None, exclude=True)


class PlannedLine(LineDetails):
    """A line of a plan. A candidate is named by its id alone; any other line brings its `stops`."""

    stops: Route | None = None
    generated: Flag = False
    services: list[PlannedService]

    def as_candidate(self) -> Line:
        return Line.model_validate(self.model_dump(exclude={"generated", "services"}, exclude_none=True))


class Plan(Input):
    """Which lines run, with which vehicles. A whole solution can be sent as a plan."""

    model_config = ConfigDict(extra="ignore")

    lines: list[PlannedLine]
