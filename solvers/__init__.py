"""Problem in, solution out. `solve` is public and stable; every other name here is internal."""

from solvers.solving import solve

__all__ = ["solve"]
