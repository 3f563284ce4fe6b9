"""The problem, the solution and the checks on them. What `__all__` lists is public and stable."""

from schemas.comparison import Comparison
from schemas.errors import Fault, InvalidProblem, Notice
from schemas.lines import Line, Plan
from schemas.problem import Problem
from schemas.reading import read_problem
from schemas.solution import Evaluation, Progress, Solution

__all__ = [
    "Comparison",
    "Evaluation",
    "Fault",
    "InvalidProblem",
    "Line",
    "Notice",
    "Plan",
    "Problem",
    "Progress",
    "Solution",
    "read_problem",
]
