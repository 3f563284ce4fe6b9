"""Tables and layers of zones, and of their population and jobs."""

import re

import numpy as np
import shapely

from app.formats.demand import terms
from app.formats.demand.areas import Areas
from app.formats.demand.column_choice import EMPTY, Columns, tell_choice, words_in
from app.formats.demand.trip_list import MOST_PEOPLE
from app.formats.errors import FormatError, quoted
from app.formats.readers.gis import Layer
from app.formats.readers.places import Projection
from app.formats.readers.tables.columns import KIND, Kind
from app.formats.readers.tables.grid import text_of
from app.formats.readers.tables.numbers import is_number
from app.formats.readers.tables.records import Record

MOST_KEYS = 12
_AXES = ("lon", "lat", "x", "y")
_FIELDS: dict[str, list[str]] = {"id": [], "name": [], "population": [], "jobs": []}
_FIELDS |= {axis: KIND["stops"].columns[axis] for axis in _AXES}
_AXIS_WORDS = {
    "lon": {"lon", "lng", "long", "longitude"},
    "lat": {"lat", "latitude"},
    "x": {"x", "easting", "xcoord", "xkoord"},
    "y": {"y", "northing", "ycoord", "ykoord"},
}
# Europe's census grids name a cell by its system, its size and its south-west corner.
_GRID_CODE = re.compile(r"CRS([0-9]{4,5})RES([0-9]{1,6})mN([0-9]{1,8})E([0-9]{1,8})", re.IGNORECASE)
_WKT = re.compile(r"(?:MULTI)?(?:POLYGON|POINT)\s*Z?\s*\([-+0-9.eE,()\s]*\)", re.IGNORECASE)


