"""Which of several tables holds the demand. They are usually several days, which must not be added up."""

from collections.abc import Callable

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Draft
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import Table
from app.formats.readers.tables.headings import has_word, words_of
from app.formats.readers.tables.matrix import Matrix
from app.formats.readers.tables.overrules import Overrules, is_called
from app.formats.readers.tables.records import Records
from app.formats.readers.tables.skims import skim_evidence

Demand = Records | Matrix


def one_for_each_period(sources: list[Demand], draft: Draft) -> dict[str, Demand]:
    """By period, where several tables are each named for another one, as od_am and od_pm are."""
    named = [
        [
            id
            for id in draft.period_ids()
            if f" {' '.join(words_of(id))} " in f" {' '.join(words_of(source.table.title))} "
        ]
        for source in sources
    ]
    timed = any(isinstance(s, Records) and any(map(s.has, ("period", "hour"))) for s in sources)
    found = {ids[0]: source for ids, source in zip(named, sources, strict=True) if len(ids) == 1}
    fits = len(found) == len(sources) > 1 and not timed and not draft.options.sheet
    return found if fits and not any(skim_evidence(source, draft) for source in sources) else {}


def choose_demand(sources: list[Demand], offered: Callable[[str], bool], draft: Draft) -> Demand | None:
    """`offered` says whether another reader has demand of that name."""
    titles = [source.table.title for source in sources]
    wanted = draft.use("sheet")
    if not wanted and (column := draft.options.demand_column):
        matrices = [source for source in sources if isinstance(source, Matrix)]
        wanted = any(is_called(source.table, column) for source in matrices) and draft.use("demand_column")
    if wanted:
        chosen = next((source for source in sources if is_called(source.table, wanted)), None)
        if not chosen and not offered(wanted):
            cause = (
                f"no table of demand is called {quoted(wanted)}. There are: {some_of(titles, 12) or 'none'}."
            )
            raise FormatError(f"The option sheet: {cause}")
        left = [source for source in sources if source is not chosen]
    else:
        chosen, left = _likeliest(sources, draft)
        if chosen and left:
            others = some_of([source.table.title for source in left])
            message = (
                f"The demand is from {chosen.table.name}, not from {others}. Set sheet to choose another."
            )
            draft.warn("several_demands", message, "/demand", caveat=True)
    for source in left:
        leave_out(source.table, "It holds demand too. Set sheet to choose it.", draft)
    return chosen


def _likeliest(sources: list[Demand], draft: Draft) -> tuple[Demand | None, list[Demand]]:
    named = [source for source in sources if Overrules(source.table, draft).kind]
    evidence = {source.table: None if source in named else skim_evidence(source, draft) for source in sources}
    kept = [source for source in sources if not (evidence[source.table] or (False,))[0]]
    for source in sources:
        if source not in kept and (found := evidence[source.table]):
            kind = "matrix" if isinstance(source, Matrix) else "demand"
            skip_skim(source.table, found[1], kind, draft, doubt=not kept and "numbers" in found[1])
    kept.sort(
        key=lambda source: (
            source not in named,
            bool(evidence[source.table]),
            has_word(source.table.title, vocabulary.OTHER_DAY),
        )
    )
    if kept and (found := evidence[kept[0].table]):
        name = kept[0].table.name
        message = f"{name} was read as trips, but may hold times or distances: {found[1]}."
        draft.warn("maybe_not_trips", f"{message} If so, set kinds to {name}=skip.", "/demand", doubt=True)
    return kept[0] if kept else None, kept[1:]


def skip_skim(table: Table, why: str, kind: str, draft: Draft, doubt: bool = False) -> None:
    note = f"It holds times, distances or fares, and no trips or streets: {why}."
    leave_out(table, note, draft)
    advice = f"If not, set kinds to {table.name}={kind}."
    draft.warn("table_skipped", f"{table.name} was not read. {note} {advice}", doubt=doubt)


def leave_out(table: Table, note: str, draft: Draft) -> None:
    draft.report(table.name, "skip", note=note, rows_used=0, rows_dropped=len(table.rows))
