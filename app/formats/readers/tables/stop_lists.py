"""A line's stops, written in one cell."""

import re
from collections.abc import Container

from app.formats.readers.draft import Finder, Section

# Tried in order, since a stop's own name may hold a dash, a comma or a space.
_SEPARATORS = (r"\|", r"-+>|=>|→|>", r";", r",", r"\s[-–—]\s", r"[–—]", r"\s/\s", r"[-–—]", r"/", r"\s")
_ANY_SEPARATOR = re.compile(r"[-–—|>→=;,/\s]+")
MOST_PIECES = 2000
MOST_PIECES_IN_A_NAME = 10


def split_stops(text: str, stops: Finder, sections: Container[Section]) -> list[str]:
    """The stops as written. Where no one separator gives known stops, the known stops show where to cut."""
    text = text.strip("[]()") if text[0] in "[(" else text
    splits = [[p.strip(" '\"") for p in re.split(mark, text) if p.strip()] for mark in _SEPARATORS]

    def unknown(parts: list[str]) -> tuple[bool, float]:
        return len(parts) < 2, sum(not stops.find(part) for part in parts) / max(1, len(parts))

    best = min(splits, key=unknown)
    return best if unknown(best) == (False, 0) else _by_known_stops(text, stops, sections) or best


def _by_known_stops(text: str, stops: Finder, sections: Container[Section]) -> list[str] | None:
    """Of all ways to cut it, the one that leaves the edges least often, then that with the longest names."""
    gaps = [gap.span() for gap in _ANY_SEPARATOR.finditer(text)][:MOST_PIECES]
    starts, ends = [0, *(end for _, end in gaps)], [*(start for start, _ in gaps), len(text)]
    ways: list[dict[str, tuple[int, int, list[str]]]] = [{"": (0, 0, [])}]
    for last, end in enumerate(ends):
        ways.append({})
        for first in range(max(0, last + 1 - MOST_PIECES_IN_A_NAME), last + 1):
            part = text[starts[first] : end]
            if ways[first] and (stop := stops.find(part)):
                way = min(
                    (jumps + ((before, stop) not in sections), count + 1, [*parts, part])
                    for before, (jumps, count, parts) in ways[first].items()
                )
                ways[-1][stop] = min(way, ways[-1].get(stop, way))
    found = [way for way in ways[-1].values() if way[1] > 1]
    return min(found)[2] if found else None
