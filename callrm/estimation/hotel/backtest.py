"""One property's backtest: its forecasts in turn, the replay, and the score of both."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy import special

from callrm.estimation.forecast.calendar import HistoryCalendar
from callrm.estimation.forecast.demand import TooLittleDataError
from callrm.estimation.history.closures import is_closed, is_within
from callrm.estimation.history.departures import iso
from callrm.estimation.history.description import Description
from callrm.estimation.hotel.fitting import about_a_purge, about_the_history
from callrm.estimation.hotel.forecast import HotelForecast, Question, capacity_on, forecast
from callrm.estimation.hotel.occupancy import AHEAD, RealBook
from callrm.estimation.hotel.rate_scores import LateRates, late_rates
from callrm.estimation.hotel.replay import Course, Replay, Stage
from callrm.estimation.hotel.scenario import FLEXIBLE_OFFER, OFFER
from callrm.estimation.hotel.stays import Stays
from callrm.estimation.hotel.terms import Terms, find_terms
from callrm.models.hotel.booking.simulation import THREADS, hurdle_policy
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.morning.desk import Desk, by_hurdle_rates, by_restrictions
from callrm.models.hotel.planning.premiums import UNLESS_IT_LOSES, premium_search
from callrm.models.protocol import Row
from callrm.models.shared.premiums import Premiums
from callrm.probability import Floats, Integers
from callrm.progress import showing_steps, step

RENEWAL_DAYS, DRAWS = 14, 8
LEVELS = 8
"""The rate levels of a description without any."""
_WARM_UP = 112
"""The nights before the start whose errors set the first intervals."""
_SEARCH_SAMPLES = 4
_YEAR, _SHOWN_AHEAD = 364, 28
_POLICIES = ("first_come_", "base_", "")
_PUBLISHED = ("hurdle_rates", "restrictions")
_FOLLOWED = [f"{table}_{name}" for table in _PUBLISHED for name in ("revenue", "walks")]
COLUMNS = (
    *("flight", "date", "rooms", "logged_occupancy"),
    *(f"{policy}{name}" for name in ("occupancy", "revenue") for policy in _POLICIES),
    *("base_walks", "walks", "calls"),
    *(f"{name}_{days}" for days in AHEAD for name in ("forecast", "lower", "upper", "pickup")),
    "last_year_occupancy",
    *(f"{name}_rate_{_SHOWN_AHEAD}" for name in ("logged", "forecast", "last_year")),
    *("no_upgrades_revenue", "flexible_revenue"),
    *_FOLLOWED,
)


class HotelTrial(NamedTuple):
    name: str | None
    label: str
    stays: Stays
    keys: Description
    calendar: HistoryCalendar
    channels: list[str]
    start: int
    end: int
    capacity: float | None
    """An `int` of rooms, a `float` share, or None for the real one."""


class Replayed(NamedTuple):
    name: str | None
    label: str
    rows: list[Row]
    summary: Row
    terms: Terms
    is_roomy: bool
    """Whether the replay has at least the real rooms, so that all that was logged fits."""
    has_levels: bool
    """Whether the description gives the rate levels."""
    real_rooms: int
    logged_revenue: float
    """What the hotel really took for the same arrivals."""
    cautions: list[str]


def run_trial(trial: HotelTrial) -> Replayed | TooLittleDataError:
    """Replays a property. An error is returned too, so that the other properties go on."""
    try:
        with showing_steps():
            return _tried(trial._replace(stays=trial.stays[trial.stays.arrival <= trial.end]))
    except TooLittleDataError as error:
        return error


def _tried(trial: HotelTrial) -> Replayed:
    stays, start, end = trial.stays, trial.start, trial.end
    if not (stays.arrival >= start).any():
        raise TooLittleDataError(f"it has no arrival from {iso(start)} to {iso(end)}")
    forecasts, known = list(_forecasts(trial)), stays.known_on(start)
    current = [each for each in forecasts if each.today >= start]
    first = int(stays.arrival.min())
    every = np.arange(first, max((stays.arrival + stays.nights).max(), end + 1))
    real, counts = capacity_on(every, stays, trial.calendar), _counts(trial, every)
    rooms = counts.sum(axis=1)
    terms, cautions = find_terms(trial.keys, known)
    # No policy may take what a minimum stay forbids, even if the real hotel made an exception.
    shortest = trial.calendar.stated_on(stays.arrival, "min_nights", np.ones(len(stays), int))
    played = stays[(stays.nights >= shortest) | (stays.booked < start)]
    replay = Replay(played, start, counts, first, terms, trial.calendar.types)
    hotel, nights = replay.with_opening_book(current[0]), np.arange(start, end + 1)
    hurdles = hurdle_policy(hotel)
    # The premiums are those that are given, or else those that the first morning would choose.
    premiums = premium_search(hotel, hurdles, _SEARCH_SAMPLES).best(UNLESS_IT_LOSES)
    terms = terms._replace(premium=premiums[OFFER])
    stages = [replay.stage(each, min(RENEWAL_DAYS, end + 1 - each.today)) for each in current]
    desks: list[Desk] = [by_hurdle_rates, partial(by_restrictions, _rate_levels(trial, hotel))]
    base, flexible, offering, followed = (
        [_by_night(replay, each, terms, nights) for each in courses]
        for courses in _courses(replay, stages, hurdles.opening_prices, premiums, desks)
    )
    plain, rigid = (_by_night(replay, replay.first_come(e), terms, nights) for e in (True, False))
    table = {"rooms": 1.0 * rooms[nights - first], **_forecast_columns(trial, forecasts, nights)}
    rates = {days: late_rates(stays, forecasts, nights, days) for days in AHEAD}
    for name in ("logged", "forecast", "last_year"):
        table[f"{name}_rate_{_SHOWN_AHEAD}"] = getattr(rates[_SHOWN_AHEAD], name)
    for name in plain:
        table |= {f"first_come_{name}": plain[name], f"base_{name}": base[0][name]}
        table[name] = np.mean([each[name] for each in offering], axis=0)
    table["no_upgrades_revenue"] = rigid["revenue"]
    table["flexible_revenue"] = np.mean([each["revenue"] for each in flexible], axis=0)
    for published, own in zip(_PUBLISHED, followed, strict=True):
        table |= {f"{published}_{name}": own[name] for name in ("revenue", "walks")}
    totals = [np.array([e["revenue"].sum() for e in own]) for own in (base, flexible, offering)]
    summary = {
        "flight": trial.label,
        **_summary(table, replay.hindsight(stages[0].hotel), totals[2] - totals[1]),
        "premium": terms.premium,
        **_against_last_year(table, rates),
        **{name: float(table[name].sum()) for name in ("no_upgrades_revenue", "flexible_revenue")},
        **_interval("flexible_gain", totals[1] - totals[0]),
        "flexible_walks": float(np.mean([each["walks"].sum() for each in flexible])),
        "discount": premiums.get(FLEXIBLE_OFFER),
        **{name: float(table[name].sum()) for name in _FOLLOWED},
    }
    rows: list[Row] = [
        {"flight": trial.label, "date": iso(night)}
        | {name: _cell(table[name][n]) for name in COLUMNS[2:]}
        for n, night in enumerate(nights)
    ]
    is_roomy = bool((rooms >= real)[nights - first].all())
    return Replayed(
        trial.name,
        trial.label,
        rows,
        summary,
        terms,
        is_roomy,
        bool(trial.keys.rate_levels),
        int(real[nights - first].max()),
        _logged_revenue(stays[stays.arrival >= start], start),
        [*about_a_purge(current[-1]), *about_the_history(current[0]), *cautions],
    )


def _logged_revenue(stays: Stays, start: int) -> float:
    """Returns what the real hotel took, net, with the fees of cancellations from the `start` on."""
    tariff, price = stays.tariff, stays.rate * stays.nights * stays.tariff["kept"]
    fees = price * tariff["fee"] * (stays.cancelled_on >= start)
    return float(np.where(stays.stands, price - tariff["cost"] * stays.nights, fees) @ stays.rooms)


def _rate_levels(trial: HotelTrial, hotel: Hotel) -> Floats:
    """Returns the description's rate levels, or else some that divide the past rates evenly."""
    if trial.keys.rate_levels:
        return np.array([*trial.keys.rate_levels.values()])
    known = trial.stays.known_on(trial.start)
    factors = hotel.pools.types.rate_factors
    rates, shares = known.rate / factors[known.room_type], (np.arange(LEVELS) + 0.5) / LEVELS
    return np.asarray(np.quantile(rates, shares))


