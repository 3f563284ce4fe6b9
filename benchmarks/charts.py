"""The runs as a table and as a plot of quality against time."""

import math
import statistics
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter, ScalarFormatter

from benchmarks.runs import PLAIN_CBC, PLAIN_HIGHS, PRIVOL, Run

COLOURS = {PRIVOL: "#0072b2", PLAIN_HIGHS: "#e69f00", PLAIN_CBC: "#777777"}
SAME = 1e-6


@dataclass(frozen=True)
class Contest:
    name: str
    objective: str
    runs: dict[str, Run]

    def quality(self, value: float, against: float) -> float:
        """Above 1 where `value` is the better one."""
        better, worse = (value, against) if self.objective == "max_reserve" else (against, value)
        return better / worse if worse else 1.0 if better == worse else math.inf

    def best(self, *contenders: str) -> float | None:
        values = [
            run.value for name, run in self.runs.items() if name in contenders and run.value is not None
        ]
        return (max if self.objective == "max_reserve" else min)(values, default=None)

    @property
    def ratio(self) -> float | None:
        """privol against the better of the plain runs."""
        ours, plain = self.best(PRIVOL), self.best(PLAIN_HIGHS, PLAIN_CBC)
        return None if ours is None or plain is None else self.quality(ours, plain)

    @property
    def caught_up(self) -> float | None:
        """The seconds after which privol had a plan as good as the plain runs' best."""
        plain = self.best(PLAIN_HIGHS, PLAIN_CBC)
        plans = self.runs[PRIVOL].plans
        return next(
            (at for at, value in plans if plain is None or self.quality(value, plain) > 1 - SAME), None
        )


def _cell(run: Run | None) -> str:
    if run is None:
        return "not run"
    figure = "no plan" if run.value is None else f"{run.value:.6g}{' (proved)' * run.optimal}"
    return figure + (f", {len(run.rejected)} invalid" if run.rejected else "")


def table(contests: list[Contest]) -> str:
    limits = {name: run.seconds for contest in contests for name, run in contest.runs.items()}
    heads = [f"{name}, {seconds:g} s" for name, seconds in limits.items()]
    rows = [["Problem", "Objective", *heads, "Ratio", "As good after"]]
    rows.append(["---"] * len(rows[0]))
    for contest in contests:
        ratio, after = contest.ratio, contest.caught_up
        rows.append(
            [
                contest.name,
                f"`{contest.objective}`",
                *(_cell(contest.runs.get(name)) for name in limits),
                "" if ratio is None else f"{ratio:.3f}",
                "never" if after is None else f"{after:.1f} s",
            ]
        )
    text = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    if ratios := [contest.ratio for contest in contests if contest.ratio is not None]:
        better, worse = sum(ratio > 1 + SAME for ratio in ratios), sum(ratio < 1 - SAME for ratio in ratios)
        text += (
            f"\nprivol is better on {better}, equal on {len(ratios) - better - worse} and worse on {worse}. "
            f"The median ratio is {statistics.median(ratios):.3f}.\n"
        )
    return text


def plot(contests: list[Contest], path: Path) -> None:
    columns = min(len(contests), 4)
    rows = math.ceil((len(contests) + 1) / columns)
    figure = Figure(figsize=(3 * columns, 2.2 * rows), layout="constrained")
    drawn = {}
    for place, contest in enumerate(contests, start=1):
        axes, best = figure.add_subplot(rows, columns, place), contest.best(*COLOURS)
        lowest = 0.99
        for name, run in contest.runs.items():
            if best is not None and run.plans:
                seconds = [at for at, _ in run.plans]
                quality = [contest.quality(value, best) for _, value in run.plans]
                seconds.append(seconds[-1] if run.optimal else max(seconds[-1], run.seconds))
                style = {"where": "post", "color": COLOURS[name], "marker": "o", "markevery": [-1]}
                (drawn[name],) = axes.step(seconds, [*quality, quality[-1]], **style)
                lowest = min(lowest, quality[-1])
        longest = max(run.seconds for run in contest.runs.values())
        room = 1 - lowest
        axes.set(title=contest.name, xscale="log", xlim=(0.05, 1.5 * longest))
        axes.set_ylim(max(lowest - 0.6 * room, 0), 1 + 0.1 * room)
        axes.xaxis.set_major_formatter(ScalarFormatter())
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    key = figure.add_subplot(rows, columns, len(contests) + 1)
    key.axis("off")
    key.legend(drawn.values(), drawn, loc="center", frameon=False)
    figure.supxlabel("seconds")
    figure.supylabel("quality, as a share of the best plan's")
    figure.savefig(path, dpi=100)
