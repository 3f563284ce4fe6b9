"""Logs and metrics."""

from prometheus_client.parser import text_string_to_metric_families

from tests.support.problems import quick_problem
from tests.support.processes import until


def samples(client):
    families = text_string_to_metric_families(client.get("/metrics").text)
    return {(item.name, *item.labels.values()): item.value for family in families for item in family.samples}


def test_the_log_leads_from_a_request_to_its_job(server, client):
    job = client.post("/v1/jobs", json=quick_problem(), headers={"X-Request-ID": "trace-7"}).json()
    (request,) = until(lambda: [event for event in server.events() if event.get("request_id") == "trace-7"])
    assert (request["job_id"], request["status"]) == (job["id"], 202)
    until(lambda: job["id"] in [event["job_id"] for event in server.events("The job succeeded")])


def test_an_odd_request_id_is_replaced(client):
    assert client.get("/healthz", headers={"X-Request-ID": 'a "b"'}).headers["X-Request-ID"].isalnum()


def test_metrics_count_jobs_and_requests_by_route(client):
    before = samples(client)
    job = client.ended(client.submit(quick_problem()))
    client.get("/no-such-page")
    after = samples(client)
    assert after["privol_jobs", "succeeded"] > before["privol_jobs", "succeeded"]
    assert after["privol_http_requests_total", "GET", "/v1/jobs/{id}", "200"] >= 1
    assert after["privol_workers",] == after["privol_database_up",] == 1
    assert job["id"] not in str(after)
    assert "no-such-page" not in str(after)


def test_answered_polls_stay_out_of_the_log_but_refused_ones_do_not(server, client):
    job = client.ended(client.submit(quick_problem()))
    place = job["links"]["self"]
    client.delete(place)
    client.get(place)
    assert [event["status"] for event in until(lambda: server.events(f"GET {place}"))] == [404]
