import mip
import pytest

import solvers
from tests.solvers.oracle.judging import read
from tests.support.problems import endless_problem


@pytest.mark.parametrize("broken", ["optimize", "add_var"])
def test_a_failing_solver_leaves_the_searchs_plan_and_a_warning(monkeypatch, broken):
    def fail(*_arguments, **_named):
        raise mip.InterfacingError("out of threads")

    monkeypatch.setattr(mip.Model, broken, fail)
    solution = solvers.solve(
        read(endless_problem(side=3, lines=10), stall_seconds=0.3, time_limit_seconds=120)
    )
    assert solution.status == "feasible"
    assert [
        "out of threads" in warning.message
        for warning in solution.warnings
        if warning.code == "solver_failed"
    ] == [True]
