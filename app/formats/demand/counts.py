"""Passengers counted at stops, matched to the network."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from app.formats.errors import FormatError, amount_of, some_of
from app.formats.readers.demand import MOST_LOST
from app.formats.readers.draft import Draft, Finder, loosely
from schemas.importing import parse_stop_codes

Group = tuple[str, str, str]
"""A period, and a line and its direction as the file names them, or empty."""


class StopMatcher:
    def __init__(self, codes: dict[str, str], draft: Draft) -> None:
        given = parse_stop_codes(draft.use("stop_codes"))
        self.codes = codes | {loosely(code): stop for code, stop in given.items()}
        self.stops: Finder = draft.stop_finder()

    def find(self, label: str) -> str | None:
        return self.stops.find(self.codes.get(loosely(label), label) if self.codes else label)

    def fit(self, labels: list[str], weights: np.ndarray | None = None) -> float:
        return float(np.average([self.find(label) is not None for label in labels], weights=weights))


@dataclass
class Counts:
    name: str
    groups: dict[Group, dict[str, np.ndarray]] = field(default_factory=lambda: defaultdict(dict))
    """Boardings and alightings an hour, by stop."""
    unknown: dict[str, str] = field(default_factory=dict)
    """The labels that are no stops, each with its first place in the file."""
    unknown_boardings: float = 0
    per_hour: bool = False
    """The file says what time its counts cover."""
    seems_daily: bool = False

    def add(self, group: Group, stop: str, on: float, off: float) -> None:
        self.groups[group].setdefault(stop, np.zeros(2))[:] += on, off

    def add_unknown(self, label: str, place: str, on: float) -> None:
        self.unknown.setdefault(label, place)
        self.unknown_boardings += on

    def totals(self) -> np.ndarray:
        return sum(self._values(), np.zeros(2))

    def _values(self) -> Iterator[np.ndarray]:
        return (values for stops in self.groups.values() for values in stops.values())

    def check(self, draft: Draft) -> None:
        """Counts cover stops that no line serves at this hour. Where most are unknown, the ids differ."""
        boardings = float(self.totals()[0])
        if self.unknown:
            share = self.unknown_boardings / (boardings + self.unknown_boardings or 1)
            cause = (
                f"{next(iter(self.unknown.values()))}: the network has no stop {some_of(list(self.unknown))}."
            )
            skip = draft.use("skip_unknown_stops")
            if skip is False or not self.groups or (share > 0.5 and not skip):
                advice = "Add a table with the columns code and stop_id, or set skip_unknown_stops."
                raise FormatError(f"{cause} They have {share:.0%} of the boardings. {advice}")
            lost = f"{amount_of(self.unknown_boardings)} boardings, {share:.1%} of all"
            message = f"{cause} These stops ({len(self.unknown):,}) were left out, with {lost}."
            draft.warn("unknown_stops", message, "/demand", doubt=share > MOST_LOST, caveat=True)
        if not boardings:
            raise FormatError(f"{self.name}: no one boards at any stop of the network.")
