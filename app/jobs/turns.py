"""Callers take turns: each has at most one job in a turn, and the queue serves the earliest turn first."""

import sqlalchemy as sa

from app.jobs.tables import jobs, turns
from schemas.job import ACTIVE


def next_turn(connection: sa.Connection, caller: str) -> int:
    """The turn now being served, or the first after it in which this caller has no job yet.

    So a caller saves up nothing by staying away, and loses nothing by cancelling jobs that wait.
    """
    served = connection.scalar(sa.select(turns.c.served).where(turns.c.caller == caller))
    if served is None:
        connection.execute(turns.insert().values(caller=caller, served=0))
    current = connection.scalar(sa.select(sa.func.max(turns.c.served)))
    own = jobs.c.caller == caller, jobs.c.status.in_(ACTIVE)
    booked = connection.scalar(sa.select(sa.func.max(jobs.c.turn)).where(*own))
    return max(current or 0, (served or 0) + 1, (booked or 0) + 1)


def note_served(connection: sa.Connection, caller: str, turn: int) -> None:
    connection.execute(
        turns.update().where(turns.c.caller == caller, turns.c.served < turn).values(served=turn)
    )
