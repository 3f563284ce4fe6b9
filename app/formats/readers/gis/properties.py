"""A layer's properties as the columns of a table."""

from app.formats.readers.draft import Draft
from app.formats.readers.gis.layers import Layer
from app.formats.readers.tables.columns import KIND, match_header
from app.formats.readers.tables.grid import Cell, Table
from app.formats.readers.tables.overrules import Overrules
from app.formats.readers.tables.records import Records


def overrules_of(layer: Layer, draft: Draft) -> Overrules:
    return Overrules(Table(layer.name, layer.title, []), draft)


def headings_of(layer: Layer, kind: str, draft: Draft) -> dict[str, str]:
    """By field, the property that would give it in a table of that kind."""
    header = match_header(KIND[kind], list(layer.columns), overrules_of(layer, draft).columns)
    return {field: header.headings[index] for field, index in header.column.items()}


def records_of(
    layer: Layer, kind: str, drawn: dict[str, list[Cell]], draft: Draft, named: dict[str, str] | None = None
) -> Records:
    """`drawn` are the fields that follow from the geometry. `named` gives fields their properties."""
    table = layer.table({f"drawn {field}": cells for field, cells in drawn.items()})
    named = overrules_of(layer, draft).columns | (named or {}) | {field: f"drawn {field}" for field in drawn}
    return Records(table, match_header(KIND[kind], table.rows[0][1], named), 0, draft)
