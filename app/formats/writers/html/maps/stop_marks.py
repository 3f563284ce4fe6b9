"""The stops on a transit map, with their names and the badges of the lines that end there."""

import math
from collections import Counter, defaultdict

from app.formats.writers.changes import stops_of
from app.formats.writers.html.colours import INK
from app.formats.writers.html.maps.ground import Ground
from app.formats.writers.html.maps.labels import Labels
from app.formats.writers.html.markup import Content, el
from app.formats.writers.html.subject import BADGE_HEIGHT, Subject, badge_width
from app.formats.writers.html.words import shortened
from schemas.solution import ChosenLine

FEW_STOPS, FEW_LINES = 90, 24
_BADGES_IN_A_ROW = 4


def stop_marks(
    subject: Subject, ground: Ground, labels: Labels, lines: list[ChosenLine], bundle_at: dict[str, float]
) -> Content:
    """A large network shows only the ends of its lines. The busiest stops get room first."""
    ending: dict[str, list[ChosenLine]] = defaultdict(list)
    for line in lines:
        for stop in dict.fromkeys((line.stops[0], line.stops[-1])):
            ending[stop].append(line)
    calls = Counter(stop for line in lines for stop in stops_of(line))
    few_stops, few_lines = len(calls) <= FEW_STOPS, len(lines) <= FEW_LINES
    ranked = sorted(
        calls if few_stops else ending, key=lambda stop: (-len(ending.get(stop, [])), -calls[stop], stop)
    )
    at = {stop: labels.frame.place(ground.at[stop]).tolist() for stop in ranked}
    at = {stop: point for stop, point in at.items() if labels.frame.shows(*point)}
    marks: list[Content] = []
    away = {}
    for stop, (x, y) in at.items():
        radius = 2.2
        if few_stops:
            room = min((math.dist((x, y), at[other]) for other in at if other != stop), default=math.inf)
            radius = max(radius, min(bundle_at[stop] / 2 + 0.8, 0.3 * room))
        look: dict[str, str | float] = {
            "fill": "#fff",
            "stroke": INK,
            "stroke_width": 1.4 if few_stops and stop in ending else 0.8,
        }
        marks.append(el("circle", el("title", subject.place(stop)), cx=x, cy=y, r=radius, **look))
        labels.take(x, y, 0.7 * radius, 0.7 * radius)
        away[stop] = max(radius, bundle_at[stop] / 2) + 3
    for stop, (x, y) in at.items():
        name, ends = shortened(subject.place(stop), 28), ending.get(stop, [])
        # Where dozens of lines end, their badges would bury the town centre.
        if ends and (few_lines or len(ends) <= 2):
            marks.append(_badges(subject, labels, ends, (x, y, away[stop]), few_lines))
        if few_stops or few_lines or len(ends) > 2:
            marks.append(labels.name(name, x, y, away[stop], bool(ends), math.inf if ends else 1))
    return marks


def _badges(
    subject: Subject,
    labels: Labels,
    lines: list[ChosenLine],
    beside: tuple[float, float, float],
    needed: bool,
) -> Content:
    x, y, away = beside
    rows = [lines[start : start + _BADGES_IN_A_ROW] for start in range(0, len(lines), _BADGES_IN_A_ROW)]
    size = max(sum(badge_width(line) + 1 for line in row) for row in rows), len(rows) * (BADGE_HEIGHT + 1)
    box = labels.room(x, y, away, *size, math.inf if needed else 3)
    box = box or (labels.room(x, y, away + 12, *size) if needed else None)
    if box is None:
        return None
    badges = []
    for index, row in enumerate(rows):
        left = box[0]
        for line in row:
            badges.append(subject.badge_at(line, left, box[1] + index * (BADGE_HEIGHT + 1)))
            left += badge_width(line) + 1
    return badges
