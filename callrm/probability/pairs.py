"""Two demands that depend on each other."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.random import Generator
from scipy import special

from callrm.probability import Floats, Integers
from callrm.probability.counts import Counts, Empirical
from callrm.probability.gaussian import both_below


class Pairs(Protocol):
    """The joint distribution of two demands."""

    @property
    def marginals(self) -> tuple[Counts, Counts]: ...

    def both_at_least(self, most: int) -> Floats:
        """Returns P(first >= i and second >= j) at [i, j], for i and j up to `most`."""

    def draw(self, rng: Generator, size: int, most: int) -> tuple[Integers, Integers]:
        """Returns samples of both demands. A count above `most` may be given as `most`."""


@dataclass(frozen=True)
class Copula:
    """Each count is a rising function of a normal score, and the two scores are correlated."""

    marginals: tuple[Counts, Counts]
    correlation: float

    def _scores(self, most: int) -> list[Floats]:
        """Returns for each demand, by count, the normal score from which it reaches that count."""
        counts = np.arange(most + 1)
        tails = ((each.below(counts), each.at_least(counts)) for each in self.marginals)
        return [np.where(a < b, special.ndtri(a), -special.ndtri(b)) for a, b in tails]

    def both_at_least(self, most: int) -> Floats:
        first, second = self._scores(most)
        return both_below(-first[:, None], -second, self.correlation)

    def draw(self, rng: Generator, size: int, most: int) -> tuple[Integers, Integers]:
        own, other = rng.standard_normal((2, size))
        other = self.correlation * own + math.sqrt(1 - self.correlation**2) * other
        first, second = self._scores(most)
        return first.searchsorted(own, "right") - 1, second.searchsorted(other, "right") - 1


@dataclass(frozen=True)
class EmpiricalPairs:
    """A joint distribution that is given as weighted pairs of counts."""

    first: tuple[int, ...]
    second: tuple[int, ...]
    weights: tuple[float, ...]

    @property
    def marginals(self) -> tuple[Counts, Counts]:
        return Empirical(self.first, self.weights), Empirical(self.second, self.weights)

    def _chances(self) -> Floats:
        return np.divide(self.weights, sum(self.weights))

    def both_at_least(self, most: int) -> Floats:
        chances = np.zeros((most + 1, most + 1))
        cells = np.minimum(self.first, most), np.minimum(self.second, most)
        np.add.at(chances, cells, self._chances())
        return chances[::-1, ::-1].cumsum(axis=0).cumsum(axis=1)[::-1, ::-1]

    def draw(self, rng: Generator, size: int, most: int) -> tuple[Integers, Integers]:
        picks = rng.choice(len(self.weights), size, p=self._chances())
        return np.array(self.first)[picks], np.array(self.second)[picks]
