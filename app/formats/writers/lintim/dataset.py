"""A whole LinTim dataset, timed in seconds, with the plan as its line concept."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import fmean, median

from app.formats.lintim_terms import LAYOVER_SETTING, UNBOUNDED_SETTING, VEHICLES_FILE, VEHICLES_HEADER
from app.formats.writers.files import one_line, zipped
from app.formats.writers.lintim.concept import Concept, numbers, table
from app.formats.writers.tables import Report
from schemas.lines import Line

SECONDS = 60
METRES_A_DEGREE = 111_195


def _text(text: str) -> str:
    """The format has no quoting."""
    return one_line(text).translate(str.maketrans({";": ",", "#": "", '"': "'"})).strip() or "-"


def _in_period(value: float | dict[str, float], period: str) -> float:
    return value[period] if isinstance(value, dict) else value


def write_dataset(report: Report) -> bytes:
    dataset = _Dataset(report)
    concept, number = dataset.concept, dataset.number
    stops = report.stops.values()
    at, to_km = dataset.plane()
    files = {
        "basis/Config.cnf": table("setting-name; setting-value", dataset.settings(to_km)).removeprefix("# "),
        "basis/Stop.giv": table(
            "stop-id; short-name; long-name; x-coordinate; y-coordinate",
            ((number[s.id], _text(s.id), _text(s.name or s.id), *at[s.id]) for s in stops),
        ),
        "basis/Edge.giv": table(
            "edge-id; left-stop-id; right-stop-id; length; lower-bound; upper-bound",
            (
                (id, number[a], number[b], edge.km or 0, *[max(1, round(SECONDS * edge.minutes))] * 2)
                for id, ((a, b), edge) in zip(concept.link_ids, concept.links, strict=True)
            ),
        ),
        "basis/Load.giv": table("edge-id; load; lower-frequency; upper-frequency", dataset.loads()),
        "basis/Pool.giv": table("line-id; edge-order; edge-id", (row[:3] for row in concept.rows())),
        "basis/Pool-Cost.giv": table("line-id; length; cost", sorted(dataset.costs())),
        "line-planning/Line-Concept.lin": concept.text(),
        f"line-planning/{VEHICLES_FILE}": table(VEHICLES_HEADER, dataset.vehicles()),
    }
    if dataset.trips:
        trips = sorted(
            (number[a], number[b], round(n * concept.hours, 6)) for (a, b), n in dataset.trips.items()
        )
        files["basis/OD.giv"] = table("left-stop-id; right-stop-id; customers", trips)
    if all(stop.lat is not None for stop in stops):
        positions = ((number[stop.id], stop.lat, stop.lon) for stop in stops)
        files["basis/Stop.giv.geo"] = table("stop-id; latitude; longitude", positions)
    return zipped(files)


class _Dataset:
    def __init__(self, report: Report) -> None:
        self.report, self.problem = report, report.problem
        self.concept = Concept(report, with_dataset=True)
        self.capacity = max(1, round(max(vehicle.capacity for vehicle in self.problem.fleet)))
        self.trips: dict[tuple[str, str], float] = defaultdict(float)
        # LinTim has no zones, and a part of the demand would pass for all of it.
        if all(row.from_ in report.stops and row.to in report.stops for row in self.problem.demand):
            for row in self.problem.demand:
                if row.from_ != row.to and (trips := _in_period(row.passengers, self.concept.period)):
                    self.trips[row.from_, row.to] += trips
        own = numbers(list(report.stops))
        if self.trips and (min(own), max(own)) != (1, len(own)):  # Its matrix is indexed by stop number.
            own = list(range(1, len(own) + 1))
        self.number = dict(zip(report.stops, own, strict=True))
        bounds = [edge.max_frequency or edge.min_frequency or 0 for edge in self.problem.edges]
        most = max(sum(row[3] for row in self.concept.rows()), max(bounds) * self.concept.hours)
        self.unbounded = min(10 ** (len(str(math.ceil(most))) + 1), 10**9)

    def settings(self, to_km: float) -> list[tuple[str, object]]:
        return [
            ("include_if_exists", '"../../Global-Config.cnf"'),
            ("ptn_name", f'"{_text(self.problem.name or "plan")}"'),
            ("ptn_is_undirected", str(not self.concept.directed).lower()),
            ("time_units_per_minute", SECONDS),
            ("period_length", round(60 * SECONDS * self.concept.hours)),
            ("gen_conversion_length", 1),
            ("gen_conversion_coordinates", f"{to_km:.6g}"),
            ("gen_passengers_per_vehicle", self.capacity),
            (LAYOVER_SETTING, self.problem.layover_minutes),
            (UNBOUNDED_SETTING, self.unbounded),
            *(("include_if_exists", f'"{name}-Config.cnf"') for name in ("State", "Private", "After")),
        ]

    def plane(self) -> tuple[dict[str, tuple[float, float]], float]:
        """Planar coordinates, and the kilometres in one of their units."""
        stops = self.report.stops.values()
        if all(stop.lat is not None for stop in stops) and any(stop.x is None for stop in stops):
            west, south = min(stop.lon or 0 for stop in stops), min(stop.lat or 0 for stop in stops)
            across = METRES_A_DEGREE * math.cos(math.radians(fmean(stop.lat or 0 for stop in stops)))
            return {
                s.id: (round(((s.lon or 0) - west) * across), round(((s.lat or 0) - south) * METRES_A_DEGREE))
                for s in stops
            }, 0.001
        at = {stop.id: (stop.x or 0, stop.y or 0) for stop in stops}
        lengths = [(edge.km, math.dist(at[edge.from_], at[edge.to])) for edge in self.problem.edges]
        return at, median([km / units for km, units in lengths if km and units] or [1])

    def loads(self) -> Iterator[tuple[int, float, int, int]]:
        concept, hours = self.concept, self.concept.hours
        loads = {(s.from_, s.to): s.load for s in self.report.solution.sections if s.period == concept.period}
        for id, ((a, b), edge) in zip(concept.link_ids, concept.links, strict=True):
            load = max(loads.get((a, b), 0), 0 if concept.directed else loads.get((b, a), 0))
            load = math.floor(1000 * load * hours + 1e-6) / 1000
            # LinTim's line planning goes by the lower bound, not by the load.
            lower = math.ceil(max(load / self.capacity, (edge.min_frequency or 0) * hours))
            upper = self.unbounded if edge.max_frequency is None else math.floor(edge.max_frequency * hours)
            yield id, load, lower, max(lower, upper)

    def _minutes(self, stops: list[str]) -> float:
        return sum(self.report.edges[section].minutes for section in pairwise(stops))

    def _cycle(self, line: Line) -> float | None:
        """Where it is not that of the edges and layovers."""
        service = self.concept.services.get(line.id)
        if service:
            cycle = 60 * sum(service.vehicles.values()) / service.frequency
        elif line.cycle_minutes:
            cycle = _in_period(line.cycle_minutes, self.concept.period)
        else:
            return None
        edges = [self.report.edges[section] for leg in line.legs() for section in pairwise(leg)]
        usual = sum(max(1, round(SECONDS * edge.minutes)) for edge in edges) / SECONDS
        usual += self.problem.layover_minutes * len(line.legs())
        return None if abs(cycle - usual) < 1e-9 else round(cycle, 9)

    def _cost(self, line: Line) -> float:
        """Of one cycle, with the first vehicle type that runs it or may."""
        service, system = self.concept.services.get(line.id), self.problem.system_of(line)
        types = [v for v in self.problem.fleet if v.may_run(system, line.vehicle_types)] or self.problem.fleet
        vehicle = max(types, key=lambda vehicle: service.vehicles.get(vehicle.id, 0) if service else 0)
        cost = line.cycle_cost or 0
        for edge in (self.report.edges[section] for leg in line.legs() for section in pairwise(leg)):
            cost += edge.cost.get(vehicle.id, 0) if isinstance(edge.cost, dict) else edge.cost or 0
            cost += (vehicle.cost_per_km or 0) * (edge.km or 0)
        return cost

    def costs(self) -> Iterator[tuple[int, float, float]]:
        """With no costs in the problem, a line costs its running minutes."""
        costs = {id: self._cost(line) for id, line in self.concept.lines.items()}
        priced = any(costs.values())
        for id, legs in self.concept.ids.items():
            minutes = sum(map(self._minutes, self.concept.lines[id].legs()))
            for number in legs:
                stops = self.concept.pool[number]
                share = self._minutes(stops) / minutes if self.concept.directed else 1
                km = sum(self.report.edges[section].km or 0 for section in pairwise(stops))
                yield number, round(km, 6), round(share * (costs[id] if priced else minutes), 6)

    def vehicles(self) -> Iterator[tuple[object, ...]]:
        for id, (number, *back) in self.concept.ids.items():
            line, service = self.concept.lines[id], self.concept.services.get(id)
            name = line.name or (id if id != str(number) else "")
            count = sum(service.vehicles.values()) if service else 0
            yield (
                number,
                back[0] if back else "",
                self.concept.frequency(id),
                count,
                self._cycle(line) or "",
                name and _text(name),
            )
