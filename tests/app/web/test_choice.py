"""Route choice on the page: today beside the plan, winners and losers, and load profiles."""

import re

from playwright.sync_api import expect

from solvers.catalogue.riverside import riverside_entry
from tests.support.planner import QUICKER, SLOWER, town


def percent(share):
    return f"{100 * share:.{1 if share < 0.1 else 0}f}".removesuffix(".0") + "%"


def test_moving_buses_shows_who_gains_who_loses_and_a_lines_load(planner, client):
    problem = riverside_entry().problem
    planner.open(problem)
    expect(planner.tab("Travel time").get_by_role("row")).to_have_count(len(problem["zones"]) + 1)
    planner.tab("Lines")
    plan = {line["id"]: line for line in riverside_entry().problem["current_plan"]["lines"]}
    for line, buses in (("1", 2), ("2", 6)):
        plan[line]["services"][0]["vehicles"]["bus"] = buses
        planner.line(line).click()
        planner.card.get_by_label("bus on this line").fill(str(buses))
        planner.press_keys("Enter")
        expect(planner.page.locator("#edits")).to_contain_text(f"{buses} vehicles on line {line}")
    asked = {"problem": problem, "plan": {"lines": list(plan.values())}}
    figures = client.post("/v1/evaluate", json=asked).json()
    travel = figures["travel"]
    expect(planner.tile("Travel time").locator("dd")).to_contain_text(
        [f"{travel['minutes']:.1f} min", f"today {travel['minutes_today']:.1f}"]
    )
    expect(planner.figure("Fullest line")).to_have_text(f"{100 / figures['reserve']:.0f}%")

    planner.button("Full").click()
    expect(planner.page.get_by_role("tabpanel").locator(".badge").first).to_have_text("1")
    planner.button("Show line 1").click()
    (service,) = next(line["services"] for line in figures["lines"] if line["id"] == "1")
    bars = planner.card.locator(".bars > span")
    loads = [int(re.search(r": (\d+) passengers", bar.get_attribute("title"))[1]) for bar in bars.all()]
    assert loads == [round(one["load"]) for one in service["profile"]]
    overfull = sum(load > service["places_per_hour"] for load in loads)
    assert planner.card.locator(".overfull").count() == overfull > 0

    planner.press_keys("Escape")
    shares = planner.page.get_by_role("button", name="of trips gain")
    expect(shares.locator("strong")).to_have_text(
        [percent(travel[f"{who}_share"]) for who in ("gaining", "losing")]
    )
    planner.press(shares, "Shift+Tab")
    assert min(sum(map(planner.pixels, colours)) for colours in (QUICKER, SLOWER)) > 3000
    tables = planner.page.get_by_role("tabpanel").get_by_role("table")
    expect(tables.filter(has_text="Slower from")).to_contain_text("Willow Green")
    best = min(travel["by_origin"], key=lambda origin: origin["minutes"] - origin["minutes_today"])
    (name,) = (zone["name"] for zone in problem["zones"] if zone["id"] == best["id"])
    expect(tables.filter(has_text="Quicker from").get_by_role("rowheader").first).to_have_text(name)
    planner.page.get_by_role("application").click(position=planner.painted(SLOWER[-1])["middle"])
    expect(planner.card).to_contain_text(re.compile(r"Change\+[\d.]+ min"))

    planner.button("Today").click()
    assert sum(map(planner.pixels, SLOWER)) == 0


def test_trips_that_an_edit_strands_are_named_beside_the_figures(planner):
    planner.open(riverside_entry().problem)
    planner.line("6").click()
    planner.button("Remove").click()
    expect(planner.page.locator("#headline .doubt")).to_contain_text("from Millside to")
    planner.button("Put it in the plan").click()
    expect(planner.page.locator("#headline .doubt")).to_have_count(0)
    expect(planner.tab("Changes")).to_contain_text("Unchanged: 7 lines")


def test_a_fixed_load_plan_is_checked_with_route_choice_and_solved_so(planner, client):
    problem = town(options={"time_limit_seconds": 3})
    planner.open(problem)
    fixed = client.solution(planner.solve())
    planner.press(planner.button("Check with route choice"))
    asked = {"problem": problem | {"route_choice": {}}, "plan": fixed}
    checked = client.post("/v1/evaluate", json=asked).json()
    expect(planner.figure("Travel time")).to_have_text(f"{checked['travel']['minutes']:.1f} min")
    expect(planner.page.locator("#headline")).to_contain_text("overfull")
    expect(planner.button("Solve with route choice")).to_be_focused()
    solution = client.solution(planner.solve(lambda: planner.press_keys("Enter")))
    assert planner.posted(client) == asked["problem"]
    assert solution["reserve"] >= checked["reserve"]


def test_the_quickest_trips_bring_route_choice_and_its_weights(planner, client):
    planner.open(town(fleet=[{"id": "bus", "capacity": 140, "count": 26}], options={"time_limit_seconds": 1}))
    planner.field("Goal").select_option(label="The quickest trips with this fleet")
    expect(planner.field("Passengers choose their way")).to_be_checked()
    planner.page.get_by_text("What they mind").click()
    planner.field("A minute's wait counts as").fill("2")
    planner.field("A transfer counts as").fill("8")
    solution = client.solution(planner.solve())
    assert planner.posted(client)["route_choice"] == {"wait_weight": 2, "transfer_minutes": 8}
    expect(planner.figure("Travel time")).to_have_text(f"{solution['travel']['minutes']:.1f} min")

    planner.field("Passengers choose their way").uncheck()
    expect(planner.field("Goal")).to_have_value("max_reserve")


def test_one_click_on_the_first_example_shows_what_changes_for_whom(planner, client):
    planner.visit()
    job = planner.solve(lambda: planner.press(planner.page.locator("#examples").get_by_role("link").first))
    travel = client.solution(job)["travel"]
    assert travel["minutes"] < travel["minutes_today"]
    expect(planner.page.locator("#headline")).to_contain_text(
        f"{percent(travel['gaining_share'])} of trips gain"
    )
    counts = planner.page.locator("#headline .counts .tag")
    expect(counts).to_contain_text(["new", "rerouted", "more frequent", "less frequent", "gone"])
    planner.tab("Who gains")
    assert min(sum(map(planner.pixels, colours)) for colours in (QUICKER, SLOWER)) > 1000
    compared = client.get(f"/v1/jobs/{job['id']}/comparison", params={"with": "current"}).json()
    rerouted = [change for change in compared["changed"] if change["rerouted"]]
    listed = planner.tab("Changes")
    for heading, lines in (("New", compared["added"]), ("Gone", compared["dropped"]), ("Rerouted", rerouted)):
        badges = listed.get_by_role("table").filter(has_text=f"{heading}:").locator(".badge")
        assert sorted(badges.all_inner_texts()) == sorted(line["id"] for line in lines)

    planner.page.go_back()
    expect(planner.page.locator("#start")).to_be_visible()
