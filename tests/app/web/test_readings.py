"""How the files were read, and correcting it."""

import json

from playwright.sync_api import expect

from tests.support.planner import text_file, town

EDGES = text_file("edges.csv", "from,to,time,other\nA,B,4,240\nB,C,6,300\n")
TRIPS = text_file("trips.csv", "origin,destination,trips\nA,C,90\n")


def saved(planner):
    return json.loads(planner.download("Save as JSON").path().read_bytes())


def test_a_column_and_its_unit_are_corrected_by_keyboard_and_the_draft_survives_a_reload(planner):
    page = planner.page
    planner.visit()
    planner.choose_files([EDGES, TRIPS])
    edges = page.get_by_role("region", name="edges.csv")
    expect(edges.get_by_label("What edges.csv holds")).to_have_value("edges")
    expect(edges).to_contain_text("2 rows used")
    expect(edges.get_by_role("row").nth(1).get_by_role("cell")).to_have_text(["A", "B", "4", "240"])
    planner.tab_to(edges.get_by_label("column other"))
    planner.press_keys("ArrowDown", "ArrowDown", "ArrowDown")
    expect(edges.get_by_label("column from")).to_have_value("from")
    expect(edges.get_by_label("column time")).to_have_value("")
    planner.press_keys("Tab", "s")
    planner.press(planner.button("Read the files"), "Shift+Tab")
    planner.press(planner.button("Continue to the map"))
    assert [edge["minutes"] for edge in saved(planner)["edges"]] == [4, 5]

    page.reload()
    page.get_by_role("link", name="Change files").click()
    expect(edges.get_by_label("unit of minutes")).to_have_value("seconds")
    page.get_by_label("Demand scale").fill("2")
    planner.button("Read the files").click()
    planner.button("Continue to the map").click()
    problem = saved(planner)
    assert (problem["edges"][1]["minutes"], problem["demand"][0]["passengers"]) == (5, 180)


def test_a_file_that_is_not_understood_is_shown_and_can_be_explained(planner):
    planner.expected_refusals = {422}
    planner.visit()
    planner.choose_files([text_file("<b>.csv", "qa,qb,qc\n<b>A</b>,B,4\nB,C,6\n")])
    table = planner.page.get_by_role("region", name="<b>.csv")
    expect(table).to_contain_text("<b>A</b>")
    table.get_by_label("What <b>.csv holds").select_option("edges")
    for column, field in (("qa", "from"), ("qb", "to"), ("qc", "minutes")):
        table.get_by_label(f"column {column}").select_option(field)
    planner.button("Read the files").click()
    planner.button("Continue to the map").click()
    assert [(edge["from"], edge["minutes"]) for edge in saved(planner)["edges"]] == [
        ("<b>A</b>", 4),
        ("B", 6),
    ]
    expect(planner.page.locator("b")).to_have_count(0)


def test_a_feed_alone_says_what_it_can_tell_and_too_much_demand_is_doubted(planner, client):
    page = planner.page
    job = client.ended(client.submit(town()))
    feed = client.get(f"/v1/jobs/{job['id']}/solution", params={"format": "gtfs"}).content
    planner.visit()
    planner.choose_files({"name": "feed.zip", "mimeType": "application/zip", "buffer": feed})
    expect(page.locator("#found")).to_contain_text("There is no demand in these files")
    planner.button("Continue to the map").click()
    planner.page.get_by_text("More requirements").click()
    planner.field("Most lines changed").fill("0")
    planner.solve()
    expect(planner.verdict).to_have_text("Today's service, unchanged")
    expect(page.locator("#headline")).to_contain_text("They cannot show how full lines are")
    expect(planner.tile("Reserve")).to_have_count(0)

    page.get_by_role("link", name="Add a demand file").click()
    planner.choose_files(text_file("trips.csv", "from,to,passengers\nHarbour,University,9000\n"))
    doubt = page.locator("#found .doubt").first.inner_text()
    planner.button("Continue to the map").click()
    planner.solve()
    page.reload()
    expect(planner.tile("Vehicles")).to_contain_text("today")
    expect(page.locator("#headline .doubt").first).to_have_text(doubt)
