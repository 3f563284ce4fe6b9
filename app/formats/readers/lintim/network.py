"""A dataset's stops and edges, with their loads and frequency bounds."""

import math

from app.formats.errors import quoted
from app.formats.lintim_terms import EDGE_ID, UNBOUNDED_SETTING
from app.formats.readers.draft import Draft, Item, Section, sections_of
from app.formats.readers.lintim.folder import Folder, Row
from app.formats.readers.places import on_earth, to_lon_lat

_UNITS_A_MINUTE = {"seconds": 60, "minutes": 1, "hours": 1 / 60}
_KILOMETRES = {"m": 0.001, "km": 1, "mi": 1.609344}


class Network:
    def __init__(self, folder: Folder) -> None:
        self.folder, self.draft = folder, folder.draft
        self.units_per_minute = self._unit("time_units_per_minute", "time_unit", _UNITS_A_MINUTE)
        self.to_km = self._unit("gen_conversion_length", "length_unit", _KILOMETRES)
        self.period_minutes = (
            folder.setting("period_length", 60 * self.units_per_minute) / self.units_per_minute
        )
        self.per_hour = 60 / self.period_minutes
        undirected = folder.config.get("ptn_is_undirected")
        if undirected and undirected.id(1) not in ("true", "false"):
            raise undirected.fault(
                f"ptn_is_undirected must be true or false, not {quoted(undirected.cells[1])}."
            )
        self.directed = undirected.id(1) == "false" if undirected else bool(self.draft.use("directed"))
        self.own = UNBOUNDED_SETTING in folder.config
        """Whether privol wrote the dataset, and so had to fill in what its problem left out."""
        self.edges: dict[str, tuple[Section, Item]] = {}

    def _unit(self, setting: str, option: str, factors: dict[str, float]) -> float:
        """The option holds where the dataset does not say."""
        if setting in self.folder.config:
            return self.folder.setting(setting, 1)
        return factors.get(self.draft.use(option), 1)

    def read_stops(self) -> None:
        draft, rows = self.draft, list(self.folder.rows("stop.giv", 5))
        degrees = {row.id(0): row for row in self.folder.rows("stop.giv.geo", 3)}
        crs = draft.use("crs") if any(row.id(0) not in degrees for row in rows) else None
        project = to_lon_lat(crs, "The option crs") if crs else None
        placed = not self.own or any(row.number(3) or row.number(4) for row in rows)
        for row in rows:
            id, x, y = row.id(0), row.number(3), row.number(4)
            if id in draft.stops:
                raise row.fault(f"the stop {quoted(id)} appears twice.")
            stop = draft.stops[id] = Item(row.place, {"id": id, "name": row.cells[2] or None})
            if geo := degrees.pop(id, None):
                stop.update(lon=geo.number(2), lat=geo.number(1))
                if not on_earth(stop["lon"], stop["lat"]):
                    raise geo.fault("these are not a latitude and a longitude.")
            elif project:
                stop["lon"], stop["lat"] = project(x, y, row.place)
            elif placed:
                stop.update(x=x, y=y)
            if row.cells[1] and not row.id(1).isdigit():
                draft.stop_aliases.append((row.cells[1], id))
        self.folder.leave_out("stop.giv.geo", list(degrees.values()), "Stop.giv has no such stop.")

    def read_edges(self) -> None:
        taken: dict[Section, Item] = {}
        no_stops = not self.draft.stops
        rows = list(self.folder.rows("edge.giv", 6))
        measured = not self.own or any(row.number(3) for row in rows)
        for row in rows:
            a, b = row.id(1), row.id(2)
            if row.id(0) in self.edges:
                raise row.fault(f"the edge {quoted(row.id(0))} appears twice.")
            if no_stops:
                self.draft.stops.update({id: Item(row.place, {"id": id}) for id in (a, b)})
            minutes = round(row.amount(4, "the least time") / self.units_per_minute, 9)
            if minutes == 0:
                minutes = 0.1
                self.draft.warn("zero_minutes", "Edges with a least time of 0 take 0.1 minutes.", "/edges")
            km = round(row.amount(3, "the length") * self.to_km, 3) if measured else None
            fields = {"from": a, "to": b, "minutes": minutes, "km": km, "one_way": self.directed or None}
            edge = Item(row.place, fields | {"meta": {EDGE_ID: row.id(0)}})
            if (a, b) in taken:
                edge = taken[a, b]
                edge["minutes"] = min(edge["minutes"], minutes)
                ends = f"{self.draft.label(a)} and {self.draft.label(b)}"
                message = f"The edges between {ends} were joined, with the shorter time and all the load."
                self.draft.warn("parallel_edges", message, "/edges")
            else:
                taken.update(dict.fromkeys(sections_of(edge), edge))
                self.draft.edges.append(edge)
            self.edges[row.id(0)] = ((a, b), edge)

    def edge(self, row: Row, index: int) -> tuple[Section, Item]:
        if row.id(index) not in self.edges:
            raise row.fault(f"there is no edge {quoted(row.cells[index])} in Edge.giv.")
        return self.edges[row.id(index)]

    def read_loads(self) -> None:
        draft, rows = self.draft, list(self.folder.rows("load.giv", 4))
        last = {row.id(0): row for row in rows}
        repeated = [row for row in rows if last[row.id(0)] is not row]
        self.folder.leave_out(
            "load.giv", repeated, "this edge comes again, and as in LinTim the last row counts."
        )
        scale = (draft.use("demand_scale") if rows else None) or 1
        unbounded = self.folder.setting(UNBOUNDED_SETTING, math.inf)
        for row in last.values():
            _, edge = self.edge(row, 0)
            load, lower, upper = row.amount(1, "a load"), row.amount(2, "a lower bound"), row.number(3)
            if self.own and lower == math.ceil(load / (draft.usual_capacity or 1)):
                lower = 0  # It only repeats the load, for LinTim's sake.
            values = {"load": load * scale, "min_frequency": lower, "max_frequency": upper}
            if not 0 <= upper < unbounded:
                values["max_frequency"] = math.inf
            for name, value in values.items():
                edge[name] = round(edge.get(name, 0) + value * self.per_hour, 9)
        loaded = any(edge.get("load") or edge.get("min_frequency") for edge in draft.edges)
        for edge in draft.edges:
            if not loaded:
                edge.pop("load", None)
            if edge.get("max_frequency") == math.inf:
                del edge["max_frequency"]
        if crossed := [
            e for e in draft.edges if e.get("min_frequency", 0) > e.get("max_frequency", math.inf)
        ]:
            _drop_upper_bounds(draft, crossed, "the load's lower frequency bound is above the upper")


def drop_impossible_bounds(draft: Draft) -> None:
    """Upper bounds that the dataset's own loads rule out. Call it once the fleet is known."""
    capacity = max(vehicle["capacity"] for vehicle in draft.fleet)
    if over := [e for e in draft.edges if e.get("load", 0) / capacity > e.get("max_frequency", math.inf)]:
        cause = f"the load needs more vehicles of {capacity:g} places than the upper frequency bound allows"
        _drop_upper_bounds(draft, over, cause)
    for edge in draft.edges:
        if edge.get("min_frequency") == 0:
            del edge["min_frequency"]


def _drop_upper_bounds(draft: Draft, edges: list[Item], cause: str) -> None:
    # An overloaded edge's lines run on over its neighbours, so their bounds must go too.
    for edge in draft.edges:
        edge.pop("max_frequency", None)
    first = f"{draft.label(edges[0]['from'])} to {draft.label(edges[0]['to'])}"
    message = (
        f"On {len(edges)} edges of Load.giv, such as {first}, {cause}, so the upper bounds were dropped."
    )
    draft.warn("frequency_bounds_dropped", message, "/edges")
