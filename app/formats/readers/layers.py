"""GIS layers among the files, and the tables of stops, edges and lines that they hold."""

from typing import Any

from app.formats.readers.draft import Draft
from app.formats.readers.edges import read_edges
from app.formats.readers.geojson import Layer as Layer
from app.formats.readers.geojson import is_geojson as is_geojson
from app.formats.readers.tables.lines import LineReader
from app.formats.readers.tables.records import Records
from app.formats.readers.tables.stops import read_stops
from app.formats.sources import Source


def take_layers(sources: list[Source], draft: Draft) -> tuple[list[Source], list[Layer]]:
    """The files in binary GIS formats, with their companions, and the layers in them."""
    return [], []


def geojson_layers(name: str, data: dict[str, Any], draft: Draft) -> list[Layer]:
    return [Layer(name, data, draft)]


class LayerNetwork:
    def __init__(self, layers: list[Layer], draft: Draft) -> None:
        self.layers, self.draft = layers, draft

    def read_stops(self) -> None:
        for layer in self.layers:
            if layer.points:
                read_stops(layer.stops(), self.draft)

    def read_edges(self, tables: list[Records]) -> None:
        no_stops = not self.draft.stops
        read_edges(tables + [layer.edges(no_stops) for layer in self.layers if layer.paths], self.draft)

    def read_lines(self, lines: LineReader) -> None:
        """Before the tables of lines."""
