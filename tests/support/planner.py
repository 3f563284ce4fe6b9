"""A planner at the page, who finds things by the words on the screen."""

import json
import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.processes import ROOT

# Colours of app/web/static/map/colours.js.
SHORT, LIMITING, NEUTRAL, DRAWN = "#7d0f22", "#ffc247", "#a9b4bd", "#c2187a"
QUICKER, SLOWER = ("#2166ac", "#67a9cf", "#c0dcee"), ("#fbd9a6", "#f0a04b", "#b35806")

_FIND_PIXELS = """async (colour) => {
  do await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  while (document.querySelector("#map").ariaBusy === "true");
  const canvas = document.querySelector("#map canvas");
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  const pixels = new DataView(copy.getImageData(0, 0, canvas.width, canvas.height).data.buffer);
  const wanted = colour && parseInt(`${colour.slice(1)}ff`, 16);
  const found = [];
  for (let at = 0; at < pixels.byteLength; at += 4) {
    if (colour ? pixels.getUint32(at) === wanted : pixels.getUint8(at + 3) > 0) found.push(at / 4);
  }
  const place = (at) => ({ x: at % canvas.width, y: Math.floor(at / canvas.width) });
  const [top, middle, bottom] = [0, found.length >> 1, -1].map((index) => place(found.at(index)));
  return { count: found.length, top: top.y, bottom: bottom.y, middle };
}"""


def town(**changes):
    return {**json.loads((ROOT / "examples" / "town.json").read_text(encoding="utf-8")), **changes}


def text_file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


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
        self.choose_files(text_file("problem.json", json.dumps(problem)))

    def posted(self, client):
        return client.get(f"/v1/jobs/{self.job['id']}/problem").json()

    def open(self, problem):
        self.visit()
        self.choose_problem(problem)
        expect(self.button("Solve")).to_be_visible()
        expect(self.page.get_by_role("tab", name="Loads")).to_be_visible()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def field(self, label):
        return self.page.locator("#problem").get_by_label(label)

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self.page.get_by_role("tabpanel")

    def tile(self, label):
        return self.page.locator(".tiles div", has=self.page.get_by_text(label, exact=True))

    def figure(self, label):
        return self.tile(label).locator("dd").first

    def line(self, id):
        """Its row in the open tab."""
        return (
            self.page.get_by_role("tabpanel")
            .get_by_role("row")
            .filter(has=self.page.get_by_title(id, exact=True))
        )

    @property
    def card(self):
        return self.page.get_by_role("region", name="What is selected")

    @property
    def verdict(self):
        return self.page.locator("#verdict h2")

    @property
    def job(self):
        return {"id": re.search(r"job=([^&]+)", self.page.url)[1]}

    def solve(self, act=None):
        """Presses Solve, or does what else starts a job, and waits for that job's end."""
        before = self.page.url
        (act or self.page.get_by_role("button", name=re.compile(r"^Solve( again| the rest)?$")).click)()
        expect(self.page).not_to_have_url(before)
        expect(self.button("Solve again")).to_be_visible()
        return self.job

    def download(self, label):
        with self.page.expect_download() as download:
            self.button(label).click()
        return download.value

    def pixels(self, colour=None):
        """How many of the map's pixels have this colour, or any."""
        return self.painted(colour)["count"]

    def painted(self, colour):
        """Those pixels' count, top and bottom, and the middle one."""
        return self.page.evaluate(_FIND_PIXELS, colour)

    def tab_to(self, target, key="Tab"):
        expect(target).to_be_visible()
        for _ in range(80):
            if target.evaluate("element => element === document.activeElement"):
                return
            self.page.keyboard.press(key)
        raise AssertionError(f"{key} never reaches {target}")

    def press(self, target, key="Tab"):
        """Reaches a control and uses it, by keyboard."""
        self.tab_to(target, key)
        self.page.keyboard.press("Enter")

    def press_keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def type_stop(self, name):
        self.page.locator("#find-stop").fill(name)
        self.page.keyboard.press("Enter")

    def click_middle_of_map(self):
        self.pixels()
        self.page.get_by_role("application").click()
