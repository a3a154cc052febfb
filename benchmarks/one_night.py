"""The optimum of one night, by a dynamic program over the numbers of bookings on hand.

It takes two Poisson segments, `low` and `high`, of one room and one rate each. The state counts the
firm low bookings, the callable ones and the high ones. Each day is cut into short steps with at
most one request, and two numbers of steps are extrapolated to continuous time.
"""

from typing import Any

import numpy as np
from scipy import stats


def one_night(
    rooms: int,
    days: int,
    walk_cost: float,
    low: dict[str, Any],
    high: dict[str, Any],
    notice: int,
    premium: float,
    share: float,
) -> dict[str, Any]:
    """The scenario. Each segment has a `mean`, a `rate`, a `lead` and `cancels`."""
    segments = {
        name: {"demand": {"distribution": "poisson", "mean": each["mean"]}}
        | {key: each[key] for key in ("rate", "lead", "cancels")}
        for name, each in (("low", low), ("high", high))
    }
    segments["low"]["offer"] = "buyback"
    night = str(np.datetime64("2026-03-01") + days)
    return {
        "model": "hotel",
        "rooms": rooms,
        "today": "2026-03-01",
        "first_arrival": night,
        "last_arrival": night,
        "walk_cost": walk_cost,
        "segments": segments,
        "offers": {"buyback": {"participation": [[premium, share]], "notice": notice}},
        "policy": {"premium_buyback": premium},
    }


def random_night(seed: int) -> dict[str, Any]:
    """Synthetic, from 4 to 30 rooms."""
    rng = np.random.default_rng(seed)
    rooms, days = int(rng.integers(4, 31)), int(rng.integers(3, 22))
    middle, rate = int(rng.integers(1, days)), float(rng.integers(60, 150))

    def segment(load: float, rate: float, same_day: float, late: float) -> dict[str, Any]:
        no_shows = rng.choice([0, rng.uniform(0, 0.15)], p=[0.2, 0.8])
        return {
            "mean": round(load * rooms, 1),
            "rate": round(rate),
            "lead": [[0, same_day], [middle, same_day + (1 - same_day) * late], [days, 1]],
            "cancels": [[0, no_shows], [days, no_shows + rng.uniform(0, 0.35)]],
        }

    low = segment(rng.uniform(0.6, 2), rate, rng.uniform(0, 0.1), rng.uniform(0, 0.5))
    dear = rate * rng.uniform(1.3, 3.2)
    high = segment(rng.uniform(0.2, 0.9), dear, rng.uniform(0.05, 0.5), rng.uniform(0.5, 1))
    offer = int(rng.choice([0, 0, 1, 2])), round(rng.uniform(0.1, 0.7), 2), rng.uniform(0.1, 0.6)
    return one_night(rooms, days, round(rate * rng.uniform(0.5, 5)), low, high, *offer)


def optimum(scenario: dict[str, Any], with_offer: bool) -> float:
    coarse, fine = (_value(scenario, with_offer, steps) for steps in (5, 10))
    return 2 * fine - coarse


def _value(scenario: dict[str, Any], with_offer: bool, steps_a_request: int) -> float:
    low, high = scenario["segments"]["low"], scenario["segments"]["high"]
    offer, premium = scenario["offers"]["buyback"], scenario["policy"]["premium_buyback"]
    share = np.interp(premium, *np.transpose(offer["participation"])) * with_offer
    days = (np.datetime64(scenario["last_arrival"]) - np.datetime64(scenario["today"])).item().days
    lows, highs = (_most_held(scenario["rooms"], each) for each in (low, high))
    callables = min(lows, int(stats.binom.isf(1e-4, lows, share)) + 1) if share else 0
    value = _revenue(scenario, np.arange(lows + callables + 1)[:, None], np.arange(highs + 1))
    value = value[:, None]  # At [firm, callable, high].
    for left in range(days + 1):
        if left == offer["notice"]:
            value = _after_calls(value[:, 0], lows, callables, premium * low["rate"])
        for axis, segment in enumerate((low, low, high)):
            value = before_cancellations(value, axis, segment, left)
        means = [each["demand"]["mean"] * rise(each["lead"], left) for each in (low, high)]
        steps = steps_a_request * int(np.ceil(sum(means) + 1e-9))
        taking = share if left >= offer["notice"] else 0.0
        for _ in range(steps):
            firm, callable_, dear = (one_more(value, axis) for axis in range(3))
            cheap = (1 - taking) * firm + taking * callable_
            value = value + (means[0] * cheap.clip(0) + means[1] * dear.clip(0)) / steps
    return float(value[0, 0, 0])


def _most_held(rooms: int, segment: dict[str, Any]) -> int:
    useful = 1.2 * rooms / (1 - segment["cancels"][-1][1]) + 6
    return int(min(useful, stats.poisson.isf(1e-6, segment["demand"]["mean"]) + 1))


def _revenue(scenario: dict[str, Any], lows: Any, highs: Any) -> Any:
    """Of the guests who come. The low ones are walked first."""
    rooms, rates = scenario["rooms"], [each["rate"] for each in scenario["segments"].values()]
    housed = np.minimum(highs, rooms)
    walks = np.maximum(lows + highs - rooms, 0)
    paid = rates[1] * housed + rates[0] * np.minimum(lows, rooms - housed)
    return 1.0 * paid - scenario["walk_cost"] * walks


def _after_calls(value: Any, lows: int, callables: int, payment: float) -> Any:
    """From the value at [low, high]. A guest who is not called is firm from now on."""
    best = [value[: lows + 1]]
    for held in range(1, callables + 1):
        best.append(np.maximum(value[held : held + lows + 1], best[-1] - payment))
    return np.stack(best, axis=1)


def rise(curve: list[list[float]], left: int) -> float:
    return _at(curve, left) - _at(curve, left - 1)


def _at(curve: list[list[float]], left: int) -> float:
    return float(np.interp(left, *np.transpose(curve))) if left >= 0 else 0.0


def before_cancellations(value: Any, axis: int, segment: dict[str, Any], left: int) -> Any:
    keeps = (1 - _at(segment["cancels"], left)) / (1 - _at(segment["cancels"], left - 1))
    counts = np.arange(value.shape[axis])
    chances = stats.binom.pmf(counts, counts[:, None], keeps)
    return np.moveaxis(np.tensordot(chances, value, (1, axis)), 0, axis)


def one_more(value: Any, axis: int) -> Any:
    """What one more booking adds; nothing at the edge of the table."""
    return np.diff(value, axis=axis, append=value.take([-1], axis))
