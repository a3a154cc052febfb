"""The search for premiums, on revenues whose best premium is known."""

import numpy as np
import pytest

from callrm.models.shared.premiums import PremiumSearch, premiums_to_try
from callrm.schema.offers import Offer

OFFER = Offer(participation=[[0, 0], [1, 0.5]])


def searched(noise, seed, scale=1000.0):
    """The gain peaks at a premium of a third."""
    rng = np.random.default_rng(seed)

    def earn(choices):
        premiums = [each["offer"] or 0 for each in choices]
        return [scale * p * (1 - p) ** 2 + noise * rng.standard_normal(30) for p in premiums]

    grids = {"offer": premiums_to_try(OFFER, 1.0)}
    search = PremiumSearch({"offer": OFFER}, {"offer": None}, grids, earn)
    return search.best(-2)["offer"], search.curves["offer"]


def test_precise_gains_settle_the_premium():
    premium, curve = searched(1.0, 0)
    assert premium == pytest.approx(1 / 3, abs=0.015) and curve.best == premium and curve.is_settled


def test_noise_settles_nothing():
    curves = [searched(5000.0, seed)[1] for seed in range(40)]
    assert np.mean([each.is_settled for each in curves]) < 0.25


def test_the_plausible_premiums_hold_the_best_one():
    ranges = [searched(60.0, seed)[1].plausible for seed in range(40)]
    assert np.mean([low <= 1 / 3 <= high for low, high in ranges]) > 0.8


def test_an_offer_that_clearly_loses_is_not_made():
    assert searched(1.0, 0, scale=0.0)[1].gains.max() < 1
    search = PremiumSearch(
        {"offer": OFFER},
        {"offer": None},
        {"offer": [0.2, 0.6]},
        lambda choices: [np.full(4, 100 - (each["offer"] or 0)) for each in choices],
    )
    assert search.best(-2) == {"offer": None}
