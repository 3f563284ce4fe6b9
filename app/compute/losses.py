"""The ways in which a child process gives no answer, in words for the operator."""

import signal

_LONGEST_CAUSE = 300
_HINTS = {
    "SIGILL": (
        "an instruction that this processor lacks, such as AVX2; "
        'set CBCBOX_BUILD=generic for CBC, or use the solver "highs"'
    ),
    "SIGKILL": "killed from outside, most often because the machine or the container ran out of memory",
}


class ChildLost(Exception):
    """The task gave no answer, and its process is gone."""


class Crashed(ChildLost):
    def __init__(self, cause: str, trace: str = "") -> None:
        cause = " ".join(cause.split()).rstrip(".")
        super().__init__(cause if len(cause) <= _LONGEST_CAUSE else f"{cause[:_LONGEST_CAUSE]}…")
        self.trace = trace


class OutOfMemory(ChildLost):
    """Raised with what was too little, such as "600 MB of memory (PRIVOL_MAX_MEMORY_MB)"."""


class OutOfTime(ChildLost):
    pass


def death(exit_code: int | None) -> Crashed:
    if exit_code is None:
        return Crashed("an unknown exit code")
    if exit_code >= 0:
        return Crashed(f"exit code {exit_code}")
    name = {member.value: member.name for member in signal.Signals}.get(-exit_code, "unnamed")
    return Crashed(f"signal {-exit_code} ({name}: {_HINTS.get(name) or signal.strsignal(-exit_code)})")
