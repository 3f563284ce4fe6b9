"""The works that the plan needs cost at most `build_budget`."""

from solvers.plans import measures
from solvers.requirements.forms import Limit

RULE = Limit("build_budget", measures.build_cost, "in building costs")
