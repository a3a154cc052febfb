"""From the amounts of a history to fares, which are in one currency and for one seat and night."""

from collections import Counter
from dataclasses import replace
from itertools import compress

import numpy as np

from callrm.errors import listed
from callrm.estimation.history import outliers
from callrm.estimation.history.records import Bookings, row_codes
from callrm.estimation.history.schedule import Schedule
from callrm.estimation.history.sheet import Sheet, is_blank
from callrm.probability import Flags, Floats
from callrm.reading.numbers import currencies

_IN_STEP = 0.5
"""The elasticity of price to size, halfway between a price for one and a price for all."""


def amounts(sheet: Sheet, schedule: Schedule, name: str) -> Floats:
    """Returns a column of money in one currency. Several on one flight need exchange rates."""
    values = sheet.numbers(name)
    column = next((each for each in ("currency", "like.currency") if sheet.has(each)), name)
    texts, codes = sheet.labels(column)
    if column == name and not currencies(texts):
        return values
    signs = np.array([_currency(text, is_named=column != name) for text in texts])[codes]
    given = sheet.described.keys.exchange_rates
    rates = {_currency(key, is_named=True): rate for key, rate in given.items()}
    for flight in np.unique(schedule.codes[sheet.counts]):
        own = sheet.counts & (schedule.codes == flight) & ~np.isin(signs, ["", *rates])
        usual, *others = [sign for sign, _ in Counter(signs[own].tolist()).most_common()] or [""]
        for sign in others:
            key, answer = f"exchange_rates.{sign}", sheet.described.answer
            sheet.doubt_rows(
                own & (signs == sign),
                sheet.header(name),
                f"this amount is in {sign}, but most are in {usual}",
                answer(f"it is as the customer paid, and one {sign} is RATE {usual}", key, "RATE"),
                answer(f"it was already converted to {usual}", key, 1),
                meanwhile="it is not converted",
            )
    for sign, rate in rates.items():
        values = np.where(signs == sign, values * rate, values)
    return values


def _currency(text: str, is_named: bool) -> str:
    """Returns the currency in an amount, or that which a cell names, even if it is not known."""
    if not is_named:
        return "".join(currencies([text]))
    return "" if is_blank(text) else "".join(currencies([text.upper()])) or text.upper()


def with_fares(sheet: Sheet, schedule: Schedule, log: Bookings) -> Bookings:
    """Turns each amount into the fare of one seat and night. A refund gets negative seats."""
    words = sheet.words
    keys, fares = sheet.described.keys, log.fares
    for name in set(keys.fare_covers or ()):
        size = abs(getattr(log, name))
        fares = np.divide(fares, size, out=np.full(len(size), np.nan), where=size > 0)
    if keys.low_below:
        sheet.leave_out(np.isnan(fares), f"it has no {words.fare} to compare with low_below")
    sheet.mention(
        np.isnan(fares),
        "booking",
        f"without a {words.fare} counted, but not in the average {words.fare}",
    )
    sheet.mention(fares == 0, "free booking", f"counted at a {words.fare} of 0")
    is_refund = (log.seats < 0) | _reversals(sheet, log, fares)
    seats = np.where(is_refund, -abs(log.seats), log.seats)
    fares = np.where(is_refund, abs(fares), fares)
    sheet.mention(is_refund, "refund", "taken off the bookings")
    _settle_negative(sheet, sheet.counts & (fares < 0))
    fares = outliers.without_outlier_prices(sheet, schedule, np.maximum(fares, 0), "fare")
    _doubt_what_prices_cover(sheet, log := replace(log, fares=fares, seats=seats))
    return log


