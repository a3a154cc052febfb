"""Several rows for one booking: its nights, its rooms, its changes, or copies of it."""

from dataclasses import replace

import numpy as np

from callrm.estimation.history.records import Bookings, last_alike, places_in_runs, row_codes
from callrm.estimation.history.sheet import Sheet, is_blank
from callrm.probability import Flags, Integers

_MOSTLY, _NEARLY_ALL, _FEWEST_ROWS = 0.7, 0.9, 10
_LARGEST_BOOKING, _MOST_ROWS_TO_AN_ID = 1000, 20
"""A column whose values have more rows than these, at most or on average, holds no booking IDs."""
_COPIED_STRETCH = 20
"""The different rows that must return in the same order to pass for a copy, without IDs."""
_CONDITIONS = {
    "last": "the later row is a copy or a change, and replaces it",
    "first": "the newest row of a booking comes first, and replaces the others",
    "seats": "each such row is a {seat} of its own",
    "all": "each row is a {seat} of its own",
}
"""When each value of `repeated_rows` is the right one."""


def id_column(sheet: Sheet) -> str | None:
    """Returns the column that identifies bookings, which may be one that only looks like it."""
    if sheet.has("id") or not sheet.has("like.id"):
        return "id" if sheet.has("id") else None
    ids = _id_codes(sheet, "like.id")
    sizes = np.unique(ids[ids >= 0], return_counts=True)[1]
    is_id = len(sizes) and sizes.max() <= _LARGEST_BOOKING and sizes.mean() <= _MOST_ROWS_TO_AN_ID
    return "like.id" if is_id else None


def _id_codes(sheet: Sheet, name: str) -> Integers:
    """Returns a number for each row's ID, which may span several headers, or -1 for none."""
    parts = [sheet.labels(name, part) for part in range(len(sheet.taken()[name]))]
    is_empty = np.array([is_blank(text) for text in parts[0].texts])[parts[0].codes]
    return np.where(is_empty, -1, row_codes(*(part.codes for part in parts)))


def without_repeats(sheet: Sheet, log: Bookings) -> Bookings:
    """Leaves one row to count for each booking, or each of its rooms, as far as the file shows."""
    rule, name = sheet.described.keys.repeated_rows, id_column(sheet)
    if rule == "all":
        return log
    ids = _id_codes(sheet, name) if name else np.full(len(log), -1)
    is_sale = (log.seats >= 0) & ~(log.fares < 0)
    written = sheet.counts.sum()
    _drop_copies(sheet, log, ids, is_sale)
    log = _with_nights_joined(sheet, log, ids, is_sale)
    if not name or rule == "seats":
        return log
    named, bookings = sheet.counts & is_sale & (ids >= 0), row_codes(ids, log.flights)
    step = -1 if rule == "first" else 1
    last = last_alike(named[::step], bookings[::step])
    is_earlier = (last != log.rows)[::step]
    if rule:
        sheet.mention(is_earlier, "row", f"replaced by the {rule} row with the same ID", True)
        sheet.counts &= ~is_earlier
        return log
    # A stay goes on in another row if its rate or its room changes on the way.
    parts = np.flatnonzero(sheet.counts & (ids >= 0))
    parts = parts[np.lexsort((log.days[parts], ids[parts]))]
    is_split = np.diff(log.days[parts]) == log.nights[parts[:-1]]
    is_earlier &= np.isin(ids, ids[parts[1:]][(np.diff(ids[parts]) == 0) & ~is_split])
    if (is_earlier := is_earlier & ~log.is_cancelled).any():
        other = sheet.lines[last[is_earlier][0]]
        evidence = f"this booking has another row on line {other}, with the same ID"
        # "all" would also bring back the copies and the nights that were left out above.
        each = "seats" if sheet.counts.sum() < written else "all"
        _doubt_repeats(sheet, is_earlier, sheet.taken()[name][0], evidence, "last", "first", each)
    return log


def _doubt_repeats(sheet: Sheet, rows: Flags, key: str, evidence: str, *rules: str) -> None:
    conditions = {rule: _CONDITIONS[rule].format(seat=sheet.words.seat) for rule in rules}
    answers = (sheet.described.answer(conditions[rule], "repeated_rows", rule) for rule in rules)
    sheet.doubt_rows(rows, key, evidence, *answers, meanwhile="all of them count")


