"""Runs a python-mip model on HiGHS or CBC, and says only what the solver has proved."""

import io
import math
import os
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.metadata import version
from types import ModuleType

import mip
import numpy as np

from schemas.problem import Options
from solvers.milp import highs
from solvers.milp.failures import SolverFailure
from solvers.runtime.arrays import Floats, Ints
from solvers.runtime.clock import Clock

Status = mip.OptimizationStatus


@dataclass(frozen=True)
class Answer:
    """Every model minimises, and is bounded below."""

    values: Floats | None = None
    bound: float = -math.inf  # infinite if the model has no solution
    finished: bool = False


@dataclass(frozen=True)
class Branching:
    """How a MILP is run. CBC makes no calls back."""

    gap: float
    start: Ints | None  # the first variables' values
    most: Ints  # and their upper bounds
    heuristics: bool
    on_plan: Callable[[Floats], object]
    should_stop: Callable[[float], bool]  # gets the bound so far


def solver_version(options: Options) -> str:
    return highs.version() if options.solver == "highs" else version("cbcbox")


def _import_cbc() -> ModuleType:
    """cbcbox picks its build by /proc/cpuinfo, which under emulation describes another processor."""
    features = import_module("numpy._core._multiarray_umath").__cpu_features__
    if features.get("SSE2") and not (features["AVX2"] and features["FMA3"]):
        os.environ.setdefault("CBCBOX_BUILD", "generic")
    with redirect_stdout(io.StringIO()):  # It announces a build that was asked for.
        return import_module("mip.cbc")


@cache
def _load(solver: str) -> None:
    """cffi looks a function up at its first use, under a lock.

    If that first use is the garbage collector freeing a model while cffi holds the lock, it deadlocks.
    """
    _ = highs.highs.highslib.Highs_destroy if solver == "highs" else _import_cbc().cbclib.Cbc_deleteModel


def discard(model: mip.Model) -> None:
    """Free the solver's memory now. A model is full of cycles, so Python would do it much later."""
    model.solver.__del__()
    model.solver._model = None


def new_model(options: Options, *, relaxed: bool) -> mip.Model:
    # Relaxations always go to HiGHS: CBC prints its LP log, and no setting stops that.
    solver = "highs" if relaxed else options.solver
    _load(solver)
    # Without a solver's name, the environment or an installed Gurobi would decide.
    model = mip.Model(solver_name=mip.HIGHS if solver == "highs" else mip.CBC)
    model.verbose = 0
    model.threads = 1
    model.seed = options.seed % (2**31 - 1)
    if solver == "highs":
        model.solver.__class__ = highs.Highs
        # HiGHS keeps one scheduler for the process, sized by its first run, and python-mip sets it too late.
        model.solver.configure(threads=1, random_seed=model.seed, large_matrix_value=1e300)
    return model


def run(model: mip.Model, clock: Clock, branching: Branching | None = None) -> Answer:
    """Solve a MILP, or without `branching` an LP."""
    if clock.expired:
        return Answer()
    whole, solver, seconds = branching is not None, model.solver, clock.left
    if branching is not None:
        model.max_mip_gap = branching.gap
        if isinstance(solver, highs.Highs):
            solver.use_heuristics(branching.heuristics)
            if branching.start is not None:
                solver.start_from(branching.start, branching.most, seconds)
            solver.watch(branching.on_plan, lambda bound: clock.expired or branching.should_stop(bound))
            seconds = clock.afresh().left  # A better plan renews the patience meanwhile.
        elif branching.start is not None:
            model.start = [
                (model.vars[index], float(units)) for index, units in enumerate(branching.start) if units
            ]

    status = model.optimize(max_seconds=max(seconds, 1e-3))
    if status in (Status.INFEASIBLE, Status.INT_INFEASIBLE, Status.UNBOUNDED):
        # HiGHS's "unbounded or infeasible" arrives as UNBOUNDED. CBC says "infeasible" when its
        # time runs out in preprocessing, which proves nothing.
        trusted = isinstance(solver, highs.Highs) or not clock.expired
        return Answer(bound=math.inf, finished=True) if trusted else Answer()
    if status == Status.ERROR and not clock.expired:
        raise SolverFailure("it ended with an error")
    if status not in (Status.OPTIMAL, Status.FEASIBLE, Status.NO_SOLUTION_FOUND):
        return Answer()
    found = status != Status.NO_SOLUTION_FOUND
    values = np.array([variable.x for variable in model.vars], dtype=float) if found else None
    bound = model.objective_bound if whole else model.objective_value if status == Status.OPTIMAL else None
    proved = float(bound) if bound is not None and abs(bound) < 1e29 else -math.inf
    if branching is not None and status == Status.OPTIMAL and model.objective_value is not None:
        # CBC can leave its bound a tolerance short of the optimum that it has proved.
        best = float(model.objective_value)
        proved = max(proved, best - branching.gap * abs(best))
    return Answer(values, proved, status == Status.OPTIMAL)
