"""The dates on which bookings were made, and the day of the export, which is the last of them."""

from dataclasses import replace
from datetime import date

import numpy as np

from callrm.estimation.history.departures import iso
from callrm.estimation.history.records import Bookings, row_codes
from callrm.estimation.history.sheet import Sheet
from callrm.probability import Flags, Integers

GOLDEN_RATIO = (5**0.5 - 1) / 2
"""A number whose multiples, less their whole parts, spread evenly from 0 to 1."""
_FEWEST_MIGRATED, _MIGRATED_DATES = 10, 5
"""A change of system stamps at least so many past bookings, of so many dates, with one day."""
_FEWEST_IMPORTED, _IMPORTED_DATES = 30, 14
"""The fewest first bookings without a lead time, and dates of theirs, that suggest an import."""
_LATE_SHARE = 0.1
_RECENT_DAYS, _YEAR = 90, 364
_UNLIKELY_BOOKINGS = 12
"""A time without any booking is unlikely if it would usually have brought so many."""
_WITNESS_DAYS = 3
_MOST_STRAY_DATES, _STRAY_SHARE = 10, 0.15


def with_true_booking_dates(sheet: Sheet, log: Bookings) -> tuple[Bookings, int | None]:
    """Replaces the booking dates that cannot be true. Returns the day of the export too."""
    if not log.booked.any():
        return log, None
    keys = sheet.described.keys
    listed = [date.fromisoformat(day).toordinal() for day in keys.false_booking_dates]
    is_false = np.isin(log.booked, listed) | _migrated(sheet, log) | _imported(sheet, log)
    is_usable = (log.booked > 0) & (log.booked <= log.days) & ~is_false
    if not is_usable[sheet.counts].any():
        if sheet.counts.any():
            _doubt_late_dates(sheet, log.booked > 0)
        return log, None
    exported = int(log.booked[is_usable].max())
    # A cancellation or a change on about that day shows that it had really come.
    if not 0 <= log.cancelled_on.max() - exported <= _WITNESS_DAYS:
        _doubt_last_dates(sheet, log, is_usable)
    is_false |= log.booked > exported
    is_late = (log.booked > log.days) & ~is_false
    # The night audit may enter a late guest on the next morning.
    if (is_far := is_late & (log.booked > log.days + 1))[sheet.counts].mean() > _LATE_SHARE:
        _doubt_late_dates(sheet, is_far)
    if sheet.needs.booking_dates:
        sheet.mention(is_late, "booking", "dated after its arrival taken as made on that day")
        sheet.mention(is_false, "booking", "without a true booking date given a usual lead time")
    booked = log.booked.copy()
    booked[is_false] = _assumed_dates(log, is_false, is_usable & sheet.counts, exported)
    return replace(log, booked=booked), exported


def _migrated(sheet: Sheet, log: Bookings) -> Flags:
    """Returns the rows that carry the day on which the bookings were moved to a new system."""
    is_late, found = sheet.counts & (log.booked > log.days + 1), np.zeros(len(log), bool)
    days, counts = np.unique(log.booked[is_late], return_counts=True)
    for day in days[counts >= _FEWEST_MIGRATED]:
        is_stamped = log.booked == day
        if len(np.unique(log.days[is_late & is_stamped])) >= _MIGRATED_DATES:
            found |= is_stamped
    return found


def _imported(sheet: Sheet, log: Bookings) -> Flags:
    """Returns the oldest rows, if all are dated on their arrival though most later ones are not."""
    is_ahead = sheet.counts & (log.booked > 0) & (log.booked < log.days)
    is_old = (log.booked == log.days) & (log.days < log.days[is_ahead].min(initial=log.days.max()))
    old_days, is_newer = log.days[is_old & sheet.counts], sheet.counts & ~is_old
    is_long = len(old_days) >= _FEWEST_IMPORTED and len(np.unique(old_days)) >= _IMPORTED_DATES
    return np.asarray(is_old & (is_long and is_ahead.sum() > is_newer.sum() / 2))


def _assumed_dates(log: Bookings, rows: Flags, is_known: Flags, exported: int) -> Integers:
    """Returns booking dates that follow the known lead times, as far as each row allows.

    A booking was made by the date that it carries, and before it was cancelled.
    """
    leads, own = np.sort((log.days - log.booked)[is_known]), log[rows]
    latest = np.minimum(np.minimum(own.booked, own.days), exported)
    is_dated = own.is_cancelled & (own.cancelled_on > 0)
    latest = np.where(is_dated, np.minimum(latest, own.cancelled_on), latest)
    first = np.searchsorted(leads, own.days - latest)
    picks = first + (own.rows * GOLDEN_RATIO % 1 * (len(leads) - first)).astype(int)
    return np.asarray(np.minimum(own.days - leads[picks.clip(max=len(leads) - 1)], latest))