def _courses(
    replay: Replay, stages: list[Stage], prices: Floats, premiums: Premiums, desks: list[Desk]
) -> list[list[Course]]:
    """Returns the courses without offers, with the flexible one and with both, by draw.

    A step that adds no offer has the courses of the step before it. The desks' courses come last.
    """
    made = {name: each for name, each in premiums.items() if each is not None}
    steps = [(), (*made.keys() - {OFFER},), (*made,)]
    pool = ThreadPoolExecutor(THREADS)
    try:
        followed = [pool.submit(replay.follow, stages, prices, desk) for desk in desks]
        played = {
            own: [
                pool.submit(replay.play, stages, prices, {name: made[name] for name in own}, draw)
                for draw in (range(1, DRAWS + 1) if own else [0])
            ]
            for own in dict.fromkeys(steps)
        }
        waiting = [*followed, *chain.from_iterable(played.values())]
        for done, _ in enumerate(as_completed(waiting), 1):
            step(f"replaying: {done} of {len(waiting)} policies")
    finally:
        pool.shutdown(cancel_futures=True)
    return [[each.result() for each in own] for own in (*map(played.__getitem__, steps), followed)]


def _forecasts(trial: HotelTrial) -> Iterator[HotelForecast]:
    """Yields each fortnight's forecast of what will be logged, which is all a replay has."""
    earliest = trial.start - _WARM_UP - max(AHEAD)
    for today in range(earliest, trial.end + 1, RENEWAL_DAYS):
        step(f"forecasting from {iso(today)}")
        question = Question(today, trial.end, trial.end, trial.calendar, trial.channels, False)
        try:
            yield forecast(trial.stays.known_on(today), question)
        except TooLittleDataError:
            if today >= trial.start:
                raise


