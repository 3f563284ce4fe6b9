"""What each layer holds, by its geometry, its properties and the other layers, and the order to read them."""

from collections import Counter, defaultdict
from itertools import pairwise

from app.formats.errors import FormatError, quoted
from app.formats.readers.draft import Draft, Item, loosely
from app.formats.readers.edges import read_edges
from app.formats.readers.gis.drawn_edges import (
    Piece,
    add_shapes,
    drawn_edges,
    named_edges,
    named_ends,
    stops_at_named_ends,
)
from app.formats.readers.gis.drawn_routes import Routes, line_heading, listed_stops
from app.formats.readers.gis.exported import ExportedPlan, is_exported
from app.formats.readers.gis.layers import Feature, Layer
from app.formats.readers.gis.paths import SNAP_METRES, StopMap, joined, km_along
from app.formats.readers.gis.points import read_points
from app.formats.readers.gis.properties import headings_of, overrules_of
from app.formats.readers.places import Point, point_of
from app.formats.readers.tables.columns import KIND, hinted
from app.formats.readers.tables.lines import LineReader
from app.formats.readers.tables.records import Records

_KINDS_OF = {"points": ("stops",), "lines": ("edges", "lines"), "polygons": ("stops",)}
_SERVICE = {"vehicles", "headway", "frequency", "cycle_minutes"}


