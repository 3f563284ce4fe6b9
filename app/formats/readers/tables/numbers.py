"""Numbers as people write them. One table has one decimal mark, which its own numbers reveal."""

import math
import re
import unicodedata
from collections.abc import Iterable

from app.formats.errors import quoted
from app.formats.readers.draft import Draft
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import Cell, Table
from app.formats.readers.tables.headings import listed

DASHES = frozenset(["-", "--", "–", "—", "−"])
ENOUGH_THOUSANDS = 20
_MARKS = {"point": ".", "comma": ","}
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{2}})*(?:[{group} '’][0-9]{{3}})+|[0-9]*)"
        rf"(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]{{1,3}})?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_CURRENCY = "|".join(map(re.escape, sorted(listed(vocabulary.CURRENCIES), key=len, reverse=True)))
_PRICE = re.compile(
    rf"({_CURRENCY})?\.? ?([-+]?[0-9][0-9., '’]{{0,40}}?)(?:[.,][-–]+)? ?({_CURRENCY})?\.?", re.I
)
_NOT_GROUPING = {
    mark: str.maketrans({mark: ".", group: None, " ": None, "'": None, "’": None})
    for mark, group in (".,", ",.")
}


def _plain(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")


def _with_mark(text: str, mark: str) -> float | None:
    if len(text) > 60 or not _FORMS[mark].fullmatch(text):
        return None
    try:
        value = float(text.translate(_NOT_GROUPING[mark]))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or any(_with_mark(_plain(cell), mark) is not None for mark in ".,")


def roughly(cell: Cell) -> float | None:
    """For weighing what a column holds, where a doubtful decimal mark does no harm."""
    if not isinstance(cell, str):
        return cell
    return next((value for mark in ".," if (value := _with_mark(_plain(cell), mark)) is not None), None)


def price_of(cell: Cell) -> tuple[Cell, str | None]:
    """The amount and the currency of $1500, 1 500 Kč or 1.500,- €."""
    price = _PRICE.fullmatch(cell) if isinstance(cell, str) else None
    return (price[2], (price[1] or price[3] or "").lower() or None) if price else (cell, None)


def is_thousands(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_EITHER_WAY.fullmatch(cell))


class Numbers:
    def __init__(self, table: Table, cells: Iterable[Cell], draft: Draft) -> None:
        self.table = table
        self.draft = draft
        self.chosen = _MARKS.get(draft.use("decimal_mark") or "")
        texts = {_plain(cell) for cell in cells if isinstance(cell, str)}
        whole = {text for text in texts if text.isdigit()}
        self.shown = {
            marks[0]
            for text in texts - whole
            if len(marks := [mark for mark in ".," if _with_mark(text, mark) is not None]) == 1
        }
        if not self.shown and all(len(text) <= 3 for text in whole):
            # Among many whole numbers up to 999, those with three more digits are thousands.
            groups = [unsure[1] for text in texts - whole if (unsure := _EITHER_WAY.fullmatch(text))]
            if len(set(groups)) == 1 and len(whole) >= len(groups) >= ENOUGH_THOUSANDS:
                self.shown = {".", ","} - set(groups)

    def read(self, cell: Cell, row: int, what: str, grouped: bool = True) -> float:
        """`grouped` is False where the number cannot reach a thousand, as with degrees."""
        if not isinstance(cell, str):
            return cell
        if cell.isascii() and cell.isdigit() and len(cell) < 20:
            return float(cell)
        text = _plain(cell)
        if unsure := _EITHER_WAY.fullmatch(text):
            marks = self._settle(text, unsure[1], row) if grouped else unsure[1]
        else:
            marks = ".,"
        for mark in marks:
            if (value := _with_mark(text, mark)) is not None:
                return value
        raise self.table.fault(row, f"{what} must be a number, not {quoted(cell)}.")

    def _settle(self, text: str, mark: str, row: int) -> str:
        if self.chosen:
            return self.chosen
        if len(self.shown) == 1:
            return next(iter(self.shown))
        if self.shown or self.table.delimiter in (";", "\t", "|"):
            readings = f"{text.replace(mark, '')} or as {text.replace(mark, '.')}"
            cause = (
                f"{quoted(text)} can be read as {readings}. Set the option decimal_mark to point or comma."
            )
            raise self.table.fault(row, cause)
        self.shown = {"."}
        reading = text.replace(",", "") if mark == "," else f"{text}, not as {text.replace('.', '')}"
        message = f"{self.table.place(row)}: {quoted(text)} was read as {reading}. If not, set decimal_mark."
        self.draft.warn("decimal_mark_assumed", message)
        return "."
