import io
import json

import pytest
from python_calamine import CalamineWorkbook
from shapely.geometry import shape

from app.formats.errors import FormatError
from app.formats.exporting import export
from schemas import read_problem
from tests.support.files import imported, today, warning
from tests.support.fork import fork, planned


@pytest.fixture(scope="module")
def plan():
    return planned(fork())


def features(plan, kind):
    collection = json.loads(export("geojson", *plan).content)
    return [f for f in collection["features"] if f["properties"]["kind"] == kind]


def test_zones_have_their_areas_and_their_minutes_before_and_after(plan):
    west, north = features(plan, "zone")
    assert shape(west["geometry"]).geoms[0].exterior.is_ccw
    assert north["geometry"] == {"type": "Point", "coordinates": [9.02, 50.022]}
    minutes = {"trips": 100, "minutes_today": 17, "minutes": 22, "minutes_change": 5}
    assert north["properties"] == {"kind": "zone", "zone": "n", "name": "n", **minutes}


def test_lines_and_their_profiles_follow_the_shapes_in_each_direction(plan):
    bends = [[9, 50], [9.005, 49.99], [9.015, 49.99], [9.02, 50]]
    assert features(plan, "line")[0]["geometry"]["coordinates"] == [*bends, [9.04, 50]]
    passes = [f for f in features(plan, "profile") if f["properties"]["line"] == "1"]
    assert [
        (p["direction"], p["from_name"], p["boardings"], p["load"], p["reserve"])
        for p in (f["properties"] for f in passes)
    ] == [
        ("out", "Abbey", 300, 300, 1.5),
        ("out", "Bridge", 0, 300, 1.5),
        ("back", "Castle", 0, 0, None),
        ("back", "Bridge", 0, 0, None),
    ]
    assert passes[3]["geometry"]["coordinates"] == bends[::-1]


def test_the_workbook_has_origins_profiles_and_travel_minutes(plan):
    book = CalamineWorkbook.from_filelike(io.BytesIO(export("xlsx", *plan).content))
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert ["w", "West", "zone", 300, 32, 28.666667, -3.333333] in sheets["Origins"]
    assert len(sheets["Load profiles"]) == 1 + 4 + 2
    summary = dict(sheets["Summary"])
    assert (summary["travel minutes_today"], summary["travel minutes"]) == pytest.approx((28.25, 27))


def test_such_an_export_comes_back_with_the_plans_loads(plan):
    result = imported({"plan.geojson": export("geojson", *plan).content})
    assert (today(result).vehicles, today(result).reserve) == (4, pytest.approx(1.5))
    assert "Zones and load profiles (8)" in warning(result, "features_skipped")


def test_a_solution_for_other_zones_is_refused(plan):
    other = read_problem(json.loads(json.dumps(fork()).replace('"n"', '"north"')))
    with pytest.raises(FormatError, match="not a solution of that problem"):
        export("xlsx", other, plan[1])
