"""How an imported file was read, as lines of text."""

from schemas.import_report import ColumnReading, FileReading


def describe(file: FileReading) -> list[str]:
    if file.kind is None:
        rows = [[column.heading for column in file.columns], *file.first_rows[:3]]
        return [f"not read: {file.name}", *(f"    {' | '.join(row)[:200]}" for row in rows if row)]
    if file.kind == "skip":
        return [f"left out: {file.name}"]
    line = f"read: {file.name} as {file.kind}"
    if file.rows_used is not None:
        line += (
            f", {file.rows_used:,} row{'s' * (file.rows_used != 1)} used, {file.rows_dropped or 0:,} dropped"
        )
    used = [column for column in file.columns if column.field]
    if file.kind == "matrix":
        columns = [f"{column.field} ({column.unit})" for column in used[:1]]
    else:
        columns = list(map(_column, used))
    return [line, *(f"    {text}" for text in (", ".join(columns), file.note) if text)]


def _column(column: ColumnReading) -> str:
    return f'{column.field} = "{column.heading}"' + (f" ({column.unit})" if column.unit else "")
