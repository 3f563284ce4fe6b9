"""A database written by any release opens in this one."""

import json
import sqlite3
from contextlib import closing
from importlib.metadata import version

import pytest

from tests.support.release_database import IDEMPOTENCY_KEY, RELEASES


def known_part(now, then):
    """`now` without the fields that were added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: known_part(value, then[name]) for name, value in now.items() if name in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(known_part, now, then))
    return now


def test_this_release_has_left_its_database():
    assert (RELEASES / f"{version('privol')}.sql").exists(), "run python -m tests.support.release_database"


@pytest.mark.parametrize("dump", sorted(RELEASES.glob("*.sql")), ids=lambda dump: dump.stem)
def test_old_answers_stand_and_open_jobs_finish(start, tmp_path, dump):
    with closing(sqlite3.connect(tmp_path / "privol.db")) as database:
        database.executescript(dump.read_text())
        open_jobs = dict(database.execute("SELECT status, id FROM jobs WHERE finished_at IS NULL"))
    assert set(open_jobs) == {"running", "queued"}
    # The jobs were made with no keys set, so they belong to the caller `default`.
    client = start("serve", api_keys="default:key").ready().connect("key")

    for path, then in json.loads(dump.with_suffix(".json").read_text()).items():
        assert known_part(client.get(path).json(), then) == then
    for job_id in open_jobs.values():
        assert client.ended({"id": job_id})["status"] == "succeeded"
        assert client.solution({"id": job_id})["lines"]

    revision = client.job({"id": open_jobs["queued"]})
    parent = revision["links"]["parent"]
    assert client.get(f"{revision['links']['self']}/comparison").status_code == 200
    assert client.get(f"{parent}/solution?format=geojson").status_code == 200
    repeated = client.post(
        "/v1/jobs", content=client.get(f"{parent}/problem").content, headers=IDEMPOTENCY_KEY
    )
    assert repeated.json()["id"] == revision["parent_id"]
