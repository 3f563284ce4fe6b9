"""Zones, districts or a grid's cells, as a file gives them."""

from dataclasses import dataclass

import numpy as np
import shapely

from app.formats.readers.draft import Finder, loosely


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
    key: str | None = None
    """The heading that gives the ids."""

    @property
    def ids(self) -> list[str]:
        if self.key is None:
            self.key = next((key for key, ids in self.keys.items() if _are_ids(ids)), "")
            self.keys.setdefault("", [str(number + 1) for number in range(len(self.shapes))])
        return self.keys[self.key]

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
        return Areas(self.name, shapes, self.planar, {key: list(members)}, names, residents, jobs, key)


def _are_ids(texts: list[str]) -> bool:
    return len(set(texts) - {""}) == len(texts)


def _joined(shapes: np.ndarray) -> object:
    return shapes[0] if len(shapes) == 1 else shapely.union_all(shapely.make_valid(shapes))
