"""The plan beside today, as every part of the report speaks of it."""

from collections import Counter
from functools import cached_property
from xml.etree.ElementTree import Element

from app.formats.writers.changes import Change, stops_of
from app.formats.writers.html.colours import ink_on, line_colours
from app.formats.writers.html.markup import el
from app.formats.writers.html.words import NOTHING, naturally, number, shortened
from app.formats.writers.tables import Report
from schemas.solution import ChosenLine, Service

BADGE_HEIGHT = 14
# The import's notes on loads that it made up, for files with no demand.
_STAND_IN_LOADS = ("loads_from_service", "default_loads")


class Subject:
    def __init__(self, report: Report) -> None:
        self.report, self.problem, self.plan = report, report.problem, report.solution
        self.today = report.today.figures if report.today else None
        self.periods = self.problem.all_periods()
        self.hours = sum(period.hours for period in self.periods)
        self.counts_passengers = not any(caveat.code in _STAND_IN_LOADS for caveat in self.problem.caveats)
        self.notes = [caveat.message for caveat in self.problem.caveats if not caveat.doubt]
        self.lines = sorted(self.plan.lines, key=lambda line: naturally(line.id))
        self.changes = report.today.changes if report.today else []
        self.tally = report.today.tally if report.today else Counter()
        self.unchanged = report.today is not None and report.today.unchanged
        everything = self.changes or [Change("new", None, line) for line in self.lines]
        self.colours = line_colours(sorted(everything, key=lambda c: naturally((c.before or c.line).id)))
        self.peak = max(
            self.periods, key=lambda period: sum(vehicles(line, period.id) for line in self.lines)
        ).id

    def place(self, id: str) -> str:
        """A zone with no name goes by its nearest stop, since its id means nothing to a reader."""
        if not self.report.places[id].name and id in self._nearest_stops:
            return shortened(f"Around {self._nearest_stops[id]}", 60)
        return shortened(self.report.stop_name(id), 60)

    def exact_place(self, id: str) -> str:
        """With its id, where the name alone could mean another."""
        name = self.place(id)
        return f"{name} ({shortened(id, 20)})" if self._namesakes[id in self.report.stops, name] > 1 else name

    @cached_property
    def _nearest_stops(self) -> dict[str, str]:
        stops, nearest = self.report.stops, {}
        for walk in sorted(self.problem.walks, key=lambda walk: -walk.minutes):
            for zone, stop in ((walk.from_, walk.to), (walk.to, walk.from_)):
                if zone not in stops and stop in stops and (name := stops[stop].name):
                    nearest[zone] = name
        return nearest

    @cached_property
    def _namesakes(self) -> Counter[tuple[bool, str]]:
        return Counter((id in self.report.stops, self.place(id)) for id in self.report.places)

    def ends(self, line: ChosenLine) -> str:
        first, last = line.stops[0], line.stops[-1]
        if first == last:
            return f"Loop from {self.place(first)} by {self.place(line.stops[len(line.stops) // 2])}"
        return f"{self.place(first)} – {self.place(last)}"

    def name(self, line: ChosenLine) -> str:
        """To stand beside the badge, which has the id already."""
        name = (line.name or "").removeprefix(f"{line.id.partition('/')[0]} ").strip()
        name = shortened(name, 90) if name not in ("", line.id) else self.ends(line)
        return name if badge_text(line) == line.id else f"{name} ({shortened(line.id, 60)})"

    def badge(self, line: ChosenLine) -> Element:
        width = badge_width(line)
        return el(
            "svg.badge",
            self.badge_at(line, 0, 0),
            width=width,
            height=BADGE_HEIGHT,
            role="img",
            aria_label=f"Line {line.id}",
        )

    def badge_at(self, line: ChosenLine, left: float, top: float) -> list[Element]:
        colour, width = self.colours[line.id], badge_width(line)
        return [
            el("rect", x=left, y=top, width=width, height=BADGE_HEIGHT, rx=3, fill=colour),
            el("text.id", badge_text(line), x=left + width / 2, y=top + 10.5, fill=ink_on(colour)),
        ]

    def mean_frequency(self, line: ChosenLine) -> float:
        hours = {period.id: period.hours for period in self.periods}
        return sum(service.frequency * hours[service.period] for service in line.services) / self.hours

    def stops_left_unserved(self) -> list[str]:
        before = {stop for line in self.today.lines for stop in stops_of(line)} if self.today else set()
        lost = before - self.report.served_stops()
        return [id for id in self.report.stops if id in lost]


def badge_text(line: ChosenLine) -> str:
    return line.id if len(line.id) <= 12 else f"{line.id[:6]}…{line.id[-4:]}"


def badge_width(line: ChosenLine) -> float:
    return max(16, 6 + text_width(badge_text(line), 10.5))


def text_width(text: str, size: float) -> float:
    """A generous guess, since the reader's font is not known."""
    return size * sum(
        1 if c > "\u2e80" or c in "MW@…" else 0.7 if c.isupper() else 0.36 if c in " ./il()'" else 0.6
        for c in text
    )


def service_of(line: ChosenLine | None, period: str) -> Service | None:
    return next((service for service in line.services if service.period == period), None) if line else None


def vehicles(line: ChosenLine | None, period: str) -> int:
    service = service_of(line, period)
    return sum(service.vehicles.values()) if service else 0


def headway(line: ChosenLine | None, period: str) -> str:
    service = service_of(line, period)
    return number(service.headway_minutes) if service else NOTHING
