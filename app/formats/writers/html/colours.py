"""The colours of lines, and of gains and losses."""

import math
import re
from collections import Counter, defaultdict
from itertools import cycle

from app.formats.writers.changes import Change, stops_of
from schemas.solution import ChosenLine

INK, QUIET, STREET, LAND = "#1c2833", "#586774", "#d3d9de", "#e9ece6"
# ColorBrewer's blue against its orange, which people with any common colour blindness tell apart.
MUCH_BETTER, BETTER, SAME, WORSE, MUCH_WORSE = "#2166ac", "#92c5de", "#d3d7db", "#fdb863", "#b35806"
STEPS = (MUCH_BETTER, BETTER, SAME, WORSE, MUCH_WORSE)
_LINES = """#d1342b #1f6fb2 #1e8a4f #e08a00 #8e44ad #00939c #d4509a #7a5230 #7f9a12 #3b3f9e #f0703c #4aa3df
    #8c1c3f #55606b #0b5d4b #b99700"""
_PALE = 0.55
# More lines of one colour than this would melt into a blot, so they get shades of it.
_MOST_ALIKE = 4


def lightness(colour: str) -> float:
    red, green, blue = ((channel / 255) ** 2.2 for channel in _channels(colour))
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def ink_on(colour: str) -> str:
    return "#000000" if lightness(colour) > 0.22 else "#ffffff"


def shade_of(gain: float, noticed: float, much: float) -> str:
    if abs(gain) <= noticed:
        return SAME
    return (MUCH_BETTER if gain > much else BETTER) if gain > 0 else MUCH_WORSE if gain < -much else WORSE


def line_colours(changes: list[Change]) -> dict[str, str]:
    """By id. A line keeps its colour from today to the plan, and differs from those that it meets."""
    own = [_own(change.after) or _own(change.before) for change in changes]
    # An operator's house colour, on all its lines, tells none apart.
    house = {colour for colour, lines in Counter(own).items() if lines > max(3, len(own) / 2)}
    chosen = [None if colour in house else colour for colour in own]
    for colour, lines in Counter(chosen).items():
        if colour and lines > _MOST_ALIKE:
            shades = cycle(
                [colour, _mixed(colour, 0, 0.4), _mixed(colour, 255, 0.35), _mixed(colour, 0, 0.2)]
            )
            chosen = [next(shades) if own == colour else own for own in chosen]
    stops = [stops_of(change.line) for change in changes]
    for index, colour in enumerate(chosen):
        if colour is None:
            clash: dict[str, float] = defaultdict(float)
            for change, other, shared in zip(changes, chosen, stops, strict=True):
                if other:
                    clash[other] += (1 + len(stops[index] & shared)) * (1 if change.after else 0.2)
            chosen[index] = min(
                _LINES.split(), key=lambda own: sum(n for other, n in clash.items() if _are_alike(own, other))
            )
    return {
        line.id: colour or INK
        for change, colour in zip(changes, chosen, strict=True)
        for line in (change.before, change.after)
        if line
    }


def _own(line: ChosenLine | None) -> str | None:
    colour = str(line.colour or (line.meta or {}).get("color")).lower() if line else ""
    if not re.fullmatch(r"#[0-9a-f]{6}", colour) or lightness(colour) > 0.95:
        return None
    # A signal yellow would vanish on paper.
    while lightness(colour) > _PALE:
        colour = _mixed(colour, 0, 0.05)
    return colour


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def _are_alike(one: str, other: str) -> bool:
    return math.dist(_channels(one), _channels(other)) < 45


def _mixed(colour: str, grey: int, share: float) -> str:
    return "#" + "".join(f"{round(channel + share * (grey - channel)):02x}" for channel in _channels(colour))
