import pytest

from app.formats.errors import FormatError
from tests.support.files import (
    DEMAND,
    EDGES,
    STOPS,
    TOWN,
    headways,
    imported,
    minutes_of,
    routes_of,
    today,
    trips_of,
    warning,
    workbook,
)

RESAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "code page": lambda text: text.encode("cp1250"),
    "unicode text": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "sep line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "header case": lambda text: text.partition("\n")[0].upper() + "\n" + text.partition("\n")[2],
    "titles": lambda text: f"Town survey, 2026\nFrom: May,To: June\n\n{text}",
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "padding": lambda text: text.replace(",", " , ").replace("\n", ",\n"),
    "totals and a note": lambda text: f"{text}Total,,99\n\nSource: the operator\n",
    "decomposed": lambda text: text.replace("á", "a\u0301"),
}


@pytest.mark.parametrize("form", RESAVED)
def test_a_resaved_table_gives_the_same_problem(form):
    files = {name: RESAVED[form](text) for name, text in TOWN.items()}
    assert imported(files).problem == imported(TOWN).problem


def test_a_workbook_gives_the_same_problem():
    def cells(text):
        rows = [row.split(",") for row in text.splitlines()]
        return [["Survey"], [], *([None, *(float(c) if c[0].isdigit() else c for c in row)] for row in rows)]

    book = workbook(Notes=[["Made in May"]], One=cells(STOPS), Two=cells(EDGES), Three=cells(DEMAND))
    result = imported({"town.xlsx": book}, name="x")
    assert result.problem == imported(TOWN, name="x").problem
    assert "sheet Notes" in warning(result, "file_skipped")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Straße", "cp1252"),
        ("Peñalolén", "cp1252"),
        ("Plzeň Křimice", "cp1250"),
        ("Łódź", "cp1250"),
        ("Центральный вокзал", "cp1251"),
        ("Kadıköy İskelesi", "cp1254"),
        ("北京站 人民广场 中山公园", "gb18030"),
        ("서울역 시청 종로3가 동대문", "cp949"),
        ("東京駅 新宿 しぶや", "cp932"),
    ],
)
def test_a_code_page_is_guessed_aloud(name, encoding):
    result = imported(TOWN | {"stops.csv": STOPS.replace("Nádraží", name).encode(encoding)})
    assert result.problem["stops"][0]["name"] == name
    assert encoding in warning(result, "encoding_guessed")


def test_the_encoding_can_be_named():
    result = imported(TOWN | {"stops.csv": STOPS.encode("cp852")}, encoding="cp852")
    assert result.problem["stops"][0]["name"] == "Nádraží"


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("A;B;1.234\nB;C;2,5", {}, [1234, 2.5]),
        ("A;B;1.234\nB;C;2.5", {}, [1.234, 2.5]),
        ("A;B;1 234,5\nB;C;1'000", {}, [1234.5, 1000]),
        ("A;B;1,234\nB;C;–", {"decimal_mark": "comma"}, [1.234]),
        ("A;B;1,234\nB;C;1,000,000", {}, [1234, 1e6]),
    ],
)
def test_a_tables_other_numbers_settle_the_unclear_ones(rows, options, expected):
    result = imported(TOWN | {"demand.csv": f"from;to;trips\n{rows}"}, **options)
    assert list(trips_of(result).values()) == expected


@pytest.mark.parametrize(
    ("heading", "cell", "options", "minutes"),
    [
        ("Travel Time (s)", "90", {}, 1.5),
        ("runTimeMin", "90", {"time_unit": "seconds"}, 90),
        ("time", "90", {}, 1.5),
        ("time", "90", {"time_unit": "minutes"}, 90),
        ("time", "0:01:30", {}, 1.5),
        ("time", "90 sec", {}, 1.5),
        ("length_m", "500", {}, 1.5),
        ("distance", "1", {"speed_kmh": 40}, 1.5),
    ],
)
def test_units(heading, cell, options, minutes):
    result = imported({"links.csv": f"From Stop,To Stop,{heading}\nA,B,{cell}\n"}, **options)
    assert minutes_of(result) == {("A", "B"): minutes}


def test_a_workbooks_numbers_find_ids_with_leading_zeros():
    def edges(sheet):
        sheet.write_row(0, 0, ["source", "target", "time"])
        sheet.write_row(1, 0, [7, 8.0, "00:02:30"])

    files = {"stops.csv": "id,name\n007,Bond\n008,Next\n", "edges.xlsx": workbook(edges=edges)}
    assert minutes_of(imported(files)) == {("007", "008"): 2.5}


