"""Tables of lines: a row for each line, for each of its stops, or for each of its edges."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from app.formats.errors import quoted
from app.formats.readers.draft import Draft, Finder, Item, loosely
from app.formats.readers.routes import route_fields
from app.formats.readers.tables.grid import text_of
from app.formats.readers.tables.measures import measure, usual_unit
from app.formats.readers.tables.records import Record, Records
from app.formats.readers.tables.services import Services
from app.formats.readers.tables.stop_lists import split_stops

_COLOUR = re.compile(r"#?([0-9A-Fa-f]{6})")


def legs_by_line(records: Records) -> Iterator[list[list[Record]]]:
    """For a table with a row for each stop or edge: each line's rows, by direction and in their order."""
    lines: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        lines[loosely(record.id("line"))][loosely(record.text("direction") or "")].append(record)
    for legs in lines.values():
        first = next(iter(legs.values()))[0]
        if len(legs) > 2:
            raise first.fault(f"the line {quoted(first.id('line'))} has more than two directions.")
        yield [_in_order(leg) for leg in legs.values()]


def _in_order(rows: list[Record]) -> list[Record]:
    if not rows[0].records.has("order"):
        return rows
    order: dict[float, Record] = {}
    for record in rows:
        position = record.number("order")
        if position is None or order.setdefault(position, record) is not record:
            raise record.fault(f"{record.heading('order')} must differ for each row of a line.")
    return [order[position] for position in sorted(order)]


