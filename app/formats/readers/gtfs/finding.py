"""Which files belong to which feed."""

import re
from collections import defaultdict

from app.formats.errors import FormatError
from app.formats.readers.gtfs.feed import Feed
from app.formats.sources import Source

_TABLES = """agency stops routes trips stop_times calendar calendar_dates frequencies shapes transfers
    feed_info fare_attributes fare_rules pathways levels translations attributions areas stop_areas
    timeframes rider_categories fare_media fare_products fare_leg_rules fare_leg_join_rules
    fare_transfer_rules networks route_networks location_groups location_group_stops booking_rules"""
_MARKS = ("stop_times.txt", "stop_times.csv")


def _home(source: Source) -> tuple[object, ...]:
    """Two zips may well have one name."""
    return source.path.parent, None if isinstance(source.content, bytes) else id(source.content[0])


def feeds_among(sources: list[Source]) -> list[dict[str, Source]]:
    """Each feed's files, by table."""
    homes = defaultdict(list)
    for source in sources:
        homes[_home(source)].append(source)
    feeds = []
    for beside in homes.values():
        marks = [source for source in beside if source.path.name in _MARKS]
        if len(marks) > 1:
            raise FormatError(
                f"{marks[1].name}: this is a second feed. Give each a zip or folder of its own."
            )
        if marks:
            suffix, tables = marks[0].path.suffix, _TABLES.split()
            # A zip that holds a feed holds its extensions too; loose files may lie beside the user's tables.
            whole = ".zip" in str(marks[0].path.parent) and suffix == ".txt"
            own = [s for s in beside if s.path.suffix == suffix and (whole or s.path.stem in tables)]
            own += [source for source in beside if source.path.name == "locations.geojson"]
            feeds.append({source.path.stem: source for source in own})
        elif lone := [source for source in beside if source.path.name in ("agency.txt", "calendar.txt")]:
            raise FormatError(f"{lone[0].name}: a GTFS feed also needs stop_times.txt.")
    return feeds


def feed_files(sources: list[Source]) -> list[Source]:
    """The files of all the feeds among `sources`."""
    return [source for feed in feeds_among(sources) for source in feed.values()]


def give_tags(feeds: list[Feed]) -> None:
    """The name of its zip or folder, or the outer one's where the inner ones are all alike."""
    paths = [feed.name.removesuffix(".zip").replace(".zip/", "/").split("/") for feed in feeds]
    depths = range(1, min(map(len, paths)) + 1)
    choices = [[re.sub(r"[\s,=|]+", "-", path[-depth])[:30] for path in paths] for depth in depths]
    choices += [[f"{tag}{number}" for number, tag in enumerate(choices[0], start=1)]]
    for feed, tag in zip(feeds, next(tags for tags in choices if len(set(tags)) == len(tags)), strict=True):
        feed.tag = tag
