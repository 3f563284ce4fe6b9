"""What becomes of each line, between today and the plan."""

from dataclasses import dataclass
from typing import Literal

from schemas import Problem
from schemas.solution import ChosenLine, Figures

Kind = Literal["new", "gone", "rerouted", "more", "fewer", "other", "same"]
WORDS: dict[Kind, str] = {
    "new": "new",
    "gone": "withdrawn",
    "rerouted": "rerouted",
    "more": "more frequent",
    "fewer": "less frequent",
    "other": "otherwise changed",
    "same": "unchanged",
}
# Of the stops that either calls at. A new line this like a withdrawn one is that line, rerouted.
LEAST_SHARED = 0.5


@dataclass
class Change:
    kind: Kind
    before: ChosenLine | None
    after: ChosenLine | None

    @property
    def line(self) -> ChosenLine:
        line = self.after or self.before
        assert line is not None
        return line


def stops_of(line: ChosenLine) -> set[str]:
    return {stop for leg in line.legs() for stop in leg}


def changes(problem: Problem, today: Figures, plan: Figures) -> list[Change]:
    """Every line of either, in the order of WORDS."""
    was = _forerunners(problem, today.lines, plan.lines)
    found = [Change(_kind(was.get(line.id), line), was.get(line.id), line) for line in plan.lines]
    kept = {line.id for line in was.values()}
    found += [Change("gone", line, None) for line in today.lines if line.id not in kept]
    return sorted(found, key=lambda change: list(WORDS).index(change.kind))


def tally(found: list[Change]) -> dict[Kind, int]:
    counts = {kind: sum(change.kind == kind for change in found) for kind in WORDS}
    return {kind: count for kind, count in counts.items() if count}


def _forerunners(
    problem: Problem, before: list[ChosenLine], after: list[ChosenLine]
) -> dict[str, ChosenLine]:
    left = {line.id: line for line in before}
    was = {line.id: left.pop(line.id) for line in after if line.id in left}
    old = [(line, stops_of(line)) for line in left.values()]
    pairs = [
        (len(stops & others) / len(stops | others), line.id, earlier.id)
        for line, stops in ((line, stops_of(line)) for line in after if line.id not in was)
        for earlier, others in old
        if problem.system_of(line) == problem.system_of(earlier) and not stops.isdisjoint(others)
    ]
    for shared, id, earlier_id in sorted(pairs, key=lambda pair: -pair[0]):
        if shared >= LEAST_SHARED and id not in was and earlier_id in left:
            was[id] = left.pop(earlier_id)
    return was


def _kind(before: ChosenLine | None, after: ChosenLine) -> Kind:
    if before is None:
        return "new"
    if sorted(before.legs()) != sorted(after.legs()):
        return "rerouted"
    old, new = ({s.period: round(s.frequency, 4) for s in line.services} for line in (before, after))
    steps = [new.get(period, 0) - old.get(period, 0) for period in old | new]
    if any(steps):
        return "more" if min(steps) >= 0 else "fewer" if max(steps) <= 0 else "other"
    had, has = ({s.period: s.vehicles for s in line.services} for line in (before, after))
    return "same" if had == has else "other"
