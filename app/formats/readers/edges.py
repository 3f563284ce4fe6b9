"""Edges as files list them: once, in both directions, or twice over."""

from typing import Any

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Draft, Item, Section, loosely, sections_of
from app.formats.readers.places import km_between, point_of
from app.formats.readers.tables.measures import measure, usual_unit
from app.formats.readers.tables.records import Record, Records

SPEED_KMH = 20
_PLAIN_NUMBERS = ("cost", "elasticity", "min_frequency", "max_frequency")


def read_edges(tables: list[Records], draft: Draft) -> None:
    listed: dict[Section, Item] = {}
    stops = draft.stop_finder() if draft.stops else None
    spellings: dict[str, str] = {}

    def stop(record: Record, end: str) -> str:
        text = record.id(end)
        if stops:
            return record.stop(text, stops)
        id = spellings.setdefault(loosely(text), text)
        if id != text:
            draft.warn("stop_spelling", f"The stops {quoted(id)} and {quoted(text)} were taken to be one.")
        return draft.stops.setdefault(id, Item(record.place, {"id": id}))["id"]

    for records in tables:
        rows = list(records)
        units = {name: usual_unit(records, rows, name) for name in ("minutes", "km")}
        for record in rows:
            fields: dict[str, Any] = {"from": stop(record, "from"), "to": stop(record, "to")}
            fields |= {name: measure(record, name, unit) for name, unit in units.items()}
            fields |= {"one_way": record.flag("one_way"), "load": record.number("load", dash=0)}
            fields |= {name: record.number(name) for name in _PLAIN_NUMBERS}
            _list_once(Item(record.place, fields), listed)
    _time_by_length(list(listed.values()), draft)
    draft.edges += _join_directions(listed, draft)


def _list_once(edge: Item, listed: dict[Section, Item]) -> None:
    earlier = listed.setdefault((edge["from"], edge["to"]), edge)
    if earlier != edge:
        ends = f"from {quoted(edge['from'])} to {quoted(edge['to'])}"
        raise FormatError(f"{edge.place}: the edge {ends} is already in {earlier.place}, with other values.")


def _time_by_length(edges: list[Item], draft: Draft) -> None:
    speed = draft.options.speed_kmh or SPEED_KMH
    untimed = [edge for edge in edges if "minutes" not in edge]
    for edge in untimed:
        a, b = (point_of(draft.stops[edge[end]]) for end in ("from", "to"))
        km = edge.get("km", km_between(a, b) if a and b else None)
        if km is None or (len(untimed) < len(edges) and not draft.options.speed_kmh):
            advice = "Give it one." if km is None else "Give it one, or set speed_kmh to time it by length."
            raise FormatError(f"{edge.place}: this edge has no travel time (minutes). {advice}")
        edge["minutes"] = max(0.01, round(60 * km / speed, 3))
    if untimed and not draft.options.speed_kmh:
        message = (
            f"The edges have no minutes, so they were timed at {speed} km/h. Set speed_kmh to change it."
        )
        draft.warn("default_speed", message, "/edges")


def _join_directions(listed: dict[Section, Item], draft: Draft) -> list[Item]:
    edges: list[Item] = []
    taken: set[Section] = set()
    unequal, lone = [], []
    for (a, b), edge in listed.items():
        if (a, b) in taken:
            continue
        back = listed.get((b, a)) if a != b else None
        said = edge.pop("one_way", None)
        if back is None:
            one_way = bool(draft.options.directed) if said is None else said
            lone += [f"{a} – {b}"] * (said is None)
        elif said or back.get("one_way") or not _alike(edge, back):
            one_way = back["one_way"] = True
            unequal += [f"{a} – {b}"] * (not said)
        else:
            one_way = False
            if "load" in edge or "load" in back:
                edge["load"] = max(edge.get("load", 0), back.get("load", 0))
        if one_way:
            edge["one_way"] = True
        edges.append(edge)
        taken.update(sections_of(edge))
    if unequal:
        message = f"These edges differ by direction, so each is two one-way edges: {some_of(unequal)}."
        draft.warn("one_way_pairs", message, "/edges")
    if lone and len(lone) < len(edges) and draft.options.directed is None and len(listed) > len(edges):
        message = f"These edges are listed in one direction only, and were read as two-way: {some_of(lone)}."
        draft.warn("two_way_assumed", f"{message} Set directed to make them one-way.", "/edges")
    return edges


def _alike(edge: Item, back: Item) -> bool:
    return all(edge.get(name) == back.get(name) for name in ("minutes", "km", *_PLAIN_NUMBERS))
