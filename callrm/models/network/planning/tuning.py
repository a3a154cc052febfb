"""Fitting corrections for what the resources' programs cannot see.

They treat a flexible or movable ticket as if it stayed on the way that it first takes, and each
resource as if no other could stand in for it, which misjudges costs most where seats are few.
Replays show the true costs under a policy, a regression turns them into a better policy, and so on:
approximate policy iteration.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from callrm.models.network.booking.corrections import Corrections, uncorrected, with_features
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.simulation import batches, simulate, work_of
from callrm.models.network.booking.values import BY_RESOURCE
from callrm.models.network.planning.rollouts import Sales, rollouts
from callrm.probability import Floats
from callrm.progress import step

_SEED = 0x5EED_0002
_ROUNDS = 1, 1, 2, 3, 5
"""Their shares of the rollouts. The first policies are soon outdone, so they get few."""
_WORK = 3_600_000
_REPLAYS = 4_000, 96_000
"""A network that is too large for the fewest is not tuned. Its errors weigh less, too."""
_SMALL = 100
"""In `work_of`. A larger network is tuned only if its tickets or its customers have a choice."""
_MOST_SIGNS = 150
_BOLD = 40
"""Up to so many requests, a correction is applied in full. With more, a seat changes a bid price
less, so the same correction moves more sales and would overshoot."""
_MEMORY = 0.9
"""The weight that a round keeps in the next, whose policy is another."""
_MARKUP_SPREAD = 0.08
_LEANING_SPREADS = 0.3, 0.15, 0.07, 0.03, 0.01, 0.001
"""How far a markup is thought to lie from 1 before any replay, and a leaning from 0."""


def needs_tuning(policy: Policy) -> bool:
    network = policy.network
    has_ways = len(policy.worth.movers) or len(network.tickets.pairs) > len(network.is_asked_for)
    is_tied = network.is_coupled and (network.customers.has_choice or work_of(network) <= _SMALL)
    return bool(has_ways or is_tied)


def _could_gain(policy: Policy) -> bool:
    """A resource's program is optimal for Poisson requests that concern that resource alone."""
    is_tied = policy.network.is_coupled or len(policy.worth.movers) > 0
    return policy.worth.form == BY_RESOURCE and (is_tied or not policy.network.customers.is_poisson)


def tuned(policy: Policy) -> Policy:
    """With corrections, if they earn more on requests that they were not fitted to."""
    network, rng = policy.network, np.random.default_rng(_SEED)
    count = min(int(_WORK / work_of(network)), _REPLAYS[1])
    requests = float(network.customers.rates.sum())
    if not _could_gain(policy) or count < _REPLAYS[0] or not requests:
        return policy
    blank = with_features(network, policy.worth.stages)
    blank = blank if blank.coefficients.shape[1] <= _MOST_SIGNS else uncorrected(network)
    regression, trial = _Regression(blank), replace(policy, corrections=blank)
    size = min(_BOLD / requests, 1.0) ** 0.5
    for turn, share in enumerate(_ROUNDS):
        step(f"tuning the bid prices, round {turn + 1} of {len(_ROUNDS)}")
        regression.add(rollouts(trial, rng, count * share // sum(_ROUNDS)))
        trial = replace(policy, corrections=regression.fitted(size))
    choices = [policy, replace(policy, corrections=regression.fitted(0.6 * size)), trial]
    earned = np.zeros(len(choices))
    for each in batches(network, network.customers, rng, count // 8):
        earned += [simulate(choice, each).revenue.sum() for choice in choices]
    return choices[int(earned.argmax())]


class _Regression:
    """Of each kind's error in cost on what the seller saw, drawn towards no correction."""

    def __init__(self, blank: Corrections) -> None:
        self._blank, self._count = blank, 0.0
        width = blank.coefficients.shape[1] + 2
        self._sums = np.zeros((len(blank.markup), width, width))
        """By kind, the products of the columns seen and, last, the error."""

    def add(self, found: Iterable[Sales]) -> None:
        self._sums *= _MEMORY
        self._count *= _MEMORY
        for kinds, seen, true_costs in found:
            rows = np.column_stack((seen, true_costs - seen[:, 0])) / self._blank.top
            self._count += len(rows)
            for kind in np.unique(kinds):
                own = rows[kinds == kind]
                self._sums[kind] += own.T @ own

    def fitted(self, size: float) -> Corrections:
        """This share of the fit, at the spread that makes the rollouts most likely."""
        _, found = max(map(self._under, _LEANING_SPREADS), key=lambda each: each[0])
        markup = 1 + size * found[:, 0].clip(-0.5, 0.5)
        return self._blank._replace(markup=markup, coefficients=size * found[:, 1:])

    def _under(self, spread: float) -> tuple[float, Floats]:
        """Twice the log likelihood, but for a constant, and the mean coefficients."""
        squares, sums = self._sums[:, :-1, :-1], self._sums[:, :-1, -1:]
        noise = self._sums[:, -1, -1].sum() / max(self._count, 1.0) + 1e-12
        spreads = np.array([_MARKUP_SPREAD] + [spread] * (squares.shape[1] - 1))
        system = squares / noise + np.diag(spreads**-2)
        found = np.linalg.solve(system, sums / noise)
        room = np.linalg.slogdet(system * spreads**2)[1].sum()
        return float((found * sums).sum() / noise - room), found[:, :, 0]
