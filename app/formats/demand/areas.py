"""Zones, districts or a grid's cells, as a file gives them."""

from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from app.formats.readers.draft import Draft, Finder, loosely


@dataclass
class Areas:
    name: str
    shapes: np.ndarray
    """Points or polygons."""
    planar: bool
    keys: dict[str, list[str]]
    """By heading, the columns by which other files may name them. The likeliest is first."""
    names: list[str | None]
    residents: np.ndarray | None = None
    jobs: np.ndarray | None = None

    @cached_property
    def key(self) -> str | None:
        """The first heading under which no two are alike."""
        return next((key for key, ids in self.keys.items() if len(set(ids) - {""}) == len(ids)), None)

    @cached_property
    def ids(self) -> list[str]:
        return self.keys[self.key] if self.key else [str(number + 1) for number in range(len(self.shapes))]

    @staticmethod
    def at_stops(draft: Draft, among: Container[str] | None = None) -> "Areas":
        planar = not any("lon" in stop for stop in draft.stops.values())
        x, y = ("x", "y") if planar else ("lon", "lat")
        stops = [
            stop
            for stop in draft.stops.values()
            if x in stop and y in stop and stop["id"] in (among or draft.stops)
        ]
        shapes = shapely.points(np.array([[stop[x], stop[y]] for stop in stops]).reshape(-1, 2))
        keys = {"id": [stop["id"] for stop in stops], "name": [stop.get("name", "") for stop in stops]}
        return Areas("the network", shapes, planar, keys, [stop.get("name") for stop in stops])

    def numbers_of(self, labels: list[str]) -> np.ndarray:
        """Each label's place among the areas, or -1."""
        numbers = {id: number for number, id in enumerate(self.ids)}
        finder = Finder(numbers, [(name, id) for name, id in zip(self.names, self.ids, strict=True) if name])
        return np.array([numbers.get(finder.find(label) or "", -1) for label in labels], dtype=int)

    def fits(self, labels: list[str], weights: np.ndarray) -> dict[str, float]:
        """By heading, the share of the labels' weight that the column holds."""
        loose = [loosely(label) for label in labels]
        held = {key: set(map(loosely, set(ids))) - {""} for key, ids in self.keys.items()}
        return {
            key: float(np.average([x in ids for x in loose], weights=weights)) for key, ids in held.items()
        }

    def keyed_by(self, key: str) -> "Areas":
        """Features that share an id are one zone, as a district and its island are."""
        members: dict[str, list[int]] = {}
        for number, id in enumerate(self.keys[key]):
            members.setdefault(id or f"unnamed {number + 1}", []).append(number)
        groups = list(members.values())
        shapes = np.array([_joined(self.shapes[group]) for group in groups], dtype=object)
        names = [
            self.names[group[0]] if len({self.names[n] for n in group}) == 1 else None for group in groups
        ]
        residents, jobs = (
            None if values is None else np.array([values[group].sum() for group in groups])
            for values in (self.residents, self.jobs)
        )
        return Areas(self.name, shapes, self.planar, {key: list(members)}, names, residents, jobs)


def _joined(shapes: np.ndarray) -> object:
    return shapes[0] if len(shapes) == 1 else shapely.union_all(shapely.make_valid(shapes))
