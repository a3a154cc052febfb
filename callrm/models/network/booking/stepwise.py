"""What a policy would do at each request, when somebody else decides what is sold."""

from collections import Counter, deque
from typing import NamedTuple

import numpy as np

from callrm.models.network.booking.acceptance import FARE_SLACK
from callrm.models.network.booking.arrivals import Arrivals
from callrm.models.network.booking.compiled import open_everything, sell_one_each
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.values import FEATURES_A_POOL, SHARED_FEATURES


class Verdict(NamedTuple):
    """What a policy makes of a product."""

    price: float
    """The lowest fare that covers the opportunity cost, or infinity if it cannot be sold."""
    pair: int | None
    """The row of `Tickets.pairs` that it is sold as, or None if it is closed."""


class Observer:
    """A policy that is told of each sale of one sample, and is asked what it would open."""

    def __init__(self, policy: Policy, arrivals: Arrivals) -> None:
        self._network, self._arrivals = policy.network, arrivals
        self._seller, self._bookings = policy.seller(), policy.start(arrivals.edges)
        pauses = ((time, each.act) for each in policy.reviews for time in each.times.tolist())
        self._pauses = deque(sorted(pauses, key=lambda pause: pause[0]))
        self._requests = Counter[int]()
        self._is_open = np.zeros_like(self._seller.assortment.is_open)
        self._features = np.zeros(
            (1, SHARED_FEATURES + FEATURES_A_POOL * len(policy.values.layout))
        )

    def verdicts(self, group: int, time: float) -> dict[int, Verdict]:
        """Returns the verdict on each product of a group, at its next request."""
        while self._pauses and self._pauses[0][0] + 1e-9 < time:
            due, act = self._pauses.popleft()
            act(due, self._arrivals, self._bookings)
        seller, markets = self._seller, self._seller.markets
        products = markets.members[markets.by_group[group] : markets.by_group[group + 1]]
        alone = markets._replace(
            members=products,
            by_group=np.array([0, len(products)], np.int64),
            streams=markets.streams[group : group + 2],
        )
        seller.quotes["turn"] = -1
        open_everything(seller._replace(markets=alone), self._bookings, time)
        # A large group's set is chosen only now and then.
        interval = -(-len(products) // self._network.settings.products_a_request)
        if not self._requests[group] % interval:
            self._is_open[products] = seller.assortment.is_open[products]
        self._requests[group] += 1
        return {product: self._verdict(product) for product in products.tolist()}

    def _verdict(self, product: int) -> Verdict:
        seller = self._seller
        fare, margin = seller.tickets.products[product].fare, seller.assortment.margin[product]
        is_open = self._is_open[product] and margin > 0
        price = float(fare * FARE_SLACK - margin) / FARE_SLACK
        return Verdict(price, int(seller.pair[product]) if is_open else None)

    def note_sale(self, kind: int, time: float) -> None:
        """Moves the policy to the position after the sale of such a ticket."""
        kinds = np.array([kind], np.int64)
        sell_one_each(self._seller, self._bookings, time, kinds, self._features)
