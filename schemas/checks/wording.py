"""Phrases that several checks share."""

from collections.abc import Collection
from difflib import get_close_matches

# Comparing a name with thousands of ids, for thousands of faults, would stall a request.
MOST_NAMES_COMPARED = 40


def nearest(name: str, known: Collection[str]) -> str | None:
    if len(known) > MOST_NAMES_COMPARED:
        return None
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    matches = get_close_matches(name[:100].lower(), by_lower_case, n=1, cutoff=0.6)
    return by_lower_case[matches[0]] if matches else None


def unknown(kind: str, name: str, known: Collection[str]) -> str:
    match = nearest(name, known)
    shown = name[:100].encode(errors="replace").decode()
    return f'There is no {kind} "{shown}".' + (f' Did you mean "{match}"?' if match else "")
