"""What a network's advice, warnings and page say."""

import re
from dataclasses import replace

import pytest

import callrm
from callrm.models.network import MODEL, solve
from callrm.running.adviser import Adviser
from tests.helpers import (
    cli,
    poisson,
)
from tests.models.network.cases import (
    EXAMPLES,
    FEW,
    advised,
    network,
    one_night,
)

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


@pytest.mark.usefixtures("few_samples")
def test_the_page_of_a_large_network_stays_short():
    legs = [f"L{n}" for n in range(300)]
    products = {}
    for leg in legs:
        products[f"{leg}-low"] = {
            "uses": leg,
            "fare": 100,
            "demand": poisson(4),
            "offer": "deal",
            "curve": "early",
        }
        products[f"{leg}-high"] = {"uses": leg, "fare": 400, "demand": poisson(2), "curve": "late"}
    scenario = {
        "model": "network",
        "resources": {leg: {"capacity": 4} for leg in legs},
        "products": products,
        "curves": {"early": [1, 0], "late": [0, 1]},
        "offers": {"deal": {"participation": [[0.3, 0.5]]}},
    }
    html = callrm.report(scenario, samples=100)
    for phrase in ("premium of 30%", "95% interval", "Loads by", "Bid prices over", "gain arises"):
        assert phrase in html
    assert html.count("<tr>") < 40 and len(html) < 600_000 and "exact" not in html


def test_flexible_demand_of_its_own_is_warned_of_and_named_as_a_source():
    done = cli("optimize", EXAMPLES["flexible"], "--set", "method=exact")
    assert "all the demand for the flexible product either counts as new" in done.stderr
    assert "81% of the gain of 445.28 comes from counting flexible demand" in done.stdout


def test_the_table_of_bid_prices_is_called_the_policy_only_where_it_is():
    plain = one_night({"demand": poisson(30)}, {"demand": poisson(8)})
    assert advised(plain, settings=FEW)[1].startswith("Accept a request if its fare covers")
    for name in ("one-flight", "upgrade"):
        text = advised(name, settings=FEW)[1]
        assert "Accept a request" not in text and "run again with the bookings" in text


def test_a_flexible_ticket_beside_an_offer_gets_a_verdict_of_its_own():
    def text(mean):
        flexible = {"uses": "AM | PM", "fare": 200, "demand": poisson(mean)}
        return advised("move", {"products.any": flexible, "method": "decomposition"}, FEW)[1]

    assert re.search(r"On top of the offers, flexible tickets add [\d.]+ \([^)]*\)\.", text(4))
    assert 'Do not offer "any", which the policy never sells.' in text(0)


def test_a_wrong_forecast_keeps_the_policy_and_changes_the_customers():
    today = {"method": "exact", "from_period": 1}
    problem = network("one-flight", today)
    result = solve(problem)
    forecasts = {each.name: each for each in MODEL.forecasts(problem, result)}
    wrong = forecasts["Demand on the curve late"]
    best = solve(network("one-flight", today | {"products.high.demand.mean": 9.6})).expected_revenue
    assert abs(wrong.gains(1.0)[""] - result.expected_revenue) < 4 * wrong.error()
    assert 0.97 * best < wrong.gains(1.2)[""] < best + 4 * wrong.error()
    assert forecasts["Participation in buyback"].gains(0.8)[""] < wrong.gains(1.0)[""]


def test_a_market_of_only_flexible_tickets_is_their_own_demand():
    own = {"markets": None, "products.either.demand": poisson(15)}
    market, product = advised("flexible-market"), advised("flexible-market", own)
    assert market[1:] == product[1:] and "counts as new" in market[2]
    assert market[1].startswith("Use the new tickets only if") and "All of the gain" in market[1]


def test_the_gain_is_said_to_rest_on_never_revising_the_forecast():
    """A separate program gives a seller who learns a base of 5,811 and a gain of 88.9."""
    result, advice, _ = advised("learning-base")
    found = re.search(r"a fixed forecast.*about ([\d,.]+), .* about ([\d.]+)\.", advice)
    base, gain = (float(each.replace(",", "")) for each in found.groups())
    assert 5702 + 0.7 * 109 < base < 5811 + 12 and gain == pytest.approx(88.9, abs=10)
    (without,) = Adviser(MODEL, network("learning-base"), result).withouts()
    assert (without.source, round(without.gain, 2)) == ("a fixed forecast", gain)


def test_a_gap_above_the_gain_gives_the_range_of_the_true_gain():
    result, advice, warnings = advised("move", {"method": "decomposition"}, FEW)
    found = re.search(r"the gain could be anything from ([\d.]+) to ([\d.]+)\.", advice)
    assert float(found[1]) <= 3601.22 - 3445.79 <= float(found[2])
    assert f"earns {result.gap_pct:.1f}% less than the upper bound" in warnings
    _, advice, warnings = advised("any-of-30", settings=FEW)
    assert "could be anything" not in advice and "heuristic" not in warnings


def test_after_a_refusal_the_gap_is_that_of_the_base():
    problem = network("one-flight", {"method": "decomposition"})
    result = solve(problem, FEW)
    poor = replace(result, expected_revenue=3000.0, gain=3000 - result.base_revenue)
    advice = " ".join(MODEL.advice(problem, poor).sentences)
    gap = 100 * (1 - result.base_revenue / result.upper_bound)
    assert advice.startswith("Do not offer") and f"within {gap:.1f}% of the optimum" in advice


def test_offers_at_one_premium_are_named_together():
    premiums = {"a": 0.2, "b": 0.3, "c": 0.2}
    low = {"uses": "A", "fare": 50, "demand": poisson(1), "curve": "early"}
    scenario = {
        "model": "network",
        "resources": {"A": {"capacity": 2}},
        "curves": {"early": [1, 0], "late": [0, 1]},
        "products": {name: low | {"offer": name} for name in premiums}
        | {"high": {"uses": "A", "fare": 200, "demand": poisson(1), "curve": "late"}},
        "offers": {name: {"participation": [[p, 0.5]]} for name, p in premiums.items()},
    }
    assert advised(scenario)[1].startswith(
        "Offer callable tickets (a, c) at a premium of 20% and callable tickets (b) at a premium "
        "of 30%."
    )
