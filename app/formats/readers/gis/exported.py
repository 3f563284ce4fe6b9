"""Our own GeoJSON export, also once a GIS has saved it again: the network, with the plan as today's."""

import re
from collections import defaultdict
from typing import Any

from app.formats.errors import FormatError, quoted
from app.formats.readers.draft import Draft, Item, Section, by_period
from app.formats.readers.gis.layers import Feature, Layer
from app.formats.readers.routes import route_fields
from app.formats.readers.tables.grid import text_of

_READ = {"stop": "stop", "section": "supply", "line": "vehicle_types"}
"""By kind, a property that marks it as ours."""
_RESULTS = {"zone": "zone", "profile": "boardings"}
_AMOUNTS = re.compile(r"(.+?): ([0-9.e+]{1,30})(?:, |$)")
# A shapefile keeps this much of a property's name.
_NAME_LENGTH = 10


def is_exported(layer: Layer) -> bool:
    marks = _READ | _RESULTS
    return all(
        (mark := marks.get(text_of(feature.properties.get("kind", "")))) is not None
        and (mark in feature.properties or mark[:_NAME_LENGTH] in feature.properties)
        for feature in layer.features
    )


class _Row:
    def __init__(self, layer: Layer, feature: Feature) -> None:
        self.feature, self.place = feature, layer.place(feature)

    def text(self, name: str) -> str:
        properties = self.feature.properties
        return text_of(properties.get(name, properties.get(name[:_NAME_LENGTH], "")))

    def number(self, name: str, text: str | None = None) -> float | None:
        text = self.text(name) if text is None else text
        try:
            if not text or 0 <= float(text) < 1e15:
                return float(text) if text else None
        except ValueError:
            pass
        raise FormatError(f"{self.place}: {name} must be a number, 0 or more, not {quoted(text)}.")

    def flag(self, name: str) -> bool | None:
        return self.text(name).lower() in ("true", "1", "t") if self.text(name) else None

    def amounts(self, name: str) -> dict[str, float]:
        """From a text such as "bus: 3, tram: 1"."""
        return {kind: self.number(name, text) or 0 for kind, text in _AMOUNTS.findall(self.text(name)[:5000])}


