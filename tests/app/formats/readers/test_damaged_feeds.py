"""A damaged feed or dataset gives a problem or a refusal, never a traceback."""

import os
import random
import re

import pytest

from app.formats.errors import FormatError
from app.formats.exporting import export
from tests.app.formats.readers.gtfs.test_network import BENT, shaped
from tests.app.formats.readers.test_lintim import DATASET, DIRECTED, TWO_WAYS
from tests.app.formats.test_exporting import solved, town
from tests.support.feeds import drawn_feed, unzipped
from tests.support.files import imported

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 80))
ODD = [
    *["", " ", "0", "1", "3", "-1", "0.0001", "1e-300", "1e14", "9" * 30, "nan", "inf", "²", "x" * 3000],
    *['"', '""', "\0", "#", "A", "t1", "r1", "true", "89.999", "-180", "0:00:00", "999:59:59", "00010101"],
]


def damaged(files, draw):
    files = dict(files)
    for _ in range(draw.randint(1, 4)):
        name = draw.choice(sorted(files))
        lines = files[name].splitlines() or [""]
        at, harm = draw.randrange(len(lines)), draw.random()
        if harm < 0.75:
            cells = re.split("([,;])", lines[at])
            cells[2 * draw.randrange((len(cells) + 1) // 2)] = draw.choice(ODD)
            lines[at] = "".join(cells)
        elif harm < 0.85:
            lines.insert(at, draw.choice(lines))
        else:
            del lines[at : at + draw.choice([1, 1, 1000])]
        files[name] = "\n".join(lines)
    return files


@pytest.fixture(scope="module")
def originals():
    plan = solved(town())
    transfers = "from_stop_id,to_stop_id,transfer_type,min_transfer_time", "A,C,2,60"
    return {
        "drawn feeds": [drawn_feed(random.Random(seed)).files for seed in range(8)],
        "shapes": [shaped(BENT).add("transfers", *transfers).files],
        "own feed": [unzipped(export("gtfs", *plan).content)],
        "datasets": [DATASET | {"basis/Pool-Cost.giv": "1; 2; 3"}, DIRECTED, TWO_WAYS],
        "own dataset": [unzipped(export("lintim-dataset", *plan).content)],
    }


@pytest.mark.parametrize("kind", ["drawn feeds", "shapes", "own feed", "datasets", "own dataset"])
def test_damage_gives_a_valid_problem_or_a_refusal(originals, kind):
    read = 0
    for seed in range(ROUNDS):
        draw = random.Random(seed)
        files = damaged(draw.choice(originals[kind]), draw)
        try:
            read += bool(imported(files, **draw.choice([{}, {"periods": "07:00-09:00,22:00-02:00"}])))
        except FormatError as error:
            assert len(str(error)) < 5000
    assert 0 < read < ROUNDS
