"""At most `max_lines` chosen lines, over all periods (rq6, rq7)."""

from solvers.plans import measures
from solvers.requirements.forms import Limit

RULE = Limit("max_lines", measures.lines, "lines")
