"""A scipy distribution serves as a demand or a price, and a price can be empirical."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import callrm
from callrm.schema.distributions import Price
from tests.helpers import STARTERS, faults, problem, simulation_agrees

SEATS, LOW, HIGH = 6, 150, 300
GAMMA = stats.gamma(4, scale=50)
SURVEY = {"distribution": "empirical", "values": [100, 170, 170, 205, 290, 400]}
LISTED = stats.rv_discrete(values=([100, 170, 205, 290, 400], np.array([1, 2, 1, 1, 1]) / 6))
HISTOGRAM = stats.rv_histogram(([3, 0, 5, 1], [100, 160, 200, 210, 320]), density=False)


def flight(low, high, price):
    return {
        "model": "callable",
        "capacity": SEATS,
        "low": {"fare": LOW, "demand": low, "reservation_price": price},
        "high": {"fare": HIGH, "demand": high},
    }


def revenue(low, high, limit, price, share):
    """The expected revenue by enumeration, given the two demands' probabilities."""
    asked, granted, late = np.ogrid[: len(low), : SEATS + 1, : len(high)]
    sold = np.minimum(asked, limit)
    calls = np.clip(sold + late - SEATS, 0, granted)
    earned = LOW * sold + HIGH * np.minimum(late, SEATS - sold + granted) - price * calls
    return float((low[asked] * stats.binom.pmf(granted, sold, share) * high[late] * earned).sum())


@pytest.mark.parametrize(
    ("given", "law"),
    [(GAMMA, GAMMA), (HISTOGRAM, HISTOGRAM), (LISTED, LISTED), (SURVEY, LISTED)],
    ids=["continuous", "histogram", "discrete", "empirical"],
)
def test_the_policy_earns_what_enumeration_gives_and_no_other_earns_more(given, law):
    low, high = stats.binom(12, 0.5), stats.gamma(3, scale=1.2)
    chances = low.pmf(range(13)), np.diff(high.cdf(np.arange(60) - 0.5))

    def earned(limit, price):
        # Nobody in these distributions has a price that is a hair below a whole cent.
        return revenue(*chances, limit, price, 1 - law.sf(price - 1e-9) / law.sf(LOW - 1e-9))

    row = callrm.optimize(flight(low, high, given)).iloc[0]
    assert row.expected_revenue == pytest.approx(earned(row.booking_limit, row.recall_price), 1e-7)
    prices = np.arange(LOW, HIGH, 5) + 0.01
    best = max(earned(limit, price) for limit in range(SEATS + 1) for price in prices)
    assert row.gain > 0 and row.expected_revenue >= best * (1 - 1e-7)


@pytest.mark.parametrize(
    ("key", "law", "own"),
    [
        ("demand", stats.poisson(90), {"distribution": "poisson", "mean": 90}),
        (
            "demand",
            stats.nbinom(50, 1 / 3),
            {"distribution": "negative_binomial", "mean": 100, "beta": 2},
        ),
        ("demand", stats.norm(90, 12), {"distribution": "normal", "mean": 90, "sd": 12}),
        (
            "reservation_price",
            stats.uniform(50, 250),
            {"distribution": "uniform", "min": 50, "max": 300},
        ),
        ("reservation_price", stats.expon(scale=90), {"distribution": "exponential", "mean": 90}),
    ],
)
def test_one_of_our_own_families_keeps_its_parameters(key, law, own):
    assert problem("callable", {f"low.{key}": law}) == problem("callable", {f"low.{key}": own})


@pytest.mark.parametrize(
    "law",
    [
        stats.gamma(0.3, scale=500),
        stats.pareto(1.5, scale=100),
        stats.triang(0.3, 0, 400),
        stats.expon(100, 80),
        stats.lognorm(0.5, scale=200),
        stats.beta(2, 2, 0, 300),
    ],
)
def test_a_price_follows_its_distribution(law):
    prices = problem("callable", {"low.reservation_price": law}).low.reservation_price.prices()
    at = law.ppf(np.linspace(0.001, 0.999, 400))
    assert prices.above(at) == pytest.approx(law.sf(at), abs=1e-8)
    assert prices.density(at) == pytest.approx(law.pdf(at), rel=1e-3)


