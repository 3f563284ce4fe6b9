"""The defaults of a problem whose passengers choose their way: the same vehicles, quicker trips."""

import math
from typing import Any

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers import loads
from app.formats.readers.draft import Draft
from schemas import Problem


def settle_route_choice(draft: Draft, by_default: bool = False) -> None:
    """Only the option or the objective turns it on for trips between stops."""
    wanted = draft.use("route_choice")
    if draft.options.objective == "min_travel_minutes":
        if wanted is False:
            raise FormatError(f"The objective {draft.options.objective} needs route_choice, which is off.")
        wanted = True
    if wanted or (wanted is None and by_default):
        draft.route_choice = draft.route_choice or {}


def fit_for_route_choice(draft: Draft) -> None:
    """Loads follow from the plan, so there must be trips, and no load may be given."""
    if not draft.trips:
        raise FormatError(
            "Route choice needs demand, and the files hold none. Add trips, counts at stops or population."
        )
    if loads.has_loads(draft) or any("elasticity" in edge for edge in draft.edges):
        for edge in draft.edges:
            edge.pop("load", None)
            edge.pop("elasticity", None)
        message = "With route choice, loads follow from the plan, so those of the edges were left out."
        draft.warn("loads_not_used", f"{message} Set route_choice to false to keep them.", "/edges")


def allow_todays_crowding(draft: Draft, problem: Problem) -> dict[str, Any]:
    """The requirements under which today's service is a plan, however full the demand makes it."""
    from solvers.solving import evaluate  # Slow to load, and other imports do without it.

    if problem.current_plan is None:
        return {}
    today = evaluate(problem, problem.current_plan)
    services = ((s.reserve, line.id) for line in today.lines for s in line.services)
    overfilled = sorted((reserve, id) for reserve, id in services if reserve is not None and reserve < 1)
    if not overfilled or problem.objective == "max_reserve":
        return {}
    reserve, fullest = overfilled[0]
    step = 10 ** (math.floor(math.log10(reserve)) - 1)
    least = float(f"{math.floor(reserve / step) * step:.2g}")
    lines = list(dict.fromkeys(id for _, id in overfilled))
    message = (
        f"The demand overfills {len(lines)} of today's {len(today.lines)} lines: {some_of(lines)}. "
        f"The fullest, {quoted(fullest)}, has {1 / reserve:.1f} passengers for each place; "
        f"{least:g} times this demand would fit."
    )
    # A plan that may buy vehicles can carry everyone.
    capped = any(vehicle.count is not None for vehicle in problem.fleet)
    if capped:
        message += f" So that there is a plan, min_reserve is {least:g}: no line may get fuller than that."
    draft.warn("lines_overfilled", message, "/demand", doubt=reserve < 0.5, caveat=True)
    return {"min_reserve": least} if capped else {}
