"""The best premium of each offer, from the revenues that some premiums earn on one set of draws.

Simulated gains are too noisy to be ranked one by one. An offer's gain is the share of customers who
take it times what each of them adds, and that second factor changes smoothly with the premium. So
it is fitted as a polynomial, of the lowest degree that the gains do not contradict.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from callrm.probability import Floats
from callrm.probability.moments import Mean
from callrm.probability.search import improves, maximize
from callrm.schema.offers import Offer

Premiums = Mapping[str, float | None]
"""Each offer's premium, which is None if it is not made."""
Earn = Callable[[list[Premiums]], list[Floats]]
"""Returns the revenue of each sample under each set of premiums, always on the same draws."""

_STEPS = np.array([0.08, 0.2, 0.36, 0.58, 1])
"""The premiums to try, as shares of their range. The gain rises fast and falls slowly."""
_MOST_CORNERS, _HIGHEST_DEGREE, _FEW_OFFERS = 6, 3, 3
_CLEARLY, _MISFIT = 2, 3
"""In standard errors."""


class GainCurve(NamedTuple):
    """An offer's fitted gain by premium."""

    premiums: Floats
    gains: Floats
    errors: Floats
    """The standard error of each gain's difference from the highest."""

    @property
    def best(self) -> float:
        return float(self.premiums[self.gains.argmax()])

    @property
    def plausible(self) -> tuple[float, float]:
        """The lowest and the highest premium that the samples cannot tell from the best."""
        alike = self.premiums[self.gains.max() - self.gains <= _CLEARLY * self.errors]
        return float(alike[0]), float(alike[-1])

    @property
    def is_settled(self) -> bool:
        """Whether the samples rule out at least half of the premiums."""
        return bool(np.ptp(self.plausible) <= np.ptp(self.premiums) / 2)


def premiums_to_try(offer: Offer, useful: float, offers: int = 1) -> list[float]:
    """Returns premiums that someone takes, up to the last that could be `useful`.

    If many `offers` are searched, the lowest step is left out to save time.
    """
    premiums, shares = np.transpose(offer.participation)
    first, last = premiums[max(np.argmax(shares > 0) - 1, 0)], premiums[shares.argmax()]
    last = max(min(last, useful), first)
    places = _STEPS[1:] if offers > _FEW_OFFERS else _STEPS
    steps = _rounded(first + (last - first) * places, first, last).tolist()
    return [each for each in _with_corners(offer, first, last, steps) if offer.share(each)]


def premiums_to_climb(offer: Offer, useful: float) -> list[float]:
    """Returns even steps up to the last `useful` premium, from which an exact search starts."""
    first = offer.premiums[0]
    last = max(min(offer.premiums[-1], useful), first)
    return _with_corners(offer, first, last, [*np.linspace(first, last, 5)[1:-1].round(3), last])


def _with_corners(offer: Offer, first: float, last: float, steps: list[float]) -> list[float]:
    """Returns the first premium, the steps, and the points of a short participation table."""
    corners = offer.premiums if len(offer.premiums) <= _MOST_CORNERS else []
    return sorted(float(each) for each in {first, *steps, *corners} if first <= each <= last)


def _rounded(premiums: Floats, first: float, last: float) -> Floats:
    """Rounds to whole percents, unless the range is too narrow for that."""
    return premiums.round(2 if last - first > 0.1 else 4).clip(first, last)


