"""The share of buyers who grant the call at a recall price: the callable paper's g(p)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from callrm.probability.prices import Empirical, Prices
from callrm.probability.search import Grid, make_grid

# Even a narrow rise of participation gets grid points at these shares of those who remain.
LANDMARK_SHARES = np.array([0.99, 0.75, 0.5, 0.25, 0.05, 0.001])


class Participation(Protocol):
    def share(self, price: float) -> float:
        """Returns the share of buyers who grant the call at this recall price."""

    def grid(self, lowest: float, highest: float, kinks: Iterable[float] = ()) -> Grid:
        """Returns the recall prices to scan between two bounds; empty if none is allowed."""


@dataclass(frozen=True)
class ReservationParticipation:
    """A buyer grants the call if the recall price exceeds her reservation price."""

    prices: Prices
    fare: float

    @cached_property
    def _buyers(self) -> float:
        return self.prices.paying(self.fare)

    def share(self, price: float) -> float:
        return max(1 - self.prices.paying(price) / self._buyers, 0.0) if self._buyers else 0.0

    def grid(self, lowest: float, highest: float, kinks: Iterable[float] = ()) -> Grid:
        if isinstance(self.prices, Empirical) and lowest <= highest:
            # Between two of these, a higher recall price costs more and wins nobody.
            inside = np.clip(self.prices.winning_prices, lowest, highest).tolist()
            return [[price] for price in sorted({lowest, highest, *inside})]
        landmarks = self.prices.paid_by(LANDMARK_SHARES * self._buyers)
        return make_grid(lowest, highest, [*kinks, *self.prices.kinks], landmarks.tolist())


@dataclass(frozen=True)
class TableParticipation:
    """Points joined by straight lines. No price outside them may be offered."""

    prices: tuple[float, ...]
    shares: tuple[float, ...]

    def share(self, price: float) -> float:
        return float(np.interp(price, self.prices, self.shares))

    def grid(self, lowest: float, highest: float, kinks: Iterable[float] = ()) -> Grid:
        lowest, highest = max(lowest, self.prices[0]), min(highest, self.prices[-1])
        return make_grid(lowest, highest, [*kinks, *self.prices])
