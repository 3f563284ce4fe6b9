"""A workbook with a sheet for each table of a plan."""

import io
from typing import Any

from xlsxwriter import Workbook

from app.formats.errors import FormatError
from app.formats.writers.tables import Report, Row

MOST_ROWS = 1_048_575
_HEADLINE = """name status objective objective_value bound gap reserve vehicles operating_cost fleet_cost
    build_cost emissions total_cost"""


def write_xlsx(report: Report) -> bytes:
    solution = report.solution
    figures = {name: getattr(solution, name) for name in _HEADLINE.split()}
    figures |= solution.indicators.model_dump() if solution.indicators else {}
    figures |= {f"reserve of {system}": reserve for system, reserve in solution.reserve_by_system.items()}
    if solution.travel:
        travel = solution.travel.model_dump(exclude={"by_origin"})
        figures |= {f"travel {name}": value for name, value in travel.items()}
    sheets = {
        "Lines": report.service_rows(),
        "Sections": [report.section_row(section) for section in solution.sections],
        "Fleet": [use.model_dump() for use in solution.fleet],
        "Summary": [{"figure": name, "value": value} for name, value in figures.items() if value is not None],
        "Warnings": [notice.model_dump(exclude={"pointer"}) for notice in solution.warnings],
        "Origins": report.origin_rows(),
        "Load profiles": report.profile_rows(),
    }
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        for name, rows in sheets.items():
            if rows:
                _add_sheet(workbook, name, rows)
    return content.getvalue()


def _add_sheet(workbook: Any, name: str, rows: list[Row]) -> None:
    if len(rows) > MOST_ROWS:
        raise FormatError(f"The sheet {name} would have {len(rows):,} rows, more than a workbook holds.")
    sheet = workbook.add_worksheet(name)
    fraction = workbook.add_format({"num_format": "0.00#"})
    sheet.write_row(0, 0, list(rows[0]), workbook.add_format({"bold": True, "bottom": 1}))
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row.values()):
            if isinstance(value, str):
                # write() makes a formula of "=...", and even write_string takes <r>...</r> for markup.
                sheet.write_string(
                    number, column, f"{value[:32000]} " if value.endswith("</r>") else value[:32000]
                )
            elif isinstance(value, float) and not value.is_integer():
                sheet.write_number(number, column, value, fraction)
            elif value is not None:
                sheet.write(number, column, value)
    for column, heading in enumerate(rows[0]):
        longest = max(len(str(row[heading])) for row in rows[:200])
        sheet.set_column(column, column, max(len(heading) + 4, min(longest + 2, 50)))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(rows[0]) - 1)