def _doubt_late_dates(sheet: Sheet, rows: Flags) -> None:
    """Records the doubt about bookings that are dated after their arrival."""
    if sheet.described.keys.confirmed.booking_dates:
        return
    name, answer = "booked" if sheet.has("booked") else "lead", sheet.described.answer
    sheet.doubt(
        sheet.header(name),
        f"{rows[sheet.counts].mean():.0%} of the bookings are dated days after their arrival; "
        "check too that no date has its day and month swapped",
        answer("the booking date has another header", "columns.booked", "HEADER"),
        answer("they were entered late", "confirmed.booking_dates", True),
    )


def missed_bookings(booked: Integers, arrivals: Integers, after: int, until: int) -> float:
    """Returns the bookings that the days between two dates would usually have brought.

    That is 0 unless their absence is unlikely, both lately and at that time a year before. Books
    that are running empty, as at the end of a season, bring fewer.
    """
    silent = until - after - 1
    recent = booked[(after - _RECENT_DAYS < booked) & (booked <= after)]
    longest = np.diff(np.unique(recent)).max(initial=1) - 1
    days = min(after + 1 - booked.min(initial=after), _RECENT_DAYS)
    expected = silent * min(len(recent) / days, (recent > after - 14).sum() / 7)
    books = on_the_books(booked, arrivals, after - np.arange(days))
    expected *= min(2 * (books[0] / max(books.mean(), 1)) ** 2, 1)
    if booked.min(initial=after) < after - _YEAR - _RECENT_DAYS:
        earlier = (after - _YEAR < booked) & (booked < until - _YEAR)
        was_active = ((after - _YEAR - _RECENT_DAYS < booked) & (booked <= after - _YEAR)).sum()
        if was_active > len(recent) / 4:
            expected = min(expected, 2 * earlier.sum())
    return float(expected) if silent > 2 * longest + 2 and expected >= _UNLIKELY_BOOKINGS else 0.0


def on_the_books(booked: Integers, arrivals: Integers, evenings: Integers) -> Integers:
    """Returns how many bookings had been made, but had not arrived, on each of these evenings."""
    made, arrived = (np.searchsorted(np.sort(e), evenings, "right") for e in (booked, arrivals))
    return np.asarray(made - arrived)


def parties(booked: Integers, arrivals: Integers) -> tuple[Integers, Integers]:
    """Returns each different pair of these dates, since a group's many rows are one event."""
    firsts = np.unique(row_codes(booked, arrivals), return_index=True)[1]
    return booked[firsts], arrivals[firsts]


def _doubt_last_dates(sheet: Sheet, log: Bookings, is_usable: Flags) -> None:
    """Finds a few bookings that follow an unlikely silence, as one mistyped date would."""
    booked, arrivals = parties(log.booked[is_usable], log.days[is_usable])
    dates, confirmed = np.unique(booked), sheet.described.keys.confirmed.last_booking
    dates = dates[-_MOST_STRAY_DATES - 1 :].tolist()
    for index, day in enumerate(dates[:-1]):
        if confirmed and date.fromisoformat(confirmed).toordinal() > day:
            continue
        expected = missed_bookings(booked, arrivals, day, dates[index + 1])
        span = (dates[-1] - day) / (dates[index + 1] - day)
        if expected and (booked > day).sum() <= _STRAY_SHARE * expected * span:
            _doubt_strays(sheet, is_usable & (log.booked > day), day, dates[index + 1 :], expected)
            return


def _doubt_strays(sheet: Sheet, rows: Flags, day: int, strays: list[int], expected: float) -> None:
    """Records the doubt about booking dates that lie long after all the others."""
    described = sheet.described
    false = [*described.keys.false_booking_dates, *map(iso, strays)]
    evidence = (
        f"this booking is dated {iso(strays[0])}, but nothing else was booked after {iso(day)}, "
        f"where about {expected:,.0f} bookings would be usual. The last booking date decides "
        "which day is today"
    )
    answers = (
        described.answer("the date is mistyped", "false_booking_dates", false),
        described.answer("it is right", "confirmed.last_booking", iso(strays[-1])),
    )
    name = "booked" if sheet.has("booked") else "lead"
    sheet.doubt(sheet.header(name), evidence, *answers, at=rows)
