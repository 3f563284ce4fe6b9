"""Where passengers travel, found by listing every path. Only for networks of a few stops."""

from collections import defaultdict
from itertools import pairwise


def pick(value, key, default=0):
    """From a field that is one number or a map."""
    value = value.get(key) if isinstance(value, dict) else value
    return default if value is None else value


def hours_of(problem):
    return {period["id"]: period.get("hours", 1) for period in problem.get("periods") or [{"id": "all"}]}


def edges_by_section(problem):
    sections = {}
    for edge in problem["edges"]:
        sections[edge["from"], edge["to"]] = edge
        if not edge.get("one_way"):
            sections[edge["to"], edge["from"]] = edge
    return sections


def run_of(line):
    return [*pairwise(line["stops"]), *pairwise(line.get("return_stops", line["stops"][::-1]))]


def stops_of(line):
    return {stop for section in run_of(line) for stop in section}


def shortest_paths(minutes, origin, destination):
    """All equally short paths over the sections that `minutes` holds."""

    def paths(so_far):
        if so_far[-1] == destination:
            yield so_far
            return
        for a, b in minutes:
            if a == so_far[-1] and b not in so_far:
                yield from paths([*so_far, b])

    timed = [(sum(minutes[section] for section in pairwise(path)), path) for path in paths([origin])]
    return [path for time, path in timed if time <= min(timed)[0] + 1e-9]


def trips_of(problem, period):
    rows = [(row["from"], row["to"], pick(row["passengers"], period)) for row in problem.get("demand", [])]
    return [(a, b, passengers) for a, b, passengers in rows if a != b and passengers]


def loads_of(problem, period):
    """The load of each loaded section."""
    edges = edges_by_section(problem)
    if any("load" in edge for edge in problem["edges"]):
        given = {section: pick(edge.get("load"), period) for section, edge in edges.items()}
        return {section: load for section, load in given.items() if load}
    allowed = edges
    if problem.get("assign_to") != "network":
        allowed = {section for line in problem["lines"] for section in run_of(line)}
    minutes = {section: edges[section]["minutes"] for section in edges if section in allowed}
    loads = defaultdict(float)
    for origin, destination, passengers in trips_of(problem, period):
        paths = shortest_paths(minutes, origin, destination)
        for path in paths:
            for section in pairwise(path):
                loads[section] += passengers / len(paths)
    return dict(loads)
