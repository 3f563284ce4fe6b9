"""What a heading says: the names that it may go by, and its unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import Cell

MINUTES_IN = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0}
KM_IN = {"m": 0.001, "km": 1.0, "mi": 1.609344, "ft": 0.0003048}
CLOCKS = {
    "hh:mm:ss": re.compile(r"\bhh?[:_]mm?[:_]ss?\b"),
    "mm:ss": re.compile(r"(?:\b|_)(?:mm?|min)[:_](?:ss|s\b|se[ckg]\b)"),
    "hh:mm": re.compile(r"(?:\b|_)(?:hh?|std|hod)[:_](?:mm\b|min\b)"),
}
_UMLAUT = re.compile(r"(?<=[aou])e")
_BRACKET = re.compile(r"[(\[].*")
_FRACTION = re.compile(r"\b(?:1/(10|100)|0[.,](1|01))\s*(?=[a-z])")


def words_of(text: str) -> list[str]:
    letters = "".join(c for c in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", letters).casefold())


def key_of(word: str) -> str:
    """Länge, Lange and Laenge are one word."""
    return _UMLAUT.sub("", word)


@cache
def listed(entry: str) -> tuple[str, ...]:
    """The words of an entry in the vocabulary."""
    return tuple(entry.replace("|", " ").split())


@cache
def _keys(entry: str) -> frozenset[str]:
    return frozenset(map(key_of, listed(entry)))


def is_word(text: str, entry: str) -> bool:
    return key_of("".join(words_of(text))) in _keys(entry)


@lru_cache(maxsize=2**14)
def has_word(text: str, entry: str) -> bool:
    return not _keys(entry).isdisjoint(map(key_of, words_of(text)))


def _by_word(entries: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, entry in entries.items() for word in listed(entry)}


UNITS = _by_word(vocabulary.UNITS)
_RATES = _by_word(vocabulary.RATES) | {
    word: f"per_{unit}" for word, unit in UNITS.items() if unit in ("km", "mi")
}
_RATE_ADJECTIVES = _by_word(vocabulary.RATE_ADJECTIVES)


@lru_cache(maxsize=2**16)
def is_total(cell: Cell) -> bool:
    if not isinstance(cell, str) or len(cell) > 24:
        return False
    return cell in ("Σ", "∑") or is_word(cell, vocabulary.TOTALS)


@dataclass(frozen=True)
class Heading:
    spellings: tuple[str, ...]
    """Whole, and without its unit, its bracket or its connectives."""
    words: tuple[str, ...]
    """Without the unit."""
    unit: str | None = None
    scale: float = 1
    """Such as 1000 for "trips (thousands)", and 4 for "trips per 15 min"."""


@lru_cache(maxsize=2**14)
def parse(heading: str) -> Heading:
    text = unicodedata.normalize("NFKC", heading[:200])
    text = re.sub(r"\(['’]?000\)", "(thousands)", text)
    whole, bare = words_of(text), words_of(_BRACKET.sub("", text))
    stem, unit, scale = _without_unit(text)
    if (
        len(stem) > 1
        and (kept := [word for word in stem if word not in listed(vocabulary.THOUSANDS)]) != stem
    ):
        stem, scale = kept, 1000 * scale
    connectives = listed(vocabulary.CONNECTIVES)
    forms = [whole, bare, stem or [unit or ""]]
    forms += [[w for i, w in enumerate(form) if not i or w not in connectives] for form in forms]
    spellings = dict.fromkeys(key_of("".join(form)) for form in forms if any(form))
    return Heading(tuple(spellings), tuple(stem), unit, scale)


def _without_unit(text: str) -> tuple[list[str], str | None, float]:
    for unit, clock in CLOCKS.items():
        if clock.search(text.lower()):
            return words_of(clock.sub(" ", text.lower())), unit, 1
    scale = 1.0
    if fraction := _FRACTION.search(text):
        text = _FRACTION.sub("", text)
        scale = 1 / int(fraction[1]) if fraction[1] else float(f"0.{fraction[2]}")
    words = words_of(
        re.sub(
            r"(?<=[0-9])(?=(?:min|m)\b)|(?<=per [0-9])(?=h\b)|(?<=per 24)(?=h\b)",
            " ",
            text.replace("/", " per "),
        )
    )
    if rate := _rate(words):
        return rate
    inside = words_of(bracket[0]) if (bracket := _BRACKET.search(text)) else []
    # A unit ends the heading or the part before its bracket, or stands in the bracket.
    ends = [len(words) - 1, len(words) - len(inside) - 1, *range(len(words) - len(inside), len(words))]
    for at in ends:
        if 0 <= at < len(words) and words[at] in UNITS:
            stem = words[:at]
            if stem[-1:] in (["10"], ["100"]):
                scale *= int(stem.pop())
            return stem, UNITS[words[at]], scale
    if len(words) > 1 and len(words[0]) > 3 and words[0] in UNITS:
        return words[1:], UNITS[words[0]], scale
    return words, None, 1


def _rate(words: list[str]) -> tuple[list[str], str, float] | None:
    for at, word in enumerate(words):
        if word not in listed(vocabulary.PER):
            continue
        first, second, *_ = *words[at + 1 :], "", ""
        if first in _RATES:
            return words[:at] + words[at + 2 :], _RATES[first], 1
        if re.fullmatch("[1-9][0-9]{0,2}", first) and (unit := UNITS.get(second)) in MINUTES_IN:
            minutes = int(first) * MINUTES_IN[str(unit)]
            rate = ("per_day", 1.0) if minutes == 24 * 60 else ("per_hour", 60 / minutes)
            return words[:at] + words[at + 3 :], *rate
    if set(words).isdisjoint(listed(vocabulary.PEAK)):
        for at, word in enumerate(words):
            if word in _RATE_ADJECTIVES or (at and word == "day"):
                return words[:at] + words[at + 1 :], _RATE_ADJECTIVES.get(word, "per_day"), 1
    return None


def rate_in(title: str, captions: list[str]) -> tuple[str | None, float]:
    """The unit and scale of passengers, where a table's name or a caption gives them."""
    texts = [text for text in (*captions, title) if len(words_of(text)) < 10]
    peak = any(has_word(text, vocabulary.PEAK) for text in texts)
    # "Weekday" says which day, and not how much of it. Nor does "by day" or "by time of day".
    for heading in (parse(re.sub(r"(?i)(?<!per[ _])(?<!/)(week)?day", "", text)) for text in texts):
        if (
            heading.unit in (("per_hour", "per_period") if peak else vocabulary.RATES)
            or heading.scale == 1000
        ):
            return heading.unit if heading.unit in vocabulary.RATES else None, heading.scale
    return None, 1
