"""The optimum of one night with room types, by a dynamic program over the bookings on hand.

The state counts the bookings of each Poisson segment, and those of the first segment that took its
offer. Calls are made, and types given, after the no-shows. Each day is cut into short steps with at
most one request, and two numbers of steps are extrapolated to continuous time.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from benchmarks.one_night import before_cancellations, one_more, rise

Scenario = dict[str, Any]
_DAYS = 6


class _Class(NamedTuple):
    """Bookings that are alike, and one axis of the state."""

    segment: dict[str, Any]
    types: frozenset[str]
    price: float
    parting: float
    """What it costs to turn one away, beside her price."""
    requests: float


def random_night(seed: int, types: int, cancels: bool, offer: str | None) -> Scenario:
    """Returns a synthetic night, with no `offer`, a "callable" one or a "flexible" one.

    The first type has a cheap early segment, and each type a dear late one. Types upgrade to the
    next, except that a flexible offer is the only way from the first type to the others.
    """
    rng, names = np.random.default_rng(seed), "abc"[:types]
    counts, rate = rng.integers(3, 11 if types == 2 else 7, types), int(rng.integers(60, 150))
    rooms: Scenario = {n: {"count": int(count)} for n, count in zip(names, counts, strict=True)}
    for lower in range(offer == "flexible", types - 1):
        rooms[names[lower]]["upgrades_to"] = names[lower + 1]

    def segment(room: str, mean: float, rate: float, same_day: float, late: float) -> Scenario:
        no_shows, early = rng.uniform(0, [0.12, 0.3]) * cancels
        return {
            "room": room,
            "demand": {"distribution": "poisson", "mean": round(mean, 1)},
            "rate": round(rate),
            "lead": [[0, same_day], [2, same_day + (1 - same_day) * late], [_DAYS, 1]],
            "cancels": [[0, no_shows], [_DAYS, no_shows + early]],
        }

    segments = {"low": segment("a", counts[0] * rng.uniform(1, 2.2), rate, 0.03, 0.2)}
    for name, count in zip(names, counts, strict=True):
        load, factor, same_day, late = rng.uniform([0.3, 1.3, 0.05, 0.5], [0.9, 3.2, 0.5, 1])
        segments[f"high-{name}"] = segment(name, count * load, rate * factor, same_day, late)
    night = str(np.datetime64("2026-03-01") + _DAYS)
    scenario = {"model": "hotel", "today": "2026-03-01", "rooms": rooms, "segments": segments}
    scenario |= {"first_arrival": night, "last_arrival": night}
    scenario["walk_cost"] = round(rate * rng.uniform(1, 5))
    if offer:
        premium = round(rng.uniform(*((0.03, 0.2) if offer == "flexible" else (0.1, 0.7))), 2)
        terms: Scenario = {"participation": [[premium, rng.uniform(0.2, 0.6)]]}
        terms |= {"any_of": " | ".join(names)} if offer == "flexible" else {}
        segments["low"]["offer"] = "deal"
        scenario |= {"offers": {"deal": terms}, "policy": {"premium_deal": premium}}
    return scenario


def optimum(scenario: Scenario, with_offer: bool) -> float:
    """Returns the most that any policy can expect to earn, with the scenario's offer or without."""
    coarse, fine = (_value(scenario, with_offer, steps) for steps in (4, 8))
    return 2 * fine - coarse


def _usable(rooms: Scenario, choice: str) -> frozenset[str]:
    named = frozenset(choice.split(" | "))
    better = (rooms[name]["upgrades_to"] for name in named if "upgrades_to" in rooms[name])
    return named.union(*(_usable(rooms, name) for name in better))


def _classes(scenario: Scenario, offer: Scenario | None) -> list[_Class]:
    rooms, walk = scenario["rooms"], scenario["walk_cost"]
    classes = [
        _Class(each, _usable(rooms, each["room"]), each["rate"], walk, each["demand"]["mean"])
        for each in scenario["segments"].values()
    ]
    if offer:
        ((premium, share),), low = offer["participation"], classes[0]
        low = low._replace(requests=low.requests * share)
        if "any_of" in offer:
            low = low._replace(types=_usable(rooms, offer["any_of"]))
            classes.append(low._replace(price=low.price * (1 - premium)))
        else:
            classes.append(low._replace(parting=min(premium * low.price, walk)))
    return classes


def _revenue(rooms: Scenario, classes: list[_Class]) -> Any:
    """Returns the night's revenue by the guests who come. Nested sets make a greedy choice best."""
    free = {each.types: sum(rooms[name]["count"] for name in each.types) for each in classes}
    most = [
        min(
            1.2 * free[each.types] / (1 - each.segment["cancels"][-1][1]) + 3,
            stats.poisson.isf(1e-4, each.requests) + 1,
        )
        for each in classes
    ]
    guests, revenue = np.ix_(*(np.arange(int(each) + 1) for each in most)), 0.0
    ranked = sorted(zip(classes, guests, strict=True), key=lambda e: -e[0].price - e[0].parting)
    for each, come in ranked:
        housed, pools = come, [pool for pool in free if each.types <= pool]
        for pool in pools:
            housed = np.minimum(housed, free[pool])
        free |= {pool: free[pool] - housed for pool in pools}
        revenue = revenue + each.price * housed - each.parting * (come - housed)
    return revenue


def _value(scenario: Scenario, with_offer: bool, steps_a_request: int) -> float:
    offer, segments = scenario["offers"]["deal"] if with_offer else None, scenario["segments"]
    classes = _classes(scenario, offer)
    value = _revenue(scenario["rooms"], classes)
    days = (np.datetime64(scenario["last_arrival"]) - np.datetime64(scenario["today"])).item().days
    for left in range(days + 1):
        for axis, each in enumerate(classes):
            value = before_cancellations(value, axis, each.segment, left)
        means = [each["demand"]["mean"] * rise(each["lead"], left) for each in segments.values()]
        steps = steps_a_request * int(np.ceil(sum(means) + 1e-9))
        for _ in range(steps):
            gains = [one_more(value, axis) for axis in range(len(classes))]
            if offer:
                taken, share = gains.pop(), offer["participation"][0][1]
                if "any_of" in offer:
                    # The hotel need not make a flexible offer, and may refuse one who declines.
                    gains[0] = gains[0].clip(0)
                    taken = np.maximum(taken, gains[0])
                gains[0] = (1 - share) * gains[0] + share * taken
            for mean, gain in zip(means, gains, strict=True):
                value = value + mean / steps * gain.clip(0)
    return float(value.flat[0])
