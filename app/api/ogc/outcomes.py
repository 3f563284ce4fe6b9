"""How a job went for an OGC client: it is successful only if its result can be had in the form asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from anyio import to_thread
from pydantic import BaseModel
from pydantic_core import from_json, to_json

from app.errors import TooLarge
from app.formats.errors import FormatError
from app.formats.exporting import MEDIA_TYPES
from app.jobs.service import CallerJobs
from schemas import InvalidProblem
from schemas.errors import fault
from schemas.job import Job

JSON = "application/json"
# A zip is the GTFS feed: a media type cannot tell it from other zipped exports.
FORMAT_OF = {JSON: "json"} | {
    media_type.partition(";")[0]: format
    for format, media_type in MEDIA_TYPES.items()
    if media_type != "application/zip" or format == "gtfs"
}
TEXT_FORMATS = ("json", "geojson", "csv", "lintim", "html")
MAP_FORMATS = ("geojson", "gtfs")


class Delivery(BaseModel):
    """The defaults are the standard's, and hold for jobs made under /v1."""

    response: Literal["raw", "document"] = "raw"
    media_type: str = JSON
    by_reference: bool = False

    @property
    def format(self) -> str:
        return FORMAT_OF[self.media_type]

    def stored(self) -> bytes | None:
        return None if self == Delivery() else to_json(self)


@dataclass
class Outcome:
    job: Job
    delivery: Delivery
    refusal: str | None = None
    """Why the job's solution cannot be written in that form."""
    file: bytes | None = None
    """The export, where it has just been made to find that out."""


async def deliveries_of(jobs: CallerJobs, listed: Sequence[Job]) -> list[Delivery]:
    stored = await to_thread.run_sync(jobs.service.store.documents_of, [job.id for job in listed], "ogc")
    return [Delivery.model_validate_json(stored.get(job.id, b"{}")) for job in listed]


async def outcome_of(jobs: CallerJobs, job: Job, delivery: Delivery | None = None) -> Outcome:
    """Only an export can tell whether it fails. So it is tried once, and the verdict is kept."""
    outcome = Outcome(job, delivery or (await deliveries_of(jobs, [job]))[0])
    if job.status != "succeeded" or outcome.delivery.format == "json":
        return outcome
    store = jobs.service.store
    if verdict := await to_thread.run_sync(store.document, job.id, "ogc_verdict"):
        outcome.refusal = from_json(verdict)
        return outcome
    try:
        outcome.file = (await jobs.export(job.id, outcome.delivery.format)).content
    except (FormatError, TooLarge) as error:
        outcome.refusal = str(error)
    await to_thread.run_sync(store.attach, job.id, "ogc_verdict", to_json(outcome.refusal))
    return outcome


def with_coordinates(problem: Any) -> Any:
    """Refuses, before any time goes into solving it, a problem that can give no map at all."""
    stops = (problem.get("stops") or []) if isinstance(problem, dict) else None
    if isinstance(stops, list) and not any(
        not isinstance(stop, dict) or stop.get("lon") is not None for stop in stops
    ):
        detail = "The output's mediaType needs the coordinates lon and lat, and no stop has them."
        raise InvalidProblem([fault(detail, "stops")])
    return problem
