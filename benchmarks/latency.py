"""What the service adds to a solve, in time and memory: `python -m benchmarks.latency [PROBLEM...]`."""

import argparse
import json
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil

import solvers
from app.settings import MB
from schemas import read_problem
from solvers.warming import warm_up
from tests.support.problems import quick_problem
from tests.support.processes import ROOT, Privol


def _without_service(body: bytes) -> tuple[float, float]:
    """Seconds to the first plan and to the solution."""
    began, found = time.perf_counter(), []
    problem = read_problem(json.loads(body))
    spent = time.perf_counter() - began
    solvers.solve(problem, on_solution=lambda _: found.append(time.perf_counter()), seconds_spent=spent)
    found.append(time.perf_counter())
    return found[0] - began, found[-1] - began


def through_service(server: Privol, body: bytes) -> tuple[float, float, float]:
    """Seconds to the 202, to the first plan and to the solution."""
    client, began = server.client, time.perf_counter()
    job = client.post("/v1/jobs", content=body).raise_for_status().json()
    accepted = time.perf_counter() - began
    while not (job["has_solution"] or job["finished_at"]):
        job = client.job(job, wait=0.05)
    first = time.perf_counter() - began
    client.ended(job)
    assert client.solution(job)["lines"], "there is no plan"
    return accepted, first, time.perf_counter() - began


def memory_mb(server: Privol) -> float:
    """Of all its processes, with the pages that they share counted once."""
    total = 0
    for process in (psutil.Process(server.process.pid), *server.descendants()):
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total / MB


def watched(server: Privol, body: bytes) -> tuple[float, float]:
    """The peak memory during one job, and the slowest answer to another caller meanwhile."""
    memory = slowest = 0.0
    with ThreadPoolExecutor(1) as thread:
        job = thread.submit(through_service, server, body)
        while not job.done():
            memory, began = max(memory, memory_mb(server)), time.perf_counter()
            server.client.post("/v1/validate", json=quick_problem()).raise_for_status()
            slowest = max(slowest, time.perf_counter() - began)
            time.sleep(0.1)
        job.result()
    return memory, slowest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", type=Path, default=[ROOT / "examples" / "town.json"])
    parser.add_argument("--runs", type=int, default=21)
    given = parser.parse_args()
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        server = Privol(Path(folder), "serve")
        try:
            print(f"idle: {memory_mb(server.ready()):.0f} MB")
            for path in given.problems:
                body = path.read_bytes()
                runs = [through_service(server, body) + _without_service(body) for _ in range(given.runs)]
                accepted, first, last, bare_first, bare_last = map(statistics.median, zip(*runs, strict=True))
                memory, slowest = watched(server, body)
                print(f"{path.name} ({len(body) / MB:.2f} MB), medians of {given.runs}:")
                print(f"  202 after {accepted:.3f} s")
                print(f"  first plan after {first:.3f} s, {first / bare_first:.2f} times solvers.solve alone")
                print(f"  solution after {last:.3f} s, {last / bare_last:.2f} times solvers.solve alone")
                print(f"  peak memory {memory:.0f} MB; another caller waited {slowest:.3f} s at most")
        finally:
            server.stop()


if __name__ == "__main__":
    main()
