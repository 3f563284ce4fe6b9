"""What can be asked, each with a problem ready to post: a small variation on one example town."""

from schemas.catalogue import Entry
from solvers.catalogue.extensions import extension_entries
from solvers.catalogue.paper import paper_entries
from solvers.catalogue.riverside import riverside_entry
from solvers.catalogue.town import example_town

__all__ = ["entries", "example_town"]


def entries() -> list[Entry]:
    """A whole redesign, then P1, P2 and rq1 to rq14, then what goes beyond the paper."""
    return [riverside_entry(), *paper_entries(), *extension_entries()]
