"""A large made-up city and a tenth of it, through a real server: `python -m benchmarks.scale`."""

import json
import tempfile
from pathlib import Path

from app.settings import MB
from benchmarks.cities import city
from benchmarks.latency import memory_mb, through_service, watched
from schemas import Solution, read_problem
from solvers.answers.evaluation import evaluate
from tests.support.processes import Privol

# Stops, candidates and demand rows. A city of 100 stops has only 9,900 pairs, so the tenth has more stops.
SIZES = {"tenth": (200, 2_000, 30_000), "large": (1_000, 20_000, 300_000)}
TIME_LIMIT_SECONDS = 10


def _measure(size: tuple[int, int, int]) -> dict[str, float]:
    data = {**city(*size), "options": {"time_limit_seconds": TIME_LIMIT_SECONDS}}
    body = json.dumps(data).encode()
    with tempfile.TemporaryDirectory() as folder:
        server = Privol(Path(folder), "serve")
        try:
            idle = memory_mb(server.ready())
            accepted, first, last = through_service(server, body)
            (job,) = server.client.get("/v1/jobs").json()["items"]
            solution = Solution.model_validate(server.client.solution(job))
            peak, _ = watched(server, body)
        finally:
            server.stop()
    assert not evaluate(read_problem(data), solution.as_plan()).violations
    return {
        "input, MB": len(body) / MB,
        "seconds to the 202": accepted,
        "seconds to the first plan": first,
        "seconds to the solution": last,
        "peak memory of all processes, MB": peak,
        "of that, above the idle service": peak - idle,
        "vehicles": solution.vehicles or 0,
        "proved bound": solution.bound or 0,
    }


def main() -> None:
    tenth, large = map(_measure, SIZES.values())
    print("| | Tenth | Large | Ratio |\n|---|---|---|---|")
    for figure, small in tenth.items():
        print(f"| {figure} | {small:.4g} | {large[figure]:.4g} | {large[figure] / small:.1f} |")


if __name__ == "__main__":
    main()
