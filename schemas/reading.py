"""From parsed JSON to a checked problem, or to every fault in it at once."""

from collections.abc import Callable
from copy import copy
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from schemas.checks import CONSISTENT, SOLVABLE, faults_in
from schemas.checks.plans import plan_faults
from schemas.errors import Fault, InvalidProblem, pointer
from schemas.field_faults import Path, field_faults, path_of
from schemas.lines import Plan
from schemas.problem import EvaluationRequest, Problem

Model = TypeVar("Model", bound=BaseModel)

# A faulty field is replaced by one of these, or else left out, so that the checks across fields can
# still run. Each is chosen to raise no fault of its own.
_STAND_INS: dict[str, Any] = {
    "objective": "min_vehicles",
    **dict.fromkeys(["minutes", "km", "load", "cost", "passengers", "lon", "lat", "x", "y"], 1),
    **dict.fromkeys(["capacity", "count", "vehicle_cost", "cost_per_km", "emissions_per_km"], 1),
}
# Rows that nothing else depends on are replaced whole. Faults in a replaced row are not reported.
_STAND_IN_ROWS: dict[str, dict[str, Any]] = {
    "demand": {"from": "?", "to": "??", "passengers": 1},
    "lines": {"id": "?", "stops": ["?", "??"]},
}


def read_problem(data: Any) -> Problem:
    """The problem in `data`, ready to solve. Raises InvalidProblem with every fault found."""
    return _read(Problem, data, problem_faults)


def read_evaluation(data: Any) -> EvaluationRequest:
    """The problem and plan in `data`. Raises InvalidProblem with every fault found."""
    return _read(EvaluationRequest, data, lambda request: evaluation_faults(request.problem, request.plan))


def problem_faults(problem: Problem) -> list[Fault]:
    return faults_in(problem, CONSISTENT + SOLVABLE)


def evaluation_faults(problem: Problem, plan: Plan) -> list[Fault]:
    inside = [
        Fault(pointer=f"/problem{fault.pointer}", detail=fault.detail.replace("/edges/", "/problem/edges/"))
        for fault in faults_in(problem, CONSISTENT)
    ]
    return [*inside, *plan_faults(problem, plan, "plan", candidates_only=False)]


def _read(model: type[Model], data: Any, check: Callable[[Model], list[Fault]]) -> Model:
    try:
        value = model.model_validate(data)
    except ValidationError as error:
        faults = field_faults(model, error)
        raise InvalidProblem(faults + _faults_behind(model, data, error, check)) from None
    if faults := check(value):
        raise InvalidProblem(faults)
    return value


def _faults_behind(
    model: type[Model], data: Any, error: ValidationError, check: Callable[[Model], list[Fault]]
) -> list[Fault]:
    """The faults across fields that remain once the faulty fields are set aside."""
    repair = _Repair(data)
    for _attempt in range(3):
        if not all(repair.set_aside(path_of(item), item["type"]) for item in error.errors(include_url=False)):
            break
        try:
            faults = check(model.model_validate(repair.data))
        except ValidationError as further:
            error = further
            continue
        return [fault for fault in faults if not repair.touches(fault.pointer)]
    return []


class _Repair:
    """A copy-on-write view of the caller's data, with faulty parts replaced."""

    def __init__(self, data: Any) -> None:
        self.data = copy(data)
        self.copied: set[Path] = set()
        self.replaced: set[str] = set()

    def touches(self, place: str) -> bool:
        steps = place.split("/")
        return any("/".join(steps[:length]) in self.replaced for length in range(2, len(steps) + 1))

    def set_aside(self, path: Path, kind: str) -> bool:
        """False if the rest of the problem means nothing without this part."""
        if self.touches(pointer(*path)) and kind != "missing":
            return True
        depth = 1 if path[:1] == ("problem",) else 0
        inner = path[depth:]
        if not inner:
            return False
        if kind == "extra_forbidden":
            self._parent(path).pop(path[-1], None)
            return True
        table, field = str(inner[0]), inner[2] if len(inner) > 2 else None
        if table not in ("stops", "zones", "walks", "edges", "demand", "lines", "fleet", "periods"):
            whole = table in ("current_plan", "sweep") or len(inner) == 1
            return table != "plan" and self._replace(path[: depth + (1 if whole else 2)])
        if field not in (None, "id", "from", "to", "stops", "one_way", "system"):
            return self._replace(path[: depth + 3])
        if len(inner) == 1 or table not in _STAND_IN_ROWS:
            return False
        self._parent(path[: depth + 2])[inner[1]] = _STAND_IN_ROWS[table]
        self.replaced.add(pointer(*path[: depth + 2]))
        return True

    def _replace(self, path: Path) -> bool:
        if not self.touches(pointer(*path)):
            self._parent(path)[path[-1]] = _STAND_INS.get(str(path[-1]))
            self.replaced.add(pointer(*path))
        return True

    def _parent(self, path: Path) -> Any:
        node = self.data
        for length, step in enumerate(path[:-1], start=1):
            if path[:length] not in self.copied:
                node[step] = copy(node[step])
                self.copied.add(path[:length])
            node = node[step]
        return node
