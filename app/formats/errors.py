"""Why a file cannot be read or written."""

from collections.abc import Sequence

from schemas.import_report import FileReading


class FormatError(ValueError):
    """The message names the file, the place in it and the cause, and is fit to show to a user."""

    files: Sequence[FileReading] = ()
    """How far an import had read its files."""


class TooLarge(FormatError):
    """The files are beyond a size limit."""


def quoted(value: object) -> str:
    """A user's value as a message shows it: short, on one line and printable."""
    text = "".join(c if c.isprintable() else " " for c in str(value)[:61])
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


def some_of(values: list[str], most: int = 5) -> str:
    shown = ", ".join(quoted(value) for value in values[:most])
    return shown if len(values) <= most else f"{shown} and {len(values) - most} more"


def amount_of(value: float) -> str:
    """1,200 or 35.5: enough digits for the figures of several messages to add up."""
    return f"{value:,.2f}".rstrip("0").rstrip(".")
