"""The table of bid prices can be followed, or is not written."""

import pytest

import callrm
from tests.helpers import STARTERS, cli, poisson

pytestmark = [
    pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning"),
    pytest.mark.usefixtures("few_samples"),
]
LEG = {
    "model": "network",
    "resources": {"A": {"capacity": 20}},
    "products": {
        "low": {"uses": "A", "fare": 100, "demand": poisson(30)},
        "high": {"uses": "A", "fare": 150, "demand": poisson(8)},
    },
}
LINE = {
    "model": "network",
    "method": "decomposition",
    "resources": {"A": {"capacity": 60}, "B": {"capacity": 50}},
    "demand_scale": 2,  # A smaller network would be tuned.
    "curves": {"early": [5, 3, 1], "late": [0, 1, 3]},
    "products": {
        "a": {"uses": "A", "fare": 90, "curve": "early", "demand": poisson(30)},
        "b": {"uses": "B", "fare": 80, "curve": "early", "demand": poisson(25)},
        "both": {"uses": "A + B", "fare": 400, "curve": "late", "demand": poisson(10)},
    },
}


@pytest.mark.parametrize("scenario", [LEG, LEG | {"from_period": 1.4}, LINE])
def test_following_the_table_earns_what_the_policy_does(scenario):
    table = callrm.details(scenario)["bid_prices"].set_index(["resource", "period", "seats_left"])
    assert list(table)[:2] == ["bid_price", "bid_price_after_5_pct"]
    prices = dict(zip(table.index, table.to_numpy(), strict=True))

    def follow(name, state):
        product, (period, passed) = scenario["products"][name], divmod(state.period, 1)
        seats = [(leg, period, state.seats_left[leg]) for leg in product["uses"].split(" + ")]
        return all(seat in prices for seat in seats) and bool(
            product["fare"] >= sum(prices[seat][int(passed * 20)] for seat in seats)
        )

    found = callrm.compare(scenario, follow, 300).iloc[0]
    assert abs(found.difference) < 0.003 * found.callrm_revenue


@pytest.mark.parametrize("starter", ["network", "network-booked"])
def test_a_policy_that_is_no_sum_of_bid_prices_has_no_table_and_says_so(starter, folder):
    done = cli("optimize", STARTERS[starter], "--detail", "d")
    assert "writes no bid_prices.csv, as following one would" in " ".join(done.stdout.split())
    assert (folder / "d/products.csv").exists() and not (folder / "d/bid_prices.csv").exists()


def test_todays_table_starts_at_todays_period():
    assert set(
        callrm.details(LINE | {"from_period": 2.5, "demand_scale": 8})["bid_prices"].period
    ) == {2, 3}
