"""The contract's own tools, against a real server."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize("kind", ["cases", "choice-cases"])
def test_every_case_is_accepted(shared, server, kind):
    # -E: the tool imports from its own folder, which an earlier test's PYTHONSAFEPATH would forbid.
    command = [sys.executable, "-B", "-E", shared / "tools" / "accept.py", server.url, kind]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert f"{len(list(shared.glob(kind + '/*.json')))} passed, 0 failed" in result.stdout
