"""The hotel's policy against the optimum of one night, the network model, and its own sheet."""

import warnings

import numpy as np

import callrm
from benchmarks.following import shortfall
from benchmarks.harness import problem, verdict
from benchmarks.hotels import random_week
from benchmarks.one_night import optimum, random_night
from callrm.models.hotel import solve
from callrm.models.hotel.settings import Effort, Settings

_NIGHTS, _WEEKS = range(4000, 4040), range(1000, 1012)
"""Other seeds than those on which the policy was developed."""
_PRECISE = Settings(estimate=Effort(4e6, 32))


def run() -> list[bool]:
    warnings.simplefilter("ignore", callrm.ScenarioWarning)
    return [*_one_night(), _weeks(), *_sheets()]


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
