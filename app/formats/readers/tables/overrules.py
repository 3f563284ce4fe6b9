"""What the options kinds, columns and units say of one table."""

from pathlib import PurePosixPath

from app.formats.errors import FormatError, quoted, some_of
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
        self.own_columns = _of(table, parse_columns(options.columns) | {EVERY_FILE: {}})
        """Those that were named for this table, not for every one."""
        self.units = _of(table, parse_units(options.units))


def check_names(names: list[str], draft: Draft) -> None:
    """A mistyped name must not leave a guess in force. `names` are those of all files, sheets and layers."""
    tables = [Table(name, name.partition(", sheet ")[2] or PurePosixPath(name).stem, []) for name in names]
    for option, parse in (("kinds", parse_kinds), ("columns", parse_columns), ("units", parse_units)):
        for name in parse(draft.use(option)):
            if name != EVERY_FILE and not any(is_called(table, name) for table in tables):
                cause = f"no file or sheet is called {quoted(name)}. There are {some_of(names, 12)}."
                raise FormatError(f"The option {option}: {cause}")


def unused_fields(draft: Draft) -> list[str]:
    """What the options columns and units name, and no table has."""
    read = {column.field for reading in draft.readings.values() for column in reading.columns}
    return [
        f"{option} for {name}"
        for option, parse in (("columns", parse_columns), ("units", parse_units))
        for fields in parse(getattr(draft.options, option)).values()
        for name, value in fields.items()
        if value and name not in read
    ]


def _of(table: Table, by_file: dict[str, dict[str, str]]) -> dict[str, str]:
    own = (fields for name, fields in by_file.items() if is_called(table, name))
    return by_file.get(EVERY_FILE, {}) | {name: value for fields in own for name, value in fields.items()}
