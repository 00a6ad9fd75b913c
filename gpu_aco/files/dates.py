"""Columns of dates with times, as whole seconds on one clock."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from gpu_aco.files.names import plain
from gpu_aco.files.table import Table, as_text
from gpu_aco.model.errors import InputError, quoted
from gpu_aco.model.settings import Settings

MISSING = np.iinfo(np.int64).min
_EPOCH, _EXCEL_EPOCH = datetime(1970, 1, 1), datetime(1899, 12, 30)
_MONTHS = {
    name[:length]: number
    for names in (
        "january february march april may june july august september october november december",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    )
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, None)
}
_PART = r"(\d{1,4}|[^\W\d]{3,}\.?)"
_STAMP = re.compile(
    rf"(?:[^\W\d]+\.?, )?{_PART}(?:[-/.]| de |,? ){_PART}(?:[-/.]| de |,? )(\d{{1,4}})"
    r"(?:(?:T|,? )(\d{1,2})[:.h](\d\d)(?:[:.](\d\d)([.,]\d+)?)?"
    r" ?(?:([ap])\.? ?m\.?|h)? ?(z|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?|utc|gmt)?)?",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)[T ](\d\d)(\d\d)(\d\d)?")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_CURE = "Write a date and time such as 2026-03-10 08:30."


class _Readings(NamedTuple):
    """A cell's moment if the day comes first, and if the month does. None where that is no date."""

    day_first: datetime | None
    month_first: datetime | None


def _offset(text: str | None) -> tzinfo | None:
    if not text:
        return None
    parts = re.search(r"([+-])(\d\d?):?(\d\d)?$", text)
    if not parts:
        return UTC
    return timezone(timedelta(hours=int(parts[2]), minutes=int(parts[3] or 0)) * int(parts[1] + "1"))


def _from_serial(days: float) -> datetime:
    if not 20_000 <= days <= 99_999:
        raise ValueError(f"is not a date. {_CURE}")
    return _EXCEL_EPOCH + timedelta(seconds=round(days * 86_400))


def _from_text(text: str) -> _Readings:
    if _SERIAL.fullmatch(text):
        return _Readings(*[_from_serial(float(text.replace(",", ".")))] * 2)
    text = _COMPACT.sub(lambda m: f"{m[1]}-{m[2]}-{m[3]} {m[4]}:{m[5]}:{m[6] or '00'}", " ".join(text.split()))
    match = _STAMP.fullmatch(text)
    if not match:
        raise ValueError(f"is not a date with a time. {_CURE}" if text else f"is empty. {_CURE}")
    a, b, c, hour, minute, second, fraction, half, offset = match.groups()
    if hour is None:
        raise ValueError(f"has no time of day. {_CURE}")
    clock = (
        int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour),
        int(minute),
        int(second or 0),
    )
    if clock > (24, 0, 0) or max(clock[1:]) > 59 or (half and int(hour) > 12):
        raise ValueError(f"is not a time of day. {_CURE}")
    since = timedelta(hours=clock[0], minutes=clock[1], seconds=clock[2] + ((fraction or ".0")[1] >= "5"))

    def moment(year: str, month: str, day: str) -> datetime | None:
        try:
            number = int(month) if month.isdigit() else _MONTHS[plain(month)]
            full_year = int(year) + (2000 if len(year) == 2 else 0)
            if not 1900 <= full_year <= 2200:
                return None
            return datetime(full_year, number, int(day), tzinfo=_offset(offset)) + since
        except (KeyError, ValueError):
            return None

    if a.isdigit() and len(a) == 4:
        readings = _Readings(*[moment(a, b, c)] * 2)
    elif a.isdigit() and b.isdigit():
        readings = _Readings(moment(c, b, a), moment(c, a, b))
    else:
        readings = _Readings(*[moment(c, b, a) or moment(c, a, b)] * 2)
    if not any(readings):
        raise ValueError(f"is not a day of the calendar. {_CURE}")
    return readings


def _read(cell: Any) -> _Readings:
    if isinstance(cell, datetime):
        moment = datetime(*cell.timetuple()[:6]) + timedelta(seconds=cell.microsecond >= 500_000)
        if (shift := cell.utcoffset()) is not None:
            moment = moment.replace(tzinfo=timezone(shift))
    elif isinstance(cell, date):
        raise ValueError(f"has no time of day. {_CURE}")
    elif isinstance(cell, Real):
        moment = _from_serial(float(cell))
    else:
        return _from_text(as_text(cell))
    if not 1905 <= moment.year <= 2200:
        raise ValueError(f"is not a date of our time. {_CURE}")
    return _Readings(moment, moment)


