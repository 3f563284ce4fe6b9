import base64
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from owslib.ogcapi.processes import Processes

from tests.support.problems import endless_problem, quick_problem
from tests.support.processes import until

EXECUTE = "/ogc/processes/line-planning/execution"
ASYNC = {"Prefer": "respond-async, wait=5"}
EXCEPTIONS = "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0/"


def order(problem=None, **more):
    return {"inputs": {"problem": problem or {"value": quick_problem()}}, **more}


def finished(client, url):
    return until(lambda: (status := client.get(url).json()).get("finished") and status)


def test_owslib_finds_the_process_and_runs_it_both_ways(server, client):
    api = Processes(f"{server.url}/ogc", timeout=120)
    assert "http://www.opengis.net/spec/ogcapi-processes-1/1.0/conf/core" in api.conformance()["conformsTo"]
    assert api.api()["openapi"] == "3.0.3"
    (summary,) = api.processes()
    assert list(api.process(summary["id"])["inputs"]) == ["problem"]
    inputs = {"problem": {"value": quick_problem()}}
    assert api.execute(summary["id"], inputs)["solution"]["value"]["vehicles"] == 4
    status = api.execute(summary["id"], inputs, async_=True)
    assert api.response_headers["Location"] == f"{server.url}/ogc/jobs/{status['jobID']}"
    status = finished(client, api.response_headers["Location"])
    (results,) = [link["href"] for link in status["links"] if link["rel"].endswith("/results")]
    assert (status["status"], client.get(results).json()["solution"]["value"]["vehicles"]) == (
        "successful",
        4,
    )


def test_every_link_of_the_landing_page_answers_with_its_type(client):
    for link in client.get("/ogc").json()["links"]:
        assert client.get(link["href"]).raise_for_status().headers["content-type"].startswith(link["type"])


def test_the_default_answer_is_the_raw_solution_and_a_bare_problem_is_taken(client):
    answer = client.post(EXECUTE, json=order(quick_problem()))
    assert (answer.status_code, answer.json()["vehicles"]) == (200, 4)
    assert client.get(answer.links["monitor"]["url"]).json()["status"] == "successful"


@pytest.mark.parametrize("headers", [{}, ASYNC], ids=["sync", "async"])
def test_the_result_comes_in_the_form_asked_for(client, headers):
    def result(response, **output):
        answer = client.post(
            EXECUTE, json=order(response=response, outputs={"solution": output}), headers=headers
        )
        if not headers:
            return answer
        assert (answer.status_code, answer.headers["preference-applied"]) == (201, "respond-async")
        finished(client, answer.headers["location"])
        return client.get(f"{answer.headers['location']}/results")

    assert result("raw", format={"mediaType": "text/csv"}).text.startswith("\ufeffline,")
    assert (
        result("document", format={"mediaType": "text/csv"}).json()["solution"]["value"].startswith("line,")
    )
    xlsx = {"mediaType": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}
    assert base64.b64decode(result("document", format=xlsx).json()["solution"]["value"]).startswith(b"PK")
    linked = result("document", transmissionMode="reference").json()["solution"]["href"]
    assert client.get(linked).json()["vehicles"] == 4
    raw = result("raw", transmissionMode="reference")
    assert (raw.status_code, client.get(raw.links["solution"]["url"]).json()["vehicles"]) == (204, 4)


def test_dismiss_stops_a_job_and_then_removes_it(client):
    url = client.post(EXECUTE, json=order(endless_problem()), headers=ASYNC).headers["location"]
    early = client.get(f"{url}/results")
    dismissed = client.delete(url)
    assert (early.status_code, early.json()["type"]) == (404, EXCEPTIONS + "result-not-ready")
    assert dismissed.json()["status"] == client.get(url).json()["status"] == "dismissed"
    assert client.get(url.replace("/ogc/", "/v1/")).json()["status"] == "cancelled"
    assert client.delete(url).json()["status"] == "dismissed"
    assert client.get(url).json()["type"] == EXCEPTIONS + "no-such-job"