def _reversals(sheet: Sheet, log: Bookings, fares: Floats) -> Flags:
    """Returns the rows that repeat a sale with its fare negative, as a ledger cancels one."""
    found = np.zeros_like(sheet.counts)
    rows = np.flatnonzero(sheet.counts & (log.seats > 0) & np.isin(abs(fares), -fares[fares < 0]))
    columns = log.flights, log.days, log.nights, log.seats, abs(fares)
    stays = list(zip(*(column[rows].tolist() for column in columns), strict=True))
    unrefunded = Counter(compress(stays, fares[rows] > 0))
    for row, stay in compress(zip(rows, stays, strict=True), fares[rows] < 0):
        found[row] = unrefunded[stay] > 0
        unrefunded[stay] -= 1
    return found


def _settle_negative(sheet: Sheet, rows: Flags) -> None:
    """Treats negative amounts as the description says, or else records a doubt about them."""
    words = sheet.words
    rule, answer = sheet.described.keys.negative_amounts, sheet.described.answer
    if rule:
        what = "left out" if rule == "skip" else f"counted as a booking at a {words.fare} of 0"
        sheet.mention(rows, "negative amount", what, always_routine=True)
        sheet.counts &= ~(rows & (rule == "skip"))
        return
    sheet.doubt_rows(
        rows,
        sheet.header("fare"),
        "this negative amount matches no sale",
        answer("it is a fee or a payment, and no booking", "negative_amounts", "skip"),
        answer("it is a booking that paid nothing", "negative_amounts", "free"),
        meanwhile=f"it counts as a booking at a {words.fare} of 0",
    )


def _doubt_what_prices_cover(sheet: Sheet, log: Bookings) -> None:
    """Records a doubt if fares move in step with nights or seats, as totals would."""
    words = sheet.words
    keys, answer = sheet.described.keys, sheet.described.answer
    if keys.fare_covers == () or keys.confirmed.fare_covers:
        return
    covers = set[str](keys.fare_covers or ())
    wrong = {
        name: slope
        for name, (slope, error) in _elasticities(log[sheet.counts]).items()
        if (-slope if name in covers else slope) > max(_IN_STEP, 3 * error)
    }
    if not wrong:
        return
    nouns = {"nights": "nights", "seats": f"{words.seat}s"}
    effects = [
        f"{2**s:.1f} times the {words.fare} for twice the {nouns[n]}" for n, s in wrong.items()
    ]
    wanted = sorted(covers.symmetric_difference(wrong))
    covered = " and ".join(nouns[name] for name in wanted)
    meaning = f"covers all the {covered}" if wanted else f"is for one {words.seat} and night"
    as_it_is = ("confirmed.fare_covers", True) if covers else ("fare_covers", [])
    sheet.doubt(
        sheet.header("fare"),
        f"as it is read, a booking pays {listed(effects)}",
        answer(f"the amount {meaning}", "fare_covers", wanted),
        answer(f"the {words.fare}s really differ so", *as_it_is),
    )


def _elasticities(log: Bookings) -> dict[str, tuple[float, float]]:
    """Returns the elasticity of the fare to the nights and to the seats, each with its error."""
    log = log[(log.fares > 0) & (log.nights > 0) & (log.seats > 0)]
    sizes = {"nights": log.nights, "seats": log.seats}
    if not (varied := [name for name, each in sizes.items() if len(np.unique(each)) > 1]):
        return {}
    # Within one flight, segment and month, so that long stays in a dear season pass for no totals.
    group = row_codes(log.flights, log.segments, log.days // 30)
    logs = np.log([*(sizes[name] for name in varied), log.fares])
    *causes, prices = (e - (np.bincount(group, e) / np.bincount(group))[group] for e in logs)
    inverse = np.linalg.pinv((design := np.array(causes)) @ design.T)
    slopes = inverse @ design @ prices
    spare = max(len(prices) - group.max() - 1 - len(varied), 1)
    errors = np.sqrt(inverse.diagonal() * ((prices - slopes @ design) ** 2).sum() / spare)
    return dict(zip(varied, zip(slopes.tolist(), errors.tolist(), strict=True), strict=True))
