"""The compiled booking process against the plain one, request by request."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.pooled_networks import overlapping
from benchmarks.small_networks import parallel_flights, small_network, tangled_network, tiny_network
from callrm.models.network.booking import process
from callrm.models.network.booking.arrivals import draw_arrivals
from callrm.models.network.booking.policy import Review
from callrm.models.network.booking.values import BY_WAY
from callrm.models.network.planning.decomposition import Decomposition
from callrm.models.network.planning.rivals import first_come
from callrm.models.network.planning.rollouts import roll_out
from callrm.models.network.planning.tuning import _Regression
from tests.models.network.cases import BOOKED, FEW, arrays, policy_of
from tests.models.network.plain_seller import PlainSeller, pool_value, row_at

FAMILIES = tangled_network, tiny_network, parallel_flights
QUICK = replace(FEW, first_rounds=1, last_rounds=1, round_work=1e4)


@pytest.fixture(autouse=True)
def by_pool(monkeypatch):
    monkeypatch.setattr(Decomposition, "_parts_for", lambda *_: 0)


def assert_same_sales(policy, samples=4):
    """Returns the kinds of the tickets that were sold."""
    network = policy.network
    arrivals = draw_arrivals(network.customers, np.random.default_rng(0), samples)
    compiled, plain = policy.play(arrivals).sales, []
    for sample in range(samples):
        seating, decide, sales = (
            process.Seating(network, policy.held_today),
            PlainSeller(policy),
            [],
        )
        for request in process.requests_of(arrivals, sample):
            sales.append(process.serve(network, seating, request, decide(request, seating, sales)))
        plain += [sale[:2] if sale else (-1, -1) for sale in sales]
    assert list(zip(compiled.bought.tolist(), compiled.kind.tolist(), strict=True)) == plain
    assert 0 < (compiled.bought >= 0).sum() < len(plain)
    return set(compiled.kind.tolist()) - {-1}


def test_random_networks_with_every_kind_of_ticket():
    seen = set()
    for family in FAMILIES:
        for seed in range(8):
            policy = policy_of(family(seed), settings=QUICK)
            catalogue, customers = policy.network.catalogue, policy.network.customers
            seen |= {"markets"} if customers.has_choice else set()
            seen |= {"at booking"} if len(catalogue.pairs) > len(catalogue.products) else set()
            for kind in assert_same_sales(policy, 3):
                ways = catalogue.ways_of(kind)
                paid, is_call = catalogue.is_paid[ways], catalogue.is_call[ways[-1]]
                seen.add("callable" if is_call else "movable" if paid.any() else min(len(ways), 2))
    assert seen == {1, 2, "callable", "movable", "markets", "at booking"}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", [10, 11])
def test_exact_and_tuned_policies(family, seed):
    assert_same_sales(policy_of(family(seed), method="exact", settings=QUICK))
    regression = _Regression(policy_of(family(seed), settings=QUICK))
    regression.add(roll_out(regression.policy(0), regression.kinds, np.random.default_rng(0), 2000))
    assert regression.policy(1).values.corrections.any()
    assert_same_sales(regression.policy(1))


@pytest.mark.parametrize("seed", range(3))
def test_fixed_prices(seed):
    assert_same_sales(first_come(arrays(parallel_flights(seed), settings=QUICK)))
    assert_same_sales(
        replace(policy_of(parallel_flights(seed), method="lp", settings=QUICK), reviews=())
    )


def test_todays_bookings_steps_and_a_part_of_a_period():
    assert_same_sales(
        policy_of("move", BOOKED | {"from_period": 3.4, "steps": 120}, settings=QUICK)
    )


def test_blocks_of_seats_and_few_rows_of_callables():
    settings = replace(QUICK, program_work=1e3, most_levels=4)
    policy = policy_of(
        "one-flight", {"resources.flight.capacity": 150, "demand_scale": 9}, settings=settings
    )
    assert policy.values.layout[0].block > 1 < policy.values.layout[0].step
    assert_same_sales(policy, 2)


def test_a_large_groups_set_is_chosen_only_now_and_then():
    settings = replace(QUICK, products_a_request=2)
    assert_same_sales(policy_of(small_network(3, choice=True), settings=settings), 12)


def test_pricing_by_way(monkeypatch):
    """The plain seller is shown the compiled inventory just before each request."""
    monkeypatch.setattr(Decomposition, "_parts_for", lambda *_: 1)
    policy = policy_of(overlapping(0, 10, 4, 2, True), settings=QUICK)
    network, values, catalogue = policy.network, policy.values, policy.network.catalogue
    assert values.form == BY_WAY
    arrivals, expected = draw_arrivals(network.customers, np.random.default_rng(0), 1), []

    def cost(row, free, way):
        layouts = ((values.layout[leg], max(free[leg], 1)) for leg in catalogue.routes[way])
        return sum(
            pool_value(row, each, y, 0) - pool_value(row, each, y - 1, 0) for each, y in layouts
        )

    def decide(time, _, bookings):
        policy.rebalance(time, None, bookings)
        held, free = bookings.inventory.held[0], bookings.inventory.free[0]
        row = row_at(values, time)[1]
        for old in np.flatnonzero(held):
            without = free + catalogue.usage[[old]].toarray()[0]
            for new in catalogue.ways_of(catalogue.ways["kind"][old]):
                if without[list(catalogue.routes[new])].min() > 0:
                    assert cost(row, without, new) > cost(row, without, old) - 1e-5
        product = network.tickets.products[
            network.customers.markets.choices[arrivals.stream[len(expected)]].product
        ]
        ways = catalogue.ways_of(product.standard)
        roomy = [way for way in ways if free[list(catalogue.routes[way])].min() > 0]
        pays = min(cost(row, free, way) for way in roomy or ways) < product.fare
        expected.append(pays and process.Seating(network, held).fits(product.standard))

    sales = replace(policy, reviews=(Review(arrivals.time - 1e-8, decide),)).play(arrivals).sales
    assert (sales.bought >= 0).tolist() == expected and 0 < sum(expected) < len(expected)


@pytest.mark.parametrize("scenario", [overlapping(3, 10, 4, 3, True), "move"])
def test_pricing_split_tickets(scenario, monkeypatch):
    """The plain seller keeps its own parts, and is shown only how they are rebalanced."""
    monkeypatch.setattr(Decomposition, "_parts_for", lambda *_: 4)
    policy = policy_of(scenario, settings=QUICK)
    network, values, catalogue = policy.network, policy.values, policy.network.catalogue
    arrivals, before = draw_arrivals(network.customers, np.random.default_rng(0), 1), []

    def note(time, _, bookings):
        policy.rebalance(time, None, bookings)
        held, whole = bookings.position.held, bookings.inventory.held
        assert (catalogue.by_kind(held) == 4 * catalogue.by_kind(whole)).all()
        assert (bookings.position.free == 4 * catalogue.capacity - held @ catalogue.usage).all()
        before.append(held[0].copy())

    def cost(row, held, way):
        free = 4 * catalogue.capacity - held @ catalogue.usage
        is_callable = catalogue.ways["is_callable"]
        callables, own, total = held * is_callable @ catalogue.usage, int(is_callable[way]), 0.0
        for leg in catalogue.routes[way]:
            layout, y, v = values.layout[leg], max(free[leg] + callables[leg], 1), callables[leg]
            total += pool_value(row, layout, y, v) - pool_value(row, layout, y - 1 + own, v + own)
        is_full = free[list(catalogue.routes[way])].min() <= 0
        return is_full, total + network.tickets.ways["cost"][way] / 4, way

    def cheapest(row, held, kind):
        return min(cost(row, held, w) for w in catalogue.ways_of(kind) if catalogue.routes[w])

    def displacing(row, held, kind):
        """The least that a part on one of the kind's full resources costs where it has room."""
        firm = held * (1 - catalogue.ways["is_callable"]) @ catalogue.usage
        legs = {leg for way in catalogue.ways_of(kind) for leg in catalogue.routes[way]}
        full = [leg for leg in legs if firm[leg] >= 4 * catalogue.capacity[leg]]
        ways = [way for leg in full for way in catalogue.ways_through[leg] if held[way]]
        others = (cheapest(row, held, other) for other in catalogue.ways["kind"][ways])
        return min((least for is_full, least, _ in others if not is_full), default=0)

    sales = replace(policy, reviews=(Review(arrivals.time - 1e-8, note),)).play(arrivals).sales
    assert len(set(sales.kind) - {-1}) >= 4
    displaced = False
    for request in np.flatnonzero(sales.kind >= 0):
        row, held, total = row_at(values, arrivals.time[request])[1], before[request], 0.0
        for _ in range(4):
            is_full, least, way = cheapest(row, held, sales.kind[request])
            if is_full and (moved := displacing(row, held, sales.kind[request])) > least:
                least, displaced = moved, True
            total, held[way] = total + least, held[way] + 1
        assert sales.cost[request] == pytest.approx(total, abs=1e-3)
    assert displaced or scenario == "move"
