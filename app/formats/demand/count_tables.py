"""Tables and layers of boardings and alightings, by stop or by line and stop."""

from app.formats.demand import terms
from app.formats.demand.column_choice import EMPTY, Columns, tell_choice, words_in
from app.formats.demand.counts import Counts, StopMatcher
from app.formats.demand.trip_list import MOST_PEOPLE
from app.formats.errors import FormatError, some_of
from app.formats.readers.tables.columns import KIND, TIME_COLUMNS, Kind
from app.formats.readers.tables.records import Record
from app.formats.readers.tables.times import Times

_LINES = KIND["line_stops"].columns
COUNTS = Kind(
    "counts",
    "",
    ("stop", "boardings"),
    {"stop": [], "boardings": [], "alightings": [], "line": _LINES["line"], "direction": _LINES["direction"]}
    | TIME_COLUMNS,
)
_DAYS = terms.WEEKDAY | terms.WEEKEND


class CountTable:
    def __init__(self, columns: Columns) -> None:
        self.columns, self.table, self.draft = columns, columns.table, columns.draft
        self.offs = columns.numbers_called(terms.ALIGHTINGS, terms.NO_PASSENGERS | terms.BOARDINGS)
        self.ons = [
            column
            for column in columns.numbers_called(terms.BOARDINGS, terms.NO_PASSENGERS | terms.ALIGHTINGS)
            if not self._names_a_stop(column)
        ]
        self.is_vague = not self.ons
        if self.is_vague:
            ons, offs = (columns.numbers_called(words, terms.STOP) for words in (terms.ON, terms.OFF))
            self.ons, self.offs = (
                (ons, offs) if ons and offs and columns.called(terms.STOP) else (self._riders(), self.offs)
            )
        if (named := columns.named("boardings")) is not None:
            self.ons = [named]
        stops = columns.called(terms.STOP, terms.BOARDINGS | terms.ALIGHTINGS | terms.ABOUT_A_STOP)
        stops.sort(key=lambda column: not words_in(columns.headings[column]) & terms.ID)
        stops += columns.called(terms.ID | terms.NAME, terms.ROW_NUMBER | terms.NO_STOP) if self.ons else []
        named = columns.named("stop")
        self.stops = [named] if named is not None else [c for c in dict.fromkeys(stops) if c not in self.ons]

    def _names_a_stop(self, column: int) -> bool:
        """As in a list of trips from a "boarding stop"."""
        words = words_in(self.columns.headings[column])
        return bool(words & terms.STOP) and "boarding" in words

    def _riders(self) -> list[int]:
        """Vaguer headings count only beside a column of stops, and days only in a file named for counts."""
        said = bool(words_in(self.table.title) & (terms.RIDERS | terms.BOARDINGS))
        if not (said or self.columns.called(terms.STOP) or self.columns.overrules.kind == "counts"):
            return []
        words = terms.RIDERS | (_DAYS | terms.VALUE if said else frozenset())
        return self.columns.numbers_called(words - {"z"}, terms.NO_PASSENGERS | terms.ALIGHTINGS)

    def holds_counts(self) -> bool:
        return bool(self.ons and self.stops)

    def read(self, stops: StopMatcher) -> Counts:
        columns = self.columns
        stop = max(self.stops, key=lambda column: stops.fit(columns.texts(column, 2000) or [""]))
        boardings = self._boardings()
        chosen = {"stop": stop, "boardings": boardings, "alightings": self._alightings(boardings)}
        records = columns.records(COUNTS, chosen)
        counts = Counts(self.table.name)
        if words_in(records.heading("boardings")) <= _DAYS:
            records.header.unit["boardings"] = None  # A bare "Weekday" says which day, not how much of it.
        counts.per_hour = bool(records.unit("boardings")) or records.has("hour")
        counts.seems_daily = bool(words_in(records.heading("boardings")) & _DAYS)
        times, blank, unknown = Times(records, "boardings"), 0, 0
        halves = []
        for record in records:
            on, off = _count(record, "boardings"), _count(record, "alightings")
            label = record.id("stop")
            if on is None and off is None:
                blank += 1
                continue
            if on is None or (off is None and records.has("alightings")):
                halves.append(record.place)
            found, shares = stops.find(label), times.shares(record, on or 0)
            unknown += bool(shares and not found)
            for period, share in shares:
                if found:
                    group = period, record.text("line") or "", record.text("direction") or ""
                    counts.add(group, found, share * (on or 0), share * (off or 0))
                else:
                    counts.add_unknown(label, record.place, share * (on or 0))
        times.finish()
        records.drop(blank + unknown)
        if blank:
            self.draft.warn("rows_left_out", f"{counts.name}: rows with no count ({blank:,}) were left out.")
        if halves:
            cause = f"rows with only one of the two counts ({len(halves):,}) have 0 for the other."
            self.draft.warn("missing_counts", f"{halves[0]}: {cause}", "/demand")
        return counts

    def _boardings(self) -> int:
        columns = self.columns
        if self.draft.options.demand_column and columns.named("boardings") is None:
            self.draft.use("demand_column")
            if (named := columns.named("boardings", option=True)) is None:
                cause = f"{self.table.name} has no such column. It has {some_of(columns.headings, 20)}."
                raise FormatError(f"The option demand_column: {cause}")
            return named
        words = {column: words_in(columns.headings[column]) for column in self.ons}
        best = max(self.ons, key=lambda c: (not words[c] & terms.WEEKEND, bool(words[c] & terms.WEEKDAY)))
        others = [columns.headings[column] for column in self.ons if column != best]
        tell_choice(self.table.name, columns.headings[best], others, self.draft)
        return best

    def _alightings(self, boardings: int) -> int | None:
        """Of the same day or hours as the boardings."""
        own = self.columns.words(boardings)
        offs = [column for column in self.offs if column != boardings]
        return min(offs, key=lambda column: len(own ^ self.columns.words(column)), default=None)


def _count(record: Record, field: str) -> float | None:
    value = None if record.cell(field) in EMPTY else record.number(field)
    if value is not None and not 0 <= value <= MOST_PEOPLE:
        raise record.fault(f"{record.heading(field)} must not be negative or vast, as {value:g} is.")
    return value
