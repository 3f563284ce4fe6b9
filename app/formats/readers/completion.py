"""From what the files said to a problem that can be posted as it is."""

from collections.abc import Callable
from typing import Any

from pydantic import ValidationError

from app.formats.errors import FormatError
from app.formats.readers import fleet, loads
from app.formats.readers.draft import ALL_DAY, Draft, Item, by_period
from app.formats.readers.route_choice import allow_todays_crowding, fit_for_route_choice, settle_route_choice
from app.formats.readers.routes import offer_shorter_cycles
from app.formats.readers.terminals import ensure_terminals
from app.formats.readers.ways import usable_walks
from schemas import Fault, InvalidProblem, Problem, read_problem
from schemas.checks import faults_in, network
from schemas.field_faults import field_faults
from schemas.importing import Imported

MOST_FAULTS_SHOWN = 10
_NEED_COUNTS = ("max_reserve", "min_travel_minutes")


def complete(draft: Draft) -> Imported:
    # Only walks join several feeds, and those need route choice.
    settle_route_choice(draft, by_default=draft.feeds > 1 and bool(draft.trips))
    if chosen := draft.route_choice is not None:
        fit_for_route_choice(draft)
    plan = fleet.todays_plan(draft)
    objective = _objective(draft, plan)
    loads.drop_trips_without_path(draft)
    same_service = plan is not None and not draft.trips and not loads.has_loads(draft)
    _add_twins(draft, for_passengers=not same_service)
    if loads.has_loads(draft):
        loads.fill_loads(draft)
    elif plan and same_service:
        loads.loads_from_service(draft, plan)
    elif not draft.trips:
        loads.token_loads(draft)
    if plan and (same_service or objective in _NEED_COUNTS):
        fleet.count_as_today(draft, plan)
    if objective in _NEED_COUNTS and any("count" not in vehicle for vehicle in draft.fleet):
        raise FormatError(f"The objective {objective} needs vehicle counts. Set fleet, such as bus:80:40.")
    problem = _network(draft) | _on_foot(draft)
    problem |= {"demand": _demand(draft), "objective": objective, "current_plan": plan}
    problem = {key: value for key, value in problem.items() if value}
    if chosen:
        problem["route_choice"] = draft.route_choice
    if _needs_generation(draft):
        problem["generate_lines"] = {}
        if not draft.lines:
            ensure_terminals(draft)
    try:
        checked = read_problem(problem)
    except InvalidProblem as error:
        raise _in_the_files(error.faults, problem) from None
    if chosen and (requirements := allow_todays_crowding(draft, checked)):
        problem["requirements"] = requirements
    plain = {key: [dict(i) for i in v] if isinstance(v, list) else v for key, v in problem.items()}
    return Imported(problem=plain, plan=plan, warnings=draft.warnings)


def _objective(draft: Draft, plan: dict[str, Any] | None) -> str:
    if draft.options.objective:
        return draft.options.objective
    objective, aim = "min_vehicles", "the fewest vehicles that carry the load"
    advice = "Set objective to change it."
    if draft.route_choice is not None:
        if plan or all("count" in vehicle for vehicle in draft.fleet):
            objective, aim = "min_travel_minutes", "the quickest trips that the fleet allows"
        else:
            advice = "For the quickest trips instead, give the fleet counts, such as bus:80:40."
    draft.warn("default_objective", f"The objective is {aim}. {advice}", "/objective")
    return objective


def _add_twins(draft: Draft, for_passengers: bool) -> None:
    own = set(draft.lines)
    offer_shorter_cycles(draft, for_passengers)
    for id in draft.lines.keys() - own:
        draft.lines[id].pop("min_vehicles", None)  # Or the line would have to run twice.


def _on_foot(draft: Draft) -> dict[str, Any]:
    walks = draft.walks if draft.feeds > 1 else usable_walks(draft)
    if walks:
        draft.use("walk_speed_kmh")
    return {"zones": list(draft.zones.values()), "walks": walks}


def check_network(draft: Draft) -> None:
    """Refuses faulty stops, edges and lines, before anything is computed from them."""
    problem = _network(draft) | {"objective": "min_vehicles"}
    problem["fleet"] = draft.fleet or [{"id": "any", "capacity": 1}]
    try:
        faults = faults_in(Problem.model_validate(problem), [network.stops, network.edges, network.lines])
    except ValidationError as error:
        faults = field_faults(Problem, error)
    if faults:
        raise _in_the_files(faults, problem)


def _network(draft: Draft) -> dict[str, Any]:
    return {
        "name": draft.options.name or draft.name,
        "periods": draft.periods,
        "fleet": draft.fleet,
        "layover_minutes": draft.layover_minutes,
        "stops": list(draft.stops.values()),
        "edges": draft.edges,
        "lines": list(draft.lines.values()),
    }


def _demand(draft: Draft) -> list[dict[str, Any]]:
    periods = draft.period_ids()

    def passengers(trips: dict[str, float]) -> float | dict[str, float]:
        return by_period({period: round(trips.get(period, trips.get(ALL_DAY, 0)), 9) for period in periods})

    return [{"from": a, "to": b, "passengers": passengers(trips)} for (a, b), trips in draft.trips.items()]


def _needs_generation(draft: Draft) -> bool:
    if draft.options.generate_lines is not None:
        return draft.options.generate_lines
    if draft.lines and loads.lines_suffice(draft):
        return False
    cause = "The files' lines do not reach all passengers" if draft.lines else "The files have no lines"
    draft.warn(
        "lines_generated", f"{cause}, so the service will draw candidates of its own.", "/generate_lines"
    )
    return True


def _in_the_files(faults: list[Fault], problem: dict[str, Any]) -> FormatError:
    def place(pointer: str) -> str:
        _, table, index, *_ = f"{pointer}//".split("/")
        item = problem[table][int(index)] if index.isdigit() else None
        return item.place if isinstance(item, Item) else f"The problem's {table}"

    return faults_in_files(faults, place)


def faults_in_files(faults: list[Fault], place: Callable[[str], str]) -> FormatError:
    """One fault a line, each at the place in the files that its pointer stands for."""
    lines = [f"{place(fault.pointer)}: {fault.detail}" for fault in faults[:MOST_FAULTS_SHOWN]]
    if len(faults) > MOST_FAULTS_SHOWN:
        lines.append(f"There are {len(faults) - MOST_FAULTS_SHOWN} more faults.")
    return FormatError("\n".join(dict.fromkeys(lines)))
