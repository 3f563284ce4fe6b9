"""What a table is taken for."""

import pytest

from app.formats.errors import FormatError
from tests.support.files import (
    EDGES,
    STOPS,
    Feed,
    doubts,
    imported,
    kinds_of,
    minutes_of,
    routes_of,
    trips_of,
    warning,
    workbook,
)

NETWORK = {"edges.csv": EDGES}
MINUTES = {("A", "B"): 2.5, ("B", "C"): 4, ("C", "D"): 3}
TRIPS = {("A", "C"): 200, ("D", "A"): 50}
TRIP_LISTS = [
    "hour,origin,destination,trips\n7,A,C,200\n7,D,A,50\n",
    "origin,destination,travel_time,trips\nA,C,10,200\nD,A,10,50\n",
    "from,to,distance (km),passengers\nA,C,2,200\nD,A,3,50\n",
    "from,to,minutes,km,pax\nA,C,7,2,200\nD,A,9,3,50\n",
    "line,from,to,duration,riders\n1,A,C,7,200\n1,D,A,9,50\n",
    "von;nach;Reisezeit;Fahrgäste\nA;C;7;200\nD;A;9;50\n",
    "DAY_TYPE,ORIGIN_PT_CODE,DESTINATION_PT_CODE,TOTAL_TRIPS\nWEEKDAY,A,C,200\nWEEKDAY,D,A,50\n",
    "home;work;commuters\nA;C;200\nD;A;50\n",
    "o,d,n\nA,C,200\nD,A,50\n",
    "skąd,dokąd,liczba\nA,C,200\nD,A,50\n",
    "geo_code1,geo_code2,all,car,foot\nA,C,200,150,50\nD,A,50,1,49\n",
    "origin,destination,car,bike,transit\nA,C,9,8,200\nD,A,9,8,50\n",
    "from,to,trips\nA,C,200\nA,Total,200\nD,A,50\nD Total,,50\nGrand total,,250\n",
]


@pytest.mark.parametrize("table", TRIP_LISTS, ids=range(len(TRIP_LISTS)))
@pytest.mark.parametrize("name", ["a.csv", "survey.csv"])
def test_pairs_that_are_no_edges_of_the_network_are_trips(name, table):
    result = imported({name: table} | {"streets2.csv": EDGES})
    assert (minutes_of(result), trips_of(result)) == (MINUTES, TRIPS)
    assert kinds_of(result)[name] == "demand"


@pytest.mark.parametrize("table", TRIP_LISTS[:4], ids=range(4))
def test_beside_a_feed_too(table):
    assert trips_of(Feed().both_ways("ABCD").imported({"survey.csv": table})) == TRIPS


def test_tables_that_add_stops_are_edges_with_their_loads():
    head = "from,to,minutes,passengers\n"
    result = imported({"bus.csv": f"{head}A,B,2,10\nB,C,2,20\n", "tram.csv": f"{head}C,D,3,30\nD,E,3,40\n"})
    assert [edge["load"] for edge in result.problem["edges"]] == [10, 20, 30, 40]


def test_where_two_readings_remain_both_are_named_and_an_option_settles_it():
    head = "from,to,minutes,passengers\n"
    files = {"a.csv": f"{head}A,B,2,10\nB,C,2,20\n", "b.csv": f"{head}A,C,3,30\n"}
    with pytest.raises(FormatError, match=r"b\.csv may be edges.* or trips.*b\.csv=edges or b\.csv=demand"):
        imported(files)
    assert ("A", "C") in minutes_of(imported(files, kinds="b.csv=edges"))
    assert trips_of(imported(files, kinds="b.csv=demand")) == {("A", "C"): 30}


def test_a_list_of_all_pairs_is_no_network():
    rows = "".join(f"{a},{b},9,5\n" for a in "ABCD" for b in "ABCD" if a != b)
    with pytest.raises(FormatError, match="may be edges"):
        imported({"survey.csv": f"origin,destination,time,trips\n{rows}"})


def test_tables_may_each_give_some_of_the_edges_values():
    more = {
        "lengths.csv": "from,to,km\nA,B,1\nB,C,2\nC,D,1.5\n",
        "loads.csv": "from,to,passengers\nB,A,70\nB,C,9\n",
    }
    edges = imported(NETWORK | more).problem["edges"]
    assert [(edge["minutes"], edge["km"], edge["load"]) for edge in edges] == [
        (2.5, 1, 70),
        (4, 2, 9),
        (3, 1.5, 0),
    ]


def test_loads_go_onto_the_edges_of_a_feed():
    result = Feed().both_ways("ABC").imported({"loads.csv": "from,to,load\nA,B,70\nB,A,90\nB,C,9\n"})
    assert [edge["load"] for edge in result.problem["edges"]] == [90, 9]