def test_edges_listed_both_ways_are_one_unless_they_differ():
    edges = "from,to,minutes,load\nA,B,2,10\nB,A,2,30\nB,C,3,5\nC,B,4,5\nC,D,1,5\nD,A,1,5\n"
    result = imported({"edges.csv": edges})
    assert result.problem["edges"][0] == {"from": "A", "to": "B", "minutes": 2, "load": 30}
    assert [edge.get("one_way") for edge in result.problem["edges"]] == [None, True, True, None, None]
    assert warning(result, "two_way_assumed")
    assert imported({"edges.csv": edges}, directed=True).problem["edges"][-1]["one_way"]


@pytest.mark.parametrize(
    "table",
    [
        "id,stops\nL,A-B-C\n",
        "route,stops\nL,Nádraží > Market > hospital\n",
        'line,path\nL,"A, B, C"\n',
        "line,sequence,stop\nL,10,C\nL,2,B\nL,1,A\n",
        "line,direction,stop\nL,0,A\nL,0,B\nL,0,C\nL,1,C\nL,1,B\nL,1,A\n",
        "linename,edge_source,edge_target\nL,A,B\nL,B,C\nL,C,B\nL,B,A\n",
    ],
)
def test_forms_of_a_line_table(table):
    assert routes_of(imported(TOWN | {"table.csv": table})) == {"L": (["A", "B", "C"], None)}


def test_headways_and_a_fleet_give_todays_service():
    files = {
        "lines.csv": "line,stops,mode,headway\n1,A B C D,Tram,5\n2,B C,bus,10\n",
        "fleet.csv": "type,system,capacity,count\nold,tram,150,3\nnew,tram,250,5\n",
    }
    result = imported(TOWN | files)
    assert result.plan["lines"][0]["services"] == [{"period": "all", "vehicles": {"old": 3, "new": 1}}]
    assert headways(today(result)) == {("1", "all"): 5, ("2", "all"): 10}
    assert [vehicle["id"] for vehicle in result.problem["fleet"]] == ["old", "new", "bus"]


def test_capacities_by_line_become_vehicle_types():
    problem = imported(TOWN | {"lines.csv": "line,stops,capacity\n1,A B C D,60\n2,B C,120\n"}).problem
    assert [line["vehicle_types"] for line in problem["lines"]] == [["bus-60"], ["bus-120"]]


def test_route_sets():
    files = {
        "links.txt": "from to minutes\n1 2 3\n2 3 4\n",
        "sets.txt": "Old\n1\n1-2-3\n\nNew\n2\n3-2-1\n1-2\n",
    }
    assert len(imported(files).problem["lines"]) == 2
    assert routes_of(imported(files, route_set="old")) == {"R1": (["1", "2", "3"], None)}


def test_projected_and_planar_coordinates():
    files = TOWN | {"stops.csv": "id,x,y\n" + "".join(f"{id},500000,5500000\n" for id in "ABCD")}
    assert imported(files).problem["stops"][0] == {"id": "A", "x": 500000, "y": 5500000}
    assert imported(files, crs="EPSG:25832").problem["stops"][0]["lon"] == 9


def test_demand_by_period():
    files = {"demand.csv": "from,to,period,trips\nA,B,AM,9\nA,B,pm,4\nB,C,am,2\n"}
    result = imported(TOWN | files | {"periods.csv": "id,hours,start\nam,2,7:00\npm,3,15:00\n"})
    assert trips_of(result) == {("A", "B"): {"am": 9, "pm": 4}, ("B", "C"): {"am": 2, "pm": 0}}


MATRIX = """Ridership,,,,,,
,a,b,c,Total,,Share
a, - ," 1,200 ",30,"1,230",,67.2%
b,5,7,-,12,,
c,,2.5,-,2.5,,
Total,5,"1,209.5",30,"1,244.5",,
"""
MATRIX_TRIPS = {("A", "B"): 1200, ("A", "C"): 30, ("B", "A"): 5, ("C", "B"): 2.5}


def test_a_matrix_with_a_title_totals_thousands_and_dashes():
    assert trips_of(imported(TOWN | {"demand.csv": MATRIX})) == MATRIX_TRIPS


@pytest.mark.parametrize(
    ("title", "options"),
    [
        ("Ridership", {"rows_are_destinations": True}),
        ("Exit stations,Entry stations\nJanuary", {}),
    ],
)
def test_rows_as_destinations_and_a_day_scaled_to_an_hour(title, options):
    result = imported(TOWN | {"demand.csv": MATRIX.replace("Ridership", title)}, demand_scale=0.1, **options)
    assert trips_of(result) == pytest.approx({(b, a): trips / 10 for (a, b), trips in MATRIX_TRIPS.items()})


