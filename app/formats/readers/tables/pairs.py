"""A table of pairs of stops may hold edges, trips or the times between stops. The other files tell which."""

from functools import cached_property

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Draft, plainly
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.columns import KIND, hinted
from app.formats.readers.tables.grid import text_of
from app.formats.readers.tables.headings import has_word, is_total
from app.formats.readers.tables.records import Records
from app.formats.readers.tables.trip_columns import amounts_in

Pair = frozenset[str]
DENSE = 0.75


class PairTable:
    """With its two readings, of which at least one is there."""

    def __init__(self, edges: Records | None, trips: Records | None) -> None:
        self.edges, self.trips = edges, trips
        records = edges or trips
        assert records
        self.records, self.title = records, records.table.title

    @cached_property
    def ends(self) -> list[tuple[str, str]]:
        rows = set(zip(self.records.values("from"), self.records.values("to"), strict=True))
        spelt = {cell: plainly(text_of(cell)) for cell in {cell for row in rows for cell in row}}
        return [
            (spelt[a], spelt[b]) for a, b in rows if "" not in (a, b) and not (is_total(a) and is_total(b))
        ]

    @cached_property
    def pairs(self) -> set[Pair]:
        return {frozenset(ends) for ends in self.ends}

    @cached_property
    def stops(self) -> set[str]:
        return {stop for ends in self.ends for stop in ends}

    def is_measured(self) -> bool:
        return bool(self.edges and any(self.edges.has(name) for name in ("minutes", "km", "one_way")))

    def says_trips(self) -> bool:
        """By the words that only a list of trips would use."""
        if not self.trips:
            return False
        return (
            self.trips.has("hour")
            or self.trips.has("date")
            or has_word(self.trips.heading("from"), vocabulary.TRIP_ORIGIN)
        )

    def is_dense(self) -> bool:
        """No street joins a stop to itself, and no town joins every stop to every other."""
        count = len(self.stops)
        return any(len(pair) == 1 for pair in self.pairs) or (
            count > 3 and len(self.pairs) > DENSE * count * (count - 1) / 2
        )


class Network:
    """What is known of the network before the tables are read."""

    def __init__(self, draft: Draft, drawn: bool) -> None:
        self.draft = draft
        self.whole = drawn or bool(draft.edges)
        """A feed, a dataset or a layer has it, so that tables are not expected to add to it."""
        self.pairs = {frozenset((plainly(edge["from"]), plainly(edge["to"]))) for edge in draft.edges}
        self.stops = {stop for pair in self.pairs for stop in pair}
        self.has_loads = self.has_times = False
        self.same: dict[str, str] = {}
        """The id that a stop's name stands for."""

    def _as_ids(self, table: PairTable) -> set[Pair]:
        return {frozenset(self.same.get(stop, stop) for stop in pair) for pair in table.pairs}

    def add(self, table: PairTable) -> None:
        self.pairs |= self._as_ids(table)
        self.stops = {stop for pair in self.pairs for stop in pair}
        self.has_times |= table.records.has("minutes")
        self.has_loads |= table.records.has("load") and table.records.kind == "edges"

    def kind_of(self, table: PairTable) -> str:
        """edges, demand or skip. Give it the tables that are most like edges first."""
        as_edges, as_trips = hinted(KIND["edges"], table.title), hinted(KIND["demand"], table.title)
        pairs = self._as_ids(table)
        new = pairs - self.pairs
        extends = 2 * sum(not pair <= self.stops for pair in pairs) > len(pairs) and not self.whole
        shortcuts = bool(new and not extends and (self.pairs or self.whole))
        if table.edges and not table.trips:
            return self._without_trips(table, table.edges, as_edges) if shortcuts else "edges"
        if not table.edges or (as_trips and not as_edges):
            return "demand"
        assert table.trips
        if as_edges and not as_trips and not (shortcuts and self.pairs):
            return "edges"
        if as_edges and table.is_measured() and not table.says_trips():
            if self.has_loads:
                return "edges"
            raise _two_readings(table, "Its name speaks of edges, but the network has none of its pairs.")
        if not table.is_measured():
            return "demand"
        if not self.pairs and not self.whole:
            if table.is_dense() or table.trips.has("hour"):
                raise _two_readings(table, "Its pairs are not like the streets of a town.")
            return "edges"
        if extends:
            return "edges"
        if table.says_trips() or table.is_dense() or (new and not self.has_loads):
            return "demand"
        if not new:
            return "demand" if self.has_times and table.edges.has("minutes") else "edges"
        raise _two_readings(table, "Its pairs would be new edges between stops that have some.")

    def _without_trips(self, table: PairTable, edges: Records, as_edges: bool) -> str:
        """Its pairs would be short cuts between stops that the network joins already."""
        skim = has_word(table.title, f"{vocabulary.NOT_TRIPS} {vocabulary.ON_FOOT}")
        if edges.has("load") or (as_edges and not table.is_dense()):
            return "edges"
        if has_word(edges.heading("from"), vocabulary.TRIP_ORIGIN) and (counts := amounts_in(edges)):
            raise _two_readings(table, f"{quoted(edges.header.headings[counts[0]])} may count trips.")
        if skim or table.is_dense():
            return "skip"
        guess = (
            "its pairs were read as more edges between the network's stops. If not, "
            f"set kinds to {edges.table.name}=skip."
        )
        edges.guesses.append((guess, True))
        return "edges"


def _two_readings(table: PairTable, cause: str) -> FormatError:
    assert table.edges
    name = table.records.table.name
    measures = some_of([table.edges.heading(field) for field in ("minutes", "km") if table.edges.has(field)])
    return FormatError(
        f"{name} may be edges, with {measures}, or trips between stops. {cause} "
        f"Set kinds to {name}=edges or {name}=demand."
    )
