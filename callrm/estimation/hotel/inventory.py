"""A description's room types and tariffs, set against the codes and segments of its log."""

from dataclasses import dataclass, field, replace

import numpy as np

from callrm.errors import Cause, Fault, InputError, listed, missing, unknown
from callrm.estimation.forecast.calendar import room_types
from callrm.estimation.history.bookings import Log
from callrm.estimation.history.described import Described
from callrm.estimation.history.description import EVERY_FLIGHT
from callrm.estimation.history.records import Bookings
from callrm.estimation.history.schedule import folded, for_flight
from callrm.estimation.history.sheet import Sheet, plain_name
from callrm.models.hotel.inputs.hotel import TARIFF
from callrm.models.hotel.inputs.sections import MOST_TYPES, Booking, Date, RoomType, Segment
from callrm.models.hotel.inputs.type_faults import type_faults
from callrm.numerics.arrays import Records
from callrm.probability import Floats, Integers
from callrm.schema.section import Path

TARIFF_KEYS = ("commission", "cost", "cancellation_fee")
_RARE = 0.01
"""In a draft, a code with a smaller share of the room-nights joins the one nearest in rate."""


@dataclass(frozen=True)
class _AsScenario:
    """A description's keys in the shape in which the model checks its room types."""

    room_types: dict[str, RoomType]
    calendar: dict[str, Date]
    any_of: str | None
    segments: dict[str, Segment] = field(default_factory=dict)
    bookings: dict[str, Booking] = field(default_factory=dict)

    def choices(self) -> dict[str, Path]:
        return {self.any_of: ("flexible", "any_of")} if self.any_of else {}


def check_types(described: Described) -> None:
    """Stops at a fault in the types, or in the flexible offer or the calendar that name them."""
    keys, sheets = described.keys, described.calendar_dates
    rows = {str(day): row for dates in sheets.values() for day, row in dates.items()}
    any_of = " | ".join(keys.flexible.any_of or ()) if keys.flexible else None
    scenario = _AsScenario(room_types(keys) or {"": RoomType(count=1)}, rows, any_of)
    # The dates of a calendar's range would each repeat its fault.
    paths: dict[str | Cause, Path] = {}
    for path, cause in type_faults(scenario):
        paths.setdefault(cause, (path,) if isinstance(path, str) else path)
    if paths:
        raise InputError(*(described.fault(path, cause) for cause, path in paths.items()))


def booked_types(sheet: Sheet, log: Log) -> Integers:
    """Returns the number of each row's type. A code that no type has is a fault of its rows."""
    described, (texts, codes) = sheet.described, sheet.labels("room_type")
    if not described.keys.rooms:
        if sheet.has("room_type"):
            raise InputError(_lack_of_rooms(sheet, log))
        return codes
    if len(log.flights) > 1:
        message = (
            f"describes one property, but the log has {listed([*map(str, log.flights)])}; give "
            "each a description of its own, with only"
        )
        raise InputError(described.fault(("rooms",), message))
    rooms = described.keys.rooms
    numbers = {
        folded(code): number
        for number, (name, each) in enumerate(rooms.items())
        for code in each.codes or (name,)
    }
    types = np.array([numbers.get(folded(text), -1) for text in texts])[codes]
    if not sheet.has("room_type"):
        return np.zeros_like(types)
    for code in np.unique(codes[sheet.counts & (types < 0)]):
        cause = f'no type under rooms has the code "{texts[code]}"; add it to the codes of one'
        sheet.refuse(codes == code, "room_type", cause if texts[code] else "is empty")
    # Exports often blank a cancelled booking, which then counts for the commonest type.
    return np.where(types < 0, np.bincount(types[types >= 0], minlength=1).argmax(), types)


