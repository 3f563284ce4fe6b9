"""Every plan of a tiny problem, one by one."""

from itertools import product
from math import prod

from tests.solvers.oracle.choosing import reference_for
from tests.solvers.oracle.passengers import pick
from tests.solvers.oracle.reference import ROUNDING

# Of a type with no count, plans with up to so many vehicles are listed.
UNLIMITED = 4


class TooManyPlans(Exception):
    pass


def _shares(total, lines):
    """Every way to put at most `total` vehicles on the lines."""
    if not lines:
        yield {}
        return
    for count in range(total + 1):
        for rest in _shares(total - count, lines[1:]):
            yield {lines[0]: count, **rest} if count else rest


def _valid_shifts(reference, period, most):
    by_type = []
    for kind, vehicle in reference.fleet.items():
        lines = [line for line in reference.lines if reference.may_run(kind, line)]
        count = pick(vehicle.get("count"), period, UNLIMITED)
        if prod((count + k) / k for k in range(1, len(lines) + 1)) > most:
            raise TooManyPlans
        by_type.append([(kind, share) for share in _shares(count, lines)])
    if prod(map(len, by_type)) > most:
        raise TooManyPlans
    for choice in product(*by_type):
        running = {}
        for kind, share in choice:
            for line, count in share.items():
                running.setdefault(line, {})[kind] = count
        if not (shift := reference.shift(period, running)).broken:
            yield shift


def valid_plans(problem, most=4000):
    """The figures of each plan that breaks no rule. Raises TooManyPlans rather than look at over `most`."""
    reference = reference_for(problem)
    shifts = [list(_valid_shifts(reference, period, most)) for period in reference.hours]
    if prod(map(len, shifts)) > most:
        raise TooManyPlans
    return [day for day in map(reference.combine, product(*shifts)) if not day["broken"]]


def best_rank(problem, plans):
    """The best plan's rank, where figures that differ only by rounding are ties. None without a plan."""
    ranks = list(map(reference_for(problem).rank, plans))
    for level in range(len(ranks[0]) if ranks else 0):
        least = min(rank[level] for rank in ranks)
        ranks = [rank for rank in ranks if rank[level] <= least + abs(least) * ROUNDING]
    return ranks[0] if ranks else None


def is_complete(problem):
    """Whether the enumeration misses no plan."""
    return all("count" in vehicle for vehicle in problem["fleet"])
