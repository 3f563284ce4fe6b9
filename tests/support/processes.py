"""The `privol` command as real processes."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil

ROOT = Path(__file__).resolve().parents[2]
PRIVOL = [sys.executable, "-m", "app"]
# Generous, because a first start compiles the search and the machine may be busy.
PATIENCE = 240


def until(condition, seconds=PATIENCE):
    """The first true value that `condition` gives."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"nothing after {seconds} s"
        time.sleep(0.05)
    return value


def environment(**settings):
    """This environment without its own PRIVOL_* variables; `workers=2` becomes PRIVOL_WORKERS=2."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PRIVOL_")}
    chosen = {f"PRIVOL_{name.upper()}": str(value) for name, value in settings.items()}
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return {**inherited, "PYTHONPATH": path, **chosen}


def run_privol(*arguments, cwd=None, input=None, **settings):
    """Runs the command to its end; the output is bytes."""
    command = [*PRIVOL, *map(str, arguments)]
    return subprocess.run(
        command, cwd=cwd, input=input, env=environment(**settings), capture_output=True, timeout=PATIENCE
    )


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Privol:
    """A running `privol serve` or `privol worker`. Without a `database_url`, its data is in `folder`."""

    def __init__(self, folder, *arguments, **settings):
        self.serves, self.settings = arguments[0] == "serve", settings
        self.log_path = folder / f"{arguments[0]}-{time.monotonic_ns()}.log"
        command = [*PRIVOL, *arguments, *(["--port", "0"] if self.serves else [])]
        with self.log_path.open("wb") as log:
            self.process = subprocess.Popen(
                command, cwd=folder, env=environment(**settings), stdout=log, stderr=log
            )
        self.url = self.client = None

    def ready(self):
        if not self.serves:
            until(lambda: self._awaited("The worker is ready"))
            return self
        self.url = until(lambda: self._awaited("Serving on"))[0]["message"].split()[2].rstrip("/")
        self.client = self.connect()
        until(lambda: self._awaited("Serving on") and self.client.get("/readyz").status_code == 200)
        return self

    def connect(self, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        return Client(base_url=self.url, headers=headers, timeout=PATIENCE, trust_env=False)

    def events(self, message=""):
        """The log's records whose message starts so."""
        lines = self.log_path.read_text().split("\n")[:-1]
        records = [json.loads(line) for line in lines if line.startswith("{")]
        return [record for record in records if record["message"].startswith(message)]

    def solvers_of(self, job):
        """The process id of each attempt that this process has made at the job."""
        return [event["solver_pid"] for event in self.events("Solving") if event["job_id"] == job["id"]]

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def stop(self):
        """A clean stop; gives the exit code."""
        with suppress(psutil.NoSuchProcess):
            if self.process.poll() is None:
                psutil.Process(self.process.pid).resume()
        self.process.terminate()
        try:
            return self.process.wait(60)
        finally:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()
        if self.client:
            self.client.close()

    def _awaited(self, message):
        assert self.process.poll() is None, self.log_path.read_text()
        assert not self.events("A solver process could not start"), self.log_path.read_text()
        return self.events(message)


class Client(httpx.Client):
    def submit(self, problem, **options):
        """The new job. `options` go into the problem's own."""
        body = {**problem, "options": {**problem.get("options", {}), **options}} if options else problem
        response = self.post("/v1/jobs", json=body)
        assert response.status_code == 202, response.text
        return response.json()

    def job(self, job, **query):
        return self.get(f"/v1/jobs/{job['id']}", params=query).raise_for_status().json()

    def ended(self, job):
        until(lambda: self.job(job, wait=10)["finished_at"])
        return self.job(job)

    def solution(self, job):
        return self.get(f"/v1/jobs/{job['id']}/solution").raise_for_status().json()

    def first_plan(self, job):
        until(lambda: self.job(job)["has_solution"])
        return self.solution(job)

    def solve(self, problem, **options):
        """The final solution."""
        job = self.ended(self.submit(problem, **options))
        assert job["status"] == "succeeded", job
        return self.solution(job)
