"""Which rows are cancelled, going by their status or by a date of cancellation."""

import numpy as np

from callrm.errors import InputError, listed, missing
from callrm.estimation.history.resemblance import LOOKS_CANCELLED
from callrm.estimation.history.rules import matching
from callrm.estimation.history.sheet import NO, YES, Sheet, is_blank, plain_word
from callrm.probability import Flags
from callrm.reading.cells import is_date

_NO_SHOW = ("noshow", "noshows", "ns", "nopresentado", "nonpresentato", "nichterschienen")
_CANCELLED = (
    *("cancelled", "canceled", "void", "refunded", "cancellata", "cancellato", "annullata"),
    *("cancelada", "cancelado", "annulée", "annulé", "storniert", "geannuleerd", *_NO_SHOW),
    *("cxl", "annullato", "anulada", "anulado", "xx", "hx"),
)
_CANCELLED_BY = ("cancelledby", "canceledby")
_BOOKED = (
    *("notcancelled", "notcanceled", "confirmed", "booked", "active", "ok", "flown", "stayed"),
    *("completed", "checkout", "checkedout", "checkin", "checkedin", "operated", "inhouse"),
    *("arrived", "departed", "reserved", "guaranteed", "duein", "dueout", "stayover", "paid"),
    *("definite", "modified", "ticketed", "walkin", "confermata", "confermato", "confirmada"),
    *("confirmado", "confirmée", "confirmé", "bestätigt", "bevestigd", "ckin", "ckout", "ckot"),
    *("started", "processed", "pastguest", "currentlyhosting", "eingecheckt", "ausgecheckt"),
    *("angereist", "abgereist", "boarded", "hk", "tk", "kk", "rr"),
)
_MOST_CANCELLED, _FEWEST_FLAGS = 0.6, 20
"""A flag may be inverted if it cancels a larger share of the rows, and more rows, than these."""
_MOST_UNKNOWN = 12
"""A column with more unknown values than this holds no statuses."""


def is_booked(status: str) -> bool:
    """Returns whether a status is known to mean that the booking stands."""
    return is_blank(status) or plain_word(status) in (*NO, *_BOOKED)


def _is_cancelled(status: str) -> bool:
    word = plain_word(status)
    return word in (*YES, *_CANCELLED) or word.startswith(_CANCELLED_BY)


def cancellation_column(sheet: Sheet) -> str | None:
    """Returns the column with the dates of cancellations, which may stand in for the status."""
    if sheet.has("cancelled_on"):
        return "cancelled_on"
    return "cancelled" if sheet.is_log and _holds_dates(sheet) else None


def _holds_dates(sheet: Sheet) -> bool:
    texts = [text for text in sheet.labels("cancelled").texts if not is_blank(text)]
    return bool(texts) and all(map(is_date, texts[:100]))


def cancelled_rows(sheet: Sheet) -> Flags:
    """Returns the rows that are cancelled. A status that means nothing known is a doubt."""
    keys = sheet.described.keys
    if (keys.cancelled_if or keys.booked_if) and not sheet.has("cancelled"):
        remedy = "give the header that holds the status"
        raise InputError(sheet.described.fault(("columns", "cancelled"), missing(remedy)))
    dated = None if keys.cancelled_if else cancellation_column(sheet)
    if dated and (not sheet.has("cancelled") or _holds_dates(sheet)):
        return _dated_rows(sheet, dated)
    if not keys.cancelled_if and _doubt_inverted_flag(sheet):
        return np.zeros_like(sheet.counts)
    labels = texts, codes = sheet.labels("cancelled")
    stands = matching(labels, keys.booked_if or ())
    if keys.cancelled_if:
        is_cancelled = matching(labels, keys.cancelled_if)
    else:
        is_cancelled = np.array(list(map(_is_cancelled, texts)))[codes]
        is_cancelled &= ~stands
    stands |= np.array(list(map(is_booked, texts)))[codes]
    others = sheet.values("cancelled", ~is_cancelled)
    # Where only one status is left, there is no other for the bookings to have.
    if len(others) != 1 or LOOKS_CANCELLED.search(plain_word(others[0])) or not keys.cancelled_if:
        # Statuses that look cancelled are asked about apart, so that one answer fits each doubt.
        looks_so = np.array([bool(LOOKS_CANCELLED.search(plain_word(t))) for t in texts])[codes]
        for kind in (looks_so, ~looks_so):
            _doubt_statuses(sheet, sheet.counts & ~is_cancelled & ~stands & kind, is_cancelled)
    if sheet.has("cancelled_on") and (stands & ~is_cancelled).all():
        _doubt_dates_without_status(sheet)
    return np.asarray(is_cancelled)


