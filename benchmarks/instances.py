"""Networks to measure on: large synthetic ones, and Topaloglu's from their published files."""

from typing import Any

import numpy as np

CURVES = {"early": [5, 4, 3, 1, 0, 0], "middle": [1, 2, 3, 3, 2, 1], "late": [0, 0, 1, 2, 3, 4]}
Scenario = dict[str, Any]


def poisson(mean: float) -> dict[str, Any]:
    return {"distribution": "poisson", "mean": round(float(mean), 3)}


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
            "demand": poisson(size),
            "curve": curve,
            "weights": weights,
            "no_purchase": none,
        }
        for name, weight in {} if choice else weights.items():
            products[name] |= {"demand": poisson(size * weight / (4 * none)), "curve": curve}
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
