"""A problem in the making."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from app.formats.errors import quoted
from schemas import Notice
from schemas.import_report import FileReading
from schemas.importing import ImportOptions

Section = tuple[str, str]
ALL_DAY = "all"
MOST_WARNINGS_ALIKE = 20
_PUNCTUATION = re.compile(r"[-–—,.'’_/]")
_STROKES = str.maketrans("łøđı", "lodi")
_WHOLE_NUMBER = re.compile(r"0*([0-9]+?)(?:[.,]0+)?")


class Item(dict[str, Any]):
    """A part of the problem that remembers its file and row, so that a fault in it can name them."""

    def __init__(self, place: str, fields: dict[str, Any]) -> None:
        super().__init__((key, value) for key, value in fields.items() if value is not None)
        self.place = place


@lru_cache(maxsize=2**14)
def loosely(text: str) -> str:
    """What is left of an id once a typist or a spreadsheet has had it: 007, 7 and 7.0 are alike."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    number = _WHOLE_NUMBER.fullmatch(text) if len(text) < 40 else None
    return number[1] if number else text


def plainly(text: str) -> str:
    """Also without accents and punctuation: "Lhota, náves" and "Lhota naves" are alike."""
    text = loosely(text)
    if not any(c.isalpha() for c in text):
        return text
    letters = "".join(c for c in unicodedata.normalize("NFD", text) if not "\u0300" <= c <= "\u036f")
    return " ".join(_PUNCTUATION.sub(" ", letters.translate(_STROKES)).split())


class Finder:
    """Finds an id from the id itself, a loose spelling of it, or else a name that only it has."""

    def __init__(self, ids: Iterable[str], *other_names: Iterable[tuple[str, str]]) -> None:
        self.found: dict[str, str | None] = {id: id for id in ids}
        self.names = [[(id, id) for id in self.found], *map(list, other_names)]
        self.tiers: dict[Callable[[str], str], list[dict[str, set[str]]]] = {}

    def fits(self, text: str) -> list[str]:
        """The ids that the text may stand for, by its closest spelling."""
        for spelt in (loosely, plainly):
            if spelt not in self.tiers:
                self.tiers[spelt] = [_index(names, spelt) for names in self.names]
            key = spelt(text)
            if ids := next((tier[key] for tier in self.tiers[spelt] if key in tier), None):
                return sorted(ids)
        return []

    def find(self, text: str) -> str | None:
        if text not in self.found:
            ids = self.fits(text)
            self.found[text] = ids[0] if len(ids) == 1 else None
        return self.found[text]


def _index(names: list[tuple[str, str]], spelt: Callable[[str], str]) -> dict[str, set[str]]:
    index = defaultdict(set)
    for name, id in names:
        index[spelt(name)].add(id)
    return index


