"""The report in a real browser, as the service sends it."""

import json

from tests.support.fork import fork
from tests.support.processes import run_privol

HOSTILE = "</title></style></svg><img src=x onerror=alert(1)><script>alert(2)</script>\"'&amp;\u202e"


def hostile_town():
    data = fork(
        name=HOSTILE,
        objective="min_travel_minutes",
        caveats=[{"code": "x", "message": HOSTILE, "doubt": True}],
    )
    for item in (*data["stops"], *data["zones"], *data["lines"]):
        item["name"] = HOSTILE
    data["lines"][1]["meta"] = {"color": 'url(x)" onload="alert(3)'}
    data["options"] = {"time_limit_seconds": 2}
    return json.loads(json.dumps(data).replace('"bus"', '"<b>bus"').replace('"2"', '"\\"><i>"'))


def test_the_report_loads_nothing_runs_nothing_and_keeps_names_as_text(browser, client, tmp_path):
    job = client.ended(client.submit(hostile_town()))
    answer = client.get(f"/v1/jobs/{job['id']}/solution", params={"format": "html"})
    assert answer.headers["content-disposition"].startswith("attachment")
    assert {"default-src 'none'", "sandbox"} <= set(answer.headers["content-security-policy"].split("; "))
    (file := tmp_path / "report.html").write_bytes(answer.content)
    # Once without its policy too, which would otherwise hide a slip in the markup.
    for bypass in (False, True):
        page, heard = browser.new_page(bypass_csp=bypass, viewport={"width": 688, "height": 1000}), []
        for event in ("request", "console", "dialog", "pageerror"):
            page.on(event, lambda news, heard=heard: heard.append(getattr(news, "url", news)))
        page.goto(file.as_uri())
        page.emulate_media(media="print")
        assert heard == [file.as_uri()]
        assert page.locator("script, img, i, a, link, iframe, [href], [src], [style], [onload]").count() == 0
        assert page.locator("h1").inner_text() == HOSTILE[:-1]
        assert page.locator(".doubts li").first.inner_text() == HOSTILE[:-1]
        assert page.locator("svg.map").count() >= 3
        assert page.evaluate("getComputedStyle(document.body).margin") == "0px"
        assert page.evaluate("document.documentElement.scrollWidth") == 688
    assert b"/MediaBox [0 0 594" in page.pdf(prefer_css_page_size=True)


def test_the_command_writes_the_report_and_shows_today_beside_the_plan(tmp_path):
    caveats = [{"code": "x", "message": "Demand is a guess.", "doubt": True}]
    data = fork(objective="min_travel_minutes", caveats=caveats, options={"time_limit_seconds": 2})
    del data["lines"][2]
    result = run_privol("solve", "-", "-o", tmp_path / "report.html", input=json.dumps(data).encode())
    lines = [" ".join(line.split()) for line in result.stdout.decode().splitlines()]
    assert "Travel minutes 28.25 27 -4.4%" in lines
    assert any(line.startswith("1 Abbey (A) – Castle (C) (3 stops) 3 × bus") for line in lines)
    assert lines[-1] == "In doubt: Demand is a guess."
    assert "1.2 minutes quicker" in (tmp_path / "report.html").read_text(encoding="utf-8")
