"""docs/walkthrough.md, run as it is written."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support.processes import PATIENCE, ROOT, environment


def test_its_commands_lead_from_a_feed_to_a_better_plan(server, tmp_path):
    if missing := [tool for tool in ("bash", "curl", "jq") if not shutil.which(tool)]:
        pytest.skip(f"the walkthrough needs {', '.join(missing)}")
    manual = (ROOT / "docs" / "walkthrough.md").read_text(encoding="utf-8")
    script = "".join(re.findall(r"^```sh\n(.*?)^```", manual, re.S | re.M))
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    result = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script.replace("http://localhost:8000", server.url)],
        cwd=tmp_path,
        env={**environment(), "PATH": path, "no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
        timeout=2 * PATIENCE,
    )
    assert result.returncode == 0, result.stderr

    def read(name):
        return json.loads((tmp_path / name).read_bytes())

    figures = read("comparison.json")["figures"]
    assert read("solution.json")["reserve"] > figures["reserve"]["before"]
    assert 0 < figures["lines"]["after"] <= 6
    assert read("plan.geojson")["features"]
    assert read("revised.geojson")["features"]
    assert "frequencies.txt" in zipfile.ZipFile(tmp_path / "plan-gtfs.zip").namelist()