def _dated_rows(sheet: Sheet, name: str) -> Flags:
    """Returns the rows with a date of cancellation, unless that is every row."""
    is_dated = sheet.days(name, required=False) > 0
    if (is_dated | ~sheet.counts).all() and sheet.counts.any():
        answer = sheet.described.answer
        sheet.doubt(
            sheet.header(name),
            "every row has a date, so it cannot show which bookings were cancelled",
            answer("another column has the status", "columns.cancelled", "HEADER"),
            answer("none was cancelled", f"columns.{name}", None),
        )
        is_dated[:] = False
    return is_dated


def _doubt_inverted_flag(sheet: Sheet) -> bool:
    """Finds a yes or a 1 in most rows, which may mean "active", and returns whether it did."""
    texts, codes = sheet.labels("cancelled")
    is_yes = np.array([plain_word(text) in YES for text in texts])[codes] & sheet.counts
    yes, others = (sheet.values("cancelled", rows) for rows in (is_yes, ~is_yes))
    if not others or is_yes.sum() <= max(_MOST_CANCELLED * sheet.counts.sum(), _FEWEST_FLAGS):
        return False
    answer = sheet.described.answer
    sheet.doubt(
        sheet.header("cancelled"),
        f'"{yes[0]}" would make {is_yes[sheet.counts].mean():.0%} of the bookings cancelled',
        answer("it marks those that stand", "cancelled_if", others),
        answer("they were cancelled", "cancelled_if", yes),
    )
    return True


def _doubt_dates_without_status(sheet: Sheet) -> None:
    """Finds dates of cancellation in a log whose statuses say that nothing was cancelled."""
    texts, codes = sheet.labels("cancelled_on")
    is_dated = np.array([is_date(text) and not is_blank(text) for text in texts])[codes]
    # A date that most rows have is that of their last change.
    if is_dated.mean() < 0.5:
        answer = sheet.described.answer
        sheet.doubt_rows(
            is_dated & sheet.counts,
            sheet.header("cancelled_on"),
            f'holds dates, but "{sheet.header("cancelled")}" calls no booking cancelled',
            answer("the rows with a date were cancelled", "columns.cancelled", None),
            answer("they stand", "columns.cancelled_on", None),
            meanwhile="they count as booked",
        )


def _doubt_statuses(sheet: Sheet, rows: Flags, is_cancelled: Flags) -> None:
    """Records a doubt about statuses that are not known to mean booked or cancelled."""
    if not (unknown := sheet.values("cancelled", rows)):
        return
    names, header = listed([f'"{text}"' for text in unknown]), sheet.taken()["cancelled"][0]
    if len(unknown) > _MOST_UNKNOWN:
        sheet.refuse(rows, "cancelled", f"must be a status, or yes or no; got {names}")
        return
    keys, answer = sheet.described.keys, sheet.described.answer
    cancelled = keys.cancelled_if or sheet.values("cancelled", is_cancelled)
    excluded = (keys.exclude or {}).get(header, ())
    evidence = f"{names} is not known to mean booked"
    if len(unknown) > 1:
        evidence = f"{names} are not known to mean booked; put each into the line that fits it"
    sheet.doubt_rows(
        rows,
        header,
        evidence,
        answer("those bookings stand", "booked_if", [*(keys.booked_if or ()), *unknown]),
        answer("they were cancelled", "cancelled_if", [*cancelled, *unknown]),
        answer(f"they never held a {sheet.words.seat}", f"exclude.{header}", [*excluded, *unknown]),
        meanwhile="they count as booked",
    )


def no_show_rows(sheet: Sheet) -> Flags:
    """Returns the rows whose status says that the guest did not come."""
    texts, codes = sheet.labels("cancelled")
    return np.asarray(np.array([plain_word(text) in _NO_SHOW for text in texts])[codes])


def booked_statuses(sheet: Sheet) -> dict[str, int]:
    """Returns the statuses of the rows that count, with their numbers, from the commonest."""
    if not sheet.has("cancelled") or _holds_dates(sheet):
        return {}
    texts, codes = sheet.labels("cancelled")
    counts = np.bincount(codes[sheet.counts], minlength=len(texts))
    return {texts[code]: int(counts[code]) for code in np.argsort(-counts) if counts[code]}
