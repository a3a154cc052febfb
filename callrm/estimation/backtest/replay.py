"""A departure's two policies, played on what was booked."""

from typing import Any, NamedTuple

import numpy as np

from callrm.estimation.backtest.trials import FareOutcome, Trial
from callrm.estimation.forecast.dated import FareForecast
from callrm.models.callable.flight import Flight
from callrm.models.callable.problem import CallableProblem
from callrm.models.protocol import Row
from callrm.probability.counts import Counts

INTERVAL = 0.9
_POLICY = ("booking_limit", "recall_price", "participation", "base_booking_limit", "gain")
COLUMNS = (
    *("flight", "date", "low_bookings", "high_bookings", "censored", "capacity"),
    *("low_fare", "high_fare", "low_mean", "high_mean", *_POLICY),
    *("replayed_gain", "completed_gain", "log_score", "pooled_log_score", "replayed_calls"),
    *("replayed_base_revenue", "gain_over_no_limit"),
    *(f"{side}_{part}" for side in ("low", "high") for part in ("beta", "lower", "upper", "held")),
)


class _Takings(NamedTuple):
    revenue: float
    calls: float
    base: float
    unlimited: float
    """The revenue without callables, and without turning away any low fare while there is room."""


def replay(trial: Trial, policy: Row) -> Row:
    """Returns the trial's row. `policy` is its row from `optimize`."""
    case, is_censored = trial.case, trial.low.closed or trial.high.closed
    sides = {"low": (case.low, trial.low), "high": (case.high, trial.high)}
    completed = played = _play(
        trial, policy, *({"values": [o.bookings]} for _, o in sides.values())
    )
    if is_censored:
        tails = (_completed(*side, case.capacity) for side in sides.values())
        completed = _play(trial, policy, *tails)
    row: Row = {
        "flight": trial.flight,
        "date": case.date,
        "low_bookings": trial.low.bookings,
        "high_bookings": trial.high.bookings,
        "censored": is_censored,
        "capacity": case.capacity,
        "low_fare": case.low.fare,
        "high_fare": case.high.fare,
        "low_mean": case.low.mean,
        "high_mean": case.high.mean,
        **{column: policy[column] for column in _POLICY},
        "replayed_gain": played.revenue - played.base,
        "completed_gain": completed.revenue - completed.base,
        "log_score": trial.log_score,
        "pooled_log_score": trial.pooled_log_score,
        "replayed_calls": played.calls,
        "replayed_base_revenue": played.base,
        "gain_over_no_limit": played.revenue - played.unlimited,
    }
    for side, (forecast, outcome) in sides.items():
        lower, upper = _interval(forecast.demand)
        row |= {
            f"{side}_beta": forecast.beta,
            f"{side}_lower": lower,
            f"{side}_upper": upper,
            f"{side}_held": _held(forecast, outcome, lower, upper),
        }
    return {column: row[column] for column in COLUMNS}


def _play(trial: Trial, policy: Any, low: dict[str, Any], high: dict[str, Any]) -> _Takings:
    """Returns the model's own expectations, for these tables of demand."""
    case, table = trial.case, {"distribution": "empirical"}
    problem = {
        "capacity": case.capacity,
        "low": {"fare": case.low.fare, "demand": table | low, "participation": case.participation},
        "high": {"fare": case.high.fare, "demand": table | high},
    }
    flight, limit = Flight(CallableProblem.model_validate(problem)), policy["booking_limit"]
    base = curve = flight.base()
    if policy["recall_price"] is not None:
        curve = flight.offering(policy["recall_price"], 0.0)
    plain = base.revenue[[policy["base_booking_limit"], case.capacity]].tolist()
    return _Takings(float(curve.revenue[limit]), float(curve.calls[limit]), *plain)


def _completed(forecast: FareForecast, outcome: FareOutcome, capacity: int) -> dict[str, Any]:
    """Returns the demand as the forecast has it given the bookings, as an empirical table."""
    if outcome.closed and outcome.bookings < capacity:
        chances = forecast.demand.capped(capacity)[outcome.bookings :]
        if (total := chances.sum()) > 0:
            likely = np.flatnonzero(chances > 1e-15 * total)
            values, weights = outcome.bookings + likely, chances[likely] / total
            return {"values": values.tolist(), "weights": weights.tolist()}
    return {"values": [outcome.bookings]}


def _interval(demand: Counts) -> tuple[int, int]:
    """Returns the whole bounds whose chance of holding the demand is nearest to `INTERVAL`."""
    lower, upper = (demand.reach((1 + sign * INTERVAL) / 2) for sign in (1, -1))
    ends = np.array([(a, b) for a in (lower, lower + 1) for b in (upper, upper - 1) if a <= b])
    chances = demand.at_least(ends[:, 0]) - demand.at_least(ends[:, 1] + 1)
    lower, upper = ends[abs(chances - INTERVAL).argmin()].tolist()
    return lower, upper


def _held(forecast: FareForecast, outcome: FareOutcome, lower: int, upper: int) -> float:
    """Whether demand lay in the interval or, if the fare sold out, the chance that it did."""
    if not outcome.closed or outcome.bookings > upper:
        return float(lower <= outcome.bookings <= upper)
    seen, inside, beyond = forecast.demand.at_least(
        [outcome.bookings, max(outcome.bookings, lower), upper + 1]
    )
    return float((inside - beyond) / seen)
