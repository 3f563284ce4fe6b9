"""The lines as one CSV table, with a row for each line and period."""

import re

from app.formats.writers.files import csv_text
from app.formats.writers.tables import Report

# A spreadsheet set to semicolons starts a cell after each one, whatever the quotes say.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[ \"]*[=+\-@＝＋－＠])")


def write_csv(report: Report) -> bytes:
    """The byte-order mark tells Excel that it is UTF-8, and an apostrophe keeps a text from running."""
    rows = [
        {key: _FORMULA.sub(r"\1'", value) if isinstance(value, str) else value for key, value in row.items()}
        for row in report.service_rows()
    ]
    return csv_text(rows).encode("utf-8-sig")
