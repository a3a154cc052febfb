"""The two airlines' demand, and the shape in which any method gives their revenues."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

from callrm.models.duopoly.problem import DuopolyProblem

Pair = tuple[float, float]


def in_order(airline: int, own: float, rival: float) -> Pair:
    """Returns an airline's limit and its rival's, with the first airline's first."""
    return (rival, own) if airline else (own, rival)


class NormalDemand(NamedTuple):
    mean: float
    sd: float


@dataclass(frozen=True)
class DuopolyMarket:
    """The problem without its prices, so that scenarios with other prices share tables."""

    capacities: tuple[float, ...]
    callable_shares: tuple[float, ...]
    low: tuple[NormalDemand, ...]
    high: tuple[NormalDemand, ...]
    correlation: float
    low_fare_spill: bool

    @classmethod
    def of(cls, problem: DuopolyProblem) -> Self:
        airlines = problem.airlines.values()
        low, high = (
            tuple(
                NormalDemand(c.demand.mean_at(c.buying_share(c.fare)), c.demand.sd or 0.0)
                for c in side
            )
            for side in ([a.low for a in airlines], [a.high for a in airlines])
        )
        capacities, shares = zip(*((a.capacity, a.callable_share) for a in airlines), strict=True)
        return cls(capacities, shares, low, high, problem.correlation, problem.low_fare_spill)


class Worth(NamedTuple):
    """What an airline's revenue is made of: so much for each of three expected sales.

    They are its low-fare sales, its high-fare sales if it called nobody, and its high-fare sales
    with calls. Each call is one of the last that is not one of the second.
    """

    low_sales: float
    sales_without_calls: float
    sales_with_calls: float


class Surface(Protocol):
    """A revenue as a function of the two booking limits."""

    @property
    def precision(self) -> float:
        """The relative error to which its peaks can be told apart."""

    def at(self, limits: Pair) -> float:
        """Returns the revenue at the two limits."""

    def peak(self, airline: int, rival_limit: float) -> Pair:
        """The airline's limit at which it is highest, over the whole range, and that height."""
