"""At most `max_route_changes` lines are added to today's plan or dropped from it."""

from solvers.plans import measures
from solvers.requirements.forms import Limit

RULE = Limit("max_route_changes", measures.route_changes, "lines added or dropped")
