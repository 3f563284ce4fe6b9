"""The docs' examples, run as they are written."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support.problems import quick_problem
from tests.support.processes import PATIENCE, ROOT, environment


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.S | re.M)


@pytest.fixture
def run(server, tmp_path):
    """Runs all of a page's examples in one language, in a folder of their own, and gives what they print."""
    if missing := [tool for tool in ("bash", "curl", "jq") if not shutil.which(tool)]:
        pytest.skip(f"the docs' examples need {', '.join(missing)}")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    interpreters = {"sh": ["bash", "-euo", "pipefail"], "python": [sys.executable]}

    def run_page(page=None, language="sh", script=None):
        script = re.sub(r"(http://)?localhost:8000", server.url, script or "".join(blocks(page, language)))
        result = subprocess.run(
            [*interpreters[language], "-c", script],
            cwd=tmp_path,
            env={**environment(), "PATH": path, "no_proxy": "127.0.0.1"},
            capture_output=True,
            text=True,
            timeout=2 * PATIENCE,
        )
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run_page


def test_the_walkthrough_leads_from_a_feed_and_a_grid_to_a_better_network_and_its_report(run, tmp_path):
    def read(name):
        return json.loads((tmp_path / name).read_bytes())

    run("walkthrough.md")
    figures, solution = read("comparison.json")["figures"], read("solution.json")
    assert solution["travel"]["minutes"] < solution["travel"]["minutes_today"]
    assert solution["vehicles"] <= figures["vehicles"]["before"]
    assert figures["travel_minutes"]["change"] <= 0 < figures["lines"]["after"] <= 7
    assert read("plan.geojson")["features"]
    for report in ("report.html", "revised.html"):
        assert "Who gains" in (tmp_path / report).read_text(encoding="utf-8")
    assert "frequencies.txt" in zipfile.ZipFile(tmp_path / "plan-gtfs.zip").namelist()


def test_the_apis_examples_give_a_plan_a_revision_and_an_evaluation(run, client):
    assert json.loads(run("api.md"))["solution"]["status"] == "optimal"
    revision, evaluation = map(json.loads, blocks("api.md", "json"))
    parent = client.ended(client.submit(quick_problem()))
    revised = client.ended(client.post(parent["links"]["revisions"], json=revision).raise_for_status().json())
    assert client.solution(revised)["objective"] == "max_reserve"
    figures = client.post("/v1/evaluate", json={**evaluation, "problem": quick_problem()}).json()
    assert figures["vehicles"] == 5


def test_the_ogc_examples_give_a_plan_and_its_geojson(run, client):
    job = client.ended(client.submit(json.loads((ROOT / "examples" / "town.json").read_bytes())))
    assert int(run("ogc.md", "python")) == client.solution(job)["vehicles"]
    (order,) = blocks("ogc.md", "json")
    answer = client.post("/ogc/processes/line-planning/execution", content=order.replace("ID", job["id"]))
    assert answer.json()["type"] == "FeatureCollection"


def test_the_readmes_call_gives_a_plan(run):
    (call,) = [block for block in blocks("../README.md", "sh") if block.startswith("curl")]
    assert json.loads(run(script=call))["solution"]["status"] == "optimal"


def test_the_python_example_and_the_limits_on_generated_lines_are_accepted(run, client):
    assert int(run("architecture.md", "python")) == 26
    (patch,) = map(json.loads, blocks("generating-lines.md", "json"))
    assert client.post("/v1/validate", json=quick_problem(**patch)).status_code == 200


def test_the_commands_and_exports_examples_write_their_files(run, client, tmp_path):
    town = (ROOT / "examples" / "town.json").read_bytes()
    (tmp_path / "problem.json").write_bytes(town)
    job = client.ended(client.submit(json.loads(town)))
    (tmp_path / "solution.json").write_text(json.dumps(client.solution(job)))
    run(script="".join(blocks("command.md", "sh") + blocks("export.md", "sh")).replace("JOB_ID", job["id"]))
    assert json.loads((tmp_path / "plan.json").read_bytes())["vehicles"] == 26
    geojson = list(tmp_path.glob("*.geojson"))
    assert len(geojson) == 2 and all(json.loads(path.read_bytes())["features"] for path in geojson)
    assert zipfile.is_zipfile(tmp_path / "plan.xlsx") and zipfile.is_zipfile(tmp_path / "feed.zip")


def test_the_imports_examples_read_barts_feed_and_ridership(run, shared, tmp_path):
    ridership = shared / "data" / "bart-od"
    (tmp_path / "feed.zip").symlink_to(shared / "data" / "gtfs" / "bart.zip")
    (tmp_path / "ridership.xlsx").symlink_to(next(ridership.glob("*.xlsx")))
    (tmp_path / "codes.csv").symlink_to(ridership / "station_codes.csv")
    periods = json.loads(run("import.md"))["problem"]["periods"]
    assert [period["id"] for period in periods] == ["peak", "midday"]
    assert json.loads((tmp_path / "problem.json").read_bytes())["demand"]
