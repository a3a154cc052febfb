"""Signs that a log does not mean what its description says, each with its remedy."""

import re
from datetime import date

import numpy as np

from callrm.errors import warn
from callrm.estimation.history.rules import id_codes, last_alike, row_codes
from callrm.estimation.history.schedule import Schedule, warn_of_flights
from callrm.estimation.history.sheet import Sheet, is_blank
from callrm.probability import Floats, Integers
from callrm.reading.dates import UnclearOrderError, read_dates
from callrm.reading.numbers import currencies

_IN_STEP = 0.5
"""The elasticity of price to size, halfway between a price for one and a price for all."""
_NO_BOOKING = re.compile(
    r"\b(payout|payment|adjustment|fee|tax|commission|deposit|transfer|resolution)s?\b",
    re.IGNORECASE,
)
_MOSTLY = 0.7
_SHARING_A_TIME = 3
_STILL_BOOKING_DAYS = 14


def check_prices(sheet: Sheet, schedule: Schedule, rates: Floats, sizes: dict[str, Floats]) -> None:
    """Rates that rise in step with `nights` or `seats` are totals; those that fall so were not."""
    covers = sheet.described.keys.fare_covers
    rows = sheet.counts & (rates > 0) & (sizes["nights"] > 0) & (sizes["seats"] > 0)
    if not (varied := [name for name, each in sizes.items() if len(np.unique(each[rows])) > 1]):
        return
    # Within one flight and month, so that long stays in a dear season do not pass for totals.
    group = row_codes(schedule.codes[rows], schedule.days[rows] // 30)
    logs = np.log([*(sizes[name][rows] for name in varied), rates[rows]])
    *causes, prices = (
        each - (np.bincount(group, each) / np.bincount(group))[group] for each in logs
    )
    inverse = np.linalg.pinv((design := np.array(causes)) @ design.T)
    slopes = inverse @ design @ prices
    spare = max(len(prices) - group.max() - 1 - len(varied), 1)
    errors = np.sqrt(inverse.diagonal() * ((prices - slopes @ design) ** 2).sum() / spare)
    header, wanted = sheet.header("fare"), set[str](covers or ())
    for name, slope, error in zip(varied, slopes, errors, strict=True):
        if slope > max(_IN_STEP, 3 * error) and covers != ():
            wanted.add(name)
        elif -slope > max(_IN_STEP, 3 * error):
            wanted.discard(name)
    if changed := sorted(wanted.symmetric_difference(covers or ())):
        how = "rises" if wanted.issuperset(changed) else "does not rise"
        setting = f"fare_covers: [{', '.join(sorted(wanted))}]"
        text = (
            f'{sheet.name}: "{header}" {how} in step with the {" and the ".join(changed)} of a '
            f'booking, so the fares are probably misread; set "{setting}"'
        )
        warn(text)


def check_row_per_night(sheet: Sheet, schedule: Schedule, nights: Floats) -> None:
    """A stay of n nights then has n rows on successive dates, each of which says n."""
    rows = np.flatnonzero(sheet.counts & (nights > 1))
    if len(rows) < 10:
        return
    name = next((each for each in ("id", "like.id") if sheet.has(each)), None)
    stay = id_codes(sheet, name) if name else np.zeros_like(schedule.codes)
    if name:
        rows = rows[np.lexsort((schedule.days[rows], stay[rows]))]
    follows = np.diff(schedule.days[rows]) == 1
    for column in (stay, schedule.codes, nights):
        follows &= np.diff(column[rows]) == 0
    run = np.append(0, np.cumsum(~follows))
    if (np.bincount(run)[run] == nights[rows]).mean() > _MOSTLY:
        key = "nights" if sheet.has("nights") else "checkout"
        text = (
            f"{sheet.name}: the file seems to have a row for each night, but each row is read as a "
            f'whole stay because of "{sheet.taken()[key][0]}", which overstates demand; '
            f"set columns.{key} to null"
        )
        warn(text)


def check_repeats(sheet: Sheet, *columns: Integers) -> None:
    """Rows alike in these columns and in what looks like an ID. Without one, they are a group."""
    if not sheet.has("like.id"):
        return
    ids, header = id_codes(sheet, "like.id"), sheet.taken()["like.id"][0]
    last = last_alike(sheet.counts & (ids >= 0), row_codes(ids, *columns))
    text = (
        f'this row is repeated further down with the same "{header}", and both are counted. If '
        "they are duplicates, set columns.id to that header; if each row is one seat of the same "
        "booking, set columns.id to null"
    )
    sheet.note(last != np.arange(len(last)), text)


def check_kinds_of_row(sheet: Sheet) -> None:
    """A ledger has a column that tells its bookings from its payouts, fees and taxes."""
    keys = sheet.described.keys
    if not sheet.has("like.type") or keys.only or keys.exclude:
        return
    texts, codes = sheet.labels("like.type")
    is_other = np.array([bool(_NO_BOOKING.search(text)) for text in texts])[codes] & sheet.counts
    if is_other.any() and not is_other[sheet.counts].all():
        header, usual = sheet.taken()["like.type"][0], np.bincount(codes[~is_other]).argmax()
        text = (
            f'"{texts[codes[is_other][0]]}" does not look like a booking, but counts as one; to '
            f'keep only the bookings, set "only: {{{header}: [{texts[usual]}]}}"'
        )
        sheet.note(is_other, text)


def check_currencies(sheet: Sheet, schedule: Schedule) -> None:
    if not (
        name := next((each for each in ("currency", "like.currency") if sheet.has(each)), None)
    ):
        return
    texts, codes = sheet.labels(name)
    signs = ["" if is_blank(t) else "".join(currencies([t.upper()])) or t.upper() for t in texts]
    for _, rows in schedule.flights():
        if len(own := sorted({signs[code] for code in np.unique(codes[rows])} - {""})) > 1:
            sheet.warn_of_currencies("fare", own)
            return


def check_still_booking(sheet: Sheet, schedule: Schedule) -> None:
    """A column that looks like the date of booking shows when the export was made."""
    if not sheet.has("like.booked") or sheet.has("lead"):
        return
    texts, codes = sheet.labels("like.booked")
    try:
        dates = read_dates(texts, sheet.described.keys.date_order)
    except UnclearOrderError:
        return
    booked = np.array([dates[text].toordinal() if text in dates else 0 for text in texts])[codes]
    last = booked[booked <= schedule.days].max(initial=0)
    if last and last + _STILL_BOOKING_DAYS < schedule.days[sheet.counts].max():
        text = (
            f'{sheet.name}: "{sheet.taken()["like.booked"][0]}" ends on {date.fromordinal(last)}, '
            "so later dates were probably still on sale, but they are read as complete; set "
            "columns.booked to that header"
        )
        warn(text)


def check_times(sheet: Sheet, schedule: Schedule) -> None:
    """Times that many bookings share are those of departures, and not of sales or arrivals."""
    texts, codes = sheet.labels("date")
    is_timed, merged = np.array([":" in text for text in texts]), []
    for name, rows in schedule.flights() if is_timed.any() else ():
        times = np.unique(codes[rows[is_timed[codes[rows]]]])
        if 1.2 * len(np.unique(schedule.days[rows])) < len(times) <= len(rows) / _SHARING_A_TIME:
            merged.append(name)
    text = (
        "it seems to leave several times a day, but a day's bookings count as one departure; "
        "give each time a name of its own in columns.flight"
    )
    warn_of_flights(merged, text)
