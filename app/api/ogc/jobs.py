"""The routes under /ogc/jobs. They show all of the caller's jobs, wherever they were made."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BeforeValidator, NonNegativeInt
from starlette.datastructures import URL

from app.api.dependencies import Jobs
from app.api.ogc.delivery import results
from app.api.ogc.discovery import Limit
from app.api.ogc.documents import (
    PROCESS_ID,
    STATUS_OF,
    Base,
    OgcJobList,
    OgcLink,
    OgcStatus,
    no_such_job,
    status_of,
)
from app.api.ogc.execution import RESULTS
from app.api.ogc.outcomes import Delivery, Outcome, deliveries_of, outcome_of
from app.errors import NoSolution, NotFound, Unprocessable
from app.jobs.service import CallerJobs
from schemas.job import Job, JobStatus

router = APIRouter(prefix="/ogc/jobs")

# A filter that matches little is given a short page and a next link, not an unbounded search.
_MOST_QUERIES = 100


def _split(values: list[str] | None) -> list[str]:
    return [part for value in values or () for part in value.split(",") if part]


Several = Annotated[list[str] | None, Query(description="Repeated, or with commas between.")]
Seconds = Annotated[
    tuple[NonNegativeInt, ...],
    BeforeValidator(_split),
    Query(description="Seconds from the job's start to its end, or to now. Of several, a job must meet one."),
]


@router.get("", response_model_exclude_none=True)
async def ogc_list_jobs(
    request: Request,
    jobs: Jobs,
    base: Base,
    type: Several = None,
    processID: Several = None,
    status: Several = None,
    created: Annotated[
        str | None,
        Query(alias="datetime", description="When created: an RFC 3339 time, or two with / between."),
    ] = None,
    minDuration: Seconds = (),
    maxDuration: Seconds = (),
    limit: Limit = 10,
    cursor: Annotated[str | None, Query(description="Set by the `next` link.")] = None,
) -> OgcJobList:
    """The caller's jobs, newest first."""
    wanted = set(_split(status))
    if not wanted <= set(STATUS_OF.values()):
        raise Unprocessable(f"status must be among {', '.join(STATUS_OF.values())}.")
    statuses: list[JobStatus] = [ours for ours, theirs in STATUS_OF.items() if theirs in wanted]
    # A job that was solved has failed here if its result cannot be written.
    statuses += ["succeeded"] if "failed" in wanted else []
    first, last = _interval(created)

    def matches(job: Job) -> bool:
        return first <= job.created_at <= last and _lasts(job, minDuration, maxDuration)

    found: list[OgcStatus] = []
    more = "process" in (_split(type) or {"process"}) and PROCESS_ID in (_split(processID) or {PROCESS_ID})
    for _query in range(_MOST_QUERIES):
        if not more or len(found) == limit:
            break
        page = await jobs.page(statuses, limit - len(found), cursor)
        listed = await _statuses(jobs, list(filter(matches, page.items)), base)
        found += [each for each in listed if not wanted or each.status in wanted]
        cursor, more = page.next, page.next is not None and page.items[-1].created_at >= first
    here = URL(f"{base}/ogc/jobs").replace(query=request.url.query)
    links = [OgcLink(href=str(here), rel="self")]
    if more:
        links.append(OgcLink(href=str(here.include_query_params(cursor=cursor)), rel="next"))
    return OgcJobList(jobs=found, links=links)


@router.get("/{jobID}", response_model=OgcStatus, response_model_exclude_none=True)
async def ogc_get_status(jobID: str, jobs: Jobs, base: Base) -> OgcStatus | Response:
    """The job's status."""
    try:
        return status_of(await outcome_of(jobs, await jobs.get(jobID)), base)
    except NotFound:
        return no_such_job()


@router.delete("/{jobID}", response_model=OgcStatus, response_model_exclude_none=True)
async def ogc_dismiss(jobID: str, jobs: Jobs, base: Base) -> OgcStatus | Response:
    """Stops a job that has not ended. Removes one that has, with its result."""
    try:
        job = await jobs.get(jobID)
        if not job.ended:
            job = await jobs.cancel(jobID)
            if job.status == "cancelled":
                return status_of(Outcome(job, Delivery()), base)
        await jobs.delete(jobID)
    except NotFound:
        return no_such_job()
    gone = {
        "status": "dismissed",
        "message": "removed",
        "links": [OgcLink(href=f"{base}/ogc/jobs", rel="up")],
    }
    return status_of(Outcome(job, Delivery()), base).model_copy(update=gone)


@router.get("/{jobID}/results", response_class=Response, responses=RESULTS)
async def ogc_get_results(jobID: str, jobs: Jobs, base: Base) -> Response:
    """The solution, in the form that the execute request asked for."""
    try:
        return await results(jobs, await outcome_of(jobs, await jobs.get(jobID)), base)
    except NotFound:
        return no_such_job()


async def _statuses(jobs: CallerJobs, listed: list[Job], base: str) -> list[OgcStatus]:
    statuses = []
    for job, delivery in zip(listed, await deliveries_of(jobs, listed), strict=True):
        # A job may be removed while the list is made.
        with suppress(NotFound, NoSolution):
            statuses.append(status_of(await outcome_of(jobs, job, delivery), base))
    return statuses


def _interval(text: str | None) -> tuple[datetime, datetime]:
    ends = (text or "/").split("/")
    try:
        first, last = (
            open_end if end in ("", "..") else datetime.fromisoformat(end.upper().replace(" ", "+"))
            for end, open_end in zip(ends * (3 - len(ends)), (datetime.min, datetime.max), strict=True)
        )
    except ValueError:
        raise Unprocessable(
            "datetime must be like 2026-03-01T12:00:00Z, or two such with / between."
        ) from None
    return first.replace(tzinfo=first.tzinfo or UTC), last.replace(tzinfo=last.tzinfo or UTC)


def _lasts(job: Job, least: Sequence[int], most: Sequence[int]) -> bool:
    if not (least or most):
        return True
    if job.started_at is None:
        return False
    seconds = ((job.finished_at or datetime.now(UTC)) - job.started_at).total_seconds()
    return min(least, default=0) <= seconds and (not most or seconds <= max(most))
