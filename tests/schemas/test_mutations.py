"""Whatever is done to a problem, reading it gives a problem or a list of faults, and nothing else."""

import json
from copy import deepcopy

from hypothesis import note

from schemas import InvalidProblem, read_problem
from schemas.reading import read_evaluation
from tests.solvers.oracle.drawing import draw_plan, draw_problem
from tests.solvers.oracle.judging import drawn

NUMBERS = [0, -1, 1, 0.5, 1e-320, 1e15, 1e308, 10**30, 10**400, float("nan"), float("-inf"), True]
TEXTS = ["", "A", "L0", "v0", "peak", "bus", "?", "\ud800", "a/b~c", "x" * 3000, "<map>", "[key]", "0"]
JUNK = [None, *NUMBERS, *TEXTS, [], {}, [[]], [None], [{}], {"peak": None}, {"\ud800": 1}, {"id": 1}]
KEYS = [*TEXTS, "id", "from", "from_", "stops", "lines", "load", "sweep", "meta", "generate_lines", "problem"]


def places_in(node):
    keys = list(node) if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else []
    for key in keys:
        yield node, key
        yield from places_in(node[key])


def mutate(random, data):
    places = list(places_in(data))
    if not places:
        return
    # Half the time near the top, or the many small fields would crowd out the few large ones.
    node, key = random.choice(places if random.random() < 0.7 else [(data, key) for key in data])
    other, other_key = random.choice(places)
    value = deepcopy(random.choice(JUNK) if random.random() < 0.7 else other[other_key])
    move = random.choice(["replace", "replace", "drop", "add"])
    if move == "replace":
        node[key] = value
    elif move == "drop":
        del node[key]
    elif isinstance(node, dict):
        node[random.choice(KEYS)] = value
    else:
        node.append(random.choice([value, deepcopy(node[key])]))


def check_reading(random, read, data):
    for _ in range(random.choice([1, 1, 2, 3, 8])):
        mutate(random, data)
    before = json.dumps(data)
    note(before)
    try:
        value = read(data)
    except InvalidProblem as refusal:
        assert refusal.faults
        for fault in refusal.faults:
            fault.model_dump_json()
            assert fault.pointer[:1] in ("", "/")
            assert not fault.detail.count("Input should"), "not in a planner's words"
    else:
        assert read(json.loads(value.model_dump_json())) == value
    assert json.dumps(data) == before


@drawn(800)
def test_a_mutated_problem(random):
    check_reading(random, read_problem, draw_problem(random, rules=0.3))


@drawn(300)
def test_a_mutated_evaluation(random):
    problem = draw_problem(random)
    plan = {"lines": [*draw_plan(random, problem), {**problem["lines"][0], "id": "new", "services": []}]}
    check_reading(random, read_evaluation, deepcopy({"problem": problem, "plan": plan}))
