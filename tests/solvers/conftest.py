import runpy
import sys
from types import SimpleNamespace

import pytest

from solvers.runtime.compiling import COMPILED
from solvers.warming import warm_up


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    """Whatever the tests solve, nothing may compile after the warm-up, as it would eat a job's time."""
    warm_up()
    warm = {loop: list(loop.signatures) for loop in COMPILED}
    yield
    assert not [loop.__name__ for loop in COMPILED if loop.signatures != warm.get(loop)]


@pytest.fixture(scope="session")
def contract_checker(shared):
    """The contract's own check_plan.py, which shares no code with ours."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(shared / "tools")
        patch.setattr(sys, "dont_write_bytecode", True)
        return SimpleNamespace(**runpy.run_path(shared / "tools" / "check_plan.py"))
