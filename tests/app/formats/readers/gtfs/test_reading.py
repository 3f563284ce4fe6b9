"""Each oddity of real feeds, on a feed small enough to work out by hand."""

import pytest

from app.formats.errors import FormatError
from tests.support.files import (
    Feed,
    headways,
    imported,
    minutes_of,
    routes_of,
    today,
    trips_of,
    warning,
    zipped,
)

PEAK = "07:00-09:00"


def test_a_route_becomes_a_line_and_todays_places_become_loads():
    result = Feed().both_ways("ABC").imported()
    problem, figures = result.problem, today(result)
    # 20 minutes' riding and two layovers of 3 take two buses at a 15-minute headway.
    assert problem["lines"][0].items() >= {"id": "1", "name": "1 Cross Town", "cycle_minutes": 30}.items()
    assert problem["periods"] == [{"id": PEAK, "hours": 2, "start": "07:00"}]
    assert [(edge["minutes"], edge["load"]) for edge in problem["edges"]] == [(5, 320), (5, 320)]
    assert problem["fleet"] == [{"id": "bus", "system": "bus", "capacity": 80, "count": 2}]
    assert (figures.violations, figures.reserve, headways(figures)) == ([], 1, {("1", PEAK): 15})
    assert problem["current_plan"] == result.plan
    assert "Tuesday 2026-03-03" in warning(result, "default_time")
    assert warning(result, "loads_from_service")


def test_windows_become_periods():
    feed = Feed().both_ways("ABC").both_ways("ABC", starts=range(600, 840, 30))
    result = feed.imported(periods="peak=07:00-09:00,midday=10:00-14:00", fleet="bus:50")
    assert result.problem["edges"][0]["load"] == {"peak": 200, "midday": 100}
    assert headways(today(result)) == {("1", "peak"): 15, ("1", "midday"): 30}


def test_the_default_window_follows_the_towns_own_peak():
    feed = Feed().both_ways("ABC", starts=range(360, 480, 10)).both_ways("ABC", starts=[480, 510])
    assert headways(today(feed.imported())) == {("1", "06:00-08:00"): 10}


@pytest.mark.parametrize(
    ("route_type", "system"),
    [
        (0, "tram"),
        (1, "metro"),
        (11, "trolleybus"),
        (109, "rail"),
        (405, "monorail"),
        (715, "bus"),
        (800, "trolleybus"),
        (900, "tram"),
        (1200, "ferry"),
        (1700, "other"),
    ],
)
def test_route_types(route_type, system):
    feed = Feed().add("routes", f"r2,2,,{route_type}").both_ways("AB", route="r2")
    assert feed.imported().problem["lines"][0]["system"] == system


def test_platforms_join_their_parent_station():
    feed = Feed().add("stops", "b1,Track 1,13.01,49,B", "b2,Track 2,13.01,49,B", "door,,,,b2")
    feed.run(["A", "b1", "C"]).run(["C", "b2", "b1", "A"], offsets=[0, 4, 5, 10])
    assert routes_of(feed.imported()) == {"1": (["A", "B", "C"], None)}


def test_stops_of_one_name_join_only_when_near():
    feed = Feed().add("stops", "B2,STOP B,13.01,49.0005,", "far,Stop B,13.05,49.01,")
    feed.run(["A", "B", "far"]).run(["far", "B2", "A"])
    assert routes_of(feed.imported()) == {"1": (["A", "B", "far"], None)}
    assert routes_of(feed.imported(merge_metres=0)) == {"1": (["A", "B", "far"], ["far", "B2", "A"])}


def test_a_feed_with_only_calendar_dates_is_read_on_an_ordinary_day():
    """3 March is a holiday, and in April the feed holds only part of the timetable."""
    feed = Feed().both_ways("ABC").both_ways("ABC", starts=[420], service="thin")
    del feed.files["calendar.txt"]
    thin = [f"thin,{day},1" for day in (20260303, 20260401, 20260402, 20260407)]
    feed.add("calendar_dates", "service_id,date,exception_type", "week,20260304,1", "week,20260305,1", *thin)
    assert "2026-03-04" in warning(feed.imported(), "default_time")
    assert headways(today(feed.imported(date="2026-03-03", periods=PEAK))) == {("1", PEAK): 120}


