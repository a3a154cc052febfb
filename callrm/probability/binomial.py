"""Binomial probabilities and averages, fast for ten trials and for a hundred thousand."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from callrm.probability import Floats

_MOST_CONVOLVED = 600


def _logs(chance: float) -> tuple[float, float]:
    """Returns the logarithms of success and failure, kept finite so that 0 * log 0 is 0."""
    return math.log(max(chance, 1e-300)), math.log(max(1 - chance, 1e-300))


@lru_cache(maxsize=8)
def _log_factorials_below(size: int) -> Floats:
    return special.gammaln(np.arange(1.0, size + 1))


def _log_factorials(most: int) -> Floats:
    """Returns a table of log k! that reaches at least to k = `most`."""
    return _log_factorials_below(1 << max(int(most).bit_length(), 10))


def _log_choices(trials: ArrayLike, successes: ArrayLike) -> Floats:
    """Returns the logarithm of the binomial coefficient, which is -inf where it is 0."""
    trials, successes = np.asarray(trials), np.asarray(successes)
    logs = _log_factorials(max(trials.max(), successes.max()))
    failures = trials - successes
    return np.where(failures >= 0, logs[trials] - logs[successes] - logs[abs(failures)], -np.inf)


def binomial_pmf(successes: ArrayLike, trials: ArrayLike, chance: float) -> Floats:
    """Returns P(Binomial(trials, chance) = successes), for whole arrays that broadcast together."""
    hit, miss = _logs(chance)
    failures = np.maximum(np.subtract(trials, successes), 0)
    return np.exp(_log_choices(trials, successes) + np.multiply(successes, hit) + failures * miss)


@lru_cache(maxsize=4)
def _triangle(size: int) -> tuple[Floats, Floats]:
    """Returns log C(n, k) at [n, k] for n and k below `size`, and those counts."""
    counts = np.arange(size)
    return _log_choices(counts[:, None], counts), counts.astype(float)


def binomial_table(most: int, chance: float) -> Floats:
    """Returns P(Binomial(n, chance) = k) at [n, k], for n and k up to `most`."""
    hit, miss = _logs(chance)
    choices, counts = _triangle(most + 1)
    return np.exp(choices + counts * hit + (counts[:, None] - counts) * miss)


def binomial_window(trials: int, chance: float) -> tuple[int, Floats]:
    """Returns the first count of successes that matters, and the probabilities from there on.

    Those left out add up to less than 1e-17.
    """
    spread = 9 * math.sqrt(trials * chance * (1 - chance)) + 14
    first = max(int(trials * chance - spread), 0)
    last = min(int(trials * chance + spread), trials)
    hit, miss = _logs(chance)
    logs = _log_factorials(trials)
    exponents = np.arange(last - first + 1) * (hit - miss)
    exponents -= logs[first : last + 1] + logs[trials - last : trials - first + 1][::-1]
    weights = np.exp(exponents - exponents.max())
    return first, weights / weights.sum()


@lru_cache(maxsize=512)
def _over_factorials(size: int) -> tuple[Floats, Floats]:
    """Returns each k below `size`, and c ** k / k! for a c that keeps these finite."""
    counts = np.arange(float(size))
    return counts, np.cumprod(np.append(1.0, size / math.e / counts[1:]))[:size]


def binomial_average(values: Floats, chance: float) -> Floats:
    """Returns E values[Binomial(n, chance)] for every n below `len(values)`.

    Up to some hundreds of n, that is one convolution, as the binomial coefficient splits into
    factorials. Beyond, Binomial(n + m) is Binomial(n) plus Binomial(m), so a block of consecutive n
    costs one short correlation and its row of a product with one small table.
    """
    size = len(values)
    if 0 < size <= _MOST_CONVOLVED:
        counts, weights = _over_factorials(size)
        hit, miss = _logs(chance)
        hits = np.zeros(2 * size - 1)
        np.multiply(values, weights * np.exp(counts * hit), out=hits[size - 1 :])
        sums: Floats = np.correlate(hits, (weights * np.exp(counts * miss))[::-1])
        return sums / weights
    block = max(64, math.isqrt(size))
    padded = np.concatenate((values, np.zeros(block)))
    ahead = [padded[:block]]
    for trials in range(block, size, block):
        first, weights = binomial_window(trials, chance)
        ahead.append(np.correlate(padded[first : first + len(weights) + block - 1], weights))
    averages: Floats = np.array(ahead) @ binomial_table(block - 1, chance).T
    return averages.ravel()[:size]
