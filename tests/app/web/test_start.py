"""From files, an example or an earlier job to a problem on the map."""

import json

from playwright.sync_api import expect

from tests.support.planner import LIMITING, town
from tests.support.problems import quick_problem


def test_an_example_becomes_a_plan_by_keyboard_alone(planner, client):
    page = planner.page
    planner.visit()
    planner.tab_to(page.locator("#examples").get_by_role("link", name="The largest reserve"))
    page.keyboard.press("Enter")
    planner.tab_to(planner.button("Solve"))
    solution = client.solution(planner.solve(lambda: page.keyboard.press("Enter")))
    expect(planner.figure("Reserve")).to_have_text(f"{solution['reserve']:.2f}")

    planner.tab_to(page.get_by_role("tab", name="Lines"))
    planner.press_keys("ArrowRight", "ArrowRight")
    expect(page.get_by_role("tab", name="Loads")).to_be_focused()
    assert planner.pixels(LIMITING) > 0
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#card").get_by_role("img", name="limiting")).to_be_visible()
    expect(page.get_by_role("tabpanel").get_by_role("button", pressed=True)).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.locator("#card")).to_be_empty()
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")


def test_a_citys_feed_leads_to_a_plan_and_its_geojson(planner, client, shared):
    planner.visit()
    planner.choose_files(shared / "data" / "gtfs" / "plzen.zip")
    planner.button("Continue to the map").click()
    expect(planner.verdict).to_have_text("Today's service")
    fleet = planner.page.locator("#fields section", has=planner.page.get_by_role("heading", name="Fleet"))
    expect(fleet).to_contain_text("these places are assumed: tram 200")
    expect(fleet).not_to_contain_text("Set fleet")
    planner.field("Time limit").fill("10")
    solution = client.solution(planner.solve())
    expect(planner.figure("Vehicles")).to_have_text(str(solution["vehicles"]))
    expect(planner.page.locator("#headline")).to_contain_text("There is no demand")
    assert planner.pixels() > 5000
    planner.tab("Download")
    features = json.loads(planner.download("GeoJSON").path().read_bytes())["features"]
    assert len(features) > len(solution["lines"]) > 0


def test_a_dropped_feed_can_be_read_again_for_other_periods(planner, client):
    job = client.ended(client.submit(town()))
    feed = client.get(f"/v1/jobs/{job['id']}/solution", params={"format": "gtfs"}).content
    planner.visit()
    dropped = planner.page.evaluate_handle(
        """bytes => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([new Uint8Array(bytes)], "feed.zip"));
          return transfer;
        }""",
        list(feed),
    )
    planner.page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    planner.button("Continue to the map").click()
    planner.page.get_by_role("link", name="Change files, day or periods").click()

    planner.expected_refusals = {422}
    periods = planner.page.get_by_label("Periods", exact=True)
    periods.fill("soon")
    planner.button("Read the files").click()
    expect(planner.page.locator(".option", has=periods)).to_contain_text("must be a comma-separated list")
    periods.fill("early=07:00-07:30, late=07:30-08:00")
    planner.button("Read the files").click()
    planner.button("Continue to the map").click()
    expect(planner.page.get_by_role("group", name="Period").get_by_role("button")).to_have_text(
        ["early", "late"]
    )
    planner.solve()
    expect(planner.tab("Figures").get_by_role("columnheader", name="Today")).to_be_visible()


def test_a_faulty_file_is_explained_and_can_be_replaced(planner):
    planner.expected_refusals = {422}
    planner.visit()
    planner.choose_problem(town(requirements={"max_line": 3}))
    expect(planner.page.locator("#files-form")).to_contain_text('Did you mean "max_lines"?')
    planner.choose_problem(town())
    expect(planner.verdict).to_have_text("Not solved yet")


def test_an_earlier_job_opens_from_the_list_and_by_link_until_it_is_deleted(planner, client):
    page = planner.page
    job = client.ended(client.submit(quick_problem(name="Last winter")))
    planner.visit()
    page.get_by_role("link", name="Last winter").click()
    expect(planner.figure("Vehicles")).to_have_text("4")
    page.reload()
    expect(planner.figure("Vehicles")).to_have_text("4")

    page.get_by_role("link", name="Files, examples and jobs").click()
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete Last winter").click()
    expect(page.get_by_role("link", name="Last winter")).to_have_count(0)
    planner.expected_refusals = {404}
    planner.visit(f"job={job['id']}")
    expect(page.locator("#trouble")).to_contain_text(client.get(f"/v1/jobs/{job['id']}").json()["detail"])
    expect(page.locator("#start")).to_be_visible()


def test_a_key_is_asked_for_and_serves_downloads_too(planner, keyed_server):
    page = planner.page
    with keyed_server.connect("bus-secret") as client:
        job = client.ended(client.submit(quick_problem()))
    planner.expected_refusals = {401}
    planner.use(keyed_server.url)
    planner.visit(f"job={job['id']}")
    key = page.get_by_role("dialog").get_by_label("API key", exact=True)
    key.fill("mistyped")
    key.press("Enter")
    expect(page.get_by_text("That key is not known")).to_be_visible()
    key.fill("bus-secret")
    key.press("Enter")
    expect(planner.figure("Vehicles")).to_have_text("4")

    page.reload()
    planner.tab("Download")
    assert b"long" in planner.download("CSV").path().read_bytes()
    assert page.evaluate("localStorage.length") == 0
    planner.button("API key").click()
    planner.button("Forget my key").click()
    expect(planner.figure("Vehicles")).to_have_count(0)
    expect(key).to_be_visible()
