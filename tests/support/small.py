"""Problems of a few stops, written in short: a stop is one letter, and a route a string of them."""

from itertools import pairwise


def edges(route, minutes=10, **fields):
    return [{"from": a, "to": b, "minutes": minutes, **fields} for a, b in pairwise(route)]


def lines(*routes, **fields):
    """Each line's id is its route."""
    return [{"id": route, "stops": list(route), **fields} for route in routes]


def demand(**passengers):
    return [{"from": pair[0], "to": pair[1], "passengers": number} for pair, number in passengers.items()]


def running(**buses):
    """A plan's lines."""
    return [{"id": line, "services": [{"vehicles": {"bus": count}}]} for line, count in buses.items()]


def small_problem(**fields):
    """One bus gives 150 places an hour on "abc", and 300 on "ab"."""
    return {
        "edges": edges("abc"),
        "demand": demand(ac=200, ab=300),
        "lines": lines("abc", "ab"),
        "fleet": [{"id": "bus", "capacity": 100, "count": 4}],
        "objective": "min_vehicles",
        **fields,
    }
