"""Reading a plan, and the planner's next steps from it."""

import json

from playwright.sync_api import expect

from app.formats.exporting import FORMATS
from tests.support.planner import DRAWN, LIMITING, NEUTRAL, SHORT, town


def test_an_infeasible_problem_says_why_and_mends_itself(planner, client):
    planner.open(town(objective="min_vehicles", fleet=[{"id": "bus", "capacity": 70, "count": 5}]))
    conflicts = client.solution(planner.solve())["conflicts"]
    fleet = next(conflict for conflict in conflicts if "fleet" in conflict["patch"])
    needed = fleet["patch"]["fleet"][0]["count"]
    expect(planner.verdict).to_have_text("No plan is possible")
    expect(planner.page.get_by_text(fleet["message"])).to_be_visible()
    assert planner.pixels(NEUTRAL) > 1000

    planner.solve(planner.button(f"Solve with {needed} × bus").click)
    expect(planner.figure("Vehicles")).to_have_text(str(needed))
    expect(planner.field("bus: Vehicles")).to_have_value(str(needed))


def test_a_drawn_line_is_solved_and_compared(planner, client):
    planner.open(town())
    first = planner.solve()
    planner.type_stop("orchard")
    planner.button("Draw a line").click()
    planner.click_middle_of_map()
    planner.type_stop("Harbour")
    planner.button("Undo").click()
    planner.type_stop("university")
    assert planner.pixels(DRAWN) > 500
    planner.button("Add to the plan").click()
    expect(planner.verdict).to_have_text("Your edited plan")
    second = planner.solve()

    drawn = client.get(f"/v1/jobs/{second['id']}/problem").json()["lines"][-1]
    way = [
        "orchard-estate",
        "south-school",
        "riverside",
        "central-station",
        "town-hall",
        "museum",
        "university",
    ]
    pinned = {"min_vehicles": 5, "max_vehicles": 5}
    assert drawn == {"id": "N1", "name": "Orchard Estate – University", "stops": way, **pinned}
    expect(planner.tab("Changes").get_by_role("table").filter(has_text="New")).to_contain_text(drawn["name"])
    panel = planner.tab("Figures")
    reserves = [f"{client.solution(job)['reserve']:.2f}" for job in (first, second)]
    expect(panel.get_by_role("row", name="Reserve").get_by_role("cell")).to_contain_text(reserves)

    planner.button("Loads").click()
    planner.button("Before").click()
    limiting = sum(section["limiting"] for section in client.solution(first)["sections"])
    expect(planner.button("Before")).to_have_attribute("aria-pressed", "true")
    expect(planner.page.locator("#legend")).to_contain_text(f"{limiting} limiting")


def test_a_line_drawn_on_one_way_streets_gets_its_way_back(planner, client):
    ring = [{"from": a, "to": b, "minutes": 3, "one_way": True, "load": 50} for a, b in ("AB", "BC", "CA")]
    planner.open(
        {
            "edges": [*ring, {"from": "C", "to": "Dead end", "minutes": 1, "one_way": True}],
            "lines": [{"id": "ring", "stops": list("ABCA"), "return_stops": []}],
            "fleet": [{"id": "bus", "capacity": 50}],
            "objective": "min_vehicles",
        }
    )
    planner.button("Draw a line").click()
    planner.type_stop("A")
    planner.type_stop("Dead end")
    expect(planner.page.locator("#drawing")).to_contain_text("no way back")
    expect(planner.button("Add to the plan")).to_be_disabled()
    planner.button("Undo").click()
    planner.type_stop("C")
    planner.solve(planner.button("Offer it and solve").click)
    drawn = planner.posted(client)["lines"][-1]
    assert drawn == {"id": "N1", "name": "A – C", "stops": list("ABC"), "return_stops": list("CA")}


def test_a_sweep_is_a_chart_whose_points_open_their_plans(planner, client):
    planner.open(town())
    planner.field("Solve it").select_option(label="For several fleet sizes")
    planner.page.get_by_role("textbox", name="Fleet sizes").fill("15, 26")
    few, _ = client.solution(planner.solve())["sweep"]
    points = planner.page.get_by_role("img", name="Reserve by fleet size").locator("circle")
    expect(points).to_have_count(2)
    planner.button("Loads").click()
    assert (planner.pixels(SHORT), planner.pixels(LIMITING) > 0) == (0, True)
    planner.tab("Sweep")
    points.first.click()
    expect(planner.figure("Reserve")).to_have_text(f"{few['reserve']:.2f}")
    assert planner.pixels(SHORT) > 1000

    alone = planner.solve(planner.button("Go on with 15 vehicles").click)
    assert client.get(f"/v1/jobs/{alone['id']}/problem").json() == town(
        fleet=[{"id": "bus", "capacity": 70, "count": 15}]
    )


def test_every_export_can_be_downloaded(planner, client):
    job = client.ended(client.submit(town()))
    planner.visit(f"job={job['id']}")
    asked = []
    planner.page.on("request", lambda request: asked.append(request.url.partition("format=")[2]))
    buttons = planner.tab("Download").get_by_role("button")
    files = {label: planner.download(label) for label in buttons.all_inner_texts()}
    assert set(asked) - {""} == {*FORMATS, "json"}
    assert b"<svg" in files["Report"].path().read_bytes()
    assert files["GTFS feed"].suggested_filename == "example-town-gtfs.zip"
    assert files["Excel workbook"].path().read_bytes().startswith(b"PK")
    assert json.loads(files["Solution as JSON"].path().read_bytes()) == client.solution(job)
    assert json.loads(files["Problem as JSON"].path().read_bytes()) == town()


def test_names_stay_text_everywhere(planner):
    """Every id and name is markup here. The policy would stop a script, so look for the element itself."""
    page, markup = planner.page, "<b>{}</b>".format
    a, b, bus, line, peak = map(markup, ["a", "b", "bus", "line", "peak"])
    planner.open(
        {
            "name": markup("town"),
            "stops": [{"id": stop, "name": stop} for stop in (a, b)],
            "edges": [{"from": a, "to": b, "minutes": 5, "load": 900}],
            "periods": [{"id": peak}],
            "lines": [{"id": line, "name": line, "stops": [a, b], "meta": {"color": "url(x)"}}],
            "fleet": [{"id": bus, "system": bus, "capacity": 50, "count": 1}],
            "objective": "max_reserve",
        }
    )
    planner.solve()
    planner.field(f"{bus}: Vehicles").fill("2")
    planner.solve()
    planner.tab("Lines")
    planner.line(line).click()
    planner.button(f"One {bus} more").click()
    expect(page.locator("#edits")).to_contain_text(f"3 vehicles on line {line}")
    for tab in ("Lines", "Loads", "Figures", "Changes"):
        expect(planner.tab(tab)).to_contain_text("<b>")
        expect(page.locator("b")).to_have_count(0)
    planner.type_stop(a)
    planner.button("Draw a line").click()
    planner.click_middle_of_map()
    expect(page.locator("#drawing")).to_contain_text(a)
    planner.visit()
    expect(page.get_by_role("link", name=markup("town")).first).to_be_visible()
    expect(page.locator("b")).to_have_count(0)
