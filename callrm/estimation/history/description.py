"""What a user says about a history: where it is, what its columns are called, what it lacks."""

import math
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

import yaml
from pydantic import AfterValidator, BeforeValidator, Field, ValidationError

from callrm.errors import Answer, Cause, Fault, InputError, missing, nearest, unknown
from callrm.reading import limits
from callrm.reading.dates import Order, Span, read_date, read_span
from callrm.reading.document import Document, KeyPath, dotted, plain
from callrm.reading.sheets import locate
from callrm.reading.text import decode, read_bytes
from callrm.reading.yaml_reader import read_yaml
from callrm.scenario.runs import SETTING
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
from callrm.schema.section import cause_of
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
_ON_ONE_LINE: dict[str, Any] = {"allow_unicode": True, "width": math.inf, "sort_keys": False}
_RIVALS = {"low": "low_below", "low_below": "low"}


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


class Described(NamedTuple):
    """A description, with where each of its keys was written."""

    keys: Description
    document: Document
    settings: list[KeyPath]
    sheet: Path
    events: Path | None
    calendar: Path | None
    files: list[Path]

    def fault(self, path: KeyPath, cause: str | Cause) -> Fault:
        return _fault(self.document, self.settings, path, cause)

    def answer(self, condition: str, key: str, value: object) -> Answer:
        """Returns the line of YAML that sets a key, or the option where a line would not serve."""
        text = yaml.safe_dump({key: value}, default_flow_style=True, **_ON_ONE_LINE).strip()[1:-1]
        head = key.partition(".")[0]
        if not self.document.lines or {(head,), tuple(key.split(".", 1))} & {*self.settings}:
            setting = yaml.safe_dump([value], default_flow_style=True, **_ON_ONE_LINE).strip()[1:-1]
            return Answer(f"{condition}, use", shlex.join(["--set", f"{key}={setting}"]))
        if line := self.document.lines.get((key,)):
            return Answer(f"{condition}, replace line {line} of {self.document.name} with", text)
        return Answer(f"{condition}, add to {self.document.name}", text)

    def lacks(self, key: str, what: str) -> Fault:
        """The fault of a key that is needed, though its user may have no description yet."""
        where = 'with --set, or in a description as "callrm init bookings-history" prints'
        remedy = f"give {what}" if self.document.lines else f"give {what} {where}"
        return Fault.of(self.document.name, key, missing(remedy))


def read_description(source: Path, overrides: Mapping[str, Any] | None = None) -> Described:
    """Returns the description in a YAML file, or one of a sheet made from the `overrides`."""
    name, is_yaml = str(source), source.suffix.lower() in (".yaml", ".yml")
    document = Document(name, {"history": source.name})
    if is_yaml:
        document = read_yaml(decode(read_bytes(source, limits.YAML_BYTES), name), name)
        if not isinstance(document.tree, dict) or document.tree.keys() & {"model", "history"} == {
            "model"
        }:
            message = 'must describe a history; "callrm init bookings-history" prints an example'
            raise InputError(document.fault((), message))
    tree = document.tree
    # A line such as "columns.nights: Nights" can be added to any description.
    for key in [key for key in tree if "." in key]:
        document.lines[_set(tree, key, tree.pop(key))] = document.lines[(key,)]
    settings = [_set(tree, key, value) for key, value in plain(overrides or {}).items()]
    try:
        keys = Description.model_validate({k: v for k, v in tree.items() if v is not None})
    except ValidationError as error:
        faults = [_fault(document, settings, e["loc"], cause_of(e)) for e in error.errors()]
        raise InputError(*sorted([*document.faults, *faults], key=Fault.position)) from None
    if document.faults:
        raise InputError(*document.faults)

    def located(key: str, written: str) -> Path:
        """Returns a path, taken relative to the description unless it comes from `--set`."""
        return Path(written) if (key,) in settings else source.parent / written

    sheet = located("history", keys.history)
    events = located("events", keys.events) if keys.events else None
    calendar = located("calendar", keys.calendar) if keys.calendar else None
    files = [source] if is_yaml else []
    files += [locate(each)[0] for each in (events, calendar, sheet) if each]
    return Described(keys, document, settings, sheet, events, calendar, files)


def _set(tree: dict[str, Any], key: str, value: Any) -> KeyPath:
    """Sets a key in the tree, and returns its path. Only the first point divides a key."""
    head, _, name = key.partition(".")
    if value is not None and head in _RIVALS:
        tree.pop(_RIVALS[head], None)
    if not name:
        tree[head] = value
        return (head,)
    tree[head] = (tree[head] if isinstance(tree.get(head), dict) else {}) | {name: value}
    if value is None and head != "columns":
        tree[head] = {each: own for each, own in tree[head].items() if each != name} or None
    return head, name


def _fault(document: Document, settings: list[KeyPath], path: KeyPath, cause: str | Cause) -> Fault:
    """Returns a fault of a key, placed at `--set` if it came from there, or else at its line."""
    if any(all(a == b for a, b in zip(path, key, strict=False)) for key in settings):
        return Fault.of(SETTING, dotted(path), cause)
    return document.fault(path, cause)
