"""Which tables and layers hold zones, population or counts, by their headers and by the other files."""

from dataclasses import dataclass, field
from itertools import combinations

from app.formats.demand import terms
from app.formats.demand.area_tables import AreaTable
from app.formats.demand.column_choice import Columns, words_in
from app.formats.demand.count_tables import COUNTS, CountTable
from app.formats.errors import FormatError, some_of
from app.formats.readers.draft import Draft, loosely
from app.formats.readers.gis import Layer
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.columns import KIND, hinted
from app.formats.readers.tables.grid import Table
from app.formats.readers.tables.headers import readings_of
from app.formats.readers.tables.headings import has_word
from app.formats.readers.tables.matrix import find_matrix
from app.formats.readers.tables.numbers import is_number
from app.formats.readers.tables.records import MOST_TITLE_ROWS

KINDS = ("zones", "population", "counts")
ROWS_COMPARED = 5000


class Candidate:
    """A table or layer, with the row that looks most like its header."""

    def __init__(self, table: Table, layer: Layer | None, draft: Draft) -> None:
        self.table, self.layer = table, layer
        self.columns = columns = Columns(table, 0 if layer else _header_row(table), draft)
        self.kind = columns.overrules.kind
        self.counts, self.areas = CountTable(columns), AreaTable(columns, layer)
        self.edges = columns.header(KIND["edges"], {})
        ends = {self.edges.column.get("from"), self.edges.column.get("to")}
        self.has_ends = None not in ends and not ends & {*self.counts.ons, *self.counts.offs}

    def labels(self, columns: list[int]) -> set[str]:
        return {loosely(text) for column in columns for text in self.columns.texts(column, ROWS_COMPARED)} - {
            ""
        }

    def ends(self) -> set[str]:
        return self.labels([self.edges.column["from"], self.edges.column["to"]])

    def seems_edges(self) -> bool:
        title = self.table.title
        measured = {"minutes", "km"} & self.edges.column.keys() and not hinted(KIND["demand"], title)
        said = self.kind == "edges" or hinted(KIND["edges"], title) or self.layer
        return self.has_ends and self.kind in (None, "edges") and bool(said or measured)

    def lists_pairs(self, columns: list[int]) -> bool:
        """Two of the columns hold the same places, but not on the same rows: they are the ends of trips."""
        texts = [self.columns.texts(column, ROWS_COMPARED) for column in columns[:4]]
        return any(
            2 * len(set(a) & set(b)) >= min(len(set(a)), len(set(b)))
            and 2 * sum(map(str.__eq__, a, b)) < len(a)
            for a, b in combinations(texts, 2)
        )

    def may_be_a_census(self) -> bool:
        """With no coordinates, "persons" may as well be a vehicle's places, or a pair's trips."""
        others = {records.kind for records in readings_of(self.table, self.columns.draft)} - {"stops"}
        keys = self.areas.keys
        vague = any(has_word(self.columns.headings[column], vocabulary.TRIPS) for column in self.areas.people)
        return bool(keys) and not others and not (vague and self.lists_pairs(keys))

    def is_drawn_as_lines(self) -> bool:
        return self.layer is not None and self.layer.shape == "lines"

    def says_stops(self) -> bool:
        return bool(words_in(self.table.title) & terms.STOP or self.columns.called(terms.STOP))

    def has_points(self) -> bool:
        areas = self.areas
        return areas.is_placed() and not (self.has_ends or self.is_drawn_as_lines() or areas.has_polygons())

    def lists_lines(self) -> bool:
        return self.is_drawn_as_lines() or any(
            not self.columns.header(KIND[kind], {}).missing()
            for kind in ("lines", "line_stops", "line_edges")
        )


def _header_row(table: Table) -> int:
    """The first that is about as wide as the table, and has words."""
    rows = [[cell for cell in cells if cell != ""] for _, cells in table.rows[:MOST_TITLE_ROWS]]
    width = max(map(len, rows))
    words = [sum(not is_number(cell) for cell in cells) for cells in rows]
    return next((n for n, cells in enumerate(rows) if 3 * len(cells) > 2 * width and words[n] > 1), 0)


@dataclass
class Sorted:
    counts: list[CountTable] = field(default_factory=list)
    areas: list[AreaTable] = field(default_factory=list)
    taken: list[Candidate] = field(default_factory=list)
    shared: list[Table] = field(default_factory=list)
    """They give the network its stops or lines as well."""


