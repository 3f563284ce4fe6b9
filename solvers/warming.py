"""Gets a process ready, so that no job pays for compiling or for loading a solver."""

from schemas import read_problem
from solvers.solving import solve

_SMALL_PROBLEM = {
    "edges": [{"from": "a", "to": "b", "minutes": 10}, {"from": "b", "to": "c", "minutes": 10}],
    "demand": [{"from": "a", "to": "c", "passengers": 100}],
    "lines": [{"id": "1", "stops": ["a", "b", "c"]}],
    "fleet": [{"id": "bus", "capacity": 50, "count": 3}],
    "objective": "max_reserve",
    "requirements": {"min_direct_share": 0.5},
    "generate_lines": {"max_rounds": 1},
    "options": {"time_limit_seconds": 3600},
}


def warm_up() -> None:
    """Solve a problem that uses every compiled loop. The first time on a machine, this compiles them."""
    solve(read_problem(_SMALL_PROBLEM))