def _counts(trial: HotelTrial, nights: Integers) -> Integers:
    """Returns the rooms of the replay, at [night, type]."""
    usual = trial.stays.capacity_on(nights)
    real, share = trial.calendar.rooms_on(nights, usual), trial.capacity
    if share is None:
        return real
    if isinstance(share, int):
        if real.shape[1] == 1:
            return np.asarray((real + (share - usual)[:, None]).clip(0))
        share /= usual.max()
    return np.asarray(np.floor(real * share + 0.5).clip(real.clip(max=1)), int)


def _by_night(replay: Replay, course: Course, terms: Terms, nights: Integers) -> dict[str, Floats]:
    """Returns a course's figures. A stay's revenue, walk and call count on its first night."""
    stays = replay.stays
    is_tried = stays.arrival >= nights[0]

    def on_arrival(amounts: Floats | Integers) -> Floats:
        return np.asarray(
            np.bincount(stays.arrival[is_tried] - nights[0], amounts[is_tried], len(nights)), float
        )

    return {
        "occupancy": stays.by_night(course.held, int(nights[0]), len(nights)),
        "revenue": on_arrival(replay.revenue(course, terms.premium)),
        "walks": on_arrival(course.walked),
        "calls": on_arrival(course.called),
    }


def _forecast_columns(
    trial: HotelTrial, forecasts: list[HotelForecast], nights: Integers
) -> dict[str, Floats]:
    """Nights on which the hotel was closed are not scored."""
    book = RealBook(trial.stays, trial.calendar)
    longer = np.arange(nights[0] - _WARM_UP, nights[-1] + 1)
    occupied = np.nan_to_num(book.occupied(longer))
    is_open = ~is_closed(longer, occupied) & ~is_within(longer, trial.calendar.closed)
    is_scored, columns = longer[is_open] >= nights[0], {"logged_occupancy": occupied[_WARM_UP:]}
    for days in AHEAD:
        found = [each[is_scored] for each in book.forecast(forecasts, longer[is_open], days)]
        found.append(book.pickup(longer[is_open][is_scored], days))
        for name, values in zip(("forecast", "lower", "upper", "pickup"), found, strict=True):
            column = columns[f"{name}_{days}"] = np.full(len(nights), np.nan)
            column[is_open[_WARM_UP:]] = np.where(np.isnan(found[0]), np.nan, values)
    return columns | {"last_year_occupancy": book.occupied(nights - _YEAR)}


def _summary(table: dict[str, Floats], hindsight: float, gains: Floats) -> Row:
    total = {name: float(values.sum()) for name, values in table.items()}
    plain, base = total["first_come_revenue"], total["base_revenue"]
    row: Row = {
        "nights": len(table["rooms"]),
        "first_come_revenue": plain,
        "hindsight_revenue": hindsight,
        **{
            name: total[name]
            for name in ("base_revenue", "base_walks", "revenue", "walks", "calls")
        },
        **_interval("gain", gains),
        "opportunity": (base - plain) / (hindsight - plain) if hindsight > plain + 0.005 else None,
    }
    actual = table["logged_occupancy"]
    for days in AHEAD:
        ours, lower, upper, pickup = (
            table[f"{n}_{days}"] for n in ("forecast", "lower", "upper", "pickup")
        )
        scores = abs(ours - actual), abs(pickup - actual), (lower <= actual) & (actual <= upper)
        for name, values in zip(("error", "pickup_error", "held"), scores, strict=True):
            scored = values[~np.isnan(ours)]
            row[f"{name}_{days}"] = float(scored.mean()) if len(scored) else None
    return row


def _interval(name: str, gains: Floats) -> Row:
    """Returns the mean gain over the draws of who agrees, with its 95% interval."""
    mean, margin = float(gains.mean()), 0.0
    if len(gains) > 1:
        margin = float(special.stdtrit(DRAWS - 1, 0.975) * gains.std(ddof=1) / DRAWS**0.5)
    return {name: mean, f"{name}_lower": mean - margin, f"{name}_upper": mean + margin}


def _against_last_year(table: dict[str, Floats], rates: dict[int, LateRates]) -> Row:
    """Returns the errors of the rates, and of last year's occupancy on the forecast nights."""
    row: Row = {}
    misses = abs(table["last_year_occupancy"] - table["logged_occupancy"])
    for days in AHEAD:
        scored = misses[~np.isnan(misses + table[f"forecast_{days}"])]
        row[f"last_year_error_{days}"] = float(scored.mean()) if len(scored) else None
        row[f"rate_error_{days}"], row[f"last_year_rate_error_{days}"] = rates[days].errors()
    return row


def _cell(value: float) -> float | None:
    return None if np.isnan(value) else round(float(value), 2)
