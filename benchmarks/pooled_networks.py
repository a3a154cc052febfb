"""Synthetic networks of many parallel flights, with tickets for any of several."""

import numpy as np

from benchmarks.instances import Scenario, poisson


def any_of(flights: int, seats: int) -> Scenario:
    """One cheap ticket for any flight, beside each flight's own dear demand."""
    legs = [f"R{n}" for n in range(flights)]
    products = {leg: {"uses": leg, "fare": 200, "demand": poisson(0.6 * seats)} for leg in legs}
    products["any"] = {"uses": " | ".join(legs), "fare": 80, "demand": poisson(flights * seats)}
    return {
        "model": "network",
        "resources": {leg: {"capacity": seats} for leg in legs},
        "products": products,
    }


def any_of_neighbours(flights: int, seats: int, width: int, step: int) -> Scenario:
    """The same flights, with a cheap ticket for `width` of them in a row from every `step`-th."""
    scenario, firsts = any_of(flights, seats), range(0, flights - width + 1, step)
    legs, products = list(scenario["resources"]), scenario["products"]
    cheap = products.pop("any") | {"demand": poisson(0.6 * flights * seats / len(firsts))}
    for first in firsts:
        products[f"any{first}"] = cheap | {"uses": " | ".join(legs[first : first + width])}
    return scenario


def overlapping(seed: int, flights: int, seats: int, width: int, in_a_row: bool) -> Scenario:
    """A ticket for each of many sets of flights: neighbours in a row, or any. All book evenly."""
    rng, legs = np.random.default_rng(seed), [f"R{n}" for n in range(flights)]
    products = {
        leg: {
            "uses": leg,
            "fare": round(rng.uniform(150, 300)),
            "demand": poisson(seats * rng.uniform(0.3, 1.0)),
        }
        for leg in legs
    }
    firsts = range(0, flights - width + 1, max(width // 2, 1))
    for first in firsts:
        ways = legs[first : first + width] if in_a_row else rng.permutation(legs)[:width]
        products[f"any{first}"] = {
            "uses": " | ".join(ways),
            "fare": round(rng.uniform(60, 130)),
            "demand": poisson(flights * seats / len(firsts) * rng.uniform(0.2, 1.0)),
        }
    resources = {leg: {"capacity": seats} for leg in legs}
    return {"model": "network", "resources": resources, "products": products}
