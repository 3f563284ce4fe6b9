"""What becomes of each line, between today and the plan."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from schemas.comparison import Comparison, LineChange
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


class Today:
    """The figures of `current_plan`, and every line of either plan in the order of WORDS."""

    def __init__(self, figures: Figures, plan: Figures, comparison: Comparison) -> None:
        self.figures = figures
        old, new = ({line.id: line for line in lines} for lines in (figures.lines, plan.lines))
        found = [Change("new", None, new[line.id]) for line in comparison.added]
        found += [Change("gone", old[line.id], None) for line in comparison.dropped]
        found += [
            Change(_kind(line), old[line.replaces or line.id], new[line.id]) for line in comparison.changed
        ]
        # A twin that replaces a line, on its route and with its service, changes nothing.
        renamed = {id: new[id].replaces or id for id in comparison.unchanged if id not in old}
        found += [Change("same", old[renamed.get(id, id)], new[id]) for id in comparison.unchanged]
        self.changes = sorted(found, key=lambda change: list(WORDS).index(change.kind))
        self.tally = Counter(change.kind for change in self.changes)
        self.unchanged = set(self.tally) == {"same"}


def _kind(line: LineChange) -> Kind:
    if line.rerouted:
        return "rerouted"
    old, new = ({s.period: round(s.frequency, 4) for s in services} for services in (line.before, line.after))
    steps = [step for period in old | new if (step := new.get(period, 0) - old.get(period, 0))]
    return "more" if steps and min(steps) > 0 else "fewer" if steps and max(steps) < 0 else "other"