@pytest.mark.parametrize("top", ["To the board\n,A,B", "from/to,A,B", "Destination,A,B\nOrigin,,"])
def test_rows_stay_origins(top):
    assert trips_of(imported(TOWN | {"demand.csv": f"{top}\nA,0,1\nB,0,0\n"})) == {("A", "B"): 1}


def test_many_whole_numbers_show_that_the_marked_ones_are_thousands():
    rows = "".join(f"A;B;{n}\nC;D;1.{n}\n" for n in range(101, 121))
    assert trips_of(imported(TOWN | {"demand.csv": f"from;to;trips\n{rows}"}))["C", "D"] == 22210


def test_a_matrix_without_a_corner_cell_is_not_shifted():
    assert trips_of(imported(TOWN | {"demand.csv": "A,B\nA,0,1\nB,2,0\n"})) == {("A", "B"): 1, ("B", "A"): 2}


def test_codes_map_to_stops_by_table_or_option():
    files = TOWN | {"demand.csv": ",x,19\nx,0,4\n19,6,0\n", "map.csv": "code,stop_id\nx,A\n"}
    assert trips_of(imported(files, stop_codes="19=D")) == {("A", "D"): 4, ("D", "A"): 6}


def test_sheets_of_several_days_are_not_added_up():
    days = {day: [[None, "A", "B"], ["A", 0, n], ["B", n, 0]] for day, n in (("Weekday", 9), ("Sunday", 2))}
    files = TOWN | {"demand.csv": None, "od.xlsx": workbook(**days)}
    assert trips_of(imported(files))["A", "B"] == 9
    assert "Sunday" in warning(imported(files), "several_demands")
    assert trips_of(imported(files, sheet="sunday"))["A", "B"] == 2


def _matrix_with_an_error(sheet):
    for row, cells in enumerate([[None, "A", "B"], ["A", 0, 1], ["B", 1, 0]]):
        sheet.write_row(row, 0, cells)
    sheet.write_formula("C2", "=1/0", None, "#DIV/0!")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("demand.csv", "from;to;trips\nA;B;1.234\n", 'row 2: "1.234" can be read as 1234 or'),
        ("demand.csv", "from,to,trips\nA,B,1,234\n", "row 2: there are more cells than columns"),
        ("demand.csv", "from,to,trips\n\nA,B,many\n", 'row 3: trips must be a number, not "many"'),
        ("demand.csv", "from,to,trips\nA,B,-4\n", "row 2: trips must not be negative"),
        ("demand.csv", "from,to,trips\nA,B,4\nA,Z,1\n", 'row 3: the network has no stop "Z"'),
        ("demand.csv", "from,to,trips,trips\nA,B,4,5\n", 'row 1: the column "trips" appears twice'),
        ("demand.csv", "from,to\nA,B\n", "row 1: .* lacks the column passengers"),
        ("demand.csv", ",A,B,C\nA,0,1\nB,1,0,2\nC,1,1,0\n", "row 2: this row has 3 cells"),
        ("demand.csv", "0,1,2\n1,0,3\n2,3,0\n", "A matrix needs its stops"),
        ("a.xlsx", workbook(od=_matrix_with_an_error), "sheet od, row 2: the cell under B must be a number"),
        ("edges.csv", EDGES + "D,Z,1\n", 'row 5: there is no stop "Z"'),
        ("edges.csv", EDGES + "A,B,9\n", "row 5: .* already in edges.csv, row 2"),
        ("edges.csv", EDGES + "A,D,0\n", "row 5: minutes must be more than 0"),
        ("edges.csv", EDGES + "A,D,\n", "row 5: this edge has no travel time"),
        ("stops.csv", STOPS.replace("Market", '"Market'), "row 3: a quote is opened"),
        ("stops.csv", STOPS.encode() + b"E,\xff,1,1\n", "line 6: the text is not valid UTF-8"),
        ("lines.csv", "id,stops\n1,A C\n", "row 2: .* no edge joins them"),
        ("fleet.csv", "type,capacity,count\nbus,80,2.5\n", "row 2: count must be a whole number"),
    ],
    ids=range(18),
)
def test_faults_name_the_file_the_row_and_the_cause(name, content, message):
    with pytest.raises(FormatError, match=f"^{name}.*{message}"):
        imported(TOWN | {"demand.csv": None, name: content})