def matrix(value, corner=None):
    return [[corner, *"ABCD"], *([a, *(value(i, j) for j in range(4))] for i, a in enumerate("ABCD"))]


def ride(i, j):
    return abs([0, 2.5, 6.5, 9.5][i] - [0, 2.5, 6.5, 9.5][j])


OD = matrix(lambda i, j: 100 * (i == 0 and j == 2) + 30 * (i == 3 and j == 1))


@pytest.mark.parametrize(
    ("title", "skim"),
    [
        ("Travel times", matrix(ride)),
        ("Entfernungen", matrix(lambda i, j: 7 * (i != j))),
        ("Jízdní doby", matrix(ride)),
        ("Sheet1", matrix(ride)),
        ("Sheet1", matrix(lambda i, j: round(0.4 * ride(i, j) + 0.1 * (i != j), 1))),
        ("Sheet1", matrix(lambda i, j: 5 * (i != j), "km")),
        ("Sheet1", [["Temps de parcours"], *matrix(lambda i, j: 5 * (i != j))]),
        ("Sheet1", matrix(lambda i, j: f"0:0{abs(i - j)}")),
        ("Distances", [["from", "to", "value"], ["A", "C", 4], ["A", "D", 6]]),
        ("Times", [["from", "to", "minutes"], ["A", "C", 4], ["A", "D", 6]]),
        ("Sheet1", [["from", "to", "km"], *([a, b, 1] for a in "ABCD" for b in "ABCD" if a < b)]),
    ],
    ids=range(11),
)
def test_times_and_distances_are_neither_demand_nor_edges(title, skim):
    result = imported(NETWORK | {"book.xlsx": workbook(**{title: skim, "Sheet2": OD})})
    assert (minutes_of(result), trips_of(result)) == (MINUTES, {("A", "C"): 100, ("D", "B"): 30})
    assert title in warning(result, "table_skipped")
    assert "demand" not in imported(NETWORK | {"book.xlsx": workbook(**{title: skim})}).problem


def test_the_caller_can_insist_that_a_matrix_holds_trips():
    files = NETWORK | {"book.xlsx": workbook(Times=matrix(ride))}
    assert trips_of(imported(files, kinds="Times=matrix"))["A", "D"] == 9.5


@pytest.mark.parametrize("stop", ["Total", "Summe", "Suma", "Exits"])
def test_a_known_stop_is_no_total(stop):
    files = {
        "stops.csv": f"id\nA\nB\n{stop}\n".replace("id", "id,name"),
        "edges.csv": f"from,to,minutes\nA,B,2\n{stop},B,3\n",
    }
    expected = {("A", "B"): 1, ("A", stop): 1, (stop, "A"): 4}
    for demand in (
        f",A,B,{stop}\nA,0,1,1\nB,0,0,0\n{stop},4,0,0\n",
        f",A,B,{stop},Total\nA,0,1,1,2\nB,0,0,0,0\n{stop},4,0,0,4\nTotal,4,1,1,6\n",
        f"from,to,trips\nA,B,1\nA,{stop},1\n{stop},A,4\nTotal,,6\n",
    ):
        assert trips_of(imported(files | {"od.csv": demand})) == expected


@pytest.mark.parametrize(
    "word", ["Celkem", "Spolu", "Součet", "Insgesamt", "Total général", "Totais", "Σ", "Razem"]
)
def test_totals_are_known_by_their_word_or_their_sums(word):
    table = f";A;B;C;{word}\nA;0;1;2;3\nB;4;0;5;9\nC;6;7;0;13\n{word};10;8;7;25\n"
    assert sum(trips_of(imported(NETWORK | {"od.csv": table})).values()) == 25


@pytest.mark.parametrize("blank", ["x", "X", "\\", "n/a", "*"])
def test_a_matrixs_diagonal_may_be_struck_out(blank):
    assert trips_of(imported(NETWORK | {"od.csv": f",A,B\nA,{blank},5\nB,2,{blank}\n"})) == {
        ("A", "B"): 5,
        ("B", "A"): 2,
    }


def test_a_matrix_need_not_have_the_same_stops_on_both_sides():
    assert trips_of(imported(NETWORK | {"a.csv": ",C,D\nA,1,2\nB,3,0\n"})) == {
        ("A", "C"): 1,
        ("A", "D"): 2,
        ("B", "C"): 3,
    }


def test_half_a_matrix_puts_the_answer_in_doubt():
    result = imported(NETWORK | {"od.csv": ",A,B,C,D\nA,,9,2,3\nB,,,4,5\nC,,,,6\nD,,,,\n"})
    assert doubts(result) == ["matrix_one_way"]


