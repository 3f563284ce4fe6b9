"""A job's life, as a caller sees it."""

import json
import time
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.problems import endless_problem, quick_problem


def test_one_call_gives_a_plan(client):
    """As curl sends it: with a form's content type."""
    response = client.post(
        "/v1/jobs?wait=60&include=solution",
        content=json.dumps(quick_problem(meta={"file": 7})),
        headers={"Content-Type": "application/x-www-form-urlencoded"},
    )
    job, solution = response.json(), response.json()["solution"]
    assert (response.status_code, response.headers["Location"]) == (202, job["links"]["self"])
    assert (job["status"], job["name"], job["progress"]["objective_value"]) == ("succeeded", "Three stops", 4)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert (solution["status"], solution["final"], solution["meta"]) == ("optimal", True, {"file": 7})
    assert solution == client.get(job["links"]["solution"]).json()


def test_lines_leave_out_unset_fields_but_figures_keep_their_nulls(client):
    solution = client.solve(quick_problem(fleet=[{"id": "bus", "capacity": 70}]))
    assert set(solution["lines"][0]) == {"id", "stops", "generated", "services"}
    assert solution["fleet"] == [{"id": "bus", "used": 4, "spare": None}]


def test_an_infeasible_problem_is_a_job_that_succeeded(client):
    solution = client.solve(quick_problem(fleet=[{"id": "bus", "capacity": 70, "count": 1}]))
    assert solution["status"] == "infeasible"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_problem_comes_back_as_it_was_posted(client, encoding):
    problem = quick_problem(name="Plzeň", meta={"big": 2**70, "none": None})
    job = client.post("/v1/jobs", content=json.dumps(problem, ensure_ascii=False).encode(encoding)).json()
    assert json.loads(client.get(job["links"]["problem"]).content.decode()) == problem


def test_odd_text_survives_postgresql_and_stays_out_of_the_log(keyed_server):
    client, name = keyed_server.connect("bus-secret"), "a\0b\r\n[red]🚋'; --"
    problem = quick_problem(name=name)
    problem["lines"][0]["id"] = name
    job = client.post("/v1/jobs", json=problem, headers={b"Idempotency-Key": b"\xff '%s\\0"}).json()
    assert client.ended(job)["name"] == name
    assert client.solution(job)["lines"][0]["id"] == name
    assert client.get("/v1/jobs/a%00%0A%7B").status_code == 404
    assert client.get(f"/v1/jobs/{job['id']}/comparison?with=%00").status_code == 404
    assert keyed_server.events("GET /v1/jobs/a\0\n{")


def test_cancel_keeps_the_best_plan_and_frees_the_worker(client):
    job, behind = client.submit(endless_problem()), client.submit(quick_problem())
    try:
        early = client.first_plan(job)
        assert (early["final"], early["status"]) == (False, "feasible")
        assert client.job(job, wait=0.3)["status"] == "running"
        assert client.get(behind["links"]["solution"]).status_code == 409
        assert client.job(behind, include="solution")["solution"] is None
    finally:
        cancelled = client.post(job["links"]["cancel"]).json()
    kept = client.solution(job)
    assert (cancelled["status"], kept["final"]) == ("cancelled", True)
    assert kept["reserve"] >= early["reserve"]
    assert client.ended(behind)["status"] == "succeeded"
    assert client.solution(job) == kept
    assert client.post(behind["links"]["cancel"]).json()["status"] == "succeeded"


def test_delete_stops_the_job_and_answers_those_who_wait(server, client):
    """More callers wait than the server has threads, and the delete still gets through."""
    job = client.submit(endless_problem())
    with ThreadPoolExecutor(60) as threads:
        waiting = [threads.submit(client.get, job["links"]["self"], params={"wait": 60}) for _ in range(60)]
        client.first_plan(job)
        assert client.delete(job["links"]["self"]).status_code == 204
        assert {future.result().status_code for future in waiting} == {404}
    assert client.get(job["links"]["problem"]).status_code == 404
    assert client.solve(quick_problem())["status"] == "optimal"


@pytest.mark.parametrize("rival", ["cancel", "delete"])
def test_the_answer_to_a_request_that_races_with_completion_stands(client, rival):
    """The delays put the request before, within and after the solve."""
    answers = {}
    for delay in (0, 0.01, 0.02, 0.03, 0.05, 0.08, 0.15):
        links = client.submit(quick_problem())["links"]
        time.sleep(delay)
        answer = client.post(links["cancel"]) if rival == "cancel" else client.delete(links["self"])
        answers[links["self"]] = answer.raise_for_status()
    # Jobs run in order, so after this one no solver is left that could write late.
    assert client.solve(quick_problem())["status"] == "optimal"
    for place, answer in answers.items():
        if rival == "delete":
            assert client.get(place).status_code == 404
        else:
            assert answer.json()["status"] in ("cancelled", "succeeded")
            assert client.get(place).json() == answer.json()


def test_jobs_in_a_row_share_one_warm_process(server, client):
    jobs = [client.ended(client.submit(quick_problem(), threads=threads)) for threads in (1, 2, 1)]
    assert len({pid for job in jobs for pid in server.solvers_of(job)}) == 1
    assert [client.solution(job)["status"] for job in jobs] == ["optimal"] * 3


def test_pages_hold_every_job_once_newest_first(client):
    made = [client.ended(client.submit(quick_problem()))["id"] for _ in range(5)]
    first = client.get("/v1/jobs", params={"limit": 2, "status": "succeeded"}).json()
    client.solve(quick_problem())
    second = client.get("/v1/jobs", params={"limit": 3, "cursor": first["next"]}).json()
    assert [job["id"] for job in first["items"] + second["items"]] == made[::-1]
    assert client.get("/v1/jobs?status=failed").json() == {"items": [], "next": None}


@pytest.mark.parametrize("query", ["cursor=nonsense", "cursor=é", "limit=0", "status=done"])
def test_a_bad_parameter_is_named(client, query):
    response = client.get(f"/v1/jobs?{query}")
    assert (response.status_code, response.headers["Content-Type"]) == (422, "application/problem+json")
    assert response.json()["errors"][0]["detail"].startswith(query.split("=")[0])


def test_an_idempotency_key_gives_one_job_to_simultaneous_requests(keyed_server):
    client, key = keyed_server.connect("tram-secret-1"), {"Idempotency-Key": str(uuid.uuid4())}
    bodies = [json.dumps(quick_problem(), indent=indent, sort_keys=bool(indent)) for indent in range(6)]
    with ThreadPoolExecutor(6) as threads:
        answers = list(threads.map(lambda body: client.post("/v1/jobs", content=body, headers=key), bodies))
    assert len({(answer.status_code, answer.json()["id"]) for answer in answers}) == 1

    other_body = client.post("/v1/jobs", json=quick_problem(name="Other"), headers=key)
    assert (other_body.status_code, other_body.json()["code"]) == (422, "idempotency_key_reused")
    other_caller = keyed_server.connect("bus-secret").post("/v1/jobs", json=quick_problem(), headers=key)
    assert other_caller.json()["id"] != answers[0].json()["id"]


def test_an_unknown_export_format_lists_the_known_ones(client):
    job = client.ended(client.submit(quick_problem()))
    response = client.get(job["links"]["solution"], params={"format": "pdf"})
    assert response.status_code == 422
    assert "geojson" in response.json()["detail"]
