import json
import subprocess
import sys

import pytest

from tests.support.files import TOWN, Feed, zipped


def post(client, files, **options):
    return client.post("/v1/import", files=[("files", item) for item in files.items()], data=options)


def test_a_feed_goes_from_import_to_a_plan_and_a_download(client):
    feed = {"feed.zip": zipped(Feed().both_ways("ABC").files)}
    answer = post(client, feed, fleet="bus:50", date="", periods="am=07:00-09:00").raise_for_status().json()
    assert answer["problem"]["edges"][0]["load"] == 200
    today = client.post("/v1/evaluate", json={key: answer[key] for key in ("problem", "plan")}).json()
    assert (today["violations"], today["vehicles"]) == ([], 2)
    job = client.ended(client.submit(answer["problem"]))
    download = client.get(job["links"]["solution"], params={"format": "geojson"})
    assert download.headers["content-disposition"] == 'attachment; filename="town-transit.geojson"'
    assert download.json()["features"][0]["properties"]["headway_minutes"] == 15


def test_faults_in_files_and_options_are_listed(client):
    refusal = post(client, TOWN | {"edges.csv": "from,to,minutes\nA,B,0\nB,C,-1\n"})
    assert refusal.status_code == 422
    assert [(e["pointer"], e["detail"][:16]) for e in refusal.json()["errors"]] == [
        ("/files", "edges.csv, row 2"),
        ("/files", "edges.csv, row 3"),
    ]
    errors = post(client, TOWN, demand_scale="half", periods="7-9,8-10", dat="x").json()["errors"]
    details = {error["pointer"]: error["detail"] for error in errors}
    assert details.keys() == {"/demand_scale", "/periods", "/dat"}
    assert 'Did you mean "date"' in details["/dat"]
    assert client.post("/v1/import", json={}).json()["errors"][0]["pointer"] == "/files"


def test_an_import_needs_a_key_and_keeps_to_the_operators_limits(start):
    server = start(
        "serve", "--no-worker", api_keys="a:secret", max_unpacked_mb=0.01, max_stops=4, max_body_mb=1
    )
    assert post(server.ready().client, TOWN).status_code == 401
    with server.connect("secret") as client:
        assert post(client, TOWN).status_code == 200
        for files, cause in [
            ({"a.zip": zipped({"edges.csv": TOWN["edges.csv"] + "\n" * 20_000})}, "unpack to more than"),
            ({"edges.csv": TOWN["edges.csv"] + "D,E,1\n"}, "PRIVOL_MAX_STOPS"),
            ({"edges.csv": "\n" * 2**21}, "PRIVOL_MAX_BODY_MB"),
        ]:
            refusal = post(client, files)
            assert (refusal.status_code, cause in refusal.json()["detail"]) == (413, True)


BART = ["gtfs/bart.zip", "bart-od/station_codes.csv"]
DATA_SETS = [
    *([f"gtfs/{name}.zip"] for name in ("plzen", "cairns", "bart", "buenos-aires", "spec-sample")),
    *([f"lintim/{name}"] for name in ("toy", "athens", "goevb")),
    *([f"tnd/{name}"] for name in ("mandl1", "mumford3", "rivera1")),
    ["optimods-siouxfalls"],
    [*BART, "bart-od/weekday.csv"],
    [*BART, "bart-od/Ridership_January2017.xlsx"],
]


def public(shared, paths):
    found = [
        file for path in paths for file in (shared / "data" / path, *(shared / "data" / path).rglob("*"))
    ]
    return {file.name: file.read_bytes() for file in found if file.is_file()}


@pytest.mark.parametrize("paths", DATA_SETS, ids=lambda paths: paths[-1])
def test_public_data_imports_and_gives_a_plan_that_the_checker_accepts(paths, client, shared, tmp_path):
    problem = post(client, public(shared, paths)).raise_for_status().json()["problem"]
    job = client.submit(problem, time_limit_seconds=120)
    # The first plan is enough to judge the import.
    client.first_plan(job)
    client.post(job["links"]["cancel"])
    for name, document in {"problem": problem, "solution": client.solution(job)}.items():
        (tmp_path / name).write_text(json.dumps(document))
    checker = [sys.executable, shared / "tools" / "check_plan.py", "problem", "solution"]
    check = subprocess.run(checker, cwd=tmp_path, capture_output=True, text=True)
    assert check.returncode == 0, check.stdout + check.stderr


def test_plzen_has_three_systems_and_todays_service_meets_its_loads(client, shared):
    answer = post(client, public(shared, ["gtfs/plzen.zip"])).json()
    today = client.post("/v1/evaluate", json={key: answer[key] for key in ("problem", "plan")}).json()
    assert (set(today["reserve_by_system"]), today["violations"]) == ({"bus", "tram", "trolleybus"}, [])


@pytest.mark.parametrize(("matrix", "trips"), [("weekday.csv", 134), ("Ridership_January2017.xlsx", 122.8)])
def test_barts_rows_are_destinations(matrix, trips, client, shared):
    answer = post(client, public(shared, [*BART, f"bart-od/{matrix}"]), demand_scale=0.1).json()
    demand = {(row["from"], row["to"]): row["passengers"] for row in answer["problem"]["demand"]}
    assert demand["DELN", "RICH"] == pytest.approx(trips / 10)


def test_a_refusal_shows_the_table_and_the_options_that_it_offers_settle_it(client):
    files = {"a.csv": "P;Q;R\nx;y;90\n"}
    refusal = post(client, files)
    assert (refusal.status_code, refusal.headers["content-type"]) == (422, "application/problem+json")
    (shown,) = refusal.json()["files"]
    assert (shown["kind"], shown["correctable"], shown["first_rows"]) == (None, True, [["x", "y", "90"]])
    (edges,) = (choice for choice in refusal.json()["kinds"] if choice["kind"] == "edges")
    columns = {
        field["name"]: column["heading"]
        for field, column in zip(edges["fields"], shown["columns"], strict=False)
    }
    choices = {"kinds": "edges", "columns": columns, "units": {"minutes": "hours"}}
    answer = post(
        client, files, **{name: json.dumps({"a.csv": choice}) for name, choice in choices.items()}
    ).json()
    assert answer["files"][0]["columns"][2] == {"heading": "R", "field": "minutes", "unit": "hours"}
    assert answer["problem"]["edges"][0]["minutes"] == 5400


def test_barts_day_read_as_an_hour_is_in_doubt(client, shared):
    answer = post(client, public(shared, [*BART, "bart-od/Ridership_January2017.xlsx"])).json()
    (doubt,) = (notice["message"] for notice in answer["warnings"] if notice["code"] == "implausible_demand")
    assert all(figure in doubt for figure in ("346 vehicles", "62 run today", "0.17"))
