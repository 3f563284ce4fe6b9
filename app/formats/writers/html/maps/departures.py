"""A map of the streets, coloured by the change in their vehicles an hour."""

from collections import defaultdict
from xml.etree.ElementTree import Element

from app.formats.writers.html.colours import MUCH_WORSE, SAME, STEPS, WORSE, shade_of
from app.formats.writers.html.maps.labels import Labels
from app.formats.writers.html.maps.transit import WIDTH, Maps
from app.formats.writers.html.markup import el
from schemas.solution import Figures

NOTICED_SHARE, MUCH_SHARE = 0.1, 0.5
SHARE_WORDS = ["over 50% more", "10–50% more", "about the same", "10–50% fewer", "over 50% fewer"]


def service_map(maps: Maps, today: Figures) -> Element:
    subject, frame = maps.subject, maps.frame
    hours = {period.id: period.hours for period in subject.periods}
    vehicles: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0, 0])
    for index, figures in enumerate((today, subject.plan)):
        for section in figures.sections:
            if section.frequency:
                edge = subject.report.edges[section.from_, section.to]
                vehicles[edge.from_, edge.to][index] += section.frequency * hours[section.period]
    streets = defaultdict(list)
    for ends, (before, after) in vehicles.items():
        colour = shade_of(after / before - 1 if before else 1, NOTICED_SHARE, MUCH_SHARE)
        streets[colour].append(frame.place(maps.ground.course(list(ends))))
    order = sorted(streets, key=lambda colour: abs(STEPS.index(colour) - STEPS.index(SAME)))
    strokes = [_stroke(frame.path(streets[colour]), colour) for colour in order]
    title = "The change in vehicles an hour on each street, all lines together."
    key = [
        [_stroke(f"M{left + 2} 12.5h20", colour), el("text.key", words, x=left + 28, y=16)]
        for left, colour, words in zip(range(0, WIDTH, WIDTH // len(STEPS)), STEPS, SHARE_WORDS, strict=True)
    ]
    return el(
        "figure",
        maps.picture(frame, title, strokes, maps.scale_bar(frame, Labels(frame, []))),
        el("svg.wide", key, viewBox=f"0 0 {WIDTH} 22"),
        el("figcaption", title + maps.caution()),
    )


def _stroke(path: str, colour: str) -> Element:
    dashes = "3 3.5" if colour in (WORSE, MUCH_WORSE) else None
    return el(
        "path.strokes",
        d=path,
        stroke=colour,
        stroke_width=1.4 if colour == SAME else 2.2,
        stroke_dasharray=dashes,
    )
