"""What a plan is like for its passengers."""

import csv

from pytest import approx

from tests.solvers.oracle.drawing import draw_plan, draw_problem
from tests.solvers.oracle.judging import drawn, evaluation_of
from tests.solvers.oracle.reference import Reference, plan_of
from tests.solvers.oracle.riding import passenger_indicators
from tests.support.small import demand, edges, lines, running, small_problem


def indicators(plan, **fields):
    return evaluation_of(small_problem(**fields), plan).indicators


@drawn(250)
def test_against_a_plain_search(random):
    problem = draw_problem(random, demand=1, rules=0)
    plan, reference = draw_plan(random, problem), Reference(problem)
    found = evaluation_of(problem, plan).indicators.model_dump()
    if reference.all_trips:
        expected = passenger_indicators(reference, reference.figures(plan_of(plan, reference.hours)))
        assert {name: found[name] for name in expected} == approx(expected)


def test_transfers_by_hand():
    """Each line has one bus, and so a headway of 20 minutes."""
    found = indicators(
        running(ab=1, bc=1, cd=1, de=1),
        edges=edges("abcde", km=2),
        lines=lines("ab", "bc", "cd", "de"),
        demand=demand(ab=40, ac=30, ad=20, ae=10),
    )
    shares = [found.direct_share, found.one_transfer_share, found.two_transfer_share, found.unserved_share]
    assert shares == approx([0.4, 0.3, 0.2, 0.1])
    assert found.average_trip_minutes == approx(0.4 * 10 + 0.3 * 25 + 0.2 * 40 + 0.1 * 55)
    assert found.average_wait_minutes == approx(0.4 * 10 + 0.3 * 20 + 0.2 * 30 + 0.1 * 40)
    assert (found.lines, found.vehicle_hours, found.vehicle_km) == (4, 4, approx(4 * 3 * 4))


def test_a_trip_counts_as_direct_though_changing_is_quicker():
    streets = edges("ayz", 30) + edges("abz", 5)
    found = indicators(
        running(ayz=1, ab=1, bz=1), edges=streets, lines=lines("ayz", "ab", "bz"), demand=demand(az=1)
    )
    assert (found.direct_share, found.average_trip_minutes) == (1, approx(15))


def test_a_line_too_thin_for_any_allowed_headway_is_waited_for_as_it_runs():
    found = indicators(running(abc=1), requirements={"headways": [10]})
    assert (found.average_wait_minutes, found.average_trip_minutes) == approx((20, 14))


def test_without_demand_or_km_those_figures_are_null():
    found = indicators(running(abc=2), demand=[], edges=edges("abc", load=9))
    assert found.model_dump(exclude_none=True) == {"lines": 1, "vehicle_hours": 2}


def test_a_long_line_with_more_origins_than_ride_together():
    stops = [str(stop) for stop in range(150)]
    trips = [{"from": stop, "to": "0", "passengers": 1} for stop in stops[1:]]
    found = indicators(
        running(all=1), edges=edges(stops, 1), lines=[{"id": "all", "stops": stops}], demand=trips
    )
    assert (found.direct_share, found.average_trip_minutes) == (1, approx(75))


def test_the_figures_published_for_mandls_routes(shared):
    folder = shared / "data" / "tnd" / "mandl1"

    def rows(name):
        return list(csv.reader((folder / f"mandl1_{name}.txt").read_text().splitlines()))[1:]

    [published] = folder.glob("literature_solutions*")
    routes = published.read_text().split("Mandl (1980) 4 routes")[1].split()[1:5]
    found = indicators(
        running(**dict.fromkeys(routes, 1)),
        edges=[{"from": a, "to": b, "minutes": float(time), "one_way": True} for a, b, time in rows("links")],
        demand=[{"from": a, "to": b, "passengers": float(trips)} for a, b, trips in rows("demand")],
        lines=[{"id": route, "stops": route.split("-")} for route in routes],
    )
    shares = [found.direct_share, found.one_transfer_share, found.two_transfer_share, found.unserved_share]
    assert [round(100 * share, 2) for share in shares] == [69.94, 29.93, 0.13, 0]
    assert round(found.average_trip_minutes, 2) == 12.90