@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
@pytest.mark.parametrize(
    ("name", "key", "mean"),
    [
        ("induction", "low.reservation_price", 150),
        ("flexible-choice", "choice.willingness_to_pay.A", 90),
    ],
)
def test_a_table_gives_the_fares_of_the_family_that_it_equals(name, key, mean):
    table, own = (
        callrm.optimize(STARTERS[name], overrides={key: law})
        for law in (stats.gamma(1, scale=mean), stats.expon(scale=mean))
    )
    fares = own.filter(regex="_fare$|_price$").columns
    assert table.loc[0, fares].tolist() == pytest.approx(own.loc[0, fares].tolist(), abs=0.01)
    assert table.expected_revenue[0] == pytest.approx(own.expected_revenue[0], rel=1e-6)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("callable", "low.reservation_price"),
        ("walk-up", "low.reservation_price"),
        ("overbooking", "reservation_price"),
    ],
)
def test_the_best_empirical_recall_price_is_a_cent_above_a_value(name, key):
    result, _ = simulation_agrees(problem(name, {key: SURVEY}), samples=20_000)
    assert result.recall_price in (170.01, 205.01, 290.01, 400.01)


def test_a_customer_buys_at_her_own_price_and_small_prices_stay_apart():
    prices = Price(distribution="empirical", values=[0.5, 0.502, 1], weights=[1, 1, 2]).prices()
    assert prices.above([0.5, 0.501, 0.502, 0.503, 1, 1.001]).tolist() == [
        1,
        0.75,
        0.75,
        0.5,
        0.5,
        0,
    ]


@pytest.mark.parametrize("law", [GAMMA, LISTED])
def test_a_wrong_forecast_moves_the_level_or_the_spread(law):
    price = problem("callable", {"low.reservation_price": law}).low.reservation_price
    at = np.array([121.0, 183.0, 260.0])
    assert price.scaled(2).prices().above(2 * at) == pytest.approx(law.sf(at), abs=1e-6)
    wider = price.widened(2).prices().above(2 * at - law.mean())
    assert wider == pytest.approx(law.sf(at), abs=1e-4)


def test_a_sweep_names_its_distributions_and_its_record_needs_no_scipy_stats():
    sweep = {"low.reservation_price": [GAMMA, LISTED], "high.demand": [stats.binom(100, p=0.5)]}
    table = callrm.optimize(STARTERS["callable"], overrides={"sweep": sweep}, out="a.csv")
    assert table.low_reservation_price[0] == "gamma(4, scale=50)"
    assert table.low_reservation_price[1].startswith("custom(mean=222.5, sd=")
    assert set(table.high_demand) == {"binom(100, p=0.5)"}
    program = (
        "import sys; from callrm.cli import main\n"
        "try: main(['optimize', 'a.csv.run.json', '--out', 'b.csv'])\n"
        "finally: print(sorted({'pandas', 'scipy.stats'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).endswith("[]\n")
    assert Path("b.csv").read_text() == Path("a.csv").read_text()
    assert json.loads(Path("a.csv.run.json").read_text())["runs"] == 2


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("low.demand", stats.poisson, "needs its parameters"),
        ("low.demand", stats.poisson(-1), "parameters that scipy does not allow"),
        ("low.demand", stats.poisson([1, 2]), "put each under sweep"),
        ("low.demand", stats.skellam(3, 3), "a whole number from 0"),
        ("low.demand", stats.poisson(3, loc=0.5), "a whole number from 0"),
        ("low.demand", stats.pareto(0.5), "too wide"),
        ("low.demand", stats.uniform(1e8, 5), "above the limit"),
        ("low.demand", stats.multivariate_normal([0, 0]), "distribution of one number"),
        ("low.reservation_price", stats.pareto(0.1), "too wide"),
        ("capacity", stats.poisson(90), "can stand only for a demand"),
        ("low.reservation_price", SURVEY | {"weights": [1]}, "each of the 6 values"),
        ("low.reservation_price", SURVEY | {"values": []}, "at least one value"),
        (
            "low.reservation_price",
            {"distribution": "tabulated", "values": [200, 100], "weights": [1]},
            "each above the last",
        ),
    ],
)
def test_an_unusable_distribution_is_refused_by_its_key(key, value, message):
    (fault,) = faults("callable", {key: value})
    assert key in fault and message in fault


@pytest.mark.parametrize("price", [SURVEY, HISTOGRAM])
@pytest.mark.parametrize(
    ("name", "key"),
    [("induction", "low.reservation_price"), ("flexible-choice", "choice.willingness_to_pay.A")],
)
def test_fares_are_not_sought_where_the_search_could_stop_at_a_lower_peak(price, name, key):
    assert f"{key}: revenue can have several peaks" in faults(name, {key: price})[0]
