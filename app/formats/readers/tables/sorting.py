"""What each table holds: by its header and name, by its values, and by the other files."""

from collections import defaultdict
from collections.abc import Iterable

from app.formats.errors import FormatError
from app.formats.readers.draft import Draft, plainly
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.columns import KIND, hinted
from app.formats.readers.tables.grid import Table, text_of
from app.formats.readers.tables.headers import (
    check_named_columns,
    lacks,
    nearest_header,
    plain_records,
    reading_as,
    readings_of,
)
from app.formats.readers.tables.headings import has_word
from app.formats.readers.tables.matrix import Matrix, find_matrix, known_matrix
from app.formats.readers.tables.overrules import Overrules
from app.formats.readers.tables.pairs import Network, PairTable
from app.formats.readers.tables.records import Records, records_as
from app.formats.readers.tables.trip_columns import find_amount, find_ends, holds_places, take_demand_column


def _labels(records: Records, name: str | int) -> set[str]:
    return {plainly(text_of(cell)) for cell in set(records.values(name)) if cell != ""}


class Tables:
    """First `add` each table, then `settle` them together once any feed or dataset is read."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.of: dict[str, list[Records]] = defaultdict(list)
        self.demand: list[Records | Matrix] = []
        self.unknown: list[Table] = []
        self.skims: list[Table] = []
        self._order: list[Table] = []
        self._open: list[Table] = []
        self._pairs: list[PairTable] = []
        self._named_edges: list[PairTable] = []

    def add(self, table: Table) -> None:
        """Periods and codes are known by their headers, and are needed first."""
        self._order.append(table)
        kind = Overrules(table, self.draft).kind
        if kind in ("periods", "stop_codes"):
            self._add_as(kind, table)
        elif (
            kind
            or not (found := readings_of(table, self.draft))
            or found[0].kind not in ("periods", "stop_codes")
        ):
            self._open.append(table)
        elif not self._add_matrix(table, found[0]):
            self._keep(found[0])

    def settle(self, places: Iterable[str], drawn_stops: bool, drawn_edges: bool) -> None:
        """`places` are the stops and zones that layers and codes name."""
        draft = self.draft
        named = {table: kind for table in self._open if (kind := Overrules(table, draft).kind)}
        for table in self._open:
            if table not in named:
                self._add_by_header(table)
            elif named[table] not in ("demand", "matrix"):
                self._add_as(named[table], table)
        network = Network(draft, drawn_edges)
        network.same = self._stop_names()
        self._settle_pairs(network)
        ends = {stop for records in self.of["edges"] for stop in PairTable(records, None).stops}
        draft.places |= {*map(plainly, places), *network.same, *network.same.values(), *network.stops, *ends}
        if not draft.stops and not drawn_stops:
            self._find_stops(ends)
        for table, kind in named.items():
            if kind in ("demand", "matrix"):
                self._add_as(kind, table)
        self.unknown = [table for table in self.unknown if not self._add_by_values(table)]
        self.demand.sort(key=lambda source: self._order.index(source.table))
        self.of["edges"].sort(key=lambda records: self._order.index(records.table))

    def _keep(self, records: Records) -> None:
        records.report()
        check_named_columns(records)
        if records.kind == "demand":
            take_demand_column(records)
            self.demand.append(records)
        else:
            self.of[records.kind].append(records)

    def _add_as(self, kind: str, table: Table) -> None:
        if kind == "matrix":
            if not (matrix := find_matrix(table) or known_matrix(table, self.draft.places, least=0.01)):
                raise FormatError(
                    f"{table.name}: a matrix needs its stops along the top and down the left side."
                )
            self.demand.append(matrix)
        elif kind not in KIND:
            raise FormatError(f"{table.name}: it cannot be read as {kind}. Set columns to name its fields.")
        else:
            records = reading_as(KIND[kind], table, self.draft)
            records.report()
            check_named_columns(records)
            if kind == "demand" and find_ends(records):
                # With no column of trips, each row is one.
                _ = "passengers" in Overrules(table, self.draft).columns or find_amount(records)
            elif records.header.missing():
                raise FormatError(f"{lacks(table, records.start, records.header)} Set columns to name it.")
            self._keep(records)
            self._named_edges += [PairTable(records, None)] if kind == "edges" else []

    def _add_matrix(self, table: Table, records: Records | None) -> bool:
        """Stops called A and B, or a corner that says "stop", make a matrix's header look like a list's."""
        if not (matrix := find_matrix(table)):
            return False
        if records and (
            matrix.start > records.start or (matrix.start == records.start and records.header.further)
        ):
            return False
        self.demand.append(matrix)
        return True

    def _add_by_header(self, table: Table) -> None:
        found = readings_of(table, self.draft)
        if self._add_matrix(table, found[0] if found else None):
            return
        if not found:
            self.unknown.append(table)
        elif found[0].kind in ("edges", "demand"):
            by_kind = {records.kind: records for records in found}
            self._pairs.append(PairTable(by_kind.get("edges"), by_kind.get("demand")))
        else:
            self._keep(found[0])

    def _stop_names(self) -> dict[str, str]:
        """Each stop's id by itself and by its other names, all plainly spelt."""
        draft = self.draft
        names = [(stop.get("name", id), id) for id, stop in draft.stops.items()] + draft.stop_aliases
        for records in self.of["stops"]:
            rows = [
                row for row in records.data() if len(row.cells) - row.cells.count("") > 1
            ]  # No footnotes.
            names += [(row.text("name") or "", row.id("id")) for row in rows]
        same = {plainly(name): plainly(id) for name, id in names if name}
        return same | {plainly(id): plainly(id) for _, id in names}

    def _settle_pairs(self, network: Network) -> None:
        timed_lines = [r for r in self.of["line_edges"] if r.has("minutes") or r.has("km")]
        for table in (*self._named_edges, *(PairTable(records, None) for records in timed_lines)):
            network.add(table)
        for records in self.of["line_stops"]:
            if records.has("minutes") or records.has("km"):
                network.whole = True
                self.draft.places |= _labels(records, "stop")

        def least_like_edges(table: PairTable) -> tuple[bool, ...]:
            titled = hinted(KIND["edges"], table.title)
            skim = has_word(table.title, vocabulary.NOT_TRIPS)
            return (
                table.is_dense(),
                not table.is_measured(),
                not titled,
                bool(table.trips),
                table.says_trips(),
                skim,
            )

        for table in sorted(self._pairs, key=least_like_edges):
            kind = network.kind_of(table)
            if kind == "skip":
                self.skims.append(table.records.table)
            elif reading := table.edges if kind == "edges" else table.trips:
                self._keep(reading)
            if kind == "edges":
                network.add(table)

    def _find_stops(self, ends: set[str]) -> None:
        """A table that lists all the edges' ends is the table of stops, whatever else it looks like."""
        codes = [records.table for records in self.of["stop_codes"] if records.has("name")]
        for table in [] if self.of["stops"] or not ends else codes + self.unknown:
            records = records_as(KIND["stops"], table, self.draft)
            if (
                records
                and (records.has("name") or hinted(records.header.kind, table.title))
                and _take_ids(records, ends)
            ):
                self.unknown = [other for other in self.unknown if other is not table]
                self._keep(records)
                break
        if len(self.of["stops"]) == 1 and ends:
            _take_ids(self.of["stops"][0], ends)

    def _add_by_values(self, table: Table) -> bool:
        if len(table.rows) < 2:
            return False
        records = plain_records(KIND["demand"], table, self.draft)
        if records.has("from") or not (matrix := known_matrix(table, self.draft.places)):
            known = find_ends(records) and holds_places(records, "from", 0.3)
            if not known or has_word(table.title, vocabulary.NOT_TRIPS) or not find_amount(records):
                return False
            self._keep(records)
        else:
            self.demand.append(matrix)
        return True

    def concerns_the_network(self, table: Table) -> bool:
        """Of a table that was not understood: whether to leave it out would change the plan."""
        if any(hinted(kind, table.title) for kind in KIND.values()) and len(table.rows) > 1:
            return table.is_regular() or bool(nearest_header(table, self.draft))
        nearest = nearest_header(table, self.draft)
        if nearest and {"from", "to"} <= nearest[1].column.keys():
            return True
        labels = {text_of(cell) for _, cells in table.rows[:200] for cell in cells[:3]}
        known = [label for label in labels if plainly(label) in self.draft.places and not label.isdigit()]
        return table.is_regular() and len(known) > 2


def _take_ids(records: Records, ends: set[str]) -> bool:
    """Makes the id the column that the edges use. False if none lists all their ends, once each."""
    header = records.header
    if "id" in Overrules(records.table, records.draft).columns:
        return True
    for index in (header.column["id"], header.column.get("name"), *header.free()):
        if index is not None and ends <= (labels := _labels(records, index)):
            if index in header.column.values():
                return len(_labels(records, "id")) == len(records.rows)
            if len(labels) == len(records.rows):
                header.give("id", index)
                return True
    return False
