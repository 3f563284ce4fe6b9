"""The report: one HTML file for a council, which runs no script, loads nothing and prints on A4."""

import base64
import datetime
import hashlib
from importlib.resources import files
from xml.etree.ElementTree import tostring

from app.formats.writers.html.assumptions import assumptions
from app.formats.writers.html.fullest import crowding
from app.formats.writers.html.headline import data_notes, doubts, figures_table, question, verdict
from app.formats.writers.html.line_tables import changed_lines, line_table
from app.formats.writers.html.maps.transit import Maps
from app.formats.writers.html.markup import el
from app.formats.writers.html.subject import Subject
from app.formats.writers.html.winners import winners_and_losers
from app.formats.writers.html.words import shortened
from app.formats.writers.tables import Report

_STYLE = files(__package__).joinpath("report.css").read_text(encoding="utf-8")
_DIGEST = base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()
# The file carries its own policy, since it is mostly opened from a disk or a mail.
_POLICY = f"default-src 'none'; style-src 'sha256-{_DIGEST}'; base-uri 'none'; form-action 'none'"
INERT_HEADERS = {"Content-Security-Policy": f"{_POLICY}; frame-ancestors 'none'; sandbox"}


def write_html(report: Report) -> bytes:
    subject = Subject(report)
    maps = Maps(subject)
    name, day = shortened(report.problem.name or "", 150), datetime.date.today()
    style = el("style")
    style.text = _STYLE
    head = el(
        "head",
        el("meta", charset="utf-8"),
        el("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        el("meta", name="viewport", content="width=device-width, initial-scale=1"),
        el("title", f"{name}: line plan" if name else "Line plan"),
        style,
    )
    body = el(
        "main",
        el(
            "header",
            el("p.kicker", f"Public transport line plan · {day.day} {day:%B %Y}"),
            el("h1", name or "The plan"),
        ),
        verdict(subject),
        doubts(subject),
        question(subject),
        figures_table(subject),
        data_notes(subject),
        maps.networks(),
        winners_and_losers(subject, maps),
        changed_lines(subject, maps),
        crowding(subject),
        line_table(subject),
        assumptions(subject),
        el("footer", "Made with privol."),
    )
    page = el("html", head, el("body", body), lang="en")
    return f"<!doctype html>\n{tostring(page, encoding='unicode', method='html')}\n".encode()
