"""Writes scipy's frozen distributions as a scenario's own keys.

A scenario then holds only plain data, which workers receive and a run record stores. One of
callrm's own families keeps its parameters, and any other distribution becomes a table.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special

from callrm.errors import Fault, InputError, warn
from callrm.probability import Floats
from callrm.probability.prices import Tabulated
from callrm.reading.document import KeyPath, dotted
from callrm.schema.distributions import MOST_DEMAND, MOST_PRICES
from callrm.schema.values import LARGEST

_TAIL = 1e-12
"""The probability at each end that a table joins to its first or its last value."""
_LONG_TAIL = 1e-6
"""The most that is joined in that way, where a table would otherwise be too long."""
_MOST_COUNTS = 100_000
_TOLERANCE = 1e-8
"""How far a table of prices may be from the distribution function that it stands for."""


class FromScipy(dict[str, Any]):
    """The keys that stand for a scipy distribution, with its name for a sweep's column."""

    label: str


class _UnusableError(ValueError):
    """A distribution cannot stand where it does. The argument says why."""


def without_scipy(tree: Any, place: str, path: KeyPath = ()) -> Any:
    """Returns the tree with keys in place of each scipy distribution, or raises `InputError`."""
    if isinstance(tree, dict):
        return {key: without_scipy(value, place, (*path, key)) for key, value in tree.items()}
    if isinstance(tree, list):
        return [without_scipy(item, place, (*path, at)) for at, item in enumerate(tree)]
    if not type(tree).__module__.startswith("scipy.stats") and not hasattr(tree, "cdf"):
        return tree
    try:
        with np.errstate(all="ignore"):
            return _written(_frozen(tree), path)
    except _UnusableError as error:
        raise InputError(Fault(place, dotted(path), str(error))) from None


def _frozen(given: Any) -> Any:
    """Returns the distribution frozen, if it is that of one number and has valid parameters."""
    from scipy import stats

    kinds: Any = stats.rv_continuous | stats.rv_discrete
    if isinstance(given, kinds):
        if given.shapes or getattr(stats, given.name, None) is given:
            raise _UnusableError(f"needs its parameters, as in {given.name}(...)")
        given = given.freeze()
    if not isinstance(getattr(given, "dist", None), kinds):
        raise _UnusableError(
            "must be a frozen scipy distribution of one number, such as stats.gamma(4, scale=50), "
            f"got a {type(given).__name__}"
        )
    if np.ndim(middle := given.median()):
        raise _UnusableError("has lists for parameters; to try several, put each under sweep")
    if not math.isfinite(middle):
        raise _UnusableError(f"{_label(given)} has parameters that scipy does not allow")
    return given


def _written(law: Any, path: KeyPath) -> FromScipy:
    """Returns the keys of a distribution, as the demand or the price that its path calls for."""
    names = ["", "", *".".join(step for step in path if isinstance(step, str)).split(".")]
    if names[-1] in ("demand", "no_shows"):
        keys = FromScipy(_own_demand(law) or _demand_table(law))
    elif names[-1] == "reservation_price" or "willingness_to_pay" in names:
        keys = FromScipy(_own_price(law) or _price_table(law))
    else:
        raise _UnusableError(
            "a scipy distribution can stand only for a demand, no_shows, a reservation_price or a "
            "willingness_to_pay"
        )
    keys.label = _label(law)
    return keys


def _family(law: Any) -> str:
    """Returns scipy's name for a distribution, or "" for one that the user made."""
    from scipy import stats

    name = str(law.dist.name)
    return name if type(getattr(stats, name, None)) is type(law.dist) else ""


def _label(law: Any) -> str:
    """Returns a distribution as it was written, such as "gamma(4, scale=50)"."""
    given = [*(("", value) for value in law.args), *((f"{k}=", v) for k, v in law.kwds.items())]
    if not _family(law):
        given += [("mean=", law.mean()), ("sd=", law.std())]
    texts = (key + " ".join(f"{each:g}" for each in np.ravel(value)) for key, value in given)
    return f"{_family(law) or 'custom'}({', '.join(texts)})"


def _own_demand(law: Any) -> dict[str, Any] | None:
    """Returns the keys of a demand that belongs to one of callrm's families."""
    match _family(law), law.support()[0]:
        case "poisson", 0:
            return _moments(law, "poisson", "mean")
        case "nbinom", 0:
            beta = float(law.var() / law.mean() - 1) if law.mean() else 0.0
            return _moments(law, "negative_binomial", "mean") | {"beta": _tidy(max(beta, 0.0))}
        case "norm", _:
            return _moments(law, "normal", "mean", "sd")
    return None


def _own_price(law: Any) -> dict[str, Any] | None:
    """Returns the keys of a price that belongs to one of callrm's families."""
    lowest, highest = map(float, law.support())
    match _family(law), lowest:
        case "uniform", _:
            return {"distribution": "uniform", "min": lowest, "max": highest}
        case "expon", 0:
            return _moments(law, "exponential", "mean")
        case "norm", _:
            return _moments(law, "normal", "mean", "sd")
        case "lognorm", 0:
            return _moments(law, "lognormal", "mean", "sd")
    return None


