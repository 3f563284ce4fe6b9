"""A request's heavy part harms no other request."""

import asyncio
import os

import pytest

from app.compute import quotas
from app.compute.requests import RequestRunner
from app.errors import TooLarge, Unavailable
from app.settings import Settings
from tests.support import tasks


@pytest.fixture(scope="module")
def warm_runner():
    runner = RequestRunner(Settings())
    runner.pool.start()
    runner.pool.warm.wait()
    yield runner
    runner.pool.close()


@pytest.fixture
def runner_with(warm_runner):
    def make(**settings):
        runner = RequestRunner(Settings(**settings))
        runner.pool = warm_runner.pool
        return runner

    return make


def test_large_requests_leave_a_process_for_small_ones(runner_with, tmp_path):
    """The large ones end only after the small one has."""

    async def race(runner):
        large = [
            asyncio.create_task(runner.run(tasks.wait_for, tmp_path / "go", bytes(2**20))) for _ in range(3)
        ]
        await asyncio.sleep(0.2)
        small = await runner.run(os.getpid)
        (tmp_path / "go").touch()
        return small, await asyncio.gather(*large)

    small, large = asyncio.run(race(runner_with()))
    assert small != large[0]


@pytest.mark.parametrize(
    ("settings", "task", "error", "words"),
    [
        ({"max_request_seconds": 0.3}, (tasks.hoard, 0), TooLarge, "PRIVOL_MAX_REQUEST_SECONDS"),
        ({"max_memory_mb": 400}, (tasks.hoard, 400), TooLarge, "PRIVOL_MAX_MEMORY_MB"),
        ({}, (os._exit, 9), Unavailable, "was ended by exit code 9"),
        ({}, (int, "x"), RuntimeError, "ValueError"),
    ],
)
def test_a_task_that_goes_wrong_costs_only_its_own_process(runner_with, settings, task, error, words):
    with pytest.raises(error, match=words):
        asyncio.run(runner_with(**settings).run(*task))
    assert asyncio.run(runner_with().run(abs, -1)) == 1


def test_in_a_full_container_only_a_large_task_is_stopped(runner_with, monkeypatch, tmp_path):
    (tmp_path / "memory.stat").write_text(f"anon {950 * 2**20}\n")
    monkeypatch.setattr(quotas.own(), "memory", lambda: quotas.MemoryQuota(1000, tmp_path))
    with pytest.raises(TooLarge, match="container's 1000 MB"):
        asyncio.run(runner_with().run(tasks.hoard, 150))
    with pytest.raises(TooLarge, match="PRIVOL_MAX_REQUEST_SECONDS"):
        asyncio.run(runner_with(max_request_seconds=0.5).run(tasks.hoard, 20))


def test_no_library_starts_a_thread_for_each_processor(runner_with):
    """One runs the task, and one watches the parent."""
    assert asyncio.run(runner_with().run(tasks.threads_after_algebra)) == 2
