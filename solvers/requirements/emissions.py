"""The plan emits at most `max_emissions`."""

from solvers.plans import measures
from solvers.requirements.forms import Limit

RULE = Limit("max_emissions", measures.emissions, "in emissions")
