"""The reference pages name every field, and their examples and figures are true."""

import json
import re
from typing import get_args

import pytest
from pydantic import BaseModel

from schemas import Comparison, Evaluation, Problem, Solution
from tests.solvers.examples import EXAMPLES, solved
from tests.solvers.oracle.judging import solve
from tests.support.processes import ROOT

DOCS = ROOT / "docs"
TOPICS = sorted((DOCS / "requirements").glob("*.md"))


def code_in(text):
    return re.findall(r"`([^`\n]+)`", text)


def json_in(page):
    return [json.loads(block) for block in re.findall(r"```json\n(.*?)```", page.read_text(), re.DOTALL)]


def is_part(part, whole):
    if isinstance(part, dict):
        return isinstance(whole, dict) and all(
            key in whole and is_part(part[key], whole[key]) for key in part
        )
    if isinstance(part, list):
        return all(any(is_part(item, other) for other in whole) for item in part)
    return whole == pytest.approx(part)


def results_in(page):
    """Each row of a table of results: the example, the patch, and what it says of each figure."""
    for table in re.findall(
        r"^\| Example \| Patch \|.*?(?=\n\n|\n\Z)", page.read_text(), re.DOTALL | re.MULTILINE
    ):
        head, _, *rows = ([cell.strip() for cell in row.split("|")[1:-1]] for row in table.splitlines())
        for name, patch, *cells in rows:
            claims = {code_in(title)[0]: cell for title, cell in zip(head[2:], cells, strict=True) if cell}
            yield name.strip("`"), patch.strip("`"), claims


def figure_at(solution, path):
    for step in path.split("."):
        solution = solution[int(step) if step.isdigit() else step]
    return solution


def holds(claim, value):
    if isinstance(value, str):
        return claim == value
    side, _, number = claim.rpartition(" ")
    if side:
        return {"over": value > float(number), "under": value < float(number)}[side]
    return f"{value:.{len(number.partition('.')[2])}f}" == number


def field_names(annotation, seen):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and annotation not in seen:
        seen.add(annotation)
        for name, field in annotation.model_fields.items():
            yield from [] if field.exclude else [field.alias or name]
            yield from field_names(field.annotation, seen)
    for argument in get_args(annotation):
        yield from field_names(argument, seen)


def test_every_field_is_named():
    on_input, on_output = (
        set(code_in((DOCS / f"{page}.md").read_text())) for page in ("problem", "solution")
    )
    inputs = set(field_names(Problem, set()))
    assert inputs - on_input <= {"generated"}  # A plan takes it only so that a solution can be sent back.
    assert set(field_names(Solution | Evaluation | Comparison, set())) - on_output <= inputs


def test_the_small_problem_has_the_solution_shown():
    [problem], [shown] = json_in(DOCS / "problem.md"), json_in(DOCS / "solution.md")
    assert is_part(shown, solve(problem))


def test_every_example_is_in_the_index_and_has_a_result():
    assert set(EXAMPLES) <= set(code_in((DOCS / "requirements.md").read_text()))
    assert set(EXAMPLES) == {name for page in TOPICS for name, _, _ in results_in(page)}


@pytest.mark.parametrize("page", TOPICS, ids=lambda page: page.stem)
def test_a_page_quotes_its_examples_truly(page):
    results = list(results_in(page))
    assert results
    for excerpt in json_in(page):
        assert any(is_part(excerpt, EXAMPLES[name]) for name, _, _ in results), excerpt
    for name, patch, claims in results:
        for path, claim in claims.items():
            value = figure_at(solved(name, patch), path)
            assert holds(claim, value), f"{name} {patch}: {path} is {value}, not {claim}"
