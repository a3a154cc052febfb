"""The parts of a hotel's input."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field

from callrm.schema import Amount, Count, Faults, Name, Positive, Section, Share, Whole, rule
from callrm.schema.distributions import MOST_DEMAND, Demand
from callrm.schema.offers import Offer
from callrm.schema.values import Day, Flag, one_or_by_name

MOST_ROOMS = 20_000
MOST_TYPES = 16
MOST_NIGHTS = 365
"""The most nights of one stay."""
BY_SEGMENT = ("demand", "demand_sd", "rate", "nights")
"""The keys of a calendar's row that hold a value for each segment."""
PROPERTY_HEADERS = ("property", "flight", "hotel")
"""The headers of a column that says which hotel a row is for."""
_ROUNDING = 0.011
"""How far shares may be from adding up to 1."""


def _as_shares(value: Any) -> Any:
    return {value: 1} if isinstance(value, int | str) else value


def _as_names(value: Any) -> Any:
    return [each.strip() for each in value.split("|")] if isinstance(value, str) else value


def _joined_by(separator: str) -> BeforeValidator:
    """Lets a list stand for one text, which is also how a spreadsheet's cell holds it."""
    return BeforeValidator(
        lambda v: separator.join(map(str, v)) if isinstance(v, list) else v,
        json_schema_input_type=str | list[str],
    )


Rooms = Annotated[Count, Field(le=MOST_ROOMS)]
Nights = Annotated[Whole, Field(le=MOST_NIGHTS)]
Party = Annotated[Whole, Field(le=MOST_ROOMS)]
Mean = Annotated[Amount, Field(le=MOST_DEMAND)]
Scale = Annotated[Amount, Field(le=1000)]
Curve = Annotated[tuple[tuple[Amount, Share], ...], Field(min_length=1, max_length=1000)]
"""[days before arrival, share] points."""


Choice = Annotated[Name, _joined_by(" | ")]
"""A room type, or either of several, as in `garden | pool`."""
_TypeShares = Annotated[
    Mapping[Name, Share], BeforeValidator(_as_shares, json_schema_input_type=str | dict[str, Share])
]


class RoomType(Section):
    """Rooms that are alike."""

    count: Rooms
    upgrades_to: Annotated[
        tuple[Name, ...], BeforeValidator(_as_names, json_schema_input_type=str | list[str])
    ] = ()
    rate_factor: Annotated[Positive, Field(le=1000)] = 1.0


class Segment(Section):
    """Guests who book, pay, stay and cancel alike."""

    demand: Demand
    rate: Amount
    rate_sd: Amount = 0.0
    # Unlike a dict, a Mapping is one value, which an override replaces whole.
    nights: Annotated[Mapping[Nights, Share], BeforeValidator(_as_shares)] = {1: 1.0}
    party: Annotated[Mapping[Party, Share], BeforeValidator(_as_shares)] = {1: 1.0}
    lead: Curve
    cancels: Curve = ((0.0, 0.0),)
    offer: Annotated[Name, _joined_by(" + ")] | None = None
    """The name of an offer, or those of a callable and a flexible one, as in `buyback + any`."""
    room: _TypeShares | None = None
    """The share of the requests with each `Choice`."""
    notice: Annotated[Count, Field(le=MOST_NIGHTS)] = 0
    commission: Annotated[Share, Field(lt=1)] = 0.0
    cost: Amount = 0.0
    cancellation_fee: Share = 0.0

    @rule
    def _types_add_up(self) -> Faults:
        if self.room is not None:
            yield from _share_faults("room", self.room)

    @rule
    def _has_a_mean(self) -> Faults:
        if self.demand.market_size is not None:
            yield "demand.market_size", "a hotel has no reservation prices; give mean instead"

    @rule
    def _nights_add_up(self) -> Faults:
        yield from _share_faults("nights", self.nights)

    @rule
    def _parties_add_up(self) -> Faults:
        yield from _share_faults("party", self.party)

    @rule
    def _lead_rises_to_all(self) -> Faults:
        yield from _curve_faults("lead", self.lead, "each share includes the earlier ones")
        if (last := self.lead[-1][1]) < 1 - _ROUNDING:
            yield "lead", f"must end at a share of 1, got {last:g}; add the longest lead time"

    @rule
    def _cancellations_rise(self) -> Faults:
        why = "a booking held earlier has every later chance to cancel too"
        yield from _curve_faults("cancels", self.cancels, why)

    @rule
    def _spread_has_a_rate(self) -> Faults:
        if self.rate_sd > 3 * self.rate:
            yield "rate_sd", f"must be at most three times the rate of {self.rate:g}"


