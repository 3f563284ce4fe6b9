from solvers.catalogue import example_town
from tests.solvers.oracle.judging import solve
from tests.support.small import demand, edges, lines, small_problem


def test_of_equal_plans_the_more_direct_one_is_taken():
    """Two buses either way: one on each half, or both on the whole."""
    problem = small_problem(edges=edges("abc"), demand=demand(ac=300), lines=lines("ab", "bc", "abc"))
    for seed in range(6):
        assert [line["id"] for line in solve(problem, seed=seed)["lines"]] == ["abc"]


def test_the_towns_direct_share_does_not_depend_on_the_seed():
    shares = {round(solve(example_town(), seed=seed)["indicators"]["direct_share"], 6) for seed in range(4)}
    assert len(shares) == 1
