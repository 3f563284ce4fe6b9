"""Ids and names for the lines that the service draws itself."""

from collections.abc import Container, Iterator, Sequence
from itertools import count

from schemas import Line
from solvers.network.streets import Streets


def free_ids(taken: Container[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"G{number}") not in taken)


def new_line(streets: Streets, id: str, system: str, out: Sequence[int], back: Sequence[int]) -> Line:
    """It is named after its ends."""
    return Line(
        id=id,
        name=" – ".join(streets.names[end][:900] for end in (out[0], out[-1])),
        stops=[streets.stops[stop] for stop in out],
        return_stops=None if list(back) == list(out[::-1]) else [streets.stops[stop] for stop in back],
        system=system,
    )
