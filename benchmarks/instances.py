"""Networks to measure on: synthetic ones, and Topaloglu's from their published files."""

from typing import Any

import numpy as np

CURVES = {"early": [5, 4, 3, 1, 0, 0], "middle": [1, 2, 3, 3, 2, 1], "late": [0, 0, 1, 2, 3, 4]}
Scenario = dict[str, Any]


def _poisson(mean: float) -> dict[str, Any]:
    return {"distribution": "poisson", "mean": round(float(mean), 3)}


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
                "demand": _poisson(size * load * share),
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
        demand = _poisson(rng.uniform(3, 8))
        products["any"] = {"uses": uses, "fare": round(fare), "demand": demand, "curve": "early"}
    offers = {each["offer"] for each in products.values() if "offer" in each}
    scenario = {
        "model": "network",
        "resources": {leg: {"capacity": count} for leg, count in seats.items()},
        "products": products,
        "curves": CURVES,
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
            "demand": _poisson(1.5 * sum(means[name] for name in names if likes[name])),
            "curve": curve,
            "weights": {name: round(weight, 2) for name, weight in weights.items()},
            "no_purchase": round(none, 2),
        }
    return markets


def in_turn(seats: int, fares: list[float], demands: list[Scenario]) -> tuple[Scenario, Scenario]:
    """Classes that book one after another on one flight, as a network and as a `multifare`."""
    classes = [
        {"name": f"c{n}", "fare": fare, "demand": demand}
        for n, (fare, demand) in enumerate(zip(fares, demands, strict=True))
    ]
    network = {
        "model": "network",
        "resources": {"flight": {"capacity": seats}},
        "products": {
            c["name"]: {
                "uses": "flight",
                "fare": c["fare"],
                "demand": c["demand"],
                "curve": c["name"],
            }
            for c in classes
        },
        "curves": {c["name"]: [int(c is other) for other in classes] for c in classes},
    }
    return network, {"model": "multifare", "capacity": seats, "classes": classes}


def hub(choice: bool) -> Scenario:
    """100 legs, and 1,000 markets of ten products: five fares on each of two connections."""
    rng = np.random.default_rng(0)
    pairs = [(a, b) for a in range(25) for b in range(25) if a != b]
    products: dict[str, dict[str, Any]] = {}
    markets = {}
    for number, pair in enumerate(rng.integers(len(pairs), size=1000)):
        (origin, end), level, size = pairs[pair], rng.uniform(80, 200), rng.uniform(6, 18)
        curve, weights = list(CURVES)[number % 3], {}
        for bank in "12":
            for rank, factor in enumerate((1, 1.3, 1.7, 2.3, 3.2)):
                weights[name := f"M{number}-{bank}-{rank}"] = rng.uniform(0.5, 1.5) / factor**1.5
                uses = f"in{origin}-{bank} + out{end}-{bank}"
                products[name] = {
                    "uses": uses,
                    "fare": round(level * factor * (1 + number % 3 / 3)),
                }
        none = sum(weights.values()) / 3
        markets[f"M{number}"] = {
            "demand": _poisson(size),
            "curve": curve,
            "weights": weights,
            "no_purchase": none,
        }
        for name, weight in {} if choice else weights.items():
            products[name] |= {"demand": _poisson(size * weight / (4 * none)), "curve": curve}
    legs = [f"{way}{spoke}-{bank}" for way in ("in", "out") for spoke in range(25) for bank in "12"]
    scenario = {
        "model": "network",
        "resources": {leg: {"capacity": 120} for leg in legs},
        "products": products,
        "curves": CURVES,
    }
    return scenario | {"markets": markets} if choice else scenario


def topaloglu(text: str) -> Scenario:
    """A request between two spokes takes both legs through the hub, which is location 0."""
    rows = iter(
        line.replace("[", " ").replace("]", " ").split()
        for line in text.splitlines()
        if line.strip() and not line.startswith("#")
    )
    steps = int(next(rows)[0])
    legs = [next(rows) for _ in range(int(next(rows)[0]))]
    fares = {"-".join(r[:3]): float(r[3]) for r in [next(rows) for _ in range(int(next(rows)[0]))]}
    curves: dict[str, list[float]] = {name: [] for name in fares}
    for row in rows:
        for at in range(1, len(row), 4):
            curves["-".join(row[at : at + 3])].append(float(row[at + 3]))
    products = {}
    for name, fare in fares.items():
        origin, end, _ = name.split("-")
        uses = f"{origin}>{end}" if "0" in (origin, end) else f"{origin}>0 + 0>{end}"
        demand = {"distribution": "poisson", "mean": sum(curves[name])}
        products[name] = {"uses": uses, "fare": fare, "demand": demand, "curve": name}
    return {
        "model": "network",
        "steps": steps,
        "resources": {f"{origin}>{end}": {"capacity": int(seats)} for origin, end, seats in legs},
        "products": products,
        "curves": curves,
    }
