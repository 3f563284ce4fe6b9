"""How far a plan is from keeping the rules, in about vehicles' worth.

This only steers the search. Whether a plan counts is for `solvers.requirements` to say.
"""

import numpy as np

from solvers.design.chance import new_stamp
from solvers.design.dealing import budget, tally
from solvers.design.studio import DESIGNED, NONE, Studio
from solvers.runtime.compiling import inlined, routine

# For breaking a rule at all, so that a slight breach is not as good as none.
FINE = 0.3


@inlined
def _fined(amount: float) -> float:
    return amount + FINE if amount > 1e-9 else 0.0


@routine
def _frequencies(studio: Studio) -> float:
    lines, rules, scratch, excess = studio.lines, studio.rules, studio.scratch, 0.0
    for period in range(studio.periods if len(rules.min_frequency) else 0):
        for section in range(len(scratch.passing)):
            scratch.passing[section] = 0.0
        for slot in range(studio.slots):
            stamp = new_stamp(studio)
            for call in range(lines.size[slot]):
                section = lines.section[slot, call]
                if section != NONE and scratch.marks[section] != stamp:
                    scratch.marks[section] = stamp
                    scratch.passing[section] += lines.frequency[slot, period]
        for section in range(len(scratch.passing)):
            passing = scratch.passing[section]
            excess += (
                _fined(max(rules.min_frequency[section] - passing, passing - rules.max_frequency[section]))
                / 4
            )
    return excess


@routine
def _indirect(studio: Studio) -> float:
    lines, demand, habits, lines_at, share = (
        studio.lines,
        studio.demand,
        studio.habits,
        studio.scratch.lines_at,
        0.0,
    )
    for period in range(studio.periods if studio.rules.direct_share else 0):
        for place in range(demand.places):
            for word in range(lines_at.shape[1]):
                lines_at[place, word] = 0
        for slot in range(studio.slots):
            for call in range(lines.size[slot] if lines.total[slot, period] else 0):
                stop, bit = int(lines.stop[slot, call]), np.int64(1) << (slot % 64)
                lines_at[stop, slot // 64] |= bit
                for walk in range(habits.first_walk[stop], habits.first_walk[stop + 1]):
                    if habits.walk_to[walk] >= habits.stops:
                        lines_at[habits.walk_to[walk], slot // 64] |= bit
        for trip in range(len(demand.origin)):
            common = 0
            for word in range(lines_at.shape[1]):
                common |= lines_at[demand.origin[trip], word] & lines_at[demand.destination[trip], word]
            share += (common != 0) * demand.passengers[trip, period] * demand.weight[period]
    return _fined(50 * (studio.rules.direct_share - share))


@routine
def _groups_and_changes(studio: Studio) -> float:
    lines, candidates, counts = studio.lines, studio.candidates, studio.scratch.counts
    excess, changed = 0.0, studio.rules.lines_today
    for group in range(len(counts)):
        counts[group] = 0
    for slot in range(studio.slots if len(counts) or len(candidates.today) else 0):
        source = lines.source[slot]
        if not lines.size[slot] or source == DESIGNED:
            changed += lines.size[slot] > 0
            continue
        for index in range(candidates.groups.start[source], candidates.groups.start[source + 1]):
            counts[candidates.groups.items[index]] += 1
        same, ran = True, False
        for period in range(studio.periods if len(candidates.today) else 0):
            for kind in range(studio.types):
                same &= lines.vehicles[slot, period, kind] == candidates.today[source, period, kind]
                ran |= candidates.today[source, period, kind] > 0
        changed += -1 if same else 0 if ran else 1
    for group in range(len(counts)):
        excess += 2 * abs(counts[group] - 1)
    return excess + (max(changed - studio.rules.max_changed, 0) if len(candidates.today) else 0)


@routine
def rule_excess(studio: Studio) -> tuple[float, float]:
    """Against the rules, and then against the aim for the goal."""
    scratch, prices, excess, beyond_aim = studio.scratch, studio.prices, 0.0, 0.0
    tally(studio)
    for period in range(studio.periods):
        for kind in range(studio.types):
            excess += max(scratch.in_service[period, kind] - studio.rules.fleet[period, kind], 0.0)
    for measure in range(len(prices.limit)):
        over = scratch.spent[measure] - budget(studio, measure)
        fine = over / prices.unit[measure] + FINE if over > 0 else 0.0
        if measure == 0 and prices.minimising:
            beyond_aim = fine
        else:
            excess += fine
    return excess + _frequencies(studio) + _indirect(studio) + _groups_and_changes(studio), beyond_aim
