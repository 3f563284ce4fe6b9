"""Which trips run and where they call, whatever odd rows a feed has."""

import pytest

from app.formats.errors import FormatError
from tests.support.feeds import PEAK, FullFeed, places, vehicles
from tests.support.files import headways, routes_of, today, warning


def headway(result):
    return headways(today(result))["1", result.problem["periods"][0]["id"]]


def repeated(*bands):
    return FullFeed().trip("ABC", 0).trip("CBA", 0).by_headway(*(f"t{n},{b}" for n in (1, 2) for b in bands))


@pytest.mark.parametrize(
    ("bands", "minutes"),
    [
        (["7:00:00,8:31:00,1800,1"], 30),
        (["7:00:00,8:31:00,2700,1"], 40),
        (["6:50:00,7:21:00,1800,1"], 120),
        (["6:00:00,22:00:00,420,1"], 7),
        (["7:00:00,9:00:00,600,0"] * 2, 10),
        (["6:00:00,8:30:00,600,0", "8:00:00,10:00:00,600,0"], 10),
        (["7:00:00,7:00:00,600,0"], 120),
        (["7:30:00,9:00:00,0,"], 120),
        (["7:00:00,9:00:00,600,", "9:00:00,10:00:00,0,", ",,600,", "6:00:00,7:00:00,often,"], 10),
    ],
)
def test_rows_of_frequencies(bands, minutes):
    assert headway(repeated(*bands).imported(periods=PEAK)) == pytest.approx(minutes, abs=1e-3)


@pytest.mark.parametrize(
    ("band", "code"),
    [
        ("7:00:00,7:00:00,600,", "odd_headways"),
        ("7:00:00,8:00:00,0,", "odd_headways"),
        (",,600,", "rows_left_out"),
    ],
)
def test_an_odd_row_of_frequencies_is_named(band, code):
    feed = FullFeed().trip("AD", 430, route="r2").both_ways("ABC").by_headway(f"t1,{band}")
    result = feed.imported(periods=PEAK)
    assert set(vehicles(result)) == {"1", "2"}
    assert "frequencies.txt, row 2" in warning(result, code)


def test_trips_under_two_calendars_count_once_unless_the_caller_says_otherwise():
    feed = FullFeed().add("calendar", "also,1,1,1,1,1,0,0,20260302,20260331")
    feed.both_ways("ABC").both_ways("ABC", service="also")
    assert (headway(feed.imported()), headway(feed.imported(keep_duplicate_trips=True))) == (15, 7.5)
    assert "16 trips" in warning(feed.imported(), "duplicate_trips")


def test_two_blocks_at_one_time_are_two_vehicles():
    feed = FullFeed().trip("ABC", 430, block="a").trip("ABC", 430, block="b")
    assert headway(feed.imported(periods=PEAK)) == 60


@pytest.mark.parametrize("passes", ["CD", "C"])
def test_a_trip_on_which_no_one_may_travel_is_no_service(passes):
    result = FullFeed().both_ways("ABC").trip("DC", 430, route="r2", passes=passes).imported()
    assert list(routes_of(result)) == ["1"]
    assert '"t17"' in warning(result, "trips_left_out")


def test_a_trip_neither_starts_in_the_depot_nor_calls_where_it_only_passes():
    feed = FullFeed().every(15, "HABC", passes="HB").every(15, "CBA", passes="B")
    result = feed.imported({"od.csv": "from,to,trips\nA,B,10\nA,C,10\n"}, periods=PEAK)
    assert routes_of(result) == {"1": (["A", "C"], None), "1/all": (["A", "B", "C"], None)}
    assert places(today(result)) == {"AC": 320, "CA": 320}
    assert '"B" (Stop B)' in warning(result, "stops_not_served")


@pytest.mark.parametrize(
    ("table", "row"),
    [
        ("stop_times", "t1,7:61:00,7:61:00,H,7"),
        ("stop_times", "t1,7:40:00,7:40:00,H,last"),
        ("stop_times", "t1,7:40:00,7:40:00,H,9,0,0,extra"),
        ("stops", "Z,Far,13,149,"),
        ("stops", ",No id,13,49,"),
        ("routes", "r1,Again,,3"),
        ("trips", "nothing,week,t99"),
        ("transfers", "from_stop_id,to_stop_id,transfer_type\nA,Nowhere,2"),
    ],
)
def test_one_odd_row_is_named_and_refuses_nothing(table, row):
    feed = FullFeed().add("stops", "X,Ten,13.1,49,", "Y,Eleven,13.2,49,").both_ways("ABCDEFGH")
    clean, result = feed.imported(), feed.add(table, row).imported()
    assert result.problem == clean.problem
    assert f"{table}.txt" in warning(result, "rows_left_out")


def test_a_stray_quote_does_not_swallow_the_rows_after_it_and_a_cell_may_span_lines():
    feed = FullFeed().add("stops", 'X,"Open,13.1,49,', "Y,Next,13.11,49,", 'Z,"Two\nlines",13.12,49,')
    stops = feed.both_ways("AXYZ").imported().problem["stops"]
    assert [(stop["name"], stop["lon"]) for stop in stops[1:]] == [
        ("Open", 13.1),
        ("Next", 13.11),
        ("Two lines", 13.12),
    ]


def test_projected_stops_need_the_option_crs():
    feed = FullFeed().both_ways("AB")
    feed.files["stops.txt"] = "stop_id,stop_lon,stop_lat\nA,500000,5540000\nB,501000,5540000\n"
    with pytest.raises(FormatError, match=r"row 2.*set crs"):
        feed.imported()
    result = feed.imported(crs="EPSG:25832")
    assert (result.problem["stops"][0]["lon"], result.problem["edges"][0]["km"]) == pytest.approx(
        (9, 1), abs=0.01
    )


@pytest.mark.parametrize(
    ("band", "window", "minutes"),
    [("7:00:00,7:51:00,600,1", "07:00-08:00", 10), ("7:00:00,7:00:00,60,", PEAK, 120)],
)
def test_the_default_window_shrinks_to_a_headways_hours_but_not_to_one_departure(band, window, minutes):
    assert headways(today(repeated(band).imported())) == {("1", window): minutes}


def test_the_same_trip_on_two_routes_counts_twice_aloud():
    result = FullFeed().both_ways("ABC").both_ways("ABC", route="r2").imported()
    assert vehicles(result) == {"1": 2, "2": 2}
    assert "another route" in warning(result, "duplicate_trips")


def test_many_headways_that_cannot_be_read_put_the_answer_in_doubt():
    result = repeated("7:00:00,9:00:00,1 800,").trip("AB", 430).imported(periods=PEAK)
    assert [notice.doubt for notice in result.warnings if notice.code == "rows_left_out"] == [True]
