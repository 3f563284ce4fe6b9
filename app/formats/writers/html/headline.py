"""The first page: what was asked, what came of it, and the figures against today."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import attrgetter
from xml.etree.ElementTree import Element

from app.formats.writers.changes import WORDS
from app.formats.writers.html.markup import Content, el, section, table
from app.formats.writers.html.subject import Subject
from app.formats.writers.html.words import NOTHING, count, fullness, listed, number, percent, signed
from schemas.solution import Figures

_QUESTIONS = {
    "min_travel_minutes": "give the quickest trips with the vehicles at hand",
    "min_vehicles": "carry the passengers with the fewest vehicles",
    "max_reserve": "leave passengers the most room with the vehicles at hand",
    "min_operating_cost": "carry the passengers at the lowest cost of running",
    "min_fleet_cost": "carry the passengers with the cheapest fleet",
    "min_total_cost": "carry the passengers at the lowest total cost",
}


@dataclass
class Figure:
    label: str
    path: str
    better: int
    """The sign of a welcome change; 0 where that is a matter of opinion."""
    show: Callable[[float], str] = number
    part: bool = False
    """It is a part of the figure above it."""

    def of(self, figures: Figures | None) -> float | None:
        try:
            return attrgetter(self.path)(figures)
        except AttributeError:
            return None


def _minutes(value: float) -> str:
    return f"{number(value, 1)}\xa0min"


def _figures(subject: Subject) -> list[Figure]:
    plan, span = subject.plan, "an hour" if subject.hours == 1 else f"in {count(subject.hours, 'hour')}"
    trip = [
        Figure("Average trip, as passengers feel it", "travel.minutes", -1, _minutes),
        Figure("riding", "travel.ride_minutes", -1, _minutes, part=True),
        Figure("waiting", "travel.wait_minutes", -1, _minutes, part=True),
        Figure("walking", "travel.walk_minutes", -1, _minutes, part=True),
        Figure("Transfers in 100 trips", "travel.transfers", -1, lambda value: number(100 * value)),
    ]
    ride = [
        Figure("Average ride, with 5 min for a transfer", "indicators.average_trip_minutes", -1, _minutes),
        Figure("Average wait", "indicators.average_wait_minutes", -1, _minutes),
        Figure("Trips with no transfer", "indicators.direct_share", 1, percent),
    ]
    figures = [
        *(trip if plan.travel else ride),
        Figure(f"Places taken on the fullest {'line' if plan.travel else 'section'}", "reserve", 1, fullness),
        Figure("Vehicles", "vehicles", -1),
        Figure("Lines", "indicators.lines", 0),
        Figure(f"Vehicle-kilometres {span}", "indicators.vehicle_km", 0),
        Figure(f"Cost of running, {span}", "operating_cost", -1),
        Figure("Cost of the fleet", "fleet_cost", -1),
        Figure("Cost of building", "build_cost", -1),
        Figure(f"Emissions {span}", "emissions", -1),
    ]
    if not subject.counts_passengers:
        figures = [figure for figure in figures if figure.path != "reserve"]
    if plan.total_cost not in (plan.operating_cost, plan.fleet_cost):
        figures.append(Figure("Total cost", "total_cost", -1))
    return [figure for figure in figures if figure.of(plan) or figure.of(subject.today)]


def _change(figure: Figure, before: float | None, after: float | None) -> Content:
    if before is None or after is None:
        return NOTHING
    if figure.show(before) == figure.show(after):
        return el("span.quiet", "same")
    step = after - before
    if figure.show is fullness:
        text = "more room" if step > 0 else "fuller"
    elif figure.show is percent:
        text = signed(count(100 * abs(step), "point"), step)
    else:
        # As the reader would subtract the two figures shown.
        digits = 1 if figure.show is _minutes or max(before, after) < 100 else 0
        shown = step if figure.path == "travel.transfers" else round(after, digits) - round(before, digits)
        text = signed(figure.show(abs(shown)), step) + (f" ({percent(abs(step) / before)})" if before else "")
    return el(("span.worse", "span", "span.better")[1 + figure.better * (1 if step > 0 else -1)], text)


def figures_table(subject: Subject) -> Element:
    compared = subject.today is not None and not subject.unchanged
    rows = []
    for figure in _figures(subject):
        before, after = figure.of(subject.today), figure.of(subject.plan)
        was, now = (NOTHING if value is None else figure.show(value) for value in (before, after))
        label = el("span.part", figure.label) if figure.part else figure.label
        rows.append(
            [label, was, el("b", now), _change(figure, before, after)] if compared else [label, el("b", now)]
        )
    columns = ["Today", "Plan", "Change"] if compared else ["Today and plan" if subject.unchanged else "Plan"]
    notes = ["Today's service was not given, so nothing is compared with it."] * (subject.today is None)
    if choice := subject.problem.route_choice:
        notes.append(
            f"The average trip also counts {count(choice.transfer_minutes, 'minute')} for each transfer."
        )
        weights = {"waiting": choice.wait_weight, "walking": choice.walk_weight}
        notes += [
            f"A minute of {name} counts as {weight:g}." for name, weight in weights.items() if weight != 1
        ]
    return section(
        "The figures", table([""], columns, rows), el("p.note", " ".join(notes)) if notes else None
    )


def verdict(subject: Subject) -> Element:
    first, *others = _sentences(subject)
    return el("div.verdict", el("p.lead", first), el("p", " ".join(others)) if others else None)


def _sentences(subject: Subject) -> Iterator[str]:
    plan, today = subject.plan, subject.today
    size = f"{count(len(plan.lines), 'line')} with {count(plan.vehicles or 0, 'vehicle')}"
    if subject.unchanged:
        yield "The plan is today's service, unchanged."
        yield f"It runs {size}."
        proved = plan.status == "optimal"
        yield "No plan does better under the rules." if proved else "The search found none better."
    elif today is None:
        yield f"The plan runs {size}."
        if plan.travel:
            yield f"The average trip takes {number(plan.travel.minutes, 1)} minutes."
    else:
        yield _against_today(plan, today)
        yield from _who_and_what(subject, today)
    if not subject.counts_passengers:
        yield "The data hold no passengers, so this report cannot say how full vehicles are."
    elif plan.reserve is not None and plan.reserve < 1 - 1e-6:
        yield f"The plan lacks places: its fullest vehicles would be {fullness(plan.reserve)} full."


def _against_today(plan: Figures, today: Figures) -> str:
    used, step = plan.vehicles or 0, (plan.vehicles or 0) - (today.vehicles or 0)
    fleet = f"the same {count(used, 'vehicle')}"
    if step:
        fleet = f"{count(used, 'vehicle')}, {abs(step):,} {'more' if step > 0 else 'fewer'} than today"
    if not (plan.travel and today.travel):
        return f"The plan runs {count(len(plan.lines), 'line')} with {fleet}."
    saved = round(today.travel.minutes, 1) - round(plan.travel.minutes, 1)
    if not saved:
        return f"The average trip takes as long as today, with {fleet}."
    way = "quicker" if saved > 0 else "slower"
    share = percent(abs(plan.travel.minutes / today.travel.minutes - 1))
    return f"The average trip is {count(abs(saved), 'minute')} {way} ({share}), with {fleet}."


def _who_and_what(subject: Subject, today: Figures) -> Iterator[str]:
    plan = subject.plan
    if plan.travel and plan.travel.gaining_share is not None:
        gaining, losing = percent(plan.travel.gaining_share), percent(plan.travel.losing_share)
        yield f"{gaining} of trips get quicker, and {losing} slower."
    was, now = (figures.indicators and figures.indicators.average_wait_minutes for figures in (today, plan))
    if not plan.travel and was and now and number(was) != number(now):
        moves = "grows" if now > was else "falls"
        yield f"The average wait {moves} from {number(was)} to {count(now, 'minute')}."
    if plan.operating_cost and today.operating_cost:
        step = plan.operating_cost / today.operating_cost - 1
        more = f"{percent(abs(step))} {'more' if step > 0 else 'less'}"
        yield f"It costs {more if abs(step) >= 5e-4 else 'the same'} to run."
    yield f"Lines: {listed([f'{lines} {WORDS[kind]}' for kind, lines in subject.tally.items()])}."
    if lost := subject.stops_left_unserved():
        yield f"{count(len(lost), 'stop loses its', 'stops lose their')} service."
    if today.reserve and today.reserve < 1 - 1e-6:
        yield f"With these passengers, today's fullest vehicles would be {fullness(today.reserve)} full."


def doubts(subject: Subject) -> Element | None:
    messages = [notice.message for notice in subject.plan.warnings if notice.doubt]
    if not subject.plan.final:
        messages.insert(0, "The search was still running, so this is only the best plan so far.")
    travel = subject.today and subject.today.travel
    if travel and any(origin.stranded for origin in travel.by_origin):
        messages.append(
            "Some trips have no way today. They count in the plan's averages, but not in today's."
        )
    if not messages:
        return None
    return el(
        "div.doubts", el("h3", "Read the figures with care"), el("ul", (el("li", text) for text in messages))
    )


def data_notes(subject: Subject) -> Element | None:
    notes = [el("li", text) for text in subject.notes]
    return section("What the figures rest on", el("ul.note", notes)) if notes else None


def question(subject: Subject) -> Element:
    problem, plan = subject.problem, subject.plan
    goal = _QUESTIONS[problem.objective]
    if not subject.counts_passengers:
        goal = goal.replace("carry the passengers", "keep up the service")
    text = f"Which lines, and how many vehicles on each, {goal}? "
    choice = f"among {count(len(problem.lines), 'given route')}" if problem.lines else ""
    if problem.generate_lines is not None:
        choice = f"{choice} and routes that it drew itself" if choice else "among routes that it drew itself"
    text += f"The search chose {choice}. "
    if plan.status == "optimal":
        text += "Of those, this plan is proved to be the best."
    else:
        text += "This plan keeps every rule, but is not proved to be the best"
        text += f": no plan is more than {percent(plan.gap)} better." if plan.gap and plan.gap < 0.25 else "."
    return section("The question", el("p", text))