@pytest.mark.parametrize(
    "table",
    [
        "stop_id,name,code\n1,Market,MK\n2,School,SC\n",
        "id,name\n1,Market\n2,School\n",
        "id,name,code\nx,Market,1\ny,School,2\n",
    ],
)
@pytest.mark.parametrize("name", ["list.csv", "stops.csv"])
def test_a_table_of_all_the_edges_ends_is_the_table_of_stops(name, table):
    result = imported({"edges.csv": "from,to,minutes\n1,2,3\n", name: table})
    assert result.problem["stops"] == [{"id": "1", "name": "Market"}, {"id": "2", "name": "School"}]


def test_stops_are_found_without_their_accents():
    edges = "from,to,minutes\nTrh,Nádraží,3\nNadrazi,Most,4\nMost,Mošt,1\n"
    assert list(minutes_of(imported({"edges.csv": edges}))) == [
        ("Trh", "Nádraží"),
        ("Nádraží", "Most"),
        ("Most", "Mošt"),
    ]
    assert list(
        minutes_of(imported({"stops.csv": STOPS, "edges.csv": "from,to,minutes\nnadrazi,Mill,3\n"}))
    ) == [("A", "D")]


def test_a_name_that_fits_several_stops_is_refused_with_them():
    with pytest.raises(FormatError, match=r'"Market" fits the stops "B" \(Market\), "E" \(Market\)'):
        imported(
            {"stops.csv": STOPS + "E,Market,13.04,49\n", "edges.csv": "from,to,minutes\nMarket,Mill,3\n"}
        )


def test_messages_show_stop_names_beside_ids():
    with pytest.raises(FormatError, match=r'from "A" \(Nádraží\) to "C" \(Hospital\), but no edge'):
        imported(NETWORK | {"stops.csv": STOPS, "lines.csv": "line,stops\nB,A-C\n"})


@pytest.mark.parametrize(
    ("cells", "marked"),
    [(["x", "", "", "x"], "AD"), (["1", "", "", ""], "A"), (["", "no", "", ""], "ACD"), ([""] * 4, "ABCD")],
)
def test_a_column_that_marks_some_rows_leaves_the_others_unmarked(cells, marked):
    stops = "id,terminal\n" + "".join(f"{id},{cell}\n" for id, cell in zip("ABCD", cells, strict=True))
    problem = imported(NETWORK | {"stops.csv": stops, "lines.csv": "line,stops\n1,A B C D\n"}).problem
    assert "".join(stop["id"] for stop in problem["stops"] if "terminal" not in stop) == marked


def test_unmarked_edges_run_both_ways_and_unmarked_lines_are_buses():
    files = {
        "edges.csv": "from,to,minutes,one way\nA,B,2,\nB,C,2,x\nC,A,2,\n",
        "lines.csv": "line,stops,mode\n1,A-B,tram\n2,A-C,\n",
    }
    result = imported(files, directed=True)
    assert [edge.get("one_way", False) for edge in result.problem["edges"]] == [False, True, False]
    assert [line["system"] for line in result.problem["lines"]] == ["tram", "bus"]
    assert len(routes_of(result)) == 2


def test_a_column_may_mark_the_edges_that_run_both_ways():
    edges = imported({"edges.csv": "from,to,minutes,two way\nA,B,2,x\nB,C,2,\n"}).problem["edges"]
    assert [edge.get("one_way", False) for edge in edges] == [False, True]


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("network_survey.csv", "from,to,minutes,trips\nA,C,7,5\n"),
        ("a.csv", "origin,destination,travel_time,workers\nA,C,7,5\n"),
    ],
)
def test_short_cuts_that_may_be_trips_are_refused(name, table):
    with pytest.raises(FormatError, match="may be edges"):
        imported(NETWORK | {name: table})


def test_short_cuts_from_a_table_of_no_telling_name_are_in_doubt():
    table = "from,to,minutes\nA,C,5\n"
    assert doubts(imported(NETWORK | {"express.csv": table}))[0] == "columns_guessed"
    assert warning(imported(NETWORK | {"express_links.csv": table}), "columns_guessed") is None
    assert minutes_of(imported(NETWORK | {"walks.csv": table})) == MINUTES


def test_demand_may_use_the_stops_codes():
    stops = "id,code,x,y\n" + "".join(f"{id},{id}{id},0,0\n" for id in "ABCD")
    assert trips_of(imported(NETWORK | {"stops.csv": stops, "od.csv": "from,to,trips\nAA,CC,3\n"})) == {
        ("A", "C"): 3
    }


def test_swapped_coordinates_are_turned_where_they_cannot_be_right():
    files = {
        "edges.csv": "from,to,minutes\nA,B,3\n",
        "stops.csv": "id,lon,lat\nA,37.7,-122.4\nB,37.71,-122.4\n",
    }
    assert imported(files).problem["stops"][0] == {"id": "A", "lon": -122.4, "lat": 37.7}
