"""Synthetic hotels for the benchmarks and the tests."""

from datetime import date, timedelta
from typing import Any

import numpy as np

TODAY = date(2026, 1, 1)
_WEEK = {1: 0.2, 2: 0.25, 3: 0.22, 4: 0.13, 5: 0.07, 6: 0.03, 7: 0.07, 10: 0.02, 14: 0.01}
_SHORT = {1: 0.45, 2: 0.3, 3: 0.15, 4: 0.07, 5: 0.03}


def _segment(rooms: int, load: float, rate: float, nights: dict[int, float], **keys: Any) -> Any:
    """`load` is its demand that would stay, as a share of the rooms."""
    party = keys.get("party", {1: 1})
    size = sum(n * s for n, s in nights.items()) * sum(n * s for n, s in party.items())
    mean = load * rooms / size / (1 - 0.6 * keys["cancels"][-1][1])
    demand = {"distribution": "negative_binomial", "mean": round(mean, 3), "beta": 1}
    return {"demand": demand, "rate": rate, "rate_sd": 0.25 * rate, "nights": nights, **keys}


def city_hotel(rooms: int = 226, nights: int = 365, load: float = 1.15) -> dict[str, Any]:
    """Five segments with a season, which open for booking half a year before the first night."""
    cancels = [[0, 0.02], [7, 0.12], [30, 0.28], [180, 0.5]]
    early, usual = [[0, 0.01], [30, 0.2], [180, 1]], [[0, 0.04], [7, 0.2], [45, 0.6], [180, 1]]
    late = [[0, 0.15], [7, 0.6], [30, 0.9], [90, 1]]
    common = {"cancels": cancels, "offer": "buyback"}
    firm = {"cancels": [[0, 0.03], [30, 0.15]]}
    groups = {1: 0.4, 2: 0.2, 5: 0.2, 10: 0.15, 25: 0.05} if rooms > 50 else {1: 0.7, 2: 0.3}
    segments = {
        "tours": _segment(rooms, 0.25 * load, 85, _WEEK, lead=early, **common),
        "groups": _segment(
            rooms, 0.1 * load, 80, _SHORT, lead=early, party=groups, cancels=cancels
        ),
        "web": _segment(rooms, 0.42 * load, 120, _WEEK, lead=usual, **common),
        "direct": _segment(rooms, 0.13 * load, 135, _WEEK, lead=late, **firm),
        "business": _segment(rooms, 0.1 * load, 170, _SHORT, lead=late, **firm),
    }
    first, calendar = TODAY + timedelta(180 if nights < 500 else 0), {}
    for day in (first + timedelta(n) for n in range(nights)):
        season = 1 + 0.25 * np.sin(2 * np.pi * (day - first).days / min(nights, 365))
        weekend = 1.25 if day.weekday() in (3, 4) else 0.9
        calendar[str(day)] = {
            "demand": {n: s["demand"]["mean"] * season * weekend for n, s in segments.items()},
            "rate": {name: each["rate"] * season for name, each in segments.items()},
        }
    return {
        "model": "hotel",
        "rooms": rooms,
        "today": str(TODAY),
        "first_arrival": str(first),
        "last_arrival": max(calendar),
        "walk_cost": 300,
        "segments": segments,
        "calendar": calendar,
        "offers": {"buyback": {"participation": [[0, 0], [1, 0.5]]}},
    }


