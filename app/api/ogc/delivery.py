"""A job's result, in the form that its execute request asked for."""

import base64

from fastapi import Response
from pydantic_core import to_json

from app.api.ogc.documents import exception
from app.api.ogc.outcomes import JSON, TEXT_FORMATS, Outcome
from app.errors import Unprocessable
from app.formats.writers.html import INERT_HEADERS
from app.jobs.service import CallerJobs


async def results(jobs: CallerJobs, outcome: Outcome, base: str) -> Response:
    job, delivery = outcome.job, outcome.delivery
    if job.error:
        status = 422 if job.error.code == "invalid_problem" else 500
        return exception(job.error.code, job.error.message, status, standard=False)
    if job.status == "cancelled":
        detail = f"The job was dismissed. Any plan that it had found is at {job.links.solution}."
        return exception("dismissed", detail, standard=False)
    if not job.ended:
        return exception("result-not-ready", "The job has not ended yet.")
    if outcome.refusal:
        raise Unprocessable(outcome.refusal)
    format, media_type = delivery.format, delivery.media_type
    if delivery.by_reference:
        href = f"{base}/v1/jobs/{job.id}/solution?format={format}"
        if delivery.response == "raw":
            return Response(
                status_code=204, headers={"Link": f'<{href}>; rel="solution"; type="{media_type}"'}
            )
        return Response(to_json({"solution": {"href": href, "type": media_type}}), media_type=JSON)
    if format == "json":
        content = await jobs.solution(job.id)
    else:
        content = outcome.file or (await jobs.export(job.id, format)).content
    if delivery.response == "raw":
        return Response(content, headers=INERT_HEADERS, media_type=media_type)
    # Joined as bytes: parsing a city's solution here would stall other callers.
    about = {"mediaType": media_type}
    if format not in TEXT_FORMATS:
        content, about["encoding"] = b'"%b"' % base64.b64encode(content), "base64"
    elif not media_type.endswith("json"):
        content = to_json(content.decode("utf-8-sig"))
    return Response(b'{"solution":%b,"value":%b}}' % (to_json(about)[:-1], content), media_type=JSON)
