"""Two plans side by side."""

from schemas import Comparison
from schemas.comparison import FigureChange, LineChange
from schemas.solution import ChosenLine, Figures, Indicators, Service

FIGURES = ["reserve", "vehicles", "operating_cost", "fleet_cost", "build_cost", "total_cost", "emissions"]


def compare(before: Figures, after: Figures) -> Comparison:
    old, new = ({line.id: line for line in plan.lines} for plan in (before, after))
    kept = [_change(old[name], line) for name, line in new.items() if name in old]
    differs = [change.rerouted or _service(change.before) != _service(change.after) for change in kept]
    figures = {}
    was, now = _figures(before), _figures(after)
    for name in was:
        a, b = was[name], now[name]
        if a is not None or b is not None:
            figures[name] = FigureChange(before=a, after=b, change=None if a is None or b is None else b - a)
    return Comparison(
        added=[_change(None, line) for name, line in new.items() if name not in old],
        dropped=[_change(line, None) for name, line in old.items() if name not in new],
        changed=[change for change, differing in zip(kept, differs, strict=True) if differing],
        unchanged=[change.id for change, differing in zip(kept, differs, strict=True) if not differing],
        figures=figures,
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
        before=before.services if before else [],
        after=after.services if after else [],
    )


def _figures(plan: Figures) -> dict[str, float | None]:
    own = {name: getattr(plan, name) for name in FIGURES}
    return own | {name: getattr(plan.indicators, name, None) for name in Indicators.model_fields}
