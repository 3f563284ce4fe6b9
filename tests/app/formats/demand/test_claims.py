import pytest

from tests.support.demand import ZONES, omx, town
from tests.support.files import zipped

SOURCES = {
    "matrix": {"zones.csv": ZONES, "model.omx": omx({"pt": [[0, 90], [10, 0]]}, taz=[10, 30])},
    "counts": {"counts.csv": "stop,boardings\nA,50\nH,50\n"},
    "population": {"grid.csv": "lon,lat,population\n13,49,2500\n13.07,49,2500\n"},
}


@pytest.mark.parametrize("source", SOURCES)
def test_each_source_leads_to_a_plan_through_the_api(client, source):
    files = {"feed.zip": zipped(town().files), **SOURCES[source]}
    problem = client.post("/v1/import", files=[("files", item) for item in files.items()]).json()["problem"]
    assert sum(row["passengers"] for row in problem["demand"]) == pytest.approx(100)
    job = client.post("/v1/jobs?wait=60", json=problem | {"options": {"stall_seconds": 0.3}}).json()
    client.get(f"/v1/jobs/{job['id']}?wait=60")
    solution = client.get(f"/v1/jobs/{job['id']}/solution").json()
    assert solution["travel"]["minutes"] <= solution["travel"]["minutes_today"] + 1e-6
    assert ("demand_estimated" in {notice["code"] for notice in solution["warnings"]}) == (source != "matrix")
