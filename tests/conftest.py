"""Fixtures for every test: real servers, real databases, and the shared data where it is at hand."""

from contextlib import ExitStack

import pytest

from tests.support.processes import ROOT, Privol

pytest.register_assert_rewrite("tests.solvers.oracle.judging")

KEYS = "tram-office:tram-secret-1,tram-office:tram-secret-2,bus-office:bus-secret"


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "tools" / "accept.py").exists():
        pytest.skip("the folder ../shared, with the reference cases and public data, is not here")
    return folder


def _running(folder, **settings):
    process = Privol(folder, "serve", **settings)
    try:
        yield process.ready()
    finally:
        process.stop()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A server with default settings. Tests share it, so leave no job running."""
    yield from _running(tmp_path_factory.mktemp("server"))


@pytest.fixture(scope="session")
def client(server):
    return server.client


@pytest.fixture(scope="session")
def keyed_server(tmp_path_factory, postgres):
    """A shared server on PostgreSQL that needs one of `KEYS`: `keyed_server.connect("bus-secret")`."""
    yield from _running(tmp_path_factory.mktemp("keyed"), api_keys=KEYS, database_url=postgres.new_database())


@pytest.fixture
def start(tmp_path):
    """Starts a process for this test alone: `start("serve", "--no-worker", max_threads=2).ready()`."""
    with ExitStack() as stack:

        def start_one(*arguments, **settings):
            process = Privol(tmp_path, *arguments, **settings)
            stack.callback(process.kill)
            return process

        yield start_one


@pytest.fixture(scope="session")
def postgres():
    from tests.support.postgres import running_postgres

    with running_postgres() as running:
        yield running


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """An empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/privol.db"
    return request.getfixturevalue("postgres").new_database()
