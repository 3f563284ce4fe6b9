"""A GTFS feed on one day: its network, its lines and today's service."""

from datetime import date

from app.formats.errors import FormatError
from app.formats.readers.draft import Draft, Item
from app.formats.readers.gtfs.calendar import Calendar
from app.formats.readers.gtfs.feed import Feed
from app.formats.readers.gtfs.lines import LineBuilder
from app.formats.readers.gtfs.stations import MERGE_METRES, Stations
from app.formats.readers.gtfs.timetable import DAY, Trip, add_stop_times, read_trips, trips_by_service
from app.formats.readers.gtfs.windows import HOUR, Windows, declared_windows, morning_peak
from app.formats.sources import Source
from schemas.importing import clock, parse_periods

LAYOVER_MINUTES = 3
_TABLES = """agency stops routes trips stop_times calendar calendar_dates frequencies shapes transfers
    feed_info fare_attributes fare_rules pathways levels translations attributions areas stop_areas"""


def feed_files(sources: list[Source]) -> list[Source]:
    """The files of the feed among `sources`, if there is one."""
    marks = [source for source in sources if source.path.name in ("stop_times.txt", "stop_times.csv")]
    if len(marks) > 1:
        raise FormatError(f"{marks[1].name}: this is a second GTFS feed. Import one at a time.")
    if not marks:
        if lone := [source for source in sources if source.path.name in ("agency.txt", "calendar.txt")]:
            raise FormatError(f"{lone[0].name}: a GTFS feed also needs stop_times.txt.")
        return []
    folder, suffix = marks[0].path.parent, marks[0].path.suffix
    # A zip that holds a feed holds its extensions too; loose files may lie beside the user's tables.
    whole = ".zip" in str(folder) and suffix == ".txt"
    beside = [source for source in sources if source.path.parent == folder and source.path.suffix == suffix]
    return [source for source in beside if whole or source.path.stem in _TABLES.split()]


def read_feed(sources: list[Source], draft: Draft) -> None:
    options = draft.options
    feed = Feed({source.path.stem: source for source in sources}, draft)
    trips = read_trips(feed)
    windows = {id: (60 * start, 60 * end) for id, (start, end) in parse_periods(options.periods).items()}
    declared = declared_windows(trips.values())
    day = _choose_day(feed, trips, windows)
    merge_metres = (0 if declared else MERGE_METRES) if options.merge_metres is None else options.merge_metres
    stations = Stations(feed, merge_metres)
    timed = add_stop_times(feed, trips, stations)
    if not timed:
        raise FormatError(f"{feed.files['stop_times'].name}: no trip of {day} has stops and times.")
    windows = windows or declared or morning_peak(timed)
    spans = ", ".join(f"{clock(start // 60)} to {clock(end // 60)}" for start, end in windows.values())
    if not any(trip.departures(*span) for span in windows.values() for trip in timed):
        raise FormatError(f"{feed.name}: no trip sets out on {day} from {spans}.")
    if not (options.date and options.periods):
        message = f"The feed was read for {day:%A} {day}, {spans}. Set date and periods to choose others."
        draft.warn("default_time", message, "/periods")
    draft.from_timetable = True
    draft.name = next((cells[0] for _, cells in feed.rows("agency", (), ("agency_name",))), None)
    draft.layover_minutes = LAYOVER_MINUTES if options.layover_minutes is None else options.layover_minutes
    draft.periods = [
        Item(feed.name, {"id": id, "hours": (end - start) / HOUR, "start": clock(start // 60 % (48 * 60))})
        for id, (start, end) in windows.items()
    ]
    LineBuilder(feed, timed, stations, windows).build()
    names = [*((id, id) for id in stations.stops), *stations.codes]
    aliases = ((name, stations.station_of[id]) for name, id in names)
    draft.stop_aliases = [(name, station) for name, station in aliases if station in draft.stops]


def _choose_day(feed: Feed, trips: dict[str, Trip], windows: Windows) -> date:
    """Marks its trips. Windows at night also catch trips of the day before, and of the next."""
    calendar, counts = Calendar(feed), trips_by_service(trips)
    feed.report_orphans("trips", counts.keys() - calendar.services, "services", "the calendar")
    chosen = feed.draft.options.date
    day = chosen.toordinal() if chosen else calendar.typical_day(counts)
    shifts = [0]
    shifts += [-1] * any(start < 12 * HOUR for start, _ in windows.values())
    shifts += [1] * any(end > DAY for _, end in windows.values())
    services = {shift: calendar.services_on(day + shift) for shift in shifts}
    for trip in trips.values():
        trip.shifts = [shift * DAY for shift in shifts if trip.service in services[shift]]
    if not any(trip.shifts for trip in trips.values()):
        typical = date.fromordinal(calendar.typical_day(counts))
        raise FormatError(f"{feed.name}: nothing runs on {chosen}. A typical weekday in it is {typical}.")
    return date.fromordinal(day)
