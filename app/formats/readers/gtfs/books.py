"""What became of a feed's trips, stops and routes, and whether today's fleet fits its timetable."""

from collections import Counter

from app.formats.errors import quoted, some_of
from app.formats.readers.draft import Item
from app.formats.readers.gtfs.patterns import departures_by_period
from app.formats.readers.gtfs.peak import most_at_once, spans_of
from app.formats.readers.gtfs.todays_service import Service
from app.formats.readers.routes import legs_of
from schemas.importing import clock

MOST_DIFFERENCE = 0.1
# A difference of so few vehicles comes from rounding alone.
FEW_VEHICLES = 2


def _counted(total: int, what: str, fates: dict[str, int]) -> str:
    return (
        f"Of {total} {what}, " + "; ".join(f"{count} {fate}" for fate, count in fates.items() if count) + "."
    )


def balance(service: Service, lines: list[Item]) -> None:
    timetable, windows = service.timetable, service.windows
    feed, stations, draft = timetable.feed, timetable.stations, timetable.feed.draft
    timely = [trip for trip in timetable.trips if any(departures_by_period(trip, windows).values())]
    own = {trip for line in service.today() for pattern in line.patterns for trip in pattern.trips}
    unlike = {trip for pattern in service.uncounted for trip in pattern.trips}
    fates = Counter(
        "are in today's lines"
        if trip in own
        else "are rare and like no line of today"
        if trip in unlike
        else "are rare and count towards a line like them"
        for trip in timely
    )
    fates["set out at other times"] = len(timetable.trips) - len(timely)
    fates.update(timetable.left_out)
    stops = sum(station in draft.stops for station in stations.station_of.values())
    merged = sum(id in draft.stops for id in stations.stops)
    routes = sum(route in service.running for route in timetable.routes.values())
    feed.used.update(stops=stops, routes=routes, stop_times=sum(timetable.call_counts[t] for t in timely))
    feed.used["trips"] = len(timely)
    idle = [route.short_name or id for id, route in timetable.routes.items() if route not in service.running]
    parts = [
        ("trips", dict(fates)),
        (
            "stops",
            {f"make up the problem's {merged}": stops, "have no call then": len(stations.station_of) - stops},
        ),
        ("routes", {"run": routes, f"have no trip then: {some_of(idle)}": len(idle)}),
    ]
    sentences = [
        _counted(feed.seen[table], table, counts | {"are faulty": feed.seen[table] - sum(counts.values())})
        for table, counts in parts
    ]
    feed.warn("feed_balance", " ".join(sentences))
    today = [line for line in lines if line["id"] in draft.vehicles_today]
    served = {stop for line in today for leg in legs_of(line) for stop in leg}
    if missed := sorted(
        {stop for trip in timely for stop in trip.stops} - served, key=lambda s: (stations.name(s), s)
    ):
        names = ", ".join(f"{quoted(stations.name(stop))} ({quoted(stop)[1:-1]})" for stop in missed[:5])
        more = f" and {len(missed) - 5} more" * (len(missed) > 5)
        message = (
            "Rare trips count towards their route's main line. Today's plan therefore misses the stops that "
            f"only they serve, though candidates call there: {names}{more}."
        )
        feed.warn("rare_trips_merged", message, "/lines")


def report_files(service: Service) -> None:
    feed = service.timetable.feed
    for table, source in feed.files.items():
        name = (
            f"{source.name} ({feed.tag})" if feed.tag and source.name in feed.draft.readings else source.name
        )
        if table in feed.seen:
            used = feed.used[table]
            counts = {"rows_used": used, "rows_dropped": feed.seen[table] - used}
            feed.draft.report(name, "gtfs", columns=feed.columns[table], **counts)
        else:
            feed.draft.report(name, "skip", note="The feed's lines need nothing from it.")


def check_fleet(service: Service, lines: list[Item]) -> None:
    timetable, windows, blocks = service.timetable, service.windows, service.blocks
    feed, draft = timetable.feed, timetable.feed.draft
    used: Counter[tuple[str, str]] = Counter()
    for line in lines:
        used.update({(line["system"], p): n for p, n in draft.vehicles_today.get(line["id"], {}).items()})
    ours = sum(max(used[system, period] for period in windows) for system in {system for system, _ in used})
    layover = round(60 * draft.layover_minutes)
    riding = spans_of(timetable.trips)
    working = spans_of((t for t in timetable.trips if t not in blocks.trips), layover)
    working += [span for spans in blocks.spans(layover).values() for span in spans]
    peak, when = max(most_at_once(working, *span) for span in windows.values())
    moving = max(most_at_once(riding, *span)[0] for span in windows.values())
    waits = (
        "the waits of its blocks" if blocks.duties else f"{draft.layover_minutes:g} minutes after each trip"
    )
    message = (
        f"Today's fleet is {ours}, and the timetable's own peak is {peak} vehicles, at {clock(when // 60)}. "
        f"That counts {waits}; without, it is {moving}."
    )
    if abs(ours - peak) <= MOST_DIFFERENCE * peak:
        feed.warn("fleet_today", message, "/current_plan")
        return
    bunched = "The timetable's trips bunch, where the plan spreads them evenly over each period."
    message += f" The two differ by over a tenth. {_reasons(service, ours) if ours > peak else bunched}"
    doubt = abs(ours - peak) > FEW_VEHICLES and not timetable.declared
    if doubt:
        message += " Savings in vehicles that are measured from it may be as far off."
    feed.warn("fleet_differs", message, "/current_plan", doubt=doubt)


def _reasons(service: Service, vehicles: int) -> str:
    """What the plan's vehicles do on average, in each system's busiest period."""
    courses = service.courses
    doing: dict[tuple[str, str], Counter[str]] = {}
    for line in service.today():
        for period, headway in courses.headways(line).items():
            start, end = service.windows[period]
            legs = zip(line.patterns, line.departures, strict=True)
            timetabled = (
                sum(sum(p.minutes[period]) * counts[period] for p, counts in legs) * 60 / (end - start)
            )
            riding = courses.riding(line, period) / headway
            count = line.vehicles.get(period) or courses.vehicles(line)[period]
            doing.setdefault((line.route.system, period), Counter()).update(
                {"all": count, "riding": riding, "timetabled": min(riding, timetabled)}
            )
    busiest = {system: c for (system, _), c in sorted(doing.items(), key=lambda item: item[1]["all"])}
    riding, timetabled = (round(sum(c[key] for c in busiest.values())) for key in ("riding", "timetabled"))
    return (
        f"On average the timetable's trips take {timetabled} of the fleet, running back where it has no trip "
        f"takes {riding - timetabled}, and waiting at terminals {max(0, vehicles - riding)}: "
        "each line has whole vehicles of its own, which the operator may share."
    )
