"""The compiled route finder: a beam search for paths that collect much prize in little time."""

from typing import NamedTuple

import numpy as np

from solvers.runtime.arrays import Flags, Floats, Ints
from solvers.runtime.compiling import compiled

BEAM_WIDTH = 12
PATHS_PER_STOP = 2  # in one layer, so that the beam does not fill with twins
MOST_STOPS = 150


class Graph(NamedTuple):
    """The sections that a system may use, by the stop that they leave."""

    first: Ints
    section: Ints
    head: Ints
    minutes: Floats
    round_trip: Floats  # there and back; an estimate on one-way streets
    terminal: Flags


class Limits(NamedTuple):
    min_stops: int
    max_stops: int
    max_detour: float
    max_cycle: float
    layovers: float
    # The detour is judged between a route's ends. On the way, it may be this many minutes more.
    leeway: float


@compiled
def best_paths(
    graph: Graph,
    limits: Limits,
    origin: int,
    shortest: Floats,
    prize: Floats,
    pair_prize: Floats,
    patience: float,
    count: int,
) -> tuple[Ints, Ints, Floats]:
    """Up to `count` paths from a terminal to different terminals, as stops, lengths and scores.

    A score is the prize of the sections, and of the pairs of stops, over the cycle plus `patience`
    minutes. So patience favours long routes. `pair_prize` may be empty.
    """
    stops = len(graph.terminal)
    depth_limit = min(stops, MOST_STOPS, limits.max_stops)
    size = BEAM_WIDTH * depth_limit + 1
    stop, parent = np.empty(size, np.int64), np.empty(size, np.int64)
    won, riding, cycle = np.empty(size), np.empty(size), np.empty(size)
    stop[0], parent[0], won[0], riding[0], cycle[0] = origin, -1, 0.0, 0.0, limits.layovers
    # The best route to each stop: its score, and the path that it extends.
    end_score, end_parent = np.zeros(stops), np.full(stops, -1, np.int64)

    fan = BEAM_WIDTH * np.max(graph.first[1:] - graph.first[:-1])
    next_parent, next_arc = np.empty(fan, np.int64), np.empty(fan, np.int64)
    next_won, next_rank = np.empty(fan), np.empty(fan)
    in_layer = np.zeros(stops, np.int64)
    begin, end = 0, 1
    for depth in range(2, depth_limit + 1):
        options = 0
        for path in range(begin, end):
            for arc in range(graph.first[stop[path]], graph.first[stop[path] + 1]):
                head, minutes = graph.head[arc], riding[path] + graph.minutes[arc]
                took, allowed = cycle[path] + graph.round_trip[arc], limits.max_detour * shortest[head]
                if minutes > allowed + limits.leeway or took > limits.max_cycle:
                    continue
                gain, visited = won[path] + prize[graph.section[arc]], path
                while visited >= 0 and stop[visited] != head:
                    if len(pair_prize):
                        gain += pair_prize[head, stop[visited]]
                    visited = parent[visited]
                if visited >= 0:
                    continue
                score = gain / (took + patience)
                ends_well = graph.terminal[head] and depth >= limits.min_stops and minutes <= allowed + 1e-9
                if ends_well and score > end_score[head]:
                    end_score[head], end_parent[head] = score, path
                # A path that already overshoots the detour has to make up for it, so it ranks lower.
                next_rank[options] = -score * min(allowed / minutes, 1.0) ** 2 + 1e-12 * minutes / allowed
                next_parent[options], next_arc[options], next_won[options] = path, arc, gain
                options += 1
        begin = end
        for option in np.argsort(next_rank[:options]):
            path, arc = next_parent[option], next_arc[option]
            if end - begin < BEAM_WIDTH and in_layer[graph.head[arc]] < PATHS_PER_STOP:
                in_layer[graph.head[arc]] += 1
                stop[end], parent[end], won[end] = graph.head[arc], path, next_won[option]
                riding[end], cycle[end] = (
                    riding[path] + graph.minutes[arc],
                    cycle[path] + graph.round_trip[arc],
                )
                end += 1
        for path in range(begin, end):
            in_layer[stop[path]] = 0
        if begin == end:
            break

    paths, lengths, scores = (
        np.zeros((count, depth_limit), np.int64),
        np.zeros(count, np.int64),
        np.zeros(count),
    )
    for found in range(count):
        last = np.argmax(end_score)
        if end_score[last] <= 0:
            break
        scores[found], end_score[last] = end_score[last], 0.0
        paths[found, 0], length, path = last, 1, end_parent[last]
        while path >= 0:
            paths[found, length], length, path = stop[path], length + 1, parent[path]
        lengths[found] = length
    return paths, lengths, scores
