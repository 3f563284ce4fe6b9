"""Callers behind a proxy, and on pages of another origin."""

import pytest

from tests.support.problems import quick_problem

PROXIED = {"X-Forwarded-Host": "plans.example", "X-Forwarded-Proto": "https"}


@pytest.mark.parametrize(
    ("headers", "base"),
    [
        ({}, "https://plans.example"),
        ({"X-Forwarded-Port": "443"}, "https://plans.example"),
        ({"X-Forwarded-Port": "8443"}, "https://plans.example:8443"),
        (
            {"X-Forwarded-Host": "plans.example:8443, inner", "X-Forwarded-Port": "81"},
            "https://plans.example:8443",
        ),
        ({"X-Forwarded-Host": "[2001:db8::1]"}, "https://[2001:db8::1]"),
        ({"X-Forwarded-Host": "not/a>host", "Host": "localhost"}, "https://localhost"),
    ],
)
def test_links_name_the_host_that_the_caller_used(client, headers, base):
    for path in ("/ogc", "/ogc/jobs?limit=1"):
        assert client.get(path, headers=PROXIED | headers).json()["links"][0]["href"] == base + path


def test_a_forwarded_name_does_not_stand_in_for_the_host_that_is_guarded(client):
    assert (
        client.get("/ogc", headers={"Host": "other.example", "X-Forwarded-Host": "localhost"}).status_code
        == 403
    )


def test_an_unlisted_proxy_is_not_believed_and_a_listed_origin_reads_every_header(start, monkeypatch):
    monkeypatch.setenv("FORWARDED_ALLOW_IPS", "127.0.0.2")
    server = start("serve", "--no-worker", cors_origins="https://gis.example").ready()
    answer = server.client.post(
        "/ogc/processes/line-planning/execution",
        json={"inputs": {"problem": quick_problem()}},
        headers=PROXIED | {"Origin": "https://gis.example", "Prefer": "respond-async"},
    )
    assert answer.headers["location"].startswith(f"{server.url}/ogc/jobs/")
    exposed = set(answer.headers["access-control-expose-headers"].split(", "))
    assert exposed >= {"Link", "Location", "Preference-Applied"}
