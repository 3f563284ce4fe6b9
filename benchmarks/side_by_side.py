"""Fixed loads, this checkout against another, turn by turn: `python -m benchmarks.side_by_side CHECKOUT`."""

import argparse
import json
import os
import statistics
import subprocess
import sys
from pathlib import Path

from benchmarks import cities
from benchmarks.__main__ import problems_in
from solvers.catalogue import example_town

# Only the public names, which every release has.
_SOLVER = """
import json, sys, time, schemas, solvers
for line in sys.stdin:
    began = time.monotonic()
    solution = solvers.solve(schemas.read_problem(json.loads(line)))
    print(json.dumps([solution.objective_value, time.monotonic() - began]), flush=True)
"""


def _ask(solver: subprocess.Popen, problem: dict, seconds: float) -> tuple[float, float]:
    print(json.dumps({**problem, "options": {"time_limit_seconds": seconds}}), file=solver.stdin, flush=True)
    return json.loads(solver.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("folder", nargs="?", type=Path, help="of problems; default: made-up cities")
    parser.add_argument("--seconds", type=float, default=3)
    given = parser.parse_args()
    problems = {**(problems_in(given.folder) if given.folder else cities.suite()), "example": example_town()}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    both = [
        subprocess.Popen(
            [sys.executable, "-c", _SOLVER], cwd=root, env={**os.environ, "PYTHONPATH": "."}, **pipes
        )
        for root in (Path(__file__).parents[1], given.checkout)
    ]
    warming = {"generate_lines": {"max_rounds": 2}, "requirements": {"min_direct_share": 0.5}}
    for solver in both:
        _ask(solver, {**example_town(), **warming}, 600)
    print("| Problem | This | The other | Quality ratio | Time ratio |\n|---|---|---|---|---|")
    ratios = []
    for name, problem in problems.items():
        (ours, our_time), (theirs, their_time) = (_ask(solver, problem, given.seconds) for solver in both)
        ratios.append(ours / theirs if problem["objective"] == "max_reserve" else theirs / ours)
        print(
            f"| {name} | {ours:.6g} | {theirs:.6g} | {ratios[-1]:.4f} | {our_time / their_time:.2f} |",
            flush=True,
        )
    print(
        f"\nThis checkout's quality is {statistics.geometric_mean(ratios):.4f} of the other's, in the mean."
    )
    for solver in both:
        solver.communicate()


if __name__ == "__main__":
    main()