class ExportedPlan:
    def __init__(self, layers: list[Layer], draft: Draft) -> None:
        self.draft = draft
        self.rows: dict[str, list[_Row]] = defaultdict(list)
        for layer in layers:
            rows = [_Row(layer, feature) for feature in layer.features]
            for row in rows:
                self.rows[row.text("kind")].append(row)
            used = sum(row.text("kind") in _READ for row in rows)
            details = {"rows_used": used, "rows_dropped": len(rows) - used, "correctable": False}
            draft.report(layer.name, "geojson", note="A plan that this service exported.", **details)
        if results := sum(len(self.rows[kind]) for kind in _RESULTS):
            cause = "The export has no trips, so each section's load is fixed at the plan's."
            draft.warn("features_skipped", f"Zones and load profiles ({results}) were left out. {cause}")

    def read_stops(self) -> None:
        for row in self.rows["stop"]:
            id, name = row.text("stop"), row.text("name")
            if id in self.draft.stops:
                raise FormatError(
                    f"{row.place}: the stop {quoted(id)} is already in {self.draft.stops[id].place}."
                )
            fields: dict[str, Any] = {"id": id, "name": name if name not in ("", id) else None}
            fields |= dict(zip(("lon", "lat"), row.feature.centre() or (), strict=False))
            self.draft.stops[id] = Item(
                row.place, fields | {"terminal": False if row.flag("terminal") is False else None}
            )

    def read_edges(self) -> None:
        self._read_periods()
        sections: dict[Section, dict[str, _Row]] = defaultdict(dict)
        for row in self.rows["section"]:
            sections[self._stop(row, row.text("from")), self._stop(row, row.text("to"))][
                row.text("period")
            ] = row
        taken = set()
        for (a, b), rows in sections.items():
            if (a, b) not in taken:
                back = sections.get((b, a), {})
                both = _are_one_edge(rows, back)
                taken.add((b, a) if both else (a, b))
                self.draft.edges.append(self._edge(a, b, rows, back if both else {}))

    def _edge(self, a: str, b: str, rows: dict[str, _Row], back: dict[str, _Row]) -> Item:
        row = next(iter(rows.values()))
        loads = {
            period: max((way[period].number("load") or 0 for way in (rows, back) if period in way), default=0)
            for period in self.draft.period_ids()
        }
        bends = [list(point) for path in row.feature.paths() for point in path][1:-1]
        fields = {"from": a, "to": b, "minutes": row.number("minutes"), "km": row.number("km")}
        return Item(
            row.place,
            fields | {"one_way": None if back else True, "load": by_period(loads), "shape": bends or None},
        )

    def _read_periods(self) -> None:
        firsts = {row.text("period"): row for row in (self.rows["section"] + self.rows["line"])[::-1]}
        ids = list(dict.fromkeys(row.text("period") for row in self.rows["section"] + self.rows["line"]))
        periods = [
            Item(
                row.place,
                {
                    "id": id,
                    "hours": row.number("period_hours"),
                    "start": row.text("period_start")[:5] or None,
                },
            )
            for id in ids
            for row in [firsts[id]]
        ]
        if periods not in ([], [{"id": "all"}], [{"id": "all", "hours": 1}]):
            self.draft.periods = periods

    def _stop(self, row: _Row, id: str) -> str:
        if id not in self.draft.stops:
            raise FormatError(f"{row.place}: there is no stop {quoted(id)}. Add the export's points.")
        return id

    def _route(self, row: _Row, name: str) -> list[str]:
        """An id may itself hold the bar that parts them."""
        stops, id = [], ""
        for part in row.text(name).split(" | ") if row.text(name) else []:
            id = f"{id} | {part}"[:2000] if id else part
            if id in self.draft.stops:
                stops.append(id)
                id = ""
        return [*stops, self._stop(row, id.partition(" | ")[0])] if id else stops

    def read_lines(self) -> None:
        draft = self.draft
        services: dict[str, list[_Row]] = defaultdict(list)
        for row in self.rows["line"]:
            services[row.text("line")].append(row)
        for id, rows in services.items():
            row = rows[0]
            fields: dict[str, Any] = {
                "id": id,
                **route_fields(self._route(row, "stops"), self._route(row, "return_stops")),
            }
            fields |= {name: row.text(name) or None for name in ("name", "system", "colour")}
            cycles = {
                r.text("period"): (r.number("cycle_minutes") or 0) + (r.number("idle_minutes") or 0)
                for r in rows
            }
            usual = next(iter(cycles.values()))
            fields["cycle_minutes"] = by_period(
                {p: round(cycles.get(p, usual), 6) for p in draft.period_ids()}
            )
            draft.lines[id] = Item(row.place, fields)
            types = {
                r.text("period"): {k: int(n) for k, n in r.amounts("vehicle_types").items()} for r in rows
            }
            draft.vehicle_types_today[id] = types
            draft.vehicles_today[id] = {period: sum(counts.values()) for period, counts in types.items()}
            if draft.options.layover_minutes is None:
                draft.layover_minutes = row.number("layover_minutes") or 0
        self._read_fleet()

    def _read_fleet(self) -> None:
        types: dict[str, Item] = {}
        for row in self.rows["line"]:
            counts, system = row.amounts("vehicle_types"), row.text("system") or "bus"
            places = row.amounts("capacities")
            # Without capacities, a line that runs one type shows its size.
            if not places and len(counts) == 1 and (frequency := row.number("frequency")):
                places = dict.fromkeys(counts, round((row.number("places_per_hour") or 0) / frequency, 2))
            for kind in counts:
                vehicle = types.setdefault(kind, Item(row.place, {"id": kind, "system": system}))
                if places.get(kind):
                    vehicle["capacity"] = places[kind]
                if system not in (vehicle["system"], *vehicle.get("also_serves", [])):
                    vehicle.setdefault("also_serves", []).append(system)
        self.draft.fleet += types.values()


def _are_one_edge(out: dict[str, _Row], back: dict[str, _Row]) -> bool:
    """A two-way edge asks for the heavier load in both directions, which the plan must then meet."""
    if out.keys() != back.keys():
        return False
    for a, b in ((out[period], back[period]) for period in out):
        if a.flag("one_way") or any(a.number(name) != b.number(name) for name in ("minutes", "km")):
            return False
        if a.number("load") != b.number("load") and a.number("supply") != b.number("supply"):
            return False
    return True
