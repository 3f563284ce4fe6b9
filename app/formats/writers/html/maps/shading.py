"""A map of zones or stops, coloured by what they gain or lose."""

import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from app.formats.writers.html.colours import INK, MUCH_BETTER, MUCH_WORSE, SAME, STEPS, WORSE
from app.formats.writers.html.maps.ground import Frame
from app.formats.writers.html.maps.labels import Labels
from app.formats.writers.html.maps.transit import WIDTH, Maps
from app.formats.writers.html.markup import Content, el
from app.formats.writers.html.subject import text_width
from app.formats.writers.html.words import shortened

MOST_NAMED = 60
# Losses are hatched, or square, so that a copy in black and white shows them too.
_LOSSES = (WORSE, MUCH_WORSE)


@dataclass
class Shade:
    id: str
    colour: str
    weight: float
    """Its mark's area follows this."""
    change: str


def shaded_map(maps: Maps, shades: list[Shade], key: list[str], caption: str) -> Element | None:
    """`key` has the words for each step, from the greatest gain to the greatest loss."""
    ground = maps.ground
    areas = {shade.id: rings for shade in shades if (rings := ground.outline(shade.id))}
    at = {id: rings[0].mean(axis=0) for id, rings in areas.items()} | ground.at
    shades = sorted((shade for shade in shades if shade.id in at), key=lambda shade: -shade.weight)
    if not shades:
        return None
    extent = np.vstack(
        [[at[shade.id] for shade in shades], *(ring for rings in areas.values() for ring in rings)]
    )
    frame = Frame(np.vstack([extent, maps.extent]) if len(shades) < 6 else extent, WIDTH, (200, 470), 26)
    points = shapely.points(frame.place(np.array([at[shade.id] for shade in shades])))
    _, gaps = shapely.STRtree(points).query_nearest(points, return_distance=True, exclusive=True)
    even = shades[0].weight == shades[-1].weight
    largest = (
        float(np.clip(np.median(gaps) * (0.3 if even else 0.75), 2, 9 if even else 16)) if gaps.size else 9
    )
    labels = Labels(frame, [])
    scale_bar = maps.scale_bar(frame, labels)
    fills, marks, radius = [], [], {}
    for shade in shades:
        name = el("title", f"{maps.subject.place(shade.id)} {shade.change}")
        if shade.id in areas:
            fills.append(
                _area(frame.path(map(frame.place, areas[shade.id]), closed=True), shade.colour, name)
            )
        else:
            radius[shade.id] = size = max(
                min(3, largest), largest * math.sqrt(shade.weight / (shades[0].weight or 1))
            )
            x, y = frame.place(at[shade.id]).tolist()
            marks.append(_mark(x, y, size, shade.colour, name))
            labels.take(x, y, 0.7 * size, 0.7 * size)
    names = []
    for shade in sorted(shades, key=lambda shade: -abs(STEPS.index(shade.colour) - 2))[:MOST_NAMED]:
        place, (x, y) = shortened(maps.subject.place(shade.id), 22), frame.place(at[shade.id]).tolist()
        change = shade.change * (shade.colour != SAME)
        if shade.id in areas:
            names.append(_inside(labels, frame.place(areas[shade.id][0]), x, y, place, change, shade.colour))
        elif len(shades) <= MOST_NAMED:
            names.append(labels.name(f"{place} {change}".strip(), x, y, radius[shade.id] + 2))
    streets = maps.street_layer(frame, "#8795a1", 0.3) if areas else maps.street_layer(frame)
    picture = maps.picture(frame, caption, _hatching(), fills, streets, marks, names, scale_bar)
    caption += " Larger marks start more trips." * (len(set(radius.values())) > 1) + maps.caution()
    return el("figure", picture, _key(key, bool(areas)), el("figcaption", caption))


def _inside(
    labels: Labels, ring: np.ndarray, x: float, y: float, name: str, change: str, ground: str
) -> Content:
    """A zone's name and change, where its area has room for them."""
    half = text_width(name, 9) / 2
    if (
        np.ptp(ring[:, 0]) < 1.3 * half
        or np.ptp(ring[:, 1]) < 26
        or not labels.is_free((x - half, y - 11, x + half, y + 11))
    ):
        return None
    labels.take(x, y, half, 11)
    return [
        el(tag + ".light" * (ground == MUCH_BETTER), text, x=x, y=y + down, text_anchor="middle")
        for tag, text, down in (("text.label", name, -2), ("text.label.strong", change, 9))
        if text
    ]


def _hatching() -> Element:
    stripe = el("path", d="M0 0v5", stroke="#ffffff", stroke_width=2, stroke_opacity=0.7)
    return el(
        "defs",
        el(
            "pattern",
            stripe,
            id="loss",
            width=5,
            height=5,
            patternUnits="userSpaceOnUse",
            patternTransform="rotate(45)",
        ),
    )


def _area(outline: str, colour: str, name: Element | None = None) -> Content:
    fills = [colour, "url(#loss)"] if colour in _LOSSES else [colour]
    return [el("path", name, d=outline, fill=fill, stroke="#ffffff", stroke_width=0.8) for fill in fills]


def _mark(x: float, y: float, radius: float, colour: str, name: Element | None = None) -> Element:
    look: dict[str, str | float] = {"fill": colour, "stroke": INK, "stroke_width": 0.4}
    if colour not in _LOSSES:
        return el("circle", name, cx=x, cy=y, r=radius, **look)
    side = radius * math.sqrt(math.pi)
    return el("rect", name, x=x - side / 2, y=y - side / 2, width=side, height=side, **look)


def _key(words: list[str], areas: bool) -> Element:
    parts: list[Content] = []
    for index, (colour, text) in enumerate(zip(STEPS, words, strict=True)):
        left = index * WIDTH / len(STEPS)
        parts.append(_area(f"M{left} 6h16v13h-16z", colour) if areas else _mark(left + 8, 12.5, 6, colour))
        parts.append(el("text.key", text, x=left + 20, y=16))
    return el("svg.wide", parts, viewBox=f"0 0 {WIDTH} 22")