class PremiumSearch:
    """Searches one offer at a time. With exact revenues it climbs them, and fits no curve."""

    def __init__(
        self,
        offers: Mapping[str, Offer],
        held: Premiums,
        grids: Mapping[str, Sequence[float]],
        earn: Earn,
        is_exact: bool = False,
    ) -> None:
        """The premiums that are `held` stay. The others are tried at their `grids`."""
        self._offers, self._held, self.grids = offers, held, grids
        self._earn, self.is_exact = earn, is_exact
        self._revenues: dict[tuple[float | None, ...], Floats] = {}
        self.curves: dict[str, GainCurve] = {}
        """The curve from whose top each offer's premium was last chosen."""

    def _earned(self, *choices: Premiums) -> list[Floats]:
        # An offer that nobody takes is none, unless today's bookings were sold with its premium.
        made = [
            {n: p if self._offers[n].share(p) or p == self._held[n] else None for n, p in e.items()}
            for e in choices
        ]
        keys = [tuple(each.values()) for each in made]
        if new := {key: e for key, e in zip(keys, made, strict=True) if key not in self._revenues}:
            self._revenues |= zip(new, self._earn([*new.values()]), strict=True)
        return [self._revenues[key] for key in keys]

    def gains(self, premiums: Premiums, offer: str, points: Sequence[float]) -> Floats:
        """Returns what the offer adds to the other `premiums`, at [sample, point]."""
        without, *others = self._earned(*({**premiums, offer: each} for each in (None, *points)))
        return np.column_stack(others) - without[:, None]

    def best(self, evidence: float) -> Premiums:
        """Returns the premiums. An offer must gain so many standard errors to be made."""
        premiums = dict(self._held)
        free = [name for name, held in premiums.items() if held is None and self.grids[name]]
        are_many = len(free) > _FEW_OFFERS and not self.is_exact
        if are_many:
            # One of many offers gains too little to show, so they are started and judged together.
            starts = [
                premiums | {n: self.grids[n][int(place * len(self.grids[n]))] for n in free}
                for place in (0.3, 0.5, 0.7)
            ]
            premiums = starts[np.argmax([each.mean() for each in self._earned(*starts)])]
        rounds = 1 if len(free) < 2 or are_many else 3 if self.is_exact else 2
        for _ in range(rounds):
            for offer in free:
                premiums[offer] = self._best_of(premiums, offer)
                without = {**premiums, offer: None}
                if not self._beats(premiums, without, min(evidence, 0) if are_many else evidence):
                    premiums[offer] = None
        return premiums if not free or self._beats(premiums, self._held, evidence) else self._held

    def _beats(self, premiums: Premiums, others: Premiums, errors: float) -> bool:
        own, rival = self._earned(premiums, others)
        (gain := Mean()).add(own - rival)
        return improves(float(own.mean() - errors * gain.error), float(rival.mean()))

    def _best_of(self, premiums: Premiums, offer: str) -> float:
        if not self.is_exact:
            self.curves[offer] = self.curve(premiums, offer)
            return self.curves[offer].best
        grid = list(self.grids[offer])
        found = maximize(lambda p: float(self.gains(premiums, offer, [p]).mean()), [grid], 2e-4)
        return min(max(round(found, 4), grid[0]), grid[-1])

    def curve(self, premiums: Premiums, offer: str) -> GainCurve:
        """Returns the offer's fitted gain, beside the other offers' `premiums`."""
        points = np.array(self.grids[offer])
        first, last, gains = points[0], points[-1], self.gains(premiums, offer, points.tolist())
        fine = np.union1d(points, _rounded(np.linspace(first, last, 101), first, last))

        def basis(at: Floats, degree: int) -> Floats:
            shares = np.array([self._offers[offer].share(each) for each in at])
            return np.asarray(shares[:, None] * np.vander(at / (last or 1), degree + 1))

        for degree in range(min(1, len(points) - 1), min(_HIGHEST_DEGREE, len(points) - 1) + 1):
            # Each sample's own fit gives the errors, since the fit is linear in the gains.
            coefficients = gains @ np.linalg.pinv(design := basis(points, degree)).T
            (misfit := Mean()).add(gains - coefficients @ design.T)
            if (abs(misfit.value) <= _MISFIT * misfit.error).all():
                break
        fitted = coefficients @ basis(fine, degree).T
        (shortfall := Mean()).add(fitted - fitted[:, [fitted.mean(axis=0).argmax()]])
        return GainCurve(fine, fitted.mean(axis=0), shortfall.error)
