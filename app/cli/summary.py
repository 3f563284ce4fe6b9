"""A solve and its plan, as a terminal shows them. Names are always `Text`, never markup."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from app.compute import tasks
from app.compute.pool import Pool
from app.compute.solve_task import Solve
from app.formats.writers.changes import WORDS, Today
from app.formats.writers.tables import Report
from app.logs import printable
from schemas import Problem, Progress, Solution
from schemas.solution import Figures, Travel

_VERDICTS = {
    "optimal": ("Optimal plan", "bold green"),
    "feasible": ("Valid plan, not proved best", "bold"),
    "infeasible": ("No plan exists", "bold red"),
    "unknown": ("No plan was found", "bold yellow"),
}
_MOST_SECTIONS = 5
_QUIET_SECONDS = 2


@contextmanager
def live_progress(job: Solve, pool: Pool) -> Iterator[Callable[[], None]]:
    """On standard error: one changing line in a terminal, and elsewhere a line when there is news."""
    console = Console(stderr=True)
    shown, due = None, time.monotonic() + _QUIET_SECONDS
    with console.status("") as status:

        def refresh() -> None:
            nonlocal shown, due
            warm = pool.warm.is_set() or job.progress.seconds
            news = _progress(job.progress) if warm else "Loading the solvers; the first run compiles them"
            line = _text(f"{job.progress.seconds:5.1f} s  {news}")
            status.update(line)
            if not console.is_terminal and news != shown and time.monotonic() > due:
                console.print(line, soft_wrap=True)
                shown, due = news, time.monotonic() + 1

        yield refresh


def show_solution(solution: Solution, problem: Problem) -> None:
    report = Report(problem, solution, tasks.today_beside(problem, solution))
    console = Console()
    if not console.is_terminal:
        console.width = 160
    verdict, style = _VERDICTS[solution.status]
    console.print(_text(f"{solution.name}: {verdict}" if solution.name else verdict, style))
    if solution.lines:
        console.print(_lines(report))
        console.print(_figures(report))
    if report.today:
        console.print(*_against_today(report, report.today))
    if solution.sweep:
        console.print(_sweep(solution))
    for conflict in solution.conflicts:
        console.print(_text(conflict.message))
    # The last lines are the ones left on the screen.
    for warning in sorted(solution.warnings, key=lambda warning: warning.doubt):
        label, style = ("In doubt", "bold red") if warning.doubt else ("Warning", "yellow")
        console.print(_text(f"{label}: {warning.message}", style))


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _number(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _progress(progress: Progress) -> str:
    parts = [progress.phase]
    parts += [f"best {_number(progress.objective_value)}"] if progress.objective_value is not None else []
    parts += [f"bound {_number(progress.bound)}"] if progress.bound is not None else []
    parts += [f"gap {progress.gap:.2%}"] if progress.gap is not None else []
    return ", ".join(parts)


def _table(names: list[str], numbers: list[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    for name in names:
        table.add_column(name, overflow="fold")
    for name in numbers:
        table.add_column(name, justify="right")
    return table


def _stop(report: Report, id: str) -> str:
    name = report.stop_name(id)
    return id if name == id else f"{name} ({id})"


def _lines(report: Report) -> Table:
    solution = report.solution
    by_period = len({section.period for section in solution.sections}) > 1
    chosen = solution.travel is not None
    names = ["Line", "Route", *["Period"] * by_period, "Vehicles"]
    table = _table(names, ["Headway\nmin", "Cycle\nmin", "Places\nan hour", *["Reserve"] * chosen])
    for line in solution.lines:
        turn = line.stops[len(line.stops) // 2] if line.stops[0] == line.stops[-1] else line.stops[-1]
        ends = f"{_stop(report, line.stops[0])} – {_stop(report, turn)}"
        label = [line.id, line.name or f"{ends} ({len(line.stops)} stops)"]
        for service in line.services:
            vehicles = ", ".join(f"{count} × {kind}" for kind, count in service.vehicles.items() if count)
            figures = [service.headway_minutes, service.cycle_minutes, service.places_per_hour]
            cells = map(_number, figures + [service.reserve] * chosen)
            table.add_row(*map(_text, [*label, *[service.period] * by_period, vehicles, *cells]))
            label = ["", ""]
    return table


def _figures(report: Report) -> Table:
    solution, travel = report.solution, report.solution.travel
    proof = f" (bound {_number(solution.bound)}, gap {solution.gap:.2%})" if solution.gap else ""
    fleet = [
        f"{use.used} × {use.id}" + (f" ({use.spare} spare)" if use.spare else "") for use in solution.fleet
    ]
    limiting = list(dict.fromkeys((item.from_, item.to) for item in solution.sections if item.limiting))
    named = [f"{_stop(report, a)} → {_stop(report, b)}" for a, b in limiting[:_MOST_SECTIONS]]
    more = f" and {len(limiting) - _MOST_SECTIONS} more" if len(limiting) > _MOST_SECTIONS else ""
    direct = solution.indicators.direct_share if solution.indicators else None
    rows = {
        "Objective": f"{solution.objective} = {_number(solution.objective_value)}{proof}",
        "Travel minutes": _trip(travel) if travel else "",
        "Vehicles": ", ".join(fleet),
        "Reserve": _number(solution.reserve),
        "Limiting sections": ", ".join(named) + more,
        "Operating cost": _number(solution.operating_cost) if solution.operating_cost else "",
        "Fleet cost": _number(solution.fleet_cost) if solution.fleet_cost else "",
        "Direct trips": "" if direct is None else f"{direct:.1%}",
        "Solved in": f"{solution.solver.seconds:.2f} s",
    }
    table = Table.grid(padding=(0, 2))
    for name, value in rows.items():
        if value:
            table.add_row(Text(name, "bold"), _text(value))
    return table


def _trip(travel: Travel) -> str:
    parts = {"ride": travel.ride_minutes, "wait": travel.wait_minutes, "walk": travel.walk_minutes}
    spent = ", ".join(f"{name} {minutes:.1f}" for name, minutes in parts.items())
    return f"{travel.minutes:.2f} ({spent}; {travel.transfers:.2f} transfers)"


def _against_today(report: Report, today: Today) -> list[Table | Text]:
    if today.unchanged:
        return [_text("The plan is today's service, unchanged.", "bold")]
    table = _table([""], ["Today", "Plan", "Change"])
    before, after = _compared(today.figures), _compared(report.solution)
    for name, now in after.items():
        if (was := before[name]) or now:
            change = f"{now / was - 1:+.1%}" if was and now is not None else ""
            table.add_row(Text(name, "bold"), _number(was), _number(now), change)
    news = f"Lines: {', '.join(f'{lines} {WORDS[kind]}' for kind, lines in today.tally.items())}."
    if (travel := report.solution.travel) and travel.gaining_share is not None:
        news += f" Trips: {travel.gaining_share:.1%} quicker, {travel.losing_share or 0:.1%} slower."
    return [table, _text(news)]


def _compared(plan: Figures) -> dict[str, float | None]:
    travel, wait = plan.travel, plan.indicators.average_wait_minutes if plan.indicators else None
    return {
        "Travel minutes": travel.minutes if travel else None,
        "Wait minutes": travel.wait_minutes if travel else wait,
        "Transfers": travel.transfers if travel else None,
        "Vehicles": plan.vehicles,
        "Lines": len(plan.lines),
        "Reserve": plan.reserve,
        "Operating cost": plan.operating_cost,
    }


def _sweep(solution: Solution) -> Table:
    table = _table(["Sweep value", "Status"], ["Objective", "Reserve"])
    for point in solution.sweep:
        table.add_row(str(point.value), point.status, _number(point.objective_value), _number(point.reserve))
    return table
