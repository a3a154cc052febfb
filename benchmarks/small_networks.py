"""Random networks that are small enough for `exact`. All are synthetic."""

from typing import Any

import numpy as np

from benchmarks.instances import CURVES, Scenario, poisson


def small_network(seed: int, choice: bool = False) -> Scenario:
    """Two or three legs, with one or two of calls, moves, flexible tickets and connections."""
    rng = np.random.default_rng(seed)
    legs = ["A", "B", "C"][: rng.integers(2, 4)]
    seats = {leg: int(rng.integers(4, 9 if len(legs) > 2 else 13)) for leg in legs}
    routes = {leg: min(seats[leg], 12) for leg in legs}
    if rng.random() < 0.6:
        routes[f"A + {legs[-1]}"] = min(seats.values()) / 2
    products: dict[str, dict[str, Any]] = {}
    for uses, size in routes.items():
        low, load = rng.uniform(70, 150) * (1 + 0.6 * uses.count("+")), rng.uniform(0.7, 1.3)
        for name, factor, share, curve in (
            ("low", 1, rng.uniform(0.5, 0.9), rng.choice(["early", "early", "middle"])),
            ("high", rng.uniform(1.7, 3.5), rng.uniform(0.25, 0.55), "late"),
        ):
            products[f"{uses.replace(' + ', '')}-{name}"] = {
                "uses": uses,
                "fare": round(low * factor),
                "demand": poisson(size * load * share),
                "curve": str(curve),
            }
    features = set(rng.choice(["call", "call", "flexible", "flexible", "move", "upgrade"], 2))
    if "call" in features:
        lows = [name for name in products if name.endswith("low") and name != "A-low"]
        for name in rng.permutation(lows)[:2]:
            products[name]["offer"] = "buyback"
    if "move" in features:
        products["A-low"] |= {"offer": "rebook", "moves_to": "B"}
    if "upgrade" in features:
        products["A-high"]["upgrades_to"] = "B"
    if "flexible" in features or features == {"upgrade"}:
        uses = "A + C | B + C" if len(legs) > 2 and rng.random() < 0.5 else "A | B"
        fare = (
            0.85 * min(products[f"{leg}-low"]["fare"] for leg in "AB") * (1.6 if "+" in uses else 1)
        )
        demand = poisson(rng.uniform(3, 8))
        products["any"] = {"uses": uses, "fare": round(fare), "demand": demand, "curve": "early"}
    offers = {each["offer"] for each in products.values() if "offer" in each}
    scenario = _scenario(seats, products) | {
        "offers": {name: {"participation": [[0, 0], [0.8, 1]]} for name in sorted(offers)},
        "policy": {f"premium_{name}": round(rng.uniform(0.2, 0.5), 2) for name in sorted(offers)},
    }
    return scenario | {"markets": _two_markets(products, rng)} if choice else scenario


def tiny_network(seed: int) -> Scenario:
    """The decomposition's hardest kind: two to four seats a leg, heavy demand, and upgrades."""
    scenario, rng = small_network(seed, choice=seed % 2 == 1), np.random.default_rng([seed, 1])
    legs = scenario["resources"]
    before = sum(each["capacity"] for each in legs.values())
    for each in legs.values():
        each["capacity"] = int(rng.integers(2, 5))
    scenario["products"]["B-low"]["upgrades_to"] = f"A + {list(legs)[-1]}" if len(legs) > 2 else "A"
    scale = sum(each["capacity"] for each in legs.values()) / before * rng.uniform(1, 1.6)
    assign = str(rng.choice(["at_booking", "at_departure"]))
    return scenario | {"demand_scale": round(scale, 3), "assign": assign}


