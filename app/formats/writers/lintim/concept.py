"""The plan in LinTim's terms: numbered edges and lines, and whole frequencies for one period."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count, pairwise

from app.formats.lintim_terms import EDGE_ID, PERIOD_MINUTES, RETURN_ID
from app.formats.writers.tables import Report, running
from schemas.lines import Line
from schemas.solution import Service


def table(header: str, rows: Iterable[Iterable[object]]) -> str:
    return "\n".join([f"# {header}", *("; ".join(map(str, row)) for row in rows), ""])


def _number(id: object) -> int | None:
    text = str(id)
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


def numbers(ids: Sequence[object]) -> list[int]:
    """LinTim's ids are whole numbers. Ours are kept if they all are."""
    own = [number for number in map(_number, ids) if number is not None]
    return own if len(set(own)) == len(ids) else list(range(1, len(ids) + 1))


def _completed(ids: Sequence[object]) -> list[int]:
    """A dataset's own numbers, so that a concept fits it. Whatever was added since is numbered after them."""
    own = [_number(id) for id in ids]
    fresh = count(max((number or 0 for number in own), default=0) + 1)
    first = {number: index for index, number in reversed(list(enumerate(own)))}
    return [n if n is not None and first[n] == index else next(fresh) for index, n in enumerate(own)]


class Concept:
    def __init__(self, report: Report, with_dataset: bool) -> None:
        problem, chosen = report.problem, report.solution.lines
        imported = any(EDGE_ID in (edge.meta or {}) for edge in problem.edges)
        self.lines: dict[str, Line] = {line.id: line for line in (*problem.lines, *chosen)}
        mirrored = all(line.legs()[1:] == [line.stops[::-1]] for line in self.lines.values())
        self.directed = not mirrored or any(edge.one_way for edge in problem.edges)
        self.links = [(s, e) for e in problem.edges for s in e.sections()[: 2 if self.directed else 1]]
        self.link_ids = _completed([(edge.meta or {}).get(EDGE_ID) for _, edge in self.links])
        self.link_of = {section: id for (section, _), id in zip(self.links, self.link_ids, strict=True)}
        if not self.directed:
            self.link_of |= {(b, a): id for (a, b), id in self.link_of.items()}
        minutes = (problem.meta or {}).get(PERIOD_MINUTES)
        self.hours = minutes / 60 if isinstance(minutes, int | float) and 1 <= minutes <= 1e6 else 1
        """LinTim counts frequencies and loads for a period of this length."""
        # A concept has one period, so it is the one with the most vehicles.
        services = [service for line in chosen for service in line.services]
        self.period = max(
            (period.id for period in problem.all_periods()),
            key=lambda id: sum(sum(s.vehicles.values()) for s in services if s.period == id),
        )
        self.services: dict[str, Service] = {
            line.id: service for line in chosen for service in running(line) if service.period == self.period
        }
        self.pool: dict[int, list[str]] = {}
        self.ids: dict[str, list[int]] = {id: [] for id in self.lines}
        """Of each line's legs. A directed line runs one way, so the way back is a line of its own."""
        if imported:
            self._number_as_in_dataset(share=not with_dataset)
        else:
            for line, number in zip(problem.lines, numbers([line.id for line in problem.lines]), strict=True):
                self.ids[line.id], self.pool[number] = [number], line.stops
        self._number_the_rest(share=imported and not with_dataset)

    def _number_as_in_dataset(self, share: bool) -> None:
        for line in self.lines.values():
            if (number := _number(line.id)) is not None and number not in self.pool:
                self.ids[line.id], self.pool[number] = [number], line.stops
        for line in self.lines.values():
            back = _number((line.meta or {}).get(RETURN_ID))
            if back is None or not (self.directed and self.ids[line.id] and line.legs()[1:]):
                continue
            if back not in self.pool or (share and self.pool[back] == line.legs()[1]):
                self.ids[line.id].append(back)
                self.pool[back] = line.legs()[1]

    def _number_the_rest(self, share: bool) -> None:
        """To `share` is to add to a pool that LinTim has: only what runs, and what it lacks."""
        known = {tuple(stops): number for number, stops in reversed(self.pool.items())} if share else {}
        fresh = count(max(self.pool, default=0) + 1)
        for id, line in self.lines.items():
            legs = line.legs()[len(self.ids[id]) : 2 if self.directed else 1]
            for leg in legs if id in self.services or not share else ():
                number = known[tuple(leg)] if tuple(leg) in known else next(fresh)
                self.ids[id].append(number)
                self.pool[number] = leg

    def frequency(self, id: str) -> int:
        """LinTim's are whole, and rounding down would leave loads uncarried."""
        return math.ceil(self.services[id].frequency * self.hours - 1e-6) if id in self.services else 0

    def rows(self) -> list[tuple[int, int, int, int]]:
        frequencies: Counter[int] = Counter()
        for id, legs in self.ids.items():
            for number in legs:
                frequencies[number] += self.frequency(id)
        return [
            (number, order, self.link_of[section], frequencies[number])
            for number, stops in sorted(self.pool.items())
            for order, section in enumerate(pairwise(stops), start=1)
        ]

    def text(self) -> str:
        return table("line-id; edge-order; edge-id; frequency", self.rows())


def write_line_concept(report: Report) -> bytes:
    return Concept(report, with_dataset=False).text().encode()
