"""Design on a large city and a tenth of it, through a server: `python -m benchmarks.design_scale`."""

import argparse
import json
import tempfile
import time
from pathlib import Path

from benchmarks.latency import memory_mb, watched
from benchmarks.zoned_cities import zoned_city
from tests.support.processes import Privol

SIZES = {"tenth": (200, 30, 10), "large": (2_000, 300, 100)}  # stops, zones and lines today


def _measure(size: tuple[int, int, int], seconds: float) -> dict[str, float]:
    data = {**zoned_city(*size), "options": {"time_limit_seconds": seconds}}
    question = json.dumps({"problem": data, "plan": data["current_plan"]})
    with tempfile.TemporaryDirectory() as folder:
        server = Privol(Path(folder), "serve")
        try:
            idle, began = memory_mb(server.ready()), time.perf_counter()
            today = server.client.post("/v1/evaluate", content=question).raise_for_status().json()
            evaluating = time.perf_counter() - began
            peak, _ = watched(server, json.dumps(data).encode())
            (job,) = server.client.get("/v1/jobs").json()["items"]
            solution = server.client.solution(job)
        finally:
            server.stop()
    assert not today["violations"]
    return {
        "destinations × stops on lines": size[1] * sum(len(line["stops"]) for line in data["lines"]),
        "seconds to evaluate today": evaluating,
        "travel minutes today": today["travel"]["minutes"],
        f"travel minutes after {seconds:g} s": solution["travel"]["minutes"],
        "peak memory of all processes, MB": peak,
        "of that, above the idle service": peak - idle,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    seconds = parser.parse_args().seconds
    tenth, large = (_measure(size, seconds) for size in SIZES.values())
    print("| | Tenth | Large | Ratio |\n|---|---|---|---|")
    for figure, small in tenth.items():
        print(f"| {figure} | {small:.4g} | {large[figure]:.4g} | {large[figure] / small:.1f} |")


if __name__ == "__main__":
    main()
