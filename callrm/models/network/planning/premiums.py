"""The best premium of each offer, one offer at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from callrm.models.network.inputs.network import Network, Premiums
from callrm.models.network.planning.methods import Method, is_exact_quick
from callrm.probability import Floats
from callrm.probability.moments import Mean
from callrm.probability.search import improves, maximize

_FEW_OFFERS = 3
_SOLVES_AN_OFFER = 12
"""About what an exact search takes, counted in the time that one solve is allowed."""
_MOST_KINKS = 6


class PremiumGain(NamedTuple):
    """A premium, with the others at their best, against not making this offer."""

    premium: float
    gain: float
    error: float


class PremiumSearch:
    """Under `exact` it climbs the revenue itself, and otherwise the mean of one set of draws."""

    def __init__(self, method: Method) -> None:
        network = method.network
        self._free = [n for n, p in network.premiums.items() if p is None and _grid(network, n)]
        solves = _SOLVES_AN_OFFER * len(self._free) ** 2
        if method.is_automatic and method.name == "exact" and not is_exact_quick(network, solves):
            method = Method(network, "decomposition")
        self.method = method
        self._revenues: dict[tuple[float | None, ...], Floats] = {}

    def _earned(self, premiums: Premiums) -> Floats:
        offers = self.method.network.offers
        # An offer that nobody takes is none, unless today's tickets were sold with its premium.
        held = self.method.network.premiums
        premiums = {
            n: p if offers[n].share(p) or p == held[n] else None for n, p in premiums.items()
        }
        if (key := tuple(premiums.values())) not in self._revenues:
            self._revenues[key] = self.method.trial(self.method.network.at(premiums))
        return self._revenues[key]

    def _gain(self, premiums: Premiums, others: Premiums) -> Mean:
        gain = Mean()
        gain.add(self._earned(premiums) - self._earned(others))
        return gain

    def _tried(self, premiums: Premiums, offer: str, premium: float) -> PremiumGain:
        gain = self._gain({**premiums, offer: premium}, {**premiums, offer: None})
        return PremiumGain(premium, float(gain.value), float(gain.error))

    def best(self) -> Premiums:
        """Those that the network has already are held."""
        held, free = self.method.network.premiums, self._free
        is_exact, are_many = self.method.name == "exact", len(free) > _FEW_OFFERS
        premiums = dict(held)
        if are_many and not is_exact:
            # One of many offers gains too little to show, so they are started and judged together.
            premiums = max(
                map(self._all_at, (0.25, 0.5, 0.75)), key=lambda p: self._earned(p).mean()
            )
        for _ in range(1 if len(free) < 2 else 3 if is_exact else 1 if are_many else 2):
            for offer in free:
                premiums[offer] = self._best_of(premiums, offer, is_exact, are_many)
                if not self._gains(premiums, {**premiums, offer: None}, 0 if are_many else 2):
                    premiums[offer] = None
        return premiums if not free or self._gains(premiums, held, 2) else held

    def _all_at(self, place: float) -> dict[str, float | None]:
        """Each free premium this share of the way through its range."""
        grids = {name: _grid(self.method.network, name) for name in self._free}
        found = {name: round(g[0] + place * (g[-1] - g[0]), 3) for name, g in grids.items()}
        within = {name: min(max(found[name], g[0]), g[-1]) for name, g in grids.items()}
        return {**self.method.network.premiums, **within}

    def _gains(self, premiums: Premiums, others: Premiums, errors: float) -> bool:
        """Whether these premiums beat the others by more than so many standard errors."""
        gain, level = self._gain(premiums, others), float(self._earned(others).mean())
        return improves(level + gain.value - errors * gain.error, level)

    def _best_of(self, premiums: Premiums, offer: str, is_exact: bool, is_rough: bool) -> float:
        grid = _grid(self.method.network, offer)

        def gain(premium: float) -> float:
            return self._tried(premiums, offer, premium).gain

        if is_exact:
            found = round(maximize(gain, [grid], 2e-4), 4)
        else:
            # Noise would lead a climb astray, so the best point only gives way to its neighbours.
            found = max(grid, key=gain)
            for _ in range(0 if is_rough else 2):
                found = max(grid := sorted({*grid, _vertex(grid, found, gain)}), key=gain)
        return min(max(found, grid[0]), grid[-1])

    def curve(self, premiums: Premiums, offer: str) -> list[PremiumGain]:
        """The grid and any other premiums that were tried, beside the other offers' `premiums`."""
        at, others = list(premiums).index(offer), list(premiums.values())
        known = {
            key[at] for key in self._revenues if [*key[:at], others[at], *key[at + 1 :]] == others
        }
        points = {*known, premiums[offer], *_grid(self.method.network, offer)}
        return [
            self._tried(premiums, offer, each)
            for each in sorted(p for p in points if p is not None)
        ]


def _grid(network: Network, name: str) -> list[float]:
    """Up to the last premium that could be worth paying; empty if nobody would take the offer."""
    offer, products = network.offers[name], network.catalogue.products
    own = (products["offer"] == list(network.offers).index(name)) & network.is_asked_for
    if not own.any() or not any(map(offer.share, offer.premiums)):
        return []
    first, last = offer.premiums[0], offer.premiums[-1]
    catalogue = network.catalogue
    can_call = catalogue.is_call[catalogue.kinds[products["offered"][own] + 1] - 1]
    legs = (catalogue.ways["end"] - catalogue.ways["first"])[
        catalogue.kinds[products["standard"][own]]
    ]
    useful = (legs * network.top_fare / products["fare"][own] - can_call).max()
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
