"""The time windows that become periods."""

from collections.abc import Iterable

from app.formats.readers.gtfs.trips import Trip
from schemas.importing import clock

Windows = dict[str, tuple[int, int]]
"""By period id: the start and the end, in seconds after midnight."""

HOUR = 3600
PEAK = 2 * HOUR
USUAL_PEAK_START = 7 * HOUR
CLEARLY_BUSIER = 1.05


def declared_windows(trips: Iterable[Trip]) -> Windows:
    """The periods of a feed that privol wrote."""
    bands = sorted(band[:4] for trip in trips for band in trip.bands if band.period)
    return {period: (start, end) for start, end, _, period in bands if end > start}


def morning_peak(feeds: list[list[Trip]]) -> Windows:
    """The busiest two hours of the morning, or of the day where the first feed has no morning trips."""
    trips = [trip for feed in feeds for trip in feed]

    def departures(start: int) -> float:
        weight = CLEARLY_BUSIER if start == USUAL_PEAK_START else 1
        return weight * sum(trip.departures(start, start + PEAK) for trip in trips)

    start = max(range(6 * HOUR, 8 * HOUR + 1, HOUR // 2), key=departures)
    if not any(trip.departures(start, start + PEAK) for trip in feeds[0]):
        start = max(range(0, 46 * HOUR, HOUR), key=departures)
    end = start + PEAK
    # Hours without any service would thin the headways out.
    if all(any(band.end - band.start > band.headway for band in trip.bands) for trip in trips):
        bands = [band for trip in trips for band in trip.bands if band.start < end and start < band.end]
        start = max(start, min((band.start for band in bands), default=start))
        end = min(end, max((band.end for band in bands), default=end))
    start, end = start - start % 60, end + -end % 60
    return {f"{clock(start // 60)}-{clock(end // 60)}": (start, end)}
