import pytest

from app.formats.errors import FormatError, TooLarge
from tests.support.files import TOWN, imported, warning, workbook
from tests.support.workbooks import ERROR, ods, xls


def sheets():
    def cells(text):
        return [[float(c) if c[0].isdigit() else c for c in row.split(",")] for row in text.splitlines()]

    return {f"Sheet{number}": cells(text) for number, text in enumerate(TOWN.values())}


@pytest.mark.parametrize(("name", "write"), [("a.xls", xls), ("a.ods", ods), ("a.xls", workbook)])
def test_every_kind_of_workbook_gives_the_same_problem(name, write):
    assert imported({name: write(**sheets())}, name="x").problem == imported(TOWN, name="x").problem


def test_plain_text_that_is_called_xls_is_read():
    files = TOWN | {"edges.csv": None, "edges.xls": TOWN["edges.csv"].replace(",", "\t")}
    assert imported(files).problem == imported(TOWN).problem


@pytest.mark.parametrize(("name", "write"), [("a.xls", xls), ("a.ods", ods)])
def test_an_error_cell_is_not_taken_for_zero(name, write):
    book = write(od=[["", "A", "B"], ["A", 0, ERROR], ["B", 1, 0]])
    with pytest.raises(FormatError, match="row 2: the cell under B must be a number"):
        imported(TOWN | {"demand.csv": None, name: book})


def test_a_repeated_cell_of_an_ods_counts_towards_the_limit():
    with pytest.raises(TooLarge, match="cells"):
        imported({"a.ods": ods(repeat=10_000, far=[[1]])})


def test_a_hidden_sheet_is_named():
    book = workbook(**sheets(), Old=lambda sheet: sheet.hide())
    assert "sheet Old is hidden" in warning(imported({"a.xlsx": book}), "file_skipped")
