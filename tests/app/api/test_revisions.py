"""What if: revisions and comparisons."""

import pytest

from tests.support.problems import endless_problem, quick_problem


@pytest.fixture(scope="module")
def parent(client):
    return client.ended(client.submit(quick_problem()))


def revised(client, job, **revision):
    response = client.post(job["links"]["revisions"], json=revision)
    assert response.status_code == 202, response.text
    return client.ended(response.json())


def test_a_revision_patches_then_adds_lines(client, parent):
    line = {"id": "far", "stops": ["Market", "Hospital"]}
    job = revised(client, parent, patch={"name": None, "objective": "max_reserve"}, add_lines=[line])
    expected = quick_problem(objective="max_reserve", lines=[*quick_problem()["lines"], line])
    del expected["name"]
    assert (job["parent_id"], job["links"]["parent"]) == (parent["id"], parent["links"]["self"])
    assert client.get(job["links"]["problem"]).json() == expected
    assert client.get(parent["links"]["problem"]).json() == quick_problem()


def test_a_revision_starts_from_the_parents_plan(client):
    """It has too little time to get that far by itself."""
    job = client.ended(client.submit(endless_problem(seconds=2)))
    again = revised(client, job, patch={"options": {"time_limit_seconds": 0.001}})
    assert client.solution(again)["reserve"] >= client.solution(job)["reserve"]


def test_faults_point_into_the_revision(client, parent):
    revision = {"patch": {"layover_minutes": -1}, "add_lines": [{"id": "x", "stops": ["Market", "Moon"]}]}
    errors = client.post(parent["links"]["revisions"], json=revision).json()["errors"]
    assert {error["pointer"] for error in errors} == {"/patch/layover_minutes", "/add_lines/0/stops/1"}
    mistyped = client.post(parent["links"]["revisions"], json={"add_line": []}).json()
    assert "add_lines" in mistyped["detail"]


def test_a_candidate_that_moves_loads_is_warned_of(client):
    problem = quick_problem(
        edges=[{"from": a, "to": b, "minutes": 5} for a, b in ("ab", "bc", "ac")],
        lines=[{"id": "round", "stops": ["a", "b", "c"]}],
        demand=[{"from": "a", "to": "c", "passengers": 100}],
    )
    job = client.ended(client.submit(problem))
    for stops, moves in ((["a", "c"], True), (["a", "b"], False)):
        solution = client.solution(revised(client, job, add_lines=[{"id": "new", "stops": stops}]))
        assert ("loads_moved" in [warning["code"] for warning in solution["warnings"]]) == moves


def test_the_other_job_is_before(client, parent):
    job = revised(client, parent, patch={"lines": quick_problem()["lines"][:1]})
    comparison = client.get(f"{job['links']['self']}/comparison").json()
    assert comparison["figures"]["vehicles"] == {"before": 4, "after": 6, "change": 2}
    assert [line["id"] for line in comparison["dropped"]] == ["short"]
    backwards = client.get(f"{parent['links']['self']}/comparison", params={"with": job["id"]}).json()
    assert [line["id"] for line in backwards["added"]] == ["short"]


def test_comparing_with_todays_service(client, parent):
    today = {"lines": [{"id": "long", "services": [{"vehicles": {"bus": 6}}]}]}
    job = client.ended(client.submit(quick_problem(current_plan=today)))
    comparison = client.get(f"{job['links']['self']}/comparison?with=current").json()
    assert comparison["figures"]["vehicles"] == {"before": 6, "after": 4, "change": -2}
    for query, cause in (("?with=current", "no current_plan"), ("", "no revision")):
        refusal = client.get(f"{parent['links']['self']}/comparison{query}")
        assert refusal.status_code == 422
        assert cause in refusal.json()["detail"]


def test_a_revision_outlives_its_parent(client):
    first = client.ended(client.submit(quick_problem()))
    job = revised(client, first)
    client.delete(first["links"]["self"])
    assert client.solution(job)["vehicles"] == 4
    assert client.get(f"{job['links']['self']}/comparison").status_code == 404
