"""The second period under limits that are set at its start (sections 2.1 and 2.2).

With r seats left on each flight and s flexible bookings, c = r_A + r_B - s can still be sold.
Without overbooking they go to the c largest marginal revenues (Theorem 1). With it, flight A's
k-th seat is opened too if f_A >= d P(D_B >= c + 1 - k), and likewise for B (equations 6 and 7).
"""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from callrm.models.flexible.market import Late, tails
from callrm.probability import Floats, Integers, running_total


class Control(Protocol):
    """A second-period policy, by the seats left on each flight and the flexible bookings."""

    def value(self, first: ArrayLike, second: ArrayLike, flexible: ArrayLike) -> Floats:
        """Returns the second period's expected revenue."""

    def limits(
        self, first: ArrayLike, second: ArrayLike, flexible: ArrayLike
    ) -> tuple[Integers, Integers]:
        """Returns the high-fare bookings to accept on each flight."""


def room(first: ArrayLike, second: ArrayLike, flexible: ArrayLike) -> Integers:
    """Returns the paper's c: the seats left on both flights less the flexible bookings."""
    return np.asarray(np.maximum(np.add(first, second) - np.asarray(flexible), 0))


class Static:
    """Limits that are set once, and overbook if there is a `cost` of denial.

    They are planned for `late`, but earn from `truth`.
    """

    def __init__(
        self, capacities: tuple[int, int], late: Late, cost: float | None, truth: Late | None = None
    ) -> None:
        truth = truth or late
        planned = [sale.marginal_revenues(n) for sale, n in zip(late, capacities, strict=True)]
        ranking = np.argsort(-np.concatenate(planned), kind="stable")
        self._first_share = np.concatenate(([0], np.cumsum(ranking < capacities[0])))
        self._revenues = [
            running_total(sale.marginal_revenues(n))
            for sale, n in zip(truth, capacities, strict=True)
        ]
        self._worth_risking: list[Integers] = []
        self._risked: list[Floats] = []
        for own, seats in enumerate(capacities if cost else ()):
            margins = _risky_margins(late, own, seats, sum(capacities), cost or 0.0)
            self._worth_risking.append((margins >= -1e-12 * late[own].fare).sum(axis=1))
            margins = _risky_margins(truth, own, seats, sum(capacities), cost or 0.0)
            margins *= tails(truth[own].demand, seats)[1:]
            self._risked.append(running_total(margins))

    def limits(
        self, first: ArrayLike, second: ArrayLike, flexible: ArrayLike
    ) -> tuple[Integers, Integers]:
        return self._limits(first, second, room(first, second, flexible))

    def _limits(
        self, first: ArrayLike, second: ArrayLike, seats: Integers
    ) -> tuple[Integers, Integers]:
        """Returns both high-fare limits when `seats` can be sold without a denied boarding."""
        share = np.minimum(np.maximum(self._first_share[seats], seats - np.asarray(second)), first)
        if not self._worth_risking:
            return share, seats - share
        return (
            np.clip(self._worth_risking[0][seats], share, np.asarray(first)),
            np.clip(self._worth_risking[1][seats], seats - share, np.asarray(second)),
        )

    def earnings(self, first_limit: Integers, second_limit: Integers, seats: Integers) -> Floats:
        """Returns what any limits earn when `seats` can be sold without a denied boarding."""
        if not self._risked:
            return self._revenues[0][first_limit] + self._revenues[1][second_limit]
        first_safe = np.minimum(first_limit, seats)
        pairs = (
            (first_limit, first_safe),
            (second_limit, np.minimum(second_limit, seats - first_safe)),
        )
        first, second = (
            revenues[safe] + risked[seats, limit] - risked[seats, safe]
            for revenues, risked, (limit, safe) in zip(
                self._revenues, self._risked, pairs, strict=True
            )
        )
        return np.asarray(first + second)

    def value(self, first: ArrayLike, second: ArrayLike, flexible: ArrayLike) -> Floats:
        seats = room(first, second, flexible)
        return self.earnings(*self._limits(first, second, seats), seats)


def _risky_margins(late: Late, own: int, seats: int, total: int, cost: float) -> Floats:
    """Returns the k-th booking's fare less the expected cost of a denial, at [c, k - 1]."""
    asked = tails(late[1 - own].demand, total)
    return np.asarray(
        late[own].fare
        - cost * asked[np.maximum(np.arange(total + 1)[:, None] - np.arange(seats), 0)]
    )
