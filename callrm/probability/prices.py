"""Distributions of the price that a customer would pay."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from callrm.probability import Floats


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
