"""What goes beyond the paper. Each entry is named after its main field."""

from collections.abc import Iterator

from schemas.catalogue import Entry
from solvers.catalogue.town import (
    BUS,
    TROLLEYBUS,
    along,
    entry,
    only_lines,
    with_fewer_lines,
    with_trolleybus_lines,
)

TODAY = {"1": 6, "2": 7, "3": 5, "4": 3, "5": 5}
DIESEL_AND_ELECTRIC = [
    {**BUS, "id": "diesel", "vehicle_cost": 10, "cost_per_km": 3, "emissions_per_km": 1.2},
    {**BUS, "id": "electric", "vehicle_cost": 20, "cost_per_km": 2.6, "emissions_per_km": 0.2},
]


def extension_entries() -> Iterator[Entry]:
    yield entry(
        "headways",
        "Clock-face headways",
        "How many vehicles does it take if every line leaves at the same minutes each hour?",
        ["requirements.headways", "requirements.max_headway_minutes"],
        objective="min_vehicles",
        fleet=[BUS],
        requirements={"headways": [7.5, 10, 15, 20, 30]},
    )
    yield entry(
        "current_plan",
        "Staying near today's plan",
        "How much can we gain by changing only a few of today's lines?",
        ["current_plan", "requirements.max_changed_lines", "requirements.max_route_changes"],
        current_plan={
            "lines": [{"id": line, "services": [{"vehicles": {"bus": n}}]} for line, n in TODAY.items()]
        },
        requirements={"max_changed_lines": 4},
    )
    yield entry(
        "sweep",
        "Reserve against fleet size",
        "What does each further vehicle buy us?",
        ["sweep"],
        sweep={"over": "fleet_size", "values": [20, 23, 26, 29]},
    )
    yield entry(
        "demand_curve",
        "Demand that levels off",
        "More service attracts passengers, but only so many. How many vehicles carry them?",
        ["edges[].demand_curve"],
        along(
            ["central-station", "town-hall", "museum", "university"],
            demand_curve=[{"supply": 500, "extra_load": 125}, {"supply": 1000, "extra_load": 175}],
        ),
        objective="min_vehicles",
        fleet=[BUS],
    )
    yield entry(
        "build_cost",
        "Building within a budget",
        "We cannot wire every street. Which stretch lets the trolleybuses help most?",
        ["edges[].build_cost", "requirements.build_budget"],
        with_trolleybus_lines,
        along(
            ["orchard-estate", "south-school", "riverside", "central-station"], build_cost={"trolleybus": 900}
        ),
        along(
            ["central-station", "town-hall", "museum", "university", "science-park"],
            build_cost={"trolleybus": 700},
        ),
        fleet=[{**BUS, "count": 22}, {**TROLLEYBUS, "count": 8}],
        requirements={"build_budget": 3000},
    )
    yield entry(
        "min_total_cost",
        "The least total cost",
        "Counting vehicles, running and emissions together, should we go electric?",
        ["objective", "emission_price", "fleet[].emissions_per_km", "fleet[].vehicle_cost"],
        with_fewer_lines,
        objective="min_total_cost",
        fleet=DIESEL_AND_ELECTRIC,
        emission_price=0.3,
    )
    yield entry(
        "max_emissions",
        "A cap on emissions",
        "What is the cheapest service that stays under our emissions target?",
        ["requirements.max_emissions", "fleet[].emissions_per_km"],
        with_fewer_lines,
        objective="min_total_cost",
        fleet=DIESEL_AND_ELECTRIC,
        requirements={"max_emissions": 250},
    )
    yield entry(
        "route_choice",
        "Passengers who choose their way",
        "On today's routes, how should the buses be shared out for the quickest trips?",
        ["route_choice", "objective"],
        only_lines(*TODAY),
        objective="min_travel_minutes",
        route_choice={"wait_weight": 1.5},
        fleet=[{**BUS, "count": 30}],
        requirements={"headways": [5, 7.5, 10, 15]},
    )
    yield entry(
        "max_travel_minutes",
        "A promised travel time",
        "How few vehicles keep the average trip within our target?",
        ["requirements.max_travel_minutes", "route_choice"],
        only_lines(*TODAY),
        objective="min_vehicles",
        route_choice={},
        fleet=[BUS],
        requirements={"headways": [5, 7.5, 10, 15], "max_travel_minutes": 25},
    )
