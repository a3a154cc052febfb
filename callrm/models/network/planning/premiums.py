"""The best premium of each offer, one offer at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from callrm.models.network.inputs.network import Network, Premiums
from callrm.models.network.planning.methods import Planner
from callrm.probability import Floats
from callrm.probability.search import improves, maximize

_MOST_ROUNDS = 3
_MOST_KINKS = 6


class PremiumGain(NamedTuple):
    """A premium, with the others at their best, against not making this offer."""

    premium: float
    gain: float
    error: float


class PremiumSearch:
    """Under `exact` it climbs the revenue itself, and otherwise the mean of one set of draws."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._revenues: dict[tuple[float | None, ...], Floats] = {}

    def _earned(self, premiums: Premiums) -> Floats:
        offers = self._planner.network.offers
        # An offer that nobody takes is none, unless today's tickets were sold with its premium.
        held = self._planner.network.premiums
        premiums = {
            n: p if offers[n].share(p) or p == held[n] else None for n, p in premiums.items()
        }
        if (key := tuple(premiums.values())) not in self._revenues:
            self._revenues[key] = self._planner.trial(self._planner.network.at(premiums))
        return self._revenues[key]

    def _tried(self, premiums: Premiums, offer: str, premium: float) -> PremiumGain:
        gains = self._earned({**premiums, offer: premium}) - self._earned({**premiums, offer: None})
        return PremiumGain(
            premium, float(gains.mean()), float(gains.std() / max(len(gains) - 1, 1) ** 0.5)
        )

    def best(self) -> Premiums:
        """Those that the network has already are held."""
        network = self._planner.network
        premiums = dict(network.premiums)
        free = [
            name for name, premium in premiums.items() if premium is None and _grid(network, name)
        ]
        is_exact = self._planner.method == "exact"
        for _ in range(1 if len(free) < 2 else _MOST_ROUNDS if is_exact else 2):
            for offer in free:
                premiums[offer] = self._best_of(premiums, offer, is_exact)
        return premiums

    def _best_of(self, premiums: Premiums, offer: str, is_exact: bool) -> float | None:
        grid = _grid(self._planner.network, offer)

        def gain(premium: float) -> float:
            return self._tried(premiums, offer, premium).gain

        if is_exact:
            found = round(maximize(gain, [grid], 2e-4), 4)
        else:
            # Noise would lead a climb astray, so the best point only gives way to its neighbours.
            found = max(grid, key=gain)
            for _ in range(2):
                found = max(grid := sorted({*grid, _vertex(grid, found, gain)}), key=gain)
        found = min(max(found, grid[0]), grid[-1])
        tried, without = (
            self._tried(premiums, offer, found),
            self._earned({**premiums, offer: None}),
        )
        level = float(without.mean())
        return found if improves(level + tried.gain - 2 * tried.error, level) else None

    def curve(self, premiums: Premiums, offer: str) -> list[PremiumGain]:
        """The grid and any other premiums that were tried, beside the other offers' `premiums`."""
        at, others = list(premiums).index(offer), list(premiums.values())
        known = {
            key[at] for key in self._revenues if [*key[:at], others[at], *key[at + 1 :]] == others
        }
        points = {*known, premiums[offer], *_grid(self._planner.network, offer)}
        return [
            self._tried(premiums, offer, each)
            for each in sorted(p for p in points if p is not None)
        ]


def _grid(network: Network, name: str) -> list[float]:
    """Up to the last premium that could be worth paying; empty if nobody has the offer."""
    offer, products = network.offers[name], network.catalogue.products
    own = (products["offer"] == list(network.offers).index(name)) & network.is_asked_for
    if not own.any():
        return []
    first, last = offer.premiums[0], offer.premiums[-1]
    catalogue = network.catalogue
    can_call = catalogue.is_call[catalogue.kinds[products["offered"][own] + 1] - 1]
    legs = (catalogue.ways["end"] - catalogue.ways["first"])[
        catalogue.kinds[products["standard"][own]]
    ]
    useful = (legs * products["fare"].max() / products["fare"][own] - can_call).max()
    last = max(min(last, float(useful)), first)
    even = np.linspace(first, last, 5)[1:-1].round(3).tolist()
    kinks = offer.premiums if len(offer.premiums) <= _MOST_KINKS else []
    return sorted(each for each in {first, last, *even, *kinks} if first <= each <= last)


def _vertex(grid: list[float], best: float, gain: Callable[[float], float]) -> float:
    """The top of the parabola through the best point and its neighbours, or else halfway inward."""
    at = grid.index(best)
    near = grid[max(at - 1, 0) : at + 2]
    if len(near) < 3:
        top = sum(near) / len(near)
    else:
        bend, slope, _ = np.polyfit(near, list(map(gain, near)), 2)
        top = -slope / (2 * bend) if bend < 0 else best
    digits = 2 if grid[-1] - grid[0] >= 0.3 else 4
    return min(max(round(float(top), digits), near[0]), near[-1])
