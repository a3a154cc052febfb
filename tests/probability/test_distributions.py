import numpy as np
import pytest
from scipy import integrate, stats

from callrm.probability import counts, prices
from callrm.probability.gaussian import both_below

COUNTS = [
    (counts.Poisson(37.5), stats.poisson(37.5)),
    (counts.NegativeBinomial(50, 10), stats.nbinom(5, 1 / 11)),
    (counts.Binomial(60, 15), stats.binom(60, 0.25)),
    (
        counts.Empirical((9, 2, 2, 40), (1, 1, 2, 4)),
        stats.rv_discrete(values=([2, 9, 40], [3 / 8, 1 / 8, 1 / 2])),
    ),
]
PRICES = [
    (prices.Uniform(20, 300), stats.uniform(20, 280)),
    (prices.Exponential(150), stats.expon(scale=150)),
    (prices.Normal(200, 40), stats.norm(200, 40)),
    (prices.Lognormal(200, 150), stats.lognorm(np.log(1.5625) ** 0.5, scale=160)),
]


@pytest.mark.parametrize(("ours", "theirs"), COUNTS)
def test_counts_match_scipy(ours, theirs):
    assert ours.pmf(80) == pytest.approx(theirs.pmf(np.arange(81)), abs=1e-14)
    assert ours.at_least(np.arange(81)) == pytest.approx(theirs.sf(np.arange(81) - 1), abs=1e-14)
    assert ours.average() == pytest.approx(theirs.mean())
    assert ours.capped(30).sum() == pytest.approx(1)
    assert theirs.sf(ours.reach(1e-6)) <= 1e-6 < theirs.sf(ours.reach(1e-6) - 1)
    assert ours.scaled(1.2).average() == pytest.approx(1.2 * theirs.mean())
    draws = ours.draw(np.random.default_rng(0), 40_000)
    assert abs(draws.mean() - theirs.mean()) < 4 * theirs.std() / 200


def test_both_tails_keep_their_precision():
    assert counts.Poisson(100).pmf(250)[[5, 250]] == pytest.approx(
        stats.poisson.pmf([5, 250], 100), rel=1e-9, abs=0
    )


def test_normal_demand_is_rounded_and_never_negative():
    demand, normal = counts.RoundedNormal(2, 3), stats.norm(2, 3)
    assert demand.pmf(1) == pytest.approx([normal.cdf(0.5), normal.cdf(1.5) - normal.cdf(0.5)])
    draws = demand.draw(np.random.default_rng(0), 100_000)
    assert np.bincount(draws)[:5] / 100_000 == pytest.approx(demand.pmf(4), abs=0.006)
    assert demand.average() == pytest.approx(demand.pmf(60) @ np.arange(61))
    assert counts.RoundedNormal(4.2, 0).pmf(5).tolist() == [0, 0, 0, 0, 1, 0]


@pytest.mark.parametrize(
    "demand", [counts.Poisson(40), counts.NegativeBinomial(40, 3), counts.RoundedNormal(40, 6)]
)
@pytest.mark.parametrize("factor", [0.7, 1.3])
def test_two_sizes_of_a_market_share_their_customers(demand, factor):
    first, second = counts.draw_together(
        demand, demand.scaled(factor), np.random.default_rng(0), 50_000
    )
    assert ((second - first) * (factor - 1) >= 0).all()
    assert second.mean() == pytest.approx(40 * factor, rel=0.01)
    assert second.var() / second.mean() == pytest.approx(first.var() / first.mean(), rel=0.04)


@pytest.mark.parametrize(("ours", "theirs"), PRICES)
def test_prices_match_scipy(ours, theirs):
    at = np.array([-5.0, 10, 150, 299, 900])
    assert ours.above(at) == pytest.approx(theirs.sf(at))
    assert ours.density(at) == pytest.approx(theirs.pdf(at))
    assert ours.paid_by([0.01, 0.6]) == pytest.approx(theirs.isf([0.01, 0.6]))


@pytest.mark.parametrize("correlation", [-0.9, 0, 0.5, 0.99])
@pytest.mark.parametrize("point", [(0, 0), (0, -1), (1.2, -0.4), (-2, -1), (3, 0.5)])
def test_bivariate_normal(correlation, point):
    spread = np.sqrt(1 - correlation**2)
    exact, _ = integrate.quad(
        lambda x: stats.norm.pdf(x) * stats.norm.cdf((point[1] - correlation * x) / spread),
        -9,
        point[0],
    )
    assert both_below(*np.array(point, dtype=float), correlation) == pytest.approx(exact, abs=1e-9)
