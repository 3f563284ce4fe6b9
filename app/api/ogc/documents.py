"""The standard's documents, with its own spelling of their fields."""

from datetime import datetime
from typing import Annotated, Any, Literal

from fastapi import Depends, Request, Response
from pydantic import BaseModel

from app import logs
from app.api.errors import MEDIA_TYPE
from app.api.forwarding import public_url
from app.api.ogc.outcomes import JSON, Outcome
from schemas.job import ErrorDetails, JobStatus

PROCESS_ID = "line-planning"
RELATIONS = "http://www.opengis.net/def/rel/ogc/1.0/"
_EXCEPTIONS = "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0/"

Status = Literal["accepted", "running", "successful", "failed", "dismissed"]
STATUS_OF: dict[JobStatus, Status] = {
    "queued": "accepted",
    "running": "running",
    "succeeded": "successful",
    "failed": "failed",
    "cancelled": "dismissed",
}


async def _base(request: Request) -> str:
    return public_url(request)


Base = Annotated[str, Depends(_base)]
"""The service's own URL, since OGC clients expect absolute links."""


class OgcLink(BaseModel):
    href: str
    rel: str
    type: str = JSON
    title: str | None = None


class OgcLandingPage(BaseModel):
    title: str
    description: str
    links: list[OgcLink]


class OgcConformance(BaseModel):
    conformsTo: list[str]


class OgcProcess(BaseModel):
    id: str
    title: str
    description: str
    version: str
    keywords: list[str]
    jobControlOptions: list[str]
    outputTransmission: list[str]
    inputs: dict[str, Any] | None = None
    outputs: dict[str, Any] | None = None
    links: list[OgcLink]


class OgcProcessList(BaseModel):
    processes: list[OgcProcess]
    links: list[OgcLink]


class OgcStatus(BaseModel):
    type: Literal["process"] = "process"
    processID: str = PROCESS_ID
    jobID: str
    status: Status
    message: str
    created: datetime
    started: datetime | None = None
    finished: datetime | None = None
    progress: int | None = None
    links: list[OgcLink]


class OgcJobList(BaseModel):
    jobs: list[OgcStatus]
    links: list[OgcLink]


def status_of(outcome: Outcome, base: str) -> OgcStatus:
    job, delivery = outcome.job, outcome.delivery
    status = "failed" if outcome.refusal else STATUS_OF[job.status]
    links = [
        OgcLink(href=f"{base}/ogc/jobs/{job.id}", rel="self"),
        OgcLink(href=f"{base}/v1/jobs/{job.id}", rel="related", title="The job, with its progress"),
    ]
    results = f"{base}/ogc/jobs/{job.id}/results"
    if status == "successful":
        media_type = JSON if delivery.response == "document" else delivery.media_type
        links.append(OgcLink(href=results, rel=f"{RELATIONS}results", type=media_type))
    elif status == "failed":
        links.append(OgcLink(href=results, rel=f"{RELATIONS}exceptions", type=MEDIA_TYPE))
    return OgcStatus(
        jobID=job.id,
        status=status,
        message=job.error.message if job.error else outcome.refusal or job.progress.phase,
        created=job.created_at,
        started=job.started_at,
        finished=job.finished_at,
        progress={"queued": 0, "succeeded": 100}.get(job.status),
        links=links,
    )


def exception(name: str, detail: str, status: int = 404, *, standard: bool = True) -> Response:
    """The service's own problem+json, whose `type` the standard sets."""
    body = ErrorDetails(
        type=_EXCEPTIONS + name if standard else f"urn:privol:error:{name}",
        title=name.replace("-", " ").replace("_", " ").capitalize(),
        status=status,
        code=name.replace("-", "_"),
        detail=detail,
        request_id=logs.request_id.get(),
    )
    return Response(body.model_dump_json(), status, media_type=MEDIA_TYPE)


def no_such_process() -> Response:
    return exception("no-such-process", f"There is no such process. The only one is {PROCESS_ID}.")


def no_such_job() -> Response:
    return exception("no-such-job", "There is no such job.")
