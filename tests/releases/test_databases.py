"""A database written by any release opens, whole, in this one."""

import sqlite3
from contextlib import closing

import psycopg
import pytest

from tests.releases.recording import IDEMPOTENCY_KEY, KEYS, OGC_REQUEST, RELEASES, recorded


def known_part(now, then):
    """`now` without the fields that were added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: known_part(value, then[name]) for name, value in now.items() if name in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(known_part, now, then))
    return now


def restore(release, url):
    """Fills an empty database, and gives what was recorded with its dump."""
    if url.startswith("sqlite"):
        record = recorded(release, "sqlite")
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as database:
            database.executescript(record["dump"])
    else:
        record = recorded(release, "postgresql")
        with psycopg.connect(url) as database:
            database.execute(record["dump"])
    return record


@pytest.mark.parametrize("release", RELEASES)
def test_old_answers_stand_and_open_jobs_finish(start, database_url, release):
    record = restore(release, database_url)
    server = start("serve", api_keys=KEYS, database_url=database_url).ready()
    client, other, jobs = server.connect("key"), server.connect("other-key"), record["jobs"]

    assert [job["id"] for job in client.get("/v1/jobs").json()["items"]] == record["listed"]
    for path, then in record["answers"].items():
        assert known_part(client.get(path).json(), then) == then
    for caller, name in ((client, "running"), (client, "revision"), (other, "others")):
        ended = caller.ended(jobs[name])
        assert (ended["status"], ended["name"]) == ("succeeded", jobs[name]["name"])
        assert caller.solution(ended)["lines"]

    solved = jobs["solved"]["links"]
    assert client.get(f"{jobs['revision']['links']['self']}/comparison").status_code == 200
    for format in ("geojson", "csv", "xlsx", "gtfs", "lintim", "lintim-dataset"):
        assert client.get(solved["solution"], params={"format": format}).status_code == 200, format
    repeated = client.post("/v1/jobs", content=client.get(solved["problem"]).content, headers=IDEMPOTENCY_KEY)
    assert repeated.json()["id"] == jobs["solved"]["id"]
    assert client.post(**OGC_REQUEST).json()["jobID"] == jobs["ogc"]["id"]
    assert client.ended(client.post(solved["revisions"], json={}).json())["status"] == "succeeded"
