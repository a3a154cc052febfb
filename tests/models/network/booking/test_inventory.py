"""Making room, against trying every assignment."""

from itertools import product

import numpy as np
import pytest

from callrm.models.network import solve
from callrm.models.network.booking import process
from callrm.models.network.booking.inventory import Inventory, make_room, path_search
from tests.helpers import poisson
from tests.models.network.cases import FEW, arrays, network


def random_tickets(rng, longest):
    def way():
        return " + ".join(rng.permutation(list("ABCDE"))[: rng.integers(1, longest + 1)])

    products = {
        f"P{n}": {"uses": " | ".join(way() for _ in range(rng.integers(1, 4))), "fare": 100}
        for n in range(6)
    }
    products["P0"] |= {"offer": "deal"}
    products["P1"] |= {"offer": "deal", "moves_to": way()}
    return {
        "model": "network",
        "resources": {leg: {"capacity": int(rng.integers(0, 3))} for leg in "ABCDE"},
        "products": {name: each | {"demand": poisson(1)} for name, each in products.items()},
        "offers": {"deal": {"participation": [[0.3, 1]]}},
        "policy": {"premium_deal": 0.3},
    }


def least_payment(given, kinds):
    catalogue, usage = given.catalogue, given.catalogue.usage.toarray()
    ways = np.array(list(product(*map(catalogue.ways_of, kinds))))
    fits = (usage[ways].sum(axis=1) <= catalogue.capacity).all(axis=1)
    return given.tickets.ways["cost"][ways].sum(axis=1)[fits].min(initial=np.inf)


@pytest.mark.parametrize(("longest", "most_missed"), [(1, 0), (3, 0.02)])
def test_room_is_found_where_there_is_any_and_nothing_is_oversold(longest, most_missed):
    rng, missed, fitting = np.random.default_rng(longest), np.zeros(2), 0
    for _ in range(60):
        given, sold = arrays(random_tickets(rng, longest)), []
        catalogue, search = given.catalogue, path_search(given)
        held, free = np.zeros(len(catalogue.ways), int), catalogue.capacity.copy()
        inventory = Inventory(free, 0 * free, held, catalogue.booked < 0)
        for kind in rng.choice(given.kinds_on_sale, 8).tolist():
            before, plain = held.copy(), process.Seating(given, held).fits(kind)
            quoted = make_room(given.tickets, search, inventory, kind, np.False_)
            assert (held == before).all()
            assert make_room(given.tickets, search, inventory, kind, np.True_) == quoted
            fits = least_payment(given, [*sold, kind]) < np.inf
            assert fits or not (plain or quoted < np.inf)
            fitting, missed = (
                fitting + fits,
                missed + fits * np.array([not plain, quoted == np.inf]),
            )
            if quoted < np.inf:
                sold.append(kind)
                assert (held - before) @ given.tickets.ways["cost"] == pytest.approx(quoted)
            assert (free == catalogue.capacity - held @ catalogue.usage).all() and min(
                *free, *held
            ) >= 0
            assert (
                catalogue.by_kind(held[None])[0]
                == np.bincount(sold, minlength=len(catalogue.booked))
            ).all()
    assert missed.max() <= most_missed * fitting


@pytest.mark.parametrize("method", ["decomposition", "lp"])
def test_a_long_chain_of_moves_makes_room(method):
    products = {f"P{n}": {"uses": f"R{n} | R{n + 1}", "fare": 100, "booked": 1} for n in range(9)}
    scenario = {
        "model": "network",
        "method": method,
        "from_period": 1,
        "resources": {f"R{n}": {"capacity": 1} for n in range(10)},
        "products": products | {"first": {"uses": "R0", "fare": 100, "demand": poisson(20)}},
    }
    assert solve(network(scenario), FEW).expected_revenue == pytest.approx(100)