def _lack_of_rooms(sheet: Sheet, log: Log) -> Fault:
    """Returns the fault with a draft of the types, each of which upgrades to the next dearer."""
    stays = max((each[~each.is_cancelled] for each in log.flights.values()), key=len)
    stays = stays[(stays.seats > 0) & (stays.nights > 0)]
    texts, codes = sheet.labels("room_type")
    names, numbers = np.unique([*map(plain_name, texts)], return_inverse=True)
    codes = numbers[codes[stays.rows]]
    nights = np.bincount(codes, stays.seats * stays.nights, len(names))
    rates = _relative_rates(stays, codes, len(names))
    common = min((nights >= _RARE * nights.sum()).sum(), MOST_TYPES)
    large = np.argsort(-nights, kind="stable")[: max(common, 1)]
    large = large[np.argsort(rates[large], kind="stable")]
    types = abs(rates[:, None] - rates[large]).argmin(axis=1)
    types[large] = np.arange(len(large))
    # Guests are upgraded, so a type has the rooms that it adds to the fullest night of those above.
    fullest = [_fullest(stays[types[codes] >= number]) for number in range(len(large) + 1)]
    titles = [str(names[code]).replace("|", " ").replace(".", " ") or "other" for code in large]
    draft = {
        title: {"count": max(fullest[n] - fullest[n + 1], 1), "codes": names[types == n].tolist()}
        | ({"upgrades_to": titles[n + 1]} if n + 1 < len(titles) else {})
        for n, title in enumerate(titles)
    }
    seen = (
        f'"{names[code]}" at {rates[code]:,.0f}, with up to {_fullest(stays[codes == code]):,} '
        "rooms a night"
        for code in large
    )
    remedy = f"give each type's rooms and upgrades. The log has {'; '.join(seen)}"
    described = sheet.described
    answers = (
        described.answer("this draft is right, once you have checked its counts", "rooms", draft),
        described.answer("all rooms are alike", "columns.room_type", None),
    )
    return replace(described.fault(("rooms",), missing(remedy)), answers=answers)


def _relative_rates(stays: Bookings, codes: Integers, count: int) -> Floats:
    """Returns each code's mean rate, were it booked in all weeks as the others are."""
    weeks = np.unique(stays.days // 7, return_inverse=True)[1]
    paid, nights = np.nan_to_num(stays.fares), stays.seats * stays.nights * (stays.fares > 0)
    return rate_factors(paid, nights, codes, weeks, count) * (paid @ nights / max(nights.sum(), 1))


def rate_factors(
    rates: Floats, nights: Floats | Integers, types: Integers, cells: Integers, count: int
) -> Floats:
    """Returns the factors of the types in "rate = that of its cell times that of its type".

    They average 1. A cell holds the bookings that are alike in all else, as in season and segment.
    """
    factors, paid = np.ones(count), rates * nights
    prior = paid.sum() / max(len(paid), 1) + 1e-9
    for _ in range(30):
        levels = np.bincount(cells, paid) / (np.bincount(cells, nights * factors[types]) + 1e-9)
        due = np.bincount(types, nights * levels[cells], count)
        factors = (np.bincount(types, paid, count) + prior) / (due + prior)
    return np.asarray(factors / np.average(factors[types], weights=nights + 1e-9))


def _fullest(stays: Bookings) -> int:
    """Returns the most rooms that these stays take on one night."""
    days, changes = (
        np.append(stays.days + stays.nights, stays.days),
        np.append(-stays.seats, stays.seats),
    )
    return int(changes[np.argsort(days, kind="stable")].cumsum().max(initial=0))


def tariffs_of(described: Described, channels: list[str]) -> Records:
    """Returns the `TARIFF` of each of the log's segments. One that a key leaves out has none."""
    columns, known = [], {EVERY_FLIGHT, *map(folded, channels)}
    for key in TARIFF_KEYS:
        given = getattr(described.keys, key)
        given = given if isinstance(given, dict) else {EVERY_FLIGHT: given}
        for name in (name for name in given if folded(name) not in known):
            cause = unknown(f'segment "{name}"', name, channels)
            if channels == [""]:
                cause = missing("map columns.segment, as this key names segments")
            raise InputError(described.fault((key, name), cause))
        columns.append([for_flight(given, name) or 0.0 for name in channels])
    return np.array(
        [(1 - share, cost, fee, 0) for share, cost, fee in zip(*columns, strict=True)], TARIFF
    )
