"""The checks on a problem that need its loads."""

from itertools import pairwise

import numpy as np

from schemas import InvalidProblem, Notice, Problem
from schemas.checks.coverage import unserved_section
from schemas.errors import fault
from solvers.answers.warnings import problem_warnings
from solvers.network.candidates import Network


def check(problem: Problem) -> list[Notice]:
    """For a problem from `read_problem`: raises InvalidProblem if a job would, else gives its warnings."""
    # Demand that is assigned over the candidates' sections cannot load any other.
    uncertain = problem.assigns_to_network() and problem.generate_lines is None
    if (uncertain or problem.zones) and problem.route_choice is None and not problem.has_given_loads():
        require_coverage(Network(problem))
    return list(problem_warnings(problem))


def require_coverage(network: Network) -> None:
    problem, streets = network.problem, network.streets
    if problem.route_choice is None and not network.loads.any():
        raise InvalidProblem([fault("There is no load at all: every trip is quickest on foot.", "demand")])
    if problem.generate_lines is not None:
        return
    unserved = np.flatnonzero(network.crowding.loaded.any(axis=1) & ~network.run_by_candidates)
    one_per_edge = {int(streets.edge[section]): section for section in unserved[::-1]}
    if one_per_edge:
        raise InvalidProblem(
            [unserved_section(streets.sections[s], edge) for edge, s in sorted(one_per_edge.items())]
        )


def moved_loads(before: Problem, after: Problem) -> list[Notice]:
    """A warning if the candidates of `after` send its demand along other paths than those of `before`."""
    if (
        after.has_given_loads()
        or after.route_choice
        or after.assigns_to_network()
        or before.lines == after.lines
    ):
        return []
    new = Network(after)
    sections = new.streets.section_index
    still_possible = [
        line.model_copy(update={"cycle_minutes": None, "min_vehicles": None, "max_vehicles": None})
        for line in before.lines
        if all(pair in sections for leg in line.legs() for pair in pairwise(leg))
    ]
    old = Network(after.model_copy(update={"lines": still_possible}), new.streets)
    shift = np.abs(new.loads - old.loads).max(axis=1)
    moved = shift > 1e-9 * new.loads.max()
    if not moved.any():
        return []
    message = (
        f"The changed candidates send passengers along other paths: the loads of {moved.sum()} sections "
        f"differ from the parent's, most on {new.streets.section_name(int(shift.argmax()))} "
        f"({shift.max():.6g} an hour)."
    )
    return [Notice(code="loads_moved", message=message, pointer="/lines")]
