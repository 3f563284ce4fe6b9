import json
import random

import pytest

from app.formats.errors import FormatError
from app.formats.exporting import export
from schemas import read_problem
from tests.app.formats.test_exporting import solved, town
from tests.support.files import headways, imported, today
from tests.support.layers import geopackage, shapefile_parts


def exported(**change):
    data = town() | change
    data["edges"][0] |= {"km": 1.5, "shape": [[13.0005, 49.001], [13.0015, 49.001]]}
    data["stops"][1]["terminal"] = False
    data["lines"][1]["colour"] = "#123456"
    problem, solution = solved(data)
    return problem, solution, json.loads(export("geojson", problem, solution).content)


def network_of(problem):
    return (
        [stop.model_dump(exclude={"name"}) for stop in problem.stops],
        {(e.from_, e.to): (e.minutes, e.km, e.one_way, e.shape) for e in problem.edges},
        problem.periods,
        problem.layover_minutes,
    )


def plan_of(figures):
    return {
        line.id: (line.legs(), line.system, line.colour, [(s.period, s.vehicles) for s in line.services])
        for line in figures.lines
    }


MIXED = [
    {"id": "small", "capacity": 30, "count": 2},
    {"id": "big", "capacity": 90, "count": 4},
    {"id": "tram", "capacity": 150, "system": "tram"},
]


@pytest.mark.parametrize("change", [{}, {"requirements": {"headways": [5, 7.5, 20, 60]}}, {"fleet": MIXED}])
def test_an_export_comes_back_as_the_same_network_and_plan(change):
    problem, solution, collection = exported(**change)
    result = imported({"plan.geojson": json.dumps(collection)})
    back = today(result)
    assert network_of(read_problem(result.problem)) == network_of(problem)
    assert plan_of(back) == plan_of(solution)
    assert headways(back) == pytest.approx(headways(solution))
    assert (back.reserve, back.violations) == (pytest.approx(solution.reserve), [])


@pytest.mark.parametrize("format", ["geopackage", "shapefiles", "1.0.0"])
def test_so_does_one_that_was_saved_again_or_by_an_earlier_release(format):
    _, solution, collection = exported()
    added = [
        "return_stop_names",
        *["capacities", "one_way", "period_hours", "period_start"] * (format == "1.0.0"),
    ]
    layers = {}
    for feature in collection["features"]:
        feature["properties"] = {
            key: value for key, value in feature["properties"].items() if key not in added
        }
        layers.setdefault(feature["properties"]["kind"], []).append(feature)
    files = (
        {"plan.geojson": json.dumps(collection)} if format == "1.0.0" else {"plan.gpkg": geopackage(layers)}
    )
    if format == "shapefiles":
        files = {
            file: raw
            for name, features in layers.items()
            for file, raw in shapefile_parts(name, features).items()
        }
    back = today(imported(files))
    assert (plan_of(back), back.reserve) == (plan_of(solution), pytest.approx(solution.reserve))


def test_an_edited_export_gives_a_problem_or_a_message():
    draw, text, refused = random.Random(1), json.dumps(exported()[2]), 0
    values = [
        None,
        "",
        "A",
        "Z",
        "A | A",
        "bus: 0",
        "bus: 1e",
        "x: 9e9",
        -1,
        0,
        1e300,
        "nan",
        True,
        [],
        "line",
        "stop",
    ]
    for _ in range(150):
        collection = json.loads(text)
        properties = draw.choice(collection["features"])["properties"]
        properties[draw.choice(sorted(properties))] = draw.choice(values)
        try:
            imported({"plan.geojson": json.dumps(collection)})
        except FormatError:
            refused += 1
    assert 0 < refused < 150
