"""OGC API - Processes 1.0 (OGC 18-062r2), as a thin layer over the same jobs and keys."""

from fastapi import APIRouter

from app.api.ogc import discovery, execution, jobs

router = APIRouter(tags=["OGC API - Processes"])
router.include_router(discovery.router)
router.include_router(execution.router)
router.include_router(jobs.router)
