"""Trips go to the periods that hold their hours."""

import pytest

from app.formats.errors import FormatError
from tests.support.files import EDGES, Feed, doubts, headways, imported, today, trips_of, warning

NETWORK = {"edges.csv": EDGES}
PERIODS = "am=7-9,pm=16-17"
BY_HOUR = "from,to,hour,trips\nA,C,7,100\nA,C,8,300\nA,C,12,55\nA,C,16,80\n"


def demand(table, more=None, **options):
    return imported(NETWORK | {"demand.csv": table} | (more or {}), **options)


@pytest.mark.parametrize(
    "table",
    [
        BY_HOUR,
        "von;nach;Uhrzeit;Fahrgäste\nA;C;07:00;100\nA;C;08:00;300\nA;C;12:00;55\nA;C;16:00;80\n",
        "from,to,time,trips\nA,C,7:15,100\nA,C,8:59,300\nA,C,12:30,55\nA,C,16:45,80\n",
        "from,to,period,trips\nA,C,07:00-09:00,400\nA,C,12:00-12:59,55\nA,C,4-5 pm,80\n",
        "from,to,hour,trips per hour\nA,C,7-9,200\nA,C,12-13,55\nA,C,16-17,80\n",
        "from,to,7,8,12,16\nA,C,100,300,55,80\n",
        "from,to,trips 7-9,trips 12-13,trips 16-17\nA,C,400,55,80\n",
        "time,from,to,trips\n7,A,C,100\n8,A,C,300\n12,A,C,55\n16,A,C,80\n",
        "origin,destination,start,end,trips\nA,C,7:00,9:00,400\nA,C,12:00,13:00,55\nA,C,16:00,17:00,80\n",
    ],
    ids=range(9),
)
def test_each_period_gets_the_mean_of_its_hours(table):
    result = demand(table, periods=PERIODS)
    assert trips_of(result) == {("A", "C"): {"am": 200, "pm": 80}}
    assert "55 trips at hours outside" in warning(result, "other_hours")


@pytest.mark.parametrize(
    "table",
    ["period,start,end\nam,7:00,9:00\npm,16:00,17:00\n", "id,start,duration (min)\nam,7,120\npm,4 pm,60\n"],
)
def test_the_periods_may_come_from_a_table(table):
    assert trips_of(demand(BY_HOUR, {"periods.csv": table})) == {("A", "C"): {"am": 200, "pm": 80}}


def test_or_from_a_feed():
    assert trips_of(Feed().both_ways("ABC").imported({"od.csv": BY_HOUR})) == {("A", "C"): 200}


def test_totals_make_no_period_and_count_no_trips():
    assert demand(BY_HOUR + "A,C,Total,535\nTotal,,43,535\n").problem == demand(BY_HOUR).problem


def test_an_hour_is_shared_with_a_period_that_cuts_it():
    assert trips_of(demand(BY_HOUR, periods="07:30-08:30")) == {("A", "C"): 200}


def test_with_no_periods_each_hour_is_one_and_todays_service_runs_in_all():
    result = demand(BY_HOUR, {"lines.csv": "line,stops,headway\n1,A-B-C,10\n"})
    assert [period["start"] for period in result.problem["periods"]] == ["07:00", "08:00", "12:00", "16:00"]
    assert list(trips_of(result)["A", "C"].values()) == [100, 300, 55, 80]
    assert list(headways(today(result)).values()) == [10] * 4


def test_a_period_that_the_table_does_not_reach_is_in_doubt():
    result = demand(BY_HOUR, periods="am=7-9,night=22-24")
    assert doubts(result) == ["period_not_covered"]


@pytest.mark.parametrize(
    ("more", "options", "message"),
    [
        ({}, {"periods": "22-24"}, "none of its hours"),
        ({"periods.csv": "id,hours\npeak,2\n"}, {}, 'the period "peak" has no start'),
        ({"demand.csv": BY_HOUR + "A,C,noon,4\n"}, {}, "row 6: hour must be an hour"),
    ],
)
def test_hours_that_cannot_be_placed_are_refused(more, options, message):
    with pytest.raises(FormatError, match=message):
        demand(BY_HOUR, more, **options)


@pytest.mark.parametrize(
    "table",
    [
        "date,from,to,trips\n2026-03-02,A,C,100\n2026-03-03,A,C,300\n2026-03-07,A,C,7\n",
        "day type,from,to,trips\nWEEKDAY,A,C,200\nWEEKENDS/HOLIDAY,A,C,7\n",
        "timestamp,from,to,trips\n2026-03-02 07:10,A,C,100\n"
        "2026-03-03T07:40:00,A,C,300\n2026-03-08 07:00,A,C,7\n",
        "Datum;von;nach;Fahrten\n2.3.2026;A;C;100\n3.3.2026;A;C;300\n7.3.2026;A;C;7\nSumme;;;407\n",
        "date,from,to,trips\n3/2/2026,A,C,100\n3/13/2026,A,C,300\n3/7/2026,A,C,7\n",
    ],
    ids=range(5),
)
def test_workdays_are_averaged_and_other_days_counted(table):
    result = demand(table)
    assert trips_of(result) == {("A", "C"): 200}
    assert "7 trips on other days" in warning(result, "other_days")


def test_a_column_for_each_period():
    assert trips_of(demand("from,to,trips_am,trips_pm\nA,C,9,4\n")) == {("A", "C"): {"am": 9, "pm": 4}}


def test_trips_of_a_whole_period():
    table = "from,to,period,trips\nA,C,am,400\nA,C,pm,80\n"
    assert trips_of(demand(table, periods=PERIODS, units="passengers=per_period")) == {
        ("A", "C"): {"am": 200, "pm": 80}
    }


def test_repeated_pairs_name_the_column_that_tells_them_apart():
    result = demand("from,to,ticket,trips\nA,C,adult,9\nA,C,child,4\n")
    assert (trips_of(result), '"ticket"' in warning(result, "repeated_demand")) == ({("A", "C"): 13}, True)


def test_a_table_for_each_period():
    files = {f"od_{period}.csv": f"from,to,trips\nA,C,{trips}\n" for period, trips in (("pm", 4), ("am", 9))}
    assert trips_of(imported(NETWORK | files, periods=PERIODS)) == {("A", "C"): {"am": 9, "pm": 4}}
