"""Finding a table's header, and the kinds that its words and the values under it allow."""

import re
from itertools import groupby, pairwise

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Draft, Finder
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.columns import KIND, KINDS, Header, Kind, column_called, hinted, match_header
from app.formats.readers.tables.grid import Cell, Table, text_of
from app.formats.readers.tables.headings import has_word, is_word, key_of, listed, parse, words_of
from app.formats.readers.tables.hours import DAY, is_clock, span_of
from app.formats.readers.tables.numbers import is_number
from app.formats.readers.tables.overrules import Overrules
from app.formats.readers.tables.records import MOST_TITLE_ROWS, Records

ROWS_WEIGHED = 2000
_NUMBERED = re.compile(r"([^\W\d]*?)(?:st|nd|rd|th)?[0-9]{1,3}(?:st|nd|rd|th)?([^\W\d]*)")
_BY_PERIOD = {"demand": ("passengers",), "line_details": ("headway", "frequency", "vehicles")}
_BY_PERIOD["lines"] = _BY_PERIOD["line_details"]
_HOURS_IN_A_HEADING = re.compile(r"[0-9][-–0-9:h ]*(?:[ap]m)?", re.IGNORECASE)


def header_of(kind: Kind, cells: list[Cell], named: dict[str, str], draft: Draft) -> Header:
    header = match_header(kind, cells, named)
    if kind.name == "lines" and "stops" not in named:
        _add_numbered_stops(header)
    if kind.name == "line_details" and header.missing() and {"headway", "frequency"} & header.column.keys():
        header = match_header(kind, cells, {"line": "id"} | named)
    for name in _BY_PERIOD.get(kind.name, ()):
        if name not in named and "period" not in header.column and not header.periods:
            _add_period_columns(header, name, draft)
    return header


def _add_numbered_stops(header: Header) -> None:
    """stop 1, stop 2, stop 3."""
    marks = {index: _NUMBERED.fullmatch("".join(words_of(header.headings[index]))) for index in header.free()}
    words = {index: mark[1] + mark[2] for index, mark in marks.items() if mark}
    numbered = [index for index, word in words.items() if not word or is_word(word, vocabulary.STOP)]
    if len(numbered) > 1 and "stops" not in header.column and "line" in header.column:
        header.give("stops", numbered[0])
        header.further |= dict.fromkeys(numbered[1:], "stops")


def _add_period_columns(header: Header, name: str, draft: Draft) -> None:
    """trips_am and trips_pm; for trips also AM and PM, or 7, 8 and 9."""
    if any(required not in header.column for required in header.kind.required if required != name):
        return
    if "from" in header.column and len(header.headings[header.column["from"]]) == 1:
        return
    own, periods = header.kind.ranks[name], Finder(period["id"] for period in draft.periods)
    labels = {}
    for index in sorted([*header.free(), *([header.column[name]] if name in header.column else [])]):
        text = header.headings[index]
        words = parse(text).words
        rest = [
            word for word in words if key_of(word) not in own and word not in listed(vocabulary.CONNECTIVES)
        ]
        if not rest or (
            len(rest) == len(words) and name != "passengers" and not has_word(text, " ".join(own))
        ):
            continue
        hours = _HOURS_IN_A_HEADING.search(text)
        label = " ".join(rest)
        if periods.find(label) or is_word(label, vocabulary.TIMES_OF_DAY):
            labels[index] = label
        elif hours and span_of(hours[0].strip()) and all(word[0].isdigit() or len(word) < 3 for word in rest):
            labels[index] = hours[0].strip()
    if len(set(labels.values())) == len(labels) > 1:
        first, *others = labels
        header.give(name, first)
        header.periods = labels
        header.further |= dict.fromkeys(others, name)


def weight(header: Header, title: str) -> float:
    """The columns that it explains; the title settles a tie."""
    return len(header.column) + len(header.further) + 1.5 * hinted(header.kind, title)


def _is_complete(header: Header, title: str) -> bool:
    kind = header.kind
    enough = not kind.any_of or any(name in header.column for name in kind.any_of)
    return not header.missing() and (enough or (hinted(kind, title) and len(header.column) > 1))


