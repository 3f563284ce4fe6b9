import subprocess
import sys

import pytest

from tests.support.processes import ROOT, environment


@pytest.fixture
def beside_highspy(tmp_path):
    """Runs Python where a highspy is installed that, like its release 1.16, python-mip cannot use."""
    (tmp_path / "highspy").mkdir()
    (tmp_path / "highspy" / "_core.py").touch()

    def run(code):
        places = environment() | {"PYTHONPATH": f"{ROOT}:{tmp_path}"}
        return subprocess.run([sys.executable, "-c", code], env=places, capture_output=True, text=True)

    return run


def test_an_installed_highspy_does_not_replace_highsbox(beside_highspy):
    result = beside_highspy(
        "import solvers, mip.highs; from solvers.milp import highs; print(highs.version(), mip.highs.libfile)"
    )
    assert result.stderr == ""
    assert result.stdout.startswith("1.15.")
    assert "highsbox" in result.stdout


def test_a_program_that_loaded_another_library_first_is_told(beside_highspy):
    result = beside_highspy("import mip.highs; import solvers.milp.library")
    assert "highspy/_core.py before privol could choose" in result.stderr
