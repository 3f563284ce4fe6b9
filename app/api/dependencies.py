"""What a route can ask for. Asking for `Caller`, `Jobs` or `Runner` makes it need a key."""

from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.compute.requests import RequestRunner
from app.jobs.service import CallerJobs, Service
from app.settings import Settings

_bearer = HTTPBearer(
    scheme_name="ApiKey", description="Needed where the operator has set PRIVOL_API_KEYS.", auto_error=False
)


async def _caller(
    request: Request, credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> str:
    request.scope["caller"] = request.app.state.keys.caller_of(credentials and credentials.credentials)
    return request.scope["caller"]


Caller = Annotated[str, Depends(_caller)]


async def _service(request: Request) -> Service:
    return request.app.state.service


async def _settings(request: Request) -> Settings:
    return request.app.state.settings


async def _jobs(request: Request, caller: Caller) -> CallerJobs:
    return CallerJobs(request.app.state.service, caller)


async def _runner(request: Request, _caller: Caller) -> RequestRunner:
    return request.app.state.service.runner


TheService = Annotated[Service, Depends(_service)]
TheSettings = Annotated[Settings, Depends(_settings)]
Jobs = Annotated[CallerJobs, Depends(_jobs)]
Runner = Annotated[RequestRunner, Depends(_runner)]
