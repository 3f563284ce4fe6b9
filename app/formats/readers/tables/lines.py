"""Tables of lines: a row for each line, for each of its stops, or for each of its edges."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from app.formats.errors import quoted
from app.formats.readers.draft import Draft, Finder, Item, loosely
from app.formats.readers.routes import cycle_of, route_fields, run_today
from app.formats.readers.tables.measures import measure
from app.formats.readers.tables.records import Record, Records

# Tried in order, since a stop's own name may hold a dash, a comma or a space.
_SEPARATORS = (r"\|", r"->|→|>", r";", r",", r"\s[-–—]\s", r"[-–—]", r"\s")
_SERVICE = ("vehicles", "headway", "frequency")


class LineReader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.stops = draft.stop_finder()
        self.services: dict[str, Record] = {}

    def read(self, records: Records) -> None:
        if records.kind == "line_details":
            lines = Finder(self.draft.lines)
            for record in records:
                if (id := lines.find(record.id("line"))) is None:
                    raise record.fault(f"no file gives the stops of the line {quoted(record.id('line'))}.")
                self._describe(self.draft.lines[id], record)
        elif records.kind == "lines":
            for record in records:
                route = {"stops": self._split(record, record.id("stops"))}
                if back := record.text("return_stops"):
                    route = route_fields(route["stops"], [] if back == "[]" else self._split(record, back))
                self.add(record, route)
        else:
            by_line = defaultdict(list)
            for record in records:
                by_line[loosely(record.id("line"))].append(record)
            for rows in by_line.values():
                self.add(rows[0], self._route(rows))

    def _split(self, record: Record, text: str) -> list[str]:
        text = text.strip("[]()")
        splits = [[p.strip(" '\"") for p in re.split(mark, text) if p.strip()] for mark in _SEPARATORS]
        best = min(
            splits, key=lambda p: (len(p) < 2, sum(not self.stops.find(s) for s in p) / max(1, len(p)))
        )
        return [record.stop(part, self.stops) for part in best]

    def _route(self, rows: list[Record]) -> dict[str, Any]:
        legs = defaultdict(list)
        for record in rows:
            legs[loosely(record.text("direction") or "")].append(record)
        if len(legs) > 2:
            raise rows[0].fault(f"the line {quoted(rows[0].id('line'))} has more than two directions.")
        out, *back = (list(self._walk(leg)) for leg in legs.values())
        if back:
            return route_fields(out, back[0])
        if out == out[::-1] and len(out) > 2:  # Listed out and back in one go.
            return {"stops": out[: len(out) // 2 + 1]}
        return {"stops": out}

    def _walk(self, rows: list[Record]) -> Iterator[str]:
        if rows[0].records.has("order"):
            order: dict[float, Record] = {}
            for record in rows:
                position = record.number("order")
                if position is None or order.setdefault(position, record) is not record:
                    raise record.fault(f"{record.heading('order')} must differ for each row of a line.")
            rows = [order[position] for position in sorted(order)]
        if rows[0].records.has("stop"):
            yield from (record.stop(record.id("stop"), self.stops) for record in rows)
            return
        at = rows[0].stop(rows[0].id("from"), self.stops)
        yield at
        for record in rows:
            a, b = (record.stop(record.id(end), self.stops) for end in ("from", "to"))
            if at not in (a, b):
                raise record.fault(f"the line has reached {quoted(at)}, but this edge does not touch it.")
            at = b if at == a else a
            yield at

    def add(self, record: Record, route: dict[str, Any]) -> None:
        id = record.id("line")
        if id in self.draft.lines:
            raise record.fault(f"the line {quoted(id)} is already in {self.draft.lines[id].place}.")
        if route["stops"][0] == route["stops"][-1]:
            route.setdefault("return_stops", [])
        self.draft.lines[id] = Item(record.place, {"id": id, **route})
        self._describe(self.draft.lines[id], record)

    def _describe(self, line: Item, record: Record) -> None:
        fields = {
            "name": record.text("name"),
            "system": record.system(),
            "cycle_minutes": measure(record, "cycle_minutes", "minutes"),
            "vehicle_types": record.names("vehicle_types"),
            "min_vehicles": record.count("min_vehicles"),
            "max_vehicles": record.count("max_vehicles"),
            "fixed_cost": record.number("fixed_cost"),
        }
        line.update(Item(record.place, fields))
        if capacity := record.count("capacity"):
            if capacity < 0:
                raise record.fault(f"{record.heading('capacity')} must not be negative.")
            self.draft.line_capacities[line["id"]] = capacity
        if any(record.cell(name) != "" for name in _SERVICE):
            self.services[line["id"]] = record

    def add_todays_service(self) -> None:
        """Once the lines are known to fit the network."""
        draft, sections = self.draft, self.draft.sections()
        for id, record in self.services.items():
            line = draft.lines[id]
            vehicles, frequency = record.count("vehicles"), record.number("frequency", dash=0)
            headway = measure(record, "headway", "minutes") or (frequency and 60 / frequency)
            if vehicles and (vehicles < 0 or vehicles % 1):
                raise record.fault(f"{record.heading('vehicles')} must be a whole number, 0 or more.")
            if headway and not 0.1 <= headway <= 1e4:
                raise record.fault(f"a headway of {headway:g} minutes is not possible.")
            if vehicles:
                draft.vehicles_today[id] = dict.fromkeys(draft.period_ids(), int(vehicles))
            elif headway and vehicles is None:
                cycles = {p: cycle_of(line, p, sections, draft.layover_minutes) for p in draft.period_ids()}
                run_today(draft, line, dict.fromkeys(cycles, headway), cycles)
