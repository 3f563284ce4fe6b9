"""What a client reads before it runs anything. Like /docs, these need no key."""

from importlib.metadata import version
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import JSONResponse

from app.api.ogc.documents import (
    PROCESS_ID,
    RELATIONS,
    Base,
    OgcConformance,
    OgcLandingPage,
    OgcLink,
    OgcProcess,
    OgcProcessList,
    no_such_process,
)
from app.api.ogc.openapi30 import as_openapi_30
from app.api.ogc.outcomes import FORMAT_OF, JSON, TEXT_FORMATS

router = APIRouter()

OPENAPI_30 = "application/vnd.oai.openapi+json;version=3.0"
_CLASSES = ("core", "ogc-process-description", "json", "job-list", "dismiss")
_PURPOSE = "Chooses which public transport lines to run, and how many vehicles on each."

Limit = Annotated[int, Query(ge=1, le=10_000)]


@router.get("/ogc/", include_in_schema=False, response_model_exclude_none=True)
@router.get("/ogc", response_model_exclude_none=True)
async def ogc_landing_page(base: Base) -> OgcLandingPage:
    """Links to the rest."""
    links = [
        OgcLink(href=f"{base}/ogc", rel="self"),
        OgcLink(href=f"{base}/ogc/api", rel="service-desc", type=OPENAPI_30),
        OgcLink(href=f"{base}/docs", rel="service-doc", type="text/html"),
        OgcLink(href=f"{base}/ogc/conformance", rel=f"{RELATIONS}conformance"),
        OgcLink(href=f"{base}/ogc/processes", rel=f"{RELATIONS}processes"),
        OgcLink(href=f"{base}/ogc/jobs", rel=f"{RELATIONS}job-list"),
    ]
    return OgcLandingPage(title="privol", description=_PURPOSE, links=links)


@router.get("/ogc/api", include_in_schema=False)
def ogc_api(request: Request, base: Base) -> Response:
    return JSONResponse(
        as_openapi_30(request.app.openapi()) | {"servers": [{"url": base}]}, media_type=OPENAPI_30
    )


@router.get("/ogc/conformance")
async def ogc_conformance() -> OgcConformance:
    """The classes of the standard that the service meets."""
    root = "http://www.opengis.net/spec/ogcapi-processes-1/1.0/conf/"
    return OgcConformance(conformsTo=[root + name for name in _CLASSES])


@router.get("/ogc/processes", response_model_exclude_none=True)
async def ogc_list_processes(base: Base, limit: Limit = 10) -> OgcProcessList:
    """The one process."""
    return OgcProcessList(
        processes=[_summary(base)], links=[OgcLink(href=f"{base}/ogc/processes", rel="self")]
    )


@router.get("/ogc/processes/{processID}", response_model=OgcProcess, response_model_exclude_none=True)
async def ogc_describe_process(processID: str, base: Base) -> OgcProcess | Response:
    """Its input and its output."""
    if processID != PROCESS_ID:
        return no_such_process()

    def schema(name: str) -> dict[str, object]:
        reference = {"$ref": f"{base}/ogc/api#/components/schemas/{name}"}
        return {"type": "object", "contentMediaType": JSON, "allOf": [reference]}

    files = [
        {"type": "object" if format == "geojson" else "string", "contentMediaType": media_type}
        | ({} if format in TEXT_FORMATS else {"contentEncoding": "base64"})
        for media_type, format in FORMAT_OF.items()
        if format != "json"
    ]
    process = _summary(base)
    process.inputs = {
        "problem": {
            "title": "Problem",
            "description": "The network, the demand, the candidate lines, the fleet and the objective.",
            "minOccurs": 1,
            "maxOccurs": 1,
            "schema": schema("Problem"),
        }
    }
    process.outputs = {
        "solution": {
            "title": "Solution",
            "description": "The plan and its figures, as JSON, GeoJSON, CSV, xlsx, GTFS, LinTim or HTML.",
            "schema": {"oneOf": [schema("Solution"), *files]},
        }
    }
    return process


def _summary(base: str) -> OgcProcess:
    url = f"{base}/ogc/processes/{PROCESS_ID}"
    return OgcProcess(
        id=PROCESS_ID,
        title="Line planning",
        description=_PURPOSE,
        version=version("privol"),
        keywords=["public transport", "line planning", "optimisation"],
        jobControlOptions=["sync-execute", "async-execute", "dismiss"],
        outputTransmission=["value", "reference"],
        links=[OgcLink(href=url, rel="self"), OgcLink(href=f"{url}/execution", rel=f"{RELATIONS}execute")],
    )