@dataclass
class Draft:
    options: ImportOptions
    name: str | None = None
    stops: dict[str, Item] = field(default_factory=dict)
    stop_aliases: list[tuple[str, str]] = field(default_factory=list)
    """Other ids of stops, such as their platforms', each with its stop."""
    places: set[str] = field(default_factory=set)
    """What any file calls a stop or a zone, plainly spelt. It is known before the tables are read."""
    edges: list[Item] = field(default_factory=list)
    lines: dict[str, Item] = field(default_factory=dict)
    fleet: list[Item] = field(default_factory=list)
    periods: list[Item] = field(default_factory=list)
    trips: dict[Section, dict[str, float]] = field(default_factory=dict)
    """Trips an hour by period; ALL_DAY stands for every period."""
    vehicles_today: dict[str, dict[str, int]] = field(default_factory=dict)
    """By line and period."""
    vehicle_types_today: dict[str, dict[str, dict[str, int]]] = field(default_factory=dict)
    """By line, period and type, where a file says which types run."""
    shortest_cycles: dict[str, dict[str, float]] = field(default_factory=dict)
    """By line and period, where today's vehicles stand idle for much of their cycle."""
    line_capacities: dict[str, float] = field(default_factory=dict)
    """Where a file gives vehicle sizes by line, in place of a fleet."""
    usual_capacity: float | None = None
    layover_minutes: float = 0
    from_timetable: bool = False
    feeds: int = 0
    """How many GTFS feeds were read."""
    day_trips: dict[str, tuple[str, str, int]] = field(default_factory=dict)
    """The day's trips, by trip_id: the route, its direction and the second it sets out."""
    meta: dict[str, Any] = field(default_factory=dict)
    """The problem's own `meta`."""
    zones: dict[str, Item] = field(default_factory=dict)
    walks: list[Item] = field(default_factory=list)
    demand_origin: str | None = None
    """zones, counts or population, where the files give no trips between stops."""
    route_choice: dict[str, float] | None = None
    warnings: list[Notice] = field(default_factory=list)
    caveats: list[Notice] = field(default_factory=list)
    """The warnings that go into the problem, so that its solutions repeat them."""
    unshown: dict[str, set[str]] = field(default_factory=dict)
    readings: dict[str, FileReading] = field(default_factory=dict)
    used_options: set[str] = field(default_factory=set)

    def warn(
        self, code: str, message: str, pointer: str | None = None, doubt: bool = False, caveat: bool = False
    ) -> None:
        """A warning that puts the answer in `doubt` is always a caveat."""
        notice = Notice(code=code, message=message, pointer=pointer, doubt=doubt)
        alike = [earlier for earlier in self.warnings if earlier.code == code]
        if notice in alike:
            return
        if len(alike) < MOST_WARNINGS_ALIKE:
            self.warnings.append(notice)
            self.caveats += [notice] * (doubt or caveat)
        else:
            self.unshown.setdefault(code, set()).add(message)

    def all_warnings(self) -> list[Notice]:
        """With a count of those that were too many to show."""
        return self.warnings + [
            Notice(code=code, message=f"There are {len(messages):,} more warnings of the kind {code}.")
            for code, messages in self.unshown.items()
        ]

    def report(self, name: str, kind: str | None, **details: Any) -> FileReading:
        """Records how a file was read. `details` are FileReading's fields, and add to earlier ones."""
        earlier = dict(self.readings.get(name, ()))
        self.readings[name] = FileReading(**earlier | details | {"name": name, "kind": kind})
        return self.readings[name]

    def use(self, option: str) -> Any:
        """An option's value, for a reader that applies it. One that none applies gets a warning."""
        self.used_options.add(option)
        return getattr(self.options, option)

    def label(self, id: str) -> str:
        """A stop or zone as a message shows it: its id, and its name if it has one."""
        name = place.get("name") if (place := self.stops.get(id) or self.zones.get(id)) else None
        return f"{quoted(id)} ({quoted(name)[1:-1]})" if name and name != id else quoted(id)

    def labels(self, ids: Iterable[str], most: int = 5) -> str:
        ids = list(ids)
        shown = ", ".join(map(self.label, ids[:most]))
        return shown if len(ids) <= most else f"{shown} and {len(ids) - most} more"

    def period_ids(self) -> list[str]:
        return [period["id"] for period in self.periods] or [ALL_DAY]

    def stop_finder(self) -> Finder:
        names = [(stop["name"], id) for id, stop in self.stops.items() if "name" in stop]
        return Finder(self.stops, self.stop_aliases, names)

    def sections(self) -> dict[Section, Item]:
        return {section: edge for edge in self.edges for section in sections_of(edge)}


def sections_of(edge: Item) -> list[Section]:
    forward = (edge["from"], edge["to"])
    return [forward] if edge.get("one_way") else [forward, forward[::-1]]


def by_period(values: dict[str, float]) -> float | dict[str, float]:
    """One number where all periods have the same."""
    return next(iter(values.values())) if len(set(values.values())) == 1 else values
