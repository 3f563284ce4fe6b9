"""A LinTim dataset: the .giv files of its basis folder, its Config.cnf and any line concept."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from app.formats.errors import FormatError, quoted
from app.formats.readers.demand import add_trips
from app.formats.readers.draft import ALL_DAY, Draft, Item, Section, loosely, sections_of
from app.formats.readers.routes import cycle_of, give_return_paths, run_today
from app.formats.readers.text import read_text
from app.formats.sources import Source

SUFFIXES = (".giv", ".geo", ".cnf", ".lin", ".tim", ".sta")
# Later files override earlier ones, as Config.cnf's includes have it.
_CONFIGS = ("global-config.cnf", "config.cnf", "state-config.cnf", "private-config.cnf", "after-config.cnf")
_USED = (
    "stop.giv",
    "stop.giv.geo",
    "edge.giv",
    "load.giv",
    "od.giv",
    "pool.giv",
    "line-concept.lin",
    *_CONFIGS,
)


class Row:
    def __init__(self, name: str, number: int, cells: list[str]) -> None:
        self.name, self.row, self.cells = name, number, cells

    @property
    def place(self) -> str:
        return f"{self.name}, row {self.row}"

    def id(self, index: int) -> str:
        return loosely(self.cells[index])

    def number(self, index: int) -> float:
        try:
            if 0 <= abs(value := float(self.cells[index].replace(",", "."))) < 1e15:
                return value
        except ValueError:
            pass
        raise FormatError(f"{self.place}: {quoted(self.cells[index])} is not a number.")


def dataset_files(sources: list[Source]) -> list[Source]:
    """The files of the dataset among `sources`, if there is one."""
    marks = [source for source in sources if source.path.name == "edge.giv"]
    if len(marks) > 1:
        raise FormatError(f"{marks[1].name}: this is a second LinTim dataset. Import one at a time.")
    files = [source for source in sources if source.path.suffix in SUFFIXES]
    if not marks and (lone := [source for source in files if source.path.suffix == ".giv"]):
        raise FormatError(f"{lone[0].name}: a LinTim dataset also needs Edge.giv.")
    return files if marks else []


class Dataset:
    def __init__(self, sources: list[Source], draft: Draft) -> None:
        self.draft = draft
        self.files = {source.path.name: source for source in sources}
        self.config = {row.cells[0].lower(): row for name in _CONFIGS for row in self._rows(name, 2)}
        if "config.cnf" not in self.files:
            message = (
                "There is no Config.cnf, so times are minutes, a period is an hour and edges are two-way."
            )
            draft.warn("default_config", message)
        if unused := [
            source.name.rpartition("/")[2] for name, source in self.files.items() if name not in _USED
        ]:
            draft.warn("file_skipped", f"These files of the dataset are not used: {', '.join(unused[:12])}.")
        self.units_per_minute = self._setting("time_units_per_minute", 1)
        self.per_hour = (
            60 * self.units_per_minute / self._setting("period_length", 60 * self.units_per_minute)
        )
        undirected = self.config.get("ptn_is_undirected")
        self.directed = undirected.id(1) == "false" if undirected else bool(draft.options.directed)
        self.edges: dict[str, tuple[Section, Item]] = {}

    def _rows(self, name: str, width: int) -> Iterator[Row]:
        if name not in self.files:
            return
        source = self.files[name]
        for number, line in enumerate(read_text(source, self.draft).splitlines(), start=1):
            cells = [cell.strip().strip('"') for cell in line.partition("#")[0].split(";")]
            if any(cells) and (len(cells) >= width or not name.endswith(".cnf")):
                row = Row(source.name, number, cells)
                if len(cells) < width:
                    raise FormatError(
                        f"{row.place}: there must be {width} cells with semicolons between them."
                    )
                yield row

    def _setting(self, name: str, default: float) -> float:
        value = self.config[name].number(1) if name in self.config else default
        if value <= 0:
            raise FormatError(f"{self.config[name].place}: {name} must be more than 0.")
        return value

    def read(self, codes: dict[str, str]) -> None:
        draft = self.draft
        draft.name = self.config["ptn_name"].cells[1] if "ptn_name" in self.config else None
        if "gen_passengers_per_vehicle" in self.config:
            draft.usual_capacity = self._setting("gen_passengers_per_vehicle", 1)
        self._read_stops()
        self._read_edges()
        self._read_loads()
        frequencies = self._read_lines()
        give_return_paths(draft)
        self._read_service(frequencies)
        trips = [
            (r.row, r.id(0), r.id(1), r.number(2) * self.per_hour, ALL_DAY) for r in self._rows("od.giv", 3)
        ]
        if any(entry[3] for entry in trips):
            name = self.files["od.giv"].name
            add_trips(trips, name, lambda row: f"{name}, row {row}", codes, draft)

    def _read_stops(self) -> None:
        degrees = {
            row.id(0): {"lon": row.number(2), "lat": row.number(1)} for row in self._rows("stop.giv.geo", 3)
        }
        for row in self._rows("stop.giv", 5):
            id = row.id(0)
            if id in self.draft.stops:
                raise FormatError(f"{row.place}: the stop {quoted(id)} appears twice.")
            position = degrees.get(id) or {"x": row.number(3), "y": row.number(4)}
            self.draft.stops[id] = Item(row.place, {"id": id, "name": row.cells[2] or None, **position})

    def _read_edges(self) -> None:
        to_km = self._setting("gen_conversion_length", 1)
        taken: dict[Section, Item] = {}
        no_stops = not self.draft.stops
        for row in self._rows("edge.giv", 6):
            a, b = row.id(1), row.id(2)
            if row.id(0) in self.edges:
                raise FormatError(f"{row.place}: the edge {quoted(row.id(0))} appears twice.")
            if no_stops:
                self.draft.stops.update({id: Item(row.place, {"id": id}) for id in (a, b)})
            minutes = round(row.number(4) / self.units_per_minute, 9)
            if minutes == 0:
                minutes = 0.1
                self.draft.warn("zero_minutes", "Edges with a least time of 0 take 0.1 minutes.", "/edges")
            fields = {"from": a, "to": b, "minutes": minutes, "km": round(row.number(3) * to_km, 3)}
            edge = Item(
                row.place, fields | {"one_way": self.directed or None, "meta": {"lintim_id": row.id(0)}}
            )
            if (a, b) in taken:
                edge = taken[a, b]
                edge["minutes"] = min(edge["minutes"], minutes)
                message = (
                    "Edges between the same two stops were joined, with the shorter time and all the load."
                )
                self.draft.warn("parallel_edges", message, "/edges")
            else:
                taken.update(dict.fromkeys(sections_of(edge), edge))
                self.draft.edges.append(edge)
            self.edges[row.id(0)] = ((a, b), edge)

    def _edge(self, row: Row, index: int) -> tuple[Section, Item]:
        if row.id(index) not in self.edges:
            raise FormatError(f"{row.place}: there is no edge {quoted(row.cells[index])} in Edge.giv.")
        return self.edges[row.id(index)]

    def _read_loads(self) -> None:
        scales = {"load": self.draft.options.demand_scale or 1, "min_frequency": 1, "max_frequency": 1}
        for row in self._rows("load.giv", 4):
            _, edge = self._edge(row, 0)
            for index, (name, scale) in enumerate(scales.items(), start=1):
                edge[name] = round(edge.get(name, 0) + row.number(index) * self.per_hour * scale, 9)
        if not any(edge.get("load") or edge.get("min_frequency") for edge in self.draft.edges):
            for edge in self.draft.edges:
                edge.pop("load", None)

    def _read_lines(self) -> dict[str, float]:
        """Returns the line concept's departures an hour."""
        paths: dict[str, dict[float, Row]] = defaultdict(dict)
        frequencies = {}
        for row in self._rows("pool.giv", 3):
            paths[row.id(0)][row.number(1)] = row
        for row in self._rows("line-concept.lin", 4):
            paths[row.id(0)][row.number(1)] = row
            frequencies[row.id(0)] = row.number(3) * self.per_hour
        for id, path in paths.items():
            rows = [path[order] for order in sorted(path)]
            self.draft.lines[id] = Item(rows[0].place, {"id": id, "stops": self._walk(rows)})
        return {id: frequency for id, frequency in frequencies.items() if frequency > 0}

    def _walk(self, rows: list[Row]) -> list[str]:
        ends = [self._edge(row, 2)[0] for row in rows]
        stops = list(ends[0])
        if not self.directed and len(ends) > 1 and stops[1] not in ends[1]:
            stops.reverse()
        for row, (a, b) in zip(rows[1:], ends[1:], strict=True):
            if stops[-1] not in ((a,) if self.directed else (a, b)):
                raise FormatError(f"{row.place}: this edge does not go on from stop {quoted(stops[-1])}.")
            stops.append(b if stops[-1] == a else a)
        return stops

    def _read_service(self, frequencies: dict[str, float]) -> None:
        draft, sections = self.draft, self.draft.sections()
        for id, frequency in frequencies.items():
            line = draft.lines[id]
            if "return_stops" in line or all(
                section in sections for section in pairwise(line["stops"][::-1])
            ):
                cycles = {p: cycle_of(line, p, sections, draft.layover_minutes) for p in draft.period_ids()}
                run_today(draft, line, dict.fromkeys(cycles, 60 / frequency), cycles)


def drop_impossible_bounds(draft: Draft) -> None:
    """Frequency bounds that the dataset's own loads or lines rule out. Call it once the fleet is known."""
    capacity = max(vehicle["capacity"] for vehicle in draft.fleet)
    exceeded = sum(
        max(edge.get("load", 0) / capacity, edge.get("min_frequency", 0))
        > edge.get("max_frequency", math.inf)
        for edge in draft.edges
    )
    if exceeded:
        # An overloaded edge's lines run on over its neighbours, so their bounds must go too.
        for edge in draft.edges:
            edge.pop("max_frequency", None)
        message = (
            f"On {exceeded} edges the load needs more vehicles of {capacity:g} places than the upper "
            "frequency bound allows, so the upper bounds were dropped."
        )
        draft.warn("frequency_bounds_dropped", message, "/edges")
    for edge in draft.edges:
        if edge.get("min_frequency") == 0:
            del edge["min_frequency"]
