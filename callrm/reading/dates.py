"""Dates as people and spreadsheets write them: `2025-03-01`, `1/3/25`, `Sat 1 Mar 2025 14:00`."""

import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import Literal

from callrm.errors import Cause

Order = Literal["day_first", "month_first", "year_first"]
Readings = dict[Order, date]
ORDERS: tuple[Order, ...] = ("day_first", "month_first", "year_first")
Span = tuple[date, date]
"""The first and the last of some dates."""
YEARS = range(1950, 2100)
_FEW_DAYS = 6
_LONGEST_RANGE = 100
"""The most characters in the text of a range of dates."""

# In English, German, French, Spanish, Portuguese, Italian and Dutch, without their accents.
_MONTHS = (
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_MONTH_OF = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_FILLER = re.compile(
    r"st|nd|rd|th|er|o|of|the|de|del|den|le|at|[年月日년월일]"
    r"|(mo|tu|we|th|fr|sa|su|di|mi|do|so|lu|ma|me|je|ju|ve|vi|gi|se|te|qu|wo|vr|za|zo|fe)[a-z]*"
)
_TIME = re.compile(
    r"t?(?<![\d:])\d{1,2}(:\d\d){1,2}([.,]\d+)? ?([ap]\.?m\.?)?"
    r" ?((?!jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{1,4}\b)? ?([-+]\d\d:?(\d\d)?\b)?"
    r"|(?<=\d{8})t\d{4,6}z?|\b\d{1,2} ?[ap]m\b"
)
_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,2}):(\d\d)(?::\d\d(?:[.,]\d+)?)? ?(?:([ap])\.?m\b\.?)? ?"
    r"(z\b|utc|gmt)? ?(?:([-+])(\d\d?):?(\d\d)?\b)?"
)
_RANGE_SIGN = re.compile(r"\b(?:to|until|through|thru)\b|\.\.+|[-\u2013\u2014/~]", re.IGNORECASE)
_DAYS_OF_A_MONTH = re.compile(r"(?:^|\s)\d\d?\.? ?[-\u2013\u2014] ?\d\d?(?! ?[-\u2013\u2014]|\d)")
"""The days of a range such as `10-12 June 2027`, which could pass for two parts of one date."""
_SERIAL = re.compile(r"(\d\d)[, ]?(\d{3})([.,]\d+)?")
_SERIAL_ZERO = date(1899, 12, 30)


class UnclearOrderError(ValueError):
    """Dates could be read in several orders. The arguments are one such text and a message."""


def date_readings(text: str) -> Readings:
    """Returns the date that `text` stands for under each order that makes it one."""
    plain = re.sub(r"[\u0300-\u036f\u200b-\u200f]", "", unicodedata.normalize("NFKD", text))
    plain = _TIME.sub(" ", unicodedata.normalize("NFC", plain).casefold()).strip(" '")
    if serial := _SERIAL.fullmatch(plain):
        day = _SERIAL_ZERO + timedelta(int(serial[1] + serial[2]))
        return dict.fromkeys(ORDERS, day) if day.year in YEARS else {}
    numbers, words = re.findall(r"\d+", plain), re.findall(r"[^\W\d_]+", plain)
    if not all(word in _MONTH_OF or _FILLER.fullmatch(word) for word in words):
        return {}
    if _DAYS_OF_A_MONTH.search(plain):
        return {}
    # Of two, the first is a weekday: "mar" is Tuesday in three languages.
    months = [_MONTH_OF[word] for word in words if word in _MONTH_OF][-1:]
    if months and len(numbers) == 2:
        first, last = numbers
        ahead, behind = _date(first, months[0], last), _date(last, months[0], first)
        return _by_order(behind, behind, ahead, is_evident=max(map(len, numbers)) == 4)
    if len(numbers) == 1 and len(digits := numbers[0]) == 8 and not words:
        if day_of_year := _date(digits[:4], digits[4:6], digits[6:]):
            return dict.fromkeys(ORDERS, day_of_year)
        numbers = [digits[:2], digits[2:4], digits[4:]]
    if len(numbers) != 3 or (months and not plain.startswith("mar")):
        return {}
    first, middle, last = numbers
    found = _date(last, middle, first), _date(last, first, middle), _date(first, middle, last)
    return _by_order(*found, is_evident=len(first) == 4)


def _date(year: str, month: str | int, day: str) -> date | None:
    """Returns the date with these parts, or None if they make no plausible one."""
    with suppress(ValueError, OverflowError):
        century = (2000 if int(year) < 70 else 1900) * (len(year) == 2)
        if (found := date(century + int(year), int(month), int(day))).year in YEARS:
            return found if max(len(day), len(str(month))) <= 2 else None
    return None


def _by_order(*dates: date | None, is_evident: bool) -> Readings:
    """Returns the dates by their order. One that `is_evident` stands for every order."""
    found = {order: day for order, day in zip(ORDERS, dates, strict=True) if day}
    return dict.fromkeys(ORDERS, next(iter(found.values()))) if found and is_evident else found


