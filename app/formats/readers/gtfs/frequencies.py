"""Trips that repeat by a headway, and trips that a feed lists twice."""

from collections import defaultdict

from app.formats.errors import FormatError, some_of
from app.formats.readers.gtfs.feed import MOST_STRAY_SHARE, Feed
from app.formats.readers.gtfs.trips import DAY, Band, Clock, Trip

_COLUMNS = ("trip_id", "start_time", "end_time", "headway_secs"), ("exact_times", "period_id", "vehicles")
_ONCE = 60


def add_bands(feed: Feed, trips: dict[str, Trip]) -> None:
    """No row of frequencies.txt refuses a feed, since a trip without it still has its stop times."""
    clock = Clock()
    orphans = set()
    unreadable, single = [], []
    for row, (id, *times, headway, exact, period, count) in feed.rows("frequencies", *_COLUMNS):
        if id not in trips:
            orphans.add(id)
            continue
        try:
            start, end = (clock[time] for time in times)
            if start is None or end is None:
                raise ValueError("it needs a start_time and an end_time.")
            seconds = feed.whole_number("frequencies", row, "headway_secs", headway or "0")
            vehicles = feed.whole_number("frequencies", row, "vehicles", count) if count and period else 0
        except ValueError as error:
            fault = error if isinstance(error, FormatError) else feed.fault("frequencies", row, str(error))
            unreadable.append(fault)
            continue
        if seconds <= 0 or end == start:
            cause = "it ends when it starts." if end == start else "the headway is not above 0."
            single.append(feed.fault("frequencies", row, cause))
            band = Band(start, start + 1, _ONCE, exact=True)
        else:
            # A band that ends at 07:59:59 means to reach 08:00.
            end += (end % 60 == 59) + DAY * (end < start)
            known = vehicles if 0 < vehicles < 100_000 else None
            band = Band(start, end, min(seconds, 100 * DAY), period, known, exact.startswith("1"))
        trips[id].bands.append(band)
        feed.used["frequencies"] += 1
    feed.report_orphans("frequencies", orphans, "trips", "trips.txt")
    many = len(unreadable) + len(single) > max(1, MOST_STRAY_SHARE * feed.seen.get("frequencies", 0))
    feed.mention(unreadable, "were left out; a trip that has no other runs once", doubt=many)
    feed.mention(single, "count as one departure, at start_time", "odd_headways", doubt=many)


def extend_exact_bands(trips: list[Trip]) -> None:
    """A trip's last exact departure stands for one more headway, as the default window needs to know."""
    for trip in trips:
        trip.bands.sort(key=lambda band: band.start)
        if trip.bands and (last := trip.bands[-1]).exact:
            trip.bands[-1] = last._replace(end=last.end + (last.start - last.end) % last.headway)


def without_duplicates(feed: Feed, trips: list[Trip]) -> list[Trip]:
    """Overlapping calendars and repeated rows would otherwise double a route's service."""
    twins: dict[tuple[object, ...], list[Trip]] = defaultdict(list)
    for trip in trips:
        apart = (trip.period, trip.direction) if trip.period else None if trip.bands else trip.start
        twins[trip.route, trip.stops, apart].append(trip)
    if feed.draft.use("keep_duplicate_trips"):
        return trips
    repeats = [
        trip
        for alike in twins.values()
        for trip in (_drop_repeated_bands if alike[0].bands else _drop_repeated_trips)(alike)
    ]
    if repeats:
        message = (
            f"{len(repeats)} trips repeat others, at the same stops and times, and count once: "
            f"{some_of([trip.id for trip in repeats])}. Set keep_duplicate_trips if all do run."
        )
        feed.warn("duplicate_trips", message, "/lines")
    kept = [trip for trip in trips if trip.shifts]
    _mention_twins_on_other_routes(feed, kept)
    return kept


def _mention_twins_on_other_routes(feed: Feed, trips: list[Trip]) -> None:
    """They may be one vehicle under two names, or two that run together. The feed does not say."""
    first: dict[tuple[object, ...], Trip] = {}
    twins = [
        trip.id
        for trip in trips
        if not trip.period
        and first.setdefault((trip.stops, trip.offsets, trip.start, *trip.bands, *trip.shifts), trip).route
        is not trip.route
    ]
    if twins:
        message = (
            f"{len(twins)} trips have the same stops and times as one of another route: {some_of(twins)}. "
            "Both count. If they are one vehicle, today's service is overstated."
        )
        feed.warn("duplicate_trips", message, "/lines")


def _drop_repeated_trips(alike: list[Trip]) -> list[Trip]:
    """Two blocks of one service are two vehicles, such as a school bus and its relief."""
    first: dict[int, Trip] = {}
    repeats = []
    for trip in alike:
        firsts = {shift: first.setdefault(shift, trip) for shift in trip.shifts}
        kept = [
            shift
            for shift, other in firsts.items()
            if other is trip or (trip.service == other.service and "" != trip.block != other.block != "")
        ]
        repeats += [trip] * (kept != trip.shifts)
        trip.shifts = kept
    return repeats


def _drop_repeated_bands(alike: list[Trip]) -> list[Trip]:
    """A trip's own bands must not overlap. Another trip's may, to add service, unless they are the same."""
    seen: set[tuple[Band, int]] = set()
    repeats = []
    for trip in alike:
        kept: list[Band] = []
        for band in sorted(trip.bands, key=lambda band: (band.start, -band.end)):
            days = {(band, shift) for shift in trip.shifts}
            reached = kept[-1].end if kept else band.start
            if not days <= seen and reached < band.end:
                late = max(0, reached - band.start)
                late += -late % band.headway * band.exact
                kept += [band._replace(start=band.start + late)] * (band.start + late < band.end)
            seen |= days
        overlap = sum(b.end - b.start for b in trip.bands) - sum(b.end - b.start for b in kept)
        repeats += [trip] * (len(kept) < len(trip.bands) or overlap > _ONCE)
        trip.bands = kept
        trip.shifts = trip.shifts if kept else []
    return repeats
