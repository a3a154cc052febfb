"""The network model by its definition, for tiny networks."""

from functools import cache
from itertools import combinations, product

import numpy as np
from hypothesis import strategies as st

from tests.helpers import (
    poisson,
)


def ways_of(text):
    return [tuple(way.split(" + ")) for way in text.split(" | ")] if text else []


def cheapest(tickets, seats):
    """Each ticket is a tuple of (way, cost)."""
    costs = (
        sum(cost for _, cost in choice)
        for choice in product(*tickets)
        if all(sum(leg in way for way, _ in choice) <= count for leg, count in seats.items())
    )
    return min(costs, default=np.inf)


def brute_force(scenario, premium=0.3):
    """The definition itself: every set of open products in every step, and every settlement."""
    seats = {name: each["capacity"] for name, each in scenario["resources"].items()}
    products, steps = scenario["products"], scenario["steps"]
    share = np.interp(premium, *zip(*scenario["offers"]["deal"]["participation"], strict=True))
    streams = [
        (m["demand"]["mean"], m["weights"], m["no_purchase"]) for m in scenario["markets"].values()
    ]
    streams += [(each["demand"]["mean"], {name: 1}, 0) for name, each in products.items()]
    settle = cache(lambda held: cheapest(held, seats))

    def sale(held, step, each):
        free = [(way, 0) for way in ways_of(each["uses"]) + ways_of(each.get("upgrades_to"))]
        paid = [(way, each["fare"] * premium) for way in ways_of(each.get("moves_to"))]
        paid = paid or [((), each["fare"] * (1 + premium))]
        granting, outcomes = share * ("offer" in each), []
        for ways in [[way] for way in free] if scenario["assign"] == "at_booking" else [free]:
            kinds = (1 - granting, tuple(ways)), (granting, tuple(ways + paid))
            outcomes.append(
                sum(p * value(tuple(sorted((*held, k))), step + 1) for p, k in kinds if p)
            )
        return each["fare"] + max(outcomes)

    @cache
    def value(held, step):
        if step == steps or settle(held) == np.inf:
            return -settle(held)
        idle = value(held, step + 1)
        gains = {name: sale(held, step, each) - idle for name, each in products.items()}
        allowed = [name for name in gains if gains[name] > -np.inf]
        return idle + max(
            sum(
                mean
                / steps
                * weights[name]
                * gains[name]
                / (none + sum(weights.get(n, 0) for n in chosen))
                for mean, weights, none in streams
                for name in chosen
                if weights.get(name)
            )
            for size in range(len(allowed) + 1)
            for chosen in combinations(allowed, size)
        )

    return value((), 0)


ways = st.sampled_from(["A", "B", "A + B", "A | B", "A + C | B + C", "C"])


tickets = st.fixed_dictionaries(
    {
        "uses": ways,
        "fare": st.integers(50, 400),
        "demand": st.sampled_from([0, 0.4, 0.8]).map(poisson),
    },
    optional={"upgrades_to": st.just("C"), "offer": st.just("deal"), "moves_to": ways},
).map(lambda each: each | {"offer": "deal"} if "moves_to" in each else each)


markets = st.fixed_dictionaries(
    {
        "demand": st.just(poisson(0.7)),
        "weights": st.dictionaries(st.sampled_from("xyz"), st.integers(1, 5), min_size=1),
        "no_purchase": st.integers(0, 3),
    }
)


tiny = st.fixed_dictionaries(
    {
        "model": st.just("network"),
        "steps": st.just(4),
        "assign": st.sampled_from(["at_departure", "at_booking"]),
        "resources": st.fixed_dictionaries(
            {leg: st.fixed_dictionaries({"capacity": st.integers(0, 2)}) for leg in "ABC"}
        ),
        "products": st.fixed_dictionaries(dict.fromkeys("xyz", tickets)),
        "markets": st.dictionaries(st.sampled_from("mn"), markets),
        "offers": st.sampled_from([0.5, 1]).map(
            lambda q: {"deal": {"participation": [[0, q], [1, q]]}}
        ),
        "policy": st.just({"premium_deal": 0.3}),
    }
)
