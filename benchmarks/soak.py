"""No job is lost or stuck while processes and the database come and go: `python -m benchmarks.soak`."""

import argparse
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import httpx
import psutil

from app.stopping import GRACE_SECONDS
from tests.support.postgres import Postgres, run_sql, running_postgres
from tests.support.problems import endless_problem, quick_problem
from tests.support.processes import Client, Privol, is_running, until

CALLERS = ("trams", "buses", "ferries")
API, WORKER = ("serve", "--no-worker"), ("worker",)
# Each round has them all, in a drawn order.
FAULTS = [
    *["kill a worker", "stop a worker"] * 2,
    *["kill the API", "stop the API", "restart the database", "stop a worker in an outage"],
]


class Installation:
    """An API and two workers on PostgreSQL. A process that ends is replaced."""

    def __init__(self, folder: Path, postgres: Postgres, jobs: int) -> None:
        self.everyone: list[Privol] = []
        self.children: list[psutil.Process] = []
        self.stops: list[tuple[int, float]] = []
        """The exit code of each SIGTERM, and the seconds that it took."""
        self.comebacks: list[float] = []
        """When the database came back, if jobs were waiting."""
        self._folder, self._postgres, self.url = folder, postgres, postgres.new_database()
        keys = ",".join(f"{caller}:{caller}" for caller in CALLERS)
        self._settings = {"database_url": self.url, "api_keys": keys, "max_waiting_jobs": jobs}

    def open(self) -> None:
        self.workers = [self._start(WORKER), self._start(WORKER)]
        self.api = self._start(API).ready()

    def close(self) -> None:
        for process in self.everyone:
            process.kill()

    def count(self, condition: str = "true") -> int:
        return run_sql(self.url, f"SELECT count(*) FROM jobs WHERE {condition}")[0][0]

    def suffer(self, fault: str, outage_seconds: float) -> None:
        gently = fault.startswith("stop")
        for worker in self.workers:
            worker.ready()
        if fault.endswith("API"):
            self._end(self.api, gently)
            self.api = self._start(API).ready()
        elif fault.endswith("worker"):
            self._end(self.workers.pop(0), gently)
        else:
            with self._postgres.outage():
                time.sleep(outage_seconds)
                if gently:
                    self._end(self.workers.pop(0), gently)
            if self.count("status = 'queued'"):
                self.comebacks.append(time.time())
        if len(self.workers) < 2:
            self.workers.append(self._start(WORKER))

    def events(self, message: str) -> list[dict[str, Any]]:
        return [event for process in self.everyone for event in process.events(message)]

    def _start(self, command: tuple[str, ...]) -> Privol:
        self.everyone.append(Privol(self._folder, *command, **self._settings))
        return self.everyone[-1]

    def _end(self, process: Privol, gently: bool) -> None:
        self.children += process.descendants()
        if gently:
            began = time.monotonic()
            self.stops.append((process.stop(), time.monotonic() - began))
        process.kill()


def post_all(service: Installation, caller: str, count: int, deadline: float) -> list[str]:
    """Repeats each request until it is answered, as a careful caller does."""
    # Some jobs run for a second, so that faults also meet jobs that have a plan stored.
    slow, accepted = endless_problem(seconds=1), list[str]()
    with service.api.connect(caller) as client:
        while len(accepted) < count and time.monotonic() < deadline:
            problem = quick_problem() if len(accepted) % 20 else slow
            time.sleep(0.2)
            with suppress(httpx.TransportError):
                key = {"Idempotency-Key": str(len(accepted))}
                response = client.post(f"{service.api.url}/v1/jobs", json=problem, headers=key)
                if response.status_code != 503:
                    accepted.append(response.raise_for_status().json()["id"])
    return accepted


def soak(service: Installation, jobs: int, fault_seconds: float, seconds: float) -> bool:
    draw, faults, began = random.Random(0), Counter[str](), time.monotonic()
    deadline = began + seconds
    with ThreadPoolExecutor(len(CALLERS)) as threads:
        posting = {
            caller: threads.submit(post_all, service, caller, len(range(jobs)[n :: len(CALLERS)]), deadline)
            for n, caller in enumerate(CALLERS)
        }
        due: list[str] = []
        while time.monotonic() < deadline:
            time.sleep(fault_seconds * draw.uniform(0.5, 1.5))
            if all(future.done() for future in posting.values()) and not service.count("finished_at IS NULL"):
                break
            due = due or draw.sample(FAULTS, len(FAULTS))
            faults[due[-1]] += 1
            service.suffer(due.pop(), outage_seconds=draw.uniform(0, 4 * fault_seconds))
    print(f"{jobs} jobs in {time.monotonic() - began:.0f} s; faults: {dict(faults)}")
    outcomes = Counter[str]()
    for caller, future in posting.items():
        with service.api.connect(caller) as client:
            outcomes.update(_outcome(client, job_id) for job_id in future.result())
    print(f"outcomes: {dict(outcomes)}, stored: {service.count()}")
    return _ended_well(service) and outcomes == {"solved": jobs} and service.count() == jobs


def _ended_well(service: Installation) -> bool:
    attempts = service.events("Solving")
    resumed, twice = (
        sum(count > 1 for count in Counter(event["job_id"] for event in events).values())
        for events in (attempts, service.events("The job succeeded"))
    )
    errors = [event["message"] for event in service.events("") if event["level"] == "error"]
    print(f"resumed: {resumed}, ended twice: {twice}, errors logged: {dict(Counter(errors))}")
    starts = [datetime.fromisoformat(event["time"]).timestamp() for event in attempts]
    idle = [min((at - back for at in starts if at > back), default=0) for back in service.comebacks]
    slowest = max((seconds for _, seconds in service.stops), default=0)
    print(f"slowest SIGTERM: {slowest:.1f} s, longest from an outage to a job: {max(idle, default=0):.1f} s")
    until(lambda: not any(map(is_running, service.children)), 10)
    print("no process left behind")
    return not twice and slowest < GRACE_SECONDS + 2 and not any(code for code, _ in service.stops)


def _outcome(client: Client, job_id: str) -> str:
    response = client.get(f"/v1/jobs/{job_id}", params={"include": "solution"})
    if response.status_code == 404:
        return "lost"
    now = response.json()
    if now["status"] != "succeeded":
        return now["status"] if now["finished_at"] else "stuck"
    return "solved" if now["solution"]["lines"] else "without a plan"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=2000)
    parser.add_argument("--fault-seconds", "--kill-seconds", type=float, default=3, help="between faults")
    parser.add_argument("--deadline", type=float, default=1500, help="seconds until open jobs are stuck")
    given = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        running_postgres() as postgres,
        closing(Installation(Path(folder), postgres, given.jobs)) as service,
    ):
        service.open()
        sound = soak(service, given.jobs, given.fault_seconds, given.deadline)
    sys.exit(0 if sound else 1)


if __name__ == "__main__":
    main()
