"""Who buys the low fare, and who of them takes the callable ticket (sections 4.2, 4.4, 5.3).

With perceived call probability s, discount d and recall price p, a customer with reservation
price R gets R - fare from a standard ticket and (1 - s) R + s p - (fare - d) from a callable one.
So she prefers the callable one if R < p + d / s, and it is worth buying to her if
R >= (fare - d - s p) / (1 - s).
"""

import math
from typing import NamedTuple

import numpy as np

from callrm.models.callable.problem import LowClass, OfferTerms
from callrm.probability.counts import Counts
from callrm.probability.pairs import Pairs
from callrm.probability.participation import LANDMARK_SHARES
from callrm.probability.search import Grid, finer, make_grid


class Uptake(NamedTuple):
    """Low-fare demand under an offer, and the share of it that is callable."""

    demand: Counts
    participation: float


class Buyers:
    def __init__(
        self, low: LowClass, fare: float, offer: OfferTerms | None, pairs: Pairs | None
    ) -> None:
        self.low, self.fare, self.offer = low, fare, offer
        self.usual_demand = pairs.marginals[0] if pairs else low.counts_at(fare)
        self._participation, self._is_dependent = low.participation_at(fare), bool(pairs)
        self._usually_buying = low.buying_share(fare)

    def uptake(self, price: float, perceived: float) -> Uptake:
        """Returns low-fare demand and its callable share, at a recall price and a belief."""
        usual = self.usual_demand
        if self.offer is None or self.low.reservation_price is None:
            return Uptake(usual, self._participation.share(price))
        prices, discount = self.low.reservation_price.prices(), self.offer.discount
        outlay = self.fare - discount - perceived * price
        cheapest = outlay / (1 - perceived) if perceived < 1 else -math.inf
        if self.offer.callable_only or (discount and not perceived):
            dearest = math.inf
        else:
            dearest = price + (discount / perceived if discount else 0.0)
        buying = prices.paying(cheapest)
        granting = max(1 - prices.paying(dearest) / buying, 0.0) if buying else 0
        return Uptake(self._demand_of(buying), granting)

    def demand_from(self, cheapest: float) -> Counts:
        """Returns the demand of all the customers who would pay `cheapest`."""
        return self._demand_of(self.low.buying_share(cheapest))

    def _demand_of(self, buying: float) -> Counts:
        """Returns the demand when the share `buying` of the market buys."""
        if not self._usually_buying:
            return self.low.demand.counts(buying)
        return self.usual_demand.scaled(buying / self._usually_buying)

    def cut_grid(self) -> Grid:
        """Returns the lower fares to scan."""
        assert self.low.reservation_price is not None
        prices = self.low.reservation_price.prices()
        landmarks = prices.paid_by(np.append(LANDMARK_SHARES, [0.9999, 1e-5])).tolist()
        return make_grid(self.fare / 1000, self.fare, [*prices.kinks, *landmarks], steps=12)

    def grid(self, highest: float) -> Grid:
        """Returns the recall prices to scan, up to the `highest` that is allowed."""
        if self.offer is None or self.low.reservation_price is None:
            grid = self._participation.grid(self.fare, highest)
            # Each peak in the limit has a hill of its own in the price.
            return finer(grid, 5) if self._is_dependent else grid
        prices, discount = self.low.reservation_price.prices(), self.offer.discount
        perceived = self.offer.perceived_call_probability

        def tipping(values: list[float]) -> list[float]:
            """The recall prices at which customers with these values change their choice."""
            if perceived == "rational" or perceived == 0:
                return values
            return [value - discount / perceived for value in values] + [
                (self.fare - discount - (1 - perceived) * value) / perceived for value in values
            ]

        # Cutting at every landmark keeps a narrow rise of either kind in view.
        shares = [*LANDMARK_SHARES, *LANDMARK_SHARES * prices.above(self.fare)]
        landmarks = prices.paid_by(shares).tolist()
        return make_grid(self.fare, highest, tipping([*prices.kinks, *landmarks]), steps=12)
