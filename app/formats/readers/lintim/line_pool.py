"""A dataset's candidate lines with their costs, and its line concept as today's service."""

from collections import defaultdict
from itertools import pairwise

from app.formats.errors import quoted, some_of
from app.formats.lintim_terms import RETURN_ID, VEHICLES_FILE
from app.formats.readers.draft import Item
from app.formats.readers.lintim.folder import Row
from app.formats.readers.lintim.network import Network
from app.formats.readers.routes import Paths, cycle_of, give_return_paths, route_fields, run_of, run_today


class Pool:
    def __init__(self, network: Network) -> None:
        self.network, self.folder, self.draft = network, network.folder, network.draft
        self.lines = self.draft.lines
        self.frequencies: dict[str, float] = {}
        """Departures in the dataset's period, of the lines that run."""
        self.costs: dict[str, float] = {}
        self.paths = Paths({section: edge["minutes"] for section, edge in self.draft.sections().items()})

    def read(self) -> None:
        concept = self._rows_by_line("line-concept.lin", 4)
        for id, rows in (self._rows_by_line("pool.giv", 3) | concept).items():
            stops = self._walk(rows)
            self.lines[id] = Item(rows[0].place, {"id": id, "stops": stops})
            if self.network.directed and stops[0] == stops[-1]:
                self.lines[id]["return_stops"] = []
        for id, (first, *rows) in concept.items():
            if frequency := first.amount(3, "a frequency"):
                self.frequencies[id] = frequency
            if odd := next((row for row in rows if row.number(3) != frequency), None):
                message = f"{odd.place}: the line's frequency changes. As in LinTim, its first row counts."
                self.draft.warn("frequency_differs", message, "/current_plan")
        self._read_costs()
        own = {row.id(0): row for row in self.folder.rows(VEHICLES_FILE.lower(), 6)}
        if self.network.directed:
            self._pair_directions(own)
        give_return_paths(self.draft)
        self._add_service(own)

    def _rows_by_line(self, name: str, width: int) -> dict[str, list[Row]]:
        paths: dict[str, dict[float, Row]] = defaultdict(dict)
        repeated = []
        for row in self.folder.rows(name, width):
            earlier = paths[row.id(0)].setdefault(row.number(1), row)
            if earlier.id(2) != row.id(2):
                raise row.fault(
                    f"the line {quoted(row.id(0))} has another edge at this place in row {earlier.row}."
                )
            repeated += [row] * (earlier is not row)
        self.folder.leave_out(name, repeated, "it repeats an earlier row.")
        return {id: [path[order] for order in sorted(path)] for id, path in paths.items()}

    def _walk(self, rows: list[Row]) -> list[str]:
        directed = self.network.directed
        ends = [self.network.edge(row, 2)[0] for row in rows]
        stops = list(ends[0])
        # Where a line turns back at once, only the first edge that differs tells which way it set out.
        same = next((count for count, pair in enumerate(ends) if set(pair) != set(ends[0])), 0)
        if not directed and same and stops[same % 2] not in ends[same]:
            stops.reverse()
        for row, (a, b) in zip(rows[1:], ends[1:], strict=True):
            if stops[-1] not in ((a,) if directed else (a, b)):
                raise row.fault(f"this edge does not go on from stop {self.draft.label(stops[-1])}.")
            stops.append(b if stops[-1] == a else a)
        return stops

    def _read_costs(self) -> None:
        rows = list(self.folder.rows("pool-cost.giv", 3))
        self.costs = {row.id(0): row.amount(2, "a cost") for row in rows if row.id(0) in self.lines}
        for id, cost in self.costs.items():
            self.lines[id]["cycle_cost"] = cost
        unknown = [row for row in rows if row.id(0) not in self.lines]
        self.folder.leave_out("pool-cost.giv", unknown, "there is no such line.")
        if self.costs and (free := [id for id in self.lines if id not in self.costs]):
            self.draft.warn(
                "missing_costs", f"Pool-Cost.giv gives these lines no cost: {some_of(free)}.", "/lines"
            )

    def _pair_directions(self, own: dict[str, Row]) -> None:
        """A directed line runs one way, and its vehicles come back as another line of the concept."""
        stops = {id: line["stops"] for id, line in self.lines.items()}
        for id, row in own.items():
            back = row.id(1)
            if (
                id in self.lines
                and back in self.lines
                and back not in own
                and self._come_back(id, back, stops)
            ):
                self.frequencies[id] = max(self.frequencies.get(id, 0), self.frequencies.pop(back, 0))
                del self.lines[back]
        left = {id: f for id, f in self.frequencies.items() if f and id not in own}
        left = {id: f for id, f in left.items() if "return_stops" not in self.lines[id]}
        partner = {}
        for _, a, b in sorted(_opposites(left, stops), key=lambda pair: pair[0], reverse=True):
            # The rarer of the two becomes the round trip. The other may bring back a third too.
            out, back = (b, a) if left[b] < left[a] else (a, b)
            if left[out] and self._come_back(out, back, stops):
                self.frequencies[out], left[back], left[out] = left[out], left[back] - left[out], 0
                partner[back] = out
        paired = {id for id in left if RETURN_ID in self.lines[id].get("meta", {})}
        for back, out in partner.items():
            if back not in paired:
                self.frequencies[out] += left[back]
                del self.lines[back]
        if paired:
            message = (
                f"These lines of the concept come back as another, and count once: {some_of(sorted(paired))}."
            )
            self.draft.warn("directions_paired", message, "/lines")

    def _come_back(self, id: str, back: str, stops: dict[str, list[str]]) -> bool:
        there, home = (self.paths.shortest(stops[a][-1], stops[b][0]) for a, b in ((id, back), (back, id)))
        if not (there and home):
            return False
        line = self.lines[id]
        line.pop("return_stops", None)
        line.update(route_fields(stops[id], there + stops[back][1:] + home[1:]), meta={RETURN_ID: back})
        if back in self.costs:
            line["cycle_cost"] = round(self.costs.get(id, 0) + self.costs[back], 9)
        return True

    def _add_service(self, own: dict[str, Row]) -> None:
        draft, sections = self.draft, self.draft.sections()
        for id, line in self.lines.items():
            frequency = self.frequencies.get(id, 0)
            row = own.get(id)
            if row:
                line.update({"name": row.cells[5]} if row.cells[5] else {})
                line.update({"cycle_minutes": row.number(4)} if row.cells[4] else {})
            if not frequency or not all(section in sections for section in run_of(line)):
                continue
            if row and row.number(2) == frequency and row.number(3) >= 1:
                # The frequency was rounded up from these vehicles, and LinTim has not planned it anew.
                draft.vehicles_today[id] = dict.fromkeys(draft.period_ids(), int(row.number(3)))
                continue
            cycles = {p: cycle_of(line, p, sections, draft.layover_minutes) for p in draft.period_ids()}
            run_today(draft, line, dict.fromkeys(cycles, self.network.period_minutes / frequency), cycles)


def _opposites(
    frequencies: dict[str, float], stops: dict[str, list[str]]
) -> list[tuple[tuple[float, ...], str, str]]:
    """Pairs of lines that have each other's ends, or retrace most of each other, with how well they fit."""
    ids = list(frequencies)
    sections = {id: set(pairwise(stops[id])) for id in ids}
    pairs: list[tuple[tuple[float, ...], str, str]] = []
    for index, a in enumerate(ids):
        against = {(y, x) for x, y in sections[a]}
        for b in ids[index + 1 :]:
            meet = (stops[a][0], stops[a][-1]) == (stops[b][-1], stops[b][0])
            retraced = len(against & sections[b]) / max(len(against), len(sections[b]))
            if meet or retraced >= 0.5:
                pairs.append(((meet, retraced, frequencies[a] == frequencies[b]), a, b))
    return pairs
