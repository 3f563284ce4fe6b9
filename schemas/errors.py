"""What is wrong with an input, and what is only worth a word."""

from schemas.fields import Output


class Fault(Output):
    pointer: str
    """A JSON pointer to the place in the request body."""
    detail: str


class Notice(Output):
    """A warning, or a rule that a plan breaks."""

    code: str
    message: str
    pointer: str | None = None
    """A JSON pointer to the part of the problem that it concerns."""
    doubt: bool = False
    """It puts the answer in doubt, and belongs beside the headline figures."""


class InvalidProblem(ValueError):
    """A problem or plan that cannot be taken, with every fault found in it."""

    def __init__(self, faults: list[Fault]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(f"{fault.pointer or '/'}: {fault.detail}" for fault in self.faults)


def pointer(*path: str | int) -> str:
    """The RFC 6901 pointer to a place."""
    text = "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)
    return text.encode(errors="replace").decode()


def fault(detail: str, *path: str | int) -> Fault:
    return Fault(pointer=pointer(*path), detail=detail)
