import json

import solvers
from schemas import read_problem
from tests.support.files import TOWN, Feed
from tests.support.problems import quick_problem
from tests.support.processes import run_privol


def write(folder, files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


def test_import_prints_the_problem_and_warns_on_standard_error(tmp_path):
    write(tmp_path / "feed", Feed().both_ways("ABC").files)
    write(tmp_path, {"od.csv": ",A,C\nA,0,100\nC,300,0\n"})
    flags = ["--rows-are-destinations", "--demand-scale", "0.5", "--plan", "today.json"]
    run = run_privol("import", "feed", "od.csv", *flags, cwd=tmp_path)
    problem = json.loads(run.stdout)
    assert problem["demand"][0] == {"from": "C", "to": "A", "passengers": 50}
    assert json.loads((tmp_path / "today.json").read_text()) == problem["current_plan"]
    assert run.stderr.startswith(b"warning: The feed was read for Tuesday")


def test_a_bad_file_or_flag_ends_with_exit_code_2_and_no_output(tmp_path):
    write(tmp_path / "town", TOWN | {"demand.csv": "from,to,trips\nA,B,lots\n"})
    for arguments, message in [
        (["town"], b'town/demand.csv, row 2: trips must be a number, not "lots".'),
        (["town", "--date", "May"], b"date must be a date as YYYY-MM-DD."),
        (["nowhere"], b"nowhere: No such file or directory"),
    ]:
        run = run_privol("import", *arguments, cwd=tmp_path)
        assert (run.returncode, run.stdout, run.stderr.strip()) == (2, b"", message)


def test_export_writes_a_solution_of_its_own_problem_only(tmp_path):
    other = quick_problem(
        edges=[{"from": "a", "to": "b", "minutes": 1, "load": 1}], lines=[], generate_lines={}
    )
    solution = solvers.solve(read_problem(quick_problem())).model_dump_json()
    write(
        tmp_path, {"p.json": json.dumps(quick_problem()), "other.json": json.dumps(other), "s.json": solution}
    )
    assert run_privol("export", "p.json", "s.json", "-o", "plan.csv", cwd=tmp_path).returncode == 0
    assert "Station | Market | Hospital" in (tmp_path / "plan.csv").read_text(encoding="utf-8")
    refused = run_privol("export", "other.json", "s.json", "--format", "csv", cwd=tmp_path)
    assert (refused.returncode, refused.stderr.strip()) == (
        2,
        b"s.json: this is not a solution of that problem.",
    )


def test_import_says_how_it_read_each_file_and_shows_one_that_it_refuses(tmp_path):
    write(tmp_path, {"a.csv": "P;Q;R\nx;y;90\n"})
    assert (
        b"not read: a.csv\n    P | Q | R\n    x | y | 90"
        in run_privol("import", "a.csv", cwd=tmp_path).stderr
    )
    said = run_privol("import", "a.csv", "--columns", "from=P,to=Q,minutes=R", cwd=tmp_path).stderr.decode()
    assert (
        'read: a.csv as edges, 1 row used, 0 dropped\n    from = "P", to = "Q", minutes = "R" (seconds)'
        in said
    )
