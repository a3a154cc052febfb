"""Distributions of the price that a customer would pay."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from callrm.probability import Floats, Integers, running_total


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=float)


class Prices(ABC):
    """A customer's reservation price, R."""

    @abstractmethod
    def above(self, price: ArrayLike) -> Floats:
        """Returns P(R >= price)."""

    def paying(self, price: float) -> float:
        """Returns P(R >= price) for one price, faster than `above` does."""
        return float(self.above(price))

    @abstractmethod
    def paid_by(self, share: ArrayLike) -> Floats:
        """Returns the price that just this share of customers would pay: the inverse of `above`."""

    @abstractmethod
    def density(self, price: ArrayLike) -> Floats:
        """Returns the density of R at each price."""

    @property
    def is_regular(self) -> bool:
        """Whether it has a density, and revenue has one peak at any cost."""
        return True

    @property
    def kinks(self) -> tuple[float, ...]:
        """The prices at which `above` is not smooth."""
        return ()


@dataclass(frozen=True)
class Uniform(Prices):
    lowest: float
    highest: float

    def above(self, price: ArrayLike) -> Floats:
        share = (self.highest - _floats(price)) / (self.highest - self.lowest)
        return np.minimum(np.maximum(share, 0.0), 1.0)

    def paying(self, price: float) -> float:
        return min(max((self.highest - price) / (self.highest - self.lowest), 0.0), 1.0)

    def paid_by(self, share: ArrayLike) -> Floats:
        return self.highest - _floats(share) * (self.highest - self.lowest)

    def density(self, price: ArrayLike) -> Floats:
        inside = np.greater_equal(price, self.lowest) & np.less_equal(price, self.highest)
        return np.where(inside, 1 / (self.highest - self.lowest), 0.0)

    @property
    def kinks(self) -> tuple[float, ...]:
        return self.lowest, self.highest


