"""What the options kinds, columns and units say of one table."""

from app.formats.readers.draft import Draft, loosely
from app.formats.readers.tables.grid import Table
from schemas.importing import EVERY_FILE, parse_columns, parse_kinds, parse_units


def is_called(table: Table, name: str) -> bool:
    """By its whole name, the end of its path, its sheet, or its workbook."""
    file = table.name.partition(", sheet ")[0]
    paths = (f"/{loosely(path)}" for path in (table.name, file))
    return loosely(name) == loosely(table.title) or any(path.endswith(f"/{loosely(name)}") for path in paths)


class Overrules:
    def __init__(self, table: Table, draft: Draft) -> None:
        options = draft.options
        kinds = [kind for name, kind in parse_kinds(options.kinds).items() if is_called(table, name)]
        self.kind = kinds[-1] if kinds else None
        self.columns = _of(table, parse_columns(options.columns))
        self.units = _of(table, parse_units(options.units))


def _of(table: Table, by_file: dict[str, dict[str, str]]) -> dict[str, str]:
    own = (fields for name, fields in by_file.items() if is_called(table, name))
    return by_file.get(EVERY_FILE, {}) | {name: value for fields in own for name, value in fields.items()}
