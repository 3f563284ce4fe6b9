"""Which pairs of stops may share the counted passengers, and how likely each is before the fitting."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from scipy.sparse import csr_array

from app.formats.demand.fitting import Pairs
from app.formats.readers.draft import Draft, Item, loosely
from app.formats.readers.routes import legs_of
from app.formats.readers.ways import Ways, lines_today

DECAY_MINUTES = 120
"""Mild, since counts at both ends already hold most of what distance does."""
WITH_A_TRANSFER = 0.5
AGAINST_THE_LINE = 1e-4
MOST_PAIRS = 100_000
LEAST_PAIRS_A_STOP = 10
ORIGINS_AT_ONCE = 256


def over_the_network(stops: list[str], counts: np.ndarray, ways: Ways, draft: Draft) -> Pairs:
    """All pairs with a way. Where those are too many to plan with, a sample that stands for them."""
    on_lines = _on_lines(stops, lines_today(draft) or draft.lines.values())
    boardings, alightings = counts.T
    each = max(LEAST_PAIRS_A_STOP, MOST_PAIRS / 2 / len(stops))
    chance = np.random.default_rng(0)
    found = []
    for first in range(0, len(stops), ORIGINS_AT_ONCE):
        block = slice(first, first + ORIGINS_AT_ONCE)
        seed = np.exp(-ways.minutes(stops[block], stops) / DECAY_MINUTES)
        seed *= np.where((on_lines[block] @ on_lines.T).toarray(), 1, WITH_A_TRANSFER)
        np.fill_diagonal(seed[:, block], 0)
        if len(stops) ** 2 > MOST_PAIRS:
            # A pair is drawn by its share of its origin's trips, or of its destination's if that is more.
            shares = [
                seed * own / np.maximum(seed @ every, 1e-300)[:, None]
                for own, every in ((alightings, alightings), (boardings[block, None], boardings))
            ]
            odds = np.minimum(1, each * np.maximum(*shares))
            seed = np.divide(seed, odds, out=np.zeros_like(seed), where=chance.random(seed.shape) < odds)
        origins, destinations = np.nonzero(seed)
        found.append((origins + first, destinations, seed[origins, destinations]))
    return Pairs(*map(np.concatenate, zip(*found, strict=True)))


def _on_lines(stops: list[str], lines: Iterable[Item]) -> csr_array:
    index = {stop: number for number, stop in enumerate(stops)}
    calls = [{index[stop] for leg in legs_of(line) for stop in leg if stop in index} for line in lines]
    rows = [stop for own in calls for stop in own]
    columns = [line for line, own in enumerate(calls) for _ in own]
    return csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(stops), max(1, len(calls))))


def along_legs(stops: list[str], legs: Iterable[list[str]], minutes: np.ndarray) -> Pairs:
    """Rides on these legs. Other pairs get only what miscounts force on them."""
    index = {stop: number for number, stop in enumerate(stops)}
    seed = np.full((len(stops), len(stops)), AGAINST_THE_LINE)
    for leg in legs:
        calls = [index[stop] for stop in leg if stop in index]
        for position, stop in enumerate(calls):
            seed[stop, calls if leg[0] == leg[-1] else calls[position + 1 :]] = 1
    seed *= np.exp(-minutes / DECAY_MINUTES)
    np.fill_diagonal(seed, 0)
    origins, destinations = np.nonzero(seed)
    return Pairs(origins, destinations, seed[origins, destinations])


def lines_by_label(draft: Draft) -> dict[str, list[Item]]:
    """A count names a route, which the problem may hold as several lines: 12, 12/2 and so on."""
    found = defaultdict(list)
    for id, line in draft.lines.items():
        meta = line.get("meta", {})
        labels = {
            id,
            id.partition("/")[0],
            line.get("name"),
            meta.get("route_id"),
            *meta.get("route_ids", []),
        }
        for label in {loosely(str(label)) for label in labels if label}:
            found[label].append(line)
    return found