def random_week(seed: int, is_tiny: bool = False) -> tuple[dict[str, Any], dict[str, Any]]:
    """Seven arrival dates without cancellations, as a hotel and as a network with daily periods."""
    rng = np.random.default_rng(seed)
    rooms, longest, ahead = int(rng.integers(8, 120)), int(rng.integers(2, 8)), 14
    if is_tiny:
        rooms, longest = 1 + seed % 3, int(rng.integers(2, 7 - seed % 3 * 2 + seed % 3 // 2))
    segments: dict[str, Any] = {}
    for name, rate, lateness in (("low", 1, 0.3), ("mid", 1.5, 1), ("high", 2.5, 4)):
        shares = rng.dirichlet(np.ones(longest))
        mean = rooms * rng.uniform(0.2, 0.8) / (shares @ np.arange(1, longest + 1))
        made = 1 - (1 - np.arange(1, ahead + 2) / (ahead + 1)) ** (lateness * rng.uniform(0.5, 2))
        segments[name] = {
            "demand": {"distribution": "poisson", "mean": mean},
            "rate": round(100 * rate * rng.uniform(0.85, 1.15)),
            "nights": dict(enumerate(shares.tolist(), 1)),
            "lead": [list(point) for point in enumerate(made.tolist())],
        }
    first = TODAY + timedelta(ahead)
    dates = {"today": TODAY, "first_arrival": first, "last_arrival": first + timedelta(6)}
    hotel = {"model": "hotel", "rooms": rooms, "walk_cost": 10_000, "segments": segments}
    return hotel | {key: str(day) for key, day in dates.items()}, _network(rooms, segments, longest)


def _network(rooms: int, segments: dict[str, Any], longest: int) -> dict[str, Any]:
    curves, products = {}, {}
    for name, each in segments.items():
        by_day = np.diff([share for _, share in each["lead"]], prepend=0)[::-1].tolist()
        for arrival in range(7):
            curves[f"{name}-{arrival}"] = [0] * arrival + by_day + [0] * (6 - arrival)
            for length, share in each["nights"].items():
                products[f"{name}-{arrival}-{length}"] = {
                    "uses": " + ".join(f"n{arrival + night}" for night in range(length)),
                    "fare": each["rate"] * length,
                    "demand": {"distribution": "poisson", "mean": each["demand"]["mean"] * share},
                    "curve": f"{name}-{arrival}",
                }
    resources = {f"n{night}": {"capacity": rooms} for night in range(6 + longest)}
    return {"model": "network", "resources": resources, "products": products, "curves": curves}


def unusual_hotel(seed: int) -> dict[str, Any]:
    """Rooms, stays, parties, walk costs and demand each span orders of magnitude."""
    rng = np.random.default_rng(seed)

    def spanning(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    rooms, load, count = round(spanning(1, 150)), spanning(0.4, 5), int(rng.integers(1, 4))
    segments, cancelling = {}, rng.choice([0, 0.1, 0.3, 0.6])
    for name, share in zip("abc", rng.dirichlet(np.full(count, 2)), strict=False):
        lengths = np.unique([round(spanning(1, 15)) for _ in range(rng.integers(1, 4))])
        sizes = np.unique([1, round(spanning(1, 1.5 * rooms + 1))]) if rng.random() < 0.4 else [1]
        nights = dict(zip(lengths.tolist(), rng.dirichlet(np.ones(len(lengths))), strict=True))
        party = dict(zip(map(int, sizes), rng.dirichlet([4, 1][: len(sizes)]), strict=True))
        size = np.prod([sum(n * each for n, each in own.items()) for own in (nights, party)])
        rate, ahead = round(spanning(50, 300)), int(rng.integers(2, 40))
        mean, beta = load * share * rooms / size, float(rng.choice([0, 0, 1]))
        segments[name] = {
            "demand": {"distribution": "negative_binomial", "mean": mean, "beta": beta},
            "rate": rate,
            "rate_sd": rate * rng.choice([0, 0.1, 0.3]),
            "nights": nights,
            "party": party,
            "lead": [[0, rng.uniform(0, 0.2)], [ahead, 1]],
            "cancels": [[0, cancelling * rng.uniform(0, 0.4)], [ahead, cancelling]],
        }
    first = TODAY + timedelta(40)
    dates = {"today": TODAY, "first_arrival": first, "last_arrival": first + timedelta(27)}
    hotel = {"model": "hotel", "rooms": rooms, "walk_cost": round(spanning(10, 1e5))}
    return hotel | {key: str(day) for key, day in dates.items()} | {"segments": segments}