@dataclass(frozen=True)
class Exponential(Prices):
    mean: float

    def above(self, price: ArrayLike) -> Floats:
        return np.exp(-np.maximum(_floats(price), 0.0) / self.mean)

    def paid_by(self, share: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return -self.mean * np.log(_floats(share))

    def density(self, price: ArrayLike) -> Floats:
        return np.where(np.greater_equal(price, 0), self.above(price) / self.mean, 0.0)

    @property
    def kinks(self) -> tuple[float, ...]:
        return (0.0,)


@dataclass(frozen=True)
class Normal(Prices):
    mean: float
    sd: float

    def above(self, price: ArrayLike) -> Floats:
        return special.ndtr((self.mean - _floats(price)) / self.sd)

    def paid_by(self, share: ArrayLike) -> Floats:
        return self.mean - self.sd * special.ndtri(_floats(share))

    def density(self, price: ArrayLike) -> Floats:
        score = (_floats(price) - self.mean) / self.sd
        return np.asarray(np.exp(-0.5 * score**2) / (self.sd * math.sqrt(2 * math.pi)))


@dataclass(frozen=True)
class Lognormal(Prices):
    """A lognormal price. `mean` and `sd` are those of the price, not of its logarithm."""

    mean: float
    sd: float

    @property
    def _logarithm(self) -> Normal:
        variance = math.log1p((self.sd / self.mean) ** 2)
        return Normal(math.log(self.mean) - variance / 2, math.sqrt(variance))

    def above(self, price: ArrayLike) -> Floats:
        return self._logarithm.above(np.log(np.maximum(_floats(price), 1e-300)))

    def paid_by(self, share: ArrayLike) -> Floats:
        return np.exp(self._logarithm.paid_by(share))

    def density(self, price: ArrayLike) -> Floats:
        positive = np.maximum(_floats(price), 1e-300)
        return self._logarithm.density(np.log(positive)) / positive


class _Table(Prices):
    """Rising prices, with the weight of the customers between each and the next."""

    def __init__(self, edges: ArrayLike, weights: ArrayLike) -> None:
        tails = running_total(_floats(weights)[::-1])[::-1]
        self._edges, self._tails = _floats(edges), tails / tails[0]

    def paid_by(self, share: ArrayLike) -> Floats:
        return np.asarray(np.interp(_floats(share), self._tails[::-1], self._edges[::-1]))


class Empirical(_Table):
    """Customers who each have one of a few prices.

    A customer sells her seat back only for more than her price, and there is no least such amount.
    So each price is spread over the cent above it, and a cent more wins all who have it. Where
    prices are small or close together, a smaller amount takes the place of the cent.
    """

    def __init__(self, values: ArrayLike, weights: ArrayLike) -> None:
        is_held = _floats(weights) > 0
        # Prices that differ only by rounding error are one price.
        prices, which = np.unique(_floats(values)[is_held].round(9), return_inverse=True)
        cent = min(0.01, 10 ** math.floor(math.log10(np.abs(prices).max() or 1)) / 1000)
        cents = np.minimum(np.diff(prices, append=np.inf) / 2, cent)
        self.winning_prices: Floats = (prices + cents).round(10)
        """For each price, the least recall price that all its customers accept."""
        shares = np.bincount(which, _floats(weights)[is_held])
        super().__init__(
            np.column_stack((prices, self.winning_prices)).ravel(),
            np.column_stack((shares, np.zeros(len(shares)))).ravel()[:-1],
        )

    def above(self, price: ArrayLike) -> Floats:
        return np.asarray(np.interp(_floats(price), self._edges, self._tails))

    def density(self, price: ArrayLike) -> Floats:
        raise ValueError("an empirical price has no density")

    @property
    def is_regular(self) -> bool:
        return False

    @property
    def kinks(self) -> tuple[float, ...]:
        return tuple(self._edges.tolist())


class Tabulated(_Table):
    """A continuous distribution, in which cubics that never rise join the points of `above`."""

    def __init__(self, edges: ArrayLike, weights: ArrayLike) -> None:
        super().__init__(edges, weights)
        self._widths, self._drops = np.diff(self._edges), -np.diff(self._tails)
        means = np.pad(self._drops / self._widths, 1, "edge")
        slopes = -np.gradient(self._tails, self._edges, edge_order=2 if len(means) > 3 else 1)
        # A cubic is monotone if its slope at each end is at most three times its mean slope.
        self._densities = np.clip(slopes, 0.0, 3 * np.minimum(means[:-1], means[1:]))

    def _locate(self, price: ArrayLike) -> tuple[Integers, Floats, Floats, Floats]:
        """Returns each price's gap, the share of the gap above it, and the cubic's two bends."""
        gap = np.clip(self._edges.searchsorted(_floats(price)) - 1, 0, len(self._widths) - 1)
        width, drop = self._widths[gap], self._drops[gap]
        rest = np.clip((self._edges[gap + 1] - _floats(price)) / width, 0.0, 1.0)
        lower, upper = (self._densities[end] * width - drop for end in (gap, gap + 1))
        return gap, rest, lower, upper

    def above(self, price: ArrayLike) -> Floats:
        gap, rest, lower, upper = self._locate(price)
        within = rest * (self._drops[gap] + (1 - rest) * (upper * (1 - rest) - lower * rest))
        return np.asarray(np.clip(self._tails[gap + 1] + within, 0.0, 1.0))

    def density(self, price: ArrayLike) -> Floats:
        gap, rest, lower, upper = self._locate(price)
        bend = upper * (1 - rest) * (1 - 3 * rest) - lower * rest * (2 - 3 * rest)
        inside = np.greater_equal(price, self._edges[0]) & np.less_equal(price, self._edges[-1])
        return np.where(inside, (self._drops[gap] + bend) / self._widths[gap], 0.0)

    @cached_property
    def is_regular(self) -> bool:
        shares = np.append(np.linspace(1, 0.01, 100), np.geomspace(0.008, 1e-4, 20))
        prices = np.unique(self.paid_by(shares))
        buying = self.above(prices)
        marginal = np.maximum(np.diff(prices * buying) / np.diff(buying), 0.0)
        return bool((np.diff(marginal) >= -1e-3 * np.abs(prices[2:])).all())

    @property
    def kinks(self) -> tuple[float, ...]:
        """The ends, and quantiles between them, since a table may have several humps."""
        return tuple(self.paid_by(np.linspace(1, 0, 17)).tolist())
