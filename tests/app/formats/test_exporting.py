import csv
import io
import json
import zipfile

import gtfs_guru
import pytest
from python_calamine import CalamineWorkbook

import solvers
from app.formats.errors import FormatError
from app.formats.exporting import FORMATS, export
from schemas import read_problem
from tests.support.files import headways, imported, today

HOSTILE = '=HYPERLINK("x");=1+1\n{=A1}'


def town():
    """A line that returns another way, a loop, two systems and periods, and names that could do harm."""
    names = {"A": HOSTILE, "B": "Twin", "C": "Twin", "D": "<r><t>x</t></r>", "E": "Náměstí; #5"}
    return {
        "name": 'Plzeň "2030"\r\n',
        "stops": [
            {"id": id, "name": names[id], "lon": 13 + n / 500, "lat": 49} for n, id in enumerate(names)
        ],
        "edges": [
            {"from": "A", "to": "B", "minutes": 3.3, "load": {"peak": 900, "night": 50}},
            {"from": "B", "to": "C", "minutes": 4.1, "one_way": True, "load": 100},
            {"from": "C", "to": "A", "minutes": 6, "one_way": True, "load": 0},
            {"from": "C", "to": "D", "minutes": 2, "one_way": True, "load": {"peak": 500, "night": 0}},
            {"from": "D", "to": "E", "minutes": 0.001, "one_way": True, "load": 0},
            {"from": "E", "to": "C", "minutes": 7, "one_way": True, "load": 0},
        ],
        "lines": [
            {
                "id": "-1",
                "name": HOSTILE,
                "stops": ["A", "B", "C"],
                "return_stops": ["C", "A"],
                "system": "bus",
            },
            {"id": "2", "name": names["D"], "stops": ["A", "B"], "system": "tram"},
            {"id": "loop", "stops": ["C", "D", "E", "C"], "return_stops": [], "system": "bus"},
        ],
        "periods": [
            {"id": "peak", "hours": 3, "start": "06:30"},
            {"id": "night", "hours": 4, "start": "22:00"},
        ],
        "layover_minutes": 7,
        "fleet": [{"id": "bus", "capacity": 70}, {"id": "tram", "capacity": 150, "system": "tram"}],
        "objective": "min_vehicles",
    }


def solved(data):
    problem = read_problem(data)
    return problem, solvers.solve(problem)


@pytest.fixture(scope="module")
def plan():
    return solved(town())


def test_geojson_has_flat_properties(plan):
    features = json.loads(export("geojson", *plan).content)["features"]
    assert not any(isinstance(value, dict | list) for f in features for value in f["properties"].values())
    line = next(f for f in features if f["properties"].get("line") == "-1")
    assert line["geometry"]["coordinates"] == [[13, 49], [13.002, 49], [13.004, 49], [13, 49]]
    sections = [f["properties"] for f in features if f["properties"]["kind"] == "section"]
    assert [(s["load"], s["reserve"]) for s in sections] == [
        (s.load, s.reserve and round(s.reserve, 6)) for s in plan[1].sections
    ]


def test_no_csv_cell_starts_a_formula_with_either_delimiter(plan):
    text = export("csv", *plan).content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert sum(int(row["vehicles"]) for row in rows if row["period"] == "peak") == plan[1].vehicles
    for delimiter in ",;":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_users_text_stays_text_in_a_workbook(plan):
    content = export("xlsx", *plan).content
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert not any(b"<f" in archive.read(name) for name in archive.namelist() if "worksheets/sheet" in name)
    lines = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name("Lines").to_python()
    assert {row[1].strip() for row in lines} >= {HOSTILE, "<r><t>x</t></r>"}


@pytest.mark.parametrize(
    "change", [{}, {"requirements": {"headways": [5, 7.5, 20, 60]}}, {"layover_minutes": 0}]
)
def test_a_feed_is_valid_and_comes_back_with_the_same_lines_and_headways(change, tmp_path):
    problem, solution = solved(town() | change)
    path = tmp_path / "feed.zip"
    path.write_bytes(export("gtfs", problem, solution).content)
    assert [notice.code for notice in gtfs_guru.validate(str(path)).errors()] == []
    back = today(imported({"feed.zip": path.read_bytes()}))
    assert {line.id: (line.legs(), line.system) for line in back.lines} == {
        line.id: (line.legs(), line.system) for line in solution.lines
    }
    assert headways(back) == pytest.approx(headways(solution), abs=1 / 60)
    assert back.vehicles == solution.vehicles


def test_a_lintim_dataset_comes_back_with_its_network_and_a_plan_that_carries_the_loads(plan):
    result = imported({"town.zip": export("lintim-dataset", *plan).content})
    assert [(e["from"], e["to"], e["load"]) for e in result.problem["edges"][:3]] == [
        ("1", "2", 900),
        ("2", "1", 900),
        ("2", "3", 100),
    ]
    assert today(result).reserve >= 1


@pytest.mark.parametrize("format", FORMATS)
def test_a_file_name_is_safe_in_a_header_and_no_plan_is_no_file(format, plan):
    problem, solution = plan
    assert export(format, problem, solution).filename.startswith(("plzen-2030", "Line-Concept"))
    with pytest.raises(FormatError, match="no plan"):
        export(format, problem, solution.model_copy(update={"lines": [], "status": "infeasible"}))


@pytest.mark.parametrize("format", ["geojson", "gtfs"])
def test_a_format_says_what_the_problem_lacks(format, plan):
    data = town()
    data["stops"][1] = {"id": "B", "x": 1, "y": 2}
    with pytest.raises(FormatError, match=r'lon and lat.*"B"'):
        export(format, read_problem(data), plan[1])
