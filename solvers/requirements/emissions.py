"""The plan emits at most `max_emissions`."""

from solvers import measures
from solvers.requirements.base import Limit

RULE = Limit("max_emissions", measures.emissions, "in emissions")
