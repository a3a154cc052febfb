"""Small hotels for the tests."""

from datetime import date, timedelta

import numpy as np

from callrm.models.hotel import HotelProblem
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
