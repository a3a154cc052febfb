"""A first period in which each request is accepted or refused by the sales so far.

Requests arrive as Poisson processes, so their order matters. A state counts the tickets on each
flight, and the flexible tickets that have no flight yet. States are numbered in row-major order.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from callrm.models.flexible.static import Control
from callrm.probability import Flags, Floats
from callrm.probability.counts import Poisson

Shape = tuple[int, ...]


class Sale(NamedTuple):
    """A sale of one of the three products, and which of the three counts it raises."""

    product: int
    axis: int

    def stride(self, shape: Shape) -> int:
        """Returns how much the sale adds to the number of a state."""
        return math.prod(shape[self.axis + 1 :])


ASSIGNED_LATER = (Sale(0, 0), Sale(1, 1), Sale(2, 2))
ASSIGNED_AT_BOOKING = (Sale(0, 0), Sale(1, 1), Sale(2, 0), Sale(2, 1))


class Bookings(NamedTuple):
    """What a first period ends with."""

    chances: Floats
    """The chance of each state."""
    sold: dict[Sale, float]
    """The expected number of each sale."""

    def revenue(self, fares: Sequence[float], later: Floats) -> float:
        """Returns the expected revenue of both periods, if each state earns `later`."""
        early = sum(fares[sale.product] * count for sale, count in self.sold.items())
        return early + float(np.vdot(self.chances, later))


@dataclass(frozen=True, eq=False)
class Admission:
    """Which sales are open in each state, in each of some equal stages of the period."""

    shape: Shape
    sales: tuple[Sale, ...]
    opens: NDArray[np.uint8]
    """A bit for each of the `sales`, at [stage, state]."""
    tail: float = 1e-13
    """The chance of further requests in a stage that `bookings` may leave out."""

    def bookings(self, means: Sequence[float]) -> Bookings:
        """Returns where the rule leads with these mean demands, following request after request."""
        total, size = sum(means), self.opens.shape[1]
        requests = Poisson(total / len(self.opens))
        exactly = requests.capped(max(requests.reach(self.tail), 1))
        further = exactly[::-1].cumsum()[::-1]
        chances, sold = np.eye(1, size)[0], dict.fromkeys(self.sales, 0.0)
        for bits in self.opens if total else ():
            rates = {
                sale: means[sale.product] / total * (bits >> bit & 1)
                for bit, sale in enumerate(self.sales)
            }
            now, chances = chances, exactly[0] * chances
            for last, asked in zip(exactly[1:], further[1:], strict=True):
                for sale, flow in [(sale, rate * now) for sale, rate in rates.items()]:
                    stride = sale.stride(self.shape)
                    now -= flow
                    now[stride:] += flow[:-stride]
                    sold[sale] += float(asked * flow.sum())
                chances += last * now
        return Bookings(chances.reshape(self.shape), sold)


def as_bits(opens: Sequence[Flags]) -> NDArray[np.uint8]:
    """Returns one stage of an `Admission`, given the states in which each sale is open."""
    return np.packbits([each.ravel() for each in opens], axis=0, bitorder="little").ravel()


def later_revenues(control: Control, capacities: tuple[int, int], shape: Shape) -> Floats:
    """Returns the second period's expected revenue after each state."""
    first, second, flexible = np.indices(shape, sparse=True)
    return control.value(capacities[0] - first, capacities[1] - second, flexible)
