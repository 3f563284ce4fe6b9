"""Random numbers for the compiled design."""

import math

import numpy as np

from solvers.design.studio import NONE, Studio
from solvers.runtime.arrays import Lists
from solvers.runtime.compiling import inlined, routine


@inlined
def uniform(studio: Studio) -> float:
    """Between 0 and 1, by a linear congruential generator's upper bits."""
    dials = studio.dials[0]
    dials.random = dials.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (np.int64(dials.random >> np.uint64(24)) + 0.5) / 2.0**40


@inlined
def below(studio: Studio, limit: int) -> int:
    return int(uniform(studio) * limit)


@routine
def mostly_small(studio: Studio, most: float) -> int:
    """From 1 to `most`, with every order of size about as likely."""
    share = uniform(studio)
    return int((most + 1.0) ** share) if most > 30 else int(1 + most * share * (0.25 + 0.75 * share * share))


@routine
def tolerated(studio: Studio) -> float:
    """How much worse a move may make the plan, this time."""
    return -studio.dials[0].temperature * math.log(uniform(studio))


@routine
def one_of(studio: Studio, lists: Lists, row: int) -> int:
    first, end = lists.start[row], lists.start[row + 1]
    return lists.items[first + below(studio, end - first)] if end > first else NONE


@inlined
def new_stamp(studio: Studio) -> int:
    """A number that no mark has yet, which saves clearing the marks."""
    studio.dials[0].stamp += 1
    return studio.dials[0].stamp
