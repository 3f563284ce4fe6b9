"""`privol import` and `privol export`."""

import inspect
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Annotated, Any

import typer
from pydantic import ValidationError
from pydantic_core import to_json

from app.cli.exits import Exit, explaining, fail, read_settings
from app.cli.output import chosen_format, write_output
from app.cli.readings import describe
from app.formats import exporting
from app.formats.decoding import parse_json
from app.formats.errors import FormatError
from app.formats.sources import Limits, is_clutter
from app.logs import printable
from app.settings import MB
from schemas import InvalidProblem, Problem, Solution, read_problem
from schemas.field_faults import field_faults
from schemas.importing import ImportOptions, option_faults
from schemas.reading import evaluation_faults

Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write to this file, not to standard output.")
]


def import_(
    files: Annotated[list[Path], typer.Argument(help="Files, folders or zips.")],
    output: Output = None,
    plan: Annotated[Path | None, typer.Option(help="Also write today's service to this file.")] = None,
    **given: Any,
) -> None:
    """Turn feeds, tables, map layers and demand into a problem. Standard error says how they were read."""
    from app.formats.importing import import_files

    try:
        options = ImportOptions.model_validate(given)
    except ValidationError as error:
        fail(Exit.BAD_INPUT, *(fault.detail for fault in option_faults(error)))
    settings = read_settings()
    limits = Limits(int(settings.max_unpacked_mb * MB), int(settings.max_body_mb * MB))
    contents = [entry for path in files for entry in _contents(path)]
    try:
        imported = import_files(contents, options, limits)
    except FormatError as error:
        unread = [file for file in error.files if file.kind is None and file.name in str(error)]
        fail(Exit.BAD_INPUT, *str(error).splitlines(), *(line for file in unread for line in describe(file)))
    lines = [f"warning: {notice.message}" for notice in imported.warnings if not notice.doubt]
    lines += [line for file in imported.files for line in describe(file)]
    lines += [f"warning: In doubt: {notice.message}" for notice in imported.warnings if notice.doubt]
    for line in lines:
        print(printable(line), file=sys.stderr)
    if plan and imported.plan is None:
        fail(Exit.BAD_INPUT, "--plan: the files hold no service of today.")
    if plan:
        write_output(_readable(imported.plan or {}), plan)
    write_output(_readable(imported.problem), output)


def _flags() -> Iterator[inspect.Parameter]:
    """A flag for each of the import's options, so that the command and the API cannot drift apart."""
    for name, field in ImportOptions.model_fields.items():
        kind = bool | None if field.annotation == bool | None else str | None
        option = typer.Option(None, help=field.description, rich_help_panel="What the files do not say")
        yield inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=kind)


import_.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [*list(inspect.signature(import_).parameters.values())[:-1], *_flags()]
)


def _contents(path: Path) -> list[tuple[str, bytes]]:
    """A folder's files are named from the folder down, as they would be in its zip."""
    with explaining(str(path)):
        if not path.is_dir():
            return [(path.name, path.read_bytes())]
        inside = {file.relative_to(path): file for file in sorted(path.rglob("*")) if file.is_file()}
        return [
            (f"{path.resolve().name}/{name.as_posix()}", file.read_bytes())
            for name, file in inside.items()
            if not any(is_clutter(PurePosixPath(part)) for part in name.parts)
        ]


def _readable(document: dict[str, Any]) -> bytes:
    """JSON with one stop, edge or line to a line of text, to read and edit by hand."""

    def shown(value: Any) -> bytes:
        if isinstance(value, list) and value:
            return b"[\n" + b",\n".join(b"    " + to_json(item) for item in value) + b"\n  ]"
        return to_json(value)

    return b"{\n" + b",\n".join(b"  %b: %b" % (to_json(k), shown(v)) for k, v in document.items()) + b"\n}\n"


def export(
    problem_file: Annotated[Path, typer.Argument(metavar="PROBLEM", help="The problem, as JSON.")],
    solution_file: Annotated[Path, typer.Argument(metavar="SOLUTION", help="Its solution, as JSON.")],
    format: Annotated[
        str | None,
        typer.Option(help=f"One of {', '.join(exporting.FORMATS)}. Default: by the output's name."),
    ] = None,
    output: Output = None,
) -> None:
    """Write a solution as a report, or for a GIS, a spreadsheet, a scheduling system or LinTim."""
    from app.compute import tasks

    format = chosen_format(False, format, output)
    if format not in exporting.FORMATS:
        fail(Exit.BAD_INPUT, f"Give --format: one of {', '.join(exporting.FORMATS)}.")
    with explaining(str(problem_file)):
        problem = read_problem(parse_json(problem_file.read_bytes()))
    with explaining(str(solution_file)):
        solution = _solution_of(problem, parse_json(solution_file.read_bytes()))
    with explaining():
        write_output(tasks.export_plan(str(format), problem, solution).content, output)


def _solution_of(problem: Problem, data: Any) -> Solution:
    try:
        solution = Solution.model_validate(data)
    except ValidationError as error:
        raise InvalidProblem(field_faults(Solution, error)) from None
    sections = {section for edge in problem.edges for section in edge.sections()}
    if evaluation_faults(problem, solution.as_plan()) or any(
        (section.from_, section.to) not in sections for section in solution.sections
    ):
        raise FormatError("this is not a solution of that problem.")
    return solution
