"""privol against the plain model on HiGHS and on CBC, one run at a time: `make bench ARGS="..."`."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from app.compute.tasks import merge_patch
from benchmarks import charts, cities, plain
from benchmarks.runs import PLAIN_CBC, PLAIN_HIGHS, PRIVOL, run
from schemas import read_problem


def problems_in(folder: Path) -> dict[str, dict[str, Any]]:
    """Each JSON file, or else each row of benchmarks.json: a `file` with a JSON merge `patch`."""
    files = {path.name: json.loads(path.read_bytes()) for path in sorted(folder.glob("*.json"))}
    if "benchmarks.json" not in files:
        return {name.removesuffix(".json"): problem for name, problem in files.items()}
    rows = files["benchmarks.json"]
    return {name: merge_patch(files[row["file"]], row.get("patch", {})) for name, row in rows.items()}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="of problems; default: made-up cities")
    parser.add_argument("--only", nargs="+", default=[""], metavar="PREFIX", help="of the problems' names")
    parser.add_argument("--seconds", type=float, default=3, help="for privol (default 3)")
    parser.add_argument("--plain-seconds", type=float, default=60, help="for each plain run (default 60)")
    parser.add_argument("--seed", type=int, default=0, help="of the solvers and the made-up cities")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent / "results")
    given = parser.parse_args()
    problems = problems_in(given.folder) if given.folder else cities.suite(given.seed)
    problems = {name: data for name, data in problems.items() if name.startswith(tuple(given.only))}
    if not problems:
        parser.error("there is no such problem")

    contests = []
    given.out.mkdir(parents=True, exist_ok=True)
    for name, data in problems.items():
        problem, limits = read_problem(data), {PRIVOL: given.seconds}
        if plain.covers(problem):
            limits |= dict.fromkeys([PLAIN_HIGHS, PLAIN_CBC], given.plain_seconds)
        runs = {contender: run(contender, data, seconds, given.seed) for contender, seconds in limits.items()}
        print(
            name, {contender: result.value for contender, result in runs.items()}, file=sys.stderr, flush=True
        )
        contests.append(charts.Contest(name, problem.objective, runs))
        (given.out / "table.md").write_text(charts.table(contests), encoding="utf-8")
    charts.plot(contests, given.out / "quality.png")
    print(f"{charts.table(contests)}\nThe table and the plot are in {given.out}.")

    broken = [f"{contest.name}: {cause}" for contest in contests for cause in contest.runs[PRIVOL].rejected]
    for cause in broken:
        print(f"privol gave an invalid plan on {cause}", file=sys.stderr)
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
