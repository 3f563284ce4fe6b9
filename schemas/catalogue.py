"""The problems and requirements that the service knows, each with an example."""

from typing import Any

from schemas.fields import Output


class Entry(Output):
    id: str
    """The paper's name, such as `P1` or `rq6`; a field's name for what goes beyond the paper."""
    title: str
    question: str
    """What a planner asks."""
    fields: list[str]
    """The problem's fields that ask it."""
    problem: dict[str, Any]
    """Ready to post."""
