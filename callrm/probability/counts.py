"""Distributions of a whole number of requests."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import special

from callrm.probability import Floats, Integers, running_total
from callrm.probability.gaussian import excess


class Counts(ABC):
    """A random number of requests, D."""

    @abstractmethod
    def at_least(self, count: ArrayLike) -> Floats:
        """Returns P(D >= count)."""

    @abstractmethod
    def below(self, count: ArrayLike) -> Floats:
        """Returns P(D < count)."""

    @abstractmethod
    def draw(self, rng: Generator, size: int) -> Integers:
        """Returns `size` independent samples of D."""

    @abstractmethod
    def scaled(self, factor: float) -> "Counts":
        """Returns a demand with `factor` times the mean, and the same variance to mean."""

    @abstractmethod
    def average(self) -> float:
        """Returns the mean of D."""

    def pmf(self, most: int) -> Floats:
        """Returns P(D = k) for k = 0 ... `most`."""
        counts = np.arange(most + 2)
        upper = self.at_least(counts)
        # Differences of the nearer tail do not cancel.
        middle = np.count_nonzero(upper[:-1] >= 0.5)
        steps = np.diff(self.below(counts[: middle + 1])), -np.diff(upper[middle:])
        return np.asarray(np.maximum(np.concatenate(steps), 0.0))

    def capped(self, limit: int) -> Floats:
        """Returns the distribution of min(D, limit)."""
        return np.append(self.pmf(limit - 1), self.at_least(limit))

    def reach(self, tail: float = 1e-16) -> int:
        """Returns the smallest count that D exceeds with probability at most `tail`."""
        bound = 64
        while self.at_least(bound) > tail:
            bound *= 4
        return bisect_left(range(bound), True, key=lambda k: bool(self.at_least(k + 1) <= tail))


@dataclass(frozen=True)
class Poisson(Counts):
    mean: float

    def at_least(self, count: ArrayLike) -> Floats:
        return np.where(np.greater(count, 0), special.gammainc(np.fmax(count, 1.0), self.mean), 1.0)

    def below(self, count: ArrayLike) -> Floats:
        chance = special.gammaincc(np.fmax(count, 1.0), self.mean)
        return np.where(np.greater(count, 0), chance, 0.0)

    def draw(self, rng: Generator, size: int) -> Integers:
        return rng.poisson(self.mean, size)

    def scaled(self, factor: float) -> Counts:
        return Poisson(self.mean * factor)

    def average(self) -> float:
        return self.mean


@dataclass(frozen=True)
class NegativeBinomial(Counts):
    """Poisson demand with a gamma rate: the variance is mean * (1 + beta)."""

    mean: float
    beta: float

    def at_least(self, count: ArrayLike) -> Floats:
        odds = self.beta / (1 + self.beta)
        chance = special.betainc(np.fmax(count, 1.0), self.mean / self.beta, odds)
        return np.where(np.greater(count, 0), chance, 1.0)

    def below(self, count: ArrayLike) -> Floats:
        odds = self.beta / (1 + self.beta)
        chance = special.betaincc(np.fmax(count, 1.0), self.mean / self.beta, odds)
        return np.where(np.greater(count, 0), chance, 0.0)

    def draw(self, rng: Generator, size: int) -> Integers:
        return rng.negative_binomial(self.mean / self.beta, 1 / (1 + self.beta), size)

    def scaled(self, factor: float) -> Counts:
        return overdispersed(self.mean * factor, self.beta)

    def average(self) -> float:
        return self.mean


def overdispersed(mean: float, beta: float) -> Counts:
    """Returns the negative binomial with variance mean * (1 + beta), or its Poisson limit."""
    return NegativeBinomial(mean, beta) if mean > 1e-200 and beta > 1e-9 else Poisson(mean)


@dataclass(frozen=True)
class RoundedNormal(Counts):
    """A normal number rounded to the nearest whole one, with negatives counted as 0."""

    mean: float
    sd: float

    def _score(self, count: ArrayLike) -> Floats:
        """Returns the z for which P(D >= count) is the normal distribution function at z."""
        gap = self.mean + 0.5 - np.asarray(count, dtype=float)
        score = gap / self.sd if self.sd > 0 else np.where(gap >= 0, np.inf, -np.inf)
        return np.where(np.greater(count, 0), score, np.inf)

    def at_least(self, count: ArrayLike) -> Floats:
        return special.ndtr(self._score(count))

    def below(self, count: ArrayLike) -> Floats:
        return special.ndtr(-self._score(count))

    def draw(self, rng: Generator, size: int) -> Integers:
        return self.rounded(rng.standard_normal(size))

    def rounded(self, scores: Floats) -> Integers:
        """Returns the demands that standard normal `scores` stand for."""
        return np.maximum(scores * self.sd + (self.mean + 0.5), 0).astype(np.int64)

    def scaled(self, factor: float) -> Counts:
        return RoundedNormal(self.mean * factor, self.sd * factor**0.5)

    def average(self) -> float:
        if self.sd > 1000:  # Rounding then moves the mean by less than 1e-4.
            return float(excess(self.mean, self.sd, 0.0))
        surely = max(int(self.mean - 9 * self.sd) - 1, 0)
        return surely + float(
            self.at_least(np.arange(surely + 1, self.mean + 9 * self.sd + 2)).sum()
        )


@dataclass(frozen=True)
class Empirical(Counts):
    values: tuple[int, ...]
    weights: tuple[float, ...]

    @cached_property
    def _sorted(self) -> tuple[Integers, Floats]:
        order = np.argsort(self.values)
        return np.array(self.values)[order], np.array(self.weights)[order] / sum(self.weights)

    def at_least(self, count: ArrayLike) -> Floats:
        values, chances = self._sorted
        tails = running_total(chances[::-1])[::-1]
        return np.asarray(tails[np.searchsorted(values, np.asarray(count))] / tails[0])

    def below(self, count: ArrayLike) -> Floats:
        values, chances = self._sorted
        return np.asarray(running_total(chances)[np.searchsorted(values, np.asarray(count))])

    def draw(self, rng: Generator, size: int) -> Integers:
        values, chances = self._sorted
        return rng.choice(values, size, p=chances)

    def scaled(self, factor: float) -> Counts:
        return between_wholes(np.array(self.values) * factor, self.weights)

    def average(self) -> float:
        return float(np.average(self.values, weights=self.weights))


def between_wholes(values: Floats, weights: tuple[float, ...]) -> Empirical:
    """Returns a distribution that splits each value between its whole neighbours.

    This keeps the mean exactly.
    """
    whole, part = np.divmod(values, 1.0)
    shares = np.concatenate((1 - part, part)) * np.tile(weights, 2)
    wholes = np.concatenate((whole, whole + 1)).astype(int)
    return Empirical(tuple(wholes.tolist()), tuple(shares.tolist()))


@dataclass(frozen=True)
class Binomial(Counts):
    """Demand with at most one request in each of several `intervals`."""

    intervals: int
    mean: float

    def at_least(self, count: ArrayLike) -> Floats:
        counts = np.clip(np.asarray(count), 0, self.intervals + 1)
        return np.asarray(
            special.bdtrc(counts - 1, self.intervals, min(self.mean / self.intervals, 1.0))
        )

    def below(self, count: ArrayLike) -> Floats:
        return 1 - self.at_least(count)

    def draw(self, rng: Generator, size: int) -> Integers:
        return rng.binomial(self.intervals, self.mean / self.intervals, size)

    def scaled(self, factor: float) -> Counts:
        return Binomial(self.intervals, self.mean * factor)

    def average(self) -> float:
        return self.mean


def draw_together(
    first: Counts, second: Counts, rng: Generator, size: int
) -> tuple[Integers, Integers]:
    """Samples two sizes of one market, so that the larger has all the smaller's customers."""
    match first, second:
        case _ if first == second:
            both = first.draw(rng, size)
            return both, both
        case RoundedNormal(), RoundedNormal():
            scores = rng.standard_normal(size)
            return first.rounded(scores), second.rounded(scores)
        case (Poisson() | NegativeBinomial(), Poisson() | NegativeBinomial()):
            if first.mean > second.mean:
                return draw_together(second, first, rng, size)[::-1]
            common = first.draw(rng, size)
            return common, common + second.scaled(1 - first.mean / second.mean).draw(rng, size)
    raise ValueError(f"{first} and {second} are not two sizes of one market")
