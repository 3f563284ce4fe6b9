"""What a planner should know about a problem or a plan, though nothing is wrong."""

from collections.abc import Iterator

import numpy as np

from schemas import Notice, Problem
from schemas.errors import pointer
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import at_most


def pointing_into(problem: Problem, notices: list[Notice]) -> list[Notice]:
    """A plan may have lines that the problem lacks, to which nothing can point."""
    for notice in notices:
        table, _, index = (notice.pointer or "").rpartition("/")
        if table == "/lines" and int(index) >= len(problem.lines):
            notice.pointer = None
    return notices


def data_warnings(problem: Problem) -> Iterator[Notice]:
    for index, caveat in enumerate(problem.caveats):
        yield Notice(**dict(caveat), pointer=pointer("caveats", index))
    seen: set[tuple[str, str]] = set()
    repeated, circular = [], []
    for index, row in enumerate(problem.demand):
        if row.from_ == row.to:
            circular.append(index)
        elif (pair := (row.from_, row.to)) in seen:
            repeated.append(index)
        else:
            seen.add(pair)
    kinds = [
        ("repeated_demand", repeated, "repeat an earlier pair of stops are added to it"),
        ("demand_to_itself", circular, "lead from a stop to itself are ignored"),
    ]
    for code, rows, what in kinds:
        if rows:
            row = problem.demand[rows[0]]
            message = (
                f'Demand rows that {what}: {len(rows)} in all, the first from "{row.from_}" to "{row.to}".'
            )
            yield Notice(code=code, message=message, pointer=pointer("demand", rows[0]))


def problem_warnings(problem: Problem) -> Iterator[Notice]:
    yield from data_warnings(problem)
    rules, options = problem.requirements, problem.options
    zones = {zone.id for zone in problem.zones}
    idle = {
        ("assign_to",): (problem.assign_to is not None and problem.route_choice is not None, "fixed loads"),
        ("walks",): (
            problem.route_choice is None and any(not zones & {walk.from_, walk.to} for walk in problem.walks),
            "route_choice, where they join two stops",
        ),
        ("requirements", "spare_vehicles"): (
            rules.spare_vehicles == "use" and problem.objective != "max_reserve",
            "the objective max_reserve",
        ),
        ("options", "direct_method"): (
            options.direct_method == "greedy" and rules.min_direct_share is None,
            "a min_direct_share",
        ),
        ("options", "negligible_places"): (
            options.negligible_places is not None and options.method == "exact",
            "the method capacities or two_step",
        ),
    }
    for path, (is_idle, needed) in idle.items():
        if is_idle:
            yield Notice(
                code="no_effect",
                message=f"{path[-1]} {'have' if path == ('walks',) else 'has'} no effect without {needed}.",
                pointer=pointer(*path),
            )


def plan_warnings(plan: Outcome) -> Iterator[Notice]:
    if not at_most(1.0, plan.reserve):
        loading = plan.loading
        spot, period = map(int, np.unravel_index(loading.reserves.argmin(), loading.reserves.shape))
        message = (
            f"The reserve is {plan.reserve:.4g}, under 1: not everyone has a place on "
            f"{loading.name(spot)}{plan.network.during(period)}."
        )
        yield Notice(code="reserve_below_one", message=message, pointer=loading.pointer(spot))
