"""Who gains and who loses: by travel minutes with route choice, and otherwise by departures."""

import math
from collections import defaultdict
from xml.etree.ElementTree import Element

from app.formats.writers.changes import stops_of
from app.formats.writers.html.colours import INK, MUCH_BETTER, MUCH_WORSE, SAME, shade_of
from app.formats.writers.html.maps.departures import MUCH_SHARE, NOTICED_SHARE, SHARE_WORDS
from app.formats.writers.html.maps.shading import Shade, shaded_map
from app.formats.writers.html.maps.transit import WIDTH, Maps
from app.formats.writers.html.markup import Content, el, section, table
from app.formats.writers.html.subject import Subject
from app.formats.writers.html.words import count, number, percent, signed
from schemas.solution import Figures, Travel

MOST_NAMED = 6
NOTICED_MINUTES = 0.5


def winners_and_losers(subject: Subject, maps: Maps) -> Element | None:
    travel, today = subject.plan.travel, subject.today
    if today is None or subject.unchanged:
        return None
    content = _by_minutes(subject, travel, today, maps) if travel else _by_departures(subject, today, maps)
    return section("Who gains and who loses", content)


def _by_minutes(subject: Subject, travel: Travel, today: Figures, maps: Maps) -> Content:
    earlier = {o.id: o.minutes for o in today.travel.by_origin if not o.stranded} if today.travel else {}
    known = [
        (origin.id, origin.trips / subject.hours, before, origin.minutes)
        for origin in travel.by_origin
        if origin.minutes is not None and (before := earlier.get(origin.id)) is not None
    ]
    bar = [
        _bar(travel.gaining_share, travel.losing_share, "of trips", "quicker", "slower"),
        el("p.note.lead-in", "A trip counts as quicker or slower if it changes by more than half a minute."),
    ]
    if not known:
        return [
            bar,
            el("p", "Places cannot be compared, since each starts some trips that have no way today."),
        ]
    steps = sorted(abs(before - after) for _, _, before, after in known)
    much = 5 if steps[len(steps) * 2 // 3] > 4 else 2
    shades = [
        Shade(
            id,
            shade_of(before - after, NOTICED_MINUTES, much),
            trips,
            signed(number(abs(after - before), 1), after - before),
        )
        for id, trips, before, after in known
    ]
    key = [
        f"over {much} min quicker",
        f"0.5–{much} min quicker",
        "about the same",
        f"0.5–{much} min slower",
        f"over {much} min slower",
    ]
    known.sort(key=lambda row: row[3] - row[2])

    def ranking(title: str, rows: list[tuple[str, float, float, float]]) -> Element:
        cells: list[list[Content]] = [
            [subject.exact_place(id), number(trips, 0), number(before, 1), el("b", number(after, 1))]
            for id, trips, before, after in rows[:MOST_NAMED]
        ]
        listing = table(["From"], ["Trips an hour", "Today, min", "Plan, min"], cells)
        return el("div", el("h3", title), listing if rows else el("p.note", "No place, on average."))

    unmatched = len(travel.by_origin) - len(known)
    caption = "The change in the average trip that starts at each place."
    caption += f" Not shown: {count(unmatched, 'place')} from which some trips have no way today." * bool(
        unmatched
    )
    return [
        bar,
        shaded_map(maps, shades, key, caption),
        el(
            "div.halves",
            ranking("Gain most", [row for row in known if row[2] - row[3] > NOTICED_MINUTES]),
            ranking("Lose most", [row for row in known[::-1] if row[3] - row[2] > NOTICED_MINUTES]),
        ),
    ]


def _departures(subject: Subject, figures: Figures) -> dict[str, float]:
    departures: dict[str, float] = defaultdict(float)
    for line in figures.lines:
        for stop in stops_of(line):
            departures[stop] += subject.mean_frequency(line)
    return departures


def _by_departures(subject: Subject, today: Figures, maps: Maps) -> Content:
    before, after = _departures(subject, today), _departures(subject, subject.plan)
    stops = [id for id in subject.report.stops if before[id] or after[id]]
    gain = {id: after[id] / before[id] - 1 if before[id] else math.inf for id in stops}
    shades = [Shade(id, shade_of(gain[id], NOTICED_SHARE, MUCH_SHARE), 1, "") for id in stops]
    stops.sort(key=lambda id: (gain[id], after[id] - before[id]))
    gaining = [id for id in stops[::-1] if gain[id] > NOTICED_SHARE]
    losing = [id for id in stops if gain[id] < -NOTICED_SHARE]

    def ranking(title: str, ids: list[str]) -> Element:
        cells: list[list[Content]] = [
            [subject.exact_place(id), number(before[id]), el("b", number(after[id]))]
            for id in ids[:MOST_NAMED]
        ]
        listing = table(["Departures an hour at"], ["Today", "Plan"], cells)
        return el("div", el("h3", title), listing if ids else el("p.note", "No stop."))

    why = "The loads were taken as fixed, so this counts departures at stops, not passengers' minutes."
    return [
        _bar(
            len(gaining) / len(stops), len(losing) / len(stops), "of stops", "served more often", "less often"
        ),
        el("p.note.lead-in", why),
        shaded_map(maps, shades, SHARE_WORDS, "The change in departures at each stop."),
        el("div.halves", ranking("Gain most", gaining), ranking("Lose most", losing)),
    ]


def _bar(gaining: float | None, losing: float | None, of: str, better: str, worse: str) -> Element | None:
    if gaining is None or losing is None:
        return None
    shares = {MUCH_BETTER: gaining, SAME: max(0, 1 - gaining - losing), MUCH_WORSE: losing}
    words = [
        f"{percent(gaining)} {of} {better}",
        f"{percent(shares[SAME])} about the same",
        f"{percent(losing)} {worse}",
    ]
    parts, left = [], 0.0
    for colour, share in shares.items():
        parts.append(el("rect", x=left, y=20, width=WIDTH * share, height=16, fill=colour))
        left += WIDTH * share
    middle = min(max(WIDTH * (gaining + shares[SAME] / 2), 0.45 * WIDTH), 0.68 * WIDTH)
    places = zip(
        words, (0, middle, WIDTH), ("start", "middle", "end"), (MUCH_BETTER, INK, MUCH_WORSE), strict=True
    )
    parts += [
        el("text.share", text, x=x, y=13, text_anchor=anchor, fill=fill) for text, x, anchor, fill in places
    ]
    return el("svg.wide.lead-in", parts, viewBox=f"0 0 {WIDTH} 38", role="img", aria_label=", ".join(words))
