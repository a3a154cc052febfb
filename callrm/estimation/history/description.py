"""What a user says about a history: where it is, what its columns are called, what it lacks."""

from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BeforeValidator, Field

from callrm.errors import missing, nearest, unknown
from callrm.reading.dates import Order, Span, read_date, read_span
from callrm.schema import (
    Amount,
    Count,
    Faults,
    Name,
    Positive,
    Section,
    Share,
    Whole,
    expecting,
    rule,
)
from callrm.schema.fares import outside_table, unsorted_prices
from callrm.schema.offers import HIGH_PREMIUM
from callrm.schema.values import RateLevels

MAPPED_ONLY = (
    *("booked", "lead", "cancelled_on", "segment", "id", "block", "currency"),
    *("premium", "callable", "room_type"),
)
"""The columns that only `columns` can name, as such a header may mean anything."""
LOG_COLUMNS = (
    *("date", "fare", "flight", "nights", "checkout", "seats", "cancelled"),
    *("capacity", "low_limit", *MAPPED_ONLY),
)
DEPARTURE_COLUMNS = (
    *("capacity", "low_fare", "high_fare", "low_bookings", "high_bookings", "flight", "date"),
    *("low_closed", "low_limit", "high_closed", "recall_price", "callable_bookings"),
    "cancelled",
)
COLUMNS = tuple(dict.fromkeys((*LOG_COLUMNS, *DEPARTURE_COLUMNS)))
_NOT_ADDED = (
    "flight",
    "cancelled",
    "low_closed",
    "high_closed",
    "segment",
    "block",
    "currency",
    "premium",
    "callable",
    "room_type",
)
_DATES = ("date", "checkout", "booked", "cancelled_on")
EVERY_FLIGHT = "*"
_HOTEL_KEYS = (
    *("walk_cost", "premium", "notice", "demand_scale", "calendar"),
    *("rooms", "flexible", "commission", "cost", "cancellation_fee", "rate_levels"),
)
_HOTEL_COLUMNS = ("premium", "callable", "room_type")


def _as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) else value


def _as_texts(value: Any) -> Any:
    return [_as_text(item) for item in (value if isinstance(value, list | tuple) else [value])]


def _as_choice(value: Any) -> Any:
    return (
        [each.strip() for each in value.split("|")] if isinstance(value, str) else _as_texts(value)
    )


def _by_flight(value: Any) -> Any:
    is_mapping = isinstance(value, dict) and not value.keys() <= {"from", "to"}
    return value if is_mapping else {EVERY_FLIGHT: value}


def _spans_by_flight(value: Any) -> Any:
    """Returns each flight's ranges of dates, from one range, a list, or a mapping of those."""
    return {
        name: [read_span(item) for item in (each if isinstance(each, list) else [each])]
        for name, each in _by_flight(value).items()
    }


def _known_zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        guess = nearest(name, available_timezones(), 0.5) or "Europe/Berlin"
        raise ValueError(f'must be a time zone such as "{guess}", got "{name[:40]}"') from None


_Texts = Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(_as_texts)]
_Day = Annotated[str, BeforeValidator(_as_text), AfterValidator(lambda text: str(read_date(text)))]
_Values = Annotated[dict[str, _Texts], Field(min_length=1)]
"""The values that pick out a row, by header."""
_Covers = Annotated[
    tuple[Literal["nights", "seats"], ...],
    BeforeValidator(lambda value: ["seats" if v == "rooms" else v for v in _as_texts(value)]),
]
_Commission = Annotated[Share, Field(lt=1)]
_FOR_EACH = "or a mapping of each flight to one"
_BY_SEGMENT = "or a mapping of segments to one"


class Confirmed(Section):
    """What the user has checked, though the file makes it look wrong."""

    capacity: bool = False
    fare_covers: bool = False
    booking_dates: bool = False
    undated_cancellations: bool = False
    last_booking: _Day | None = None
    last_arrival: _Day | None = None


class DescribedType(Section):
    """A type of room, with the `codes` that the log has for it. By default that is its name."""

    count: Whole
    upgrades_to: _Texts | tuple[()] = ()
    codes: _Texts | None = None


class FlexibleTerms(Section):
    """The offer of a discount to a guest who lets the hotel choose her type of room."""

    any_of: Annotated[tuple[str, ...], BeforeValidator(_as_choice)] | None = None
    participation: Annotated[tuple[tuple[Share, Share], ...], Field(min_length=1)] | None = None
    notice: Annotated[Count, Field(le=365)] | None = None
    premium: Share | None = None

    @rule
    def _premiums_rise(self) -> Faults:
        yield from unsorted_prices(self.participation, "premiums")
        if self.premium is not None:
            yield from outside_table("premium", self.premium, self.participation)


