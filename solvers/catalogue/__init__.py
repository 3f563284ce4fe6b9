"""What can be asked, each with a problem ready to post: a small variation on one example town."""

from schemas.catalogue import Entry
from solvers.catalogue.extensions import extension_entries
from solvers.catalogue.paper import paper_entries
from solvers.catalogue.town import example_town

__all__ = ["entries", "example_town"]


def entries() -> list[Entry]:
    """P1, P2 and rq1 to rq14, then what goes beyond the paper."""
    return [*paper_entries(), *extension_entries()]
