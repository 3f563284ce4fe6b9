"""Telling trips from the times, distances or fares between stops, which come in the same forms."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from app.formats.readers.draft import Draft, Section
from app.formats.readers.places import km_between, point_of
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import Cell, text_of
from app.formats.readers.tables.headings import has_word
from app.formats.readers.tables.matrix import Matrix
from app.formats.readers.tables.numbers import roughly
from app.formats.readers.tables.records import Records

STOPS_WEIGHED = 30
SURE, LIKELY = 0.95, 0.75
_MEASURES = vocabulary.NOT_TRIPS


def skim_evidence(source: Records | Matrix, draft: Draft) -> tuple[bool, str] | None:
    """Why the table may hold no trips, and whether that is sure."""
    is_matrix = isinstance(source, Matrix)
    title, captions = source.table.title, source.captions()
    if isinstance(source, Records) and has_word(source.heading("passengers"), vocabulary.TRIPS):
        return None
    says_trips = any(has_word(text, vocabulary.TRIPS) for text in (title, *captions))
    named = next((text for text in (title, *captions) if has_word(text, _MEASURES)), None)
    if named == title and not says_trips:
        return True, "its name says so"
    if says_trips and not named:
        return None
    values = _values(source, draft)
    if is_matrix and any(":" in text_of(cell) for _, _, cell in islice(_cells(source), 50)):
        return True, "its cells are times"
    likeness = _likeness(values, draft)
    if likeness > SURE:
        return True, "its numbers grow with the way between the stops"
    if named and not says_trips:
        return _is_symmetric(values), "its title says so"
    return (False, "its numbers grow with the way between the stops") if likeness > LIKELY else None


def _cells(source: Records | Matrix) -> Iterator[tuple[str, str, Cell]]:
    if isinstance(source, Records):
        for a, b, cell in zip(*map(source.values, ("from", "to", "passengers")), strict=True):
            yield text_of(a), text_of(b), cell
        return
    for _, cells in source.table.rows[source.start + 1 :][:STOPS_WEIGHED]:
        for index in range(source.side + 1, min(len(cells), len(source.top), STOPS_WEIGHED + 3)):
            yield text_of(cells[source.side]), text_of(source.top[index]), cells[index]


def _values(source: Records | Matrix, draft: Draft) -> dict[Section, float]:
    stops = draft.stop_finder()
    values = {}
    for first, second, cell in islice(_cells(source), STOPS_WEIGHED**2):
        a, b = stops.find(first), stops.find(second)
        if a and b and a != b and cell != "":
            values[a, b] = roughly(cell) or 0
    origins = set(islice(dict.fromkeys(a for a, _ in values), STOPS_WEIGHED))
    return {pair: value for pair, value in values.items() if pair[0] in origins}


def _is_symmetric(values: dict[Section, float]) -> bool:
    return all(
        value > 0 and abs(value - values.get((b, a), value)) <= 0.3 * value
        for (a, b), value in values.items()
    )


def _likeness(values: dict[Section, float], draft: Draft) -> float:
    """The correlation with the network's own minutes or lengths. Trips thin out with distance instead."""
    count = len(set(map(frozenset, values)))
    if count < 3 or len(set(values.values())) == 1 or not _is_symmetric(values):
        return 0
    given, best = np.array(list(values.values())), 0.0
    for own in _ways(list(values), draft):
        if np.isfinite(own).all() and own.min() > 0 and own.std() > 1e-9:
            # So few numbers say nothing, unless they are the network's own in some unit.
            exact = any(np.allclose(given, own * unit, rtol=0.02) for unit in (1, 60, 1000))
            best = max(best, 1 if exact else float(np.corrcoef(given, own)[0, 1]) * (count >= 6))
    return best


def _ways(pairs: list[Section], draft: Draft) -> Iterator[np.ndarray]:
    index = {stop: number for number, stop in enumerate(draft.stops)}
    origins = {stop: number for number, stop in enumerate(dict.fromkeys(a for a, _ in pairs))}
    sections = draft.sections()
    ends = [index[a] for a, _ in sections], [index[b] for _, b in sections]
    for name in ("minutes", "km"):
        if all(name in edge for edge in draft.edges):
            graph = csr_array(([edge[name] for edge in sections.values()], ends), shape=(len(index),) * 2)
            way = dijkstra(graph, indices=[index[stop] for stop in origins])
            yield np.array([way[origins[a], index[b]] for a, b in pairs])
    points = [(point_of(draft.stops[a]), point_of(draft.stops[b])) for a, b in pairs]
    yield np.array([km_between(a, b) if a and b else np.inf for a, b in points])
