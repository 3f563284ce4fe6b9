"""A program written against any release keeps working."""

from copy import deepcopy
from importlib.metadata import version

import pytest

from schemas import read_problem
from solvers.solving import check
from tests.releases.recording import RELEASES, recorded
from tests.releases.surface import Terms, surface


@pytest.fixture(scope="module")
def now():
    return surface()


@pytest.fixture(scope="module", params=RELEASES)
def then(request):
    return recorded(request.param, "surface")


def test_this_release_is_recorded():
    assert version("privol") in RELEASES, "run python -m tests.releases.recording"


def test_no_route_or_field_has_gone_and_none_asks_more(then, now):
    assert Terms(then["openapi"]).broken_by(Terms(now["openapi"])) == []


def test_no_flag_setting_or_exported_name_has_gone(then, now):
    assert set(then["names"]) - set(now["names"]) == set()


def test_every_example_is_still_listed_and_still_a_valid_problem(then, now):
    assert set(then["examples"]) <= set(now["examples"])
    for problem in then["examples"].values():
        check(read_problem(problem))


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        (lambda paths, models: paths.pop("/v1/validate"), "gone: POST /v1/validate"),
        (lambda paths, models: models["Edge"]["properties"].pop("km"), "gone: POST /v1/jobs body.edges[].km"),
        (
            lambda paths, models: models["Edge"]["required"].append("km"),
            "new: POST /v1/jobs body.edges[] needs km",
        ),
        (
            lambda paths, models: models["Job"]["properties"]["id"].update(type="integer"),
            "new: GET /v1/jobs 200 application/json.items[].id may be integer",
        ),
    ],
    ids=["route", "field", "required", "type"],
)
def test_a_break_would_be_found(change, finding):
    document = recorded("1.0.0", "surface")["openapi"]
    broken = deepcopy(document)
    change(broken["paths"], broken["components"]["schemas"])
    assert finding in Terms(document).broken_by(Terms(broken))
