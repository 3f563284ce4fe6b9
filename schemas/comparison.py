"""Two plans side by side."""

from schemas.fields import Output
from schemas.solution import Service, Travel


class LineChange(Output):
    id: str
    name: str | None = None
    stops: list[str]
    rerouted: bool = False
    """It runs other stops than before."""
    replaces: str | None = None
    """The id that it had before, if that was another."""
    before: list[Service] = []
    after: list[Service] = []


class FigureChange(Output):
    before: float | None
    after: float | None
    change: float | None


class TravelChange(Output):
    before: Travel | None
    after: Travel | None


class Comparison(Output):
    added: list[LineChange]
    dropped: list[LineChange]
    changed: list[LineChange]
    unchanged: list[str]
    figures: dict[str, FigureChange]
    """By name: `reserve`, `vehicles`, the costs and the indicators."""
    travel: TravelChange | None = None
    """Where either plan has route choice."""
