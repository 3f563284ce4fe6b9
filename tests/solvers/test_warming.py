"""Nothing compiles in a job, and no number of processors upsets one."""

import pkgutil
import shutil
import subprocess
import sys
from importlib import import_module

import pytest
from numba.core.dispatcher import Dispatcher

import solvers
from solvers.runtime.compiling import COMPILED
from tests.solvers.oracle.judging import read
from tests.support.processes import environment
from tests.support.small import small_problem

SOLVE_THE_CATALOGUE = """
import solvers
from schemas import read_problem
from solvers.catalogue import entries

for entry in entries():
    options = {**entry.problem.get("options", {}), "time_limit_seconds": 120, "stall_seconds": 0.25}
    solution = solvers.solve(read_problem({**entry.problem, "options": options}))
    failures = [warning.message for warning in solution.warnings if warning.code == "solver_failed"]
    assert solution.lines and not failures, (entry.id, solution.status, failures)
"""


def test_the_warm_up_reaches_every_loop_of_every_module():
    modules = [import_module(found.name) for found in pkgutil.walk_packages(solvers.__path__, "solvers.")]
    functions = {
        value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)
    }
    loops = {function for function in functions if not function.targetoptions.get("no_cpython_wrapper")}
    assert loops == set(COMPILED)
    assert [loop.__name__ for loop in loops if not loop.signatures] == []


def test_the_warm_up_does_not_count_against_the_limit(monkeypatch):
    def take_an_hour(_problem):
        for name, module in list(sys.modules.items()):
            if name.startswith("solvers") and hasattr(module, "monotonic"):
                monkeypatch.setattr(module, "monotonic", lambda now=module.monotonic: now() + 3600)

    monkeypatch.setattr("solvers.solving.warm_up_for", take_an_hour)
    assert solvers.solve(read(small_problem())).status == "optimal"


@pytest.mark.parametrize("processors", [1, 8, 64])
def test_every_example_solves_on_any_number_of_processors(processors, tmp_path):
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("reporting other processors takes Linux and a C compiler")
    (tmp_path / "count.c").write_text(f"int get_nprocs(void) {{ return {processors}; }}")
    subprocess.run(["cc", "-shared", "-fPIC", "count.c", "-o", "count.so"], cwd=tmp_path, check=True)
    settings = {**environment(), "LD_PRELOAD": str(tmp_path / "count.so")}
    run = subprocess.run(
        [sys.executable, "-c", SOLVE_THE_CATALOGUE], env=settings, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
