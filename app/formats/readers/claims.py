"""Zones, matrices, counts and population are known by their content, before other files are sorted."""

from app.formats.readers.draft import Draft
from app.formats.readers.gis import Layer
from app.formats.readers.tables.grid import Table
from app.formats.readers.tables.matrix import Matrix
from app.formats.readers.tables.records import Records
from app.formats.sources import Source


class Claims:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft

    def take_sources(self, sources: list[Source]) -> list[Source]:
        """Of all files, those in a format of demand's own. No other reader sees them."""
        return []

    def take(self, tables: list[Table], layers: list[Layer]) -> list[Table | Layer]:
        """Of all tables, sheets and layers, those that hold such demand. No other reader sees them."""
        return []

    def read(self, codes: dict[str, str], chosen: Records | Matrix | None) -> bool:
        """Once the network and today's service are read. True if it took the `chosen` table of trips."""
        return False
