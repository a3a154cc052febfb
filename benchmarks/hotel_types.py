"""Room types: the policy against the optimum of one night, and the time of four types."""

import warnings
from functools import partial
from itertools import product

import numpy as np

import callrm
from benchmarks.harness import problem, seconds, verdict, within
from benchmarks.hotels import city_hotel
from benchmarks.typed_night import Scenario, optimum, random_night
from callrm.models.hotel import solve
from callrm.models.hotel.settings import Effort, Settings

_PRECISE = Settings(estimate=Effort(1.5e6, 32), rivals=Effort(3e5, 16), hindsight=Effort(1e3, 2))
_TYPES = (2, 2, 2, 3, 3)
"""The number of types on each night of a kind."""
_SHARES = {"standard": (0.45, 0.6), "superior": (0.3, 0.25), "deluxe": (0.17, 0.1)}
_SHARES |= {"suite": (0.08, 0.05)}
"""Each type's share of the rooms and of the requests, from the lowest type up."""


def run() -> list[bool]:
    warnings.simplefilter("ignore", callrm.ScenarioWarning)
    kinds = enumerate(product((None, "callable", "flexible"), (False, True)))
    return [*(_nights(5000 + 10 * number, *kind) for number, kind in kinds), _four_types()]


def _nights(first_seed: int, offer: str | None, cancels: bool) -> bool:
    rows = []
    for seed, types in enumerate(_TYPES, first_seed):
        scenario = random_night(seed, types, cancels, offer)
        row, best = solve(problem(scenario), _PRECISE), optimum(scenario, bool(offer))
        best_gain = best - optimum(scenario, False) if offer else 0.0
        rows.append((row.expected_revenue / best, row.revenue_error / best, row.gain, best_gain))
    shares, errors, gains, best_gains = np.transpose(rows)
    figures = f"{shares.min():.2%} to {shares.max():.2%}, {shares.mean():.2%} on average"
    figures += f" (standard errors up to {errors.max():.2%}), at least 99%"
    if offer:
        figures += f"; {gains.sum() / best_gains.sum():.0%} of the offer's gain"
    claim = f"One night with{'' if cancels else 'out'} cancellations, {offer or 'no'} offer"
    return verdict(shares.min() >= 0.99, claim, figures)


def _with_four_types(hotel: Scenario) -> Scenario:
    rooms, names = {}, list(_SHARES)
    for number, (name, (share, _)) in enumerate(_SHARES.items()):
        rooms[name] = {"count": round(share * hotel["rooms"]), "rate_factor": 1 + number / 5}
        rooms[name]["upgrades_to"] = names[number + 1 : number + 2]
    asked = {"room": {name: share for name, (_, share) in _SHARES.items()}}
    segments = {name: each | asked for name, each in hotel["segments"].items()}
    return hotel | {"rooms": rooms, "segments": segments}


def _four_types() -> bool:
    hotel = city_hotel(200, 60) | {"policy": {"premium_buyback": 0.3}}
    four, one = (seconds(partial(solve, problem(e)), 2) for e in (_with_four_types(hotel), hotel))
    return within("60 nights of 200 rooms in four types, against one", four, one, 3)
