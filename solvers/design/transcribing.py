"""Writes a plan into the slots, and reads one out of them."""

import numpy as np

from schemas import Line
from solvers.design.studio import DESIGNED, Studio
from solvers.network.candidates import Network
from solvers.network.new_lines import free_ids, new_line
from solvers.plans.outcome import Outcome

# Of their stops together, the share that a designed line and a dropped one have in common if it is rerouted.
ALIKE = 0.5


def write_plan(studio: Studio, network: Network, plan: Outcome | None) -> None:
    """Pinned lines come first, then the largest, for as long as there are slots."""
    lines, given = studio.lines, len(network.lines)
    plan = plan or Outcome(network, np.zeros(network.shape, dtype=np.int64))
    pinned = plan.network.levels.min_vehicles.any(axis=1)
    order = np.lexsort((-plan.total.sum(axis=1), ~pinned))[: min((plan.chosen | pinned).sum(), studio.slots)]
    lines.size[: studio.slots], lines.vehicles[: studio.slots] = 0, 0
    for slot, line in enumerate(order.tolist()):
        lines.source[slot], lines.size[slot], lines.vehicles[slot] = line, 1, plan.vehicles[line]
        if line >= given:
            out, back = plan.network.lines[line].legs()
            lines.source[slot], lines.turn[slot], lines.size[slot] = DESIGNED, len(out), len(out) + len(back)
            lines.system[slot] = network.loaded_systems.index(plan.network.line_systems[line])
            lines.stop[slot, : lines.size[slot]] = [network.streets.stop_index[stop] for stop in out + back]


def read_plan(studio: Studio, network: Network, first_row: int) -> Outcome:
    lines, vehicles = studio.lines, np.zeros(network.shape, dtype=np.int64)
    rows = first_row + np.flatnonzero(lines.size[first_row : first_row + studio.slots])
    given, designed = rows[lines.source[rows] != DESIGNED], rows[lines.source[rows] == DESIGNED]
    vehicles[lines.source[given]] = lines.vehicles[given]
    if not len(designed):
        return Outcome(network, vehicles)
    designed = designed[np.argsort(-lines.total[designed].sum(axis=1), kind="stable")]
    added = []
    for row, id in zip(designed.tolist(), free_ids(network.line_index), strict=False):
        stops, turn = lines.stop[row, : lines.size[row]].tolist(), lines.turn[row]
        system = network.loaded_systems[lines.system[row]]
        added.append(new_line(network.streets, id, system, *sorted([stops[:turn], stops[turn:]])))
    if network.today is not None:
        dropped = np.flatnonzero(network.today.any(axis=(1, 2)) & ~vehicles.any(axis=(1, 2)))
        _name_forerunners(added, [network.lines[line] for line in dropped])
    vehicles = np.concatenate([vehicles, lines.vehicles[designed]])
    return Outcome(network.varied(lines=[*network.lines, *added]), vehicles)


def _name_forerunners(added: list[Line], dropped: list[Line]) -> None:
    new, old = ([{stop for leg in line.legs() for stop in leg} for line in own] for own in (added, dropped))
    pairs = [(len(a & b) / len(a | b), i, j) for i, a in enumerate(new) for j, b in enumerate(old)]
    taken = set()
    for likeness, index, earlier in sorted(pairs, reverse=True):
        line, forerunner = added[index], dropped[earlier]
        if likeness >= ALIKE and line.replaces is None and earlier not in taken:
            line.replaces, line.colour = forerunner.id, forerunner.colour
            taken.add(earlier)
