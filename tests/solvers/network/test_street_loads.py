"""From demand to the loads of sections."""

from itertools import pairwise
from math import comb

from pytest import approx

from tests.solvers.oracle.judging import evaluation_of
from tests.support.small import demand, edges, lines, small_problem


def loads(**fields):
    sections = evaluation_of(small_problem(**fields), []).sections
    return {(section.from_, section.to): section.load for section in sections if section.load}


def by_letters(**loads):
    return approx({tuple(pair): load for pair, load in loads.items()})


def test_each_direction_has_its_own_load():
    assert loads(demand=demand(ac=200, ab=300, cb=7)) == by_letters(ab=500, bc=200, cb=7)


def test_paths_share_equally_not_junctions():
    """Two of the three paths leave by "b", so a split at each junction would give it a half."""
    streets = edges("abdz") + edges("bez") + edges("acfz")
    found = loads(edges=streets, lines=[], assign_to="network", demand=demand(az=90))
    assert found == by_letters(ab=60, bd=30, dz=30, be=30, ez=30, ac=30, cf=30, fz=30)


def test_rounding_does_not_break_a_tie_but_a_real_difference_does():
    def over_b(direct):
        streets = edges("ab", 0.1) + edges("bc", 0.2) + edges("ac", direct)
        return loads(edges=streets, assign_to="network", demand=demand(ac=10)).get(("a", "b"), 0)

    assert [over_b(0.3 - 1e-7), over_b(0.3), over_b(0.3 + 1e-7)] == [0, 5, 10]


def test_a_street_without_a_candidate_counts_only_on_the_whole_network():
    shortcut = {"edges": edges("abc") + edges("ac"), "demand": demand(ac=10)}
    assert loads(**shortcut) == by_letters(ab=10, bc=10)
    assert loads(**shortcut, assign_to="network") == by_letters(ac=10)
    assert loads(**shortcut, generate_lines={}) == by_letters(ac=10)


def test_passengers_go_round_a_one_way_loop():
    loop = {"edges": edges("abca", one_way=True), "lines": lines("abca", return_stops=[])}
    assert loads(**loop, demand=demand(ba=10)) == by_letters(bc=10, ca=10)


def test_given_loads_hold_in_both_directions_and_demand_is_not_added():
    assert loads(edges=edges("ab", load=5) + edges("bc", load=0)) == by_letters(ab=5, ba=5)


def test_a_grid_with_more_paths_and_origins_than_could_be_listed():
    """Between opposite corners there are C(38, 19) paths, and 400 origins take several batches."""
    side = 20
    rows = [[f"{x},{y}" for x in range(side)] for y in range(side)]
    streets = [edge for row in [*rows, *zip(*rows, strict=True)] for edge in edges(row, 1)]
    trips = [{"from": b, "to": a, "passengers": 1} for row in rows for a, b in pairwise(row)]
    trips.append({"from": "0,0", "to": "19,19", "passengers": 1000})
    found = loads(edges=streets, lines=[], assign_to="network", demand=trips)
    assert found["9,9", "10,9"] == approx(1000 * comb(18, 9) * comb(19, 9) / comb(38, 19))
    assert all(found[b, a] == 1 for row in rows for a, b in pairwise(row))
