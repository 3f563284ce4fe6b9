"""The stops and edges under a feed's lines."""

from statistics import fmean

from app.formats.readers.draft import Item, Section
from app.formats.readers.gtfs.shapes import read_streets
from app.formats.readers.gtfs.todays_service import Service
from app.formats.readers.routes import run_of


def add_network(service: Service, lines: list[Item]) -> None:
    timetable, minutes = service.timetable, service.courses.minutes
    feed, stations, draft = timetable.feed, timetable.stations, timetable.feed.draft
    run = dict.fromkeys(section for line in lines for section in run_of(line))
    streets = read_streets(service.patterns, run, stations)
    done: set[Section] = set()
    for a, b in run:
        if (a, b) in done:
            continue
        declared = timetable.declared_km
        two_way = (b, a) in run and (minutes[a, b], declared.get((a, b))) == (
            minutes[b, a],
            declared.get((b, a)),
        )
        sections = [(a, b), (b, a)][: 1 + two_way]
        done.update(sections)
        drawn = [section for section in sections if section in streets]
        km = fmean(streets[section].km for section in drawn) if drawn else stations.km(a, b)
        fields = {
            "from": a,
            "to": b,
            "minutes": minutes[a, b],
            "km": declared.get((a, b), km and round(km, 3)),
        }
        fields["one_way"] = not two_way or None
        if drawn and (bends := streets[drawn[0]].bends):
            fields["shape"] = bends if drawn[0] == (a, b) else bends[::-1]
        draft.edges.append(Item(feed.name, fields))
    used = {stop for section in run for stop in section}
    for id, stop in stations.stops.items():
        if id in used:
            draft.stops[id] = draft.stops.pop(id, stop)
    names = stations.names()
    names += [(f"{feed.tag}:{name}", station) for name, station in names if feed.tag]
    draft.stop_aliases += [(name, station) for name, station in names if station in used]
    if streets and (straight := sum(s not in streets and s[::-1] not in streets for s in run)):
        message = (
            f"No shape covers {straight} of {len(run)} sections, so their kilometres are straight lines."
        )
        feed.warn("straight_sections", message, "/edges")
