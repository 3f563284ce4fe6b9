"""A small map of one line: today's route, and the plan's."""

from xml.etree.ElementTree import Element

import numpy as np

from app.formats.writers.changes import Change
from app.formats.writers.html.colours import INK
from app.formats.writers.html.maps.bundles import stretches_of
from app.formats.writers.html.maps.ground import Frame
from app.formats.writers.html.maps.labels import Labels
from app.formats.writers.html.maps.transit import Maps
from app.formats.writers.html.markup import el
from app.formats.writers.html.words import shortened


def route_map(maps: Maps, change: Change) -> Element:
    ground, subject = maps.ground, maps.subject
    before, after = (
        [ground.course(stops) for stops in stretches_of(line)] if line else []
        for line in (change.before, change.after)
    )
    frame = Frame(np.vstack(before + after), 226, (160, 160), 18)
    labels = Labels(frame, [frame.place(course) for course in before + after])
    ends = (
        stop for line in (change.after, change.before) if line for stop in (line.stops[0], line.stops[-1])
    )
    at = {stop: frame.place(ground.at[stop]).tolist() for stop in ends}

    def route(courses: list[np.ndarray], **look: str | float) -> Element | None:
        return el("path.strokes", d=frame.path(map(frame.place, courses)), **look) if courses else None

    return maps.picture(
        frame,
        f"Map of line {change.line.id}",
        maps.street_layer(frame, width=0.6),
        route(after, stroke=subject.colours[change.line.id], stroke_width=4.5, stroke_opacity=0.6),
        route(before, stroke=INK, stroke_width=1.2, stroke_dasharray="3 3"),
        (el("circle", cx=x, cy=y, r=2.8, fill="#fff", stroke=INK) for x, y in at.values()),
        (labels.name(shortened(subject.place(stop), 20), x, y, 5) for stop, (x, y) in at.items()),
    )
