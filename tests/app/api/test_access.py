"""No stranger is let in."""

import re

import pytest
import sqlalchemy as sa

from app.api.access import check_binding
from app.errors import CannotStart
from app.jobs.database import connect
from app.settings import Settings
from tests.support.problems import quick_problem
from tests.support.processes import run_privol

OPEN_ROUTES = {"/healthz", "/readyz", "/metrics", "/v1/requirements"}


@pytest.mark.parametrize("key", [None, "wrong", "bus-secre", "bus-office:bus-secret"])
def test_every_job_and_compute_route_needs_a_key(keyed_server, key):
    client = keyed_server.connect(key)
    for path, operations in client.get("/openapi.json").json()["paths"].items():
        for method in operations:
            response = client.request(method, re.sub(r"\{\w+\}", "x", path))
            if path in OPEN_ROUTES:
                assert response.status_code == 200
            elif path.startswith(("/v1", "/ogc/jobs")) or method != "get":
                assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer"), path


def test_a_job_belongs_to_the_caller_and_not_to_the_key(keyed_server):
    owner, new_key, other = map(keyed_server.connect, ("tram-secret-1", "tram-secret-2", "bus-secret"))
    job, others_job = owner.ended(owner.submit(quick_problem())), other.ended(other.submit(quick_problem()))
    place = job["links"]["self"]
    attempts = [other.get(place + end) for end in ("", "/problem", "/solution", "/comparison?with=current")]
    attempts += [other.post(place + end, json={}) for end in ("/cancel", "/revisions")]
    attempts += [other.get(f"{others_job['links']['self']}/comparison?with={job['id']}"), other.delete(place)]
    assert {attempt.status_code for attempt in attempts} == {404}
    assert job["id"] not in other.get("/v1/jobs").text
    assert new_key.job(job) == job


def test_keys_are_neither_logged_nor_stored(keyed_server):
    client = keyed_server.connect("bus-secret")
    client.solve(quick_problem())
    assert keyed_server.connect("unknown-secret").get("/v1/jobs").status_code == 401
    engine, schema = connect(keyed_server.settings["database_url"]), sa.MetaData()
    with engine.connect() as connection:
        for name in ("public", "dbos"):
            schema.reflect(connection, schema=name)
        stored = str(
            [tuple(row) for table in schema.tables.values() for row in connection.execute(table.select())]
        )
    engine.dispose()
    assert "bus-office" in stored
    assert "-secret" not in stored + keyed_server.log_path.read_text() + client.get("/metrics").text


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:1234"}, 200),
        ({"Host": "[::1]:1234", "Origin": "http://[::1]:1234"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Host": "127.0.0.1.other.example"}, 403),
        ({"Host": "192.0.2.1"}, 403),
        ({"Host": "["}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "http://localhost:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_without_keys_only_loopback_names_and_own_pages_are_answered(client, headers, status):
    response = client.get("/v1/jobs", headers=headers)
    assert response.status_code == status
    assert "Access-Control-Allow-Origin" not in response.headers
    assert client.get("/readyz", headers=headers).status_code == 200


def test_with_keys_any_name_is_answered_but_cors_stays_off(keyed_server):
    headers = {"Host": "plans.example", "Origin": "https://other.example"}
    response = keyed_server.connect("bus-secret").get("/v1/jobs", headers=headers)
    assert response.status_code == 200
    assert "Access-Control-Allow-Origin" not in response.headers


def test_binding_beyond_loopback_takes_keys_or_a_setting(tmp_path):
    result = run_privol("serve", "--host", "0.0.0.0", "--port", "0", cwd=tmp_path)
    assert result.returncode == 2
    assert b"PRIVOL_OPEN_ACCESS" in result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("setting", [{"open_access": True}, {"api_keys": "a:key"}])
def test_either_setting_lifts_that_refusal(setting):
    with pytest.raises(CannotStart):
        check_binding("0.0.0.0", Settings())
    check_binding("0.0.0.0", Settings(**setting))