class Dates:
    """Reads the date columns of one table together: day or month first is settled per file."""

    def __init__(self, table: Table, columns: Iterable[str], settings: Settings) -> None:
        self._table = table
        self._readings: dict[Any, _Readings | str] = {}
        self._cells = {
            column: table.columns[column] if table.delimiter else list(map(_hashable, table.columns[column]))
            for column in columns
        }
        for cell in dict.fromkeys(chain(*self._cells.values())):
            try:
                self._readings[cell] = _read(cell)
            except ValueError as error:
                self._readings[cell] = str(error)
        dated = {cell: found for cell, found in self._readings.items() if isinstance(found, _Readings)}
        self._month_first = self._settle_order(dated, settings["input.date_order"])
        self.zone = self._settle_zone(dated, settings["input.time_zone"])

    def _example(self, cell: Any) -> str:
        row, column = next((cells.index(cell), name) for name, cells in self._cells.items() if cell in cells)
        return f"{self._table.where(row, column)}: {quoted(cell)}"

    def _settle_order(self, dated: dict[Any, _Readings], stated: str | None) -> bool:
        if stated:
            return stated == "month-first"
        days = [cell for cell, found in dated.items() if not found.month_first]
        months = [cell for cell, found in dated.items() if not found.day_first]
        cure = "Set input.date_order to 'day-first' or 'month-first'."
        if days and months:
            raise InputError(
                f"{self._example(days[0])} has the day first, but {self._example(months[0])} has the "
                f"month first. Mend one of them. {cure}"
            )
        if not days and not months:
            for cell, found in dated.items():
                if found.day_first != found.month_first:
                    raise InputError(
                        f"{self._example(cell)} could be {found.day_first:%d %B} or "
                        f"{found.month_first:%d %B}, and no date in the file settles it. {cure}"
                    )
        return bool(months)

    def _settle_zone(self, dated: dict[Any, _Readings], stated: str | None) -> tzinfo | None:
        if stated:
            return ZoneInfo(stated)
        moments = {cell: moment for cell, found in dated.items() if (moment := found[0] or found[1])}
        offsets = [cell for cell, moment in moments.items() if moment.tzinfo]
        naive = [cell for cell, moment in moments.items() if not moment.tzinfo]
        if offsets and naive:
            raise InputError(
                f"{self._example(naive[0])} has no offset, but {self._example(offsets[0])} has one. "
                "Set input.time_zone, such as 'Europe/Madrid', for the times that have none."
            )
        return moments[offsets[0]].tzinfo if offsets else None

    def _seconds(self, found: _Readings | str) -> int | str:
        if isinstance(found, str):
            return found
        moment = found[self._month_first]
        if moment is None:
            return f"is no date with the {'month' if self._month_first else 'day'} first. Check input.date_order."
        if moment.tzinfo is None and self.zone:
            moment = moment.replace(tzinfo=self.zone)
            if moment.utcoffset() != moment.replace(fold=1).utcoffset():
                return f"comes twice or never in {self.zone}, as the clocks change. Add its offset, such as +01:00."
        return int(moment.timestamp()) if moment.tzinfo else (moment - _EPOCH) // timedelta(seconds=1)

    def read(self, column: str) -> np.ndarray:
        """Seconds since 1970; MISSING where a cell is at fault."""
        cells = self._cells[column]
        known = {cell: self._seconds(self._readings[cell]) for cell in set(cells)}
        seconds = {cell: MISSING if isinstance(value, str) else value for cell, value in known.items()}
        values = np.fromiter(map(seconds.__getitem__, cells), np.int64, len(cells))
        for row in np.flatnonzero(values == MISSING).tolist():
            cell = cells[row]
            self._table.fault(row, column, f"{quoted(cell) if cell != '' else 'it'} {known[cell]}")
        return values


def _hashable(cell: Any) -> Any:
    return cell if cell.__hash__ else str(cell)


def clock_text(seconds: int, zone: tzinfo | None) -> str:
    """A moment as the plan's files and messages show it."""
    moment = datetime.fromtimestamp(seconds, zone) if zone else _EPOCH + timedelta(seconds=seconds)
    return moment.isoformat(" ", "seconds")
