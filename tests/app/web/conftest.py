"""A real Chromium on the page."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.planner import Planner
from tests.support.processes import PATIENCE


# Not for the session: while Playwright runs, it holds the thread's event loop, which other tests need.
@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if path is None:
        pytest.skip("the page's tests need chromium on PATH")
    expect.set_options(timeout=1000 * PATIENCE / 4)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture
def planner(browser, server):
    """Whatever a test does, the console must stay clean, and no other host may be asked."""
    # What a browser's own bars leave of a laptop's 1366 by 768.
    context = browser.new_context(viewport={"width": 1366, "height": 650}, reduced_motion="reduce")
    context.set_default_timeout(1000 * PATIENCE / 4)
    user = Planner(context.new_page(), server.url)
    yield user
    context.close()
    assert user.complaints == []
    assert user.hosts <= user.expected_hosts
