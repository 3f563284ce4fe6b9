"""Trips between stops, from a list or a matrix, matched to the network's stops."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from app.formats.errors import FormatError, amount_of, quoted, some_of
from app.formats.readers.draft import ALL_DAY, Draft, Finder, loosely
from app.formats.readers.tables.grid import Cell
from app.formats.readers.tables.matrix import Matrix
from app.formats.readers.tables.rates import per_hour
from app.formats.readers.tables.records import Record, Records
from app.formats.readers.tables.times import Times
from app.formats.readers.tables.trip_columns import take_demand_column
from schemas.importing import parse_stop_codes

MOST_LOST = 0.1
"""The share of trips that may be left out before the answer is in doubt."""
Entry = tuple[int, str, str, float, str]
"""A row number, the origin and destination as written, the trips and the period."""


def read_stop_codes(records: Records) -> dict[str, str]:
    codes: dict[str, str] = {}
    for record in records:
        code, stop = loosely(record.id("code")), record.text("stop")
        if stop and codes.setdefault(code, stop) != stop:
            raise record.fault(
                f"the code {quoted(record.id('code'))} already stands for {quoted(codes[code])}."
            )
    return codes


def entries_of(source: Records | Matrix, draft: Draft) -> Iterator[Entry]:
    """In trips an hour, but for the option demand_scale."""
    return _from_list(source, draft) if isinstance(source, Records) else _from_matrix(source, draft)


def read_demand(
    source: Records | Matrix, codes: dict[str, str], draft: Draft, period: str | None = None
) -> None:
    """`period` is the one that the whole table is for."""
    entries = entries_of(source, draft)
    if period:
        draft.report(source.table.name, None, note=f"It is for the period {period}.")
        entries = ((row, a, b, trips, period) for row, a, b, trips, _ in entries)
    lost = add_trips(entries, source.table.name, source.table.place, codes, draft)
    drop_rows(source.table.name, lost, draft)
    if not tells_its_time(source, draft):
        warn_of_the_hour(source.table.name, draft)


def drop_rows(name: str, lost: int, draft: Draft) -> None:
    """Rows that were read, and of which no trip was kept."""
    reading = draft.readings[name]
    reading.rows_used = (reading.rows_used or 0) - lost
    reading.rows_dropped = (reading.rows_dropped or 0) + lost


def tells_its_time(source: Records | Matrix, draft: Draft) -> bool:
    if isinstance(source, Records):
        return bool(source.unit("passengers")) or source.has("hour")
    return bool(source.unit(draft)[0])


def warn_of_the_hour(name: str, draft: Draft, seems_daily: bool = False) -> None:
    if draft.use("demand_scale") is not None:
        return
    total = max(sum(t.get(p, t.get(ALL_DAY, 0)) for t in draft.trips.values()) for p in draft.period_ids())
    case = "It seems to hold a day. If so," if seems_daily else "If it holds a day,"
    message = (
        f"{name} was read as {total:,.0f} trips an hour. "
        f"{case} set demand_scale to the hour's share, such as 0.1."
    )
    draft.warn("demand_per_hour", message, "/demand", doubt=seems_daily)


def _from_list(records: Records, draft: Draft) -> Iterator[Entry]:
    if take_demand_column(records):
        draft.use("demand_column")
    times = Times(records)
    if not records.has("passengers"):
        message = f"{records.table.name} has no column of trips, so each row is one trip."
        draft.warn("rows_are_trips", message, "/demand")
    repeats = _Repeats(records)
    for row in records:
        repeats.add(row)
        for record in row.each("passengers"):
            trips = record.number("passengers", dash=0) if records.has("passengers") else 1
            if trips is None and not records.header.further:
                raise record.fault(f"{record.heading('passengers')} is empty. Write 0 for no trips.")
            if trips and trips < 0:
                raise record.fault(f"trips must not be negative, as {trips:g} is.")
            for period, factor in times.shares(record, trips or 0):
                yield record.row, record.id("from"), record.id("to"), (trips or 0) * factor, period
    times.finish()
    repeats.warn()


class _Repeats:
    """Pairs that come again at the same time are added up. Some column may tell them apart."""

    def __init__(self, records: Records) -> None:
        self.records = records
        self.keys = [name for name in ("from", "to", "period", "hour", "date") if records.has(name)]
        self.first: dict[tuple[Cell, ...], Record] = {}
        self.rows: list[tuple[Record, Record]] = []

    def add(self, record: Record) -> None:
        earlier = self.first.setdefault(tuple(map(record.cell, self.keys)), record)
        if earlier is not record and self.records.has("passengers"):
            self.rows.append((earlier, record))

    def warn(self) -> None:
        if not self.rows:
            return
        header, (first, again) = self.records.header, self.rows[0]
        message = f"{again.place}: pairs of stops that come again ({len(self.rows)}) were added up."
        cells = list(zip(first.cells, again.cells, strict=False))
        if apart := [i for i in header.free() if i < len(cells) and cells[i][0] != cells[i][1]]:
            message += (
                f" They differ in {some_of([header.headings[index] for index in apart])}. "
                "If that is a day or a time, set columns to make it the date, hour or period."
            )
        self.records.draft.warn("repeated_demand", message, "/demand")


def _from_matrix(matrix: Matrix, draft: Draft) -> Iterator[Entry]:
    turned = draft.use("rows_are_destinations")
    if turned is None:
        turned = matrix.corner_says_destinations()
        reading = "destinations, as its corner says" if turned else "origins"
        message = (
            f"{matrix.table.name}: rows were read as {reading}. Set rows_are_destinations to change that."
        )
        draft.warn("matrix_direction", message, "/demand")
    unit, scale = matrix.unit(draft)
    factor = per_hour(unit, scale, matrix.table.name, draft)
    if unit == "per_period":
        factor /= sum(period.get("hours", 1) for period in draft.periods) or 1
    for row, side, top, trips in matrix.entries(draft):
        yield (
            (row, top, side, trips * factor, ALL_DAY) if turned else (row, side, top, trips * factor, ALL_DAY)
        )


def add_trips(
    entries: Iterable[Entry], name: str, place: Callable[[int], str], codes: dict[str, str], draft: Draft
) -> int:
    """Returns the number of rows of which no trip was kept."""
    codes = codes | {loosely(code): stop for code, stop in parse_stop_codes(draft.use("stop_codes")).items()}
    stops, scale = draft.stop_finder(), draft.use("demand_scale") or 1
    draft.use("skip_unknown_stops")
    found: dict[str, str | None] = {}
    unknown: dict[str, int] = {}
    rows: dict[int, bool] = {}
    totals: dict[str, dict[str, float]] = {fate: defaultdict(float) for fate in ("kept", "same", "unknown")}
    for row, origin, destination, trips, period in entries:
        if trips < 0:
            raise FormatError(f"{place(row)}: trips must not be negative, as {trips:g} is.")
        if not trips:
            continue
        for label in (origin, destination):
            if label not in found:
                found[label] = stops.find(codes.get(loosely(label), label))
            if found[label] is None:
                unknown.setdefault(label, row)
        a, b = found[origin], found[destination]
        fate = "unknown" if a is None or b is None else "same" if a == b else "kept"
        totals[fate][period] += trips * scale
        rows[row] = fate == "kept" or rows.get(row, False)
        if a and b and a != b:
            by_period = draft.trips.setdefault((a, b), {})
            by_period[period] = by_period.get(period, 0) + trips * scale
    hours = {period["id"]: period.get("hours", 1) for period in draft.periods}
    trips_of = {fate: sum(n * hours.get(p, 1) for p, n in total.items()) for fate, total in totals.items()}
    everyone = sum(trips_of.values()) or 1
    hourly = " an hour" if any(ALL_DAY in total for total in totals.values()) else ""
    shown = {fate: f"{amount_of(n)} trips{hourly}, {n / everyone:.1%} of all" for fate, n in trips_of.items()}
    if unknown:
        share, asked = trips_of["unknown"] / everyone, draft.options.skip_unknown_stops
        cause = f"{place(next(iter(unknown.values())))}: {_why_not_found(list(unknown), stops, draft)}"
        if not trips_of["kept"] or not (asked or (asked is None and draft.from_timetable and share <= 0.5)):
            raise FormatError(
                f"{cause} Add a table with the columns code and stop_id, or set skip_unknown_stops."
            )
        message = f"{cause} Their {shown['unknown']}, were left out."
        draft.warn("unknown_stops", message, "/demand", doubt=share > MOST_LOST, caveat=True)
    if not trips_of["kept"]:
        raise FormatError(f"{name}: there is no trip between two different stops.")
    if trips_of["same"]:
        draft.warn(
            "same_stop_demand", f"{name}: {shown['same']}, go from a stop to itself and were left out."
        )
    return sum(not kept for kept in rows.values())


def _why_not_found(labels: list[str], stops: Finder, draft: Draft) -> str:
    unclear = [label for label in labels if stops.fits(label)]
    absent = [label for label in labels if not stops.fits(label)]
    causes = [f"the network has no stop {some_of(absent)}"] * bool(absent)
    causes += [f"{quoted(label)} fits the stops {draft.labels(stops.fits(label))}" for label in unclear[:2]]
    return f"{'; '.join(causes)}."