def readings_of(table: Table, draft: Draft) -> list[Records]:
    """What the table may be, the likeliest first. A title such as "From: May, To: June" has fewer columns."""
    named = Overrules(table, draft).columns
    best: list[Records] = []
    most = 0
    for start, (_, cells) in enumerate(table.rows[:MOST_TITLE_ROWS]):
        if len(cells) - cells.count("") <= most or (
            all(cell == "" or is_number(cell) for cell in cells[:50]) and not named
        ):
            continue
        headers = [
            h for kind in KINDS if _is_complete(h := header_of(kind, cells, named, draft), table.title)
        ]
        headers.sort(key=lambda header: -weight(header, table.title))
        found = [records for header in headers if _suits(records := _under(table, header, start, draft))]
        if found and (count := len(found[0].header.column) + len(found[0].header.further)) > most:
            best, most = found, count
    return best


def _under(table: Table, header: Header, start: int, draft: Draft) -> Records:
    """Columns that the caller named by number may have no header over them."""
    numbered = {name for name, text in Overrules(table, draft).columns.items() if text.startswith("#")}
    amounts = [
        index for name, index in header.column.items() if name in numbered - {"from", "to", "id", "line"}
    ]
    if any(is_number(header.headings[index]) for index in amounts):
        headings = [f"#{index + 1}" for index in range(len(header.headings))]
        return Records(
            table,
            Header(header.kind, headings, {n: header.column[n] for n in numbered & header.column.keys()}),
            start - 1,
            draft,
        )
    return Records(table, header, start, draft)


def reading_as(kind: Kind, table: Table, draft: Draft) -> Records:
    """As the kind that the caller named, under the row that is most like its header."""
    named = Overrules(table, draft).columns
    rows = table.rows[:MOST_TITLE_ROWS]
    if not rows:
        raise FormatError(f"{table.name}: the table is empty.")
    headers = [header_of(kind, cells, named, draft) for _, cells in rows]
    start = max(range(len(rows)), key=lambda start: (len(headers[start].column), -start))
    if not headers[start].column:
        return plain_records(kind, table, draft)
    return _settled(_under(table, headers[start], start, draft))


