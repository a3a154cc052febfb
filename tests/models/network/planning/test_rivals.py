"""The cheap policies, and the safety net that they make."""

import re
from dataclasses import replace

import numpy as np
import pytest

from callrm.models.network import solve
from callrm.models.network.booking.arrivals import draw_arrivals
from callrm.models.network.booking.simulation import simulate
from callrm.models.network.planning.methods import Method
from callrm.models.network.planning.rivals import first_come
from tests.helpers import (
    poisson,
)
from tests.models.network.cases import (
    FEW,
    advised,
    arrays,
    network,
    one_night,
    solved,
)

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def test_the_linear_programs_bid_prices_earn_less():
    result = solve(
        network(
            "one-flight",
            {"method": "lp", "offers": None, "policy": None, "products.low.offer": None},
        ),
        FEW,
    )
    assert 0.8 < result.expected_revenue / solved("one-flight", "exact").base_revenue < 0.995


def test_a_rival_that_clearly_wins_takes_the_policys_place(monkeypatch):
    settings = replace(FEW, rival_work=1e5)

    def spoilt(self, network):
        policy = real(self, network)
        return replace(policy, values=policy.values._replace(table=50 * policy.values.table))

    real = Method.policy
    monkeypatch.setattr(Method, "policy", spoilt)
    scenario = one_night({"demand": poisson(30)}, {"demand": poisson(8)}, method="decomposition")
    result, _, warnings = advised(scenario, settings=settings)
    assert result.method == "lp" and result.expected_revenue > 2150
    assert re.search(
        "linear program's bid prices earned .* more than the decomposition.* simpler policy",
        warnings,
    )


def test_lp_is_kept_where_it_was_asked_for_but_not_advised():
    # Its price is the high fare while that could fill the flight, so it turns sure money away.
    low, high = {"demand": poisson(40), "curve": "early"}, {"curve": "late", "fare": 101}
    high["demand"] = {"distribution": "negative_binomial", "mean": 22, "sd": 20}
    result, advice, _ = advised(
        one_night(low, high, method="lp", curves={"early": [1, 0], "late": [0, 1]}), settings=FEW
    )
    assert result.method == "lp"
    assert advice.startswith("Do not use the linear program as the method here, as first come")


def test_first_come_fills_the_flight_in_the_order_of_arrival():
    given = arrays(one_night({"demand": poisson(14)}, {"demand": poisson(9)}))
    arrivals = draw_arrivals(given.customers, np.random.default_rng(0), 50)
    fares = np.split(np.array([100, 150])[arrivals.stream], arrivals.edges[1:-1])
    assert simulate(first_come(given), arrivals).revenue.tolist() == [f[:20].sum() for f in fares]