def sort(candidates: list[Candidate], has_network: bool, has_matrix: bool) -> Sorted:
    """`has_network`: a feed or dataset brings the stops. `has_matrix`: a model's file names zones."""
    found = Sorted()
    ends = set().union(*(candidate.ends() for candidate in candidates if candidate.seems_edges()))
    stops = _further_stops(candidates, ends) if has_network else _the_stops(candidates, ends)
    for candidate in candidates:
        kind = candidate.kind or _kind_by_header(candidate)
        is_network = not candidate.kind and (
            candidate is stops or _gives_lines(candidate, candidates, has_network)
        )
        if not kind and not is_network and (has_network or stops) and candidate.has_points():
            kind = "zones" if _are_zones(candidate, candidates, ends, has_matrix) else None
        if kind not in KINDS or (is_network and kind == "zones"):
            continue
        _check(candidate, kind)
        if kind == "counts":
            found.counts.append(candidate.counts)
        else:
            found.areas.append(candidate.areas)
        if kind == "zones":
            candidate.areas.people = candidate.areas.jobs = []
        if is_network:
            found.shared.append(candidate.table)
        else:
            found.taken.append(candidate)
    return found


def _kind_by_header(candidate: Candidate) -> str | None:
    areas = candidate.areas
    if candidate.is_drawn_as_lines() or (candidate.has_ends and not areas.has_polygons()):
        return None
    if candidate.counts.holds_counts() and not areas.has_polygons():
        if candidate.counts.is_vague and candidate.lists_pairs(candidate.counts.stops):
            return None
        kind = "counts"
    elif (areas.people or areas.jobs) and (areas.is_placed() or candidate.may_be_a_census()):
        kind = "population"
    elif (areas.has_polygons() and areas.has_ids()) or (areas.is_placed() and areas.says_zones()):
        kind = "zones"
    else:
        return None
    # A matrix has a column for every stop, whatever it is called, and one of totals.
    return kind if areas.is_placed() or not find_matrix(candidate.table) else None


def _the_stops(candidates: list[Candidate], ends: set[str]) -> Candidate | None:
    """The table that gives the network's stops: it holds the edges' ends, and says least of anything else."""
    tables = [
        candidate
        for candidate in candidates
        if candidate.kind in (None, "stops")
        and not candidate.has_ends
        and (candidate.has_points() or hinted(KIND["stops"], candidate.table.title))
    ]
    if ends:
        tables = [
            table
            for table in tables
            if 2 * len(ends & table.labels(table.areas.keys)) >= min(len(ends), ROWS_COMPARED // 2)
        ]
    else:
        tables = [
            table for table in tables if table.has_points() and (table.says_stops() or not table.areas.people)
        ]

    def plainness(table: Candidate) -> tuple[bool, ...]:
        return table.has_points(), not table.areas.says_zones(), _kind_by_header(table) is None

    best = max(tables, key=plainness, default=None)
    return None if best and not best.has_points() and _kind_by_header(best) == "counts" else best


def _further_stops(candidates: list[Candidate], ends: set[str]) -> Candidate | None:
    """Beside a feed, those that new edges lead to."""
    tables = (table for table in candidates if table.has_points() and table.says_stops())
    return next((table for table in tables if ends & table.labels(table.areas.keys[:2])), None)


def _gives_lines(candidate: Candidate, candidates: list[Candidate], has_network: bool) -> bool:
    """Counts by line and stop, in the stops' order, are the lines too where no other file is."""
    if has_network or not candidate.counts.holds_counts() or not candidate.lists_lines():
        return False
    ordered = "order" in candidate.columns.header(KIND["line_stops"], {}).column
    others = any(other.lists_lines() for other in candidates if other is not candidate)
    return not others and (ordered or hinted(KIND["line_stops"], candidate.table.title))


def _are_zones(points: Candidate, candidates: list[Candidate], ends: set[str], has_matrix: bool) -> bool:
    """Points beside the network's stops, which no edge touches and which trips name."""
    ids = points.labels(points.areas.keys[:2])
    if points.says_stops() or (ends & ids and hinted(KIND["stops"], points.table.title)):
        return False
    named = (
        other.labels(list(range(min(4, len(other.columns.headings)))))
        for other in candidates
        if not (other.areas.is_placed() or other.seems_edges() or other.lists_lines())
    )
    return not (ends and 2 * len(ends & ids) > len(ids)) and (
        has_matrix or any(len(labels & ids) >= max(2, len(ids) / 4) for labels in named)
    )


def _check(candidate: Candidate, kind: str) -> None:
    """The caller may have named a kind whose columns are not to be found."""
    areas = candidate.areas
    lacking = {
        "counts": not candidate.counts.holds_counts() and " and ".join(COUNTS.required),
        "population": not (areas.people or areas.jobs) and "population",
        "zones": not areas.is_placed() and "lon and lat",
    }[kind]
    if lacking:
        table = candidate.table
        candidate.columns.draft.report(table.name, None, first_rows=table.preview(), correctable=True)
        raise FormatError(
            f"{table.name}: as a table of {kind}, this needs {lacking}. "
            f"It has {some_of(candidate.columns.headings, 12)}. Set columns to say which is which."
        )
