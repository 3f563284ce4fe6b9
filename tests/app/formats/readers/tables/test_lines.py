"""Tables of lines, and of their service today."""

from itertools import pairwise

import pytest

from app.formats.errors import FormatError
from tests.support.files import (
    EDGES,
    Feed,
    headways,
    imported,
    minutes_of,
    routes_of,
    today,
    warning,
    workbook,
)

NETWORK = {"edges.csv": EDGES}
LINE = {"lines.csv": "line,stops\n1,A-B-C-D\n"}
TWO_LINES = {"1": (["A", "B", "C", "D"], None), "2": (["B", "C"], None)}


@pytest.mark.parametrize(
    "table",
    [
        "line,stop 1,stop 2,stop 3,stop 4\n1,A,B,C,D\n2,B,C,,\n",
        "Linka;1. zastávka;2. zastávka;3. zastávka;4. zastávka\n1;A;B;C;D\n2;B;C\n",
        "line,1,2,3,4\n1,A,B,C,D\n2,B,C,,\n",
        "line,stops\n1,A,B,C,D\n2,B,C\n",
        "line,stops\n1,A / B / C / D\n2,B/C\n",
        "line,stops\n1,A --> B - C; D\n2,B→C\n",
        "line,stop\n1,A\n,B\n,C\n,D\n2,B\n,C\n",
        "line,direction,stop,name\n1,out,A,a\n,,B,b\n,,C,c\n,,D,d\n2,out,B,b\n,,C,c\n,back,C,c\n,,B,b\n",
        "line,from,to\n1,B,A\n1,B,C\n1,D,C\n2,B,C\n",
        "line,direction,stops\n1,0,A-B-C-D\n1,1,D-C-B-A\n2,0,B-C\n",
    ],
    ids=range(10),
)
def test_forms_of_a_route(table):
    result = imported(NETWORK | {"table.csv": table})
    assert routes_of(result) == TWO_LINES
    assert "name" not in result.problem["lines"][0]


def test_known_stops_show_where_to_cut_a_list():
    stops = ["Old", "Town", "Old Town", "Lhota, náves", "Nová Ves-rozcestí"]
    edges = [["from", "to", "minutes"], *([a, b, 2] for a, b in pairwise(stops))]
    lines = [
        ["line", "stops"],
        ["1", "\n".join(stops)],
        ["2", "–".join(stops[2:])],
        ["3", "-".join(stops[3:])],
    ]
    routes = routes_of(imported({"a.xlsx": workbook(edges=edges, lines=lines)}))
    assert [route for route, _ in routes.values()] == [stops, stops[2:], stops[3:]]


@pytest.mark.parametrize(
    "table",
    [
        "line,from,to,minutes\n1,A,B,2.5\n1,B,C,5\n1,C,D,3\n2,B,C,3\n",
        "line,stop,minutes\n1,A,\n1,B,2.5\n1,C,4\n1,D,3\n2,B,0\n2,C,4\n",
        "line,stop,minutes\n1,A,2.5\n1,B,4\n1,C,3\n1,D,\n2,B,4\n2,C,\n",
        "line,stop,time (s)\n1,A,0\n1,B,150\n1,C,390\n1,D,570\n2,B,0\n2,C,240\n",
    ],
    ids=["edges", "from the stop before", "to the next", "from the start"],
)
def test_lines_with_times_are_a_network(table):
    result = imported({"table.csv": table})
    assert (routes_of(result), minutes_of(result)) == (TWO_LINES, minutes_of(imported(NETWORK)))


@pytest.mark.parametrize(
    "service",
    [
        "line,period,headway\n1,peak,10\n1,evening,30\n",
        "line,headway peak,headway evening\n1,10,30\n",
        "line,period,frequency\n1,peak,6\n,evening,2\n",
        "line,period,headway\n1,,10\n1,evening,30\n",
    ],
    ids=range(4),
)
def test_service_by_period(service):
    result = imported(
        NETWORK | LINE | {"service.csv": service, "periods.csv": "id,hours\npeak,2\nevening,4\n"}
    )
    assert headways(today(result)) == {("1", "peak"): 10, ("1", "evening"): 30}


def test_a_line_may_come_again_for_another_period():
    result = imported(
        NETWORK | {"lines.csv": "line,stops,period,headway\n1,A-B,am,10\n1,A-B,pm,0\n2,B-C,pm,5\n"}
    )
    assert headways(today(result)) == {("1", "am"): 10, ("2", "pm"): 5}


def test_vehicles_by_type():
    files = {
        "service.csv": "line,vehicle type,vehicles\n1,solo,2\n1,Bendy,3\n",
        "fleet.csv": "type,capacity\nsolo,80\nbendy,120\n",
    }
    assert imported(NETWORK | LINE | files).plan["lines"][0]["services"][0]["vehicles"] == {
        "solo": 2,
        "bendy": 3,
    }


def test_a_detail_may_stand_on_any_row_of_its_line():
    result = imported(NETWORK | {"lines.csv": "line,stop,headway,colour\n1,A,,\n1,B,,ff0000\n1,C,10,\n"})
    assert (headways(today(result)), result.problem["lines"][0]["colour"]) == ({("1", "all"): 10}, "#FF0000")


@pytest.mark.parametrize("column", ["headway", "vehicles", "fixed cost"])
def test_rows_that_contradict_each_other_are_refused(column):
    with pytest.raises(FormatError, match=r"row 3: the line \"1\" already has another .*row 2"):
        imported(NETWORK | LINE | {"service.csv": f"line,{column}\n1,10\n1,20\n"})


def test_a_line_with_no_headway_stays_a_candidate_and_is_named():
    result = imported(NETWORK | {"lines.csv": "line,stops,headway\n1,A-B,10\n2,B-C,0\n"})
    assert (list(routes_of(result)), '"2"' in warning(result, "lines_not_running")) == (["1", "2"], True)


def test_a_table_changes_the_service_of_a_feed():
    result = Feed().both_ways("ABC").imported({"service.csv": "line,vehicles\n1,5\n"})
    assert today(result).vehicles == 5


def test_a_number_of_stops_is_no_route():
    result = imported(NETWORK | LINE | {"service.csv": "line,stops,headway\n1,4,10\n"})
    assert headways(today(result)) == {("1", "all"): 10}
