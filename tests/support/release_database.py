"""Records a database as this release writes it: `python -m tests.support.release_database`.

Run it once for each release. The files that it writes are never changed afterwards.
"""

import json
import sqlite3
import tempfile
from importlib.metadata import version
from pathlib import Path

from tests.support.problems import endless_problem, quick_problem
from tests.support.processes import ROOT, Privol

RELEASES = ROOT / "tests" / "app" / "jobs" / "releases"
IDEMPOTENCY_KEY = {"Idempotency-Key": "first"}


def fill(client):
    """Leaves one job running and a revision waiting. Gives the answers that must never change."""
    town = json.loads((ROOT / "examples" / "town.json").read_text())
    solved = client.ended(client.post("/v1/jobs", json=town, headers=IDEMPOTENCY_KEY).json())
    infeasible = client.ended(client.submit(quick_problem(fleet=[{"id": "bus", "capacity": 70, "count": 1}])))
    client.first_plan(client.submit(endless_problem(seconds=2, side=6, lines=100)))
    client.post(solved["links"]["revisions"], json={"patch": {"name": "Revised"}}).raise_for_status()
    cancelled = client.post(client.submit(quick_problem())["links"]["cancel"]).json()
    paths = [job["links"][link] for job in (solved, infeasible) for link in ("self", "problem", "solution")]
    return {path: client.get(path).json() for path in [*paths, cancelled["links"]["self"]]}


def main():
    RELEASES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        server = Privol(Path(folder), "serve")
        try:
            answers = fill(server.ready().client)
        finally:
            server.kill()
        with sqlite3.connect(Path(folder) / "privol.db") as database:
            database.execute("UPDATE workers SET machine = 'elsewhere'")
            (RELEASES / f"{version('privol')}.sql").write_text("\n".join(database.iterdump()) + "\n")
    (RELEASES / f"{version('privol')}.json").write_text(json.dumps(answers) + "\n")


if __name__ == "__main__":
    main()