def test_a_day_without_service_names_one_with():
    feed = Feed().both_ways("ABC").add("calendar_dates", "service_id,date,exception_type", "week,20260303,2")
    with pytest.raises(FormatError, match=r"nothing runs on 2026-03-03.* 2026-03-04"):
        feed.imported(date="20260303")


def test_frequencies():
    feed = Feed().both_ways("ABC", starts=[0]).add("frequencies", "trip_id,start_time,end_time,headway_secs")
    for trip in ("t1", "t2"):
        feed.add("frequencies", f"{trip},6:00:00,7:59:59,600", f"{trip},8:00:00,22:00:00,300")
    assert headways(today(feed.imported(periods=PEAK))) == {("1", PEAK): pytest.approx(120 / 18, abs=1e-4)}


@pytest.mark.parametrize(
    ("date", "periods"), [("2026-03-06", "n=24:00-26:00"), ("2026-03-07", "n=00:00-02:00")]
)
def test_times_past_midnight_belong_to_the_next_morning(date, periods):
    result = Feed().both_ways("ABC", starts=range(1440, 1560, 30)).imported(date=date, periods=periods)
    assert headways(today(result)) == {("1", "n"): 30}


def test_a_night_network_is_read_at_night_even_where_its_clock_wraps():
    feed = Feed().both_ways("ABC", starts=[1435], offsets=[0, 4, 10 - 1440])
    assert sum(minutes_of(feed.imported()).values()) == 10


@pytest.mark.parametrize("offsets", [[0, None, None, 8], [0, 0, 0, 8], [0, 8, 8, 8]])
def test_empty_and_equal_times_are_spread_by_distance(offsets):
    result = Feed().run("ABDE", offsets=offsets).imported()
    assert list(minutes_of(result).values()) == pytest.approx([2, 4, 2], abs=0.01)


def test_a_trip_that_takes_no_time_still_gives_edges_that_take_some():
    assert min(minutes_of(Feed().both_ways("ABC", offsets=[0, 0, 0]).imported()).values()) == 0.1


def test_a_loop_runs_one_way_round_with_one_layover():
    result = Feed().run("ABCA", starts=range(420, 540, 6)).imported()
    assert routes_of(result) == {"1": (["A", "B", "C", "A"], [])}
    assert all(edge["one_way"] for edge in result.problem["edges"])
    assert today(result).vehicles == 3


def test_a_line_turns_between_neighbouring_termini():
    feed = Feed().add("stops", "E2,Other name,13.0401,49.0003,").run("ABCDE").run(["E2", "D", "C", "B", "A"])
    assert routes_of(feed.imported()) == {"1": ([*"ABCDE", "E2"], ["E2", *"DCBA"])}


def test_a_route_for_each_direction_is_one_line():
    feed = Feed().add("routes", "r2,1S,Cross Town South,3").run("ABC").run("CBA", route="r2")
    result = feed.imported()
    assert (list(routes_of(result)), today(result).vehicles) == (["1"], 2)


def test_a_line_with_no_way_back_gets_one():
    result = Feed().run("ABC").imported()
    assert routes_of(result) == {"1": (["A", "B", "C"], None)}
    assert warning(result, "return_paths_added")


def test_regular_short_workings_are_lines_and_rare_trips_count_towards_the_main_one():
    feed = (
        Feed()
        .both_ways("ABCDE")
        .both_ways("ABC", starts=range(425, 540, 30))
        .both_ways("ABCDEF", starts=[500])
    )
    result = feed.imported()
    assert headways(today(result)) == pytest.approx({("1", PEAK): 120 / 9, ("1/2", PEAK): 30}, abs=1e-4)
    assert routes_of(result)["1/3"] == ([*"ABCDEF"], None)
    assert '"Stop F"' in warning(result, "rare_trips_merged")


def test_a_rare_express_does_not_draw_the_demand_off_todays_lines():
    feed = Feed().both_ways("ABCD").both_ways("AD", starts=[450])
    result = feed.imported({"demand.csv": "from,to,trips\nA,D,100\n"})
    assert today(result).violations == []


