"""A job, and the other things that only the HTTP service takes or gives."""

from datetime import datetime
from typing import Any, Literal

from schemas.catalogue import Entry
from schemas.errors import Fault, Notice
from schemas.fields import Input, Output
from schemas.lines import Line
from schemas.solution import Progress, Solution

JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ACTIVE: tuple[JobStatus, ...] = ("queued", "running")


class JobError(Output):
    """Why a job failed. An infeasible problem is no failure, nor is a crash that left a plan."""

    code: str
    """`solver_crashed`, `out_of_memory`, `interrupted` or `invalid_problem`."""
    message: str


class JobLinks(Output):
    self: str
    problem: str
    solution: str
    cancel: str
    revisions: str
    parent: str | None = None


class Job(Output):
    id: str
    name: str | None
    status: JobStatus
    parent_id: str | None
    """The job that this one revises."""
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    progress: Progress
    has_solution: bool
    """Whether `links.solution` has an answer yet."""
    error: JobError | None
    links: JobLinks

    @property
    def ended(self) -> bool:
        return self.status not in ACTIVE


class JobWithSolution(Job):
    solution: Solution | None = None
    """Only with `include=solution`; null while there is none."""


class JobPage(Output):
    items: list[Job]
    """Newest first."""
    next: str | None
    """The `cursor` of the next page; null on the last."""


class Revision(Input):
    """Changes to a job's problem."""

    patch: dict[str, Any] = {}
    """A JSON merge patch (RFC 7396): null removes a field, and a list is replaced whole."""
    add_lines: list[Line] = []
    """Candidates to append to `lines`, after the patch."""


class Validation(Output):
    warnings: list[Notice]


class Catalogue(Output):
    items: list[Entry]


class Health(Output):
    status: Literal["ok"]


class ErrorDetails(Output):
    """An error, as RFC 9457 describes it."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    code: str
    """The kind of error, for programs."""
    errors: list[Fault] = []
    """For a 422: the faults."""
    request_id: str | None = None
    """Finds this request in the service's log."""
