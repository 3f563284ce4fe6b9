"""The lines that change, and the table of all lines."""

from xml.etree.ElementTree import Element

from app.formats.writers.changes import WORDS, Change, Kind, stops_of
from app.formats.writers.html.maps.departures import service_map
from app.formats.writers.html.maps.rerouting import route_map
from app.formats.writers.html.maps.transit import Maps
from app.formats.writers.html.markup import Content, el, section, stacked, table
from app.formats.writers.html.subject import Subject, headway, vehicles
from app.formats.writers.html.words import count, fullness, listed, naturally, number, shortened
from app.formats.writers.tables import running
from schemas.solution import Service

MOST_ROUTE_MAPS = 12
_ROUTE_CHANGES = ("new", "gone", "rerouted")


def changed_lines(subject: Subject, maps: Maps) -> Element | None:
    if not subject.today or subject.unchanged:
        return None
    ordered = sorted(subject.changes, key=lambda change: naturally(change.line.id))
    groups = {kind: [change for change in ordered if change.kind == kind] for kind in WORDS}
    same = [shortened(change.line.id, 30) for change in groups.pop("same")]
    lost = [subject.exact_place(stop) for stop in subject.stops_left_unserved()]
    routes = [
        _group(subject, kind, groups[kind]) for kind in groups if groups[kind] and kind in _ROUTE_CHANGES
    ]
    services = [
        _group(subject, kind, groups[kind]) for kind in groups if groups[kind] and kind not in _ROUTE_CHANGES
    ]
    return section(
        "Which lines change",
        None if maps.is_small else service_map(maps, subject.today),
        routes,
        _named("Stops that lose their service", lost, 40),
        _route_maps(subject, maps),
        services,
        _named("Unchanged", same, len(same)),
    )


def _named(title: str, names: list[str], most: int) -> Element | None:
    return el("p", el("b", f"{title} ({len(names)}): "), listed(names, most), ".") if names else None


def _group(subject: Subject, kind: Kind, changes: list[Change]) -> list[Element]:
    several = len(subject.periods) > 1
    rows = []
    for change in changes:
        before, after = change.before, change.after
        periods = [p.id for p in subject.periods if vehicles(before, p.id) or vehicles(after, p.id)]
        row: list[Content] = [
            subject.badge(change.line),
            [subject.name(change.line), _detail(subject, change)],
        ]
        row += [stacked(shortened(period, 30) for period in periods)] * several
        row += [stacked(_step(change, headway(before, p), headway(after, p)) for p in periods)]
        rows.append(
            [*row, stacked(_step(change, f"{vehicles(before, p)}", f"{vehicles(after, p)}") for p in periods)]
        )
    listing = table(["Line", "Route", *["Period"] * several], ["Minutes apart", "Vehicles"], rows)
    listing.set("class", "lines changes")
    return [el("h3", f"{WORDS[kind].capitalize()} ({len(changes)})"), listing]


def _step(change: Change, before: str, after: str) -> Content:
    if not (change.before and change.after):
        return after if change.after else el("span.quiet", f"was {before}")
    return after if before == after else [el("span.quiet", f"{before} → "), el("b", after)]


def _detail(subject: Subject, change: Change) -> Element | None:
    before, after = change.before, change.after
    if not (before and after):
        return None
    parts = [f"In place of line {shortened(before.id, 30)}."] * (before.id != after.id)
    for words, line, other in (("Now also", after, before), ("No longer", before, after)):
        calls = stops_of(other)
        if only := list(
            dict.fromkeys(subject.place(s) for leg in line.legs() for s in leg if s not in calls)
        ):
            parts.append(f"{words} calls at {listed(only, 4)}.")
    if change.kind == "rerouted" and stops_of(before) == stops_of(after):
        parts.append("The same stops, by another way.")
    old, new = ({kind for s in line.services for kind in s.vehicles} for line in (before, after))
    parts += [f"Runs with {listed(sorted(new))}, not {listed(sorted(old))}."] * (old != new)
    return el("div.note", " ".join(parts)) if parts else None


def _route_maps(subject: Subject, maps: Maps) -> Content:
    changes = [change for change in subject.changes if change.kind in _ROUTE_CHANGES]
    if not changes:
        return None
    changes.sort(
        key=lambda change: -max(vehicles(line, subject.peak) for line in (change.before, change.after))
    )
    shown = changes[:MOST_ROUTE_MAPS]
    which = f"These are the {len(shown)} with the most vehicles, of {len(changes)}. " * (
        len(shown) < len(changes)
    )
    figures = [
        el(
            "figure",
            route_map(maps, c),
            el(
                "figcaption",
                subject.badge(c.line),
                " ",
                el("b", WORDS[c.kind]),
                " ",
                shortened(subject.name(c.line), 56),
            ),
        )
        for c in shown
    ]
    key = el("p.note", f"{which}The plan's route is in colour, and today's is a dashed line.")
    rows = [el("div.thirds", figures[start : start + 3]) for start in range(0, len(figures), 3)]
    return [el("div.together", el("h3", "The routes that change"), key, rows[0]), rows[1:]]


def line_table(subject: Subject) -> Element:
    several, chosen = len(subject.periods) > 1, subject.plan.travel is not None
    rows = []
    for line in subject.lines:
        services = running(line)
        row: list[Content] = [subject.badge(line), subject.name(line)]
        row += [stacked(shortened(service.period, 30) for service in services)] * several
        columns = zip(*(_service_cells(subject, service) for service in services), strict=True)
        rows += [[*row, number(len(stops_of(line))), *map(stacked, columns)]] if services else []
    numbers = ["Stops", "Vehicles", "Minutes apart", "Round trip, min", "Places an hour"]
    listing = table(
        ["Line", "Route", *["Period"] * several], numbers + ["Boardings an hour", "Full"] * chosen, rows
    )
    listing.set("class", "lines")
    note = "“Full” is the share of places taken where the line is fullest. " * chosen
    note += f"The plan has {count(len(subject.lines), 'line')}. Places an hour are in each direction."
    return section("All lines of the plan", el("p.note", note), listing)


def _service_cells(subject: Subject, service: Service) -> list[str]:
    fleet = ", ".join(f"{n} {shortened(kind, 16)}" for kind, n in service.vehicles.items())
    cells = [fleet if len(subject.problem.fleet) > 1 else number(sum(service.vehicles.values()))]
    cells += [number(service.headway_minutes), number(service.cycle_minutes + service.idle_minutes, 0)]
    cells += [number(service.places_per_hour, 0)]
    return cells + [number(service.boardings, 0), fullness(service.reserve)] * (
        subject.plan.travel is not None
    )
