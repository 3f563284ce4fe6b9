import re
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

from app.compute.tasks import export_plan
from app.formats.writers.html.maps.bundles import GAP, Bundles
from app.formats.writers.html.words import fullness
from schemas.solution import ChosenLine
from tests.app.formats.test_exporting import solved, town
from tests.support.fork import fork, planned, running


class Page:
    def __init__(self, problem, solution):
        html = export_plan("html", problem, solution).content.decode()
        self.main = ElementTree.fromstring(re.search("<main>.*</main>", html, re.S)[0])
        self.text = words(self.main)
        self.rows = [[words(cell) for cell in row] for row in self.main.iter("tr")]
        self.headings = [words(heading) for heading in self.main.iter("h2")]

    def strokes(self, map=0):
        """By line."""
        group = self.main.findall(".//g[@class='strokes']")[map]
        return {words(path).partition(":")[0]: path for path in group}


def words(element):
    return " ".join(" ".join(element.itertext()).split())


def test_the_figures_stand_beside_todays():
    page = Page(*planned(fork()))
    assert "The average trip is 1.2 minutes quicker (4.4%), with the same 4 vehicles." in page.text
    assert (
        "75% of trips get quicker, and 25% slower. Lines: 1 more frequent and 1 less frequent." in page.text
    )
    for row in (
        ["Places taken on the fullest line", "100%", "67%", "more room"],
        ["West", "300", "32.0", "28.7"],
        ["Around Dock", "100", "17.0", "22.0"],
        ["2", "Bridge – Dock", "10 → 20", "2 → 1"],
        ["1", "Abbey – Castle", "3", "3", "13.3", "40", "450", "300", "67%"],
    ):
        assert row in page.rows
    assert "67% full from Abbey to Bridge" in page.text


def test_a_gain_is_blue_and_a_loss_is_orange_and_square():
    marks = {
        words(e): (e.tag, e.get("fill"))
        for e in Page(*planned(fork())).main.iter()
        if e.find("title") is not None
    }
    assert marks["West −3.3"] == ("path", "#92c5de")
    assert marks["Around Dock +5.0"] == ("rect", "#fdb863")


def test_lines_keep_their_colours_follow_their_shapes_and_widen_with_frequency():
    page = Page(*planned(fork()))
    plan, today = page.strokes(0), page.strokes(1)
    assert plan["1"].get("stroke") == "#aa0000" != plan["2"].get("stroke") == today["2"].get("stroke")
    widths = [float(path.get("stroke-width")) for path in (today["2"], plan["1"], plan["2"], today["1"])]
    assert widths[0] > widths[1] > widths[2] == widths[3]
    heights = [float(y) for y in plan["1"].get("d").split()[1::2]]
    assert max(heights) > heights[0] + 50


def test_an_unchanged_plan_is_called_unchanged():
    page = Page(*planned(fork(), running(_1=2, _2=2)))
    assert "The plan is today's service, unchanged." in page.text
    assert not {"Which lines change", "Who gains and who loses"} & set(page.headings)


def test_a_line_that_replaces_another_is_rerouted_and_stops_left_behind_are_named():
    data = fork(demand=[{"from": "w", "to": "B", "passengers": 50}])
    assert (
        "Lines: 1 new and 2 withdrawn. 1 stop loses its service." in Page(*planned(data, running(_3=2))).text
    )
    data["lines"][2]["replaces"] = "1"
    page = Page(*planned(data, running(_3=2)))
    assert "Lines: 1 withdrawn and 1 rerouted." in page.text
    assert "In place of line 1. Now also calls at Dock. No longer calls at Castle." in page.text
    assert page.strokes()["3"].get("stroke") == "#aa0000"


def test_with_fixed_loads_stops_gain_and_lose_departures():
    page = Page(*planned(fork(route_choice=None)))
    assert "50% of stops served more often" in page.text
    assert ["Dock", "6", "3"] in page.rows
    assert ["Abbey → Bridge", "300", "450", "67%"] in page.rows


def test_with_no_today_nothing_is_compared():
    page = Page(*planned(fork(current_plan=None)))
    assert "The plan runs 2 lines with 4 vehicles. The average trip takes 27.0 minutes." in page.text
    assert ["Vehicles", "4"] in page.rows


@pytest.mark.parametrize(
    "place", [lambda n: {}, lambda n: {"x": 7, "y": 7}, lambda n: {"x": 1e9 * n, "y": 0}]
)
def test_stops_with_no_coordinates_or_odd_ones_still_get_a_picture(place):
    data = fork(
        stops=[{"id": id, **place(n)} for n, id in enumerate("ABCD")], zones=[{"id": "w"}, {"id": "n"}]
    )
    del data["edges"][0]["shape"]
    page = Page(*planned(data))
    assert ("a diagram, not a map" in page.text) == (not place(0))
    assert "nan" not in ElementTree.tostring(page.main).decode()
    centres = {
        (circle.get("cx"), circle.get("cy"))
        for circle in page.main.find(".//svg[@class='map']").iter("circle")
    }
    assert len(centres) == (1 if place(0) == place(1) != {} else 4)


def test_doubts_stand_above_the_figures_and_made_up_loads_are_not_called_passengers():
    caveats = [
        {"code": "loads_from_service", "message": "There is no demand.", "doubt": True},
        {"code": "x", "message": "Sizes are assumed."},
    ]
    text = Page(*planned(fork(route_choice=None, caveats=caveats))).text
    assert text.index("There is no demand.") < text.index("The figures") < text.index("Sizes are assumed.")
    assert text.count("Sizes are assumed.") == 1
    assert "fullest" not in text


def test_trips_that_have_no_way_today_are_not_compared():
    page = Page(*planned(fork(current_plan=running(_1=4))))
    assert "Some trips have no way today." in page.text
    assert "Not shown: 1 place" in page.text


def test_an_overfull_plan_says_so():
    assert "its fullest vehicles would be 200% full" in Page(*planned(fork(), running(_1=1, _2=3))).text
    assert [fullness(reserve) for reserve in (0.999, 1, 1.001)] == ["101%", "100%", "100%"]


def test_periods_loops_and_systems_each_get_their_rows():
    page = Page(*solved(town()))
    assert any(
        row[0] == "loop" and row[1].startswith("Loop from Twin") and row[2] == "peak" for row in page.rows
    )
    assert "peak (3 hours from 06:30); night (4 hours from 22:00)" in page.text


def test_lines_on_one_street_lie_side_by_side_and_do_not_cross_where_they_part():
    at = {"a": (0, 0), "b": (100, 0), "c": (200, 0), "up": (300, -80), "on": (300, 0), "down": (300, 80)}
    routes = {"1": ["a", "b", "c", "down"], "2": ["up", "c", "b", "a"], "3": ["b", "c", "on"]}
    lines = [ChosenLine(id=id, stops=stops, services=[]) for id, stops in routes.items()]
    courses, _ = Bundles(lines, lambda ends: np.array([at[stop] for stop in ends], float)).spread(
        dict.fromkeys(routes, 4), 50
    )
    drawn = [shapely.LineString(own[0]) for own in courses.values()]
    assert not any(a.intersects(b) for a, b in combinations(drawn, 2))
    across = shapely.LineString([(150, -50), (150, 50)])
    assert [line.intersection(across).y for line in drawn] == pytest.approx([4 + GAP, -4 - GAP, 0])
