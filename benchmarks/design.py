"""Route design, as quality against time: `python -m benchmarks.design`."""

import argparse
import json
import math
import statistics
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks import zoned_cities
from benchmarks.runs import PRIVOL, Run, run

RESULTS = Path(__file__).parent / "results"
COLOURS = ["#56b4e9", "#0072b2", "#000000"]


def _plot(runs: dict[str, list[Run]], path: Path) -> None:
    columns = min(len(runs), 4)
    rows = math.ceil(len(runs) / columns)
    figure = Figure(figsize=(3 * columns, 2.4 * rows), layout="constrained")
    for place, (name, own) in enumerate(runs.items(), start=1):
        axes = figure.add_subplot(rows, columns, place, title=name)
        for result, colour in zip(own, COLOURS[-len(own) :], strict=False):
            if result.plans:
                style = {"where": "post", "color": colour, "marker": "o", "markevery": [-1]}
                axes.step(*zip(*result.plans, strict=True), label=f"limit {result.seconds:g} s", **style)
    figure.axes[0].legend(frameon=False)
    figure.supxlabel("seconds")
    figure.supylabel("objective of the best plan so far")
    figure.savefig(path, dpi=100)


def over_time(problems: dict[str, dict], limits: list[float], seed: int, out: Path) -> bool:
    """The design cools to fit its limit, so each limit is a run of its own. False if a plan was invalid."""
    runs = {name: [run(PRIVOL, data, seconds, seed) for seconds in limits] for name, data in problems.items()}
    print("| Problem | Objective | " + " | ".join(f"{seconds:g} s" for seconds in limits) + " |")
    print("|---" * (len(limits) + 2) + "|")
    for name, own in runs.items():
        values = ["no plan" if result.value is None else f"{result.value:.5g}" for result in own]
        print(f"| {name} | `{problems[name]['objective']}` | {' | '.join(values)} |")
    out.mkdir(parents=True, exist_ok=True)
    _plot(runs, out / "design.png")
    return not any(result.rejected for own in runs.values() for result in own)


def with_threads(data: dict, seconds: float, seeds: int) -> None:
    """Two threads get two thirds of one thread's time."""
    for threads, limit in ((1, seconds), (2, seconds * 2 / 3)):
        values = [run(PRIVOL, data, limit, seed, threads).value for seed in range(seeds)]
        print(f"{threads} for {limit:g} s: median {statistics.median(values):.6g} of {values}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", type=Path, help="default: made-up cities")
    parser.add_argument("--seconds", type=float, nargs="+", default=[2, 10], help="up to three limits")
    parser.add_argument("--seed", type=int, default=0, help="of the search and the made-up cities")
    parser.add_argument("--threads", type=int, metavar="SEEDS", help="set two threads against one instead")
    given = parser.parse_args()
    problems = {path.stem: json.loads(path.read_bytes()) for path in given.problems}
    problems = problems or zoned_cities.suite(given.seed)
    if given.threads:
        for data in problems.values():
            with_threads(data, given.seconds[-1], given.threads)
        return 0
    return 0 if over_time(problems, given.seconds, given.seed, RESULTS) else 1


if __name__ == "__main__":
    raise SystemExit(main())
