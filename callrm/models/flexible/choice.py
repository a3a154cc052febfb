"""How first-period buyers divide among the products (section 3.2 and the appendix).

A buyer values the flights at independent x and y, and the flexible product at
p x + (1 - p) y - rho. She takes the product with the largest surplus, if it is not negative.
Every region of (x, y) is bounded by straight lines, so each share is one integral over x.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from callrm.models.flexible.problem import Choice, FlexibleProblem
from callrm.probability import Floats
from callrm.probability.prices import Prices
from callrm.probability.quadrature import panels

_SHARES = special.ndtr(np.arange(-7.5, 8.0))

Fares = tuple[float, ...]
"""The low fares of the two flights, with 0 for one that is not sold."""


class Split(NamedTuple):
    """Mean numbers of buyers."""

    loyal: tuple[float, float]
    """For each flight, those who buy its low fare."""
    switching: tuple[float, float]
    """For each flight, those who would have, but take the flexible product."""
    induced: float
    """Those who would have bought nothing."""

    @property
    def means(self) -> tuple[float, float, float]:
        return (*self.loyal, self.induced + sum(self.switching))


class _Side(NamedTuple):
    prices: Prices
    fare: float
    weight: float
    landmarks: Floats


def _sides(problem: FlexibleProblem, choice: Choice) -> list[_Side]:
    # The boundaries divide by both weights.
    chance = min(max(choice.assignment_probability, 1e-12), 1 - 1e-12)
    sides = []
    for (name, flight), weight in zip(problem.flights.items(), (chance, 1 - chance), strict=True):
        prices = choice.willingness_to_pay[name].prices()
        # A low fare that is not sold is one that nobody would pay.
        fare = flight.low.fare if flight.low else float(prices.paid_by(1e-16))
        landmarks = np.concatenate((prices.paid_by(_SHARES), prices.kinks))
        sides.append(_Side(prices, fare, weight, landmarks))
    return sides


def _preferring(own: _Side, other: _Side, lead: float) -> float:
    """The share who would pay the own fare, and value the own flight `lead` above the other."""
    edges = np.concatenate((own.landmarks, other.landmarks + lead))
    values, weights = panels(edges, own.fare, own.landmarks.max(), 12)
    return float(weights * own.prices.density(values) @ (1 - other.prices.above(values - lead)))


def _induced(own: _Side, other: _Side, outlay: float) -> float:
    """The share below both fares for whom the flexible product is worth `outlay`."""
    crossings = (outlay - other.weight * np.append(other.landmarks, other.fare)) / own.weight
    edges = np.concatenate((own.landmarks, crossings))
    values, weights = panels(edges, own.landmarks.min(), min(own.fare, own.landmarks.max()), 12)
    needed = (outlay - own.weight * values) / other.weight
    between = np.maximum(other.prices.above(needed) - other.prices.above(other.fare), 0.0)
    return float(weights * own.prices.density(values) @ between)


def split_buyers(problem: FlexibleProblem, choice: Choice, flexible_fare: float | None) -> Split:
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
    """Each flight's low-fare demand at any two fares, without the flexible product."""
    usual = _sides(problem, choice)

    def means(fares: Fares) -> list[float]:
        sides = [s._replace(fare=f) if f else s for s, f in zip(usual, fares, strict=True)]
        return [
            choice.buyers * _preferring(own, other, own.fare - other.fare) if fare else 0.0
            for fare, own, other in zip(fares, sides, sides[::-1], strict=True)
        ]

    return means


def highest_useful_fare(problem: FlexibleProblem, choice: Choice) -> float:
    """Above this, the flexible product sells to nobody, or next to nobody."""
    caps = (
        side.weight * min(side.fare, float(side.prices.paid_by(1e-3 / max(choice.buyers, 1.0))))
        for side in _sides(problem, choice)
    )
    return sum(caps) - choice.information_value
