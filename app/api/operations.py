"""The routes for probes and monitoring. They need no key and tell nothing of any job or caller."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import get_args

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, Metric, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from app.api.dependencies import TheService
from app.api.errors import refusals
from app.jobs.database import OUTAGE
from app.jobs.heartbeat import count_workers
from app.jobs.service import Service
from schemas.job import Health, JobStatus

router = APIRouter(tags=["Operations"])


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def get_health() -> Health:
    """The process is alive."""
    return Health(status="ok")


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses=refusals(503))
def get_readiness(service: TheService) -> Health:
    """The database answers, and the solvers are warm."""
    service.store.oldest_waiting()
    service.check_solvers()
    return Health(status="ok")


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def get_metrics(request: Request, service: TheService) -> Response:
    """Prometheus metrics: this process's requests, and the jobs and workers of the whole service."""
    text = generate_latest(request.app.state.metrics.registry) + generate_latest(_DatabaseMetrics(service))
    return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)


class _DatabaseMetrics(Collector):
    def __init__(self, service: Service) -> None:
        self._service = service

    def collect(self) -> list[Metric]:
        try:
            figures = list(self._figures())
        except OUTAGE:
            figures = []
        return [
            GaugeMetricFamily("privol_database_up", "1 if the database answers.", bool(figures)),
            *figures,
        ]

    def _figures(self) -> Iterator[Metric]:
        store = self._service.store
        counts = store.count_by_status()
        jobs = GaugeMetricFamily("privol_jobs", "Stored jobs.", labels=["status"])
        for status in get_args(JobStatus):
            jobs.add_metric([status], counts.get(status, 0))
        yield jobs
        now = datetime.now(UTC)
        age = (now - (store.oldest_waiting() or now)).total_seconds()
        yield GaugeMetricFamily("privol_oldest_waiting_seconds", "Age of the oldest queued job.", max(age, 0))
        alive = count_workers(store.engine, self._service.settings.worker_timeout_seconds)
        yield GaugeMetricFamily("privol_workers", "Worker processes with a fresh heartbeat.", alive)