class LayerNetwork:
    """Takes the layers that hold no demand. Call its three readers in their order."""

    def __init__(self, layers: list[Layer], draft: Draft) -> None:
        self.draft = draft
        layers = [layer for layer in layers if self._is_wanted(layer)]
        exported = [layer for layer in layers if is_exported(layer) and not self._named_kind(layer)]
        self.plan = ExportedPlan(exported, draft) if exported else None
        layers = [layer for layer in layers if layer not in exported]
        self.points = [layer for layer in layers if layer.shape != "lines"]
        self.drawn = [layer for layer in layers if layer.shape == "lines"]
        self.merged: list[tuple[str, Point]] = []
        self.routes: list[Routes] = []
        self._map: StopMap | None = None

    def _named_kind(self, layer: Layer) -> str | None:
        return overrules_of(layer, self.draft).kind

    def _is_wanted(self, layer: Layer) -> bool:
        table, kind = layer.table(), self._named_kind(layer)
        self.draft.report(layer.name, None, first_rows=table.preview(), correctable=True)
        if kind not in (None, "skip", *_KINDS_OF[layer.shape]):
            raise FormatError(f"{layer.name}: a layer of {layer.shape} cannot be read as {quoted(kind)}.")
        if kind is None and layer.shape == "polygons" and not is_exported(layer):
            cause = f"polygons that no trips or population belong to ({len(layer.features)}) were left out."
            self.draft.warn("features_skipped", f"{layer.name}: {cause}")
            kind = "skip"
        if kind == "skip":
            self.draft.report(layer.name, "skip", rows_used=0, rows_dropped=len(layer.features))
        return kind != "skip"

    def read_stops(self) -> None:
        if self.plan:
            self.plan.read_stops()
        ends = {
            loosely(end) for layer in self.drawn for pair in named_ends(layer, self.draft) for end in pair
        }
        for layer in self.points:
            self.merged += read_points(layer, ends, self.draft)

    def read_edges(self, tables: list[Records]) -> None:
        """Reads the tables of edges too, since an edge may be listed in several files."""
        draft = self.draft
        if not draft.stops:
            self._make_stops(self.drawn)
        routes = [layer for layer in self.drawn if self._holds_routes(layer)]
        streets = [layer for layer in self.drawn if layer not in routes]
        pieces: list[Piece] = []
        used = {}
        for layer in sorted(streets, key=lambda layer: not named_ends(layer, draft)):
            if named_ends(layer, draft):
                records, own = named_edges(layer, draft)
            else:
                reached = {stop for a, b, _ in pieces for stop in (a, b)} | self._on_edges()
                records, own = drawn_edges(layer, self._stops(layer), reached, draft)
            tables, pieces = [*tables, records], pieces + own
            used[layer] = len({number for number, _ in records.rows})
        read_edges(tables, draft)
        for layer, count in used.items():
            draft.report(layer.name, "edges", rows_used=count, rows_dropped=len(layer.features) - count)
        if self.plan:
            self.plan.read_edges()
        for layer in routes:
            self.routes.append(Routes(layer, self._stops(layer), draft))
            new, own = self.routes[-1].new_edges()
            read_edges([new] if new else [], draft)
            pieces += own
        if pieces:
            add_shapes(pieces, draft)
            self._count_stops_left_over()

    def read_lines(self, reader: LineReader) -> None:
        if self.plan:
            self.plan.read_lines()
        for routes in self.routes:
            routes.read_lines(reader)

    def _on_edges(self) -> set[str]:
        return {edge[end] for edge in self.draft.edges for end in ("from", "to")}

    def _stops(self, layer: Layer) -> StopMap:
        if self._map is None:
            placed = [(id, point) for id, stop in self.draft.stops.items() if (point := point_of(stop))]
            if not placed:
                cause = "its edges have no from and to, and the stops have no lon and lat."
                raise FormatError(f"{layer.name}: {cause}")
            self._map = StopMap(placed + self.merged)
        return self._map

    def _says_routes(self, layer: Layer) -> bool:
        """By its properties alone."""
        if kind := self._named_kind(layer):
            return kind == "lines"
        has_service = bool(_SERVICE & set(headings_of(layer, "lines", self.draft)))
        return has_service or line_heading(layer, self.draft) is not None

    def _holds_routes(self, layer: Layer) -> bool:
        draft = self.draft
        if kind := self._named_kind(layer):
            return kind == "lines"
        if listed_stops(layer, draft):
            return True
        fields, details = headings_of(layer, "edges", draft), headings_of(layer, "lines", draft)
        placed = any(point_of(stop) for stop in draft.stops.values())
        if not placed or "load" in fields or "one_way" in fields:
            return False
        says_routes, ends = self._says_routes(layer), named_ends(layer, draft)
        labelled = "line" in details and "minutes" not in fields and not ends
        titled = hinted(KIND["lines"], layer.title)
        if not says_routes and (hinted(KIND["edges"], layer.title) or not (labelled or titled)):
            return False
        passing = sum(self._passes_stops(layer, feature) for feature in layer.features)
        if ends or not says_routes:
            return 2 * passing >= len(layer.features)
        # Shuttles pass no stop, and nor do routes that are drawn in pieces from stop to stop.
        runs = any(field in details for field in ("vehicles", "headway", "frequency"))
        return passing > 0 or ("minutes" not in fields and (runs or self._ids_repeat(layer)))

    def _ids_repeat(self, layer: Layer) -> bool:
        heading = line_heading(layer, self.draft) or ""
        ids = Counter(feature.properties.get(heading, "") for feature in layer.features)
        return any(id != "" and count > 1 for id, count in ids.items())

    def _passes_stops(self, layer: Layer, feature: Feature) -> bool:
        place = layer.place(feature)
        for path in joined(feature.paths(), place):
            end = 1000 * km_along(path) - SNAP_METRES
            if any(SNAP_METRES < call.along < end for call in self._stops(layer).passed(path, place)):
                return True
        return False

    def _make_stops(self, layers: list[Layer]) -> None:
        """Where no file has stops, they are the ends of the lines, and the points where routes part."""
        draft = self.draft
        for layer in layers:
            stops_at_named_ends(layer, draft)
        if draft.stops or not layers:
            return
        places: dict[Point, str] = {}
        beside: dict[Point, set[Point]] = defaultdict(set)
        for layer in layers:
            routes = self._says_routes(layer)
            for feature in layer.features:
                for path in joined(feature.paths(), layer.place(feature)):
                    points = [(round(x, 5), round(y, 5)) for x, y in path]
                    places |= dict.fromkeys((points[0], points[-1]), layer.place(feature))
                    for a, b in pairwise(points if routes else []):
                        beside[a].add(b)
                        beside[b].add(a)
        places |= {point: layers[0].name for point, others in beside.items() if len(others - {point}) > 2}
        for id, ((lon, lat), place) in enumerate(places.items(), start=1):
            draft.stops[str(id)] = Item(place, {"id": str(id), "lon": lon, "lat": lat})
        more = ", and the points where they part" if beside else ""
        message = f"There are no stops, so the ends of the lines in {layers[0].name} are{more}."
        draft.warn("stops_at_ends", message, "/stops", doubt=bool(beside))

    def _count_stops_left_over(self) -> None:
        reached = self._on_edges()
        if left := [id for id in self.draft.stops if id not in reached]:
            message = f"No edge or route reaches these stops ({len(left)}): {self.draft.labels(left)}."
            self.draft.warn("stops_unreached", message, "/stops")
