"""Dates and times as instants.

Libraries guess cell by cell whether the day is first. Here each possibility is tried on the whole column, and
all that fit are returned.

The formats that are known without --time-format are written as for `strptime`, with optional parts in square
brackets. Each punctuation mark also stands for its usual alternatives, which `_ALTERNATIVES` lists.
"""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import NamedTuple

import numpy as np

from automotif.model.arrays import Ints, Mask, sorted_set
from automotif.model.errors import InputError
from automotif.reading.messages import quoted
from automotif.reading.spans import Spans
from automotif.reading.tables.cell_shapes import (
    CellError,
    CellShape,
    CellTimes,
    Interpretation,
    bare,
    cell_error,
)

DAY = 86_400
_UNIVERSAL = ("z", "utc", "gmt")
_FIRST_SHORT_YEAR = 69
"""Two digits mean 1969 to 2068, as in POSIX."""
_LEAP_YEAR = 1972
"""Dates without a year are put in this one, so that 29 February exists."""
LEAP_DAY = (datetime(_LEAP_YEAR, 2, 29) - datetime(1970, 1, 1)).days
_YEAR_CODES = "%[YyGcx]"
_YEAR_FIRST = "write the dates with the year first, as in 2026-01-31"

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

FIELD_ORDERS = {
    "day": ("%d-%m-%Y", "%d-%m-%y"),
    "month": ("%m-%d-%Y", "%m-%d-%y"),
    "year": ("%y-%m-%d",),
}
"""These dates look alike, and differ in the field that comes first. A column keeps to one of the three."""
_DATES = ("%Y-%m-%d", "%Y%m%d", "%d %b %Y", "%d %b %y", "%b %d %Y", "%b %d %y", "%Y %b %d")
_CLOCK = "%H:%M[:%S[.%f]][ %p][%z]"
_CLOCKS_AFTER_A_DATE = (_CLOCK, "%H%M[%S][.%f][%z]", "%H.%M[.%S[.%f]][ %p][%z]", "%H[ %p][%Z]")
_WHOLE_CELLS = (_CLOCK, "%H %p", "%Y-%m", "%b %Y", f"[%a ]%b %d_{_CLOCK}[_%Y]", f"[%a ]%d %b_{_CLOCK}[_%Y]")
"""These are tried first, or the hour in `Mar 1 21:00:00` would pass for a year."""

_ALTERNATIVES = {
    "-": r"[-/.]\s?",
    ".": "[.,]",
    " ": r"(?:[-/.,\s]+|(?<!0)|(?!0))",
    "_": r",?\s+",
    "T": r"(?:[T:_]|,?\s+(?:at\s+|-\s+)?)",
    "[": "(?:",
    "]": ")?",
}
_ZONE_NAME = r"(?P<zone>z|[a-z]{3,5})"
_OFFSET = r"(?:utc|gmt)?(?P<side>[-+])(?P<zone_hours>00?)(?::?(?P<zone_minutes>00))?(?:\s+utc)?"
# The patterns are matched against shapes, in which every digit is 0.
_DIRECTIVES = {
    "%Y": "(?P<year>0000)",
    "%y": "(?P<year>00)",
    "%m": "(?P<month>00?)",
    "%b": rf"(?P<name>{'|'.join(MONTHS)})[a-z]{{0,6}}",
    "%d": "(?P<day>00?)(?:st|nd|rd|th)?",
    "%a": "(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}",
    "%H": "(?P<hour>00?)",
    "%I": "(?P<hour>00?)",
    "%M": "(?P<minute>00)",
    "%S": "(?P<second>00)",
    "%f": "(?P<part>0+)",
    "%p": r"(?P<half>[ap])\.?m\.?",
    "%z": rf"\s*(?:{_OFFSET}|{_ZONE_NAME})",
    "%Z": rf"\s*{_ZONE_NAME}",
}


class Instants(NamedTuple):
    seconds: Ints
    """These count from 1970, in UTC if the cells have offsets. A time without a date counts from midnight."""
    nanoseconds: Ints

    def interpreted(
        self, condition: str = "", advice: str = "", *, has_date: bool, has_year: bool
    ) -> Interpretation:
        time = CellTimes(*self, 9, "date" if has_year else "yearless" if has_date else "clock")
        return Interpretation(self, condition, advice, time)


