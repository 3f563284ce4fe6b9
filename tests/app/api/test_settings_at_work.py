"""One server with low limits, behind a proxy, and with no worker, so that its jobs wait."""

import gzip
import http.client
import json
import re
import select
import socket
import zlib
from contextlib import ExitStack

import pytest

from tests.support.problems import quick_problem
from tests.support.processes import Privol

MB = 2**20
PROBLEM = json.dumps(quick_problem()).encode()


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    process = Privol(
        tmp_path_factory.mktemp("strict"),
        *("serve", "--no-worker"),
        max_body_mb=3,
        max_edges=2,
        max_time_limit_seconds=10,
        max_waiting_jobs=2,
        root_path="/planning/",
        open_access=True,
        allowed_hosts="plans.example",
        cors_origins="https://gis.example",
    )
    try:
        client = process.ready().client
        client.base_url = process.url.removesuffix("/planning")
        yield client
    finally:
        process.stop()


def pieces(content, size):
    return (content[start : start + size] for start in range(0, len(content), size))


def socket_to(client):
    return socket.create_connection((client.base_url.host, client.base_url.port), timeout=60)


def test_a_declared_length_is_refused_before_any_of_the_body_is_sent(strict):
    with socket_to(strict) as connection:
        connection.sendall(b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999999\r\n\r\n")
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_headers_that_never_end_are_cut_off(strict):
    with socket_to(strict) as connection:
        connection.sendall(b"GET /healthz HTTP/1.1\r\nX-Long: " + b"a" * MB)
        assert connection.recv(12) == b"HTTP/1.1 400"


def test_large_bodies_that_pile_up_are_refused_while_small_ones_pass(strict):
    head = b"POST /v1/validate HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n" % (3 * MB)
    with ExitStack() as stack:
        connections = [stack.enter_context(socket_to(strict)) for _ in range(9)]
        for connection in connections:
            connection.sendall(head + bytes(3 * MB - 1))
        answered, _, _ = select.select(connections, [], [], 60)
        assert answered[0].recv(12) == b"HTTP/1.1 503"
        assert strict.post("/v1/validate", content=PROBLEM).status_code == 200


def test_a_client_that_sends_everything_before_it_reads_still_sees_the_refusal(strict):
    connection = http.client.HTTPConnection(strict.base_url.host, strict.base_url.port, timeout=60)
    connection.request("POST", "/v1/jobs", bytes(30 * MB), {"Connection": "close"})
    assert "PRIVOL_MAX_BODY_MB" in json.load(connection.getresponse())["detail"]


@pytest.mark.parametrize("pack", [None, gzip.compress, zlib.compress])
@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(("size", "status"), [(3 * MB, 200), (3 * MB + 1, 413)])
def test_the_body_limit_counts_what_arrives_unpacked(strict, pack, chunked, size, status):
    body = (pack or bytes)(PROBLEM.rjust(size))
    headers = {"Content-Encoding": "gzip" if pack is gzip.compress else "deflate"} if pack else {}
    content = pieces(body, len(body) // 7) if chunked else body
    assert strict.post("/v1/validate", content=content, headers=headers).status_code == status


@pytest.mark.parametrize(
    ("body", "encoding", "status"),
    [
        (PROBLEM, "gzip", 400),
        (b"", "gzip", 400),
        (gzip.compress(PROBLEM, mtime=0)[:-5], "gzip", 400),
        (gzip.compress(PROBLEM, mtime=0) + b"more", "gzip", 400),
        (PROBLEM, "br", 415),
    ],
    ids=["plain", "empty", "cut", "overlong", "unknown"],
)
def test_bad_compression_is_refused(strict, body, encoding, status):
    response = strict.post("/v1/validate", content=body, headers={"Content-Encoding": encoding})
    assert response.json()["status"] == status


def test_a_limit_names_its_setting(strict):
    big = quick_problem(edges=[{}] * 3)
    for path, body, pointer, setting in [
        ("/v1/validate", big, "/edges", "PRIVOL_MAX_EDGES"),
        ("/v1/evaluate", {"problem": big}, "/problem/edges", "PRIVOL_MAX_EDGES"),
        (
            "/v1/jobs",
            quick_problem(options={"time_limit_seconds": 11}),
            "/options/time_limit_seconds",
            "TIME",
        ),
    ]:
        (error,) = strict.post(path, json=body).json()["errors"]
        assert error["pointer"] == pointer
        assert setting in error["detail"]


def test_waiting_jobs_are_limited_but_a_repeated_request_is_still_answered(strict):
    key = {"Idempotency-Key": "first"}
    jobs = [strict.post("/v1/jobs", content=PROBLEM, headers=key).json(), strict.submit(quick_problem())]
    refusal = strict.post("/v1/jobs", content=PROBLEM)
    assert (refusal.status_code, int(refusal.headers["Retry-After"])) == (429, 10)
    assert strict.post(jobs[0]["links"]["revisions"], json={}).status_code == 429
    assert strict.post("/v1/jobs", content=PROBLEM, headers=key).json()["id"] == jobs[0]["id"]
    assert strict.post(jobs[0]["links"]["cancel"]).json()["status"] == "cancelled"
    jobs.append(strict.submit(quick_problem()))
    for job in jobs:
        strict.delete(job["links"]["self"])


def test_the_default_time_limit_yields_to_the_operators(strict):
    job = strict.submit(quick_problem())
    assert strict.get(job["links"]["problem"]).json()["options"] == {"time_limit_seconds": 10}
    assert job["links"]["self"] == f"/planning/v1/jobs/{job['id']}"
    strict.delete(job["links"]["self"])


@pytest.mark.parametrize("kept", ["", "/planning"])
def test_the_manual_works_offline_whether_or_not_the_proxy_strips_its_prefix(strict, kept):
    links = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", strict.get(f"{kept}/docs").text)
    assert len(links) == 4
    for link in links:
        assert link.startswith("/planning/")
        assert strict.get(kept + link.removeprefix("/planning")).status_code == 200
    assert strict.get(f"{kept}/openapi.json").json()["servers"] == [{"url": "/planning"}]


def test_named_hosts_and_origins_are_let_in(strict):
    for headers in ({"Host": "plans.example"}, {"Origin": "https://plans.example"}):
        assert strict.get("/v1/jobs", headers=headers).status_code == 200
    origin = {"Origin": "https://gis.example"}
    asked = strict.options("/v1/jobs", headers={**origin, "Access-Control-Request-Method": "POST"})
    refused = strict.post("/v1/validate", content=b"{", headers=origin)
    assert (asked.status_code, refused.status_code) == (200, 422)
    assert refused.headers["Access-Control-Allow-Origin"] == "https://gis.example"
    assert strict.get("/v1/jobs", headers={"Origin": "https://other.example"}).status_code == 403


def test_open_access_answers_by_address_but_by_no_foreign_name(strict):
    answers = [strict.get("/v1/jobs", headers={"Host": host}) for host in ("192.0.2.1", "other.example")]
    assert [answer.status_code for answer in answers] == [200, 403]
