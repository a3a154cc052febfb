"""Columns that are not used, but whose headers and values suggest that they should be."""

import re
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from callrm.errors import listed
from callrm.estimation.history.departures import iso
from callrm.estimation.history.records import Bookings
from callrm.estimation.history.sheet import Sheet, is_blank
from callrm.estimation.history.statuses import is_booked
from callrm.probability import Flags, Integers
from callrm.reading.cells import is_date, squashed
from callrm.reading.dates import UnclearOrderError, read_dates
from callrm.reading.numbers import readings

_NO_BOOKING = re.compile(
    r"\b(payout|payment|adjustment|fee|tax|commission|deposit|transfer|resolution)s?\b",
    re.IGNORECASE,
)
_PEOPLE = ("pax", "passengers")
_LONGEST_USUAL_STAY = 60
_STILL_BOOKING_DAYS = 14


def doubt_kinds_of_row(sheet: Sheet) -> None:
    """Finds a ledger, in which a column tells the bookings from payouts, fees and taxes."""
    if not sheet.has("like.type"):
        return
    is_other = _where(sheet, "type", lambda text: bool(_NO_BOOKING.search(text)))
    if not (kinds := sheet.values("like.type", ~is_other)):
        return
    key, answer = f"only.{(header := sheet.taken()['like.type'][0])}", sheet.described.answer
    others = sheet.values("like.type", is_other)
    sheet.doubt_rows(
        is_other,
        header,
        f"{_quoted(others)} does not look like a booking",
        answer("such rows are no bookings", key, kinds),
        answer("they are", key, [*kinds, *others]),
        meanwhile="such rows are left out",
    )
    sheet.counts &= ~is_other


def doubt_unused_flights(sheet: Sheet) -> None:
    """Records a doubt if an unused column seems to name several flights."""
    if len(names := sheet.values("like.flight", sheet.counts)) > 1:
        _doubt(
            sheet,
            "flight",
            f"holds {_quoted(names)}, but all rows count as one {sheet.words.service}",
        )


def doubt_unused_columns(sheet: Sheet, log: Bookings) -> None:
    """Finds the columns that would change the result, if they mean what their headers suggest."""
    doubt_unused_flights(sheet)
    if not sheet.has_stays and (log.nights == 1)[sheet.counts].all():
        _doubt_single_nights(sheet, log)
    sells_rooms = sheet.needs.stays or sheet.has_stays
    counts_people = sells_rooms and squashed(_header(sheet, "seats")) in _PEOPLE
    if _where(sheet, "seats", _is_several).any() and not counts_people:
        _doubt(
            sheet, "seats", f"holds numbers above 1, but every row counts as one {sheet.words.seat}"
        )
    if (rows := _where(sheet, "cancelled", lambda text: not is_booked(text))).any():
        values = _quoted(sheet.values("like.cancelled", rows))
        _doubt(sheet, "cancelled", f"holds {values} for rows that count as booked")
    elif sheet.needs.cancellations or not sheet.has("cancelled"):
        with sheet.counting(sheet.counts | log.is_cancelled):
            if _where(sheet, "cancelled_on", is_date).any():
                _doubt(sheet, "cancelled_on", "holds dates, but is not used")
    for name in ("capacity", "low_limit"):
        if sheet.has(f"like.{name}") and getattr(sheet.described.keys, name) is None:
            _doubt(sheet, name, "is not used")
    booked = _dates(sheet, "booked")
    last = booked[booked <= log.days].max(initial=0)
    if last and last + _STILL_BOOKING_DAYS < log.days[sheet.counts].max():
        evidence = f"ends on {iso(last)}, so later dates were still on sale, but count as complete"
        _doubt(sheet, "booked", evidence)


def _doubt_single_nights(sheet: Sheet, log: Bookings) -> None:
    """Records a doubt if an unused column suggests that stays last more than one night."""
    consequence, described = "but every booking counts for one night", sheet.described
    stays = (_dates(sheet, "checkout") - log.days)[sheet.counts]
    is_answered = sheet.has("like.nights") or described.keys.columns.keys() & {"nights", "checkout"}
    if _where(sheet, "nights", _is_several).any():
        _doubt(sheet, "nights", f"holds numbers above 1, {consequence}")
    elif (stays > 1).any() and 0 < np.median(stays) <= _LONGEST_USUAL_STAY:
        _doubt(sheet, "checkout", f"holds dates that follow {sheet.header('date')}, {consequence}")
    elif sheet.needs.stays and sheet.unused and not is_answered:
        sheet.doubt(
            "nights",
            f"no column gives the length of a stay; those not used are {_quoted(sheet.unused)}",
            described.answer("one of them has the nights", "columns.nights", "HEADER"),
            described.answer("one has the check-out date", "columns.checkout", "HEADER"),
            described.answer("each row is for one night", "columns.nights", None),
        )


def _doubt(sheet: Sheet, name: str, evidence: str) -> None:
    """Records the doubt whether an unused header is the column `name`."""
    header, answer = _header(sheet, name), sheet.described.answer
    sheet.doubt(
        header,
        evidence,
        answer(f"it is the column {name}", f"columns.{name}", header),
        answer("it is something else", f"columns.{name}", None),
    )


def _header(sheet: Sheet, name: str) -> str:
    return sheet.taken().get(f"like.{name}", [""])[0]


def _where(sheet: Sheet, name: str, holds: Callable[[str], bool]) -> Flags:
    """Returns the rows that count and whose cell passes the test, in a column like `name`."""
    texts, codes = sheet.labels(f"like.{name}")
    return np.asarray(np.array([not is_blank(t) and holds(t) for t in texts])[codes] & sheet.counts)


def _is_several(text: str) -> bool:
    return any(1 < value <= _LONGEST_USUAL_STAY for value in readings(text).values())


def _dates(sheet: Sheet, name: str) -> Integers:
    """Returns the dates in a column like `name`, with 0 for each that cannot be read."""
    (texts, codes), dates = sheet.labels(f"like.{name}"), {}
    with suppress(UnclearOrderError):
        dates = read_dates(texts, sheet.described.keys.date_order)
    return np.array([dates[text].toordinal() if text in dates else 0 for text in texts])[codes]


def _quoted(texts: list[str]) -> str:
    return listed([f'"{text}"' for text in texts])