def top_row(table: Table) -> int:
    """The first row that is about as full as those under it: the header, if its words are not known."""
    # A matrix's corner may be blank.
    filled = [len(cells) - cells[1:].count("") for _, cells in table.rows[:MOST_TITLE_ROWS]]
    usual = sorted(filled)[len(filled) // 2] if filled else 0
    return next((start for start, count in enumerate(filled) if count >= usual), 0)


def plain_records(kind: Kind, table: Table, draft: Draft) -> Records:
    start = top_row(table)
    header = header_of(kind, table.rows[start][1], Overrules(table, draft).columns, draft)
    return _settled(_under(table, header, start, draft))


def _settled(records: Records) -> Records:
    _settle_hour(records)
    return records


def check_named_columns(records: Records) -> None:
    table, header = records.table, records.header
    for name, heading in Overrules(table, records.draft).own_columns.items():
        if name not in header.kind.columns:
            kind, fields = records.kind.replace("_", " "), ", ".join(header.kind.columns)
            raise FormatError(f"{table.name}: a table of {kind} has no field {name}. It has {fields}.")
        if heading and column_called(heading, header.headings) is None:
            columns = some_of([text for text in header.headings if text], 12)
            raise FormatError(f"{table.name}: there is no column {quoted(heading)}. There are {columns}.")


def _sample(records: Records, name: str) -> list[Cell]:
    index = records.header.column[name]
    return [
        cells[index] for _, cells in records.rows[:ROWS_WEIGHED] if index < len(cells) and cells[index] != ""
    ]


def _mostly_clocks(records: Records, name: str) -> bool:
    cells = _sample(records, name) if records.has(name) else []
    return 2 * sum(map(is_clock, cells)) > len(cells)


def _suits(records: Records) -> bool:
    """Whether the values are of the sort that the header's words promise."""
    header, title = records.header, records.table.title
    _settle_hour(records)
    if records.has("lon") and not records.has("lat") and has_word(records.heading("lon"), vocabulary.LENGTH):
        del header.column["lon"]
        return hinted(header.kind, title) or any(map(records.has, header.kind.any_of))
    if records.has("from"):
        # The stops A and B on a row of data.
        is_data = (
            len(records.heading("from")) == 1 and any(map(is_number, header.headings)) and not header.further
        )
        if is_data or _mostly_clocks(records, "from"):
            return False
    match records.kind:
        case "lines":
            return (
                bool(header.further)
                or not all(map(is_number, _sample(records, "stops")))
                or _runs_on(records)
            )
        case "line_edges":
            timed = records.has("minutes") or records.has("km")
            return not timed or hinted(header.kind, title) or records.has("order") or _is_chained(records)
        case "periods":
            sure = hinted(header.kind, title) or has_word(records.heading("id"), vocabulary.PERIOD)
            return sure or _mostly_clocks(records, "start") or not records.has("start")
        case "fleet":
            weak = has_word(records.heading("capacity"), vocabulary.TRIPS) and len(header.column) == 2
            other = hinted(KIND["lines"], title) or hinted(KIND["stops"], title)
            typed = hinted(header.kind, title) or has_word(records.heading("id"), vocabulary.TYPE)
            return typed or not (weak or other)
    return True


def _settle_hour(records: Records) -> None:
    """A "time" is one of day where it is written so, or where its small numbers act as one."""
    header = records.header
    if records.kind != "demand" or "hour" in Overrules(records.table, records.draft).columns:
        return
    heading = records.heading("hour")
    if records.has("hour") and not has_word(heading, vocabulary.HOUR) and not _mostly_clocks(records, "hour"):
        spans = [span_of(text_of(row.cell("hour"))) for row in records.data()[:ROWS_WEIGHED]]
        pairs = list(zip(records.values("from"), records.values("to"), strict=True))
        leads = header.column["hour"] < header.column.get("from", 0)
        tells_apart = len(set(zip(pairs, records.values("hour"), strict=True))) > len(set(pairs))
        bands = all(span and span[1] for span in spans)
        if (
            not spans
            or not all(span and span[0] <= DAY for span in spans)
            or not (bands or leads or tells_apart)
        ):
            del header.column["hour"]
        elif not bands:
            guess = f"{quoted(heading)} was read as the hour of the day. If not, set columns to hour=."
            records.guesses.append((guess, not leads))
    if records.has("end") and not (
        records.has("hour") and span_of(text_of(next(iter(_sample(records, "end")), "")))
    ):
        del header.column["end"]


def _runs_on(records: Records) -> bool:
    """A line's stops go on in cells that have no heading."""
    index = records.header.column["stops"] + 1
    return not any(records.header.headings[index:]) and any(cell != "" for cell in records.values(index))


def _is_chained(records: Records) -> bool:
    """Whether each line's edges follow one another, so that they are its route and not a mere label."""
    rows = list(zip(*(records.values(name) for name in ("line", "from", "to")), strict=True))
    lines = [[{a, b} for _, a, b in edges] for _, edges in groupby(rows, key=lambda row: row[0])]
    steps = [bool(first & second) for edges in lines for first, second in pairwise(edges)]
    return bool(steps) and all(steps)


def nearest_header(table: Table, draft: Draft) -> tuple[int, Header] | None:
    """Of a table that is of no kind: the row and kind that come nearest, if any does."""
    named = Overrules(table, draft).columns
    guesses = [
        (weight(header, table.title), -start, header)
        for start, (_, cells) in enumerate(table.rows[: top_row(table) + 1])
        for kind in KINDS
        if (header := match_header(kind, cells, named)).column
    ]
    if not guesses or max(guess[0] for guess in guesses) < 2:
        return None
    _, start, header = max(guesses, key=lambda guess: guess[:2])
    return -start, header


def why_unknown(table: Table, draft: Draft) -> str:
    """Says what the nearest kind of table lacks."""
    if not table.rows:
        return f"{table.name}: it is empty."
    if nearest := nearest_header(table, draft):
        return lacks(table, *nearest)
    top = [text_of(cell) for cell in table.rows[top_row(table)][1] if cell != ""]
    message = f"{table.name}: no row is a header of stops, edges, lines, fleet or demand."
    if len(top) > 1 and all(map(is_number, top)):
        return f"{message} A matrix needs its stops along the top and down the left side."
    return f"{message} It begins with {some_of(top, 12)}."


def lacks(table: Table, start: int, header: Header) -> str:
    lacking = " and ".join(header.missing()) or " or ".join(header.kind.any_of)
    columns = some_of([heading for heading in header.headings if heading], 12)
    kind = header.kind.name.replace("_", " ")
    cause = (
        f"this lacks the column {lacking}"
        if header.missing() or not _is_complete(header, table.title)
        else "this has values that do not fit its columns"
    )
    return f"{table.place(table.rows[max(0, start)][0])}: as a table of {kind}, {cause}. It has {columns}."
