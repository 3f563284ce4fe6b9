"""Files in a format of demand's own, known by their first bytes: OMX, Visum's, and GTFS-ride."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from app.formats.decoding import unicode_encoding
from app.formats.demand import gtfs_ride, omx
from app.formats.demand.column_choice import Columns, is_skim
from app.formats.demand.trip_list import TripList
from app.formats.demand.visum_binary import BINARY_CODE, read_visum_binary
from app.formats.demand.visum_lists import LIST_START, lists_pairs, read_lists, read_pairs
from app.formats.demand.visum_matrices import FORMAT_CODE, read_visum_matrix
from app.formats.errors import FormatError
from app.formats.readers.draft import Draft
from app.formats.readers.gtfs.finding import feeds_among
from app.formats.readers.tables.grid import Table
from app.formats.readers.tables.overrules import Overrules
from app.formats.sources import Source

Fit = Callable[[list[str]], float]
_SUFFIXES = {
    ".omx": "an OMX file",
    ".mtx": "a Visum matrix",
    ".fma": "a Visum matrix",
    ".att": "a Visum list",
}
_SKIM_COMMENT = re.compile(r"^\* *(?:Matrix values|Matrixwerte):", re.IGNORECASE | re.MULTILINE)


@dataclass
class ModelMatrix:
    table: Table
    """Stands for the file where options name it."""
    read: Callable[[Fit], TripList]


@dataclass
class RideTable:
    table: Table
    files: dict[str, Source]


class ModelFiles:
    def __init__(self, sources: list[Source], draft: Draft) -> None:
        self.draft = draft
        self.matrices: list[ModelMatrix] = []
        self.rides: list[RideTable] = []
        self.lists: list[Table] = []
        """Visum's lists of anything but pairs."""
        feeds = feeds_among(sources)
        self.has_network = bool(feeds) or any(source.path.name == "edge.giv" for source in sources)
        of_feeds = {id(source) for feed in feeds for source in feed.values()}
        self.taken = [
            source
            for source in sources
            if (feeds and self._take_ride(source, feeds))
            or (id(source) not in of_feeds and self._take(source))
        ]
        self.rides.sort(key=lambda ride: gtfs_ride.TABLES.index(ride.table.title))

    def _take_ride(self, source: Source, feeds: list[dict[str, Source]]) -> bool:
        stem = source.path.stem
        if source.path.suffix != ".txt" or stem not in gtfs_ride.TABLES:
            return False
        if stem == "ridership" and b"ridership_start_date" not in source.head().replace(b"\0", b""):
            return False
        own = next((feed for feed in feeds if feed["stop_times"].path.parent == source.path.parent), feeds[0])
        self.rides.append(RideTable(Table(source.name, stem, []), own | {stem: source}))
        return True

    def _take(self, source: Source) -> bool:
        head, draft = source.head(), self.draft
        text = head.decode(unicode_encoding(head) or "latin-1", errors="ignore").lstrip("\ufeff")
        text = re.sub(r"\r\n?", "\n", text)
        table = Table(source.name, source.path.stem, [])
        if head.startswith(omx.SIGNATURE):
            self._add(table, lambda fit: omx.read_omx(source, draft, fit))
        elif BINARY_CODE.match(head):
            self._add(table, lambda _: read_visum_binary(source, draft))
        elif FORMAT_CODE.match(text):
            self._add(table, lambda _: read_visum_matrix(source, draft), bool(_SKIM_COMMENT.search(text)))
        elif LIST_START.match(text):
            if not (lists := read_lists(source, draft)):
                raise FormatError(f"{source.name}: this Visum file has no list with rows.")
            for listed in lists:
                self._add_list(listed, source)
        elif source.path.suffix in _SUFFIXES:
            cause = f"{source.name} does not start as {_SUFFIXES[source.path.suffix]} does"
            draft.report(source.name, None)
            raise FormatError(f"{cause}. Is it damaged? Set kinds to {source.path.name}=skip to do without.")
        else:
            return False
        return True

    def _add_list(self, table: Table, source: Source) -> None:
        columns = Columns(table, 0, self.draft)
        if lists_pairs(columns):
            table.title = source.path.stem
            self._add(table, lambda _: read_pairs(columns))
        else:
            self.lists.append(table)

    def _add(self, table: Table, read: Callable[[Fit], TripList], says_skim: bool = False) -> None:
        if (says_skim or is_skim(table.title)) and not (
            Overrules(table, self.draft).kind or self.draft.options.demand_column
        ):
            cause = (
                f"It seems to hold times or distances. If it holds trips, set kinds to {table.title}=matrix."
            )
            self.draft.report(table.name, "skip", note=cause)
            self.draft.warn("file_skipped", f"{table.name} was not read. {cause}")
        else:
            self.matrices.append(ModelMatrix(table, read))
