"""A job's result, in the form that its execute request asked for."""

import base64
from typing import Literal

from anyio import to_thread
from fastapi import Response
from pydantic import BaseModel
from pydantic_core import to_json

from app.api.ogc.documents import JSON, exception
from app.formats.exporting import MEDIA_TYPES
from app.jobs.service import CallerJobs
from schemas.job import Job

# A zip is the GTFS feed: a media type cannot tell it from a LinTim dataset.
FORMAT_OF = {JSON: "json"} | {
    media_type.partition(";")[0]: format
    for format, media_type in MEDIA_TYPES.items()
    if format != "lintim-dataset"
}
TEXT_FORMATS = ("json", "geojson", "csv", "lintim")


class Delivery(BaseModel):
    """The defaults are the standard's, and hold for jobs made under /v1."""

    response: Literal["raw", "document"] = "raw"
    media_type: str = JSON
    by_reference: bool = False


async def remember(jobs: CallerJobs, job: Job, delivery: Delivery) -> None:
    if delivery != Delivery():
        await to_thread.run_sync(jobs.service.store.attach, job.id, "ogc", to_json(delivery))


async def recall(jobs: CallerJobs, job: Job) -> Delivery:
    content = await to_thread.run_sync(jobs.service.store.document, job.id, "ogc")
    return Delivery.model_validate_json(content) if content else Delivery()


async def results(jobs: CallerJobs, job: Job, delivery: Delivery, base: str) -> Response:
    if job.error:
        status = 422 if job.error.code == "invalid_problem" else 500
        return exception(job.error.code, job.error.message, status, standard=False)
    if job.status == "cancelled":
        detail = f"The job was dismissed. Any plan that it had found is at {job.links.solution}."
        return exception("dismissed", detail, standard=False)
    if not job.ended:
        return exception("result-not-ready", "The job has not ended yet.")
    format, media_type = FORMAT_OF[delivery.media_type], delivery.media_type
    if delivery.by_reference:
        href = f"{base}/v1/jobs/{job.id}/solution?format={format}"
        if delivery.response == "raw":
            return Response(
                status_code=204, headers={"Link": f'<{href}>; rel="solution"; type="{media_type}"'}
            )
        return Response(to_json({"solution": {"href": href, "type": media_type}}), media_type=JSON)
    content = await jobs.solution(job.id) if format == "json" else (await jobs.export(job.id, format)).content
    if delivery.response == "raw":
        return Response(content, media_type=media_type)
    # Joined as bytes: parsing a city's solution here would stall other callers.
    about = {"mediaType": media_type}
    if format not in TEXT_FORMATS:
        content, about["encoding"] = b'"%b"' % base64.b64encode(content), "base64"
    elif not media_type.endswith("json"):
        content = to_json(content.decode("utf-8-sig"))
    return Response(b'{"solution":%b,"value":%b}}' % (to_json(about)[:-1], content), media_type=JSON)
