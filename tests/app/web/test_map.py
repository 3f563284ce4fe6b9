"""What the map paints, read back from its pixels."""

from itertools import pairwise

import pytest
from playwright.sync_api import expect

from tests.support.planner import LIMITING, NEUTRAL, SHORT, town


def street(loads, buses):
    """One edge on which each bus gives 300 places an hour."""
    return {
        "stops": [{"id": "West", "x": 0, "y": 0}, {"id": "East", "x": 900, "y": 0}],
        "edges": [{"from": "West", "to": "East", "minutes": 5, "load": loads}],
        "periods": [{"id": period} for period in loads],
        "lines": [{"id": "1", "stops": ["West", "East"], "meta": {"color": "#123456"}}],
        "fleet": [{"id": "bus", "capacity": 50, "count": buses}],
        "objective": "max_reserve",
    }


def test_width_colour_marks_and_headway_follow_the_period(planner):
    planner.open(street({"peak": 602, "evening": 200}, {"peak": 2, "evening": 1}))
    painted = {}
    for period in ("evening", "peak"):
        planner.button(period).click()
        painted[period] = planner.pixels(NEUTRAL)
    assert painted["evening"] == pytest.approx(painted["peak"] / 3, rel=0.25)

    planner.solve()
    expect(planner.figure("Reserve"), "600 places for 602 must not round to 1").to_have_text("0.99")
    planner.button("Loads").click()
    assert min(planner.pixels(SHORT), planner.pixels(LIMITING)) > 500
    planner.click_middle_of_map()
    expect(planner.page.locator("#card dd")).to_contain_text(["602", "600", "0.99"])
    planner.button("Clear the selection").click()
    planner.button("evening").click()
    assert planner.pixels(SHORT) == planner.pixels(LIMITING) == planner.pixels("#123456") == 0

    # Each reserve is lighter than the one before, which makes them readable without colour vision.
    colours = planner.page.locator("#legend .swatch").evaluate_all(
        "swatches => swatches.map(swatch => swatch.style.backgroundColor.match(/\\d+/g).map(Number))"
    )
    weights = (0.2126, 0.7152, 0.0722)
    light = [
        sum(w * (part / 255) ** 2.2 for w, part in zip(weights, rgb, strict=True)) for rgb in colours[:5]
    ]
    assert all((lighter + 0.05) / (darker + 0.05) > 1.25 for darker, lighter in pairwise(light))

    planner.tab("Lines")
    planner.line("1").click()
    assert planner.pixels("#123456") > 500
    for period, headway, buses in (("evening", "10 min", "1"), ("peak", "5 min", "2")):
        planner.button(period).click()
        expect(planner.card.locator("dd")).to_contain_text([headway])
        expect(planner.card.get_by_label("bus on this line")).to_have_value(buses)


def shared_street(colours, buses):
    lines = [{"id": str(at), "stops": ["West", "East"], "colour": one} for at, one in enumerate(colours)]
    today = [{"id": str(at), "services": [{"vehicles": {"bus": count}}]} for at, count in enumerate(buses)]
    return street({"all": 10}, 99) | {"lines": lines, "current_plan": {"lines": today}}


def test_lines_lie_side_by_side_and_are_wider_where_more_frequent(planner):
    colours = ["#aa0000", "#0000aa"]
    planner.open(shared_street(colours, [1, 3]))
    rare, frequent = (planner.painted(colour) for colour in colours)
    assert frequent["count"] > 1.6 * rare["count"] > 1000
    assert rare["middle"]["y"] < frequent["middle"]["y"] < rare["middle"]["y"] + 15
    for name, painted in (("0", rare), ("1", frequent)):
        planner.page.get_by_role("application").click(position={"x": 330, "y": painted["middle"]["y"]})
        expect(planner.card.locator("h2 .badge")).to_have_text(name)


def test_a_line_follows_its_shape(planner):
    problem = shared_street(["#aa0000"], [3])
    problem["edges"][0]["shape"] = [[300, 250], [600, 250]]
    planner.open(problem)
    painted = planner.painted("#aa0000")
    assert painted["bottom"] - painted["top"] > 120


def test_an_operators_one_colour_gives_way_to_a_colour_for_each_line(planner):
    planner.open(shared_street(["#aa0000"] * 10, [1] * 10))
    colours = (
        planner.tab("Lines").locator(".badge").evaluate_all("all => all.map(one => one.style.background)")
    )
    assert len(set(colours)) == 10


def test_any_coordinates_or_none_fill_the_map(planner):
    """One after the other, each after zooming away from the last: the map must find the new network."""
    stops = town()["stops"]
    bare = [{"id": stop["id"]} for stop in stops]
    planar = [{"id": stop["id"], "x": 7e4 * stop["lon"], "y": 11e4 * stop["lat"]} for stop in stops]
    kinds = [
        (stops, "km"),
        (planar, "Load"),
        (bare, "no coordinates"),
        (stops[:15] + bare[15:], "3 stops without"),
    ]
    for given, remark in kinds:
        planner.open(town(stops=given))
        expect(planner.page.locator("#map-area")).to_contain_text(remark)
        assert 4000 < planner.pixels(NEUTRAL) < 30_000, remark
        planner.button("Zoom in").click(click_count=4)
