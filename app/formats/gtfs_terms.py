"""What reading and writing GTFS share: its weekdays and route types, with each system's usual vehicle."""

from typing import NamedTuple

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
RUNNING_SECONDS = "running_seconds"
"""In a line's `meta`: by period, each leg's own seconds from stop to stop."""


class System(NamedTuple):
    route_type: int
    """The basic GTFS type."""
    other_route_types: tuple[range, ...]
    """Extended types."""
    capacity: int
    """Places in a usual vehicle, seated and standing."""


# The first match counts, so monorail's 405 comes before the 400s of metros.
SYSTEMS = {
    "bus": System(3, (range(700, 800),), 80),
    "trolleybus": System(11, (range(800, 900),), 90),
    "tram": System(0, (range(900, 1000),), 200),
    "monorail": System(12, (range(405, 406),), 300),
    "metro": System(1, (range(400, 700),), 800),
    "rail": System(2, (range(100, 200), range(300, 400)), 500),
    "ferry": System(4, (range(1000, 1100), range(1200, 1300)), 200),
    "cable_tram": System(5, (range(1701, 1702),), 60),
    "aerial_lift": System(6, (range(1300, 1400),), 40),
    "funicular": System(7, (range(1400, 1500),), 100),
    "coach": System(3, (range(200, 300),), 50),
    "taxi": System(3, (range(1500, 1600),), 8),
}
_OTHER_NAMES = {
    "train": "rail",
    "subway": "metro",
    "streetcar": "tram",
    "light_rail": "tram",
    "boat": "ferry",
}


def system_of_route_type(route_type: int) -> str:
    for name, system in SYSTEMS.items():
        if route_type == system.route_type or any(route_type in span for span in system.other_route_types):
            return name
    return "other"


def known_system(name: str) -> System:
    """A system of any other name is taken to be like the bus."""
    name = name.lower().replace(" ", "_")
    return SYSTEMS.get(_OTHER_NAMES.get(name, name), SYSTEMS["bus"])