class _Dates:
    """The cells of one shape, in one format."""

    def __init__(self, shape: CellShape, match: re.Match[str]) -> None:
        self.shape, self._match = shape, match
        self.parts = {name: text.lower() for name, text in match.groupdict().items() if text}
        zone = self.parts.get("zone", "")
        self.zone = "utc" if "side" in self.parts or zone in _UNIVERSAL else zone
        self.has_year = "year" in self.parts
        self.has_date = not self.parts.keys().isdisjoint(("year", "month", "name", "day"))

    def field(self, name: str, default: int = 0, count: int | None = None) -> Ints:
        if name not in self.parts:
            return np.full(len(self.shape.rows), default, np.int32)
        return self.shape.digits(self._match, name, count)

    def days(self) -> tuple[Ints, Mask]:
        """Return the days since 1970, and whether there is such a day."""
        year = self.field("year", _LEAP_YEAR if self.has_date else 1970)
        month = self.field("month", MONTHS.index(self.parts.get("name", "jan")) + 1)
        day = self.field("day", 1)
        if len(self.parts.get("year", "")) == 2:
            year += np.where(year < _FIRST_SHORT_YEAR, 2000, 1900)
        months = 12 * (year - 1970) + month - 1
        earliest = int(months.min())
        firsts = np.arange(earliest, months.max() + 2).astype("M8[M]").astype("M8[D]").astype(np.int64)
        months -= earliest
        is_real = (month >= 1) & (month <= 12) & (day >= 1) & (day <= np.diff(firsts)[months])
        return firsts[months] + day - 1, is_real

    def seconds(self) -> tuple[Ints, Mask]:
        """Return the seconds since midnight, in UTC if there is an offset, and whether the time exists."""
        hour, minute, second = self.field("hour"), self.field("minute"), self.field("second")
        is_real = (hour <= (12 if "half" in self.parts else 24)) & (minute < 60) & (second <= 60)
        if "half" in self.parts:
            hour = hour % 12 + 12 * (self.parts["half"] == "p")
        minute += 60 * hour
        if "side" in self.parts:
            minute -= int(self.parts["side"] + "1") * (
                60 * self.field("zone_hours") + self.field("zone_minutes")
            )
        return 60 * minute + second, is_real


def is_date(shape: CellShape) -> bool:
    return any(match_known(shape.text, first) for first in FIELD_ORDERS)


def date_interpretations(cells: Spans, shapes: list[CellShape]) -> list[Interpretation]:
    """Return each way to read the whole column by the known formats. The keys are `Instants`."""
    readings, misfits, tried = [], [], []
    for first in FIELD_ORDERS:
        matches = [match for shape in shapes if (match := match_known(shape.text, first))]
        if len(matches) < len(shapes) or (formats := [match.re for match in matches]) in tried:
            continue
        tried.append(formats)
        groups = list(map(_Dates, shapes, matches))
        instants, is_real = _instants(cells, groups)
        if not is_real.all():
            misfits.append(~is_real)
        elif groups[0].has_date and not groups[0].has_year:
            return _interpretations_without_year(instants)
        else:
            words, is_dated = (
                (f"the {first} is first", f"give --time-format, or {_YEAR_FIRST}"),
                groups[0].has_date,
            )
            readings.append(instants.interpreted(*words, has_date=is_dated, has_year=is_dated))
    if not readings:
        raise _misfit_error(cells, misfits)
    return readings


def stated_interpretation(cells: Spans, shapes: list[CellShape], time_format: str) -> Interpretation:
    has_date, has_year = (bool(re.search(codes, time_format)) for codes in ("%[mbBdj]", _YEAR_CODES))
    return stated_instants(cells, shapes, time_format).interpreted(has_date=has_date, has_year=has_year)


def stated_instants(cells: Spans, shapes: list[CellShape], time_format: str) -> Instants:
    """Parse the column by --time-format. Usual formats are read by shape, as `strptime` is slow."""
    matches = [match for shape in shapes if (match := match_stated(shape.text, time_format))]
    if len(matches) == len(shapes):
        instants, is_real = _instants(cells, list(map(_Dates, shapes, matches)))
        if is_real.all():
            return instants
    texts, codes = cells.numbered()
    times = [_microseconds(bare(text), time_format) for text in texts]
    if None in times:
        row = int(np.array([time is None for time in times])[codes].argmax())
        raise cell_error(cells, row, f"which does not fit --time-format {quoted(time_format)}")
    seconds, microseconds = np.divmod(np.array(times, np.int64)[codes], 1_000_000)
    return Instants(seconds, 1000 * microseconds)


def _microseconds(text: str, time_format: str) -> int | None:
    """Return the time since 1970 according to `strptime`, or None if the text does not fit."""
    year = "" if re.search(_YEAR_CODES, time_format) else "%Y "
    try:
        time = datetime.strptime(f"{_LEAP_YEAR} {text}" if year else text, year + time_format)
    except (ValueError, re.error) as error:
        if isinstance(error, re.error) or re.search("bad directive|stray %", str(error)):
            raise InputError(
                f"--time-format {quoted(time_format)} has a % code that is unknown to strptime, or repeated"
            ) from None
        return None
    since = time.replace(tzinfo=time.tzinfo or UTC) - datetime(1970, 1, 1, tzinfo=UTC)
    return since // timedelta(microseconds=1)


