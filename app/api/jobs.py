"""The routes under /v1/jobs."""

from contextlib import suppress
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Header, Query, Request, Response

from app.api.dependencies import Jobs
from app.api.description import json_content, takes
from app.api.errors import refusals
from app.errors import NoSolution, NotFound, Unprocessable
from app.formats.exporting import FORMATS
from app.jobs.database import OUTAGE
from app.jobs.service import CallerJobs
from schemas import Comparison, Problem, Solution
from schemas.job import Job, JobPage, JobStatus, JobWithSolution, Revision

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"])

JSON = "application/json"
_LONGEST_WAIT = 60

Wait = Annotated[
    float, Query(ge=0, le=_LONGEST_WAIT, description="Answer when the job ends, or after so many seconds.")
]
Include = Annotated[Literal["solution"] | None, Query(description="Put the solution inside the answer.")]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Makes the request safe to repeat: the same key and body give the same job.",
    ),
]
_FORMAT_NAMES = ["json", *FORMATS]
Format = Annotated[str, Query(json_schema_extra={"enum": _FORMAT_NAMES})]

_ACCEPTS: dict[str, Any] = {
    "status_code": 202,
    "response_model": JobWithSolution,
    "responses": {
        202: {
            "description": "The job is stored.",
            "headers": {
                "Location": {"description": "The job.", "required": True, "schema": {"type": "string"}}
            },
        },
        **refusals(429),
    },
}


@router.post("", **_ACCEPTS, openapi_extra=takes(Problem))
async def submit_job(
    request: Request, jobs: Jobs, wait: Wait = 0, include: Include = None, key: IdempotencyKey = None
) -> Response:
    """Checks a problem and queues it."""
    await jobs.check_room(key)
    return await _accepted(jobs, await jobs.submit(await request.body(), key), wait, include)


@router.get("")
async def list_jobs(
    jobs: Jobs,
    status: Annotated[list[JobStatus] | None, Query(description="May be repeated.")] = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 50,
    cursor: Annotated[str | None, Query(description="The `next` of the page before.")] = None,
) -> JobPage:
    """The caller's jobs, newest first."""
    return await jobs.page(status or (), limit, cursor)


@router.get("/{id}", response_model=JobWithSolution)
async def get_job(id: str, jobs: Jobs, wait: Wait = 0, include: Include = None) -> Response:
    """The job's status and progress."""
    return Response(await _shown(jobs, await jobs.get(id, wait), include), media_type=JSON)


@router.delete("/{id}", status_code=204)
async def delete_job(id: str, jobs: Jobs) -> None:
    """Stops the job and removes it. Its revisions stay."""
    await jobs.delete(id)


@router.post("/{id}/cancel")
async def cancel_job(id: str, jobs: Jobs) -> Job:
    """Stops the job and keeps its best plan. A job that has ended stays as it is."""
    return await jobs.cancel(id)


@router.get(
    "/{id}/problem",
    response_class=Response,
    responses={200: {"content": json_content(Problem)}, **refusals(409)},
)
async def get_problem(id: str, jobs: Jobs) -> Response:
    """The problem, ready to post again."""
    return Response(await jobs.problem(id), media_type=JSON)


@router.get(
    "/{id}/solution",
    response_model=Solution,
    responses={
        200: {"description": "The solution, or a file.", "content": {"*/*": {}}},
        **refusals(409, 413),
    },
)
async def get_solution(id: str, jobs: Jobs, format: Format = "json") -> Response:
    """The solution, or the best plan so far."""
    if format not in _FORMAT_NAMES:
        raise Unprocessable(f"format must be one of {', '.join(_FORMAT_NAMES)}.")
    if format == "json":
        return Response(await jobs.solution(id), media_type=JSON)
    export = await jobs.export(id, format)
    return Response(export.content, headers=export.headers, media_type=export.media_type)


@router.post("/{id}/revisions", **_ACCEPTS, openapi_extra=takes(Revision))
async def revise_job(
    id: str, request: Request, jobs: Jobs, wait: Wait = 0, include: Include = None, key: IdempotencyKey = None
) -> Response:
    """A new job on a changed problem, started from this job's plan."""
    await jobs.check_room(key)
    return await _accepted(jobs, await jobs.revise(id, await request.body(), key), wait, include)


@router.get("/{id}/comparison", response_model=Comparison, responses=refusals(409, 413))
async def compare_job(
    id: str,
    jobs: Jobs,
    other: Annotated[
        str | None,
        Query(alias="with", description="A job's id, or `current` for `current_plan`. Default: the parent."),
    ] = None,
) -> Response:
    """This job's plan ("after") beside another ("before")."""
    return Response(await jobs.compare(id, other), media_type=JSON)


async def _accepted(jobs: CallerJobs, job: Job, wait: float, include: str | None) -> Response:
    content = job.model_dump_json().encode()
    # The job is stored, so the caller must learn its id whatever happens while it waits.
    with suppress(NotFound, *OUTAGE):
        content = await _shown(jobs, await jobs.get(job.id, wait) if wait else job, include)
    return Response(content, 202, {"Location": job.links.self}, JSON)


async def _shown(jobs: CallerJobs, job: Job, include: str | None) -> bytes:
    content = job.model_dump_json().encode()
    if include is None:
        return content
    solution = b"null"
    with suppress(NoSolution):
        solution = await jobs.solution(job.id)
    # Joined as bytes: a city's solution is megabytes, and parsing it here would stall other callers.
    return content[:-1] + b',"solution":' + solution + b"}"
