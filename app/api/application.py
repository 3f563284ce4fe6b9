"""Puts the routers and the guards together."""

from importlib.metadata import version

from fastapi import FastAPI
from fastapi.middleware import Middleware
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline

from app.api import imports, jobs, ogc, operations, problems
from app.api.access import HostGuard, Keys
from app.api.bodies import BodyLimit, Linger
from app.api.description import describe
from app.api.errors import HANDLERS, AnswerErrors
from app.api.forwarding import Forwarded
from app.api.observing import Observer, RequestMetrics
from app.settings import Settings
from app.web.serving import mount_page

ROUTERS = [
    jobs.router,
    problems.router,
    imports.router,
    ogc.router,
    operations.router,
]

# A page of another origin may read only the headers that are named to its browser.
_EXPOSED_HEADERS = [
    "Accept-Encoding",
    "Allow",
    "Content-Disposition",
    "Link",
    "Location",
    "Preference-Applied",
    "Retry-After",
    "WWW-Authenticate",
    "X-Request-ID",
]

_INTRODUCTION = """\
Plans a city's public transport lines: which routes to run, and how many vehicles on each.

To try it, open **POST /v1/jobs**, set `wait` to 30 and `include` to `solution`, and send the example.
Units are minutes, kilometres and passengers an hour.
"""


def create_app(settings: Settings) -> FastAPI:
    """Touches no database. Whoever serves it sets `state.service`."""
    metrics = RequestMetrics()
    app = FastAPIOffline(
        title="privol",
        version=version("privol"),
        description=_INTRODUCTION,
        root_path=settings.root_path,
        redoc_url=None,
        redirect_slashes=False,
        # Left on, Swagger UI would send this service's address to an outside validator.
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
        generate_unique_id_function=lambda route: route.name,
        exception_handlers=HANDLERS,
        middleware=[
            Middleware(Forwarded),
            Middleware(Linger),
            Middleware(Observer, metrics),
            *_cors(settings),
            Middleware(AnswerErrors),
            Middleware(HostGuard, settings),
            Middleware(BodyLimit, settings),
        ],
    )
    app.state.settings, app.state.keys, app.state.metrics = settings, Keys(settings), metrics
    for router in ROUTERS:
        app.include_router(router)
    mount_page(app, settings)
    describe(app)
    return app


def _cors(settings: Settings) -> list[Middleware]:
    if not settings.cors_origins:
        return []
    cors = Middleware(
        CORSMiddleware,
        allow_origins=settings.cors_origins,
        allow_methods=["GET", "POST", "DELETE"],
        allow_headers=["*"],
        expose_headers=_EXPOSED_HEADERS,
    )
    return [cors]
