"""Gets a process ready, so that no job pays for compiling or for loading a solver."""

from functools import cache
from typing import Any

from schemas import Problem, read_problem
from solvers.methods.job import run_job
from solvers.runtime.compiling import COMPILED

_TINY: dict[str, Any] = {
    "edges": [{"from": "a", "to": "b", "minutes": 10}, {"from": "b", "to": "c", "minutes": 10}],
    "demand": [{"from": "a", "to": "c", "passengers": 100}],
    "lines": [{"id": "1", "stops": ["a", "b", "c"]}],
    "fleet": [{"id": "bus", "capacity": 50, "count": 3}],
    "objective": "max_reserve",
    "requirements": {"min_direct_share": 0.5},
    "options": {"time_limit_seconds": 3600},
}


def warm_up() -> None:
    """Makes every compiled loop ready. The first time on a machine, this compiles them."""
    _fixed_loads()
    _route_choice()
    if missed := [loop.__name__ for loop in COMPILED if not loop.signatures]:
        raise RuntimeError(f"The warm-up does not reach {', '.join(missed)}, which would compile in a job.")


def warm_up_for(problem: Problem) -> None:
    """Only what its passenger model needs."""
    (_fixed_loads if problem.route_choice is None else _route_choice)()


@cache
def _fixed_loads() -> None:
    # With no line given, the first ones have to be generated.
    run_job(read_problem({**_TINY, "lines": [], "generate_lines": {"max_rounds": 1}}))


@cache
def _route_choice() -> None:
    run_job(read_problem({**_TINY, "route_choice": {}, "generate_lines": {"max_rounds": 1}}))
