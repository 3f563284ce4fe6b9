"""How the command ends, and what it says."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import NoReturn

import typer
from pydantic import ValidationError

from app.errors import CannotStart
from app.formats.errors import FormatError
from app.logs import printable
from app.settings import Settings
from schemas import InvalidProblem

_MOST_FAULTS = 50


class Exit(IntEnum):
    INFEASIBLE = 1
    BAD_INPUT = 2
    NO_PLAN_FOUND = 3
    SOLVER_FAILED = 4
    INTERRUPTED = 130


def fail(code: Exit, *lines: str) -> NoReturn:
    for line in lines:
        print(printable(line), file=sys.stderr)
    raise typer.Exit(code)


@contextmanager
def explaining(subject: str = "") -> Iterator[None]:
    """Turns bad input into a message and an exit code, in place of a traceback."""
    prefix = f"{subject}: " if subject else ""
    try:
        yield
    except InvalidProblem as refusal:
        lines = [f"{prefix}{item.pointer or '/'}: {item.detail}" for item in refusal.faults[:_MOST_FAULTS]]
        more = len(refusal.faults) - len(lines)
        fail(Exit.BAD_INPUT, *lines, *([f"... and {more:,} more faults."] if more else []))
    except (CannotStart, FormatError) as error:
        fail(Exit.BAD_INPUT, *f"{prefix}{error}".splitlines())
    except OSError as error:
        fail(Exit.BAD_INPUT, f"{prefix}{error.strerror or error}")


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        # The values are left out: one of them may be a key.
        faults = [(str(item["loc"][0]), item["msg"].removeprefix("Value error, ")) for item in error.errors()]
        fail(Exit.BAD_INPUT, *(f"PRIVOL_{name.upper()}: {message}" for name, message in faults))
