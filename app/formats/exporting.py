"""A solution in the formats that other tools read."""

from dataclasses import dataclass

from app.formats.errors import FormatError
from schemas import Problem, Solution

FORMATS = ("geojson", "csv", "xlsx", "gtfs", "lintim", "lintim-dataset")


@dataclass(frozen=True)
class Export:
    content: bytes
    media_type: str
    filename: str
    """Plain ASCII, safe in a header."""


def export(format: str, problem: Problem, solution: Solution) -> Export:
    """Raises FormatError where there is no plan, or the problem lacks what the format needs."""
    raise FormatError(f"There is no writer for {format}.")
