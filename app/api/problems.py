"""The routes that answer at once and store nothing."""

from fastapi import APIRouter, Request, Response

from app.api.dependencies import Runner, TheService, TheSettings
from app.api.description import takes
from app.api.errors import refusals
from app.compute import tasks
from schemas import Evaluation, Problem
from schemas.job import Catalogue, Validation
from schemas.problem import EvaluationRequest

router = APIRouter(prefix="/v1", tags=["Problems"])


@router.post("/validate", openapi_extra=takes(Problem))
async def validate_problem(request: Request, runner: Runner, settings: TheSettings) -> Validation:
    """The 422 that a job would get, or the problem's warnings."""
    return Validation(warnings=await runner.run(tasks.validate, await request.body(), settings))


@router.post("/evaluate", response_model=Evaluation, openapi_extra=takes(EvaluationRequest))
async def evaluate_plan(request: Request, runner: Runner, settings: TheSettings) -> Response:
    """The figures of a given plan, and the rules that it breaks."""
    content = await runner.run(tasks.evaluate, await request.body(), settings)
    return Response(content, media_type="application/json")


@router.get("/requirements", response_model=Catalogue, responses=refusals(503))
async def list_requirements(request: Request, service: TheService) -> Response:
    """What can be asked, each with a problem that is ready to post."""
    state = request.app.state
    if not hasattr(state, "catalogue"):
        state.catalogue = await service.runner.run(tasks.catalogue)
    return Response(state.catalogue, media_type="application/json")
