"""`privol serve` and `privol worker`."""

from typing import Annotated

import typer

from app.cli.exits import explaining, read_settings
from app.compute.forking import start_importing
from app.stopping import leave, stop_on_signals


def serve(
    host: Annotated[str, typer.Option(help="Beyond loopback, set PRIVOL_API_KEYS.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free one.")] = 8000,
    worker: Annotated[bool, typer.Option(help="Also solve jobs in this process.")] = True,
) -> None:
    """Serve the API and the planner's page. Settings come from PRIVOL_* variables."""
    settings, stopping = read_settings(), stop_on_signals()
    start_importing()
    from app.api import server

    with explaining():
        server.serve(settings, host, port, stopping, with_worker=worker)
    leave()


def worker() -> None:
    """Solve the jobs in PRIVOL_DATABASE_URL, and serve nothing."""
    settings, stopping = read_settings(), stop_on_signals()
    start_importing()
    from app import running

    with explaining():
        running.work(settings, stopping)
    leave()
