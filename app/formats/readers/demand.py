"""Trips between stops, from a list or a matrix, matched to the network's stops."""

from collections.abc import Callable, Iterable, Iterator

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import ALL_DAY, Draft, Finder, Item, loosely
from app.formats.readers.tables.matrix import Matrix
from app.formats.readers.tables.records import Records
from schemas.importing import parse_stop_codes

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


def read_demand(source: Records | Matrix, codes: dict[str, str], draft: Draft) -> None:
    add_trips(entries_of(source, draft), source.table.name, source.table.place, codes, draft)
    if draft.options.demand_scale is None:
        total = max(
            sum(t.get(p, t.get(ALL_DAY, 0)) for t in draft.trips.values()) for p in draft.period_ids()
        )
        message = (
            f"{source.table.name} was read as {total:,.0f} trips an hour. "
            "If it holds a day, set demand_scale to the hour's share, such as 0.1."
        )
        draft.warn("demand_per_hour", message, "/demand")


def _from_list(records: Records, draft: Draft) -> Iterator[Entry]:
    if draft.options.rows_are_destinations:
        cause = "rows_are_destinations is for a matrix, and was not applied to this list."
        draft.warn("option_not_used", f"{records.table.name}: {cause}")
    given = bool(draft.periods)
    periods = Finder(draft.period_ids() if given else ())
    for record in records:
        period = ALL_DAY
        if records.has("period"):
            name = record.id("period")
            if periods.find(name) is None:
                if given:
                    known = some_of(draft.period_ids(), 12)
                    raise record.fault(f"there is no period {quoted(name)}. The periods are {known}.")
                draft.periods.append(Item(record.place, {"id": name}))
                periods = Finder(draft.period_ids())
                message = "Each period of the demand lasts one hour. Set periods, or add a table of them."
                draft.warn("default_periods", message, "/periods")
            period = periods.find(name) or name
        trips = record.number("passengers", dash=0)
        if trips is None:
            raise record.fault(f"{record.heading('passengers')} is empty. Write 0 for no trips.")
        yield record.row, record.id("from"), record.id("to"), trips, period


def _from_matrix(matrix: Matrix, draft: Draft) -> Iterator[Entry]:
    turned = draft.options.rows_are_destinations
    if turned is None:
        turned = matrix.corner_says_destinations()
        reading = "destinations, as its corner says" if turned else "origins"
        message = (
            f"{matrix.table.name}: rows were read as {reading}. Set rows_are_destinations to change that."
        )
        draft.warn("matrix_direction", message, "/demand")
    for row, side, top, trips in matrix.entries(draft):
        yield (row, top, side, trips, ALL_DAY) if turned else (row, side, top, trips, ALL_DAY)


def add_trips(
    entries: Iterable[Entry], name: str, place: Callable[[int], str], codes: dict[str, str], draft: Draft
) -> None:
    options = draft.options
    codes = codes | {loosely(code): stop for code, stop in parse_stop_codes(options.stop_codes).items()}
    stops = draft.stop_finder()
    skip = draft.from_timetable if options.skip_unknown_stops is None else options.skip_unknown_stops
    found: dict[str, str | None] = {}
    unknown: dict[str, int] = {}
    seen: set[tuple[str, str, str]] = set()
    repeats: list[int] = []
    totals = dict.fromkeys(("kept", "same", "unknown"), 0.0)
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
        totals[fate] += trips
        if a and b and a != b:
            if (origin, destination, period) in seen:
                repeats.append(row)
            seen.add((origin, destination, period))
            by_period = draft.trips.setdefault((a, b), {})
            by_period[period] = by_period.get(period, 0) + trips * (options.demand_scale or 1)
    if unknown:
        share = totals["unknown"] / sum(totals.values())
        cause = f"{place(next(iter(unknown.values())))}: the network has no stop {some_of(list(unknown))}."
        if not skip or not totals["kept"] or (share > 0.5 and not options.skip_unknown_stops):
            raise FormatError(
                f"{cause} Add a table with the columns code and stop_id, or set skip_unknown_stops."
            )
        draft.warn("unknown_stops", f"{cause} Their trips, {share:.1%} of all, were left out.", "/demand")
    if not totals["kept"]:
        raise FormatError(f"{name}: there is no trip between two different stops.")
    if totals["same"]:
        share = totals["same"] / sum(totals.values())
        draft.warn("same_stop_demand", f"{name}: trips from a stop to itself, {share:.1%}, were left out.")
    if repeats:
        message = f"{place(repeats[0])}: pairs of stops that come again ({len(repeats)}) were added up."
        draft.warn("repeated_demand", message, "/demand")
