"""Every trip, stop and row that comes in is in the problem, or is counted in a warning."""

import random
import re

import pytest

from tests.support.files import imported

LOSSES = ("unknown_stops", "same_stop_demand", "other_hours", "other_days", "demand_without_path")
NAMES = ["Mill", "Total", "Náměstí", "007", "Old Town", "Suma", "x", "12", "Zoo"]


def text(rows, draw):
    mark = draw.choice(",;\t")
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


def drawn_town(draw):
    """Its last stop is an island, and the demand also names one that it lacks."""
    stops = draw.sample(NAMES, draw.randint(4, len(NAMES)))
    edges = [[stop, draw.choice(stops[:at]), draw.randint(1, 9)] for at, stop in enumerate(stops[:-1]) if at]
    edges += draw.sample(edges, draw.randint(0, 2))
    ends = [*stops, "Elsewhere"]
    trips = [[stops[0], stops[1], hour, "weekday", 40] for hour in (5, 7, 20)]
    for _ in range(draw.randint(1, 25)):
        day = draw.choice(["weekday"] * 4 + ["Sunday"])
        trips.append([*draw.choices(ends, k=2), draw.randint(5, 20), day, draw.randint(0, 1500)])
    form = draw.choice(["list", "hours", "hours and days", "matrix"])
    total = sum(row[-1] for row in trips)
    if form == "matrix":
        cells = [[sum(row[-1] for row in trips if row[:2] == [a, b]) for b in ends] for a in ends]
        demand = [
            ["from/to", *ends, "Celkem"],
            *([a, *row, sum(row)] for a, row in zip(ends, cells, strict=True)),
        ]
        demand += [["Celkem", *map(sum, zip(*cells, strict=True)), total]]
    else:
        kept = {"list": [0, 1, 4], "hours": [0, 1, 2, 4], "hours and days": range(5)}[form]
        rows = [["origin", "destination", "hour", "day type", "trips"], *trips, ["Gesamt", "", "", "", total]]
        demand = [[row[index] for index in kept] for row in rows]
    tables = {
        "stops.csv": [["id", "x", "y"], *([stop, at, 0] for at, stop in enumerate(stops))],
        "links.csv": [["from", "to", "minutes"], *edges],
        "survey.csv": demand,
    }
    periods = draw.choice([None, "7-9", "am=6:30-8,day=8-16"]) if "hours" in form else None
    return tables, total, periods


@pytest.mark.parametrize("seed", range(100))
def test_the_books_balance(seed):
    draw = random.Random(seed)
    tables, trips, periods = drawn_town(draw)
    result = imported(
        {name: text(rows, draw) for name, rows in tables.items()}, periods=periods, skip_unknown_stops=True
    )
    problem, readings = result.problem, {reading.name: reading for reading in result.files}

    assert [stop["id"] for stop in problem["stops"]] == [row[0] for row in tables["stops.csv"][1:]]
    assert len(problem["edges"]) == readings["links.csv"].rows_used
    for name, rows in tables.items():
        reading = readings[name]
        assert reading.rows_used + reading.rows_dropped == len(rows) - 1
        assert not reading.rows_dropped or any(name in notice.message for notice in result.warnings)

    hours = {period["id"]: period["hours"] for period in problem.get("periods", [])} or {"all": 1}
    kept = sum(
        length * (row["passengers"][period] if isinstance(row["passengers"], dict) else row["passengers"])
        for row in problem["demand"]
        for period, length in hours.items()
    )
    counted = [re.search(r"([0-9,.]+) trips", n.message)[1] for n in result.warnings if n.code in LOSSES]
    assert kept + sum(float(figure.replace(",", "")) for figure in counted) == pytest.approx(trips, abs=0.05)
