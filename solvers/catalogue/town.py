"""The example town, and the small changes to it that the catalogue's examples are made of."""

import json
from collections.abc import Callable
from copy import deepcopy
from importlib.resources import files
from itertools import pairwise
from typing import Any

from schemas.catalogue import Entry

Json = dict[str, Any]
Change = Callable[[Json], None]

BUS: Json = {"id": "bus", "capacity": 70}
ARTICULATED: Json = {"id": "articulated", "capacity": 110}
TROLLEYBUS: Json = {"id": "trolleybus", "capacity": 80, "system": "trolleybus"}


def example_town() -> Json:
    """A made-up town with named stops, demand and candidate lines, as a problem ready to post."""
    return json.loads(files(__package__).joinpath("town.json").read_bytes())


def entry(name: str, title: str, question: str, fields: list[str], *changes: Change, **top: Any) -> Entry:
    """An entry whose problem is the town with the fields in `top` replaced, and then `changes` made."""
    problem = {**example_town(), "name": f"Example town: {title[0].lower()}{title[1:]}", **deepcopy(top)}
    for change in changes:
        change(problem)
    return Entry(id=name, title=title, question=question, fields=fields, problem=problem)


def only_lines(*ids: str) -> Change:
    def change(problem: Json) -> None:
        problem["lines"] = [line for line in problem["lines"] if line["id"] in ids]

    return change


# With two vehicle types on every line, a shorter list keeps the proof quick.
with_fewer_lines = only_lines("1", "2", "3", "4", "5", "7", "10")


def along(stops: list[str], **fields: Any) -> Change:
    """Sets fields on each edge of a path."""

    def change(problem: Json) -> None:
        edges = {frozenset((edge["from"], edge["to"])): edge for edge in problem["edges"]}
        for pair in pairwise(stops):
            edges[frozenset(pair)].update(deepcopy(fields))

    return change


def with_trolleybus_lines(problem: Json) -> None:
    """The wire runs from Orchard Estate through the centre to Science Park."""
    for line in problem["lines"]:
        line["system"] = "trolleybus" if line["id"] in ("2", "7", "11") else "bus"


def with_evening(problem: Json) -> None:
    """Adds a quiet period, with two fifths of the peak's trips."""
    problem["periods"] = [
        {"id": "peak", "hours": 3, "start": "06:00"},
        {"id": "evening", "hours": 4, "start": "18:00"},
    ]
    for row in problem["demand"]:
        row["passengers"] = {"peak": row["passengers"], "evening": round(row["passengers"] * 0.4)}
