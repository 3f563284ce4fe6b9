"""Where vehicles are fullest: lines' load profiles with route choice, and otherwise the tightest sections."""

from xml.etree.ElementTree import Element

from app.formats.writers.html.colours import INK, QUIET
from app.formats.writers.html.markup import Content, el, section, table
from app.formats.writers.html.subject import Subject
from app.formats.writers.html.words import fullness, number, shortened
from schemas.solution import ChosenLine, Service

MOST_PROFILES, MOST_SECTIONS = 4, 6
_WIDTH, _TOP, _FLOOR, _GAP = 340, 16, 86, 6


def crowding(subject: Subject) -> Element | None:
    if not subject.counts_passengers:
        return None
    content = _profiles(subject) if subject.plan.travel else _sections(subject)
    return el("div.together", section("Where it is fullest", content)) if content else None


def _sections(subject: Subject) -> list[Element]:
    tightest: dict[frozenset[str], list[str]] = {}
    several = len(subject.periods) > 1
    for item in sorted(
        (s for s in subject.plan.sections if s.reserve), key=lambda s: (round(s.reserve or 0, 3), -s.load)
    ):
        row = [
            f"{subject.exact_place(item.from_)} → {subject.exact_place(item.to)}",
            *[shortened(item.period, 30)] * several,
        ]
        row += [number(item.load, 0), number(item.supply, 0), fullness(item.reserve)]
        tightest.setdefault(frozenset((item.from_, item.to)), row)
        if len(tightest) == MOST_SECTIONS:
            break
    numbers = ["Passengers an hour", "Places an hour", "Full"]
    return [table(["Section", *["Period"] * several], numbers, tightest.values())] if tightest else []


def _profiles(subject: Subject) -> list[Element]:
    loaded = [(line, [s for s in line.services if s.profile and s.reserve]) for line in subject.lines]
    fullest = [(line, min(services, key=lambda s: s.reserve or 0)) for line, services in loaded if services]
    fullest.sort(key=lambda pair: pair[1].reserve or 0)
    figures = [_profile(subject, line, service) for line, service in fullest[:MOST_PROFILES]]
    note = "Passengers an hour on the fullest lines, out and then back, against the places offered."
    return [el("p.note", note), el("div.halves", figures)] if figures else []


def _profile(subject: Subject, line: ChosenLine, service: Service) -> Element:
    passes, out = service.profile or [], len(line.stops) - 1
    heaviest = max(passes, key=lambda step: step.load)
    scale = (_FLOOR - _TOP) / max(service.places_per_hour, heaviest.load)
    returns = len(passes) > out
    width = (_WIDTH - _GAP * returns) / len(passes)
    bars = "".join(
        f"M{index * width + _GAP * (index >= out):.1f} {_FLOOR}"
        f"v{-step.load * scale:.1f}h{0.88 * width:.2f}V{_FLOOR}z"
        for index, step in enumerate(passes)
    )
    limit = _FLOOR - service.places_per_hour * scale
    turn = min(max(out * width + _GAP / 2, 0.45 * _WIDTH), 0.55 * _WIDTH)
    ends = [
        (line.stops[0], 0.0, "start"),
        *[(line.stops[-1], turn, "middle")] * returns,
        (line.stops[0], _WIDTH, "end"),
    ]
    where = f"from {subject.place(heaviest.from_)} to {subject.place(heaviest.to)}"
    when = f", {shortened(service.period, 30)}" * (len(subject.periods) > 1)
    chart = el(
        "svg.wide",
        el("path", d=bars, fill=subject.colours[line.id]),
        el("path", d=f"M0 {_FLOOR}H{_WIDTH}", stroke=QUIET, stroke_width=0.6),
        el("path", d=f"M0 {limit:.1f}H{_WIDTH}", stroke=INK, stroke_dasharray="4 3"),
        el("text.label", f"{number(service.places_per_hour, 0)} places", x=0, y=limit - 4),
        (
            el("text.label", shortened(subject.place(stop), 16), x=x, y=_FLOOR + 11, text_anchor=anchor)
            for stop, x, anchor in ends
        ),
        viewBox=f"0 0 {_WIDTH} {_FLOOR + 15}",
        role="img",
        aria_label=f"The load along line {line.id}",
    )
    caption: Content = [
        subject.badge(line),
        " ",
        el("b", f"{fullness(service.reserve)} full"),
        f" {where}{when}",
    ]
    return el("figure", chart, el("figcaption", caption))
