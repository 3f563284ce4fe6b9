"""Tables of stops, edges, lines, fleet and demand, from CSV files, workbooks and layers."""

from collections import defaultdict

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Draft, Item, loosely
from app.formats.readers.tables.columns import words_of
from app.formats.readers.tables.grid import Table
from app.formats.readers.tables.matrix import Matrix, find_matrix
from app.formats.readers.tables.records import Records, find_records

_NOT_TRIPS = {"time", "times", "distance", "distances", "skim", "fares", "adjacency"}


class Tables:
    """The tables that were recognised, by what they hold."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.of: dict[str, list[Records]] = defaultdict(list)
        self.demand: list[Records | Matrix] = []

    def add(self, table: Table) -> bool:
        records = find_records(table, self.draft)
        # Stops called A and B, or a corner that says "stop", make a matrix's header look like a list's.
        matrix = None if _NOT_TRIPS & set(words_of(table.title)) else find_matrix(table)
        if matrix and (records is None or table.rows[matrix.start][0] <= records.header_row):
            self.demand.append(matrix)
        elif records:
            self.add_records(records)
        return bool(matrix or records)

    def add_records(self, records: Records) -> None:
        if records.kind == "demand":
            self.demand.append(records)
        else:
            self.of[records.kind].append(records)

    def chosen_demand(self) -> Records | Matrix | None:
        """Several tables are usually several days, which must not be added up."""
        names = [source.table.name for source in self.demand]
        if wanted := self.draft.options.sheet:
            for source in self.demand:
                table = source.table
                if loosely(wanted) in map(loosely, (table.title, table.name, table.name.rpartition("/")[2])):
                    return source
            titles = some_of([source.table.title for source in self.demand], 12) or "none"
            raise FormatError(
                f"The option sheet: no table of demand is called {quoted(wanted)}. There are: {titles}."
            )
        if len(names) > 1:
            others = some_of([source.table.title for source in self.demand[1:]])
            message = f"The demand is from {names[0]}, not from {others}. Set sheet to choose another."
            self.draft.warn("several_demands", message, "/demand")
        return self.demand[0] if self.demand else None


def read_fleet(records: Records, draft: Draft) -> None:
    for record in records:
        capacity = record.count("capacity")
        if capacity is None:
            raise record.fault(f"{record.heading('capacity')} is empty.")
        fields = {
            "id": record.id("id"),
            "capacity": capacity,
            "count": record.count("count"),
            "system": record.system(),
            "also_serves": [loosely(name) for name in record.names("also_serves") or []] or None,
            **{name: record.number(name) for name in ("vehicle_cost", "cost_per_km", "emissions_per_km")},
        }
        draft.fleet.append(Item(record.place, fields))


def read_periods(records: Records, draft: Draft) -> None:
    if draft.periods:
        raise FormatError(
            f"{records.table.name}: the periods are already set. With GTFS, use the option periods."
        )
    for record in records:
        start = record.text("start")
        start = start and ":".join(start.split(":")[:2])
        draft.periods.append(
            Item(record.place, {"id": record.id("id"), "hours": record.number("hours"), "start": start})
        )