def _drop_copies(sheet: Sheet, log: Bookings, ids: Integers, is_sale: Flags) -> None:
    """Leaves out the rows that return unchanged, as when two exports overlap.

    The rooms of one booking can be identical too, but any sorting keeps those together.
    """
    rows = np.flatnonzero(sheet.counts & is_sale)
    contents, has_id = row_codes(sheet.digests[rows]), ids[rows] >= 0
    if len(rows) == contents.max(initial=-1) + 1:
        return
    # Identical rows that are near each other are numbered, so that a copy of two rooms keeps both.
    order = np.argsort(contents, kind="stable")
    dates_passed = [np.cumsum(np.diff(e[rows], prepend=0) != 0) for e in (log.days, log.booked)]
    is_near = np.diff(dates_passed[0][order]) == 0
    is_near |= (np.diff(dates_passed[1][order]) == 0) & log.booked.any()
    numbers = np.zeros(len(rows), int)
    numbers[order] = places_in_runs((np.diff(contents[order]) == 0) & is_near)[0]
    _, firsts, alike = np.unique(row_codes(contents, numbers), True, True)
    is_copy = firsts[alike] != np.arange(len(rows))
    is_settled = is_copy & has_id & (is_copy.sum() > (numbers > 0).sum() / 2)
    in_order = is_copy[1:] & is_copy[:-1] & (np.diff(firsts[alike]) == 1)
    stretches = np.append(0, np.cumsum(~in_order))
    sizes = np.bincount(stretches, is_copy & (numbers == 0))[stretches]
    is_stretch = np.zeros_like(sheet.counts)
    is_stretch[rows] = is_copy & (sizes >= _COPIED_STRETCH)
    copies = np.isin(log.rows, rows[is_settled])
    rule = sheet.described.keys.repeated_rows
    if log.booked.any() or rule in ("last", "first"):
        copies |= is_stretch
    is_twin = np.zeros_like(copies)
    if not (has_id.any() or is_stretch.any()):
        is_twin[rows] = _second_of_each_pair(contents)
        copies |= is_twin & (rule in ("last", "first"))
    sheet.mention(copies, "row", "left out, because an earlier one is identical")
    sheet.counts &= ~copies
    evidence = "these rows repeat earlier ones, in the same order"
    _doubt_repeats(sheet, is_stretch & ~copies, "", evidence, "last", "all")
    _doubt_repeats(sheet, is_twin & ~copies, "", "nearly every row is there twice", "last", "all")


def _second_of_each_pair(contents: Integers) -> Flags:
    """Returns every second one of identical rows, if nearly all rows come in pairs."""
    sizes, order = np.bincount(contents), np.argsort(contents, kind="stable")
    is_second = np.zeros(len(contents), bool)
    if len(sizes) >= _COPIED_STRETCH and (sizes % 2 == 0).mean() > _NEARLY_ALL:
        is_second[order] = places_in_runs(np.diff(contents[order]) == 0)[0] % 2 == 1
    return is_second


def _with_nights_joined(sheet: Sheet, log: Bookings, ids: Integers, is_sale: Flags) -> Bookings:
    """Makes one stay of the rows of its nights, if the file has a row for each night."""
    rows, has_ids = np.flatnonzero(sheet.counts & is_sale), bool((ids >= 0).any())
    if len(rows := rows[log.nights[rows] > 0]) < _FEWEST_ROWS:
        return log
    may_sort = has_ids or bool(log.booked.any())
    alike = ids, log.flights, log.segments, log.seats, log.booked, log.is_cancelled
    bookings = row_codes(*(each[rows] for each in alike))
    days, nights = log.days[rows], log.nights[rows]
    if not sheet.has_stays:
        if not (sheet.needs.stays and has_ids):
            return log
        order, places, _ = _runs(bookings, days, 1, may_sort)
        return _joined(sheet, log, rows[order], (places == 0) | (ids[rows[order]] < 0))
    # Each row has the date of its night, with the stay's length or its end, or has the arrival.
    forms = [(1, nights if sheet.has("nights") else days + nights), (0, nights)]
    for step, shared in forms if may_sort else forms[:1]:
        order, places, lengths = _runs(row_codes(bookings, shared), days, step, may_sort)
        stated = nights[order[np.arange(len(order)) - places]]
        fits = (lengths == stated if step else lengths % stated == 0)[stated > 1]
        if len(fits) >= _FEWEST_ROWS and fits.mean() > _MOSTLY:
            return _joined(sheet, log, rows[order], places % stated == 0)
    return log


def _runs(
    stays: Integers, days: Integers, step: int, may_sort: bool
) -> tuple[Integers, Integers, Integers]:
    """Returns an order of the rows in which those of one stay are `step` days apart, in a run.

    Each row's place in its run and the run's length follow, in that order.
    """
    order = np.lexsort((days, stays)) if may_sort else np.arange(len(days))
    if step and may_sort:
        # The rows that one booking has for one night are its rooms, each a stay of its own.
        rooms = np.zeros(len(days), int)
        rooms[order] = places_in_runs((np.diff(stays[order]) == 0) & (np.diff(days[order]) == 0))[0]
        order = np.lexsort((days, stays := row_codes(stays, rooms)))
    return order, *places_in_runs((np.diff(stays[order]) == 0) & (np.diff(days[order]) == step))


def _joined(sheet: Sheet, log: Bookings, rows: Integers, is_first: Flags) -> Bookings:
    """Gives each first row the nights and the mean fare of those that follow it."""
    stays, nights, fares = np.cumsum(is_first) - 1, log.nights.copy(), log.fares.copy()
    nights[rows[is_first]] = np.bincount(stays)
    fares[rows[is_first]] = np.bincount(stays, log.fares[rows]) / np.bincount(stays)
    is_later = np.isin(log.rows, rows[~is_first])
    text = "joined to the first night of its stay, as the file has a row for each night"
    sheet.mention(is_later, "row", text, always_routine=True)
    sheet.counts &= ~is_later
    return replace(log, nights=nights, fares=fares)
