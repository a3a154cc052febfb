"""Synthetic networks whose every size is drawn over orders of magnitude."""

import math
from typing import Any

import numpy as np

from benchmarks.instances import Scenario

_MOST_SEATS = 4000
"""In all, to keep one network to seconds."""


def diverse_network(seed: int) -> Scenario:
    """1 to 40 resources of 1 to 2,000 seats, fares from 1 to 10,000, tickets of 1 to 40 ways and 1
    to 100 periods, with a random choice of the model's features."""
    rng = np.random.default_rng([seed, 4])

    def spread(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    def some(count: int) -> list[str]:
        return rng.permutation(list(seats))[:count].tolist()

    def sell(uses: str, fare: float, mean: float, lateness: int) -> None:
        demand = {"distribution": "poisson", "mean": round(load * mean * spread(0.5, 2), 3)}
        if "wide" in features:
            demand |= {"distribution": "negative_binomial", "beta": round(spread(0.2, 10), 2)}
        curve = ("early", "middle", "late")[int(np.clip(lateness + rng.integers(-1, 2), 0, 2))]
        fare = round(min(max(fare * spread(0.8, 1.25), 1), 10_000), 2)
        products[f"P{len(products)}"] = {
            "uses": uses,
            "fare": fare,
            "demand": demand,
            "curve": curve,
        }

    count = int(spread(1, 41))
    usual = spread(1, min(1000, _MOST_SEATS / count))
    uneven = rng.choice([1.3, 20])
    seats = {
        f"R{n}": int(np.clip(usual * spread(1 / uneven, uneven), 1, 2000)) for n in range(count)
    }
    seats = {
        k: max(int(v * min(_MOST_SEATS / sum(seats.values()), 1)), 1) for k, v in seats.items()
    }
    chances = {"flexible": 0.5, "connections": 0.5, "upgrades": 0.2, "calls": 0.4, "moves": 0.2}
    chances |= {"markets": 0.25, "wide": 0.25, "steps": 0.2, "at_booking": 0.1}
    features = {name for name, chance in chances.items() if rng.random() < chance}
    low, ratio, load = spread(1, 1000), spread(1.3, rng.choice([5, 10_000])), spread(0.5, 3)
    products: dict[str, dict[str, Any]] = {}
    for name, size in seats.items():
        for rank in range(3):
            share = 0.5 / ratio ** (0.15 * rank)
            sell(name, low * ratio ** (rank / 2), share * size, rank)
    cheapest = list(products.values())[::3]
    for _ in range(count if "connections" in features and count > 1 else 0):
        legs, rank = some(rng.integers(2, 4)), int(rng.integers(3))
        fare = 0.8 * len(legs) * low * ratio ** (rank / 2)
        sell(" + ".join(legs), fare, 0.2 * min(map(seats.get, legs)), rank)
    tickets = int(spread(1, count + 1)) if "flexible" in features and count > 1 else 0
    for _ in range(tickets):
        ways = some(int(spread(2, count + 1)))
        mean = min(0.5 * sum(map(seats.get, ways)), 0.6 * sum(seats.values()) / tickets)
        if len(ways) > 2 and "connections" in features and rng.random() < 0.3:
            ways, mean = [f"{ways[0]} + {way}" for way in ways[1:]], 0.3 * seats[ways[0]]
        sell(" | ".join(ways), 0.8 * low * (1 + ("+" in ways[0])), mean, 0)
    offers = {}
    for product in cheapest[: int(spread(1, count + 1))]:
        feature, other = rng.choice(["upgrades", "calls", "moves"]), some(1)[0]
        if "calls" in features and (feature == "calls" or feature not in features):
            product["offer"] = "buyback"
        elif feature in features and other != product["uses"]:
            product |= (
                {"upgrades_to": other}
                if feature == "upgrades"
                else {"offer": "rebook", "moves_to": other}
            )
        if offer := product.get("offer"):
            offers[offer] = {"participation": [[0, 0], [1, 0.8]]}
    periods = int(spread(1, 101))
    clock = (np.arange(periods) + 0.5) / periods
    steep = spread(0.2, 6)
    curves = {"early": (1 - clock) ** steep, "middle": clock**0, "late": clock**steep}
    scenario: Scenario = {
        "model": "network",
        "resources": {name: {"capacity": size} for name, size in seats.items()},
        "products": products,
        "curves": {name: (each / each.max()).round(4).tolist() for name, each in curves.items()},
        "offers": offers,
        "policy": {f"premium_{name}": round(rng.uniform(0.1, 0.7), 2) for name in offers},
        "assign": "at_booking" if "at_booking" in features else "at_departure",
    }
    requests = sum(each["demand"]["mean"] for each in products.values())
    if "markets" in features:
        scenario["markets"] = _markets(products, rng)
    if "steps" in features and "wide" not in features:
        least = math.ceil(2 * (1 + steep) * requests / periods)
        if least * periods <= 50_000:
            scenario["steps"] = periods * int(spread(least, 100_000 // periods))
    return scenario


def _markets(products: dict[str, dict[str, Any]], rng: np.random.Generator) -> Scenario:
    """Takes over the demand of a few products at a time."""
    names, markets = rng.permutation(list(products)).tolist(), {}
    for number in range(max(len(names) // 8, 1)):
        own = names[4 * number : 4 * number + 4]
        demands = [products[name].pop("demand") for name in own]
        curve, *_ = [products[name].pop("curve") for name in own]
        weights = {name: each["mean"] + 0.001 for name, each in zip(own, demands, strict=True)}
        whole, none = sum(weights.values()), rng.uniform(0.05, 1)
        markets[f"M{number}"] = {
            "demand": demands[0] | {"mean": round(whole * (1 + none), 3)},
            "curve": curve,
            "weights": weights,
            "no_purchase": whole * none,
        }
    return markets
