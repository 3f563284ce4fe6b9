"""A solution as flat rows, for the formats that are tables at heart."""

from typing import Any

from app.formats.errors import FormatError, some_of
from schemas import Problem, Solution
from schemas.problem import Stop
from schemas.solution import ChosenLine, SectionFigures, Service

Row = dict[str, Any]


def running(line: ChosenLine) -> list[Service]:
    return [service for service in line.services if service.frequency > 0]


def _rounded(row: Row) -> Row:
    return {key: round(value, 6) if isinstance(value, float) else value for key, value in row.items()}


class Report:
    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.solution = problem, solution
        self.stops = {stop.id: stop for stop in problem.stops or (Stop(id=id) for id in problem.stop_ids())}
        self.edges = {section: edge for edge in problem.edges for section in edge.sections()}

    def stop_name(self, id: str) -> str:
        return self.stops[id].name or id

    def line_name(self, line: ChosenLine) -> str:
        return line.name or f"{self.stop_name(line.stops[0])} – {self.stop_name(line.stops[-1])}"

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
        }
        return _rounded(row)

    def service_rows(self) -> list[Row]:
        return [self.service_row(line, service) for line in self.solution.lines for service in running(line)]

    def section_row(self, section: SectionFigures) -> Row:
        edge = self.edges[section.from_, section.to]
        names = {"from_name": self.stop_name(section.from_), "to_name": self.stop_name(section.to)}
        return _rounded(section.model_dump() | names | {"minutes": edge.minutes, "km": edge.km})
