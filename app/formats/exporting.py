"""A solution in the formats that other tools read."""

import re
import unicodedata
from dataclasses import dataclass

from app.formats.errors import FormatError, quoted
from app.formats.writers.changes import Today
from app.formats.writers.csv import write_csv
from app.formats.writers.geojson import write_geojson
from app.formats.writers.gtfs import write_gtfs
from app.formats.writers.html import INERT_HEADERS, write_html
from app.formats.writers.lintim import write_dataset, write_line_concept
from app.formats.writers.tables import Report
from app.formats.writers.xlsx import write_xlsx
from schemas import Problem, Solution

_WRITERS = {
    "geojson": (write_geojson, "application/geo+json", "{}.geojson"),
    "csv": (write_csv, "text/csv; charset=utf-8", "{}.csv"),
    "xlsx": (write_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "{}.xlsx"),
    "gtfs": (write_gtfs, "application/zip", "{}-gtfs.zip"),
    "lintim": (write_line_concept, "text/plain; charset=utf-8", "Line-Concept.lin"),
    "lintim-dataset": (write_dataset, "application/zip", "{}-lintim.zip"),
    "html": (write_html, "text/html; charset=utf-8", "{}-report.html"),
}
FORMATS = tuple(_WRITERS)
MEDIA_TYPES = {format: media_type for format, (_, media_type, _) in _WRITERS.items()}


@dataclass(frozen=True)
class Export:
    content: bytes
    media_type: str
    filename: str
    """Plain ASCII, safe in a header."""

    @property
    def headers(self) -> dict[str, str]:
        """For serving it: a browser saves the file, and would run nothing in it if it showed it instead."""
        return {"Content-Disposition": f'attachment; filename="{self.filename}"', **INERT_HEADERS}


def export(format: str, problem: Problem, solution: Solution, today: Today | None = None) -> Export:
    """Raises FormatError where there is no plan, or the problem lacks what the format needs.

    Only the report uses `today`.
    """
    if format not in _WRITERS:
        raise FormatError(f"There is no format {quoted(format)}. The formats are {', '.join(FORMATS)}.")
    if not solution.lines:
        raise FormatError(f"There is no plan to export: the solution is {solution.status} and has no lines.")
    write, media_type, filename = _WRITERS[format]
    return Export(write(Report(problem, solution, today)), media_type, filename.format(_slug(problem.name)))


def _slug(name: str | None) -> str:
    letters = unicodedata.normalize("NFKD", name or "").encode("ascii", errors="ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:60].strip("-") or "plan"
