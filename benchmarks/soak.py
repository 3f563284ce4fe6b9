"""No job is lost or stuck while workers are killed: `python -m benchmarks.soak`."""

import argparse
import random
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import psutil

from tests.support.postgres import running_postgres
from tests.support.problems import endless_problem, quick_problem
from tests.support.processes import Privol, is_running, until

_OPEN = {"status": ["queued", "running"], "limit": 1}


def soak(folder: Path, database_url: str, jobs: int, kill_seconds: float, deadline: float) -> bool:
    draw = random.Random(0)
    with ExitStack() as stack:

        def start(*arguments: str) -> Privol:
            process = Privol(folder, *arguments, database_url=database_url, max_waiting_jobs=jobs)
            stack.callback(process.kill)
            return process

        client = start("serve", "--no-worker").ready().client
        # Some jobs run for a second, so that kills also meet jobs that have a plan stored.
        slow = endless_problem(seconds=1)
        accepted = [client.submit(quick_problem() if index % 20 else slow) for index in range(jobs)]
        workers = [start("worker"), start("worker")]
        everyone, children = list(workers), list[psutil.Process]()
        began = time.monotonic()
        while client.get("/v1/jobs", params=_OPEN).json()["items"] and time.monotonic() < began + deadline:
            victim = workers.pop(0).ready()
            time.sleep(kill_seconds * draw.uniform(0.5, 1.5))
            children += victim.descendants()
            victim.kill()
            workers.append(start("worker"))
            everyone.append(workers[-1])
        seconds = time.monotonic() - began
        outcomes = Counter(_outcome(client, job) for job in accepted)
        endings = Counter(
            event["job_id"] for worker in everyone for event in worker.events("The job succeeded")
        )
        resumed = Counter(event["job_id"] for worker in everyone for event in worker.events("Solving"))
        until(lambda: not any(map(is_running, children)), 10)
    twice = sum(count > 1 for count in endings.values())
    print(f"{jobs} jobs in {seconds:.0f} s, {len(everyone) - 2} workers killed, no process left behind")
    print(f"resumed: {sum(count > 1 for count in resumed.values())}, ended twice: {twice}, {dict(outcomes)}")
    return outcomes == {"solved": jobs} and not twice


def _outcome(client: Any, job: dict[str, Any]) -> str:
    response = client.get(job["links"]["self"], params={"include": "solution"})
    if response.status_code == 404:
        return "lost"
    now = response.json()
    if now["status"] != "succeeded":
        return now["status"] if now["finished_at"] else "stuck"
    return "solved" if now["solution"]["lines"] else "without a plan"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=500)
    parser.add_argument("--kill-seconds", type=float, default=3, help="mean time between kills")
    parser.add_argument("--deadline", type=float, default=600, help="seconds after which open jobs are stuck")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, running_postgres() as postgres:
        sound = soak(Path(folder), postgres.new_database(), given.jobs, given.kill_seconds, given.deadline)
    sys.exit(0 if sound else 1)


if __name__ == "__main__":
    main()
