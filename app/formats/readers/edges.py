"""Edges as files list them: once, in both directions, or twice over."""

from collections import defaultdict
from typing import Any

from app.formats.errors import FormatError, quoted
from app.formats.readers.draft import Draft, Item, Section, loosely, plainly, sections_of
from app.formats.readers.places import km_between, point_of
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import text_of
from app.formats.readers.tables.headings import KM_IN, has_word, is_word
from app.formats.readers.tables.measures import measure, usual_unit
from app.formats.readers.tables.rates import rate_of
from app.formats.readers.tables.records import Record, Records

SPEED_KMH = 20
_PLAIN_NUMBERS = ("cost", "elasticity", "min_frequency", "max_frequency")


class StopNames:
    """Finds the stops that edges name. Where no file lists stops, the edges make them."""

    def __init__(self, tables: list[Records], draft: Draft) -> None:
        self.draft = draft
        self.listed = draft.stop_finder() if draft.stops else None
        self.ids = {} if self.listed else _with_accents(tables)

    def find(self, record: Record, text: str) -> str:
        if self.listed:
            return record.stop(text, self.listed)
        id = self.ids.setdefault(loosely(text), text)
        if id != text:
            self.draft.warn(
                "stop_spelling", f"The stops {quoted(id)} and {quoted(text)} were taken to be one."
            )
        return str(self.draft.stops.setdefault(id, Item(record.place, {"id": id}))["id"])


def _with_accents(tables: list[Records]) -> dict[str, str]:
    """By a name typed without accents, its one spelling with them, unless an edge joins the two."""
    columns = [[text_of(cell) for cell in r.values(name)] for r in tables for name in ("from", "to", "stop")]
    spellings: dict[str, dict[str, str]] = defaultdict(dict)
    for text in dict.fromkeys(text for column in columns for text in column):
        spellings[plainly(text)].setdefault(loosely(text), text)
    joined = {
        frozenset(ends)
        for a, b in zip(columns[::3], columns[1::3], strict=True)
        for ends in zip(a, b, strict=True)
    }
    ids: dict[str, str] = {}
    for texts in spellings.values():
        marked = [text for text in texts.values() if not text.isascii()]
        if len(marked) == 1:
            ids |= {
                key: marked[0] for key, text in texts.items() if frozenset((text, marked[0])) not in joined
            }
    return ids


def read_edges(tables: list[Records], draft: Draft) -> None:
    listed: dict[Section, Item] = {}
    stops, known = StopNames(tables, draft), draft.sections()
    for records in tables:
        rows, repeated = list(records), []
        units = {name: usual_unit(records, rows, name) for name in ("minutes", "km")}
        if records.has("speed") and all(record.cell("minutes") != "" for record in rows):
            draft.warn(
                "unused_columns", f"{records.table.name}: not used: {quoted(records.heading('speed'))}."
            )
        loaded = any(record.cell("load") != "" for record in rows)
        scale = _load_scale(records, draft) if loaded else 1
        for record in rows:
            fields: dict[str, Any] = {end: stops.find(record, record.id(end)) for end in ("from", "to")}
            fields |= {name: measure(record, name, unit) for name, unit in units.items()}
            load = record.number("load", dash=0)
            fields |= {
                "one_way": _is_one_way(record),
                "load": load and (load if scale == 1 else round(load * scale, 9)),
            }
            fields |= {name: record.number(name) for name in _PLAIN_NUMBERS}
            edge = Item(record.place, fields)
            if "minutes" not in edge and "km" in edge and (speed := record.number("speed")):
                in_miles = has_word(record.heading("speed"), "mph mi miles")
                edge["minutes"] = round(60 * edge["km"] / speed / (KM_IN["mi"] if in_miles else 1), 3)
            if (edge["from"], edge["to"]) in known and not {"minutes", "one_way"} & edge.keys():
                _add_to(known[edge["from"], edge["to"]], edge)
            elif not _list_once(edge, listed):
                repeated.append(record.place)
        if repeated:
            records.drop(len(repeated))
            message = (
                f"{repeated[0]}: rows that repeat an edge ({len(repeated)}) were left out, such as this one."
            )
            draft.warn("repeated_edges", message, "/edges")
    add_edges(listed, draft)


