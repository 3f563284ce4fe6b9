"""The reading is shown, and options overrule it."""

import json

import pytest

from app.formats.errors import FormatError
from app.formats.readers.tables.columns import KINDS
from schemas.import_report import KIND_CHOICES
from tests.support.files import EDGES, TOWN, imported, kinds_of, minutes_of, trips_of, warning, workbook

ODD = {"hrany.csv": "P,Q,R\nx,y,90\ny,z,30\n"}


def test_each_file_says_how_it_was_read():
    edges = (
        "Streets\nVon;Nach;Fahrzeit;Belag\nA;B;90;Asphalt\nB;C;120;Pflaster\nA;B;90;Asphalt\nSumme;;300;\n"
    )
    reading = imported({"edges.csv": edges}).files[0]
    assert (reading.name, reading.kind, reading.rows_used, reading.rows_dropped) == (
        "edges.csv",
        "edges",
        2,
        2,
    )
    assert [(column.heading, column.field, column.unit) for column in reading.columns] == [
        ("Von", "from", None),
        ("Nach", "to", None),
        ("Fahrzeit", "minutes", "seconds"),
        ("Belag", None, None),
    ]
    assert reading.first_rows[0] == ["A", "B", "90", "Asphalt"]


def test_a_refusal_carries_the_headers_and_first_rows():
    with pytest.raises(FormatError, match="Set kinds and columns") as refusal:
        imported(TOWN | ODD)
    odd = refusal.value.files[-1]
    assert (odd.kind, [column.heading for column in odd.columns]) == (None, ["P", "Q", "R"])
    assert (odd.first_rows[0], refusal.value.files[0].kind) == (["x", "y", "90"], "stops")


@pytest.mark.parametrize(
    ("files", "options"),
    [
        (ODD, {"columns": "from=P,to=q,minutes=R", "units": "minutes=seconds"}),
        (ODD, {"kinds": "hrany=edges", "columns": "hrany.csv:from=#1,hrany.csv:to=#2,minutes=#3"}),
        ({"a.dat": "x y 90\ny z 30\n"}, {"columns": "from=#1,to=#2,minutes=#3"}),
        ({"a.export": "from,to,seconds\nx,y,90\ny,z,30\n"}, {"kinds": "a.export=edges"}),
        ({"e.csv": "from,to,time (min)\nx,y,90\ny,z,30\n"}, {"units": "e.csv:minutes=seconds"}),
        ({"e.csv": "from,to,time,peak\nx,y,1,1.5\ny,z,1,.5\n"}, {"columns": "minutes=peak"}),
        (
            {
                "a,b.xlsx": workbook(
                    One=[["P=1", "Q, R", "T"], ["x", "y", 1.5], ["y", "z", 0.5]], Two=[["from", "to", "km"]]
                )
            },
            {
                "kinds": json.dumps({"a,b.xlsx, sheet Two": "skip"}),
                "columns": json.dumps({"a,b.xlsx, sheet One": {"from": "P=1", "to": "Q, R", "minutes": "T"}}),
            },
        ),
    ],
    ids=range(7),
)
def test_no_one_has_to_edit_a_file(files, options):
    assert minutes_of(imported(files, **options)) == {("x", "y"): 1.5, ("y", "z"): 0.5}


def test_a_column_or_a_file_can_be_left_out():
    files = {"edges.csv": "from,to,minutes,load\nA,B,2,7\n", "od.csv": "from,to,trips\nA,B,5\n"} | ODD
    result = imported(files, columns="load=", kinds="hrany.csv=skip")
    assert ("load" in result.problem["edges"][0], kinds_of(result)["hrany.csv"]) == (False, "skip")


def test_one_of_several_columns_of_trips_is_chosen_by_option():
    files = {"edges.csv": EDGES, "a.csv": "from,to,bus,train,car\nA,C,5,2,90\n"}
    with pytest.raises(FormatError, match=r'"bus", "train", "car"\. Set demand_column'):
        imported(files)
    result = imported(files, demand_column="bus+train")
    assert (trips_of(result), warning(result, "option_not_used")) == ({("A", "C"): 7}, None)


def test_a_list_with_no_column_of_trips_has_one_in_each_row():
    files = {"edges.csv": EDGES, "taps.csv": "card,tap on,tap off\nx,A,C\ny,A,C\nz,B,A\n"}
    assert trips_of(imported(files, kinds="taps.csv=demand")) == {("A", "C"): 2, ("B", "A"): 1}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kinds": "edgse.csv=edges"}, 'no file or sheet is called "edgse.csv"'),
        ({"kinds": "edges.csv=fleet"}, "as a table of fleet, this lacks"),
        ({"kinds": "edges.csv=matrix"}, "a matrix needs"),
        ({"columns": "edges.csv:km=Länge"}, 'there is no column "Länge"'),
        ({"columns": "edges.csv:lon=minutes"}, "a table of edges has no field lon"),
    ],
)
def test_a_mistyped_overrule_is_refused(options, message):
    with pytest.raises(FormatError, match=message):
        imported(TOWN, **options)


@pytest.mark.parametrize(
    "option",
    [
        {"crs": "EPSG:25832"},
        {"date": "2026-03-03"},
        {"time_unit": "seconds"},
        {"speed_kmh": 30},
        {"rows_are_destinations": True},
        {"route_set": "x"},
        {"trips_per_hour": 5},
        {"units": "km=m"},
        {"columns": "cost=Preis"},
    ],
    ids=lambda option: next(iter(option)),
)
def test_an_option_that_nothing_calls_for_is_named(option):
    assert next(iter(option)) in warning(imported(TOWN, **option), "option_not_used")


def test_the_fields_on_offer_are_those_that_are_read():
    offered = {choice.kind: {field.name for field in choice.fields} for choice in KIND_CHOICES}
    assert {kind.name: set(kind.columns) for kind in KINDS}.items() <= offered.items()
