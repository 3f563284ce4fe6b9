"""Transit maps: each line in its colour, along its shape, and wider where it is more frequent."""

import math
from functools import cached_property
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from app.formats.writers.changes import stops_of
from app.formats.writers.html.colours import INK, LAND, QUIET, STREET
from app.formats.writers.html.maps.bundles import GAP, Bundles
from app.formats.writers.html.maps.ground import Frame, Ground
from app.formats.writers.html.maps.labels import Labels
from app.formats.writers.html.maps.stop_marks import FEW_STOPS, stop_marks
from app.formats.writers.html.markup import Content, el, section
from app.formats.writers.html.subject import Subject
from app.formats.writers.html.words import naturally, number
from schemas.solution import ChosenLine

WIDTH = 700
WIDEST_BUNDLE = 22
_HEADWAYS: tuple[float, ...] = (3, 5, 10, 20, 30, 60)


class Maps:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.before = sorted(
            subject.today.lines if subject.today else [], key=lambda line: naturally(line.id)
        )
        self.lines = [*subject.lines, *self.before]
        self.stops = {stop for line in self.lines for stop in stops_of(line)}
        self.ground = Ground(subject.report, self.stops)
        self.extent = np.vstack([self.ground.course(leg) for line in self.lines for leg in line.legs()])
        # A small network shares a page with today's. A city takes a page, or shares it with an overview.
        self.is_small = len(self.stops) <= FEW_STOPS
        whole = Frame(self.extent, WIDTH, (200, 440 if self.is_small else 880), 28)
        core = whole if self.is_small else Frame(self._core(), WIDTH, (200, 630), 20)
        self.is_close_up = core.scale > 1.3 * whole.scale
        self.frame = core if self.is_close_up else whole

    @cached_property
    def streets(self) -> list[np.ndarray]:
        at, edges = self.ground.at, self.subject.problem.edges
        parts = [
            shapely.linestrings(self.ground.course([e.from_, e.to]))
            for e in edges
            if e.from_ in at and e.to in at
        ]
        merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts)))
        return [shapely.get_coordinates(part) for part in merged]

    def street_layer(self, frame: Frame, colour: str = STREET, width: float = 0.8) -> Element:
        return el(
            "path.strokes", d=frame.path(map(frame.place, self.streets)), stroke=colour, stroke_width=width
        )

    def picture(self, frame: Frame, title: str, *content: Content) -> Element:
        return el(
            "svg.map", content, viewBox=f"0 0 {frame.width} {frame.height}", role="img", aria_label=title
        )

    def scale_bar(self, frame: Frame, labels: Labels) -> Content:
        if not self.ground.in_km:
            return None
        most = 90 / frame.scale
        power = 10 ** math.floor(math.log10(most))
        km = max(step * power for step in (0.5, 1, 2, 5) if step * power <= most)
        y = frame.height - 10
        labels.take(55, y - 6, 50, 12)
        bar = el("path", d=f"M10 {y - 4}v4h{km * frame.scale:.1f}v-4", fill="none", stroke=QUIET)
        return [bar, el("text.label", f"{km:g} km", x=14, y=y - 4)]

    def caution(self) -> str:
        return (
            "" if self.ground.to_scale else " The stops have no coordinates, so this is a diagram, not a map."
        )

    def networks(self) -> Element:
        subject = self.subject
        plans = {"The plan": subject.lines} | (
            {"Today": self.before} if self.before and not subject.unchanged else {}
        )
        whole = Frame(self.extent, WIDTH, (160, 190), 8)
        if self.is_close_up:
            figures = self._compared(whole, {"The plan": subject.lines}, ", whole", self.frame)
            figures += self._compared(self.frame, plans, ", closer")
        else:
            figures = self._compared(self.frame, plans, "")
        first = 1 + self.is_close_up
        return el("div", el("div.together", section("The network", figures[:first])), figures[first:])

    def _core(self) -> np.ndarray:
        """Where the trips are, or else most of the service, without the long lines out of town."""
        at = self.ground.at
        zones = [at[zone.id] for zone in self.subject.problem.zones if zone.id in at]
        if len(zones) > 3:
            return np.array(zones)
        return np.quantile([at[stop] for line in self.lines for stop in stops_of(line)], [0.01, 0.99], axis=0)

    def _compared(
        self, frame: Frame, plans: dict[str, list[ChosenLine]], where: str, inset: Frame | None = None
    ) -> list[Element]:
        """Maps in one frame, with one scale of widths. An overview marks its `inset`, and names nothing."""
        bundles = [
            Bundles(lines, lambda ends: frame.place(self.ground.course(list(ends))))
            for lines in plans.values()
        ]
        frequencies = [
            {line.id: self.subject.mean_frequency(line) for line in lines} for lines in plans.values()
        ]
        most = max(frequency for own in frequencies for frequency in own.values()) or 1

        def unit_width(frequency: float) -> float:
            return max(0.18, (frequency / most) ** 0.7)

        crowded = [
            sum(unit_width(own[id]) + GAP / 3 for id in ids)
            for own, bundle in zip(frequencies, bundles, strict=True)
            for ids in bundle.order.values()
        ]
        # A bundle that is wider than the stops are apart would swallow the streets beside it.
        apart = np.median([math.dist(points[0], points[-1]) for points in bundles[0].courses.values()])
        widest = float(np.clip(0.8 * apart, 2 if inset else 6, WIDEST_BUNDLE if self.is_small else 10))
        scale = float(np.clip(widest / np.quantile(crowded, 0.93), 1.2 if inset else 2.4, 6))
        least = min(frequency for own in frequencies for frequency in own.values())
        shown = [minutes for minutes in _HEADWAYS if 0.7 * least <= 60 / minutes <= 1.4 * most]
        key = {minutes: scale * unit_width(60 / minutes) for minutes in shown or [60 / most]}
        figures = []
        for (title, lines), own, bundle in zip(plans.items(), frequencies, bundles, strict=True):
            widths = {id: scale * unit_width(frequency) for id, frequency in own.items()}
            courses, bundle_at = bundle.spread(widths, widest)
            labels = Labels(frame, [course for own in courses.values() for course in own])
            drawn = self.picture(
                frame,
                f"Map. {title}{where}",
                self._land(frame),
                self.street_layer(frame),
                self._strokes(frame, lines, widths, courses),
                self.scale_bar(frame, labels),
                _outline(frame, inset)
                if inset
                else stop_marks(self.subject, self.ground, labels, lines, bundle_at),
            )
            note = " Widths are averages over the periods." * (len(self.subject.periods) > 1) + self.caution()
            figures.append(
                el(
                    "figure",
                    _key(f"{title}{where}", {} if inset else key),
                    drawn,
                    el("figcaption", note) if note else None,
                )
            )
        return figures

    def _land(self, frame: Frame) -> Element | None:
        zones = self.subject.problem.zones
        if rings := [frame.place(ring) for zone in zones for ring in self.ground.outline(zone.id)]:
            return el("path", d=frame.path(rings, closed=True), fill=LAND, fill_opacity=0.6, stroke="#fff")
        return None

    def _strokes(
        self,
        frame: Frame,
        lines: list[ChosenLine],
        widths: dict[str, float],
        courses: dict[str, list[np.ndarray]],
    ) -> Element:
        group = el("g.strokes")
        for line in sorted(lines, key=lambda line: widths[line.id]):
            if d := frame.path(courses[line.id]):
                name = el("title", f"{line.id}: {self.subject.name(line)}")
                group.append(
                    el("path", name, d=d, stroke=self.subject.colours[line.id], stroke_width=widths[line.id])
                )
        return group


def _outline(frame: Frame, inset: Frame) -> Element:
    x, y = frame.place(inset.centre).tolist()
    width, height = (side * frame.scale / inset.scale for side in (inset.width, inset.height))
    return el("rect", x=x - width / 2, y=y - height / 2, width=width, height=height, fill="none", stroke=INK)


def _key(title: str, widths: dict[float, float]) -> Element:
    parts = [el("text.share", title, x=0, y=16, fill=INK)]
    left = WIDTH - 68 * len(widths)
    parts += [el("text.key", "A vehicle every", x=left - 8, y=16, text_anchor="end")] * bool(widths)
    for minutes, width in widths.items():
        parts.append(el("path", d=f"M{left} 12.5h20", stroke=QUIET, stroke_width=width))
        parts.append(el("text.key", f"{number(minutes)} min", x=left + 24, y=16))
        left += 68
    return el("svg.wide", parts, viewBox=f"0 0 {WIDTH} 24")
