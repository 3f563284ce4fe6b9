"""Validating and evaluating, and the shape of every refusal."""

import json

import pytest

from tests.support.problems import quick_problem


def test_validate_gives_the_422_that_a_job_would_get(client):
    problem = quick_problem(layover_minuts=1, options={"threads": 999})
    problem["edges"][0]["minutes"] = float("nan")
    problem["lines"][0]["stops"].append("Moon")
    answers = [client.post(path, content=json.dumps(problem)) for path in ("/v1/validate", "/v1/jobs")]
    assert [answer.status_code for answer in answers] == [422, 422]
    assert answers[0].json()["errors"] == answers[1].json()["errors"]
    pointers = {error["pointer"] for error in answers[0].json()["errors"]}
    assert pointers == {"/layover_minuts", "/edges/0/minutes", "/lines/0/stops/3", "/options/threads"}


def test_validate_gives_warnings(client):
    trips = [{"from": "Station", "to": "Market", "passengers": 5}] * 2
    assert client.post("/v1/validate", json=quick_problem()).json() == {"warnings": []}
    assert client.post("/v1/validate", json=quick_problem(demand=trips)).json()["warnings"]


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/validate", "/v1/evaluate"])
@pytest.mark.parametrize(
    "body",
    [b"", b"[]", b"null", b"{", b"\xff\xfe\xfd", b'{"a":1,"a":2}', b'{"\\ud800":"\\ud800"}', b"9" * 5000],
    ids=lambda body: repr(body[:12]),
)
def test_a_body_that_is_no_problem_is_refused_in_words(client, path, body):
    response = client.post(path, content=body)
    assert (response.status_code, response.headers["Content-Type"]) == (422, "application/problem+json")
    assert response.json()["errors"][0]["detail"]
    assert response.json()["request_id"] == response.headers["X-Request-ID"]


def test_a_flood_of_faults_is_cut_short(client):
    refusal = client.post("/v1/validate", json=quick_problem(demand=[{}] * 500)).json()
    assert len(refusal["errors"]) == 1000
    assert "1,500 faults" in refusal["detail"]


@pytest.mark.parametrize(("method", "path", "status"), [("GET", "/v2", 404), ("PUT", "/v1/jobs", 405)])
def test_the_routers_own_errors_are_problem_json(client, method, path, status):
    response = client.request(method, path)
    assert (response.json()["status"], response.headers["Content-Type"]) == (
        status,
        "application/problem+json",
    )


def test_a_wrong_method_is_told_all_the_right_ones(client):
    assert client.put("/v1/jobs").headers["Allow"] == "GET, POST"
    assert client.put("/readyz").headers["Allow"] == "GET, HEAD"


def test_a_solution_can_be_evaluated_as_it_is(client):
    solution = client.solve(quick_problem())
    evaluation = client.post("/v1/evaluate", json={"problem": quick_problem(), "plan": solution}).json()
    assert evaluation.pop("violations") == []
    assert evaluation == {name: solution[name] for name in evaluation}


def test_an_unserved_section_is_a_violation_and_no_refusal(client):
    problem = quick_problem(lines=quick_problem()["lines"][1:])
    plan = {"lines": [{"id": "short", "services": [{"vehicles": {"bus": 3}}]}]}
    evaluation = client.post("/v1/evaluate", json={"problem": problem, "plan": plan}).json()
    assert (evaluation["vehicles"], evaluation["reserve"]) == (3, 0)
    assert evaluation["violations"]


def test_every_requirement_has_a_problem_ready_to_post(client):
    items = client.get("/v1/requirements").json()["items"]
    assert {"P1", "P2", *(f"rq{number}" for number in range(1, 15))} <= {item["id"] for item in items}
    for item in items:
        assert client.post("/v1/validate", json=item["problem"]).status_code == 200, item["id"]