class LineReader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.stops = draft.stop_finder()
        self.sections = draft.sections()
        self.services = Services(draft)
        self.said: dict[tuple[str, str], tuple[Any, Record]] = {}
        self.cycle_units: dict[Records, str] = {}

    def read(self, records: Records) -> None:
        if records.kind == "line_details":
            named = [(line["name"], id) for id, line in self.draft.lines.items() if "name" in line]
            lines = Finder(self.draft.lines, named)
            for record in records:
                if (id := lines.find(record.id("line"))) is None:
                    raise record.fault(f"no file gives the stops of the line {quoted(record.id('line'))}.")
                self._describe(self.draft.lines[id], record)
        elif records.kind == "lines":
            self._take_further_cells(records)
            first_rows: dict[str, Record] = {}
            for record in records:
                first = first_rows.setdefault(record.id("line"), record)
                if first.cell("direction") == record.cell("direction"):
                    self.add(record, self._listed_route(record))
                else:
                    self._add_way_back(record)
        else:
            self._drop_stop_names(records)
            for legs in legs_by_line(records):
                first, *others = (record for leg in legs for record in leg)
                self.add(first, self._route(legs))
                for record in others:
                    self._describe(self.draft.lines[first.id("line")], record)

    @staticmethod
    def _take_further_cells(records: Records) -> None:
        """Stops may run on to the right of the last heading."""
        header = records.header
        last = max(header.columns_of("stops"))
        if not any(header.headings[last + 1 :]):
            width = max((len(cells) for _, cells in records.rows), default=0)
            further = [
                index for index in range(last + 1, width) if any(cell != "" for cell in records.values(index))
            ]
            header.headings += [""] * (width - len(header.headings))
            header.further |= dict.fromkeys(further, "stops")

    @staticmethod
    def _drop_stop_names(records: Records) -> None:
        """A "name" that changes along a line is the stop's."""
        named = {
            (line, name)
            for line, name in zip(*map(records.values, ("line", "name")), strict=True)
            if name != ""
        }
        if len(named) > len({line for line, _ in named}):
            del records.header.column["name"]

    def _listed_route(self, record: Record) -> dict[str, Any]:
        record.id("stops")
        cells = [text for part in record.each("stops") if (text := text_of(part.cell("stops")))]
        stops = (
            [record.stop(text, self.stops) for text in cells]
            if len(cells) > 1
            else self._split(record, cells[0])
        )
        if back := record.text("return_stops"):
            return route_fields(stops, [] if back == "[]" else self._split(record, back))
        return {"stops": stops}

    def _add_way_back(self, record: Record) -> None:
        line, back = self.draft.lines[record.id("line")], self._listed_route(record)["stops"]
        if self.said.setdefault((line["id"], "return_stops"), (back, record))[0] != back:
            raise record.fault(f"the line {quoted(line['id'])} has more than two directions.")
        line.update(route_fields(line["stops"], back))
        self._describe(line, record)

    def _split(self, record: Record, text: str) -> list[str]:
        return [record.stop(part, self.stops) for part in split_stops(text, self.stops, self.sections)]

    def _route(self, legs: list[list[Record]]) -> dict[str, Any]:
        out, *back = (list(self._walk(leg)) for leg in legs)
        if back:
            return route_fields(out, back[0])
        if out == out[::-1] and len(out) > 2:  # Listed out and back in one go.
            return {"stops": out[: len(out) // 2 + 1]}
        return {"stops": out}

    def _walk(self, rows: list[Record]) -> Iterator[str]:
        if rows[0].records.has("stop"):
            yield from (record.stop(record.id("stop"), self.stops) for record in rows)
            return
        edges = [[record.stop(record.id(end), self.stops) for end in ("from", "to")] for record in rows]
        # The first edge too may be written against the line's direction.
        turned = len(edges) > 1 and edges[0][1] not in edges[1] and edges[0][0] in edges[1]
        yield (at := edges[0][turned])
        for record, (a, b) in zip(rows, edges, strict=True):
            if at not in (a, b):
                raise record.fault(
                    f"the line has reached {self.draft.label(at)}, but this edge does not touch it."
                )
            yield (at := b if at == a else a)

    def add(self, record: Record, route: dict[str, Any]) -> None:
        id = record.id("line")
        if route["stops"][:1] == route["stops"][-1:]:
            route.setdefault("return_stops", [])
        line = self.draft.lines.setdefault(id, Item(record.place, {"id": id, **route}))
        again = record.text("period") or record.text("vehicle_types")
        if line.place != record.place and not (
            again and all(line.get(key) == route.get(key) for key in ("stops", "return_stops"))
        ):
            raise record.fault(f"the line {quoted(id)} is already in {line.place}.")
        self._describe(line, record)

    def _describe(self, line: Item, record: Record) -> None:
        records = record.records
        if records not in self.cycle_units:
            rows = [Record(records, *row) for row in records.rows]
            self.cycle_units[records] = usual_unit(records, rows, "cycle_minutes")
        fields = {
            "name": record.text("name"),
            "system": record.system(),
            "min_vehicles": record.count("min_vehicles"),
            "max_vehicles": record.count("max_vehicles"),
            "fixed_cost": record.number("fixed_cost"),
            "cycle_cost": record.number("cycle_cost"),
            "colour": self._colour(record),
            "capacity": record.count("capacity") or None,
            "cycle_minutes": measure(record, "cycle_minutes", self.cycle_units[records]),
        }
        if record.text("period"):
            self.services.set_cycle(line, record, fields.pop("cycle_minutes"))
        for name, value in fields.items():
            if value is not None and self._agrees(line, name, value, record) and name != "capacity":
                line[name] = value
        if capacity := record.count("capacity"):
            if capacity < 0:
                raise record.fault(f"{record.heading('capacity')} must not be negative.")
            self.draft.line_capacities[line["id"]] = capacity
        if types := record.names("vehicle_types"):
            line["vehicle_types"] = list(dict.fromkeys([*line.get("vehicle_types", []), *types]))
        self.services.add(line, record)

    def _agrees(self, line: Item, name: str, value: Any, record: Record) -> bool:
        """A later table adds to an earlier one, but two rows must not contradict each other."""
        earlier, where = self.said.setdefault((line["id"], name), (value, record))
        if earlier != value and name not in ("name", "colour"):
            cause = (
                f"the line {quoted(line['id'])} already has another {record.heading(name)}, in {where.place}."
            )
            raise record.fault(cause)
        return earlier == value or where.records is not record.records

    def _colour(self, record: Record) -> str | None:
        cell = record.cell("colour")
        # A spreadsheet makes the number 8000 of 008000.
        text = text_of(cell) if isinstance(cell, str) else text_of(cell).zfill(6)
        if text and not (_COLOUR.fullmatch(text)):
            name = record.records.table.name
            self.draft.warn(
                "colours_skipped", f"{name}: colours that are not written as #RRGGBB were left out."
            )
        return f"#{found[1].upper()}" if (found := _COLOUR.fullmatch(text)) else None

    def add_todays_service(self) -> None:
        """Once the lines are known to fit the network."""
        self.services.apply()
