"""Numbers and lists as a councillor reads them."""

import math
import re
from collections.abc import Sequence

NOTHING = "–"


def number(value: float | None, digits: int | None = None) -> str:
    """By default with one decimal under 100, and none where it would be 0."""
    if value is None:
        return NOTHING
    if digits is None:
        return f"{value:,.{1 if abs(value) < 100 else 0}f}".removesuffix(".0")
    return f"{value:,.{digits}f}"


def count(value: float, one: str, many: str | None = None) -> str:
    return f"{number(value)} {one if number(value) == '1' else many or one + 's'}"


def percent(share: float | None) -> str:
    if share is None:
        return NOTHING
    return f"{number(100 * share, 0 if abs(share) >= 0.1 or not share else 1)}%"


def fullness(reserve: float | None) -> str:
    """Passengers over places. It is never rounded down to 100%, which would say that all have a place."""
    if reserve is None:
        return NOTHING
    if reserve <= 0:
        return "no service"
    full = 100 / reserve
    return f"{math.ceil(full) if 100 + 1e-4 < full < 101 else round(full):,}%"


def signed(text: str, change: float) -> str:
    return f"{'+' if change > 0 else '−'}{text}"


def listed(parts: Sequence[str], most: int = 1000) -> str:
    if len(parts) > most:
        parts = [*parts[:most], f"{len(parts) - most:,} more"]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"


def naturally(text: str) -> list[str]:
    """A sort key that puts line 9 before line 10."""
    return [part.zfill(12) if part.isdigit() else part.casefold() for part in re.split(r"([0-9]+)", text)]
