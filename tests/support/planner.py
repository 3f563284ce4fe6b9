"""A planner at the page, who finds things by the words on the screen."""

import json
import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.processes import ROOT

# Colours of app/web/static/map/colours.js.
SHORT, LIMITING, NEUTRAL, DRAWN = "#7d0f22", "#ffc247", "#a9b4bd", "#c2187a"

_COUNT_PIXELS = """async (colour) => {
  await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  const canvas = document.querySelector("#map canvas");
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  const pixels = new DataView(copy.getImageData(0, 0, canvas.width, canvas.height).data.buffer);
  const wanted = colour && parseInt(`${colour.slice(1)}ff`, 16);
  let count = 0;
  for (let at = 0; at < pixels.byteLength; at += 4) {
    count += colour ? pixels.getUint32(at) === wanted : pixels.getUint8(at + 3) > 0;
  }
  return count;
}"""


def town(**changes):
    return {**json.loads((ROOT / "examples" / "town.json").read_text(encoding="utf-8")), **changes}


class Planner:
    def __init__(self, page, url):
        self.page = page
        self.complaints, self.hosts, self.expected_hosts = [], set(), set()
        self.expected_refusals = set()
        self.use(url)
        page.on("console", self._hear)
        page.on("pageerror", lambda error: self.complaints.append(error.stack))
        page.on("request", lambda request: self.hosts.add(urlsplit(request.url.removeprefix("blob:")).netloc))

    def _hear(self, message):
        # A browser logs every refusal, even one that the page goes on to explain.
        expected = any(f"status of {status}" in message.text for status in self.expected_refusals)
        if message.type in ("error", "warning") and not expected:
            self.complaints.append(message.text)

    def use(self, url):
        self.url = url
        self.expected_hosts.add(urlsplit(url).netloc)

    def visit(self, fragment=""):
        self.page.goto(f"{self.url}/#{fragment}")

    def choose_files(self, files):
        self.page.get_by_label("Drop files here").set_input_files(files)

    def choose_problem(self, problem):
        content = json.dumps(problem).encode()
        self.choose_files({"name": "problem.json", "mimeType": "application/json", "buffer": content})

    def open(self, problem):
        self.visit()
        self.choose_problem(problem)
        expect(self.button("Solve")).to_be_visible()
        expect(self.page.get_by_role("tab", name="Sections")).to_be_visible()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def field(self, label):
        return self.page.locator("#problem").get_by_label(label)

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self.page.get_by_role("tabpanel")

    def figure(self, label):
        return self.page.locator(".tiles div", has=self.page.get_by_text(label, exact=True)).locator("dd")

    @property
    def verdict(self):
        return self.page.locator("#verdict h2")

    @property
    def job(self):
        return {"id": re.search(r"job=([^&]+)", self.page.url)[1]}

    def solve(self, act=None):
        """Presses Solve, or does what else starts a job, and waits for that job's end."""
        before = self.page.url
        (act or self.page.get_by_role("button", name=re.compile(r"^Solve( again)?$")).click)()
        expect(self.page).not_to_have_url(before)
        expect(self.button("Solve again")).to_be_visible()
        return self.job

    def download(self, label):
        with self.page.expect_download() as download:
            self.button(label).click()
        return download.value

    def pixels(self, colour=None):
        """How many of the map's pixels have this colour, or any."""
        return self.page.evaluate(_COUNT_PIXELS, colour)

    def type_stop(self, name):
        self.page.locator("#find-stop").fill(name)
        self.page.keyboard.press("Enter")

    def click_middle_of_map(self):
        self.pixels()
        self.page.get_by_role("application").click()
