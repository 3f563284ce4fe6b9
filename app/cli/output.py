"""Where a command's result goes, and in which format."""

import sys
from pathlib import Path

from app.cli.exits import Exit, explaining, fail
from app.formats.exporting import FORMATS


def chosen_format(as_json: bool, format: str | None, output: Path | None) -> str | None:
    """Everything here is checked before the solve, which a late refusal would waste."""
    if format not in (None, "json", *FORMATS):
        fail(Exit.BAD_INPUT, f"--format must be one of json, {', '.join(FORMATS)}.")
    if as_json and format not in (None, "json"):
        fail(Exit.BAD_INPUT, "Give either --json or --format.")
    if output and (output.is_dir() or not output.parent.is_dir()):
        fail(Exit.BAD_INPUT, f"{output}: --output must be a file in a folder that exists.")
    format = "json" if as_json else format
    if output and not format:
        format = output.suffix.removeprefix(".").lower()
        if format not in ("json", *FORMATS):
            fail(Exit.BAD_INPUT, f"{output}: the name does not tell the format. Give --format.")
    if (
        format not in (None, "json", "geojson", "csv", "html", "lintim")
        and not output
        and sys.stdout.isatty()
    ):
        fail(Exit.BAD_INPUT, f"{format} is no text. Give --output FILE.")
    return format


def write_output(content: bytes, output: Path | None) -> None:
    with explaining(str(output or "")):
        if output:
            output.write_bytes(content)
        else:
            sys.stdout.buffer.write(content)
            sys.stdout.buffer.flush()
