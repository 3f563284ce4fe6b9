"""openapi.yaml is true."""

import subprocess
import sys

import yaml

from tests.support.problems import quick_problem
from tests.support.processes import ROOT

DESCRIPTION = ROOT / "openapi.yaml"
# A schema cannot say that a line's stops must exist, so "valid data is accepted" is not among them.
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "negative_data_rejection",
    "ignored_auth",
    "use_after_free",
    "ensure_resource_availability",
]
CONFIGURATION = """
[parameters]
"query.wait" = 0

[[operations]]
exclude-method = "DELETE"

[operations.parameters]
"path.id" = "{job}"
"path.jobID" = "{job}"
"path.processID" = "line-planning"
"query.with" = "{job}"
"query.wait" = 0
"""


def test_the_file_has_not_drifted(client):
    assert yaml.safe_load(DESCRIPTION.read_text()) == client.get("/openapi.json").json(), "run `make openapi`"


def test_the_manuals_examples_can_be_sent_as_they_are(client):
    job = client.ended(client.submit(quick_problem()))
    paths = client.get("/openapi.json").json()["paths"]
    for path in ("/v1/jobs", "/v1/jobs/{id}/revisions", "/v1/validate", "/v1/evaluate"):
        example = paths[path]["post"]["requestBody"]["content"]["application/json"]["example"]
        assert client.post(path.format(id=job["id"]), json=example).is_success


def test_schemathesis_finds_no_server_error_and_no_breach(start, postgres, tmp_path):
    """On PostgreSQL, the stricter database, and with a real job, so that not every answer is a 404."""
    server = start(
        "serve", api_keys="fuzz:key", database_url=postgres.new_database(), max_time_limit_seconds=5
    )
    client = server.ready().connect("key")
    job = client.ended(client.submit(quick_problem()))
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION.format(job=job["id"]))
    command = [sys.executable, "-m", "schemathesis.cli", "run", DESCRIPTION, "--url", server.url]
    command += ["--header", "Authorization: Bearer key", "--checks", ",".join(CHECKS), "--seed", "1"]
    command += ["--max-examples", "10", "--phases", "examples,fuzzing", "--generation-database", "none"]
    command += ["--suppress-health-check", "all", "--no-shrink"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert result.returncode == 0, result.stdout + result.stderr
    assert server.events("POST /v1/evaluate")
