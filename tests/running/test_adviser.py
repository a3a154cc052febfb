"""What every model owes: advice that can be followed, and no forecast left unvaried."""

import re
from fnmatch import fnmatch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from callrm import models
from callrm.models.exhibits import money, price_text
from callrm.models.forecasts import THE_CUT
from callrm.running.adviser import Adviser
from callrm.scenario.keys import all_keys
from tests.helpers import model_of, problem

UNIFORM = {"distribution": "uniform", "min": 0, "max": 650}


def maybe(values):
    return st.none() | values


def between(least, most):
    return st.integers(int(100 * least), int(100 * most)).map(lambda n: n / 100)


seats, means = st.integers(5, 40), st.integers(0, 50)
small_pair = {f"flights.{name}.capacity": seats for name in "AB"} | {
    f"flights.{name}.high.demand.mean": means for name in "AB"
}
CHANGES = {
    "callable": {
        "capacity": st.integers(20, 200),
        "high.fare": between(160, 500),
        "high.walk_up_share": st.sampled_from([0, 0.3]),
        "policy.booking_limit": maybe(st.integers(0, 20)),
        "policy.recall_price": maybe(between(150, 160)),
    },
    "induction": {
        "capacity": st.integers(30, 120),
        "low.fare": between(100, 280),
        "high.fare": between(300, 500),
        "offer.discount": st.sampled_from([0, 5.555, 60]),
        "offer.perceived_call_probability": st.sampled_from([0, 0.06, 0.5]),
        "offer.callable_only": st.booleans(),
    },
    "overbooking": {
        "capacity": seats,
        "demand.mean": means,
        "callable_show_rate": maybe(between(0, 1)),
        "calls": st.sampled_from(["at_gate", "in_advance"]),
        "cancellation_probability": st.sampled_from([0, 0.05]),
        "policy.booking_limit": maybe(seats),
    },
    "multifare": {
        "capacity": st.integers(30, 220),
        "method": st.sampled_from(["exact", "emsr_a", "emsr_b"]),
        "classes.Q.reservation_price.max": between(16, 90),
        "classes.M.fare": between(10, 70),
        "policy.protection_B": maybe(st.integers(0, 30)),
    },
    "flexible": small_pair
    | {"flexible.fare": between(10, 160), "policy.limit_flexible": maybe(st.integers(0, 10))},
    "flexible-choice": small_pair
    | {
        "choice.buyers": st.integers(10, 200),
        "flexible.fare": st.just("auto") | between(30, 150),
        "flights.B.low.fare": between(80, 190),
    },
    "flexible-booked": {
        "booked.flexible": st.integers(0, 40),
        "control": st.sampled_from(["static", "overbooking"]),
        "denied_boarding_cost": between(400, 900),
    },
    "reset": {
        "reset.trigger": between(0, 0.9),
        "reset.down": between(0.2, 1),
        "reset.up": between(1, 1.5) | st.just("auto"),
        "periods": st.sampled_from(["correlated", "independent"]),
    },
    "network-choice": {
        "method": st.just("exact"),
        "demand_scale": between(0.03, 0.1),
        "products.either.fare": between(20, 160),
        "products.morning-low.offer": st.just("deal"),
        "offers.deal.participation": st.sampled_from([[[0, 0], [1, 1]], [[3, 1]]]),
        **{f"resources.{name}.capacity": st.integers(1, 4) for name in ("morning", "evening")},
        **{f"markets.{n}.demand.distribution": st.just("poisson") for n in ("leisure", "business")},
    },
    "hotel-booked": {
        "rooms": st.integers(12, 40),
        "walk_cost": between(0, 500),
        "offers.buyback.notice": st.integers(0, 2),
        "least_gain": st.sampled_from([0, 300]),
    },
    "duopoly": {
        "airlines.north.capacity": between(120, 260),
        "policy.offers": maybe(st.sampled_from(["none", "north", "both"])),
    },
}


def test_every_model_is_tried():
    assert {*map(id, map(models.find, models.NAMES))} == {id(model_of(problem(n))) for n in CHANGES}


@pytest.mark.usefixtures("few_samples")
@pytest.mark.parametrize("name", CHANGES)
@settings(max_examples=12)
@given(data=st.data())
def test_doing_what_the_advice_says_earns_what_it_states(name, data):
    given = problem(name, data.draw(st.fixed_dictionaries(CHANGES[name])))
    model = model_of(given)
    result = model.solve(given)
    advice = Adviser(model, given, result).advice()
    text, followed = " ".join(advice.sentences), model.solve(advice.plan).columns()
    for column, revenue in advice.stated.items():
        assert money(revenue) in text
        assert followed[column] == pytest.approx(revenue, abs=0.005)
    # Each decision that the plan acts on is one that the sentences state.
    numbers = set(re.findall(r"\d[\d,]*(?:\.\d+)?", text.replace(", ", " "))) | {"0"}
    acted_on = model.solve(advice.plan).columns(model.decisions)
    if "protection" in model.decisions:
        del acted_on[f"protection_{given.names()[0]}"]
    for column, value in acted_on.items():
        if column.startswith("premium_") and value is not None:
            value = f"{100 * value:.6g}"
            assert value in numbers
        if isinstance(value, int | float) and "protection levels depend" not in text:
            assert {f"{value:,}", price_text(value)} & numbers, column
    if isinstance(getattr(result, "base_revenue", None), float):
        assert advice.stated["expected_revenue"] >= result.base_revenue - 0.005
    if text.startswith("Do not offer"):
        assert followed.get("recall_price") is None and followed.get("flexible_fare") is None


