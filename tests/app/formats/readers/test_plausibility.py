import re

import pytest

from schemas import read_problem
from solvers.solving import solve
from tests.support.files import EDGES, TOWN, doubts, imported, today, warning

LINES = {"edges.csv": EDGES, "lines.csv": "line,stops,vehicles\n1,A-B-C-D,4\n2,B-C,2\n"}


@pytest.mark.parametrize(
    ("files", "code", "figure"),
    [
        ({"edges.csv": EDGES + "A,D,420\n"}, "implausible_minutes", '"A" (Nádraží) – "D" (Mill) takes 420'),
        (
            {"stops.csv": None, "edges.csv": "from,to,minutes\nA,B,.05\nB,C,.04\nC,D,.1\n"},
            "implausible_minutes",
            "3 sec",
        ),
        (
            {"edges.csv": "from,to,minutes,km\nA,B,2,30\nB,C,2,40\nC,D,2,45\n"},
            "implausible_speed",
            "1,200 km/h",
        ),
        ({"edges.csv": "from,to,minutes\nA,B,40\nB,C,50\nC,D,45\n"}, "implausible_speed", "0.97 km/h"),
        ({"fleet.csv": "type,size\nsolo,12\n"}, "implausible_capacity", "12 places"),
        ({"lines.csv": "line,stops,vehicles\n1,A-B-C-D,501\n"}, "implausible_service", "501 vehicles"),
        ({"lines.csv": "line,stops,cycle\n1,A-B-C-D,0.5\n"}, "implausible_service", "take 19"),
        ({"demand.csv": "from,to,trips\nA,D,48000\n"}, "implausible_demand", "every 6 seconds"),
        ({"fleet.csv": "type,capacity,count\nbus,80,1\n"}, "implausible_demand", "1 are in the fleet"),
    ],
    ids=range(9),
)
def test_an_unlikely_figure_puts_the_answer_in_doubt(files, code, figure):
    result = imported(TOWN | files)
    assert code in doubts(result)
    assert figure in warning(result, code)


def test_a_usual_town_is_not_in_doubt():
    assert doubts(imported(TOWN | LINES)) == []


def test_a_day_read_as_an_hour_gives_both_fleets_and_the_scale_that_fits():
    files = LINES | {"od.csv": "from,to,trips\nA,D,9000\nC,B,16000\n"}
    result = imported(files)
    needed, running, scale = re.findall(r"[0-9][0-9.]*[0-9]|[0-9]", warning(result, "implausible_demand"))
    solution = solve(read_problem(result.problem))
    assert (int(needed), int(running)) == (solution.vehicles, today(result).vehicles)
    assert "implausible_demand" in [notice.code for notice in solution.warnings if notice.doubt]
    scaled = imported(files, demand_scale=scale)
    assert doubts(scaled) == []
    assert solve(read_problem(scaled.problem)).vehicles in (6, 7)