def _share_faults(key: str, shares: Mapping[Any, float]) -> Faults:
    if abs((total := sum(shares.values())) - 1) > _ROUNDING:
        yield key, f"the shares add up to {total:g}; make them add up to 1"


def _curve_faults(key: str, curve: Curve, why: str) -> Faults:
    for (day, share), (next_day, next_share) in pairwise(curve):
        if next_day <= day:
            yield key, f"the days must rise, but {next_day:g} follows {day:g}; sort the points"
            return
        if next_share < share:
            fall = f"from {share:g} at {day:g} days to {next_share:g} at {next_day:g}"
            yield key, f"falls {fall}; it must never fall, as {why}"


class RoomOffer(Offer):
    notice: Annotated[Count, Field(le=MOST_NIGHTS)] = 0
    asked: Whole | None = None
    """The guests of the pilot on which the participation rests."""
    any_of: Choice | None = None
    """The types among which the hotel chooses, if the offer is a flexible one."""

    @rule
    def _discount_leaves_a_price(self) -> Faults:
        if self.any_of and self.premiums[-1] > 1:
            message = "a flexible offer's premium is a discount, as 0.1 for a tenth, and at most 1"
            yield "participation", f"{message}; got {self.premiums[-1]:g}"


class Date(Section):
    """What differs on one date. The mappings are by segment, for the arrivals of that date."""

    row_names: ClassVar = (
        *(
            "date",
            "dates",
            "from",
            "fromdate",
            "datefrom",
            "start",
            "startdate",
            "firstnight",
            "firstdate",
        ),
        *("day", "night", "name"),
    )
    range_ends: ClassVar = (
        "to",
        "todate",
        "dateto",
        "until",
        "end",
        "enddate",
        "lastnight",
        "through",
        "thru",
        "till",
        "lastdate",
    )
    may_have_no_rows: ClassVar = True

    rooms: Annotated[Rooms | dict[Name, Rooms] | None, one_or_by_name(Rooms, Rooms)] = None
    """The rooms on that night, or those of each type."""
    closed: Flag = False
    demand: dict[Name, Mean] = Field(default_factory=dict)
    demand_sd: dict[Name, Mean] = Field(default_factory=dict)
    rate: dict[Name, Amount] = Field(default_factory=dict)
    nights: dict[Name, Annotated[Amount, Field(ge=1, le=MOST_NIGHTS)]] = Field(default_factory=dict)
    """The mean length of stay."""
    demand_scale: Scale = 1.0
    min_nights: Nights = 1
    """A request that arrives on this date is refused if it is shorter."""

    @classmethod
    def header_key(cls, header: str) -> str:
        """`demand.web` may also be `demand web`, `web_demand` or `segments.web.demand.mean`."""
        if re.fullmatch(r"(?i)min(imum)?[ ._]*(nights|stay|los|length of stay)", header.strip()):
            return "min_nights"
        if found := re.fullmatch(r"(?i)rooms\.(.+?)(\.count)?", header.strip()):
            return f"rooms.{found[1]}"
        words = "demand[ ._]sd|demand|rate|nights"
        forms = (
            rf"(?P<key>{words})[ ._]+(?P<segment>.+)",
            rf"(segments\.)?(?P<segment>.+?)[ ._]+(?P<key>{words})([ ._]mean)?",
        )
        for form in forms:
            if found := re.fullmatch(form, header.strip(), re.IGNORECASE):
                return f"{re.sub('[ .]', '_', found['key'].lower())}.{found['segment']}"
        return header


class Booking(Section):
    """One on hand, or with an arrival before today, a guest in house."""

    row_names: ClassVar = ("id", "name", "booking", "bookingid", "reservation", "")
    may_have_no_rows: ClassVar = True

    arrival: Day
    nights: Nights = 1
    rooms: Party = 1
    segment: Name
    rate: Amount | None = None
    callable: Flag = False
    premium: Amount | None = None
    room: Choice | None = None
