"""No policy depends on the unit of money, and no size of demand costs undue memory."""

import tracemalloc

import pytest
import yaml

import callrm
from callrm.models.flexible.market import FareDemand
from callrm.models.flexible.recursion import Program
from callrm.probability.counts import Poisson
from tests.helpers import STARTERS, cli, faults

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")

MONEY_KEYS = {
    *("fare", "recall_price", "reservation_price", "willingness_to_pay", "information_value"),
    *("denied_boarding_cost", "discount", "rate", "rate_sd", "walk_cost", "cost"),
}
MONEY_COLUMNS = "fare|price|revenue|gain(?!_pct)|loss|bound|^(revenue|gain|hindsight)_error"
MONEY_COLUMNS += "|average_rate|revpar"


def converted(tree, rate, is_money=False):
    if isinstance(tree, dict) and "drift" in tree:  # This rate is one of arrivals.
        return tree
    if isinstance(tree, dict) and "participation" in tree and "fare" in tree:
        points = [[price * rate, share] for price, share in tree["participation"]]
        rest = {key: value for key, value in tree.items() if key != "participation"}
        return converted(rest, rate) | {"participation": points}
    if isinstance(tree, dict):
        return {k: converted(v, rate, is_money or k in MONEY_KEYS) for k, v in tree.items()}
    if isinstance(tree, list):
        return [converted(item, rate) for item in tree]
    return tree * rate if is_money and isinstance(tree, int | float) else tree


@pytest.mark.parametrize(
    "name", sorted(STARTERS.keys() - {"sweep", "network-choice", "network-mechanisms"})
)
@pytest.mark.usefixtures("fewest_samples")
def test_the_unit_of_money_changes_only_the_money(name):
    scenario = yaml.safe_load(STARTERS[name].read_text())
    usual = callrm.optimize(scenario)
    for rate in (15_000, 0.001):
        other = callrm.optimize(converted(scenario, rate))
        for column in usual.select_dtypes("number"):
            factor = rate if column in usual.filter(regex=MONEY_COLUMNS) else 1
            expected = pytest.approx(usual[column][0], rel=1e-4, abs=1e-6, nan_ok=True)
            assert other[column][0] / factor == expected, column


def test_dynamic_control_takes_the_same_steps_in_any_currency():
    def steps(rate):
        late = FareDemand(300 * rate, Poisson(75)), FareDemand(200 * rate, Poisson(25))
        return len(Program((100, 100), late, None).times())

    assert steps(1) == steps(15_000) == steps(0.001)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("flexible", "flexible.demand"),
        ("flexible", "flights.A.high.demand"),
        ("multifare", "classes.M.demand"),
        ("overbooking", "demand"),
        ("walk-up", "high.demand"),
    ],
)
def test_vast_spread_costs_little_memory(name, key):
    tracemalloc.start()
    try:
        demand = {"distribution": "normal", "mean": 40, "sd": 1e7}
        assert callrm.optimize(STARTERS[name], overrides={key: demand}).gain[0] >= 0
        assert tracemalloc.get_traced_memory()[1] < 200e6
    finally:
        tracemalloc.stop()


def test_limits_hold_however_a_size_is_given():
    (fault,) = faults("callable", {"low.demand.market_size": 20_000_004})
    assert "gives a mean of 10,000,002, above the limit" in fault
    done = cli("simulate", STARTERS["callable"], "--samples", "1e15")
    assert (done.exit_code, "at most 10,000,000,000" in done.stderr) == (2, True)
    with pytest.raises(callrm.InputError, match="at most"):
        callrm.simulate(STARTERS["callable"], 10**15)
