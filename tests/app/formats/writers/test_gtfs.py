"""A plan goes out as a feed, and comes back the same."""

import csv
import io
import random
from itertools import pairwise

import pytest

from app.formats.exporting import export
from schemas import read_problem
from tests.app.formats.test_exporting import solved, town
from tests.support.feeds import FullFeed, drawn_feed, unzipped, with_todays_plan
from tests.support.files import headways, imported, today


def rows(content, table):
    return list(csv.DictReader(io.StringIO(unzipped(content)[f"{table}.txt"])))


def streets(problem, lines):
    edges = {section: edge for edge in problem.edges for section in edge.sections()}
    run = (section for line in lines for leg in line.legs() for section in pairwise(leg))
    return {section: (edges[section].minutes, edges[section].km) for section in run}


def last_arrivals(content):
    return {row["trip_id"]: row["arrival_time"] for row in rows(content, "stop_times")}


def test_each_route_keeps_its_own_running_times_in_each_period():
    feed = FullFeed().every(10, "ABC", minutes=6).every(20, "ABCD", minutes=10, route="r2")
    feed.trip("ABC", 600, minutes=4).trip("CBA", 600, minutes=3).every(10, "CBA", minutes=7)
    result = feed.imported(periods="07:00-09:00,10:00-11:00")
    content = export("gtfs", *with_todays_plan(result.problem)).content
    assert list(last_arrivals(content).values())[:5] == [
        "07:12:00",
        "07:14:00",
        "10:08:00",
        "10:06:00",
        "07:30:00",
    ]


@pytest.mark.parametrize("seconds", [[[1], [1]], "soon", [[None, 1], [1, -1]]])
def test_running_times_that_do_not_fit_the_line_give_way_to_the_edges(seconds):
    problem = FullFeed().both_ways("ABC").imported().problem
    problem["lines"][0]["meta"]["running_seconds"] = {"07:00-09:00": seconds}
    assert set(last_arrivals(export("gtfs", *with_todays_plan(problem)).content).values()) == {"07:10:00"}


def test_edges_that_differ_by_direction_and_periods_that_overlap_come_back():
    data = town()
    data["edges"] = [edge | {"km": 1.5} for edge in data["edges"]]
    data["edges"] += [data["edges"][0] | {"from": "B", "to": "A", "minutes": 5, "one_way": True}]
    data["edges"][0]["one_way"] = True
    data["periods"][1]["start"] = "07:00"
    problem, solution = solved(data)
    result = imported({"feed.zip": export("gtfs", problem, solution).content})
    assert streets(read_problem(result.problem), solution.lines) == streets(problem, solution.lines)
    assert headways(today(result)) == pytest.approx(headways(solution), abs=1 / 60)


@pytest.mark.parametrize("seed", range(25))
def test_a_drawn_feeds_plan_comes_back(seed):
    problem, plan = with_todays_plan(
        drawn_feed(random.Random(seed)).imported(periods="07:00-08:00,08:00-10:00").problem
    )
    result = imported({"feed.zip": export("gtfs", problem, plan).content})
    back = today(result)
    assert {line.id: line.legs() for line in back.lines} == {line.id: line.legs() for line in plan.lines}
    assert streets(read_problem(result.problem), plan.lines) == streets(problem, plan.lines)
    assert (back.vehicles, headways(back)) == (plan.vehicles, pytest.approx(headways(plan), abs=1 / 60))
