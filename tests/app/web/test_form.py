"""The form changes what the user changed, and nothing else."""

import json
import re
from copy import deepcopy

from playwright.sync_api import expect

from tests.support.problems import endless_problem, quick_problem


def posted(client, job):
    return client.get(f"/v1/jobs/{job['id']}/problem").json()


def intricate_problem():
    """Full of what the form has no field for, and of what JavaScript is apt to bend."""
    long_id = 2**62 + 1
    return {
        "name": "Two\nrows",
        "stops": [{"id": 1, "meta": {"zone": None}}, {"id": "__proto__"}, {"id": long_id, "terminal": True}],
        "edges": [
            {"from": 1, "to": "__proto__", "minutes": 5, "km": 2, "elasticity": 0.1},
            {"from": "__proto__", "to": long_id, "minutes": 7, "km": 3, "max_frequency": 40},
        ],
        "demand": [{"from": 1, "to": long_id, "passengers": {"a/m": 200, "constructor": 90}}],
        "periods": [{"id": "a/m", "hours": 2, "start": "07:00"}, {"id": "constructor"}],
        "lines": [{"id": 7, "stops": [1, "__proto__", long_id], "fixed_cost": 3}],
        "fleet": [
            {"id": "bus", "capacity": 70.5, "count": {"a/m": 6, "constructor": 4}, "emissions_per_km": 1.2},
            {"id": "van", "capacity": 9, "count": 1, "also_serves": [], "vehicle_cost": None},
        ],
        "objective": "max_reserve",
        "requirements": {"line_groups": [{"id": "g", "lines": [7]}], "min_direct_share": 0.1 + 0.2},
        "generate_lines": {"max_rounds": 1},
        "options": {"seed": 2**63 - 1, "gap": 0.001, "time_limit_seconds": 20},
        "meta": {"__proto__": {"kept": [None, 10**25]}},
    }


def test_edits_touch_only_their_own_fields(planner, client):
    expected = intricate_problem()
    planner.open(expected)
    expect(planner.page.locator("#fields")).to_contain_text("kept as given: line groups (1)")
    for _ in ("off", "on again"):
        planner.field("Let privol propose more lines").click()
    planner.field("bus: Vehicles, a/m").fill("8")
    planner.field("Most lines").fill("3")
    expected["fleet"][0]["count"]["a/m"] = 8
    expected["requirements"]["max_lines"] = 3
    first = planner.solve()
    assert posted(client, first) == expected

    planner.page.reload()
    planner.field("Most lines").fill("")
    planner.field("Least direct trips").fill("57")
    planner.field("van: Places").fill("12")
    expect(planner.page.get_by_text("Changed since this plan was made")).to_be_visible()
    revised = deepcopy(expected)
    del revised["requirements"]["max_lines"]
    revised["requirements"]["min_direct_share"] = 0.57
    revised["fleet"][1]["capacity"] = 12
    second = planner.solve()
    assert posted(client, second) == revised
    assert client.job(second)["parent_id"] == first["id"]
    assert json.loads(planner.download("Save as JSON").path().read_bytes()) == revised


def test_a_fault_stands_beside_its_field_and_nothing_is_lost(planner, client):
    planner.open(quick_problem())
    job = planner.solve()
    planner.expected_refusals = {422}
    places = planner.field("bus: Places")
    places.fill("0")
    planner.button("Solve again").click()
    expect(places).to_have_accessible_description("capacity must be more than 0.")
    expect(places).to_be_focused()
    expect(planner.figure("Vehicles")).to_have_text("4")
    assert planner.job == job

    places.fill("80")
    planner.page.get_by_text("More requirements").click()
    headways = planner.field("Allowed headways")
    headways.fill("7,5, 10")
    planner.button("Solve again").click()
    expect(headways, "a decimal comma must not become two headways").to_be_focused()

    headways.fill("7.5,10, 15")
    client.delete(f"/v1/jobs/{job['id']}")
    planner.expected_refusals = {404}
    problem = posted(client, planner.solve())
    assert (problem["fleet"][0]["capacity"], problem["requirements"]) == (80, {"headways": [7.5, 10, 15]})


def test_a_search_is_followed_through_a_lost_connection_and_stops_early(planner, client):
    planner.open(endless_problem(seconds=120))
    planner.button("Solve").dblclick()
    try:
        expect(planner.page.locator("#progress")).to_contain_text("%")
        expect(planner.page.get_by_role("img", name="The best plan and the bound")).to_be_visible()
        expect(planner.figure("Reserve")).to_be_visible()
        for offline, said in ((True, re.compile("keeps trying")), (False, "")):
            planner.page.context.set_offline(offline)
            expect(planner.page.locator("#trouble")).to_have_text(said)
        planner.complaints = [text for text in planner.complaints if "ERR_INTERNET_DISCONNECTED" not in text]
        planner.button("Stop early").click()
        expect(planner.verdict).to_contain_text("Stopped early")
        expect(planner.figure("Vehicles")).to_have_text(str(client.solution(planner.job)["vehicles"]))
    finally:
        client.post(f"/v1/jobs/{planner.job['id']}/cancel")