def test_directions_with_different_service_keep_their_own_loads():
    """A two-way edge would ask for the loop's places in the direction that the loop does not run."""
    feed = Feed().add("routes", "r2,2,Loop,0").both_ways("AB").run("ABCA", route="r2")
    result = feed.imported()
    loads = {(edge["from"], edge["to"]): edge["load"] for edge in result.problem["edges"]}
    assert (loads["A", "B"], loads["B", "A"]) == (320 + 800, 320)
    assert today(result).violations == []


def test_demand_finds_stations_by_platform_and_name_and_a_rare_line_gets_a_quick_twin():
    feed = Feed().add("stops", "b1,Track 1,13.01,49,B").both_ways(["A", "b1", "C"], starts=[420])
    result = feed.imported({"od.csv": "from,to,trips\nb1,stop c,90\nA,Nowhere,10\n"}, periods=PEAK)
    assert trips_of(result) == {("B", "C"): 90}
    assert "row 3" in warning(result, "unknown_stops")
    assert {line["id"]: line["cycle_minutes"] for line in result.problem["lines"]} == {
        "1": 120,
        "1/quick": 26,
    }
    assert not any("load" in edge for edge in result.problem["edges"])


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16", "utf-8-sig"])
def test_a_sub_folder_and_text_that_is_not_utf8(encoding):
    feed = Feed().add("stops", "Ž,Náměstí Míru,13.1,49,").both_ways("AŽ")
    files = {f"gtfs/{name}": text.replace("\n", "\r\n").encode(encoding) for name, text in feed.files.items()}
    result = imported({"feed.zip": zipped(files)})
    assert result.problem == feed.imported().problem
    assert bool(warning(result, "encoding_guessed")) == (encoding == "cp1250")


def test_loose_files_unsorted_rows_and_padded_cells():
    feed = Feed().both_ways("ABC")
    header, *rows = feed.files["stop_times.txt"].splitlines()
    loose = feed.files | {"stop_times.txt": "\n".join([header.upper(), "", *rows[::-1]]).replace(",", " , ")}
    assert imported(loose).problem == feed.imported().problem


def test_a_stray_row_in_a_large_feed_is_left_out_aloud():
    feed = Feed().both_ways("ABCDEFGH")
    clean = feed.imported()
    result = feed.add("stop_times", "t1,7:40:00,7:40:00,Z,9").imported()
    assert result.problem == clean.problem
    assert "stop_times.txt, row 130" in warning(result, "rows_left_out")


@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("stop_times", ["lost,7:00:00,7:00:00,A,1"]),
        ("frequencies", ["trip_id,start_time,end_time,headway_secs", "lost,7:00:00,8:00:00,60"]),
        ("trips", ["r1,lost,t99"]),
    ],
)
def test_rows_that_belong_to_nothing_are_left_out_aloud(table, rows):
    assert '"lost"' in warning(Feed().both_ways("AB").add(table, *rows).imported(), "rows_left_out")


def test_a_service_in_the_far_future_does_not_hide_the_present():
    feed = Feed().both_ways("ABC").add("calendar", "never,1,1,1,1,1,1,1,20990101,99991231")
    assert "2026-03-03" in warning(feed.run("AB", [420], service="never").imported(), "default_time")


@pytest.mark.parametrize(
    ("table", "row", "message"),
    [
        ("stop_times", "t1,7:20:00,7:20:00,Z,9", 'stop_times.txt, row 6: there is no stop "Z"'),
        ("stop_times", "t1,7.20,7.20,C,9", 'stop_times.txt, row 6: "7.20" is not a time'),
        ("stops", "A,Again,13,49,", "stops.txt, row 10: .* twice"),
        ("stops", "Z,Main St, North,13,49,,x", "stops.txt, row 10: there are more cells"),
        ("stops", "Z,Far,13,149,", "stops.txt, row 10: .* not a latitude"),
        ("routes", "r2,2,,bus", "routes.txt, row 3: route_type must be a whole number"),
        ("calendar", "x,1,1,1,1,1,0,0,1.3.2026,20260331", "calendar.txt, row 3: .* not a date"),
    ],
)
def test_faults_name_the_file_and_the_row(table, row, message):
    with pytest.raises(FormatError, match=message):
        Feed().both_ways("AB", starts=[420]).add(table, row).imported()
