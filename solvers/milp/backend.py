"""Runs a python-mip model on HiGHS or CBC, and says only what the solver has proved."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.metadata import version

import mip
import numpy as np

from schemas.problem import Options
from solvers.arrays import Floats, Ints
from solvers.clock import Clock
from solvers.milp import highs

Status = mip.OptimizationStatus


@dataclass(frozen=True)
class Answer:
    """Every model minimises, and is bounded below."""

    values: Floats | None = None
    bound: float = -math.inf  # infinite if the model has no solution
    finished: bool = False


def solver_version(options: Options) -> str:
    return highs.version() if options.solver == "highs" else version("cbcbox")


@cache
def _load(solver: str) -> None:
    """cffi looks a function up at its first use, under a lock.

    If that first use is the garbage collector freeing a model while cffi holds the lock, it deadlocks.
    """
    if solver == "highs":
        _ = mip.highs.highslib.Highs_destroy
    else:
        _ = import_module("mip.cbc").cbclib.Cbc_deleteModel


def discard(model: mip.Model) -> None:
    """Free the solver's memory now. A model is full of cycles, so Python would do it much later."""
    model.solver.__del__()
    model.solver._model = None


def new_model(options: Options) -> mip.Model:
    _load(options.solver)
    # Without a solver's name, the environment or an installed Gurobi would decide.
    model = mip.Model(solver_name=mip.HIGHS if options.solver == "highs" else mip.CBC)
    model.verbose = 0
    model.threads = 1
    model.seed = options.seed % (2**31 - 1)
    if options.solver == "highs":
        model.solver.__class__ = highs.Highs
        model.solver.configure(random_seed=model.seed)
    return model


def run(
    model: mip.Model,
    clock: Clock,
    *,
    gap: float = 0.0,
    start: Ints | None = None,
    on_plan: Callable[[Floats], None] = lambda _values: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Answer:
    """`start` holds the first variables' values. CBC calls neither `on_plan` nor `should_stop`."""
    if clock.expired:
        return Answer()
    whole, solver = model.num_int > 0, model.solver
    model.max_mip_gap = gap
    seconds = clock.left
    if isinstance(solver, highs.Highs):
        if start is not None:
            solver.start_from(start)
        if whole:
            solver.watch(on_plan, lambda: clock.expired or should_stop())
            seconds = clock.afresh().left  # A better plan renews the patience meanwhile.
    elif start is not None:
        model.start = [(model.vars[index], float(value)) for index, value in enumerate(start) if value]

    status = model.optimize(max_seconds=max(seconds, 1e-3))
    if status in (Status.INFEASIBLE, Status.INT_INFEASIBLE, Status.UNBOUNDED):
        # HiGHS's "unbounded or infeasible" arrives as UNBOUNDED. CBC says "infeasible" when its
        # time runs out in preprocessing, which proves nothing.
        trusted = isinstance(solver, highs.Highs) or not clock.expired
        return Answer(bound=math.inf, finished=True) if trusted else Answer()
    if status not in (Status.OPTIMAL, Status.FEASIBLE, Status.NO_SOLUTION_FOUND):
        return Answer()
    found = status != Status.NO_SOLUTION_FOUND
    values = np.array([variable.x for variable in model.vars], dtype=float) if found else None
    bound = model.objective_bound if whole else model.objective_value if status == Status.OPTIMAL else None
    proved = bound is not None and abs(bound) < 1e29
    return Answer(values, float(bound) if proved else -math.inf, status == Status.OPTIMAL)
