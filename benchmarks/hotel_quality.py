"""The hotel's policy against the optimum of one night, the network model, and its own sheet."""

import warnings
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

import callrm
from benchmarks.following import shortfall
from benchmarks.harness import problem, verdict
from benchmarks.hotels import random_week
from benchmarks.one_night import optimum, random_night
from callrm.models.hotel import HotelProblem, solve
from callrm.models.hotel.booking.played import run as play
from callrm.models.hotel.booking.requests import Samples, draw
from callrm.models.hotel.morning.sheet import TodaysSheet
from callrm.models.hotel.planning.plans import Plan
from callrm.models.hotel.settings import Effort, Settings
from callrm.probability.moments import Mean

_NIGHTS, _WEEKS = range(4000, 4040), range(1000, 1012)
"""Other seeds than those on which the policy was developed."""
_PRECISE = Settings(estimate=Effort(4e6, 32))


def run() -> list[bool]:
    warnings.simplefilter("ignore", callrm.ScenarioWarning)
    return [*_one_night(), _weeks(), *_sheets(), _volunteers()]


def _one_night() -> list[bool]:
    rows = []
    for scenario in map(random_night, _NIGHTS):
        row = solve(problem(scenario), _PRECISE)
        exact = optimum(scenario, False), optimum(scenario, True)
        own = row.base_revenue, row.expected_revenue, row.revenue_error, row.gain_error
        rows.append((*exact, *own))
    best_base, best, base, revenue, error, gain_error = np.transpose(rows)
    verdicts = []
    for what, shares in (("base", base / best_base), ("policy", revenue / best)):
        figures = f"{shares.min():.2%} to {shares.max():.2%}, {shares.mean():.2%} on average"
        figures += f" (standard errors up to {(error / best).max():.2%}), at least 99%"
        verdicts.append(verdict(shares.min() >= 0.99, f"One night, the {what}", figures))
    gain, exact = revenue - base, best - best_base
    has_gain = exact > 1
    shown, whole = (gain[has_gain] / exact[has_gain]).mean(), gain.sum() / exact.sum()
    figures = f"{shown:.1%} on average, and {whole:.1%} of their sum; at least 85%"
    verdicts.append(verdict(shown >= 0.85, f"The gain of {has_gain.sum()} nights", figures))
    false = int((gain - 3 * gain_error > exact + 0.5)[~has_gain].sum())
    claim = f"{(~has_gain).sum()} nights whose optimum gains under 1"
    return [*verdicts, verdict(not false, claim, f"{false} show a gain beyond it")]


def _weeks() -> bool:
    rows = [
        (solve(problem(hotel), _PRECISE), callrm.optimize(network).iloc[0])
        for hotel, network in map(random_week, _WEEKS)
    ]
    shares = [hotel.expected_revenue / network.expected_revenue for hotel, network in rows]
    error = max(hotel.revenue_error / hotel.expected_revenue for hotel, _ in rows)
    figures = f"{min(shares):.2%} to {max(shares):.2%} (standard errors up to {error:.2%})"
    return verdict(min(shares) >= 0.99, "A week, of the network model", f"{figures}, at least 99%")


def _sheets() -> list[bool]:
    cases = {
        "hotel-booked": (problem("hotel-booked"), 300),
        "the same with a day's notice": (
            problem("hotel-booked", {"offers.buyback.notice": 1}),
            300,
        ),
        "hotel": (problem("hotel", {"policy.premium_buyback": 0.5}), 8),
    }
    verdicts = []
    for name, (given, samples) in cases.items():
        lost, held = (shortfall(given, samples, 1, ladder) for ladder in (True, False))
        figures = (
            f"{lost.value:.2%} less than the policy (standard error {lost.error:.2%}), at most "
            f"0.5%; {held.value:.2%} ({held.error:.2%}) with the morning's prices held all day"
        )
        verdicts.append(verdict(lost.value <= 0.005, f"Following the sheet of {name}", figures))
    return verdicts


def _oversold_hotel(rng: np.random.Generator) -> HotelProblem:
    """A hotel whose night, up to three days off, has 5% to 20% more bookings than rooms."""
    rooms, night, today = int(rng.integers(10, 61)), int(rng.integers(4)), date(2027, 3, 1)
    bookings = {
        f"b{n}": {
            "arrival": today + timedelta(int(max(night - rng.integers(2), 0))),
            "nights": int(rng.integers(2, 5)),
            "segment": "guests",
            "rate": rng.uniform(60, 160),
        }
        for n in range(int(np.ceil(rooms * rng.uniform(1.05, 1.2))))
    }
    guests = {
        "demand": {"distribution": "poisson", "mean": rooms * rng.uniform(0.2, 0.7)},
        "rate": 120,
        "rate_sd": 30,
        "nights": {1: 0.5, 2: 0.3, 3: 0.2},
        "lead": [[0, 0.2], [10, 1]],
        "cancels": [[0, rng.uniform(0.01, 0.08)], [10, 0.15]],
    }
    keys = {"rooms": rooms, "today": today, "last_arrival": today + timedelta(7)}
    keys |= {"walk_cost": rng.uniform(200, 600), "bookings": bookings}
    return HotelProblem(**keys, segments={"guests": guests})


def _volunteers() -> bool:
    """The most to pay the first volunteer, against paired simulations with and without her."""
    rng, samples, plan, shares = np.random.default_rng(7000), 1000, Plan({}), []
    while len(shares) < 20:
        sheet = TodaysSheet(_oversold_hotel(rng), plan)
        if not len(sheet.volunteers["booking"]):
            continue
        hotel, drawn = sheet.hotel, draw(sheet.hotel, rng, samples)
        first = list(hotel.problem.bookings).index(sheet.volunteers["booking"][0])
        rows = np.delete(np.arange(len(drawn.stays)), drawn.starts[:-1] + first)
        others = Samples(
            drawn.stays[rows], drawn.starts - np.arange(samples + 1), drawn.owners[rows]
        )
        without = plan.policy(replace(hotel, on_hand=np.delete(hotel.on_hand, first)))
        (gain := Mean()).add(
            play(without, others).revenue - play(sheet.controls.policy, drawn).revenue
        )
        shares.append(np.array([sheet.volunteers["most_to_pay"][0], gain.error]) / gain.value)
    ratios, errors = np.transpose(shares)
    figures = f"{ratios.min():.0%} to {ratios.max():.0%}, {np.median(ratios):.0%} at the median"
    figures += f" (standard errors up to {errors.max():.0%}), at most 125%"
    return verdict(ratios.max() <= 1.25, "The most to pay a volunteer, of her worth", figures)
