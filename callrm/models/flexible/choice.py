"""How first-period buyers divide among the products (section 3.2 and the appendix).

A buyer values the flights at x and y, joined by a Gaussian copula, and the flexible product at
p x + (1 - p) y - rho. She takes the product with the largest surplus, if it is not negative.
Every region of (x, y) is bounded by straight lines, so each share is one integral over x.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from callrm.models.flexible.problem import Choice, FlexibleProblem
from callrm.probability import Floats
from callrm.probability.prices import Prices
from callrm.probability.quadrature import panels

_SHARES = special.ndtr(np.arange(-7.5, 8.0))
_LEVELS = special.ndtr(np.arange(-6.0, 7.0, 2.0))

Fares = tuple[float, ...]
"""The low fares of the two flights, with 0 for one that is not sold."""


class Split(NamedTuple):
    """The mean numbers of buyers of each kind."""

    loyal: tuple[float, float]
    """The buyers of each flight's low fare."""
    switching: tuple[float, float]
    """The buyers who would have taken each flight's low fare, but take the flexible product."""
    induced: float
    """The flexible buyers who would otherwise have bought nothing."""

    @property
    def means(self) -> tuple[float, float, float]:
        return (*self.loyal, self.induced + sum(self.switching))


class _Side(NamedTuple):
    """One flight as buyers see it. Its `weight` is their chance of being put on it."""

    prices: Prices
    fare: float
    weight: float
    landmarks: Floats
    correlation: float


def _sides(problem: FlexibleProblem, choice: Choice) -> list[_Side]:
    # The boundaries divide by both weights.
    chance = min(max(choice.assignment_probability, 1e-12), 1 - 1e-12)
    sides = []
    for (name, flight), weight in zip(problem.flights.items(), (chance, 1 - chance), strict=True):
        prices = choice.willingness_to_pay[name].prices()
        # A low fare that is not sold is one that nobody would pay.
        fare = flight.low.fare if flight.low else float(prices.paid_by(1e-16))
        landmarks = np.concatenate((prices.paid_by(_SHARES), prices.kinks))
        sides.append(_Side(prices, fare, weight, landmarks, choice.correlation))
    return sides


def _score(side: _Side, values: ArrayLike) -> Floats:
    return np.asarray(np.clip(-special.ndtri(side.prices.above(values)), -40, 40))


def _above(own: _Side, other: _Side, values: Floats, needed: ArrayLike) -> Floats:
    """The chance that the other flight is worth `needed`, given these values of the own one."""
    if not own.correlation:
        return other.prices.above(needed)
    lead = own.correlation * np.clip(_score(own, values), -8.3, 8.3) - _score(other, needed)
    return np.asarray(special.ndtr(lead / max(math.sqrt(1 - own.correlation**2), 1e-12)))


def _turns(own: _Side, other: _Side, needed: Callable[[Floats], ArrayLike]) -> Floats:
    """Returns the own values at which the chance in `_above` passes one of `_LEVELS`."""
    if not own.correlation:
        return np.zeros(0)
    values = own.prices.paid_by(special.ndtr(np.linspace(7.5, -7.5, 400)))
    sides = _above(own, other, values, needed(values))[:, None] > _LEVELS
    at, level = np.nonzero(sides[1:] != sides[:-1])
    left, right = values[at], values[at + 1]
    for _ in range(24 if abs(own.correlation) > 0.999 else 4):
        middle = (left + right) / 2
        is_same = (_above(own, other, middle, needed(middle)) > _LEVELS[level]) == sides[at, level]
        left, right = np.where(is_same, middle, left), np.where(is_same, right, middle)
    return left


def _preferring(own: _Side, other: _Side, lead: float) -> float:
    """The share who would pay the own fare, and value the own flight `lead` above the other."""
    turns = _turns(own, other, lambda values: values - lead)
    edges = np.concatenate((own.landmarks, other.landmarks + lead, turns))
    values, weights = panels(edges, own.fare, own.landmarks.max(), 12)
    below = 1 - _above(own, other, values, values - lead)
    return float(weights * own.prices.density(values) @ below)


def _induced(own: _Side, other: _Side, outlay: float) -> float:
    """The share below both fares for whom the flexible product is worth `outlay`."""

    def needed(values: Floats) -> Floats:
        return (outlay - own.weight * values) / other.weight

    crossings = (outlay - other.weight * np.append(other.landmarks, other.fare)) / own.weight
    turns = _turns(own, other, needed), _turns(own, other, lambda _: other.fare)
    edges = np.concatenate((own.landmarks, crossings, *turns))
    values, weights = panels(edges, own.landmarks.min(), min(own.fare, own.landmarks.max()), 12)
    between = _above(own, other, values, needed(values)) - _above(own, other, values, other.fare)
    return float(weights * own.prices.density(values) @ np.maximum(between, 0.0))


def split_buyers(problem: FlexibleProblem, choice: Choice, flexible_fare: float | None) -> Split:
    """Returns how the buyers divide at a flexible fare, which is None if none is offered."""
    sides = _sides(problem, choice)
    outlay = np.inf if flexible_fare is None else flexible_fare + choice.information_value
    loyal, switching = [], []
    for flight, own, other in zip(problem.flights.values(), sides, sides[::-1], strict=True):
        buyers, lead = choice.buyers if flight.low else 0.0, own.fare - other.fare
        usual = buyers * _preferring(own, other, lead)
        loyal.append(
            buyers * _preferring(own, other, max(lead, (own.fare - outlay) / other.weight))
        )
        switching.append(max(usual - loyal[-1], 0.0))
    induced = 0.0 if flexible_fare is None else choice.buyers * _induced(sides[0], sides[1], outlay)
    return Split((loyal[0], loyal[1]), (switching[0], switching[1]), induced)


def low_fare_means(problem: FlexibleProblem, choice: Choice) -> Callable[[Fares], list[float]]:
    """Returns a function from two low fares to their mean demands, without flexibles."""
    usual = _sides(problem, choice)

    def means(fares: Fares) -> list[float]:
        sides = [s._replace(fare=f) if f else s for s, f in zip(usual, fares, strict=True)]
        return [
            choice.buyers * _preferring(own, other, own.fare - other.fare) if fare else 0.0
            for fare, own, other in zip(fares, sides, sides[::-1], strict=True)
        ]

    return means


def highest_useful_fare(problem: FlexibleProblem, choice: Choice) -> float:
    """Returns the flexible fare above which next to nobody buys the flexible product."""
    caps = (
        side.weight * min(side.fare, float(side.prices.paid_by(1e-3 / max(choice.buyers, 1.0))))
        for side in _sides(problem, choice)
    )
    return sum(caps) - choice.information_value
