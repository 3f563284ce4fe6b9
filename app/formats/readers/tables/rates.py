"""Passengers a day, a week or a year, as passengers in the hour to plan for."""

from app.formats.errors import quoted
from app.formats.readers.draft import Draft
from app.formats.readers.tables.records import Records

PEAK_HOUR_SHARE = 0.1
WORKDAYS_IN = {"per_day": 1, "per_week": 6, "per_month": 25, "per_year": 300}
"""Weekends carry about half as many."""


def per_hour(unit: str | None, scale: float, what: str, draft: Draft) -> float:
    """The factor to an hour. The option demand_scale takes its place, and is for the caller to apply."""
    if unit not in WORKDAYS_IN or draft.options.demand_scale is not None:
        return scale
    share = PEAK_HOUR_SHARE / WORKDAYS_IN[unit]
    message = (
        f"{what} is {unit.replace('_', ' ')}, not per hour. The hour to plan for was taken to have "
        f"{100 * share:.2g}% of those passengers. Set demand_scale to its real share."
    )
    draft.warn("rate_converted", message, "/demand", doubt=True)
    return scale * share


def rate_of(records: Records, name: str) -> float:
    """For a field's numbers, which have their header's scale already."""
    if not records.has(name):
        return 1
    return per_hour(
        records.unit(name), 1, f"{records.table.name}: {quoted(records.heading(name))}", records.draft
    )
