"""What LinTim's own readers demand of a dataset, and that it comes back as the same plan."""

from itertools import pairwise

import pytest

from app.formats.exporting import export
from schemas import read_problem
from tests.app.formats.readers.test_lintim import DATASET, TWO_WAYS
from tests.app.formats.test_exporting import solved, town
from tests.support.feeds import FullFeed, unzipped, with_todays_plan
from tests.support.files import imported, today

COLUMNS = {
    "basis/Stop.giv": (int, str, str, float, float),
    "basis/Edge.giv": (int, int, int, float, int, int),
    "basis/Load.giv": (int, float, int, int),
    "basis/OD.giv": (int, int, float),
    "basis/Pool.giv": (int, int, int),
    "basis/Pool-Cost.giv": (int, float, float),
    "line-planning/Line-Concept.lin": (int, int, int, int),
}
SETTINGS = """ptn_name ptn_is_undirected period_length time_units_per_minute gen_conversion_length
    gen_conversion_coordinates gen_passengers_per_vehicle"""


def cells(text):
    lines = (line.partition("#")[0].strip() for line in text.splitlines())
    return [[cell.strip() for cell in line.split(";")] for line in lines if line]


def as_lintim_reads(content):
    """The rules of its PTNReader, LineReader and ODReader."""
    files = unzipped(content)
    config = dict(cells(files["basis/Config.cnf"]))
    assert config.keys() >= set(SETTINGS.split()) and float(config["gen_conversion_coordinates"]) > 0
    stops, edges, loads, od, pool, costs, concept = (
        [[kind(cell) for kind, cell in zip(kinds, row, strict=True)] for row in cells(files.get(name, ""))]
        for name, kinds in COLUMNS.items()
    )
    ends = {id: (a, b) for id, a, b, *_ in edges}
    assert len(ends) == len(edges) and {s for pair in ends.values() for s in pair} <= {
        row[0] for row in stops
    }
    assert [row[0] for row in loads] == list(ends) and all(row[2] <= row[3] for row in loads)
    assert all(1 <= stop <= len(stops) for row in od for stop in row[:2])
    assert [row[:3] for row in concept] == pool
    assert [row[0] for row in costs] == [id for id, order, _ in pool if order == 1]
    for before, (id, order, edge) in pairwise(pool):
        if order > 1:
            assert before[:2] == [id, order - 1]
            joined = set(ends[before[2]]) & set(ends[edge])
            assert joined if config["ptn_is_undirected"] == "true" else ends[before[2]][1] == ends[edge][0]
    return loads, od, costs, concept


def little_town():
    return {
        "stops": [{"id": id, "lon": 14 + n / 50, "lat": 50} for n, id in enumerate(["10", "20", "30"])],
        "edges": [
            {"from": "10", "to": "20", "minutes": 7.5, "km": 1.2, "cost": 1},
            {"from": "20", "to": "30", "minutes": 9, "km": 1.75},
        ],
        "demand": [{"from": "10", "to": "30", "passengers": 1250}],
        "lines": [
            {"id": "L1", "stops": ["10", "20", "30"], "cycle_cost": 3},
            {"id": "L2", "stops": ["10", "20"]},
        ],
        "fleet": [{"id": "bus", "capacity": 80, "cost_per_km": 2}],
        "objective": "min_vehicles",
    }


def test_a_dataset_has_costs_demand_and_the_bounds_that_its_loads_need():
    loads, od, costs, concept = as_lintim_reads(export("lintim-dataset", *solved(little_town())).content)
    assert [row[1:3] for row in loads] == [[1250, 16]] * 2
    assert (od, costs) == ([[1, 3, 1250]], [[1, 2.95, 16.8], [2, 1.2, 6.8]])
    assert concept == [[1, 1, 1, 17], [1, 2, 2, 17], [2, 1, 1, 0]]


def one_period_town():
    data = town()
    for edge in data["edges"]:
        edge.update(load=edge["load"]["peak"] if isinstance(edge["load"], dict) else edge["load"])
        edge["minutes"] = max(edge["minutes"], 0.5)
    return data | {"periods": [], "requirements": {"headways": [4, 7, 25]}}


@pytest.mark.parametrize("data", [little_town(), one_period_town()])
def test_a_dataset_comes_back_with_the_same_lines_and_vehicles(data):
    problem, solution = solved(data)
    content = export("lintim-dataset", problem, solution).content
    as_lintim_reads(content)
    result = imported({"town.zip": content})
    back, number = today(result), {id: str(n) for n, id in enumerate(problem.stop_ids(), start=1)}

    def service(lines, name):
        return [
            (
                [[name(stop) for stop in leg] for leg in line.legs()],
                sum(s.vehicles.values()),
                round(s.frequency, 6),
            )
            for line in lines
            for s in line.services
        ]

    assert service(back.lines, str) == service(solution.lines, number.get)
    assert (back.violations, len(result.problem["lines"])) == ([], len(problem.lines))
    assert not any("max_frequency" in edge or "min_frequency" in edge for edge in result.problem["edges"])
    edges = read_problem(result.problem).edges
    assert {(s, e.minutes, e.km) for e in edges for s in e.sections()} == {
        ((number[a], number[b]), e.minutes, e.km) for e in problem.edges for a, b in e.sections()
    }


def test_a_concept_that_lintim_has_planned_anew_overrules_the_vehicles():
    files = unzipped(export("lintim-dataset", *solved(little_town())).content)
    name = "line-planning/Line-Concept.lin"
    assert today(imported(files | {name: files[name].replace("; 17", "; 20")})).vehicles == 11


def test_a_concept_has_its_datasets_numbers_period_and_whole_pool():
    renumbered = {
        "basis/Edge.giv": "11; 1; 2; 800; 16; 24\n12; 2; 3; 900; 20; 30\n",
        "basis/Load.giv": "11; 100; 0; 10\n12; 50; 0; 10\n",
        "basis/Pool.giv": "5; 1; 11\n5; 2; 12\n8; 1; 12\n",
    }
    text = export("lintim", *solved(imported(DATASET | renumbered).problem)).content.decode()
    # One vehicle on a cycle of 7.2 minutes leaves 4.17 times in the dataset's half hour.
    assert text == "# line-id; edge-order; edge-id; frequency\n5; 1; 11; 5\n5; 2; 12; 5\n8; 1; 12; 0\n"


def test_a_way_back_is_the_pools_own_line_where_it_has_one():
    name = "line-planning/Line-Concept.lin"
    pool = "".join(f"{';'.join(row[:3])}\n" for row in cells(TWO_WAYS[name]))
    unplanned = TWO_WAYS | {name: None, "basis/Pool.giv": pool, "basis/OD.giv": "1; 4; 240"}
    for plan in (with_todays_plan(imported(TWO_WAYS).problem), solved(imported(unplanned).problem)):
        rows = cells(export("lintim", *plan).content.decode())
        assert rows == cells(TWO_WAYS[name])


def test_a_problem_with_zones_and_route_choice_gives_its_loads_and_no_matrix():
    problem = (
        FullFeed().both_ways("ABC").imported({"od.csv": "from,to,trips\nA,C,10\n"}, route_choice=True).problem
    )
    problem |= {"zones": [{"id": "Z"}], "walks": [{"from": "Z", "to": "B", "minutes": 2}]}
    problem["demand"] += [{"from": "Z", "to": "C", "passengers": 5}]
    loads, od, *_ = as_lintim_reads(export("lintim-dataset", *with_todays_plan(problem)).content)
    assert ([row[1] for row in loads], od) == ([10, 15], [])
