"""GTFS feeds on one day: their network, their lines and today's service."""

from app.formats.errors import FormatError, quoted
from app.formats.readers.draft import Draft, Item
from app.formats.readers.gtfs import books
from app.formats.readers.gtfs.feed import Feed
from app.formats.readers.gtfs.finding import feed_files, feeds_among, give_tags
from app.formats.readers.gtfs.lines import LineBuilder, route_labels
from app.formats.readers.gtfs.network import add_network
from app.formats.readers.gtfs.timetable import Timetable
from app.formats.readers.gtfs.todays_service import Service
from app.formats.readers.gtfs.transfers import add_walks
from app.formats.readers.gtfs.windows import HOUR, Windows, morning_peak
from app.formats.sources import Source
from schemas.importing import clock, parse_periods

__all__ = ["feed_files", "read_feed"]

LAYOVER_MINUTES = 3


def read_feed(sources: list[Source], draft: Draft) -> None:
    """Reads all the feeds among `sources`, for the same windows."""
    feeds = [Feed(files, draft) for files in feeds_among(sources)]
    if len(feeds) > 1:
        give_tags(feeds)
    timetables = _distinct([Timetable(feed) for feed in feeds])
    _keep_stops_apart(timetables)
    windows = _choose_time(timetables, draft)
    layover = draft.use("layover_minutes")
    draft.from_timetable, draft.feeds = True, len(timetables)
    draft.name = " + ".join(filter(None, (_agency(timetable.feed) for timetable in timetables)))[:200] or None
    draft.layover_minutes = LAYOVER_MINUTES if layover is None else layover
    draft.periods = [
        Item(
            feeds[0].name, {"id": id, "hours": (end - start) / HOUR, "start": clock(start // 60 % (48 * 60))}
        )
        for id, (start, end) in windows.items()
    ]
    services = [Service(timetable, windows) for timetable in timetables]
    labels = {service: set(route_labels(service).values()) for service in services}
    for service in services:
        others = {label for other in services if other is not service for label in labels[other]}
        lines = LineBuilder(service, others).build()
        add_network(service, lines)
        for trip in service.timetable.trips:
            draft.day_trips[trip.id] = (trip.route.id, f"{trip.stops[0]}>{trip.stops[-1]}", trip.start)
        books.balance(service, lines)
        if lines:
            books.check_fleet(service, lines)
    add_walks(timetables, draft)
    for service in services:
        books.report_files(service)


def _agency(feed: Feed) -> str:
    names = []
    with feed.dispensable("agency"):
        names = [cells[0] for _, cells in feed.rows("agency", (), ("agency_name",))]
    feed.used["agency"] = len(names)
    return names[0] if names else ""


def _distinct(timetables: list[Timetable]) -> list[Timetable]:
    """A feed often lies beside its own unpacked folder."""
    first: dict[object, Timetable] = {}
    for timetable in timetables:
        trips = frozenset((trip.id, trip.route.id, trip.service) for trip in timetable.listed.values())
        earlier = first.setdefault((trips, frozenset(timetable.stations.platforms.items())), timetable)
        if earlier is not timetable:
            cause = f"It has the same trips and stops as {earlier.feed.name}, and was not read again."
            timetable.feed.warn("file_skipped", cause)
            for source in timetable.feed.files.values():
                timetable.feed.draft.report(source.name, "skip", note=cause)
    return list(first.values())


def _keep_stops_apart(timetables: list[Timetable]) -> None:
    names = {timetable: {name for name, _ in timetable.stations.names()} for timetable in timetables}
    for timetable in timetables if len(timetables) > 1 else ():
        others = set().union(*(names[other] for other in timetables if other is not timetable))
        if shared := sum(id in others for id in timetable.stations.stops):
            timetable.stations.keep_apart(others)
            names[timetable] |= timetable.stations.stops.keys()
            prefix = quoted(f"{timetable.feed.tag}:")
            message = f"The stops whose id another feed uses too ({shared}) have {prefix} in front of it."
            timetable.feed.warn("ids_kept_apart", message, "/stops")


def _choose_time(timetables: list[Timetable], draft: Draft) -> Windows:
    """The largest feed leads: the others are read on its day if that is a busy one of theirs."""
    periods = parse_periods(draft.use("periods"))
    windows = {id: (60 * start, 60 * end) for id, (start, end) in periods.items()}
    by_size = sorted(timetables, key=lambda timetable: -len(timetable.listed) * len(timetable.stations.stops))
    for timetable in by_size:
        timetable.choose_day(windows, None if timetable is by_size[0] else by_size[0].day)
        timetable.add_stop_times()
    windows = windows or by_size[0].declared or morning_peak([timetable.trips for timetable in by_size])
    spans = ", ".join(f"{clock(start // 60)} to {clock(end // 60)}" for start, end in windows.values())
    idle = [
        t for t in timetables if not any(trip.departures(*w) for w in windows.values() for trip in t.trips)
    ]
    if len(idle) == len(timetables):
        raise FormatError(f"{idle[0].feed.name}: no trip sets out on {idle[0].day} from {spans}.")
    for timetable in timetables:
        day = timetable.day
        if timetable in idle:
            message = f"No trip sets out on {day} from {spans}, so the problem has none of this feed's lines."
            timetable.feed.warn("feed_not_running", message, "/periods", doubt=True)
        elif not (draft.options.date and draft.options.periods):
            message = f"The feed was read for {day:%A} {day}, {spans}. Set date and periods to choose others."
            timetable.feed.warn("default_time", message, "/periods")
    return windows
