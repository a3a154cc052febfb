"""Correcting the programs' costs on a small network, by approximate policy iteration.

Each program sees the other pools only through prices that it takes as independent of its own seats.
That misjudges costs where a few seats stand in for each other. Rollouts show the true costs under a
policy, a regression on the state of every pool turns them into a better policy, and so on.
"""

from dataclasses import replace

import numpy as np

from callrm.models.network.booking.arrivals import batches
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.simulation import simulate
from callrm.models.network.booking.values import BY_WAY, FEATURES_A_POOL, SHARED_FEATURES
from callrm.models.network.planning.pools import Pools, ways_that_count
from callrm.models.network.planning.rollouts import Rollouts, roll_out
from callrm.probability import Floats, Integers
from callrm.progress import step

_SEED = 0x5EED_0002


def needs_tuning(pools: Pools) -> bool:
    """Returns whether a network is small enough for tuning to be worth its time."""
    network, settings = pools.network, pools.network.settings
    has_ways = pools.form == BY_WAY or len(pools.members) > len(network.catalogue.seats)
    most = settings.tuned_requests[has_ways or network.customers.has_choice]
    is_small = network.customers.rates.sum() <= most and len(pools.members) <= settings.tuned_pools
    return bool((pools.is_coupled or has_ways) and is_small)


def tuned(policy: Policy) -> Policy:
    """Returns the policy with corrections, if they earn more on requests not used to fit them."""
    network, settings, rng = policy.network, policy.network.settings, np.random.default_rng(_SEED)
    if not (requests := float(network.customers.rates.sum())) or not len(network.kinds_on_sale):
        return policy
    count = min(int(settings.tuning_work / network.sample_work), settings.most_rollouts)
    regression, shares = _Regression(policy), np.array(settings.tuning_rounds)
    # With more requests a seat changes a bid price less, so a full correction would overshoot.
    size = min(settings.undamped_requests / requests, 1.0) ** 0.5
    trial = regression.policy(0.0)
    for turn, share in enumerate(shares / shares.sum()):
        step(f"tuning the bid prices, round {turn + 1} of {len(shares)}")
        regression.add(roll_out(trial, regression.kinds, rng, int(count * share)))
        trial = regression.policy(size)
    choices = [policy, regression.policy(0.6 * size), trial]
    earned = np.zeros(len(choices))
    for arrivals in batches(network, rng, count // 16):
        earned += [simulate(each, arrivals).revenue.sum() for each in choices]
    return choices[int(earned.argmax())]


def _time_basis(progress: Floats) -> Floats:
    """Weights for early, middle and late in the selling: a coefficient is a parabola in time."""
    return np.column_stack(((1 - progress) ** 2, 2 * progress * (1 - progress), progress**2))


class _Regression:
    """A regression of each kind's error in cost on its features, shrunk towards 0."""

    def __init__(self, policy: Policy) -> None:
        self._policy, self._settings, self._count = policy, policy.network.settings, 0.0
        values, self._on_sale = policy.values, policy.network.kinds_on_sale
        catalogue, costs = policy.network.catalogue, policy.network.tickets.ways["cost"]
        # Kinds with the same usable ways are one, so an offer that is never used changes nothing.
        usable = ways_that_count(policy.network)[1]
        keys = [
            [(catalogue.routes[way], costs[way]) for way in catalogue.ways_of(kind) if usable[way]]
            for kind in self._on_sale
        ]
        firsts, self._class = np.unique([keys.index(key) for key in keys], return_inverse=True)
        self.kinds: Integers = self._on_sale[firsts]
        self._width = SHARED_FEATURES + FEATURES_A_POOL * len(values.layout)
        columns = 3 * (self._width - 1) + 2
        self._sums = np.zeros((len(self.kinds), columns, columns))
        """The sums of products of the regressors and, last, the error, for each kind."""
        self._fit: Floats = np.zeros((len(self.kinds), columns - 1))

    def add(self, found: Rollouts) -> None:
        """Adds a round of rollouts. Earlier rounds fade, as their policy was another."""
        cost, others = found.features[:, 0], found.features[:, None, 1:]
        timed = (_time_basis(found.progress)[:, :, None] * others).reshape(
            len(cost), 3 * (self._width - 1)
        )
        rows = np.column_stack((cost, timed, found.true_cost - cost)) / self._policy.values.scale
        self._sums *= self._settings.tuning_memory
        self._count = self._count * self._settings.tuning_memory + len(rows)
        for sums, kind in zip(self._sums, self.kinds, strict=True):
            own = rows[found.kind == kind]
            sums += own.T @ own
        _, self._fit = max(
            map(self._under, self._settings.coefficient_spreads), key=lambda each: each[0]
        )

    def _under(self, spread: float) -> tuple[float, Floats]:
        """Returns twice the log likelihood, less a constant, and the fit at a prior spread."""
        squares, sums = self._sums[:, :-1, :-1], self._sums[:, :-1, -1:]
        noise = self._sums[:, -1, -1].sum() / max(self._count, 1.0) + 1e-12
        spreads = np.array([self._settings.markup_spread] + [spread] * (squares.shape[1] - 1))
        system = squares / noise + np.diag(spreads**-2)
        found = np.linalg.solve(system, sums / noise)
        complexity = np.linalg.slogdet(system * spreads**2)[1].sum()
        return float((found * sums).sum() / noise - complexity), found[:, :, 0]

    def policy(self, size: float) -> Policy:
        """Returns the policy corrected by the share `size` of the fit."""
        values, network = self._policy.values, self._policy.network
        customers, fit = network.customers, size * self._fit[self._class]
        times = (np.arange(len(values.table) - 1) + 0.5) / values.stages
        basis = _time_basis(np.interp(times, np.arange(customers.periods + 1), customers.progress))
        corrections = np.zeros((len(times), len(network.catalogue.booked), self._width))
        corrections[:, self._on_sale, 0] = fit[:, 0].clip(-0.5, 0.5)
        timed = fit[:, 1:].reshape(len(fit), 3, self._width - 1)
        corrections[:, self._on_sale, 1:] = np.einsum("tb,kbf->tkf", basis, timed)
        return replace(self._policy, values=values._replace(corrections=corrections))
