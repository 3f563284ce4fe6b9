"""What the plan takes for granted, the rules that it keeps, and the warnings."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from app.formats.writers.html.markup import el, section
from app.formats.writers.html.subject import Subject
from app.formats.writers.html.words import count, fullness, listed, number, percent, shortened
from schemas import Problem
from schemas.problem import VehicleType
from schemas.solution import Evaluation

MOST_WARNINGS = 40


def assumptions(subject: Subject) -> Element:
    problem, today = subject.problem, subject.today
    groups = {
        "What was assumed": [
            *_data(subject),
            *(_passengers(problem) if subject.counts_passengers else []),
            *_service(subject),
        ],
        "The rules that the plan keeps": list(_rules(problem, subject.counts_passengers)),
        "Warnings": [
            notice.message
            for notice in subject.plan.warnings
            if not notice.doubt and notice.message not in subject.notes
        ],
        "Where today's service breaks those rules": [
            notice.message for notice in (today.violations if isinstance(today, Evaluation) else [])
        ],
    }
    return section(
        "Assumptions and warnings", (_points(title, texts) for title, texts in groups.items() if texts)
    )


def _points(title: str, texts: list[str]) -> list[Element]:
    most = MOST_WARNINGS if title == "Warnings" else 20
    shown = texts[:most] + [f"And {len(texts) - most} more."] * (len(texts) > most)
    return [el("h3", title), el("ul", (el("li", text) for text in shown))]


def _data(subject: Subject) -> Iterator[str]:
    problem = subject.problem
    zones = f", and {count(len(problem.zones), 'zone')} where trips begin and end" * bool(problem.zones)
    yield f"The network has {count(len(subject.report.stops), 'stop')}{zones}."
    periods = []
    for period in subject.periods:
        trips = sum(
            row.passengers.get(period.id, 0) if isinstance(row.passengers, dict) else row.passengers
            for row in problem.demand
            if row.from_ != row.to
        )
        when = count(period.hours, "hour") + (f" from {period.start}" if period.start else "")
        when = f"{shortened(period.id, 30)} ({when})" if len(subject.periods) > 1 else when
        periods.append(when + f", with {number(trips, 0)} trips an hour" * bool(problem.demand))
    yield f"The plan covers {'; '.join(periods)}."


def _passengers(problem: Problem) -> Iterator[str]:
    if problem.route_choice:
        yield (
            "Passengers take the way that feels quickest, and board the first vehicle that suits them. "
            "They come to the stop without a timetable, so they wait half the time between vehicles. "
            "Crowding puts no one off, and a better service draws no new trips."
        )
        return
    pooled = "They keep their way when lines change, and a section's lines share its load."
    if problem.has_given_loads():
        yield f"The passengers on each section, from one stop to the next, were given. {pooled}"
    else:
        yield f"Passengers take the quickest way over the network, whatever lines run there. {pooled}"
    if any(edge.elasticity or edge.demand_curve for edge in problem.edges):
        yield "On some sections, more places draw more passengers."


def _service(subject: Subject) -> Iterator[str]:
    problem, plan = subject.problem, subject.plan
    used = {use.id: use.used for use in plan.fleet}
    for vehicle in problem.fleet[:8]:
        yield _vehicle(vehicle, used.get(vehicle.id, 0))
    if problem.layover_minutes:
        rest = count(problem.layover_minutes, "minute")
        yield f"Vehicles rest {rest} at each end of a line, unless its round trip was given."
    yield "Each line has vehicles of its own. Timetables, drivers' shifts and delays are not planned here."
    if plan.total_cost:
        yield "Costs are in the currency of the data."
    if subject.today:
        yield "Today's figures are worked out in the same way as the plan's. They are not measured."


def _vehicle(vehicle: VehicleType, used: int) -> str:
    most = max(vehicle.count.values(), default=0) if isinstance(vehicle.count, dict) else vehicle.count
    text = f"Vehicle type “{shortened(vehicle.id, 40)}” has {count(vehicle.capacity, 'place')}"
    text += f" and costs {vehicle.cost_per_km:g} a kilometre" if vehicle.cost_per_km else ""
    return f"{text}. The plan uses {used:,}" + ("; there was no limit." if most is None else f" of {most:,}.")


def _rules(problem: Problem, counts_passengers: bool) -> Iterator[str]:
    rules, reserve = problem.requirements, problem.least_reserve()
    if not counts_passengers:
        yield "Every section keeps the places that stand in for its passengers."
    elif reserve == 1:
        yield "There is a place for every passenger."
    elif reserve:
        yield f"Nowhere are more than {fullness(reserve)} of the places taken."
    limits = [
        (rules.max_lines, "There are at most {} lines."),
        (rules.max_headway_minutes, "Every line runs at least every {} minutes."),
        (rules.max_travel_minutes, "The average trip takes at most {} minutes."),
        (rules.max_changed_lines, "At most {} lines differ from today."),
        (rules.max_route_changes, "At most {} routes are added or withdrawn."),
        (rules.build_budget, "Building costs at most {}."),
        (rules.max_emissions, "Emissions are at most {}."),
    ]
    yield from (text.format(number(limit)) for limit, text in limits if limit is not None)
    if rules.min_direct_share:
        yield f"At least {percent(rules.min_direct_share)} of trips can be made with no transfer."
    if rules.headways:
        yield f"Lines keep to these intervals: {listed(list(map(number, rules.headways)), 15)} minutes."
    if rules.one_type_per_line:
        yield "Each line runs one type of vehicle."
    if rules.line_groups:
        yield f"Exactly one line runs from each of {count(len(rules.line_groups), 'group')} of alternatives."
    if bound := sum(bool(line.min_vehicles) or line.max_vehicles is not None for line in problem.lines):
        yield f"The vehicles were fixed or limited beforehand on {count(bound, 'line')}."
    if bound := sum(bool(edge.min_frequency) or edge.max_frequency is not None for edge in problem.edges):
        yield f"There is a least or a greatest number of vehicles an hour on {count(bound, 'street')}."
