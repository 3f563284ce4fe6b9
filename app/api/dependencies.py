"""What a route can ask for. Asking for `Jobs` or `Runner` makes it need a key."""

from typing import Annotated, Any

from fastapi import Depends, Request
from fastapi.requests import HTTPConnection
from fastapi.security import HTTPBearer

from app.compute.requests import RequestRunner
from app.jobs.service import CallerJobs, Service
from app.settings import Settings


class _KeyToJobs(HTTPBearer):
    """One dependency and not a chain of three: each link would add a tenth to the cost of a poll."""

    async def __call__(self, request: HTTPConnection) -> Any:
        credentials, state = await super().__call__(request), request.app.state
        request.scope["caller"] = state.keys.caller_of(credentials and credentials.credentials)
        return CallerJobs(state.service, request.scope["caller"])


_jobs = _KeyToJobs(
    scheme_name="ApiKey", description="Needed where the operator has set PRIVOL_API_KEYS.", auto_error=False
)
Jobs = Annotated[CallerJobs, Depends(_jobs)]


async def _service(request: Request) -> Service:
    return request.app.state.service


async def _settings(request: Request) -> Settings:
    return request.app.state.settings


async def _runner(jobs: Jobs) -> RequestRunner:
    return jobs.service.runner


TheService = Annotated[Service, Depends(_service)]
TheSettings = Annotated[Settings, Depends(_settings)]
Runner = Annotated[RequestRunner, Depends(_runner)]
