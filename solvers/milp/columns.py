"""The ways of running a line that a model chooses among."""

from dataclasses import dataclass

import numpy as np

from solvers.network.candidates import Network
from solvers.runtime.arrays import Floats, Ints, round_down, round_up, row_maxima


@dataclass(frozen=True)
class Columns:
    """One entry for each variable. It counts vehicles or, with clock-face headways, picks a headway."""

    line: Ints
    period: Ints
    type: Ints
    vehicles: Ints  # that one unit takes
    departures: Floats  # an hour, that one unit gives
    places: Floats
    most: Ints  # units


def useful_vehicles(network: Network, places_needed: Floats, wanted: Floats | float) -> Floats:
    """By line, period and type: with more than this, one could be taken off and nothing lost.

    This is the tightest bound that is valid for every goal, and so the big-M of all that follows.
    """
    levels, streets = network.levels, network.streets
    places = row_maxima(network.corridors.of_line, np.minimum(places_needed, 1e30))
    departures = np.maximum(
        places[:, :, None] / network.capacity, row_maxima(network.runs, streets.min_frequency)[:, None, None]
    )
    if len(levels.headways):
        enough = levels.headway_allowed[..., None] & (60 / levels.headways[:, None] >= departures[:, :, None])
        useful = np.where(enough, levels.headway_vehicles[..., None], np.inf).min(axis=2)
    else:
        useful = round_up(departures / levels.rate[:, :, None])
    useful = np.maximum(useful, np.maximum(levels.fewest, wanted)[:, :, None])
    if network.problem.requirements.max_changed_lines is not None and network.today is not None:
        useful = np.maximum(useful, network.today)
    return useful


def list_columns(network: Network, useful: Floats) -> Columns:
    levels = network.levels
    most = np.minimum(np.minimum(useful, network.count), levels.max_vehicles[:, :, None])
    most = most * network.allowed[:, None, :]
    if len(levels.headways):
        fits = levels.headway_allowed[:, :, None] & (levels.headway_vehicles[:, :, None] <= most[..., None])
        line, period, kind, headway = np.nonzero(fits)
        departures = 60 / levels.headways[headway]
        vehicles, units = levels.headway_vehicles[line, period, headway], np.ones(len(line))
    else:
        if np.isfinite(network.streets.max_frequency).any():
            busiest = -row_maxima(network.runs, -np.minimum(network.streets.max_frequency, 1e30))
            most = np.minimum(most, round_down(busiest[:, None] / levels.rate)[:, :, None])
        line, period, kind = np.nonzero(most > 0)
        departures = levels.rate[line, period]
        vehicles, units = np.ones(len(line), dtype=np.int64), most[line, period, kind]
    places = departures * network.capacity[kind]
    return Columns(line, period, kind, vehicles, departures, places, units.astype(np.int64))
