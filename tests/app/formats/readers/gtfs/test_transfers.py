"""Walks between stops, within a feed and between feeds."""

import gtfs_guru
import pytest

from app.formats.errors import FormatError
from app.formats.exporting import export
from tests.app.formats.readers.gtfs.test_network import BENT, railway, shaped
from tests.support.feeds import FullFeed, together, with_todays_plan
from tests.support.files import imported, routes_of, trips_of


def walks(result):
    return {(walk["from"], walk["to"]): walk["minutes"] for walk in result.problem.get("walks", [])}


def test_two_feeds_keep_their_ids_apart_and_are_joined_on_foot():
    feeds = {"bus.zip": FullFeed().both_ways("ABC"), "rail.zip": railway()}
    result = together(feeds, {"od.csv": "from,to,trips\nbus:A,Airport,10\n"})
    assert routes_of(result) == {"bus:1": (["C", "B", "bus:A"], None), "rail:1": (["Z", "rail:A"], None)}
    assert (walks(result), trips_of(result)) == ({("C", "rail:A"): 1.81}, {("bus:A", "Z"): 10})
    with pytest.raises(FormatError, match='"A"'):
        together(feeds, {"od.csv": "from,to,trips\nA,Z,10\n"})


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([], {("C", "X"): 1.81}),
        (["C,X,2,240", "X,C,2,300", "A,A,2,60"], {("C", "X"): 5}),
        (["C,X,3,"], {}),
        (["C,X,3,", "B,X,0,", "A,X,4,"], {("B", "X"): 11.99}),
    ],
)
def test_transfers_overrule_the_walks_between_near_stops(rows, expected):
    feed = FullFeed().add("stops", "X,Corner,13.02,49.001,").both_ways("ABC").both_ways("XH", route="r2")
    feed.add("transfers", "from_stop_id,to_stop_id,transfer_type,min_transfer_time", *rows)
    demand = {"od.csv": "from,to,trips\nA,B,10\n"}
    assert walks(feed.imported(demand, route_choice=True)) == expected
    assert walks(feed.imported(demand)) == {}


def test_shapes_colours_and_walks_come_back_and_zones_stay_out(tmp_path):
    problem = shaped(BENT).imported({"od.csv": "from,to,trips\nA,C,10\n"}, route_choice=True).problem
    problem["lines"][0]["colour"] = "#aa0011"
    problem["zones"] = [{"id": "Z", "lon": 13, "lat": 49.001}]
    problem["walks"] = [{"from": "A", "to": "C", "minutes": 20}, {"from": "Z", "to": "A", "minutes": 2}]
    path = tmp_path / "feed.zip"
    path.write_bytes(export("gtfs", *with_todays_plan(problem)).content)
    assert [notice.code for notice in gtfs_guru.validate(str(path)).errors()] == []
    back = imported({"feed.zip": path.read_bytes(), "od.csv": "from,to,trips\nA,C,10\n"}, route_choice=True)
    assert (back.problem["edges"], back.problem["walks"]) == (problem["edges"], problem["walks"][:1])
    assert back.problem["lines"][0]["colour"] == "#aa0011"
