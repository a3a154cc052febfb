"""The distribution of a number of rooms, from its first three cumulants and its largest value."""

import math

from callrm.numerics.compiler import inlined

_FEW = 6
"""Within so many rooms of its largest value, a count's tail is summed term by term."""


@inlined
def _normal_tail(score: float) -> float:
    """Returns it within 2e-7, much faster than erfc (Abramowitz and Stegun, 26.2.19)."""
    x = abs(score)
    base = 0.0032776263 + x * (0.0000380036 + x * (0.0000488906 + x * 0.000005383))
    base = 1 + x * (0.049867347 + x * (0.0211410061 + x * base))
    tail = 0.5 / base**16
    return tail if score > 0 else 1 - tail


@inlined
def _chance_of_at_most(count: int, mean: float, variance: float) -> float:
    """Returns it for the binomial, Poisson or negative binomial count with these moments."""
    ratio = variance / mean
    term = total = math.exp(-mean) if abs(ratio - 1) < 1e-6 else ratio ** (mean / (1 - ratio))
    for n in range(count):
        term *= max(mean + n * (ratio - 1), 0.0) / ((n + 1) * ratio)
        total += term
    return float(min(total, 1.0))


@inlined
def is_far_above(count: float, mean: float, variance: float) -> bool:
    """Returns whether the chance of so many rooms is too small to work out."""
    gap = count - 0.5 - mean
    return gap > 0 and gap * gap > 16 * variance + 8


@inlined
def chance_of_at_least(
    count: float, mean: float, variance: float, skew: float, most: float
) -> float:
    """Returns the chance of so many rooms or more.

    Where that takes nearly all that there can be, it is the chance that few fall away. Elsewhere
    it is the normal power approximation, within the bounds of Cantelli's inequality.
    """
    variance, gap = max(variance, 1e-12), count - 0.5 - mean
    if most < count - 0.5:
        return 0.0
    if most - count < _FEW and variance > 1e-9 and most - mean > 1e-9:
        return _chance_of_at_most(int(most - count + 0.5), most - mean, variance)
    if gap * gap > min(16 * variance + 8, 50 * variance):
        return 1.0 if gap < 0 else 0.0
    spread = math.sqrt(variance)
    score, skewness = gap / spread, skew / (variance * spread)
    root = math.sqrt(max(1 + skewness * (skewness / 9 + 2 * score / 3), 0.0))
    chance = _normal_tail((2 * score + skewness / 3) / (1 + root))
    bound = variance / (variance + (abs(gap) + 0.5) ** 2)
    return min(chance, bound) if gap > 0 else max(chance, 1 - bound)


@inlined
def capped(cap: float, mean: float, variance: float, skew: float) -> tuple[float, float, float]:
    """Returns the cumulants of the lesser of a count and a `cap`, as if the count were normal."""
    variance, gap = max(variance, 1e-12), cap - mean
    if gap * gap > 16 * variance:
        return (mean, variance, skew) if gap > 0 else (cap, 0.0, 0.0)
    spread = math.sqrt(variance)
    score = gap / spread
    tail, density = _normal_tail(score), math.exp(-score * score / 2) / math.sqrt(2 * math.pi)
    shift = score * tail - density
    kept = max(1 - tail + score * shift - shift * shift, 0.0)
    return mean + spread * shift, variance * kept, skew * kept * kept
