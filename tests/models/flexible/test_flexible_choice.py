import numpy as np
import pytest
from scipy.stats import qmc

from callrm.models.flexible import solve
from callrm.models.flexible.choice import split_buyers
from tests.helpers import problem, simulation_agrees

PRICES = [
    {"distribution": "exponential", "mean": 120},
    {"distribution": "normal", "mean": 130, "sd": 15},
    {"distribution": "lognormal", "mean": 120, "sd": 90},
    {"distribution": "uniform", "min": 60, "max": 190},
]


def test_the_starter_gives_the_reference_values():
    result, _ = simulation_agrees(problem("flexible-choice"))
    money = result.flexible_fare, result.expected_revenue, result.base_revenue
    assert money == pytest.approx((116.80, 32243.97, 29207.41), abs=0.005)
    assert result.induced_demand + result.cannibalized_demand == pytest.approx(
        result.demand["flexible"]
    )


@pytest.mark.parametrize("fare", [70, 100, 125, 139])
def test_uniform_prices_match_the_appendix(fare):
    solved = problem("flexible-choice")
    split = split_buyers(solved, solved.choice, fare)
    first, second, gap = 186.025 - 150, 167.695 - 150, 300 - 2 * (fare + 10)
    density = 443.93 / (186.025 * 167.695)
    assert split.induced == pytest.approx(density * gap**2 / 2)
    for index, (own, other) in enumerate(((first, second), (second, first))):
        usual = (own + 150) * own - own**2 / 2 - max(own - other, 0) ** 2 / 2
        lost = gap * own - max(own - other, 0) ** 2 / 2 + max(own - gap - other, 0) ** 2 / 2
        assert split.loyal[index] + split.switching[index] == pytest.approx(density * usual)
        assert split.switching[index] == pytest.approx(density * lost)


@pytest.mark.parametrize(
    ("first", "second"), list(zip(PRICES, PRICES[1:] + PRICES[:1], strict=True))
)
@pytest.mark.parametrize("chance", [0, 0.3, 1])
def test_any_prices_divide_as_customers_would(first, second, chance):
    choice = {"willingness_to_pay": {"A": first, "B": second}, "assignment_probability": chance}
    solved = problem("flexible-choice", {"choice": choice, "flights.B.low.fare": 135})
    points = qmc.Sobol(2, rng=np.random.default_rng(0)).random_base2(17).T
    x, y = (
        price.prices().paid_by(u)
        for price, u in zip(solved.choice.willingness_to_pay.values(), points, strict=True)
    )
    surpluses = [x - 150, y - 135, chance * x + (1 - chance) * y - 10 - 105, 0 * x]
    buyers = 443.93 * np.bincount(np.argmax(surpluses, axis=0), minlength=4)[:3] / len(x)
    assert split_buyers(solved, solved.choice, 105).means == pytest.approx(buyers, abs=0.1)


def test_no_fare_beats_the_automatic_one():
    settings = {
        "flights.A.capacity": 50,
        "flights.B.capacity": 40,
        "flights.A.high.demand.mean": 35,
        "choice.buyers": 90,
    }
    solved = problem(
        "flexible-choice",
        settings | {"choice.willingness_to_pay": {"A": PRICES[2], "B": PRICES[1]}},
    )
    best, _ = simulation_agrees(solved)
    fares = [*np.linspace(5, 150, 30), *(best.flexible_fare + np.linspace(-3, 3, 30))]
    assert all(
        solve(solved.but(flexible={"fare": f})).expected_revenue <= best.expected_revenue + 1e-6
        for f in fares
    )


def test_a_flexible_ticket_that_nobody_wants_is_not_sold():
    result, _ = simulation_agrees(problem("flexible-choice", {"choice.information_value": 200}))
    assert (result.flexible_fare, result.limit["flexible"], result.gain) == (None, 0, 0)


def test_a_flight_without_a_low_fare_leaves_its_buyers_to_the_others():
    result, _ = simulation_agrees(
        problem("flexible-choice", {"flights.B.low": None, "flexible.fare": 110})
    )
    assert (result.demand["B"], result.limit["B"]) == (0, 0)
