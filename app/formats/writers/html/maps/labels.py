"""Room on a map for names and badges, so that none covers another."""

import math
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from app.formats.writers.html.maps.ground import Frame
from app.formats.writers.html.markup import el
from app.formats.writers.html.subject import text_width

_SIDES = [(1, 0), (-1, 0), (0, -1), (0, 1), (0.7, -0.7), (0.7, 0.7), (-0.7, -0.7), (-0.7, 0.7)]
Box = tuple[float, float, float, float]


class Labels:
    def __init__(self, frame: Frame, courses: list[np.ndarray]) -> None:
        """Labels keep off the `courses` where they can."""
        self.frame = frame
        self.taken: list[Box] = []
        self.lines = shapely.STRtree([shapely.linestrings(course) for course in courses])

    def take(self, x: float, y: float, half_width: float, half_height: float) -> None:
        self.taken.append((x - half_width, y - half_height, x + half_width, y + half_height))

    def is_free(self, box: Box) -> bool:
        left, top, right, bottom = box
        inside = self.frame.shows(left - 2, top - 2) and self.frame.shows(right + 2, bottom + 2)
        return inside and not any(
            left < r and a < right and top < b and t < bottom for a, t, r, b in self.taken
        )

    def room(
        self, x: float, y: float, away: float, width: float, height: float, most_covered: float = math.inf
    ) -> Box | None:
        """Takes the free box beside the point that covers the fewest lines."""
        boxes: list[tuple[int, int, Box]] = []
        for east, south in _SIDES:
            left = x + east * away - width * (0.5 if not east else east < 0)
            top = y + south * away - height * (0.5 if not south else south < 0)
            if self.is_free(box := (left, top, left + width, top + height)):
                boxes.append((len(self.lines.query(shapely.box(*box), "intersects")), len(boxes), box))
        if not boxes or min(boxes)[0] > most_covered:
            return None
        self.taken.append(min(boxes)[2])
        return self.taken[-1]

    def name(
        self, text: str, x: float, y: float, away: float, strong: bool = False, most_covered: float = math.inf
    ) -> Element | None:
        box = self.room(x, y, away, text_width(text, 9.8 if strong else 9), 11, most_covered)
        if box is None:
            return None
        left, top, right, _ = box
        # The text's true width is unknown, so it starts from the side that faces its point.
        at, anchor = (left, "start") if left >= x else (right, "end") if right <= x else (x, "middle")
        return el(
            "text.label.strong" if strong else "text.label", text, x=at, y=top + 8.5, text_anchor=anchor
        )
