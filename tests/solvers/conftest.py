import runpy
import sys
from types import SimpleNamespace

import pytest

from solvers.warming import warm_up


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    """Otherwise the first solve would spend its time limit compiling."""
    warm_up()


@pytest.fixture(scope="session")
def contract_checker(shared):
    """The contract's own check_plan.py, which shares no code with ours."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(shared / "tools")
        patch.setattr(sys, "dont_write_bytecode", True)
        return SimpleNamespace(**runpy.run_path(shared / "tools" / "check_plan.py"))
