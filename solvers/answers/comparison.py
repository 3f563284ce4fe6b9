"""Two plans side by side."""

from schemas import Comparison
from schemas.comparison import FigureChange, LineChange, TravelChange
from schemas.solution import ChosenLine, Figures, Indicators, Service

FIGURES = ["reserve", "vehicles", "operating_cost", "fleet_cost", "build_cost", "total_cost", "emissions"]


def compare(before: Figures, after: Figures) -> Comparison:
    old, new = ({line.id: line for line in plan.lines} for plan in (before, after))
    # A line that replaces one which no longer runs is that line, rerouted.
    was_called = {name: name for name in new if name in old}
    for name, line in new.items():
        gone = line.replaces in old and line.replaces not in new and line.replaces not in was_called.values()
        if gone and line.replaces and name not in old:
            was_called[name] = line.replaces
    kept = [_change(old[was_called[name]], line) for name, line in new.items() if name in was_called]
    differs = [change.rerouted or _service(change.before) != _service(change.after) for change in kept]
    figures = {}
    was, now = _figures(before), _figures(after)
    for name in was:
        a, b = was[name], now[name]
        if a is not None or b is not None:
            figures[name] = FigureChange(before=a, after=b, change=None if a is None or b is None else b - a)
    return Comparison(
        added=[_change(None, line) for name, line in new.items() if name not in was_called],
        dropped=[_change(line, None) for name, line in old.items() if name not in was_called.values()],
        changed=[change for change, differing in zip(kept, differs, strict=True) if differing],
        unchanged=[change.id for change, differing in zip(kept, differs, strict=True) if not differing],
        figures=figures,
        travel=TravelChange(before=before.travel, after=after.travel)
        if before.travel or after.travel
        else None,
    )


def _service(services: list[Service]) -> dict[str, object]:
    return {service.period: (service.vehicles, round(service.frequency, 6)) for service in services}


def _change(before: ChosenLine | None, after: ChosenLine | None) -> LineChange:
    line = after or before
    assert line is not None
    return LineChange(
        id=line.id,
        name=line.name,
        stops=line.stops,
        rerouted=before is not None and before.legs() != line.legs(),
        replaces=before.id if before and before.id != line.id else None,
        before=before.services if before else [],
        after=after.services if after else [],
    )


def _figures(plan: Figures) -> dict[str, float | None]:
    own = {name: getattr(plan, name) for name in FIGURES}
    own["travel_minutes"] = plan.travel.minutes if plan.travel else None
    return own | {name: getattr(plan.indicators, name, None) for name in Indicators.model_fields}