class AreaTable:
    """What its header shows is known at once. Its rows are read only if they are needed."""

    def __init__(self, columns: Columns, layer: Layer | None) -> None:
        self.columns, self.layer, self.draft = columns, layer, columns.draft
        self.table = columns.table
        self.title_says_people = bool(words_in(self.table.title) & terms.POPULATION)
        self.axes = {} if layer else self._axes()
        self.drawn = None if layer or self.axes else self._column_of_shapes()
        self.people = self._counts("population", terms.POPULATION)
        self.jobs = self._counts("jobs", terms.JOBS)
        if not self.people and self.title_says_people and self.is_placed():
            self.people = columns.numbers_called(terms.VALUE, terms.NO_HEAD_COUNT)
        if (named := columns.named("population", option=True)) is not None and self.is_placed():
            self.people = [named]
        self.keys = self._keys()

    def is_placed(self) -> bool:
        return bool(self.layer or self.axes or self.drawn is not None)

    def has_polygons(self) -> bool:
        return bool(self.layer and self.layer.shape == "polygons") or (
            self.drawn is not None and "point" not in self.columns.texts(self.drawn, 1)[0].lower()
        )

    def has_ids(self) -> bool:
        return bool(self.keys or (self.layer and self.layer.features[0].id is not None))

    def says_zones(self) -> bool:
        """By its name or the heading of its ids. A table of stops may have a column of fare zones."""
        title = words_in(self.table.title)
        if title & terms.STOP or self.columns.called(terms.STOP):
            return False
        named = any(words_in(self.columns.headings[key]) & terms.ZONE for key in self.keys[:1])
        texts = self.columns.texts(self.keys[0]) if named else []
        return bool(title & (terms.ZONE | terms.POPULATION)) or (named and len(set(texts)) == len(texts))

    def _axes(self) -> dict[str, int]:
        header = self.columns.header(Kind("zones", "", (), _FIELDS), {}).column
        for pair in (("lon", "lat"), ("x", "y")):
            found = [
                [header[a]] if a in header else self.columns.numbers_called(_AXIS_WORDS[a]) for a in pair
            ]
            if all(found):
                return {axis: columns[0] for axis, columns in zip(pair, found, strict=True)}
        return {}

    def _column_of_shapes(self) -> int | None:
        firsts = (self.columns.texts(column, 1) for column in range(len(self.columns.headings)))
        drawn = (bool(text and (_GRID_CODE.fullmatch(text[0]) or _WKT.fullmatch(text[0]))) for text in firsts)
        return next((column for column, found in enumerate(drawn) if found), None)

    def _counts(self, field: str, words: frozenset[str]) -> list[int]:
        if field in self.columns.overrules.columns:
            return [column for column in [self.columns.named(field)] if column is not None]
        other = terms.JOBS if field == "population" else frozenset()
        return self.columns.numbers_called(words, terms.NO_HEAD_COUNT | other)

    def _keys(self) -> list[int]:
        if (named := self.columns.named("id")) is not None:
            return [named]

        def unlikeliness(column: int) -> tuple[bool, ...]:
            words = words_in(self.columns.headings[column])
            numeric = self.columns.is_numeric(column) and not words & (terms.ID | terms.ZONE)
            said = (not words & group for group in (terms.ZONE, terms.ID))
            return numeric, bool(words & terms.ROW_NUMBER), bool(words & terms.NAME), *said

        def is_whole(column: int) -> bool:
            return not any(
                is_number(text) and "." in text.rstrip(".0") for text in self.columns.texts(column, 20)
            )

        used = {*self.axes.values(), *self.people, *self.jobs}
        others = (column for column in range(len(self.columns.headings)) if column not in used)
        return sorted(filter(is_whole, others), key=unlikeliness)[:MOST_KEYS]

    def read(self, with_people: bool) -> Areas:
        """A table with no coordinates gives empty shapes, for another file to fill."""
        columns, draft = self.columns, self.draft
        chosen = self.axes | {"name": next(iter(columns.called(terms.NAME)), None)}
        if with_people:
            chosen |= {"population": self._largest(self.people), "jobs": self._largest(self.jobs)}
        # The first key lets a row of totals be told from a zone.
        kind = Kind("population" if with_people else "zones", "", ("id",) * bool(self.keys), _FIELDS)
        self.records = columns.records(kind, chosen | {"id": next(iter(self.keys), None)})
        rows = list(self.records)
        shapes, planar = self._shapes(rows)
        if self.is_placed() and (lost := shapely.is_missing(shapes) | shapely.is_empty(shapes)).any():
            if lost.all():
                raise FormatError(f"{self.table.name}: none of its rows has a position.")
            cause = f"rows with no position ({lost.sum():,}) were left out"
            homes = self._numbers([row for row, gone in zip(rows, lost, strict=True) if gone], "population")
            cause += f", with {homes.sum():,.0f} residents." if homes is not None else "."
            draft.warn("rows_left_out", f"{rows[lost.argmax()].place}: {cause}", "/zones")
            rows, shapes = [row for row, gone in zip(rows, lost, strict=True) if not gone], shapes[~lost]
            self.records.report(rows_used=len(rows), rows_dropped=len(self.records.rows) - len(rows))
        keys = {columns.headings[key] or f"#{key + 1}": columns.cells(rows, key) for key in self.keys}
        if self.layer and all(feature.id is not None for feature in self.layer.features):
            ids = {feature.number: feature.id for feature in self.layer.features}
            keys.setdefault("id", [text_of(ids[row.row] or 0.0) for row in rows])
        names = [row.text("name") for row in rows]
        people = [self._numbers(rows, field) for field in ("population", "jobs")]
        return Areas(self.table.name, shapes, planar, keys, names, *people)

    def show_key(self, key: str | None) -> None:
        """The other files have shown which column holds the ids."""
        for column in self.draft.readings[self.table.name].columns:
            column.field = "id" if column.heading == key else None if column.field == "id" else column.field

    def _largest(self, candidates: list[int]) -> int | None:
        """A census has columns for ages and sexes beside the one for everyone."""

        def total(column: int) -> float:
            return sum(
                float(text) for text in self.columns.texts(column) if re.fullmatch(r"[0-9]+\.?[0-9]*", text)
            )

        if len(candidates) < 2:
            return next(iter(candidates), None)
        headings = self.columns.headings
        plain = [
            c for c in candidates if words_in(headings[c]) <= terms.PLAIN | terms.POPULATION | terms.JOBS
        ]
        best = max(plain or candidates, key=total)
        tell_choice(
            self.table.name, headings[best], [headings[c] for c in candidates if c != best], self.draft
        )
        return best

    def _numbers(self, rows: list[Record], field: str) -> np.ndarray | None:
        if not self.records.has(field):
            return None
        values = np.array([0 if row.cell(field) in EMPTY else row.number(field) for row in rows], dtype=float)
        if blank := [row for row in rows if row.cell(field) in EMPTY]:
            cause = f"rows with no {blank[0].heading(field)} ({len(blank):,}) count as 0."
            self.draft.warn("missing_counts", f"{blank[0].place}: {cause}", "/zones")
        if (values > MOST_PEOPLE).any():
            row = rows[values.argmax()]
            raise row.fault(f"{row.heading(field)} cannot be as large as {values.max():g}.")
        if (negative := np.flatnonzero(values < 0)).size:
            row = rows[negative[0]]
            cause = f"{row.heading(field)} is negative, which a census writes for a count that it withholds."
            self.draft.warn(
                "negative_counts", f"{row.place}: {cause} Such rows ({negative.size:,}) count as 0."
            )
        return np.maximum(values, 0)

    def _shapes(self, rows: list[Record]) -> tuple[np.ndarray, bool]:
        shapes = np.full(len(rows), None, dtype=object)
        if self.layer:
            drawn = {feature.number: feature.geometry for feature in self.layer.features}
            shapes[:] = [drawn[row.row] for row in rows]
            return shapes, False
        code = None
        if self.axes:
            points = np.array([[_coordinate(row, axis) for axis in self.axes] for row in rows], dtype=float)
            placed = ~np.isnan(points).any(axis=1)
            shapes[placed] = shapely.points(points[placed])
        elif self.drawn is not None:
            texts = self.columns.cells(rows, self.drawn)
            shapes[:] = [_shape(row, text) for row, text in zip(rows, texts, strict=True)]
            code = next((found[1] for text in texts if (found := _GRID_CODE.fullmatch(text))), None)
        return self._on_the_map(shapes, rows, code)

    def _on_the_map(
        self, shapes: np.ndarray, rows: list[Record], code: str | None
    ) -> tuple[np.ndarray, bool]:
        points, owners = shapely.get_coordinates(shapes, return_index=True)
        off_earth = ~(np.abs(points) <= (180, 90)).all(axis=1)
        stops_on_map = any("lon" in stop for stop in self.draft.stops.values())
        if not code and not off_earth.any() and stops_on_map:
            return shapes, False
        if code := code or (self.draft.use("crs") if off_earth.any() or "x" in self.axes else None):
            points = Projection.by_code(code, self.table.name).degrees(points)
            off_earth = ~np.isfinite(points).all(axis=1)
        elif 2 * off_earth.sum() > len(points) or not stops_on_map:
            return shapes, True
        if off_earth.any():
            raise rows[owners[off_earth.argmax()]].fault("this position is not on the map.")
        return shapely.set_coordinates(shapes, points), False


def _coordinate(row: Record, axis: str) -> float | None:
    return None if row.cell(axis) in EMPTY else row.number(axis)


def _shape(row: Record, text: str) -> object:
    if text in EMPTY:
        return None
    if code := _GRID_CODE.fullmatch(text):
        size, north, east = map(int, code.groups()[1:])
        return shapely.Point(east + size / 2, north + size / 2)
    shape = shapely.from_wkt(text, on_invalid="ignore") if _WKT.fullmatch(text) else None
    if shape is None or not np.isfinite(shapely.get_coordinates(shape)).all():
        raise row.fault(f"{quoted(text)} is not a point or a polygon.")
    return shapely.force_2d(shape)
