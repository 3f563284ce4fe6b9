"""The columns of a list of trips, where its header does not name them in known words."""

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import plainly
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.columns import column_called
from app.formats.readers.tables.grid import text_of
from app.formats.readers.tables.headings import has_word, is_total, is_word, parse
from app.formats.readers.tables.numbers import DASHES, is_number
from app.formats.readers.tables.overrules import Overrules
from app.formats.readers.tables.records import Records

MOSTLY = 0.8
_NO_AMOUNTS = (
    f"{vocabulary.NOT_TRIPS} {vocabulary.ID} {vocabulary.CODE} {vocabulary.LON} {vocabulary.LAT} x y"
)


def holds_places(records: Records, column: int | str, least: float = MOSTLY) -> bool:
    labels = {text_of(cell) for cell in set(records.values(column)) if cell != "" and not is_total(cell)}
    return sum(plainly(label) in records.draft.places for label in labels) >= least * len(labels) > 0


def amounts_in(records: Records) -> list[int]:
    """The free columns that may count trips."""

    def counts(index: int) -> bool:
        heading = records.header.headings[index]
        cells = [cell for cell in records.values(index)[:500] if cell != "" and cell not in DASHES]
        other = has_word(heading, _NO_AMOUNTS) or parse(heading).unit not in (
            None,
            "hours",
            *vocabulary.RATES,
        )
        return not other and sum(map(is_number, cells)) >= MOSTLY * len(cells) > 0

    return list(filter(counts, records.header.free()))


def take_demand_column(records: Records) -> bool:
    """The option demand_column, such as bus+train, where this list has those columns."""
    header, wanted = records.header, records.draft.options.demand_column or ""
    found = [column_called(wanted, header.headings)]
    if found == [None]:
        found = [column_called(part.strip(), header.headings) for part in wanted.split("+")]
    first, *others = columns = list(dict.fromkeys(found))
    if (
        first is None
        or None in columns
        or "passengers" in Overrules(records.table, records.draft).own_columns
    ):
        return False
    header.give("passengers", first)
    header.further, header.periods = {index: "passengers" for index in others if index is not None}, {}
    return True


def find_ends(records: Records) -> bool:
    """The first two columns that hold known stops or zones."""
    header, named = records.header, Overrules(records.table, records.draft).columns
    # A census's "from_home" is a count: an end with no partner and no places is none.
    for name, other in (("from", "to"), ("to", "from")):
        if records.has(name) and not (
            records.has(other) or name in named or holds_places(records, name, 0.3)
        ):
            del header.column[name]
    if missing := [name for name in ("from", "to") if not records.has(name)]:
        columns = [index for index in header.free()[:12] if holds_places(records, index)]
        if (
            len(missing) == 1
            or len(columns) < 2
            or plainly(header.headings[columns[0]]) in records.draft.places
        ):
            return False
        header.give("from", columns[0])
        header.give("to", columns[1])
        ends = " to ".join(quoted(records.heading(name)) for name in missing)
        records.guesses.append((f"trips were taken to go from {ends}, which hold stops or zones.", False))
    return True


def find_amount(records: Records) -> bool:
    """That of public transport, else the total, else the only one."""
    header = records.header
    if take_demand_column(records) or records.has("passengers"):
        return True
    if not (amounts := amounts_in(records)):
        return False
    headings = [header.headings[index] for index in amounts]
    transit = [index for index in amounts if has_word(header.headings[index], vocabulary.TRANSIT)]
    totals = [
        i for i in amounts if is_total(header.headings[i]) or is_word(header.headings[i], vocabulary.ALL)
    ]
    chosen = transit or totals or amounts
    if len(chosen) > 1:
        records.report()
        cause = (
            f"the trips may be in any of {some_of(headings, 12)}. Set demand_column to one, "
            "or to several as a+b."
        )
        raise FormatError(f"{records.table.name}: {cause}")
    header.give("passengers", chosen[0])
    guess = f"the trips were taken from {quoted(records.heading('passengers'))}"
    if others := [text for index, text in zip(amounts, headings, strict=True) if index != chosen[0]]:
        guess += f", not from {some_of(others, 12)}. Set demand_column to choose another, or several as a+b"
    records.guesses.append((f"{guess}.", bool(others) or not (transit or totals)))
    return True