def parallel_flights(seed: int) -> Scenario:
    """Two or three flights of a few seats that stand in for each other, and a ticket for any."""
    rng = np.random.default_rng([seed, 2])
    legs = ["A", "B", "C"][: rng.integers(2, 4)]
    seats = {leg: int(rng.integers(2, 7 if len(legs) > 2 else 10)) for leg in legs}
    low, factor = rng.uniform(100, 180), rng.uniform(1.6, 3)
    products: dict[str, dict[str, Any]] = {
        f"{leg}-{name}": {"uses": leg, "fare": round(fare * rng.uniform(0.9, 1.1))}
        for leg in legs
        for name, fare in (("low", low), ("high", low * factor))
    }
    products["any"] = {"uses": " | ".join(legs), "fare": round(low * rng.uniform(0.65, 0.9))}
    scenario, total, markets = _scenario(seats, products), sum(seats.values()), {}
    sizes = {"early": total * rng.uniform(0.7, 1.6), "late": total * rng.uniform(0.3, 0.7)}
    for curve, size in sizes.items():
        own = [name for name in products if name.endswith("high") == (curve == "late")]
        weights = dict(zip(own, rng.uniform(0.5, 3, len(own)).round(2).tolist(), strict=True))
        whole = sum(weights.values())
        if seed % 3 == 0:
            for name, weight in weights.items():
                products[name] |= {"demand": poisson(size * weight / whole), "curve": curve}
            continue
        if curve == "late":
            weights |= {f"{leg}-low": round(rng.uniform(0, 2), 2) for leg in legs}
        none = round(whole * rng.uniform(0.05, 0.7), 2)
        demand = poisson(size * (1 + none / whole))
        markets[curve] = {"demand": demand, "curve": curve, "weights": weights, "no_purchase": none}
    return scenario | {"markets": markets}


def tangled_network(seed: int) -> Scenario:
    """Two to seven legs with no story behind them: ways, fares, offers and markets are random."""
    rng = np.random.default_rng([seed, 3])
    legs = list("ABCDEFG"[: rng.integers(2, 8)])
    seats = {leg: int(rng.integers(1, 1 + 16 // len(legs))) for leg in legs}
    count = int(rng.integers(2 * len(legs), 3 * len(legs) + 2))
    means = rng.dirichlet([3] * count) * sum(seats.values()) * rng.uniform(0.8, 1.6)

    def any_way() -> str:
        return " + ".join(sorted(rng.permutation(legs)[: rng.choice([1, 1, 1, 2, 2, 3])]))

    products: dict[str, dict[str, Any]] = {}
    for number, mean in enumerate(means):
        way, other, level = any_way(), any_way(), rng.uniform(60, 400)
        curve = list(CURVES)[int(np.clip(level // 135 + rng.integers(-1, 2), 0, 2))]
        product = {"uses": way, "fare": round(level * (1 + 0.5 * way.count("+")))}
        features = [
            {"uses": f"{way} | {other}"},
            {"upgrades_to": other},
            {"offer": "deal"},
            {"offer": "deal", "moves_to": other},
        ]
        product |= features[rng.integers(4)] if number < 2 and other != way else {}
        products[f"P{number}"] = product | {"demand": poisson(mean), "curve": curve}
    scenario = _scenario(seats, products)
    scenario["assign"] = str(rng.choice(["at_booking", "at_departure", "at_departure"]))
    if any("offer" in each for each in products.values()):
        scenario["offers"] = {"deal": {"participation": [[0, 0], [0.8, 1]]}}
        scenario["policy"] = {"premium_deal": round(rng.uniform(0.15, 0.6), 2)}
    if seed % 2:
        names = rng.permutation(list(products))[: rng.integers(2, 7)].tolist()
        weights = {name: products[name].pop("demand")["mean"] for name in names}
        curve, *_ = (products[name].pop("curve") for name in names)
        whole, none = sum(weights.values()), rng.uniform(0.1, 1)
        market = {"demand": poisson(whole * (1 + none)), "curve": curve, "weights": weights}
        scenario["markets"] = {"all": market | {"no_purchase": round(whole * none, 2)}}
    return scenario


def _scenario(seats: dict[str, int], products: dict[str, dict[str, Any]]) -> Scenario:
    resources = {leg: {"capacity": count} for leg, count in seats.items()}
    return {"model": "network", "resources": resources, "products": products, "curves": CURVES}


def _two_markets(products: dict[str, dict[str, Any]], rng: np.random.Generator) -> Scenario:
    """Takes over the demand of the products on A and B, for segments that share them."""
    names = [name for name in products if name in ("A-low", "A-high", "B-low", "B-high", "any")]
    means = {name: products[name].pop("demand")["mean"] for name in names}
    markets = {}
    for title, curve, own in (("leisure", "early", False), ("business", "late", True)):
        likes = {name: name.endswith("high") == own for name in names}
        weights = {
            name: means[name] * (1 if likes[name] else rng.uniform(0, 0.4)) for name in names
        }
        none = sum(weights.values()) * rng.uniform(0.2, 0.8)
        markets[title] = {
            "demand": poisson(1.5 * sum(means[name] for name in names if likes[name])),
            "curve": curve,
            "weights": {name: round(weight, 2) for name, weight in weights.items()},
            "no_purchase": round(none, 2),
        }
    return markets
