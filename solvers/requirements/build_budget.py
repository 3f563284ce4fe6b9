"""The works that the plan needs cost at most `build_budget`."""

from solvers import measures
from solvers.requirements.base import Limit

RULE = Limit("build_budget", measures.build_cost, "in building costs")