def test_refusals(client):
    for answer in (client.get("/ogc/processes/x"), client.post("/ogc/processes/x/execution", json=order())):
        assert (answer.status_code, answer.json()["type"]) == (404, EXCEPTIONS + "no-such-process")
    for body, pointer in [
        (order({"value": quick_problem(objective="best")}), "/inputs/problem/value/objective"),
        ({"inputs": {}}, "/inputs/problem"),
        (order(outputs={"plan": {}}), "/outputs/plan"),
        (
            order(outputs={"solution": {"format": {"mediaType": "image/png"}}}),
            "/outputs/solution/format/mediaType",
        ),
    ]:
        assert client.post(EXECUTE, json=body).json()["errors"][0]["pointer"] == pointer


class Files(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        self.send_response(200 if self.path == "/problem.json" else 302)
        self.send_header("Location", "/problem.json")
        self.end_headers()
        self.wfile.write(json.dumps(quick_problem()).encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def file_host():
    with HTTPServer(("127.0.0.1", 0), Files) as host:
        host.paths, host.name = [], f"127.0.0.1:{host.server_port}"
        threading.Thread(target=host.serve_forever, daemon=True).start()
        yield host
        host.shutdown()


def test_by_default_a_reference_is_never_fetched(client, file_host, tmp_path):
    own = client.ended(client.submit(quick_problem()))["links"]["problem"]
    inline = "data:application/json;base64," + base64.b64encode(json.dumps(quick_problem()).encode()).decode()
    for href in (own, inline):
        assert client.post(EXECUTE, json=order({"href": href})).json()["vehicles"] == 4
    (tmp_path / "problem.json").write_text(json.dumps(quick_problem()))
    for href in (f"http://{file_host.name}/problem.json", (tmp_path / "problem.json").as_uri()):
        assert "PRIVOL_OGC_INPUT_HOSTS" in client.post(EXECUTE, json=order({"href": href})).json()["detail"]
    assert file_host.paths == []


def test_keys_named_hosts_a_path_prefix_and_the_job_list(start, file_host):
    settings = {"api_keys": "a:one,b:two", "ogc_input_hosts": file_host.name, "root_path": "/plan"}
    server = start("serve", "--no-worker", **settings).ready()
    assert server.url.endswith("/plan")
    assert server.client.get("/ogc").json()["links"][0]["href"] == f"{server.url}/ogc"
    assert server.client.get("/ogc/jobs").status_code == server.client.post(EXECUTE).status_code == 401
    with server.connect("one") as client, server.connect("two") as stranger:

        def execute(path):
            return client.post(EXECUTE, json=order({"href": f"http://{file_host.name}{path}"}), headers=ASYNC)

        def listed(**query):
            return [job["jobID"] for job in client.get("/ogc/jobs", params=query).json()["jobs"]]

        assert "Redirects are not followed" in execute("/moved").json()["detail"]
        jobs = [execute("/problem.json").json() for _ in range(3)]
        old, middle, new = (job["jobID"] for job in jobs)
        assert stranger.get("/ogc/jobs").json()["jobs"] == []
        assert stranger.delete(f"/ogc/jobs/{old}").status_code == 404
        client.delete(f"/ogc/jobs/{middle}")
        assert listed(status="accepted,running", processID="line-planning", type="process") == [new, old]
        assert listed(datetime=f"../{jobs[1]['created']}", limit=1) == [middle]
        assert listed(datetime=jobs[0]["created"]) == [old]
        assert listed(processID="other") == listed(minDuration=0) == []
        links = {link["rel"]: link["href"] for link in client.get("/ogc/jobs?limit=2").json()["links"]}
        assert links["next"].startswith(f"{server.url}/ogc/jobs?")
        assert [job["jobID"] for job in client.get(links["next"]).json()["jobs"]] == [old]
        assert client.get("/ogc/jobs?datetime=May").status_code == 422


def test_jobs_are_filtered_by_duration(client):
    job = client.ended(client.submit(quick_problem()))
    query = {"datetime": job["created_at"], "maxDuration": 3600}
    assert [each["jobID"] for each in client.get("/ogc/jobs", params=query).json()["jobs"]] == [job["id"]]
    assert client.get("/ogc/jobs", params=query | {"minDuration": 3000}).json()["jobs"] == []
    for several in ("0,3000", [0, 3000]):
        assert len(client.get("/ogc/jobs", params=query | {"minDuration": several}).json()["jobs"]) == 1
    assert client.get("/ogc/jobs", params=query | {"maxDuration": "0,0"}).json()["jobs"] == []
    assert "minDuration" in client.get("/ogc/jobs?minDuration=1,x").json()["detail"]
    declared = {
        each["name"]: each
        for each in client.get("/ogc/api").json()["paths"]["/ogc/jobs"]["get"]["parameters"]
    }
    for name in ("minDuration", "maxDuration"):
        assert (declared[name]["schema"]["type"], declared[name]["schema"]["items"]["type"]) == (
            "array",
            "integer",
        )


def as_file(media_type, problem=None, **output):
    return order(problem, outputs={"solution": {"format": {"mediaType": media_type}, **output}})


def link_of(status, relation):
    (link,) = [link for link in status["links"] if link["rel"].endswith(relation)]
    return link


@pytest.mark.parametrize(("response", "media_type"), [("raw", "text/csv"), ("document", "application/json")])
def test_the_results_link_has_the_type_of_the_results(client, response, media_type):
    answer = client.post(EXECUTE, json=as_file("text/csv") | {"response": response}, headers=ASYNC)
    link = link_of(finished(client, answer.headers["location"]), "/results")
    assert link["type"] == client.get(link["href"]).headers["content-type"].partition(";")[0] == media_type


@pytest.mark.parametrize("csv_first", [False, True])
def test_a_key_holds_for_the_form_of_the_result_too(client, csv_first):
    first, second = (as_file("text/csv"), order()) if csv_first else (order(), as_file("text/csv"))
    headers = ASYNC | {"Idempotency-Key": f"form-{csv_first}"}
    url = client.post(EXECUTE, json=first, headers=headers).headers["location"]
    finished(client, url)
    before = client.get(f"{url}/results")
    for other in (second, first | {"response": "document"}):
        refused = client.post(EXECUTE, json=other, headers=headers)
        assert (refused.status_code, refused.json()["code"]) == (422, "idempotency_key_reused")
    assert client.post(EXECUTE, json=first, headers=headers).headers["location"] == url
    assert client.get(f"{url}/results").content == before.content


@pytest.mark.parametrize("media_type", ["application/geo+json", "application/zip"])
def test_a_map_of_stops_without_coordinates_is_refused_before_it_is_solved(client, media_type):
    refused = client.post(EXECUTE, json=as_file(media_type), headers=ASYNC)
    assert (refused.status_code, refused.json()["errors"][0]["pointer"]) == (
        422,
        "/inputs/problem/value/stops",
    )


@pytest.mark.parametrize("mode", ["value", "reference"])
def test_a_job_whose_result_cannot_be_written_has_failed(client, mode):
    infeasible = quick_problem(fleet=[{"id": "bus", "capacity": 70, "count": 1}])
    body = as_file("text/csv", infeasible, transmissionMode=mode)
    status = finished(client, client.post(EXECUTE, json=body, headers=ASYNC).headers["location"])
    assert status["status"] == "failed"
    assert "infeasible" in status["message"]
    link = link_of(status, "/exceptions")
    for answer in (client.get(link["href"]), client.post(EXECUTE, json=body)):
        assert (answer.status_code, answer.headers["content-type"]) == (422, link["type"])
        assert answer.json()["detail"] == status["message"]
    for wanted, listed in (("failed", [status]), ("successful", [])):
        query = {"status": wanted, "datetime": status["created"]}
        assert client.get("/ogc/jobs", params=query).json()["jobs"] == listed
    assert client.get(link_of(status, "related")["href"]).json()["status"] == "succeeded"


def test_the_report_comes_only_when_asked_for_and_can_run_nothing(client):
    report = client.post(EXECUTE, json=as_file("text/html"))
    assert report.headers["content-type"].startswith("text/html")
    assert "sandbox" in report.headers["content-security-policy"]
    document = client.post(EXECUTE, json=as_file("text/html") | {"response": "document"}).json()
    assert "<html" in document["solution"]["value"]
    assert client.post(EXECUTE, json=order(), headers={"Accept": "text/html"}).json()["vehicles"] == 4


def test_an_infeasible_problem_is_successful_as_json(client):
    infeasible = quick_problem(fleet=[{"id": "bus", "capacity": 70, "count": 1}])
    status = finished(client, client.post(EXECUTE, json=order(infeasible), headers=ASYNC).headers["location"])
    assert client.get(link_of(status, "/results")["href"]).json()["status"] == "infeasible"
