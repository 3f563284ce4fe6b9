"""Every error as RFC 9457 problem+json."""

import asyncio
import logging
from collections.abc import Mapping
from http import HTTPMethod, HTTPStatus
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match, Mount
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import logs
from app.errors import ServiceError, TooLarge, Unavailable, Unprocessable
from app.formats import errors as formats
from app.jobs.database import OUTAGE
from schemas import Fault, InvalidProblem
from schemas.errors import fault
from schemas.job import ErrorDetails

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
_MOST_FAULTS = 1000
_MEANINGS = {
    400: "The request is malformed.",
    401: "The API key is missing or unknown.",
    403: "The Host or Origin is not one that this service answers.",
    404: "There is no such job, or it is another caller's.",
    409: "There is no solution, or none yet.",
    413: "The request is over a size limit.",
    415: "The Content-Encoding is not gzip or deflate.",
    422: "The request has faults; `errors` lists them.",
    429: "The caller has too many jobs waiting. See Retry-After.",
    503: "The database is down, or the service is busy or stopping. See Retry-After.",
}


def refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ErrorDetails"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def error_response(
    status: int,
    code: str,
    detail: str,
    faults: list[Fault] | None = None,
    headers: Mapping[str, str] | None = None,
) -> Response:
    body = ErrorDetails(
        title=HTTPStatus(status).phrase,
        status=status,
        code=code,
        detail=_encodable(detail),
        errors=[Fault(pointer=item.pointer, detail=_encodable(item.detail)) for item in faults or []],
        request_id=logs.request_id.get(),
    )
    return Response(body.model_dump_json(), status, headers, MEDIA_TYPE)


def response_for(error: Exception) -> Response:
    match error:
        case ServiceError():
            faults = [fault(str(error))] if error.status == 422 else None
            return error_response(error.status, error.code, str(error), faults, error.headers)
        case InvalidProblem():
            return _listing("invalid_problem", error.faults)
        case RequestValidationError():
            return _listing(Unprocessable.code, [_parameter_fault(item) for item in error.errors()])
        case formats.TooLarge():
            return response_for(TooLarge(str(error)))
        case formats.FormatError():
            return response_for(Unprocessable(str(error)))
        case ClientDisconnect():
            return response_for(ServiceError("The body ended early."))
        case HTTPException(__cause__=ServiceError() as cause):
            # FastAPI wraps whatever interrupts its reading of a form.
            return response_for(cause)
        case HTTPException():
            code = HTTPStatus(error.status_code).name.lower()
            return error_response(error.status_code, code, str(error.detail), headers=error.headers)
    if isinstance(error, OUTAGE):
        log.warning("The database is unavailable: %s", error)
        return response_for(Unavailable("The database is unavailable. Try again."))
    log.error("A request failed", exc_info=error)
    return error_response(500, "internal_error", "The service failed. Its log has this request_id.")


class AnswerErrors:
    """Answers whatever a route or a guard raises."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        begun = scope["type"] != "http"

        async def send_noted(message: Message) -> None:
            nonlocal begun
            begun = True
            await send(message)

        try:
            await self.app(scope, receive, send_noted)
        except asyncio.CancelledError:
            # Only a stop cancels a request, and uvicorn would answer with a plain 500.
            if begun:
                raise
            await response_for(Unavailable("The service is stopping. Try again."))(scope, receive, send)
        except Exception as error:
            if begun:
                raise
            await response_for(error)(scope, receive, send)


async def _handle(request: Request, error: Exception) -> Response:
    response = response_for(error)
    if response.status_code == 405 and "Allow" in response.headers:
        # Starlette names only the methods of the first route with this path.
        response.headers["Allow"] = ", ".join(
            method
            for method in HTTPMethod
            for route in request.app.routes
            if not isinstance(route, Mount)
            and route.matches({**request.scope, "method": method})[0] == Match.FULL
        )
    return response


HANDLERS = dict.fromkeys([RequestValidationError, HTTPException], _handle)
"""The errors that FastAPI would answer itself, in its own form."""


def _listing(code: str, faults: list[Fault]) -> Response:
    detail = faults[0].detail if len(faults) == 1 else f"There are {len(faults):,} faults; see errors."
    if len(faults) > _MOST_FAULTS:
        detail += f" It lists the first {_MOST_FAULTS:,}."
    return error_response(422, code, detail, faults[:_MOST_FAULTS])


def _parameter_fault(error: Mapping[str, Any]) -> Fault:
    place, *path = error["loc"]
    name = path[0] if path else place
    # A pointer leads into the body, so a parameter is named in words alone.
    return fault(f"{name}: {error['msg']}.", *(path if place == "body" else []))


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()
