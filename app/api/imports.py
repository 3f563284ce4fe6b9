"""POST /v1/import."""

from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import ValidationError
from starlette.datastructures import UploadFile

from app.api.dependencies import Runner, TheSettings
from app.api.errors import MEDIA_TYPE, response_for
from app.compute.limits import check_counts
from app.compute.tasks import storable
from app.errors import TooLarge
from app.formats import errors as formats
from app.formats.sources import Limits
from app.settings import MB, Settings
from schemas import InvalidProblem
from schemas.errors import fault
from schemas.import_report import ImportRefusal
from schemas.importing import Imported, ImportOptions, option_faults

router = APIRouter(tags=["Files"])


_REFUSAL = {
    "description": "The files or options have faults. For a file's, `files` shows how far they were read.",
    "content": {
        MEDIA_TYPE: {
            "schema": {
                "allOf": [{"$ref": "#/components/schemas/ErrorDetails"}],
                "properties": {
                    name: {"type": "array", "items": {"$ref": f"#/components/schemas/{model}"}}
                    for name, model in (("files", "FileReading"), ("kinds", "KindChoice"))
                },
            }
        }
    },
}


def _form_schema() -> dict[str, Any]:
    """A form has no null: an option is left out, or blank."""
    options = ImportOptions.model_json_schema()["properties"]
    properties = {
        name: {**field["anyOf"][0], "description": field["description"]} for name, field in options.items()
    }
    files = {
        "type": "array",
        "items": {"type": "string", "format": "binary"},
        "minItems": 1,
        "description": "GTFS, tables, map layers, matrices, LinTim or a problem's JSON; loose or in zips.",
    }
    return {"type": "object", "required": ["files"], "properties": {"files": files, **properties}}


@router.post(
    "/v1/import",
    response_model=Imported,
    responses={422: _REFUSAL},
    openapi_extra={
        "requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _form_schema()}}}
    },
)
async def import_files(request: Request, runner: Runner, settings: TheSettings) -> Response:
    """Turns planners' files into a problem that can be posted as it is. Nothing is stored."""
    # The form is read here, not by FastAPI, which would read it before it checks the key.
    async with request.form() as form:
        parts = [*request.query_params.multi_items(), *form.multi_items()]
        uploads = [value for name, value in parts if name == "files" and isinstance(value, UploadFile)]
        fields = {name: value for name, value in parts if name != "files"}
        faults = []
        try:
            options = ImportOptions.model_validate(fields)
        except ValidationError as error:
            faults = option_faults(error)
        if not uploads:
            faults.append(
                fault("Send one or more files, as multipart/form-data in the field files.", "files")
            )
        if faults:
            raise InvalidProblem(faults)
        files = [(upload.filename or "", await upload.read()) for upload in uploads]
    answer = await runner.run(_import, files, options, settings, large=True)
    if isinstance(answer, bytes):
        return Response(answer, media_type="application/json")
    details = response_for(InvalidProblem([fault(line, "files") for line in str(answer).splitlines()]))
    refusal = ImportRefusal.model_validate_json(bytes(details.body))
    refusal.files = list(answer.files)
    return Response(refusal.model_dump_json(), refusal.status, media_type=MEDIA_TYPE)


def _import(
    files: list[tuple[str, bytes]], options: ImportOptions, settings: Settings
) -> bytes | formats.FormatError:
    """Runs in a child process."""
    from app.formats import importing

    limits = Limits(int(settings.max_unpacked_mb * MB), int(settings.max_body_mb * MB))
    try:
        imported = importing.import_files(files, options, limits)
    except formats.TooLarge as error:
        raise TooLarge(str(error)) from None
    except formats.FormatError as error:
        return error
    try:
        check_counts(imported.problem, settings)
    except InvalidProblem as refusal:
        raise TooLarge(f"The imported problem could not be posted: {refusal.faults[0].detail}") from None
    return storable(dict(imported))
