import pytest

from app.formats.errors import FormatError
from tests.support.demand import reading, total
from tests.support.files import Feed, trips_of, warning

HEADER = "trip_id,stop_id,record_use,boardings,alightings,service_date,service_departure_time"


def feed():
    """t1 to t8 run from A to D from 7:00, t9 to t16 back, and t17 at noon."""
    return Feed().both_ways("ABCD").run("ABCD", starts=[720])


def ride(trip, origin, destination, count, date="20260303"):
    return f"{trip},{origin},0,{count},0,{date},\n{trip},{destination},0,,{count},{date},"


def test_a_trips_counts_are_its_mean_over_workdays_and_count_for_their_period():
    rows = [
        ride("t1", "A", "C", 10),
        ride("t1", "A", "C", 30, "20260304"),
        ride("t1", "A", "C", 999, "20260307"),
        ride("t2", "A", "C", 4),
        ride("t9", "D", "B", 6),
        ride("t17", "A", "B", 50),
        "t3,A,1,,,20260303,",
    ]
    result = feed().add("board_alight", HEADER, *rows).imported()
    assert trips_of(result) == pytest.approx({("A", "C"): 12, ("D", "B"): 3})
    assert "with 1,049 boardings" in warning(result, "rows_left_out")
    assert "counts 3 of the 16 trips" in warning(result, "trips_not_counted")
    report = reading(result, "feed.zip/board_alight.txt")
    assert (report.rows_used, report.rows_dropped) == (8, 5)


def test_counts_of_other_hours_are_better_than_none_but_in_doubt():
    result = feed().add("board_alight", HEADER, ride("t17", "A", "B", 50)).imported()
    assert trips_of(result) == {("A", "B"): 50}
    assert "counts_out_of_time" in {c["code"] for c in result.problem["caveats"] if c["doubt"]}


def test_riders_own_trips_are_read_where_there_are_no_counts_or_on_request():
    riders = ["rider_id,boarding_stop_id,alighting_stop_id,service_date,boarding_time"]
    riders += [f"r{n},B,D,2026030{2 + n % 2},7:30:00" for n in range(8)]
    assert trips_of(feed().add("rider_trip", *riders).imported()) == {("B", "D"): 2}
    both = feed().add("rider_trip", *riders).add("board_alight", HEADER, ride("t1", "A", "C", 10))
    assert trips_of(both.imported()) == {("A", "C"): 5}
    assert trips_of(both.imported(sheet="rider_trip")) == {("B", "D"): 2}


def test_totals_are_spread_over_their_days_and_hours():
    header = "stop_id,total_boardings,total_alightings,ridership_start_date,ridership_end_date"
    header += ",ridership_start_time,ridership_end_time,monday,tuesday"
    rows = [f"{stop},20260302,20260315,6:00:00,10:00:00,1,1" for stop in ("A,800,0", "D,0,800", ",5,5")]
    assert total(feed().add("ridership", header, *rows).imported()) == pytest.approx(800 / 4 / 4)


def test_a_feed_with_broken_counts_is_read_without_them_unless_they_were_asked_for():
    broken = feed().add("board_alight", HEADER, ride("t1", "A", "C", -3))
    result = broken.imported()
    assert result.problem["edges"] == feed().imported().problem["edges"]
    assert "board_alight.txt, row 2: a count must be a number and not negative" in warning(
        result, "counts_not_used"
    )
    with pytest.raises(FormatError, match="not negative"):
        broken.imported(sheet="board_alight")
