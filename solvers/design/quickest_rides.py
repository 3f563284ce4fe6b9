"""Where no one minds waiting, a line's effect can be told almost exactly by one sweep.

The other lines are solved once, without it. Adding a line only makes trips quicker, so a sweep of the draft
and then one of the others find every trip that takes it first or second, and most that take it later.
"""

from solvers.design.studio import Studio
from solvers.design.trials import copy_rows, lay_out, settle
from solvers.passengers.strategies import Calls, sweep
from solvers.runtime.compiling import routine


@routine
def solve_rest(studio: Studio, slot: int) -> bool:
    frequency, fits = studio.lines.frequency, True
    for period in range(studio.periods):
        own, frequency[slot, period] = frequency[slot, period], 0.0
        fits &= lay_out(studio, period)
        frequency[slot, period] = own
        if fits:
            settle(studio, period, 0, studio.habits.stops, True)
    copy_rows(studio.rest.waiting, studio.trial.waiting, 0, len(studio.rest.waiting))
    copy_rows(studio.rest.alighting, studio.trial.alighting, 0, len(studio.rest.waiting))
    studio.dials[0].rest_is_whole = fits
    return fits


@routine
def minutes_with(studio: Studio, row: int) -> float:
    """Of the average trip, with this row beside the rest."""
    lines, demand, trial, minutes = studio.lines, studio.demand, studio.trial, 0.0
    own = Calls(lines.stop[row], lines.ride[row], lines.ride[row])
    copy_rows(trial.waiting, studio.rest.waiting, 0, len(trial.waiting))
    copy_rows(trial.alighting, studio.rest.alighting, 0, len(trial.waiting))
    for period in range(studio.periods):
        calls = lines.size[row] if lines.frequency[row, period] else 0
        for page in range(period * demand.blocks, (period + 1) * demand.blocks):
            first, end = page * demand.places, (page + 1) * demand.places
            sweep(
                own, calls, studio.habits, trial.waiting[first:end], trial.alighting[first:end], studio.sums
            )
            studio.scratch.moving[page] = True
        settle(studio, period, 1, 2, True)
        minutes += trial.minutes[period] + studio.dials[0].stranded_minutes * trial.stranded[period]
    return minutes
