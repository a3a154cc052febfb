"""Small hotels for the tests."""

from datetime import date, timedelta

import numpy as np

from callrm.models.hotel import HotelProblem
from callrm.models.hotel.settings import Effort, Settings
from tests.helpers import poisson

TODAY = date(2026, 3, 1)
ONE_NIGHT = {
    "rooms": 20,
    "today": "2026-03-01",
    "first_arrival": "2026-03-15",
    "last_arrival": "2026-03-15",
    "walk_cost": 300,
    "segments": {
        "low": {
            "demand": poisson(30),
            "rate": 100,
            "lead": [[0, 0.02], [4, 0.1], [14, 1]],
            "cancels": [[0, 0.05], [14, 0.35]],
            "offer": "buyback",
        },
        "high": {
            "demand": poisson(10),
            "rate": 220,
            "lead": [[0, 0.25], [4, 0.85], [14, 1]],
            "cancels": [[0, 0.1], [14, 0.2]],
        },
    },
    "offers": {"buyback": {"participation": [[0, 0], [1, 0.6]], "notice": 0}},
    "policy": {"premium_buyback": 0.4},
}


def hotel(scenario):
    return HotelProblem(**{key: value for key, value in scenario.items() if key != "model"})


def day(number):
    return str(TODAY + timedelta(int(number)))


def random_hotel(seed):
    """A few days with everything: parties, spreads, notices, closures and bookings on hand."""
    rng = np.random.default_rng(seed)
    rooms, first = int(rng.integers(4, 9)), int(rng.choice([0, 0, 18]))
    segments = {
        name: {
            "demand": {"distribution": "negative_binomial", "mean": rng.uniform(1, 4), "beta": 1},
            "rate": rate,
            "rate_sd": rate * rng.uniform(0.05, 0.4),
            "nights": dict(zip((1, 2, 4), rng.dirichlet([3, 2, 1]), strict=True)),
            "party": {1: 0.8, 2: 0.1, 4: 0.1},
            "lead": [[0, 0.2], [first + 3, 1]],
            "cancels": [[0, rng.uniform(0, 0.3)], [9, 0.4]],
            "offer": offer,
        }
        for name, rate, offer in (("a", 80, "early"), ("b", 110, "late"), ("c", 240, None))
    }
    bookings = {
        f"b{number}": {
            "arrival": day(rng.integers(0, 4) + first if number else -1),
            "nights": int(rng.integers(2, 4)),
            "segment": "ab"[number % 2],
            "rate": rng.uniform(60, 140),
            "callable": bool(rng.integers(2)),
            "premium": 0.15,
        }
        for number in range(int(rng.integers(0, 12)))
    }
    offers = {
        "early": {"participation": [[0.1, 0.7]], "notice": int(rng.integers(1, 3))},
        "late": {"participation": [[0.3, 0.5]]},
    }
    calendar = {day(first + 3): {"rooms": rooms - 2}, day(first + 6): {"closed": bool(seed % 2)}}
    calendar[f"{day(first + 1)} to {day(first + 3)}"] = {"min_nights": 1 + seed % 3}
    return HotelProblem(
        rooms=rooms,
        today=day(0),
        first_arrival=day(first),
        last_arrival=day(first + 5),
        walk_cost=rng.choice([0, 40, 300]),
        segments=segments,
        offers=offers,
        calendar=calendar,
        bookings=bookings,
        policy={"premium_early": 0.1, "premium_late": 0.3},
    )


def with_types(problem, seed):
    """The same hotel with four types, guests of either type, a flexible offer, and net revenue."""
    rooms = {
        "garden": {"count": 2, "upgrades_to": "suite" if seed % 2 else []},
        "sea": {"count": 3, "rate_factor": 1.3, "upgrades_to": "suite" if seed % 2 else []},
        "suite": {"count": 1, "rate_factor": 2},
        "annex": {"count": 2, "upgrades_to": ["garden", "sea"] if seed % 3 else []},
    }
    if seed % 2:
        rooms["garden"]["upgrades_to"] = "sea"
    keys = problem.model_dump(exclude_unset=True)
    changes = {
        "a": {"room": {"garden": 0.6, "annex": 0.4}, "commission": 0.15, "cost": 20},
        "b": {"room": {"garden | sea": 0.7, "sea": 0.3}, "notice": seed % 3, "cost": 10},
        "c": {"room": {"garden": 0.3, "sea": 0.4, "suite": 0.3}, "cancellation_fee": 0.5},
    }
    changes["a"]["offer"], changes["c"]["offer"] = ["early", "any"], "any"
    any_type = {"any_of": "garden | sea | annex | suite", "notice": seed // 2 % 2}
    calendar = {name: dict(each) for name, each in keys["calendar"].items()}
    for each in calendar.values():
        each |= {"rooms": {"sea": 1}} if "rooms" in each else {}
    booked = {"a": "garden", "b": "garden | sea"}
    return HotelProblem(
        **keys
        | {
            "rooms": rooms,
            "segments": {name: each | changes[name] for name, each in keys["segments"].items()},
            "offers": keys["offers"] | {"any": any_type | {"participation": [[0.05, 0.6]]}},
            "calendar": calendar,
            "bookings": {
                n: e | {"room": booked[e["segment"]]} for n, e in keys["bookings"].items()
            },
        }
    )


def quick(**efforts):
    """Settings that simulate little, but for these budgets."""
    few = dict.fromkeys(("search", "rivals", "hindsight", "nightly", "near_nights"), Effort(4e3, 3))
    few |= dict.fromkeys(("alternative", "forecast"), Effort(2e3, 2))
    return Settings(**few | {"estimate": Effort(8e4, 4)} | efforts)
