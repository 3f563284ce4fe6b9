"""The `privol` command. Each subcommand imports what it needs when it runs, so that `--help` is quick."""

from importlib.metadata import version
from typing import Annotated

import typer

from app.cli import files, service, solve

cli = typer.Typer(name="privol", no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
cli.command()(service.serve)
cli.command()(service.worker)
cli.command()(solve.solve)
cli.command("import")(files.import_)
cli.command()(files.export)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"privol {version('privol')}")
        raise typer.Exit


@cli.callback()
def _privol(
    _version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Plans a city's public transport lines: which routes to run, and how many vehicles on each."""


def main() -> None:
    cli()
