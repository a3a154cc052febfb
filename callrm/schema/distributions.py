"""How a scenario describes demand, and the prices that customers would pay."""

import math
from functools import cache, lru_cache
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from callrm.errors import Cause, missing
from callrm.probability import Floats, counts, prices
from callrm.schema.section import Faults, Path, Section, rule
from callrm.schema.values import Amount, Count, Number, Positive

MOST_DEMAND = 10**7
MOST_PRICES = 10_000


class Distribution(Section):
    """A family, named by `distribution`, and its parameters."""

    needs: ClassVar[dict[str, tuple[str, ...]]]
    """The parameters that each family needs. `a|b` asks for exactly one of the two."""
    optional: ClassVar[dict[str, tuple[str, ...]]] = {}

    distribution: str

    @classmethod
    def parameters(cls, family: str) -> list[str]:
        """Returns all the keys that a family takes, needed or optional."""
        needed = [name for choice in cls.needs[family] for name in choice.split("|")]
        return [*needed, *cls.optional.get(family, ())]

    def _with(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    @rule
    def _has_its_parameters(self) -> Faults:
        given = tuple(name for name, value in vars(self).items() if value is not None)
        yield from _parameter_faults(type(self), self.distribution, given)


@cache
def _parameter_faults(
    kind: type[Distribution], family: str, given: tuple[str, ...]
) -> list[tuple[str, str | Cause]]:
    taken = kind.parameters(family)
    faults: list[tuple[str, str | Cause]] = [
        (name, f"{family} takes only {', '.join(taken)}; remove this key")
        for name in given
        if name not in ("distribution", *taken)
    ]
    for choice in kind.needs[family]:
        first, *others = choice.split("|")
        present = [name for name in (first, *others) if name in given]
        if not present:
            faults.append((first, missing(f"{family} needs {' or '.join((first, *others))}")))
        elif len(present) > 1:
            faults.append((present[1], f"give either {' or '.join(present)}, not both"))
    return faults


class Demand(Distribution):
    """The number of requests at the stated fare."""

    needs: ClassVar = {
        "poisson": ("mean|market_size",),
        "negative_binomial": ("mean|market_size", "sd|beta"),
        "normal": ("mean|market_size", "sd"),
        "empirical": ("values",),
    }
    optional: ClassVar = {"empirical": ("weights",)}

    distribution: Literal["poisson", "negative_binomial", "normal", "empirical"]
    mean: Annotated[Amount, Field(le=MOST_DEMAND)] | None = None
    market_size: Annotated[Amount, Field(le=100 * MOST_DEMAND)] | None = None
    sd: Annotated[Amount, Field(le=MOST_DEMAND)] | None = None
    beta: Annotated[Amount, Field(le=MOST_DEMAND)] | None = None
    values: tuple[Annotated[Count, Field(le=MOST_DEMAND)], ...] | None = None
    weights: tuple[Amount, ...] | None = None

    def counts(self, buying_share: float = 1.0) -> counts.Counts:
        """Returns the distribution, when `buying_share` of a `market_size` would pay the fare."""
        if self.values is not None:
            return counts.Empirical(self.values, self.weights or (1.0,) * len(self.values))
        mean = self.mean_at(buying_share)
        if self.distribution == "normal":
            return counts.RoundedNormal(mean, self.sd or 0.0)
        if self.sd is not None and mean > 0:
            return counts.overdispersed(mean, self.sd**2 / mean - 1)
        return counts.overdispersed(mean, self.beta or 0.0)

    def mean_at(self, buying_share: float) -> float:
        """Returns the mean, when `buying_share` of a `market_size` would pay the fare."""
        return (self.mean or 0.0) if self.market_size is None else self.market_size * buying_share

    def spread(self) -> float:
        """Returns the standard deviation, before any rounding."""
        if self.values is not None:
            deviations = np.array(self.values) - self.counts().average()
            return float(np.average(deviations**2, weights=self.weights) ** 0.5)
        return math.sqrt((self.mean or 0) * (1 + (self.beta or 0))) if self.sd is None else self.sd

    def at(self, buying_share: float) -> "Demand":
        """Returns the same demand, with a mean in place of any `market_size`."""
        if self.market_size is None:
            return self
        return self._with(mean=self.mean_at(buying_share), market_size=None)

    def scaled(self, factor: float) -> "Demand":
        """Returns a demand with `factor` times the mean, and the same variance to mean."""
        if self.values is not None:
            return self._moved(np.array(self.values) * factor)
        sizes = {"mean": self.mean, "market_size": self.market_size}
        changes = {key: size * factor for key, size in sizes.items() if size}
        return self._with(**changes, sd=self.sd and self.sd * factor**0.5)

    def widened(self, factor: float) -> "Demand":
        """Returns a demand with `factor` times the spread, but no steadier than Poisson."""
        if self.values is not None:
            mean = self.counts().average()
            return self._moved(np.maximum(mean + (np.array(self.values) - mean) * factor, 0))
        if self.sd is not None:
            return self._with(sd=self.sd * factor)
        beta = max((1 + (self.beta or 0.0)) * factor**2 - 1, 0.0)
        return self._with(distribution="negative_binomial", beta=beta)

    def _moved(self, values: Floats) -> "Demand":
        """Returns this empirical demand with other values, which need not be whole."""
        moved = counts.between_wholes(values, self.weights or (1.0,) * len(values))
        return self._with(values=moved.values, weights=moved.weights)

    def variance_faults(self, buying_share: float, key: str = "sd") -> Faults:
        """Yields a fault if a negative binomial's variance would be below its mean."""
        mean = self.mean_at(buying_share)
        if self.distribution != "negative_binomial" or self.sd is None:
            return
        if self.sd**2 < mean * (1 - 1e-9):
            yield (
                key,
                f"a negative binomial with mean {mean:g} needs sd of at least {mean**0.5:.6g}, "
                f"got {self.sd:g}; for steadier demand use normal",
            )

    @rule
    def _variance_is_possible(self) -> Faults:
        if self.market_size is None:
            yield from self.variance_faults(1.0)

    @rule
    def _weights_fit_values(self) -> Faults:
        yield from _weight_faults(self.values, self.weights)


def _weight_faults(
    weighed: tuple[object, ...] | None, weights: tuple[float, ...] | None, noun: str = "values"
) -> Faults:
    """Yields what is wrong with the `weights` of some values, or of the gaps between values."""
    if weighed == ():
        yield "values", "must have at least one value"
    elif weighed is not None and weights is not None:
        if len(weights) != len(weighed):
            yield "weights", f"needs one weight for each of the {len(weighed)} {noun}"
        elif not sum(weights) > 0:
            yield "weights", "needs at least one weight above 0"


class Price(Distribution):
    """The price that a customer would pay."""

    needs: ClassVar = {
        "uniform": ("min", "max"),
        "exponential": ("mean",),
        "normal": ("mean", "sd"),
        "lognormal": ("mean", "sd"),
        "empirical": ("values",),
        "tabulated": ("values", "weights"),
    }
    optional: ClassVar = {"empirical": ("weights",)}

    distribution: Literal["uniform", "exponential", "normal", "lognormal", "empirical", "tabulated"]
    min: Number | None = None
    max: Positive | None = None
    mean: Positive | None = None
    sd: Positive | None = None
    values: Annotated[tuple[Number, ...], Field(max_length=MOST_PRICES)] | None = None
    weights: tuple[Amount, ...] | None = None

    def prices(self) -> prices.Prices:
        if self.values is not None:
            return _listed_prices(self.distribution, self.values, self.weights)
        kind = {
            "uniform": prices.Uniform,
            "exponential": prices.Exponential,
            "normal": prices.Normal,
            "lognormal": prices.Lognormal,
        }[self.distribution]
        made: prices.Prices = kind(*(getattr(self, name) for name in self.needs[self.distribution]))
        return made

    def irregular(self, key: str | Path, use: str) -> Faults:
        """Yields a fault if a search that follows the slope of revenue could miss the best fare."""
        if not self.prices().is_regular:
            fact = "revenue can have several peaks under this distribution"
            yield key, f"{fact}, so it cannot serve {use}; use a smooth one with a single hump"

    def scaled(self, factor: float) -> "Price":
        """Returns the distribution of `factor` times the price."""
        if self.values is not None:
            return self._with(values=tuple(value * factor for value in self.values))
        return self._with(**{n: getattr(self, n) * factor for n in self.needs[self.distribution]})

    def widened(self, factor: float) -> "Price":
        """Returns prices with `factor` times the spread. An exponential stays as it is."""
        if self.values is not None:
            values = np.array(self.values)
            points = values if self.distribution == "empirical" else (values[1:] + values[:-1]) / 2
            mean = np.average(points, weights=self.weights)
            return self._with(values=tuple((mean + (values - mean) * factor).tolist()))
        if self.min is None or self.max is None:
            return self._with(sd=self.sd and self.sd * factor)
        middle, half = (self.min + self.max) / 2, (self.max - self.min) / 2 * factor
        return self._with(min=middle - half, max=middle + half)

    @rule
    def _range_rises(self) -> Faults:
        if self.min is not None and self.max is not None and self.max <= self.min:
            yield "max", f"must be above min ({self.min:g}), got {self.max:g}"

    @rule
    def _weights_fit_values(self) -> Faults:
        if self.distribution != "tabulated" or self.values is None:
            yield from _weight_faults(self.values, self.weights)
        elif (gaps := tuple(pairwise(self.values))) and all(low < high for low, high in gaps):
            yield from _weight_faults(gaps, self.weights, "gaps between the values")
        else:
            yield "values", "must be two or more prices, each above the last"


@lru_cache(64)
def _listed_prices(
    family: str, values: tuple[float, ...], weights: tuple[float, ...] | None
) -> prices.Prices:
    """Returns a distribution that is made of a list. A search asks for it at every step."""
    kind = prices.Empirical if family == "empirical" else prices.Tabulated
    return kind(values, weights or (1.0,) * len(values))
