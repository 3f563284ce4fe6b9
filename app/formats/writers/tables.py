"""A solution as flat rows, for the formats that are tables at heart."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from app.formats.errors import FormatError, some_of
from app.formats.writers.changes import Today
from schemas import Problem, Solution
from schemas.problem import Place, Stop
from schemas.solution import ChosenLine, Pass, SectionFigures, Service

Row = dict[str, Any]


def running(line: ChosenLine) -> list[Service]:
    return [service for service in line.services if service.frequency > 0]


def _rounded(row: Row) -> Row:
    return {key: round(value, 6) if isinstance(value, float) else value for key, value in row.items()}


class Report:
    def __init__(self, problem: Problem, solution: Solution, today: Today | None = None) -> None:
        self.problem, self.solution, self.today = problem, solution, today
        self.stops = {stop.id: stop for stop in problem.stops or (Stop(id=id) for id in problem.stop_ids())}
        self.places: dict[str, Place] = {**self.stops, **{zone.id: zone for zone in problem.zones}}
        self.edges = {section: edge for edge in problem.edges for section in edge.sections()}
        if not self._fit_together():
            raise FormatError("This is not a solution of that problem: it names other places or periods.")

    def _fit_together(self) -> bool:
        """The command takes the two from separate files."""
        solution, periods = self.solution, {period.id for period in self.problem.all_periods()}
        passes = (step for line in solution.lines for s in line.services for step in s.profile or [])
        return (
            all(origin.id in self.places for origin in (solution.travel.by_origin if solution.travel else []))
            and all((step.from_, step.to) in self.edges for step in passes)
            and all(section.period in periods for section in solution.sections)
        )

    def stop_name(self, id: str) -> str:
        return self.places[id].name or id

    def line_name(self, line: ChosenLine) -> str:
        return line.name or f"{self.stop_name(line.stops[0])} – {self.stop_name(line.stops[-1])}"

    def course(self, stops: list[str], at: Mapping[str, Sequence[float]]) -> list[Sequence[float]]:
        """The positions of these stops, with the edges' bends between them."""
        points = [at[stops[0]]]
        for a, b in pairwise(stops):
            edge = self.edges[a, b]
            points += [*(edge.shape or [])[:: 1 if edge.from_ == a else -1], at[b]]
        return points

    def positions(self, ids: set[str], format: str) -> dict[str, tuple[float, float]]:
        """The (lon, lat) of those stops that have one. All of `ids` must."""
        placed = {
            id: (stop.lon, stop.lat)
            for id, stop in self.stops.items()
            if stop.lon is not None and stop.lat is not None
        }
        if lacking := [id for id in self.stops if id in ids and id not in placed]:
            planar = " Planar x and y will not do." if self.stops[lacking[0]].x is not None else ""
            cause = (
                f"{format} needs the coordinates lon and lat, and these stops have none: {some_of(lacking)}."
            )
            raise FormatError(cause + planar)
        return placed

    def served_stops(self) -> set[str]:
        return {stop for line in self.solution.lines for leg in line.legs() for stop in leg}

    def service_row(self, line: ChosenLine, service: Service) -> Row:
        back = line.legs()[1:]
        row = {
            "line": line.id,
            "name": self.line_name(line),
            "system": self.problem.system_of(line),
            "period": service.period,
            "vehicles": sum(service.vehicles.values()),
            "vehicle_types": ", ".join(
                f"{kind}: {count}" for kind, count in service.vehicles.items() if count
            ),
            "headway_minutes": service.headway_minutes,
            "frequency": service.frequency,
            "cycle_minutes": service.cycle_minutes,
            "idle_minutes": service.idle_minutes,
            "places_per_hour": service.places_per_hour,
            "generated": line.generated,
            "stops": " | ".join(line.stops),
            "return_stops": " | ".join(back[0]) if back else None,
            "stop_names": " | ".join(map(self.stop_name, line.stops)),
            "return_stop_names": " | ".join(map(self.stop_name, back[0])) if back else None,
        }
        if self.solution.travel:
            row |= {"boardings": service.boardings, "load": service.load, "reserve": service.reserve}
        return _rounded(row)

    def service_rows(self) -> list[Row]:
        return [self.service_row(line, service) for line in self.solution.lines for service in running(line)]

    def section_row(self, section: SectionFigures) -> Row:
        edge = self.edges[section.from_, section.to]
        names = {"from_name": self.stop_name(section.from_), "to_name": self.stop_name(section.to)}
        return _rounded(section.model_dump() | names | {"minutes": edge.minutes, "km": edge.km})

    def profile_rows(self) -> list[Row]:
        """With route choice: a row for each line, period and section that it passes."""
        return [
            self._pass_row(line, service, order, step)
            for line in self.solution.lines
            for service in running(line)
            for order, step in enumerate(service.profile or [], start=1)
        ]

    def _pass_row(self, line: ChosenLine, service: Service, order: int, step: Pass) -> Row:
        row = {
            "line": line.id,
            "name": self.line_name(line),
            "period": service.period,
            "direction": "out" if order < len(line.stops) else "back",
            "order": order,
            "from": step.from_,
            "from_name": self.stop_name(step.from_),
            "to": step.to,
            "to_name": self.stop_name(step.to),
            "boardings": step.boardings,
            "load": step.load,
            "places_per_hour": service.places_per_hour,
            "reserve": service.places_per_hour / step.load if step.load > 1e-9 else None,
        }
        return _rounded(row)

    def travel_by_origin(self) -> dict[str, Row]:
        """With route choice: the trips that start at each zone or stop, and their minutes."""
        rows = {}
        for origin in self.solution.travel.by_origin if self.solution.travel else []:
            before, after = origin.minutes_today, origin.minutes
            change = None if before is None or after is None else after - before
            row = {"trips": origin.trips, "minutes_today": before, "minutes": after, "minutes_change": change}
            rows[origin.id] = _rounded(row)
        return rows

    def origin_rows(self) -> list[Row]:
        return [
            {"id": id, "name": self.stop_name(id), "kind": "stop" if id in self.stops else "zone", **row}
            for id, row in self.travel_by_origin().items()
        ]