def read_dates(texts: Collection[str], order: Order | None = None) -> dict[str, date]:
    """Returns the date of each text that is one. Together they settle an order not given."""
    found = {text: readings for text in texts if (readings := date_readings(text))}
    order = order or _evident_order(found)
    return {text: readings[order] for text, readings in found.items() if order in readings}


def _evident_order(found: dict[str, Readings]) -> Order:
    """Returns the order of day, month and year that fits a column, or raises an error."""

    def span(*orders: Order) -> timedelta:
        columns = ([each[o] for each in found.values() if o in each] for o in orders)
        whole = (max(days) - min(days) for days in columns if days and len(days) == len(found))
        return min(whole, default=timedelta.max)

    # Days that are taken for years scatter over decades.
    if span("year_first") < min(span("day_first", "month_first"), timedelta(20 * 365)):
        if len({each["year_first"].day for each in found.values()}) > _FEW_DAYS:
            return "year_first"
        text = next(iter(found))
        message = f'"{text}" is ambiguous: the year could be its first part or its last'
        raise UnclearOrderError(text, message)
    day_first, month_first = (
        next((text for text, each in found.items() if one in each and other not in each), None)
        for one, other in (ORDERS[:2], ORDERS[1::-1])
    )
    if day_first and month_first:
        message = (
            f'"{month_first}" has the month first, but "{day_first}" has the day first; '
            "use one order for all dates"
        )
        raise UnclearOrderError(month_first, message)
    _refuse_swapped(found)
    if month_first:
        return "month_first"
    if day_first:
        return "day_first"
    for text, each in found.items():
        # Nobody who separates by points puts the month first.
        if each.get("day_first") != each.get("month_first") and text.count(".") < 2:
            one, other = (f"{each[o].day} {each[o]:%B %Y}" for o in ORDERS[:2])
            message = f'"{text}" is ambiguous: it could be {one} or {other}'
            raise UnclearOrderError(text, message)
    return "day_first"


def _refuse_swapped(found: dict[str, Readings]) -> None:
    """Raises an error if a spreadsheet seems to have swapped some days and months.

    One that expects the other order converts what it can, and leaves the rest as text.
    """
    left = [text for text, each in found.items() if len(each.keys() & set(ORDERS[:2])) == 1]
    converted = [text for text in found if re.match(r"\d{4}-", text)]
    if left and len(converted) > 2 and len(left) + len(converted) == len(found):
        days = [found[text]["day_first"] for text in converted]
        if max(day.day for day in days) <= 12:
            message = (
                f'"{converted[0]}" and "{left[0]}" are in different formats, so a spreadsheet may '
                "have swapped the day and the month of some dates; export them again"
            )
            raise UnclearOrderError(converted[0], message)


def read_date(text: str) -> date:
    """Returns the date in a single text, or raises a `ValueError` with the cause."""
    try:
        return read_dates([text])[text]
    except UnclearOrderError as error:
        raise ValueError(Cause(f"{error.args[1]}; write it as YYYY-MM-DD", "ambiguous")) from None
    except KeyError:
        raise ValueError(f'must be a date such as 2025-03-01, got "{text[:40]}"') from None


def range_ends(text: str) -> list[str]:
    """The texts of the two dates of a range such as "A to B"; or else the text by itself."""
    if len(text) > _LONGEST_RANGE:
        return [text]
    for sign in _RANGE_SIGN.finditer(text):
        ends = [text[: sign.start()].strip(), text[sign.end() :].strip()]
        if all(map(date_readings, ends)):
            return ends
    return [text]


def read_span(value: object) -> Span:
    """Returns the first and last date of a date, "A to B", `[A, B]` or `{from: A, to: B}`."""
    ends = [value.get("from"), value.get("to")] if isinstance(value, dict) else value
    if not isinstance(ends, list):
        ends = range_ends(str(value))
    if not 1 <= len(ends) <= 2 or None in ends:
        raise ValueError("must be a date, or two as in 2026-01-07 to 2026-02-15")
    first, last = read_date(str(ends[0])), read_date(str(ends[-1]))
    if last < first:
        raise ValueError(f"must not end before it starts, got {first} to {last}")
    return first, last


def time_stamp(text: str, day: date, is_utc: bool = False) -> datetime | None:
    """Returns the moment in the text of this `day`, if it has a time and a zone, or `is_utc`."""
    if not (clock := _CLOCK.search(text.casefold())):
        return None
    shown, minute, half, utc, sign, hours, minutes = clock.groups(default="")
    hour = int(shown) % 12 + 12 * (half == "p") if half else int(shown)
    with suppress(ValueError):
        if sign:
            offset = timedelta(hours=int(sign + hours), minutes=int(sign + (minutes or "0")))
            return datetime.combine(day, time(hour, int(minute)), timezone(offset))
        if utc or is_utc:
            return datetime.combine(day, time(hour, int(minute)), UTC)
    return None
