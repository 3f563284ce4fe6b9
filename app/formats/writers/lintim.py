"""A LinTim line concept, alone or with the dataset whose numbers it uses."""

import math
from collections.abc import Iterable
from itertools import pairwise

from app.formats.writers.files import one_line, zipped
from app.formats.writers.tables import Report, running

SECONDS = 60


def _table(header: str, rows: Iterable[Iterable[object]]) -> str:
    return "\n".join([f"# {header}", *("; ".join(map(str, row)) for row in rows), ""])


def _text(text: str) -> str:
    """The format has no quoting."""
    return one_line(text).translate(str.maketrans({";": ",", "#": "", '"': "'"})) or "-"


def _numbers(ids: list[object]) -> list[int]:
    """LinTim's ids are whole numbers. Ours are kept if they all are, so that a concept fits its dataset."""
    texts = [str(id) for id in ids]
    own = [int(text) for text in texts if text.isascii() and text.isdigit() and len(text) < 10]
    return own if len(set(own)) == len(ids) else list(range(1, len(ids) + 1))


class _Concept:
    def __init__(self, report: Report) -> None:
        self.report = report
        problem, lines = report.problem, report.solution.lines
        mirrored = all(line.legs()[1:] == [line.stops[::-1]] for line in lines)
        self.directed = not mirrored or any(edge.one_way for edge in problem.edges)
        self.links = [(s, e) for e in problem.edges for s in e.sections()[: 2 if self.directed else 1]]
        self.link_ids = _numbers([(edge.meta or {}).get("lintim_id") for _, edge in self.links])
        self.link_of = {section: id for (section, _), id in zip(self.links, self.link_ids, strict=True)}
        if not self.directed:
            self.link_of |= {(b, a): id for (a, b), id in self.link_of.items()}
        # A concept has one period, so it is the one with the most vehicles.
        services = [service for line in lines for service in line.services]
        self.period = max(
            (period.id for period in problem.all_periods()),
            key=lambda id: sum(sum(s.vehicles.values()) for s in services if s.period == id),
        )

    def rows(self) -> list[tuple[int, int, int, int]]:
        """A directed line runs one way, so the way back is a line of its own, numbered after the rest."""
        problem, chosen = self.report.problem, self.report.solution.lines
        given = [line.id for line in problem.lines]
        ids = dict(zip(given, _numbers(list(given)), strict=True))
        last = max(ids.values(), default=0)
        rows = []
        for line in chosen:
            frequency = next((s.frequency for s in running(line) if s.period == self.period), 0)
            for direction, leg in enumerate(line.legs()[: 2 if self.directed else 1]):
                if direction or line.id not in ids:
                    last += 1
                id = last if direction else ids.get(line.id, last)
                # LinTim's frequencies are whole, and rounding down would leave loads uncarried.
                whole = math.ceil(frequency - 1e-6)
                rows += [
                    (id, order, self.link_of[s], whole) for order, s in enumerate(pairwise(leg), start=1)
                ]
        return sorted(rows)

    def text(self) -> str:
        return _table("line-id; edge-order; edge-id; frequency", self.rows())


def write_line_concept(report: Report) -> bytes:
    return _Concept(report).text().encode()


def write_dataset(report: Report) -> bytes:
    concept = _Concept(report)
    stops = list(report.stops.values())
    number = dict(zip(report.stops, _numbers(list(report.stops)), strict=True))
    loads = {(s.from_, s.to): s.load for s in report.solution.sections if s.period == concept.period}
    links = list(zip(concept.link_ids, concept.links, strict=True))
    most = max(row[3] for row in concept.rows()) * len(concept.rows())
    settings = {
        "include_if_exists": '"../../Global-Config.cnf"',
        "ptn_name": f'"{_text(report.problem.name or "plan")}"',
        "ptn_is_undirected": str(not concept.directed).lower(),
        "time_units_per_minute": SECONDS,
        "period_length": 60 * SECONDS,
        "gen_conversion_length": 1,
        "gen_passengers_per_vehicle": round(max(vehicle.capacity for vehicle in report.problem.fleet)),
    }
    files = {
        "basis/Config.cnf": _table("setting-name; setting-value", settings.items()).removeprefix("# "),
        "basis/Stop.giv": _table(
            "stop-id; short-name; long-name; x-coordinate; y-coordinate",
            (
                (number[s.id], _text(s.id), _text(s.name or s.id), s.x or s.lon or 0, s.y or s.lat or 0)
                for s in stops
            ),
        ),
        "basis/Edge.giv": _table(
            "edge-id; left-stop-id; right-stop-id; length; lower-bound; upper-bound",
            (
                (id, number[a], number[b], edge.km or 0, *[max(1, round(SECONDS * edge.minutes))] * 2)
                for id, ((a, b), edge) in links
            ),
        ),
        "basis/Load.giv": _table(
            "edge-id; load; lower-frequency; upper-frequency",
            (
                (
                    id,
                    round(max(loads.get((a, b), 0), 0 if concept.directed else loads.get((b, a), 0)), 3),
                    math.ceil(edge.min_frequency or 0),
                    most if edge.max_frequency is None else math.floor(edge.max_frequency),
                )
                for id, ((a, b), edge) in links
            ),
        ),
        "basis/Pool.giv": _table("line-id; edge-order; edge-id", (row[:3] for row in concept.rows())),
        "line-planning/Line-Concept.lin": concept.text(),
    }
    if all(stop.lat is not None for stop in stops):
        positions = ((number[stop.id], stop.lat, stop.lon) for stop in stops)
        files["basis/Stop.giv.geo"] = _table("stop-id; latitude; longitude", positions)
    return zipped(files)
