"""Running the process, at once or as a job to come back to."""

import json
import math
import re
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Header, Request, Response
from pydantic import BaseModel, ValidationError

from app.api.dependencies import Jobs, Runner, TheSettings
from app.api.description import EXAMPLE_PROBLEM
from app.api.errors import refusals
from app.api.jobs import IdempotencyKey
from app.api.ogc import references
from app.api.ogc.delivery import results
from app.api.ogc.documents import PROCESS_ID, Base, OgcStatus, no_such_job, no_such_process, status_of
from app.api.ogc.outcomes import (
    FORMAT_OF,
    JSON,
    MAP_FORMATS,
    Delivery,
    deliveries_of,
    outcome_of,
    with_coordinates,
)
from app.compute.limits import parse_within_limits
from app.errors import KeyReused, NotFound, Unavailable
from app.settings import Settings
from schemas import Fault, InvalidProblem
from schemas.errors import fault
from schemas.field_faults import field_faults
from schemas.fields import Input

router = APIRouter()


class _Inputs(Input):
    problem: dict[str, Any]


class _Format(BaseModel):
    mediaType: str = JSON


class _Output(Input):
    format: _Format = _Format()
    transmissionMode: Literal["value", "reference"] = "value"


class _Outputs(Input):
    solution: _Output = _Output()


class _Execute(BaseModel):
    """Other members are ignored, as the standard's schema allows them."""

    inputs: _Inputs
    outputs: _Outputs | None = None
    response: Literal["raw", "document"] = "raw"


class _Order(BaseModel):
    delivery: Delivery
    problem: bytes = b""
    href: str | None = None
    pointer: str = "/inputs/problem"


def _read_order(body: bytes, settings: Settings) -> _Order:
    """Runs in a child process."""
    try:
        request = _Execute.model_validate(parse_within_limits(body, settings))
    except ValidationError as error:
        raise InvalidProblem(field_faults(_Execute, error)) from None
    output = (request.outputs or _Outputs()).solution
    media_type = output.format.mediaType.partition(";")[0].strip().lower()
    if media_type not in FORMAT_OF:
        detail = f"mediaType must be one of {', '.join(FORMAT_OF)}."
        raise InvalidProblem([fault(detail, "outputs", "solution", "format", "mediaType")])
    by_reference = output.transmissionMode == "reference"
    order = _Order(
        delivery=Delivery(response=request.response, media_type=media_type, by_reference=by_reference)
    )
    problem = request.inputs.problem
    if "href" in problem:
        order.href = str(problem["href"])
    else:
        # The standard wraps an object as {"value": ...}; many clients send it bare.
        order.pointer += "/value" if "value" in problem else ""
        order.problem = json.dumps(problem.get("value", problem), separators=(",", ":")).encode()
    return order


_PROBLEM = {"$ref": "#/components/schemas/Problem"}
_BODY = {
    "type": "object",
    "required": ["inputs"],
    "properties": {
        "inputs": {
            "type": "object",
            "required": ["problem"],
            "properties": {
                "problem": {
                    "anyOf": [
                        {"type": "object", "required": ["value"], "properties": {"value": _PROBLEM}},
                        {"type": "object", "required": ["href"], "properties": {"href": {"type": "string"}}},
                        _PROBLEM,
                    ]
                }
            },
        },
        "outputs": {
            "type": "object",
            "description": "For `solution`: `format.mediaType`, and `transmissionMode` (value or reference).",
        },
        "response": {"type": "string", "enum": ["raw", "document"], "default": "raw"},
    },
}
_EXAMPLE = {"inputs": {"problem": {"value": EXAMPLE_PROBLEM}}, "response": "document"}
RESULTS: dict[int | str, dict[str, Any]] = {
    200: {"description": "The solution, raw or in a results document.", "content": {"*/*": {}}},
    204: {"description": "With `raw` and `reference`: see the Link header."},
    500: refusals(409)[409] | {"description": "The job failed."},
    **refusals(409, 413),
}


@router.post(
    "/ogc/processes/{processID}/execution",
    response_class=Response,
    responses={201: {"description": "The job is stored.", "model": OgcStatus}, **RESULTS, **refusals(429)},
    openapi_extra={
        "requestBody": {"required": True, "content": {JSON: {"schema": _BODY, "example": _EXAMPLE}}}
    },
)
async def ogc_execute(
    processID: str,
    request: Request,
    jobs: Jobs,
    runner: Runner,
    settings: TheSettings,
    base: Base,
    prefer: Annotated[list[str] | None, Header(description="`respond-async` answers 201 at once.")] = None,
    key: IdempotencyKey = None,
) -> Response:
    """Solves a problem. Without `Prefer: respond-async`, the answer comes when the job ends."""
    if processID != PROCESS_ID:
        return no_such_process()
    await jobs.check_room(key)
    order = await runner.run(_read_order, await request.body(), settings)
    if order.href is not None:
        order.problem = await _referenced(order.href, jobs, runner, settings, base)
    delivery = order.delivery
    check = with_coordinates if delivery.format in MAP_FORMATS else None
    try:
        job = await jobs.submit(order.problem, key, unwrap=check, ogc=delivery.stored())
    except InvalidProblem as refusal:
        faults = [Fault(pointer=order.pointer + item.pointer, detail=item.detail) for item in refusal.faults]
        raise InvalidProblem(faults) from None
    if key is not None and await deliveries_of(jobs, [job]) != [delivery]:
        raise KeyReused("This Idempotency-Key was already used to ask for the result in another form.")
    url = f"{base}/ogc/jobs/{job.id}"
    if "respond-async" in re.split(r"[\s,;]+", ",".join(prefer or ()).lower()):
        headers = {"Location": url, "Preference-Applied": "respond-async"}
        status = status_of(await outcome_of(jobs, job, delivery), base)
        return Response(status.model_dump_json(exclude_none=True), 201, headers, JSON)
    try:
        job = await jobs.get(job.id, wait=math.inf)
        response = await results(jobs, await outcome_of(jobs, job, delivery), base)
    except NotFound:
        return no_such_job()
    if not job.ended:
        raise Unavailable(f"The service is stopping. The job goes on; see {url}.")
    response.headers.append("Link", f'<{url}>; rel="monitor"')
    return response


async def _referenced(href: str, jobs: Jobs, runner: Runner, settings: Settings, base: str) -> bytes:
    own = re.fullmatch(
        rf"(?:{re.escape(base)}|{re.escape(settings.root_path)})/v1/jobs/([^/]+)/problem", href
    )
    if own is None:
        return await runner.run(references.fetch, href, settings, large=True)
    try:
        return await jobs.problem(own[1])
    except NotFound:
        raise references.refusal("href names a job that does not exist.") from None