def _is_one_way(record: Record) -> bool | None:
    flag = record.flag("one_way")
    return not flag if flag is not None and is_word(record.heading("one_way"), vocabulary.TWO_WAY) else flag


def add_edges(listed: dict[Section, Item], draft: Draft) -> None:
    # A table of loads or lengths may name an edge against the direction in which another gave its time.
    for (a, b), edge in listed.items():
        back = listed.get((b, a), edge)
        if back.place.rpartition(", ")[0] != edge.place.rpartition(", ")[0]:
            edge.update(
                {
                    name: back[name]
                    for name in ("minutes", "km", *_PLAIN_NUMBERS)
                    if name in back.keys() - edge.keys()
                }
            )
    _time_by_length(list(listed.values()), draft)
    draft.edges += _join_directions(listed, draft)


def _load_scale(records: Records, draft: Draft) -> float:
    if records.unit("load") == "per_period":
        return (draft.use("demand_scale") or 1) / (
            sum(period.get("hours", 1) for period in draft.periods) or 1
        )
    return rate_of(records, "load") * (draft.use("demand_scale") or 1)


def _add_to(known: Item, edge: Item) -> None:
    """Loads, costs and limits for an edge of a feed or a dataset."""
    if "load" in edge and isinstance(known.get("load"), float):
        edge["load"] = max(edge["load"], known["load"])
    known.update({name: value for name, value in edge.items() if name not in ("from", "to")})


def _list_once(edge: Item, listed: dict[Section, Item]) -> bool:
    """Tables may each give some of an edge's values. False if the row adds nothing."""
    earlier = listed.setdefault((edge["from"], edge["to"]), edge)
    if any(earlier[name] != edge[name] for name in earlier.keys() & edge.keys()):
        ends = f"from {quoted(edge['from'])} to {quoted(edge['to'])}"
        raise FormatError(f"{edge.place}: the edge {ends} is already in {earlier.place}, with other values.")
    adds = earlier is edge or bool(edge.keys() - earlier.keys())
    earlier.update(edge)
    return adds


def _time_by_length(edges: list[Item], draft: Draft) -> None:
    untimed = [edge for edge in edges if "minutes" not in edge]
    speed = (untimed and draft.use("speed_kmh")) or SPEED_KMH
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
    if listed:
        draft.use("directed")
    for (a, b), edge in listed.items():
        if (a, b) in taken:
            continue
        back = listed.get((b, a)) if a != b else None
        said = edge.pop("one_way", None)
        if back is None:
            one_way = bool(draft.options.directed) if said is None else said
            lone += [(a, b)] * (said is None)
        elif said or back.get("one_way") or not _alike(edge, back):
            one_way = back["one_way"] = True
            unequal += [(a, b)] * (not said)
        else:
            one_way = False
            if "load" in edge or "load" in back:
                edge["load"] = max(edge.get("load", 0), back.get("load", 0))
        if one_way:
            edge["one_way"] = True
        edges.append(edge)
        taken.update(sections_of(edge))
    if unequal:
        message = f"These edges differ by direction, so each is two one-way edges: {_shown(unequal, draft)}."
        draft.warn("one_way_pairs", message, "/edges")
    if lone and len(lone) < len(edges) and draft.options.directed is None and len(listed) > len(edges):
        message = (
            f"These edges are listed in one direction only, and were read as two-way: {_shown(lone, draft)}."
        )
        draft.warn("two_way_assumed", f"{message} Set directed to make them one-way.", "/edges")
    return edges


def _alike(edge: Item, back: Item) -> bool:
    return all(edge.get(name) == back.get(name) for name in ("minutes", "km", *_PLAIN_NUMBERS))


def _shown(sections: list[Section], draft: Draft) -> str:
    shown = ", ".join(f"{draft.label(a)} – {draft.label(b)}" for a, b in sections[:5])
    return shown if len(sections) <= 5 else f"{shown} and {len(sections) - 5} more"
