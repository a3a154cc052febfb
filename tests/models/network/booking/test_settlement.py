"""Settling tickets at departure."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

from callrm.errors import SolveError
from callrm.models.network.booking.arrivals import draw_arrivals
from callrm.models.network.booking.settlement import Settler
from callrm.models.network.booking.simulation import simulate
from tests.models.network.brute_force import cheapest
from tests.models.network.cases import arrays, policy_of

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


@pytest.mark.parametrize("seed", range(4))
def test_the_settlement_is_the_cheapest_even_where_the_linear_program_splits_tickets(seed):
    rng = np.random.default_rng(seed)
    uses = ["A + B", "B + C", "A + C", "A | C"]
    products = {
        each: {"uses": each, "fare": int(rng.integers(80, 120)), "offer": "deal"} for each in uses
    }
    products["mover"] = {"uses": "B", "fare": 300, "offer": "deal", "moves_to": "A | C"}
    scenario = {
        "model": "network",
        "resources": {leg: {"capacity": 1} for leg in "ABC"},
        "products": products,
        "offers": {"deal": {"participation": [[0, 1], [1, 1]]}},
        "policy": {"premium_deal": 0.2},
    }
    given = arrays(scenario)
    catalogue, costs = given.catalogue, given.tickets.ways["cost"]
    holdings = [
        h
        for h in combinations_with_replacement(catalogue.products["offered"], 4)
        if len(set(h)) > 1
    ]
    counts = np.array([np.bincount(each, minlength=len(catalogue.booked)) for each in holdings])
    held = Settler(catalogue, costs).cheapest(counts)
    assert (held @ catalogue.usage).max() == 1
    for kinds, paid in zip(holdings, held @ costs, strict=True):
        listed = [
            [(catalogue.routes[way], costs[way]) for way in range(*catalogue.kinds[k : k + 2])]
            for k in kinds
        ]
        assert paid == pytest.approx(cheapest(listed, dict.fromkeys(range(3), 1)))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda held, catalogue: held * ~catalogue.is_call, "none of its own ways"),
        (
            lambda held, catalogue: (
                held + np.roll(held * catalogue.is_call, -1, 1) - held * catalogue.is_call
            ),
            "oversold",
        ),
    ],
)
def test_the_simulator_catches_a_settlement_that_cheats(spoil, message, monkeypatch):
    policy, honest = policy_of("hub"), Settler.cheapest
    arrivals = draw_arrivals(policy.network.customers, np.random.default_rng(0), 100)
    monkeypatch.setattr(Settler, "cheapest", lambda *a: spoil(honest(*a), policy.network.catalogue))
    with pytest.raises(SolveError, match=message):
        simulate(policy, arrivals)
