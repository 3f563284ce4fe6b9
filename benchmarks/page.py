"""From dropped files to the report, timed in Chromium: `python -m benchmarks.page FILE...`."""

import argparse
import shutil
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from tests.support.planner import Planner
from tests.support.processes import Privol

PATIENCE_MS = 600_000
_NOTE_FRAMES = """() => {
  window.frames_seen = [];
  requestAnimationFrame(function note(now) { frames_seen.push(now); requestAnimationFrame(note); });
}"""
_AWAIT_FIGURES = """async () => {
  while (document.querySelector("#result").ariaBusy === "true") await new Promise(requestAnimationFrame);
}"""


@contextmanager
def _timed(step: str) -> Iterator[None]:
    began = time.perf_counter()
    yield
    print(f"{step:<28}{time.perf_counter() - began:6.1f} s")


def _to_the_report(planner: Planner, files: list[Path]) -> None:
    with _timed("Read the files"):
        planner.choose_files(files)
        planner.button("Continue to the map").click()
    with _timed("Show today's service"):
        expect(planner.verdict).to_have_text("Today's service")
    with _timed("Solve"):
        planner.solve()
    with _timed("Download the report"):
        planner.tab("Download")
        planner.download("Report").path()


def _frame_times(page: Page) -> list[float]:
    """While the map is dragged and zoomed, in milliseconds."""
    page.get_by_role("application").hover()
    page.evaluate(_NOTE_FRAMES)
    page.mouse.down()
    for x, y in ((900, 400), (700, 600), (850, 500)):
        page.mouse.move(x, y, steps=30)
    page.mouse.up()
    for _ in range(30):
        page.mouse.wheel(0, -12)
    seen = page.evaluate("frames_seen")
    return [later - earlier for earlier, later in pairwise(seen)]


def _edit(planner: Planner) -> None:
    planner.page.get_by_role("tabpanel").get_by_role("rowheader").first.click()
    for _ in range(3):
        more = str(int(planner.figure("Vehicles").inner_text().replace(",", "")) + 1)
        with _timed("Figures after an edit"):
            planner.card.get_by_role("button", name="more").first.click()
            planner.page.evaluate(_AWAIT_FIGURES)
        assert planner.figure("Vehicles").inner_text().replace(",", "") == more


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="Feeds, with zones, counts or population.")
    files = parser.parse_args().files
    expect.set_options(timeout=PATIENCE_MS)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Privol(Path(folder), "serve")
        try:
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=["--disable-gpu"]
            )
            page = browser.new_page(viewport={"width": 1920, "height": 1080})
            page.set_default_timeout(PATIENCE_MS)
            planner = Planner(page, server.ready().url)
            planner.visit()
            with _timed("From the drop to the report"):
                _to_the_report(planner, files)
            planner.tab("Lines")
            planner.pixels()
            frames = _frame_times(page)
            middle, slow = statistics.median(frames), statistics.quantiles(frames, n=20)[-1]
            print(f"Frames of a moving map: median {middle:.0f} ms, 95% within {slow:.0f} ms")
            _edit(planner)
        finally:
            server.stop()


if __name__ == "__main__":
    main()
