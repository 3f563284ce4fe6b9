"""The catalogue's examples, each solved once for all the tests that read it."""

import json
from functools import cache

from solvers.catalogue import entries
from tests.solvers.oracle.judging import merged, solve

EXAMPLES = {entry.id: entry.problem for entry in entries()}


@cache
def solved(name, patch):
    """`patch` is a merge patch as JSON text, or empty."""
    # An example's own limit is meant for an idle machine.
    limit = 5 if "generate_lines" in EXAMPLES[name] else 120
    return solve(merged(EXAMPLES[name], json.loads(patch or "{}")), time_limit_seconds=limit)