def _instants(cells: Spans, groups: list[_Dates]) -> tuple[Instants, Mask]:
    """Return the instant of each cell, and whether there is such a date and time."""
    _check_alike(cells, groups)
    instants = Instants(*np.zeros((2, len(cells.starts)), np.int64))
    is_real = np.zeros(len(cells.starts), np.bool_)
    for dates in groups:
        (days, is_day), (seconds, is_time), rows = dates.days(), dates.seconds(), dates.shape.rows
        instants.seconds[rows], is_real[rows] = DAY * days + seconds, is_day & is_time
        if "part" in dates.parts:
            instants.nanoseconds[rows] = dates.field("part", count=9)
    return instants, is_real


def _check_alike(cells: Spans, groups: list[_Dates]) -> None:
    for dates in groups:
        if dates.has_date != groups[0].has_date:
            complaint = "but some rows have a date and others only a time"
        elif dates.has_year != groups[0].has_year:
            complaint = "but some rows have a year and others none"
        elif dates.zone != groups[0].zone:
            complaint = (
                "unlike the first row in its time zone; give every time an offset such as +01:00, or none"
            )
        else:
            continue
        raise cell_error(cells, dates.shape.rows[0], complaint)


def _interpretations_without_year(instants: Instants) -> list[Interpretation]:
    """Put the log in one year, and also let it begin after its longest pause and run over New Year."""
    advice = "add the year, or give --time-format if the log is of one calendar year"
    readings = [instants.interpreted("both are in one year", advice, has_date=True, has_year=False)]
    days = sorted_set(instants.seconds // DAY)
    pauses = np.diff(days, prepend=days[-1] - 366)
    if start := int(pauses.argmax()):
        seconds = instants.seconds + 366 * DAY * (instants.seconds < DAY * days[start])
        later = instants._replace(seconds=seconds)
        readings.append(
            later.interpreted("the log runs over New Year", advice, has_date=True, has_year=False)
        )
    return readings


def _misfit_error(cells: Spans, misfits: list[Mask]) -> CellError:
    """Return the error for dates that no order of the fields reads.

    `misfits` has the failing rows of each order.
    """
    if misfits and (is_never_real := np.logical_and.reduce(misfits)).any():
        return cell_error(cells, is_never_real.argmax(), "but there is no such date or time")
    row = max((int(rows.argmax()) for rows in misfits), default=0)
    return cell_error(
        cells, row, f"but some dates are day first and others month first or year first; {_YEAR_FIRST}"
    )


def match_known(shape: str, first_field: str) -> re.Match[str] | None:
    """Return the fields of the first known format that fits. `first_field` is a key of `FIELD_ORDERS`."""
    return next(
        filter(None, (_pattern(each).fullmatch(shape) for each in _formats(shape, first_field))), None
    )


def match_stated(shape: str, time_format: str) -> re.Match[str] | None:
    """Match the user's format. Return None also where the format needs `strptime` itself."""
    hours = "Ip" if "%I" in time_format and "%p" in time_format else "H"
    if not re.fullmatch(rf"(?:%[YymbdaMSfz{hours}]|[^%0-9])*", time_format):
        return None
    try:
        return _pattern(time_format, is_literal=True).fullmatch(shape)
    except re.error:
        return None


def _formats(shape: str, first_field: str) -> Iterator[str]:
    yield from _WHOLE_CELLS
    for date in (f"[%a ]{each}" for each in (*FIELD_ORDERS[first_field], *_DATES)):
        # Compiling a pattern takes time, so clocks are added only to a date that fits.
        if _pattern(date).match(shape):
            yield date
            yield from (f"{date}T{clock}" for clock in _CLOCKS_AFTER_A_DATE)


@cache
def _pattern(time_format: str, *, is_literal: bool = False) -> re.Pattern[str]:
    meanings = _DIRECTIVES if is_literal else _DIRECTIVES | _ALTERNATIVES
    pieces = []
    for found in re.finditer(r"%.|.", time_format, re.DOTALL):
        piece = meanings.get(found[0], re.escape(found[0]))
        # With nothing between two numbers, only their full width tells where one ends.
        before, after = time_format[: found.start()], time_format[found.end() :]
        is_packed = re.search(r"%[YymdHIMS]$", before) or re.match(r"%[YymdHIMS]", after)
        pieces.append(piece.replace("00?", "00") if is_packed else piece)
    return re.compile("".join(pieces), re.IGNORECASE)
