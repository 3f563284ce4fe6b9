"""Published route sets: a title, the number of routes, then one route a line, as 1-2-3."""

import re

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Draft, Item, loosely

_ROUTE = re.compile(r"[0-9]+(?:\s*-\s*[0-9]+)+")


def is_route_sets(text: str) -> bool:
    lines = [line.strip() for line in text[:20_000].splitlines() if line.strip()]
    return 3 * sum(bool(_ROUTE.fullmatch(line)) for line in lines) >= len(lines) > 0


def read_route_sets(name: str, text: str, draft: Draft) -> None:
    sets: dict[str, list[tuple[int, str]]] = {}
    title = ""
    for row, line in enumerate((line.strip() for line in text.splitlines()), start=1):
        if _ROUTE.fullmatch(line):
            sets.setdefault(title, []).append((row, line))
        elif line and not line.isdigit():
            if not any(c.isalpha() for c in line):
                raise FormatError(
                    f"{name}, row {row}: {quoted(line)} is neither a title nor a route like 1-2-3."
                )
            title = line
    in_all = sum(map(len, sets.values()))
    if wanted := draft.use("route_set"):
        chosen = {title: routes for title, routes in sets.items() if loosely(title) == loosely(wanted)}
        if not chosen:
            raise FormatError(
                f"{name}: no route set is called {quoted(wanted)}. There are {some_of(list(sets))}."
            )
        sets = chosen
    elif len(sets) > 1:
        message = f"{name}: the routes of all {len(sets)} sets are candidates. Set route_set to take one."
        draft.warn("several_route_sets", message, "/lines")
    stops, before = draft.stop_finder(), len(draft.lines)
    seen: set[tuple[str, ...]] = set()
    for row, line in (route for routes in sets.values() for route in routes):
        route = [stops.find(part.strip()) or part.strip() for part in line.split("-")]
        if tuple(route) not in seen:
            seen.update((tuple(route), tuple(route[::-1])))
            id = f"R{len(draft.lines) + 1}"
            draft.lines[id] = Item(f"{name}, row {row}", {"id": id, "stops": route})
    used, listed = len(draft.lines) - before, sum(map(len, sets.values()))
    draft.report(name, "route_sets", rows_used=used, rows_dropped=in_all - used)
    if used < listed:
        draft.warn(
            "repeated_routes", f"{name}: routes that come again ({listed - used}) count once.", "/lines"
        )
