"""What the chosen policy gains if a forecast is wrong, and what else could explain its gain."""

from collections.abc import Callable, Mapping
from functools import cache, partial

import numpy as np

from callrm.models.advice import Source
from callrm.models.forecasts import Forecast, Path, changed, simulated_forecast
from callrm.models.hotel.booking.estimates import outcomes
from callrm.models.hotel.inputs.hotel import Hotel, tilted
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.inputs.sections import Curve
from callrm.models.hotel.solver import HotelResult
from callrm.probability import Floats
from callrm.probability.moments import Mean
from callrm.schema.distributions import Demand

CERTAIN = (
    *("rooms", "today", "first_arrival", "last_arrival", "walk_cost", "least_gain", "policy.*"),
    *("bookings.*", "calendar.*.rooms", "calendar.*.closed", "*.offer", "*.notice", "*.asked"),
    *("rooms.*", "*.any_of", "*.commission", "*.cost", "*.cancellation_fee", "*.room"),
    "calendar.*.min_nights",
)
_Change = Callable[..., object]


def _times(value: float, factor: float) -> float:
    return value * factor


def _longer(shares: Mapping[int, float], factor: float) -> Mapping[int, float]:
    """Returns the shares with so many times their mean, as far as these sizes allow."""
    sizes, own = np.array(list(shares)), np.array(list(shares.values()))
    mean = np.array([factor * (sizes @ own) / own.sum()])
    return dict(zip(shares, tilted(own, sizes, mean)[0].tolist(), strict=True))


def _earlier(lead: Curve, factor: float) -> Curve:
    return tuple((days * factor, share) for days, share in lead)


def _likelier(cancels: Curve, factor: float) -> Curve:
    return tuple((days, min(chance * factor, 1.0)) for days, chance in cancels)


def _of_segments(key: str) -> Path:
    return "segments", "*", key


def _of_dates(key: str) -> Path:
    return "calendar", "*", key, "*"


_DEMAND_BY_DATE = (_of_dates("demand"), ("calendar", "*", "demand_scale"))
_UNCERTAIN: dict[str, dict[Path, _Change]] = {
    "All demand": {("demand_scale",): _times},
    "Spread of demand": {_of_segments("demand"): Demand.widened, _of_dates("demand_sd"): _times},
    "The level of rates": dict.fromkeys(
        (_of_segments("rate"), _of_segments("rate_sd"), _of_dates("rate")), _times
    ),
    "The chance of cancelling": {_of_segments("cancels"): _likelier},
    "Lead time": {_of_segments("lead"): _earlier},
    "Length of stay": {_of_segments("nights"): _longer, _of_dates("nights"): _times},
    "The size of parties": {_of_segments("party"): _longer},
}


def forecasts(problem: HotelProblem, result: HotelResult) -> list[Forecast]:
    hotel, _, base, policy, *_ = result.workings
    samples = 2 if policy is base else result.workings.settings.forecast.samples(hotel.work)

    def gain(truth: Hotel, participation: Floats | float = 1.0) -> Mean:
        (mean := Mean()).add(outcomes(truth, [policy, base], samples, participation)[0] @ [1, -1])
        return mean

    forecast = partial(simulated_forecast, right=cache(lambda: gain(hotel)), gain=result.gain)

    def under(changes: dict[Path, _Change], factor: float) -> Mean:
        return gain(Hotel.of(_truth(problem, changes, factor)))

    found = [
        forecast(name, [*changes, *_DEMAND_BY_DATE], partial(under, changes))
        for name, changes in _UNCERTAIN.items()
        if _truth(problem, changes, 2.0) != problem
    ]
    for name in problem.offers:
        own = hotel.has_offer(name)
        if policy.terms["share"][own].any():
            taking = partial(lambda own, factor: gain(hotel, np.where(own, factor, 1.0)), own)
            found.append(forecast(f'Participation in "{name}"', [("offers", name)], taking))
    return found


def _truth(problem: HotelProblem, changes: dict[Path, _Change], factor: float) -> HotelProblem:
    for path, change in changes.items():
        problem = changed(problem, path, partial(change, factor=factor))
    return problem


_FIXED_FORECAST = Source(
    "a fixed forecast",
    "if the hotel revises it from the requests so far",
    HotelProblem.revising,
    "the forecast cannot be revised as requests come in",
)


def sources(problem: HotelProblem, result: HotelResult) -> list[Source]:
    return [_FIXED_FORECAST] if (result.workings.hotel.excess > 0).any() else []


def gain_again(problem: HotelProblem, result: HotelResult, at_least: bool) -> float:
    """Returns the gain under a revised forecast, at the same premiums. It has no quick bound.

    A change that cannot be told from none counts as none.
    """
    if at_least:
        return -np.inf
    hotel, _, base, policy, _, _, settings = result.workings
    policies = [each._replace(revises=flag) for flag in (True, False) for each in (policy, base)]
    for effort in (settings.forecast, settings.estimate):
        change = Mean()
        change.add(outcomes(hotel, policies, effort.samples(hotel.work))[0] @ [1, -1, -1, 1])
        # A rough figure will do, unless it would have the advice blame this source.
        if change.value > -result.gain / 2:
            break
    return result.gain + float(change.value if abs(change.value) > 2 * change.error else 0.0)
