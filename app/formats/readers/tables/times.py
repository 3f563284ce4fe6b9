"""Which periods a row counts for: by its period or its hour, and as the mean over days."""

from collections import Counter
from functools import cached_property

from app.formats.errors import FormatError, amount_of, quoted, some_of
from app.formats.readers.draft import ALL_DAY, Item
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import text_of
from app.formats.readers.tables.headings import is_total, is_word
from app.formats.readers.tables.hours import DAY, days_off, overlap, span_of, split_date
from app.formats.readers.tables.periods import Periods, extend_service
from app.formats.readers.tables.rates import WORKDAYS_IN, rate_of
from app.formats.readers.tables.records import Record, Records
from schemas.importing import MOST_WINDOWS, clock

_LEFT_OUT = {
    "hours": "at hours outside the periods",
    "days": "on other days than workdays",
    "totals": "in rows that sum up hours or days",
}
Span = tuple[int, int]
Shares = list[tuple[str, float]]


class Times:
    def __init__(self, records: Records, field: str = "passengers") -> None:
        self.records, self.field, self.draft = records, field, records.draft
        self.timing = list(filter(records.has, ("period", "hour", "date")))
        self.periods = Periods(self.draft)
        self.by_hour = self._hour_field()
        self.rate = 1.0 if self.by_hour and records.unit(field) == "per_day" else self._rate()
        self.days = self._days()
        self.known: dict[tuple[str, str], Shares] = {}
        self.outside: dict[str, float] = {}
        self.left_out: dict[str, Counter[str]] = {why: Counter() for why in _LEFT_OUT}
        self.amounts = dict.fromkeys(self.left_out, 0.0)
        self.rows_used: set[int] = set()
        self.rows_left: set[int] = set()

    def _rate(self) -> float:
        """An hour of a month is that hour on each of its days."""
        unit = self.records.unit(self.field)
        return (
            1 / WORKDAYS_IN[unit]
            if self.by_hour and unit in WORKDAYS_IN
            else rate_of(self.records, self.field)
        )

    def _labels(self, name: str) -> list[str]:
        cells = list(self.records.header.periods.values()) if name == "period" else []
        if not cells and self.records.has(name):
            cells = [self._label(row, name) for row in self._rows]
        return [text for text in dict.fromkeys(cells) if text and not is_total(text)]

    def _label(self, record: Record, name: str) -> str:
        text = text_of(record.cell(name))
        end = split_date(record.cell("end"))[1] if name == "hour" else ""
        return f"{text}-{end}" if text and end else text

    @cached_property
    def _rows(self) -> list[Record]:
        return self.records.data()

    def _hour_field(self) -> str | None:
        """Periods that are written as hours, and are not those of the problem, are hours too."""
        labels = self._labels("period")
        if not labels:
            stamps = any(split_date(label)[0] for label in self._labels("date")[:9])
            return "hour" if self.records.has("hour") else "date" if stamps else None
        spans = [span_of(label) for label in labels]
        if all(spans) and not all(map(self.periods.finder.find, labels)) and self.periods.given:
            return "period"
        hours = all(span and (span[1] or self.records.header.periods) for span in spans)
        return "period" if hours and not self.periods.given else None

    def _day(self, record: Record) -> str:
        day, time = split_date(record.cell("date"))
        return day or time or (split_date(record.cell("hour"))[0] if self.by_hour == "hour" else "") or ""

    def _days(self) -> set[str]:
        """Those that count: the workdays, where the table tells them from others."""
        if not self.records.has("date") and self.by_hour != "hour":
            return {""}
        days = set(map(self._day, self._rows)) - {""}
        workdays = {day for day in days if is_word(day, vocabulary.WORKDAY)}
        return workdays or days - days_off(days) or days or {""}

    @cached_property
    def _spans(self) -> dict[str, Span]:
        labels = {split_date(label)[1] for label in self._labels(self.by_hour or "")}
        spans = {label: span for label in labels if (span := span_of(label))}
        # A time is the start of its hour where all are on the hour, and else a moment.
        length = 60 if all(start % 60 == 0 for start, end in spans.values() if end is None) else 1
        return {label: (start, end or start + length) for label, (start, end) in spans.items()}

    @cached_property
    def _windows(self) -> dict[str, tuple[tuple[float, float], float]]:
        """Each period's start and end, and the hours of it that the table reaches."""
        draft, spans = self.draft, sorted(set(self._spans.values()))
        moments = all(end - start == 1 for start, end in spans)
        if not spans:
            return {}
        reach = (spans[0][0], max(end for _, end in spans))
        reach = (reach[0] // 60 * 60, -(-reach[1] // 60) * 60) if moments else reach
        if not draft.periods:
            long = all(end - start >= 60 for start, end in spans)
            slots = spans if long else sorted({(a // 60 * 60, a // 60 * 60 + 60) for a, _ in spans})
            if len(slots) == 1:
                return {ALL_DAY: (slots[0], overlap(slots[0], reach) / 60)}
            self._make_periods(slots)
        windows: dict[str, tuple[tuple[float, float], float]] = {}
        for period in draft.periods:
            if not (start := span_of(period.get("start", ""))):
                cause = f"has hours, but the period {quoted(period['id'])} has no start."
                raise FormatError(f"{self.records.table.name} {cause} Give it one, or set periods.")
            window = (start[0], start[0] + 60 * period.get("hours", 1))
            windows[period["id"]] = window, min(overlap(window, reach), window[1] - window[0]) / 60
        return windows

    def _make_periods(self, slots: list[Span]) -> None:
        if len(slots) > MOST_WINDOWS or any(overlap(a, b) for a in slots for b in slots if a < b):
            raise FormatError(f"{self.records.table.name}: its hours overlap. Set periods.")
        for start, end in slots:
            fields = {"id": f"{clock(start)}-{clock(end)}", "hours": (end - start) / 60}
            self.draft.periods.append(
                Item(self.records.table.name, fields | {"start": clock(start % (2 * DAY))})
            )
        message = f"{self.records.table.name}: each of its {len(slots)} hours or bands is a period."
        self.draft.warn("periods_from_hours", f"{message} Set periods to choose fewer.", "/periods")

    def shares(self, record: Record, amount: float) -> Shares:
        """The periods that the row counts for, each with the factor to its passengers an hour."""
        if any(is_total(record.cell(name)) for name in self.timing):
            return self._leave_out("totals", "Total", record, amount)
        day = self._day(record) if self.days != {""} else ""
        if day not in self.days:
            if not day:
                raise record.fault(f"{record.heading('date')} is empty.")
            return self._leave_out("days", day, record, amount)
        timed = self.by_hour or (
            "period" if self.records.has("period") or self.records.header.periods else ""
        )
        label = split_date(record.id(timed) and self._label(record, timed))[1] if timed else ""
        if (timed, label) not in self.known:
            shares = self._by_hour(record, label) if self.by_hour else self._by_period(record, label)
            self.known[timed, label] = [
                (period, share * self.rate / len(self.days)) for period, share in shares
            ]
        shares = self.known[timed, label]
        if self.outside.get(label, 0) > 1e-9:
            self._leave_out("hours", label, record, amount * self.outside[label])
        if shares:
            self.rows_used.add(record.row)
        return shares

    def _leave_out(self, why: str, label: str, record: Record, amount: float) -> Shares:
        self.left_out[why][label] += 1
        self.amounts[why] += amount
        self.rows_left.add(record.row)
        return []

    def _by_period(self, record: Record, label: str) -> Shares:
        ids = [self.periods.named(record)] if label else [ALL_DAY]
        if self.records.unit(self.field) != "per_period":
            return [(ids[0], 1)]
        hours = {period["id"]: period.get("hours", 1) for period in self.draft.periods}
        return [(ids[0], 1 / (hours.get(ids[0]) or sum(hours.values()) or 1))]

    def _by_hour(self, record: Record, label: str) -> Shares:
        if label not in self._spans:
            heading = record.heading(self.by_hour or "")
            raise record.fault(f"{heading} must be an hour such as 7, 07:30 or 7-9, not {quoted(label)}.")
        start, end = span = self._spans[label]
        hourly = self.records.unit(self.field) in ("per_hour", "hours") and end - start > 1
        length = (end - start) / 60 if hourly else 1
        inside = sum(overlap(span, window) for window, _ in self._windows.values()) / (end - start)
        self.outside[label] = length * (1 - inside)
        return [
            (period, length * overlap(span, window) / (end - start) / hours)
            for period, (window, hours) in self._windows.items()
            if overlap(span, window)
        ]

    def finish(self) -> None:
        """Once all rows are read: says what was averaged and what was left out."""
        name, draft = self.records.table.name, self.draft
        if not self.rows_used and self.left_out["hours"]:
            own, periods = some_of(list(self.left_out["hours"])), some_of(draft.period_ids())
            raise FormatError(f"{name}: none of its hours ({own}) is in the periods {periods}. Set periods.")
        for why, cause in _LEFT_OUT.items():
            if labels := self.left_out[why]:
                figure = f"{amount_of(self.amounts[why])} trips"
                message = f"{name}: {figure} {cause} were left out: {some_of(list(labels))}."
                draft.warn(f"other_{why}", message, "/demand")
        if len(self.days) > 1:
            message = (
                f"{name}: the figures are the mean of {len(self.days)} days: {some_of(sorted(self.days))}."
            )
            draft.warn("days_averaged", message, "/demand", caveat=True)
        if self.by_hour and self.rows_used:
            lengths = {period["id"]: period.get("hours", 1) for period in draft.periods}
            for id, (_, hours) in self._windows.items():
                if hours < lengths.get(id, 0) - 1e-9:
                    reading = f"only {hours:g} h of it, which stand for all" if hours else "none of it"
                    message = (
                        f"{name}: the period {quoted(id)} lasts {lengths[id]:g} h; the table has {reading}."
                    )
                    draft.warn("period_not_covered", message, "/demand", doubt=not hours)
        extend_service(draft)
        self.records.drop(len(self.rows_left - self.rows_used))
