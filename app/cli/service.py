"""`privol serve` and `privol worker`."""

from typing import Annotated

import typer

from app.cli.exits import explaining, read_settings
from app.compute.forking import start_importing
from app.stopping import until_stopped


def serve(
    host: Annotated[str, typer.Option(help="Beyond loopback, set PRIVOL_API_KEYS.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free one.")] = 8000,
    worker: Annotated[bool, typer.Option(help="Also solve jobs in this process.")] = True,
) -> None:
    """Serve the API and the planner's page. Settings come from PRIVOL_* variables."""
    settings = read_settings()
    with explaining(), until_stopped() as stopping:
        start_importing()
        from app.api import server

        server.serve(settings, host, port, stopping, with_worker=worker)


def worker() -> None:
    """Solve the jobs in PRIVOL_DATABASE_URL, and serve nothing."""
    settings = read_settings()
    with explaining(), until_stopped() as stopping:
        start_importing()
        from app import running

        running.work(settings, stopping)
