"""What else lies in a folder."""

import pytest

from app.formats.errors import FormatError
from tests.support.files import TOWN, doubts, imported, kinds_of, warning, workbook, zipped

STRAYS = {
    "Makefile": ".PHONY: a b\nall: a b\n\tcc a b\n\trm a b\n",
    "notes.txt": "To do, by May\nAsk Ana, then Ben\nPrint, sign\nSend, file\n",
    "run": b"\x7fELF\x02\x01\0\0\0\x01" + bytes(range(256)),
    "cache.dat": bytes(range(256)),
    "empty.txt": "",
    "empty.csv": "",
    "metadata.json": '{"title": "Survey", "year": 2026}',
    "list.json": "[1, 2]",
    "settings.json": "{ // mine\n}",
    "solution.json": '{"status": "optimal", "objective": "min_vehicles", "lines": [], "fleet": []}',
    "contacts.csv": "surname,phone\nNovak,12\nSilva,34\nMeier,56\n",
    "budget.xlsx": workbook(costs=[["item", "euro"], ["paint", 4]]),
    "log.txt": '12:00 started "run\n12:01 ended run\n12:02 x y\n',
    "map.pdf": "%PDF",
}


@pytest.mark.parametrize("name", STRAYS)
def test_a_stray_file_is_skipped_with_a_warning(name):
    result = imported({"town.zip": zipped(TOWN | {f"misc/{name}": STRAYS[name]})}, name="x")
    assert result.problem == imported(TOWN, name="x").problem
    assert name in warning(result, "file_skipped")
    assert [kind for file, kind in kinds_of(result).items() if name in file] == ["skip"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("demand2.csv", "p,q,r\n1,2,3\n4,5,6\n"),
        ("fleet.csv", ""),
        ("x.csv", "from,to\nA,B\n"),
        ("x.txt", "p,q,r\nA,B,C\nB,C,D\nD,A,B\n"),
        ("x.txt", 'from,to,trips\nA,"B,3\nB,C,4\nC,D,5\n'),
        ("problem.json", '{"edges": [,]}'),
    ],
    ids=range(6),
)
def test_a_file_that_seems_meant_for_the_plan_is_never_skipped(name, content):
    with pytest.raises(FormatError, match=name):
        imported({"town.zip": zipped(TOWN | {name: content})})


def test_a_second_table_above_the_first_puts_the_answer_in_doubt():
    stacked = "type,capacity,count\nsolo,80,4\nbendy,120,2\n\nfrom,to,minutes,km\nA,B,2,1\n"
    assert "rows_above_header" in doubts(imported({"a.csv": stacked}))
