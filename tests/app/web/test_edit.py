"""Changing a plan by hand."""

import json

import pytest
from playwright.sync_api import expect

from tests.support.planner import town

TODAY = {"1": 6, "2": 7, "3": 5, "4": 3, "5": 5}


def with_today(problem, buses):
    today = [{"id": line, "services": [{"vehicles": {"bus": count}}]} for line, count in buses.items()]
    return problem | {"current_plan": {"lines": today}}


def saved_lines(planner):
    lines = json.loads(planner.download("Save as JSON").path().read_bytes())["lines"]
    return {line["id"]: line for line in lines}


def test_vehicles_are_changed_undone_kept_and_pinned_by_keyboard(planner, client):
    page, problem = planner.page, with_today(town(), TODAY)
    planner.open(problem)
    planner.tab_to(planner.line("1").get_by_role("button"))
    planner.press_keys("ArrowDown", "Enter")
    planner.press(planner.button("One bus more"))
    planner.press_keys("Enter")
    plan = with_today(problem, TODAY | {"2": 9})["current_plan"]
    figures = client.post("/v1/evaluate", json={"problem": problem, "plan": plan}).json()
    expect(planner.tile("Vehicles").locator("dd")).to_have_text(["28", "today 26+2"])
    expect(planner.figure("Average wait")).to_have_text(
        f"{figures['indicators']['average_wait_minutes']:.1f} min"
    )
    expect(page.locator("#headline")).to_contain_text("the fleet has 26")

    for key, vehicles in (("Control+z", "27"), ("Control+z", "26"), ("Control+Shift+z", "27")):
        planner.press_keys(key)
        expect(planner.figure("Vehicles")).to_have_text(vehicles)
    planner.press_keys("Escape", "End", "Enter")
    planner.press(planner.button("Remove"))
    expect(planner.figure("Vehicles")).to_have_text("22")
    planner.field("Longest headway").fill("45")

    page.reload()
    expect(planner.figure("Vehicles")).to_have_text("22")
    expect(planner.field("Longest headway")).to_have_value("45")
    planner.button("Undo").click()
    expect(planner.figure("Vehicles")).to_have_text("27")
    planner.button("Redo").click()
    solution = client.solution(planner.solve(planner.button("Solve the rest").click))
    buses = {line["id"]: line["services"][0]["vehicles"]["bus"] for line in solution["lines"]}
    assert (buses["2"], "5" in buses, sum(buses.values()) <= 26) == (8, False, True)
    expect(planner.line("2").get_by_role("img", name="pinned")).to_be_visible()

    planner.button("Unpin all").click()
    planner.solve()
    assert planner.posted(client)["lines"] == problem["lines"]


def test_an_edited_plan_is_stored_as_it_is_and_downloaded(planner, client):
    job = client.ended(client.submit(town(fleet=[{"id": "bus", "capacity": 70}], objective="min_vehicles")))
    first, *_ = client.solution(job)["lines"]
    planner.visit(f"job={job['id']}")
    planner.line(first["id"]).click()
    planner.card.get_by_label("bus on this line").fill("20")
    planner.press_keys("Enter")
    expect(planner.tab("Changes")).to_contain_text("More frequent: 1")
    vehicles = planner.figure("Vehicles").inner_text()
    planner.tab("Download")
    stored = client.solution(planner.solve(planner.button("Store this plan").click))
    assert (stored["vehicles"], stored["lines"][0]["services"][0]["vehicles"]) == (int(vehicles), {"bus": 20})
    assert b"<svg" in planner.download("Report").path().read_bytes()


def test_an_edit_holds_for_its_period_and_is_undone_if_it_gets_no_figures(planner):
    periods = [{"id": "peak"}, {"id": "evening"}]
    planner.open(with_today(town(periods=periods), TODAY))
    planner.button("evening").click()
    planner.line("1").click()
    planner.button("One bus fewer").click()
    expect(planner.verdict).to_have_text("Your edited plan")
    assert saved_lines(planner)["1"]["max_vehicles"] == {"peak": 6, "evening": 5}

    planner.page.context.set_offline(True)
    planner.button("One bus fewer").click()
    expect(planner.page.locator("#trouble")).to_contain_text("The edit was undone")
    expect(planner.card.get_by_label("bus on this line")).to_have_value("5")
    planner.complaints = [text for text in planner.complaints if "ERR_INTERNET_DISCONNECTED" not in text]


def ladder():
    """A to F in a row, with X beside B and C, and Z beyond F. The way back passes R in place of E."""
    edges = [{"from": a, "to": b, "minutes": 2} for a, b in ("AB", "BC", "CD", "BX", "XC", "FZ")]
    edges[0]["load"] = 10
    edges += [{"from": a, "to": b, "minutes": 2, "one_way": True} for a, b in ("DE", "EF", "FR", "RD")]
    line = {"id": "7", "stops": list("ABCDEF"), "return_stops": list("FRDCBA"), "cycle_minutes": 30}
    fleet = [{"id": "bus", "capacity": 50}]
    return with_today(
        {"edges": edges, "lines": [line], "fleet": fleet, "objective": "min_vehicles"}, {"7": 2}
    )


def test_a_line_is_rerouted_and_keeps_the_rest_of_its_way_back(planner):
    planner.open(ladder())
    reroutes = [
        ("BXC", False, "ABXCDEF", "FRDCXBA"),
        ("CXB", False, "ABXCDEF", "FRDCXBA"),
        ("ABXCD", False, "ABXCDEF", "FRDCXBA"),
        ("CDFZ", False, "ABCDEFZ", "ZFRDCBA"),
        ("Z", False, "ABCDEFZ", "ZFRDCBA"),
        ("BX", False, "XBCDEF", "FRDCBX"),
        ("BX", True, "ABX", None),
        ("D", False, "ABCD", None),
        ("E", False, "ABCDE", "EFRDCBA"),
    ]
    for picked, other_part, out, back in reroutes:
        planner.line("7").click()
        planner.press(planner.button("Reroute"))
        for stop in picked:
            planner.page.keyboard.type(stop)
            planner.press_keys("Enter")
        if other_part:
            planner.page.get_by_label("Keep the other part").check()
        planner.press(planner.button("Use this route"))
        expect(planner.line("7b")).to_contain_text("Line 7, rerouted")
        lines = saved_lines(planner)
        new = lines["7b"]
        assert ("".join(new["stops"]), "".join(new.get("return_stops", "")) or None) == (out, back), picked
        sections = len(out) + len(back or out) - 2
        assert new["cycle_minutes"] == pytest.approx(3 * sections)
        assert (new["replaces"], new["min_vehicles"], lines["7"]["max_vehicles"]) == ("7", 2, 0)
        planner.button("Undo").click()
        planner.press_keys("Escape")