MARKET = {"distribution": "poisson", "market_size": 65}
PRICED = {"demand": MARKET, "reservation_price": UNIFORM}
SMALL = {"demand.market_size": 40, "reservation_price": UNIFORM}
NORMAL_MARKET = {"demand.market_size": 200, "reservation_price": UNIFORM}
RATE = {"drift": 0.03, "volatility": 0.05}
PAIRS = {"low": [40, 55, 70, 85, 50], "high": [70, 35, 45, 70, 60], "weights": [1, 2, 1, 1, 1]}
NO_SHOWS = dict.fromkeys(["reservation_price", "participation", "callable_show_rate"]) | {
    "no_shows": {"distribution": "poisson", "mean": 9},
    "policy.booking_limit": 104,
}
FULLEST = {
    "callable": [
        (
            "callable",
            {"high.walk_up_share": 0.2, "high.fare": 320, "offer.perceived_call_probability": 0.02},
        ),
        ("callable", {"correlation": 0.4, "high.fare": 320}),
        (
            "callable",
            {"low.recall_prices": [200, 220], "high.walk_up_share": 0.2, "high.fare": 320},
        ),
        ("callable", {"joint_demand": PAIRS, "low.demand": None, "high.demand": None}),
    ],
    "overbooking": [
        ("overbooking", {"cancellation_probability": 0.001}),
        ("overbooking", NO_SHOWS),
    ],
    "multifare": [("multifare", {f"classes.{name}": SMALL for name in "MBYJ"})],
    "flexible": [
        ("flexible-choice", {"choice.correlation": 0.3}),
        (
            "flexible",
            {"flexible": PRICED, "flights.A.capacity": 120, "flights.B.capacity": 130}
            | {f"flights.{n}.{side}": PRICED for n in "AB" for side in ("low", "high")},
        ),
    ],
    "network": [
        (
            "network-choice",
            {"demand_scale": 0.1, "resources.morning.capacity": 4, "resources.evening.capacity": 5}
            | {
                "products.morning-low": {
                    "offer": "deal",
                    "demand": {"distribution": "poisson", "mean": 9},
                }
            }
            | {"offers.deal.participation": [[0.2, 0.5]], "policy.premium_deal": 0.2},
        )
    ],
    "hotel": [
        (
            "hotel",
            {
                "last_arrival": "2027-06-16",
                "first_arrival": "2027-06-15",
                "calendar.2027-06-28": None,
            }
            | {"calendar.2027-06-15": {"demand_sd.leisure": 9, "nights.leisure": 2}},
        )
    ],
    "reset": [("reset", {"low.rate": RATE, "low.late_rate": RATE, "participation": [[110, 0.3]]})],
    "duopoly": [
        (
            "duopoly",
            {
                f"airlines.{n}.{s}": NORMAL_MARKET
                for n in ("north", "south")
                for s in ("low", "high")
            }
            | {"correlation": 0.3},
        )
    ],
}
"""For each model, scenarios that between them give every uncertain key a value."""


@pytest.mark.parametrize("name", models.NAMES)
@pytest.mark.usefixtures("few_samples")
def test_every_key_is_varied_or_declared_certain(name):
    model, keys, varied = models.find(name), set(), set()
    for starter, overrides in FULLEST[name]:
        given = problem(starter, overrides)
        result = model.solve(given)
        keys |= set(all_keys(model.problem, given.model_dump(mode="json")))
        for forecast in model.forecasts(given, result):
            varied |= {".".join(path) + tail for path in forecast.paths for tail in ("", ".*")}
            right = forecast.gains(1.0)
            assert forecast.gains(1.2) != right or forecast.gains(0.8) != right, forecast.name
            gains = result.gain if isinstance(result.gain, dict) else {"": result.gain}
            if getattr(result, "fare_cut_gain", None):
                gains = gains | {THE_CUT: result.fare_cut_gain}
            assert right == pytest.approx(gains, abs=1e-3 + 4 * forecast.error())
    covered = [*model.certain, *varied]
    assert [key for key in keys if not any(fnmatch(key, each) for each in covered)] == []


@pytest.mark.parametrize(
    ("forecast", "truth"),
    [
        ("High-fare demand", {"high.demand.mean": 60}),
        ("Spread of high-fare demand", {"high.demand.beta": 11 * 1.44 - 1}),
        ("Low-fare willingness to pay", {"low.reservation_price.max": 360}),
    ],
)
def test_a_wrong_forecast_is_scored_with_both_policies_held(forecast, truth):
    plain = {"high.demand.mean": 50}
    given = problem("callable", plain)
    model = model_of(given)
    result = model.solve(given)

    def revenue(limit, price):
        policy = {"policy": {"booking_limit": limit, "recall_price": price}}
        return model.solve(problem("callable", plain | truth | policy)).expected_revenue

    exact = revenue(result.booking_limit, result.recall_price) - revenue(
        result.base_booking_limit, 150
    )
    gains = {each.name: each.gains for each in model.forecasts(given, result)}
    assert gains[forecast](1.2)[""] == pytest.approx(exact)