class Description(Section):
    history: str
    columns: dict[str, _Texts | None] = Field(default_factory=dict)
    """The headers of each column. None says that there is no such column."""
    only: _Values | None = None
    exclude: _Values | None = None
    fare_covers: _Covers | None = None
    low: _Values | None = None
    low_below: Positive | None = None
    cancelled_if: _Texts | None = None
    booked_if: _Texts | None = None
    repeated_rows: Literal["last", "first", "seats", "all"] | None = None
    negative_amounts: Literal["skip", "free"] | None = None
    exchange_rates: dict[str, Positive] = Field(default_factory=dict)
    fare_scale: Positive | None = None
    decimal_mark: Literal[".", ","] | None = None
    false_booking_dates: Annotated[tuple[_Day, ...], BeforeValidator(_as_texts)] = ()
    by_time: bool | None = None
    """Whether each time of day in the dates is a flight of its own."""
    confirmed: Confirmed = Confirmed()
    capacity: Annotated[
        Whole | dict[str, Whole] | None, expecting(f"a whole number from 1, {_FOR_EACH}")
    ] = None
    low_limit: Annotated[
        Count | dict[str, Count] | None, expecting(f"a whole number, {_FOR_EACH}")
    ] = None
    full_at: Annotated[Share, Field(gt=0)] = 1.0
    participation: Annotated[tuple[tuple[Amount, Share], ...], Field(min_length=1)] | None = None
    date_order: Order | None = None
    timezone: Annotated[str, AfterValidator(_known_zone)] | None = None
    until: _Day | None = None
    bad_rows: Literal["stop", "skip", "skip_many"] = "stop"
    closed: Annotated[dict[str, tuple[Span, ...]], BeforeValidator(_spans_by_flight)] | None = None
    """The closed dates by flight, or under `EVERY_FLIGHT` for all. `open` is alike."""
    open: Annotated[dict[str, tuple[Span, ...]], BeforeValidator(_spans_by_flight)] | None = None
    holidays: Annotated[dict[str, str], BeforeValidator(_by_flight)] | None = None
    events: str | None = None
    words: Literal["airline", "hotel"] | None = None
    model: Literal["hotel"] | None = None
    walk_cost: Amount | None = None
    premium: Annotated[Amount, Field(le=HIGH_PREMIUM)] | None = None
    notice: Annotated[Count, Field(le=365)] | None = None
    demand_scale: Annotated[Amount, Field(le=1000)] | None = None
    calendar: str | None = None
    rooms: Annotated[dict[Name, DescribedType], Field(min_length=1)] | None = None
    flexible: FlexibleTerms | None = None
    commission: Annotated[
        _Commission | dict[str, _Commission] | None, expecting(f"a share below 1, {_BY_SEGMENT}")
    ] = None
    cost: Annotated[Amount | dict[str, Amount] | None, expecting(f"an amount, {_BY_SEGMENT}")] = (
        None
    )
    cancellation_fee: Annotated[
        Share | dict[str, Share] | None, expecting(f"a share up to 1, {_BY_SEGMENT}")
    ] = None
    rate_levels: RateLevels | None = None

    @rule
    def _types_have_their_codes(self) -> Faults:
        if not self.rooms:
            if self.flexible:
                yield "flexible", "needs types to choose among; give them under rooms"
            return
        if self.capacity is not None:
            yield "capacity", "give either rooms or capacity, not both"
        if len(self.rooms) > 1 and not self.columns.get("room_type"):
            yield ("columns", "room_type"), missing("name the column of the booked type")
        owners: dict[str, str] = {}
        for name, each in self.rooms.items():
            for code in each.codes or (name,):
                if (owner := owners.setdefault(code.casefold(), name)) != name:
                    yield ("rooms", name, "codes"), f'"{code}" is a code of {owner} too; remove one'

    @rule
    def _premium_is_in_the_table(self) -> Faults:
        if self.premium is not None:
            yield from outside_table("premium", self.premium, self.participation)

    @rule
    def _keys_suit_the_model(self) -> Faults:
        if self.model:
            return
        keys = [(key,) for key in _HOTEL_KEYS if getattr(self, key) is not None]
        columns = [("columns", name) for name in _HOTEL_COLUMNS if self.columns.get(name)]
        for path in (*keys, *columns):
            yield path, 'is for the hotel model; add "model: hotel", or remove it'

    @rule
    def _columns_are_known(self) -> Faults:
        for name, headers in self.columns.items():
            count = len(headers or ())
            if name not in COLUMNS:
                yield ("columns", name), unknown("column", name, COLUMNS)
            elif name in _DATES and count not in (0, 1, 3):
                yield ("columns", name), "must be one header, or three: year, month and day"
            elif name in _NOT_ADDED and count > 1:
                yield ("columns", name), "must be one header, as it cannot be added up"

    @rule
    def _one_booking_date(self) -> Faults:
        if self.columns.get("booked") and self.columns.get("lead"):
            yield ("columns", "lead"), "give either booked or lead, not both"

    @rule
    def _one_low_rule(self) -> Faults:
        if self.low is not None and self.low_below is not None:
            yield "low_below", "give either low or low_below, not both"

    @rule
    def _premiums_rise(self) -> Faults:
        yield from unsorted_prices(self.participation, "premiums")
        premiums = [premium for premium, _ in self.participation or ()]
        if premiums and premiums[-1] > HIGH_PREMIUM:
            message = "a premium is a share of the low fare, as 0.25 for a quarter more"
            yield "participation", f"{message}; got {premiums[-1]:g}"