def _moments(law: Any, family: str, *names: str) -> dict[str, Any]:
    moments = {"mean": _tidy(law.mean()), "sd": _tidy(law.std())}
    return {"distribution": family, **{name: moments[name] for name in names}}


def _tidy(number: float) -> float:
    """Returns a number without the rounding error of the formula that gave it."""
    return float(f"{number:.14g}")


def _is_discrete(law: Any) -> bool:
    return hasattr(law.dist, "pmf")


def _demand_table(law: Any) -> dict[str, Any]:
    """Returns an empirical demand. A continuous one is rounded, and counts as 0 below 0."""
    if not _is_discrete(law):
        if (negative := law.cdf(-0.5)) > 0.01:
            warn(f"{_label(law)} is negative {negative:.0%} of the time, which counts as no demand")
        first = max(math.floor(law.ppf(_TAIL)), 0)
        values, weights = _steps(law, first, _MOST_COUNTS)
    else:
        values, weights = _atoms(law, _MOST_COUNTS)
        if (strays := values[(values < 0) | (values % 1 != 0)]).size:
            fact = f"{_label(law)} can be {strays[0]:g}"
            raise _UnusableError(f"{fact}, but a discrete demand must be a whole number from 0")
    if values.max() > MOST_DEMAND:
        raise _UnusableError(f"{_label(law)} can be above the limit of {MOST_DEMAND:,}")
    return _table("empirical", values.astype(int), weights)


def _price_table(law: Any) -> dict[str, Any]:
    if _is_discrete(law):
        return _table("empirical", *_atoms(law, MOST_PRICES))
    # Each table has more points where the last was too far off.
    edges = _first_edges(law)
    while len(edges) <= MOST_PRICES:
        weights = np.maximum(-np.diff(law.sf(edges)), 0.0)
        if not abs(weights.sum() - 1) < _LONG_TAIL:
            break
        if not (more := list(_missing_edges(law, edges, weights))):
            return _table("tabulated", edges, weights)
        edges = np.union1d(edges, more)
    raise _UnusableError(f"{_label(law)} is too wide or too uneven for a table of prices")


def _first_edges(law: Any) -> Floats:
    """Returns quantiles that reach far into both tails, and that rounding keeps apart."""
    shares = special.ndtr(np.linspace(0, special.ndtri(_TAIL), 30))
    edges = np.concatenate((law.ppf(shares), law.isf(shares)))
    edges = np.unique(np.clip(edges[~np.isnan(edges)], -LARGEST, LARGEST))
    return edges[np.diff(edges, prepend=-np.inf) > _finest(law, edges)]


def _finest(law: Any, edges: Floats) -> Floats:
    """Returns the narrowest gap that a table may have at each of these prices."""
    return np.asarray(1e-13 * (np.abs(edges) + abs(law.median())))


def _missing_edges(law: Any, edges: Floats, weights: Floats) -> Iterator[float]:
    """Yields the middle of each gap in which the table is too far from the distribution."""
    widths = np.diff(edges)
    trials = edges[:-1] + np.outer((0.25, 0.5, 0.75), widths)
    exact = (law.sf(trials) - law.sf(edges[-1])) / weights.sum()
    is_off = np.abs(Tabulated(edges, weights).above(trials) - exact).max(axis=0) > _TOLERANCE / 2
    yield from trials[1, is_off & (widths > 2 * _finest(law, edges[1:]))].tolist()


def _atoms(law: Any, most: int) -> tuple[Floats, Floats]:
    """Returns the values of a discrete distribution, and their probabilities."""
    if hasattr(law.dist, "xk"):  # It was made from a list, whose values need not be a step apart.
        return law.dist.xk + (law.support()[0] - law.dist.xk[0]), law.dist.pk
    return _steps(law, float(law.ppf(_TAIL)), most)


def _steps(law: Any, first: float, most: int) -> tuple[Floats, Floats]:
    """Returns values one apart, and the probability that each is the nearest to an outcome."""
    count = 1
    while count < most and law.sf(first + count - 0.5) > _TAIL:
        count = min(2 * count, most)
    if law.sf(first + count - 0.5) > _LONG_TAIL:
        raise _UnusableError(f"{_label(law)} is too wide for a table of {most:,} values")
    values = first + np.arange(count)
    if _is_discrete(law):
        # Where scipy has no formula for `sf`, it adds up the probabilities anew for each value.
        tails = np.cumsum(law.pmf(values[:0:-1]))[::-1] + max(law.sf(values[-1]), 0.0)
    else:
        tails = law.sf(values[1:] - 0.5)
    tails = tails[tails > _TAIL]
    return values[: len(tails) + 1], np.maximum(-np.diff(tails, prepend=1.0, append=0.0), 0.0)


def _table(family: str, values: Any, weights: Floats) -> dict[str, Any]:
    return {"distribution": family, "values": values.tolist(), "weights": weights.tolist()}
