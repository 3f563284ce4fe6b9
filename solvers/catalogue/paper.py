"""The paper's two problems and fourteen requirements."""

from collections.abc import Iterator

from schemas.catalogue import Entry
from solvers.catalogue.town import (
    ARTICULATED,
    BUS,
    TROLLEYBUS,
    along,
    entry,
    only_lines,
    with_evening,
    with_fewer_lines,
    with_trolleybus_lines,
)

TWO_SIZES = [{**BUS, "count": 12}, {**ARTICULATED, "count": 8}]
TWO_SYSTEMS = [{**BUS, "count": 16}, {**TROLLEYBUS, "count": 14}]


def paper_entries() -> Iterator[Entry]:
    yield entry(
        "P1",
        "The fewest vehicles",
        "How few vehicles can carry everyone, and on which lines?",
        ["objective"],
        objective="min_vehicles",
        fleet=[BUS],
    )
    yield entry(
        "P2",
        "The largest reserve",
        "How do we spread the fleet so that the most crowded section has as much room as it can?",
        ["objective", "fleet[].count"],
    )
    yield entry(
        "rq1",
        "New candidate lines",
        "Would routes that we have not thought of carry the load better?",
        ["generate_lines"],
        only_lines("1", "2", "3", "4", "5"),
        generate_lines={"min_stops": 4, "max_rounds": 3},
        options={"time_limit_seconds": 2},
    )
    yield entry(
        "rq2",
        "Mixed sizes, by ideal capacities",
        "How many places an hour should each line have, and how near can our real vehicles come?",
        ["options.method", "options.negligible_places"],
        fleet=TWO_SIZES,
        options={"method": "capacities"},
    )
    yield entry(
        "rq3",
        "Several systems",
        "Trolleybuses must stay under the wire. How do we plan them and the buses together?",
        ["fleet[].system", "lines[].system"],
        with_trolleybus_lines,
        fleet=TWO_SYSTEMS,
    )
    yield entry(
        "rq4",
        "Mixed sizes",
        "Which lines get the large vehicles, and which the small ones?",
        ["fleet[].capacity", "requirements.one_type_per_line", "options.method"],
        fleet=TWO_SIZES,
    )
    yield entry(
        "rq5",
        "Direct trips",
        "What does it take for most passengers to travel without changing?",
        ["requirements.min_direct_share", "options.direct_method"],
        requirements={"min_direct_share": 0.85},
    )
    yield entry(
        "rq6",
        "A limit on lines",
        "How good can a network be that is small enough to remember?",
        ["requirements.max_lines"],
        requirements={"max_lines": 6},
    )
    yield entry(
        "rq7",
        "The same lines all day",
        "Which few lines serve both the peak and the evening, and with how many vehicles in each?",
        ["periods", "requirements.max_lines"],
        with_evening,
        objective="min_vehicles",
        fleet=[BUS],
        requirements={"max_lines": 5},
    )
    yield entry(
        "rq8",
        "Demand that follows supply",
        "Better service attracts passengers. How many vehicles carry them too?",
        ["edges[].elasticity"],
        along(["central-station", "town-hall", "museum", "university"], elasticity=0.25),
        objective="min_vehicles",
        fleet=[BUS],
    )
    yield entry(
        "rq9",
        "The least operating cost",
        "What is the cheapest service that leaves a margin on every section?",
        [
            "objective",
            "requirements.min_reserve",
            "fleet[].cost_per_km",
            "edges[].cost",
            "lines[].fixed_cost",
        ],
        objective="min_operating_cost",
        fleet=[{**BUS, "cost_per_km": 3}],
        requirements={"min_reserve": 1.1},
    )
    yield entry(
        "rq10",
        "Operating cost by vehicle type",
        "Trolleybuses are cheaper to run. How much of the work should they do?",
        ["objective", "fleet[].cost_per_km", "edges[].cost"],
        with_trolleybus_lines,
        objective="min_operating_cost",
        fleet=[{**BUS, "cost_per_km": 3}, {**TROLLEYBUS, "cost_per_km": 1.5}],
    )
    yield entry(
        "rq11",
        "The cheapest fleet",
        "Which vehicles should we buy or keep, and which can go?",
        ["objective", "fleet[].vehicle_cost", "requirements.spare_vehicles"],
        with_fewer_lines,
        objective="min_fleet_cost",
        fleet=[{**BUS, "vehicle_cost": 250_000}, {**ARTICULATED, "vehicle_cost": 360_000}],
    )
    yield entry(
        "rq12",
        "Using spare vehicles",
        "The buses set the reserve and trolleybuses are left over. Where do those do the most good?",
        ["requirements.spare_vehicles"],
        with_trolleybus_lines,
        fleet=TWO_SYSTEMS,
        requirements={"spare_vehicles": "use"},
    )
    yield entry(
        "rq13",
        "Buses on trolleybus lines",
        "We are short of trolleybuses. What do we gain if buses may help on their lines?",
        ["fleet[].also_serves", "requirements.spare_vehicles"],
        with_trolleybus_lines,
        fleet=[{**BUS, "count": 24, "also_serves": ["trolleybus"]}, {**TROLLEYBUS, "count": 2}],
        requirements={"spare_vehicles": "use"},
    )
    yield entry(
        "rq14",
        "One line of each group",
        "These routes are variants of one another. Which one of each set should run?",
        ["requirements.line_groups"],
        requirements={
            "line_groups": [
                {"id": "orchard-estate", "lines": ["2", "3", "11"]},
                {"id": "harbour", "lines": ["1", "9"]},
            ]
        },
    )
