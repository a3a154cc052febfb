import numpy as np
import pytest
from scipy import integrate, stats

from callrm.models.reset import MODEL, solve
from tests.helpers import faults, problem, simulation_agrees

COMPENSATED = {"recall": "compensated", "compensation": 150}
RANDOM_LOW = {
    "low.rate": {"drift": 0.04, "volatility": 0.12},
    "low.late_rate": {"drift": 0.005, "volatility": 0.1},
}
CERTAIN = {"high.rate.volatility": 0, "high.late_rate.volatility": 0}


@pytest.mark.parametrize(
    ("settings", "limit", "revenue"), [({}, 203, 46502.60), (COMPENSATED, 197, 46099.81)]
)
def test_the_reference_values(settings, limit, revenue):
    result = solve(problem("reset", settings))
    assert (result.booking_limit, result.base_booking_limit) == (limit, 199)
    assert (result.expected_revenue, result.base_revenue) == pytest.approx(
        (revenue, 45206.91), abs=0.005
    )


@pytest.mark.parametrize("periods", ["correlated", "independent"])
@pytest.mark.parametrize("recall", [{"recall": "free"}, COMPENSATED, {"recall_price": 130}])
@pytest.mark.parametrize("low", [{}, RANDOM_LOW, {"low.rate": {"drift": 0.0475, "volatility": 0}}])
def test_every_variant_is_simulated(periods, recall, low):
    solved = problem("reset", recall | low | {"periods": periods, "policy.booking_limit": 205})
    result, _ = simulation_agrees(solved, 40_000)
    spill = MODEL.simulator(solved, result)(np.random.default_rng(0), 40_000).counts["spill"]
    # The mean of high-fare demand is 78.75, or a little more once negatives count as 0.
    assert spill.mean() / 78.75 == pytest.approx(result.passenger_spill, rel=0.07)
    assert (spill > 1e-9).mean() == pytest.approx(result.flight_spill, abs=0.011)


@pytest.mark.parametrize(("down", "volatility"), [(0.9, 0.02), (0.37, 0.2), (0.0, 0.001)])
def test_ample_demand_is_exact_to_a_cent(down, volatility):
    settings = {"reset.down": down, "high.rate.volatility": volatility, "policy.booking_limit": 205}
    early = stats.norm(0.007 * 90**2 / 2, volatility * (90**3 / 3) ** 0.5)
    slope = volatility * 0.1 * 90**2 * 30 / 2 / early.var()
    spread = (0.01 * (90 * 30**2 + 30**3 / 3) - slope**2 * early.var()) ** 0.5

    def revenue(seen, sold):
        mean = seen + 0.016 * (120**2 - 90**2) / 2 + slope * (seen - early.mean())
        scores = (mean - np.array([0, 300 - sold])) / spread
        above = spread * (scores * stats.norm.cdf(scores) + stats.norm.pdf(scores))
        return early.pdf(seen) * (100 * sold + 350 * (above[0] - above[1]))

    up, _ = integrate.quad(revenue, early.ppf(1e-14), 28.5, args=(1.1 * 205,))
    lowered, _ = integrate.quad(revenue, 28.5, early.isf(1e-14), args=(down * 205,))
    paid = stats.binom.pmf(range(206), 205, 0.04) @ np.minimum(range(206), (1 - down) * 205)
    exact = up + lowered - early.sf(28.5) * 10 * paid
    assert solve(problem("reset", settings)).expected_revenue == pytest.approx(exact, abs=0.001)


def test_without_a_change_of_limit_it_is_the_classical_model():
    result = solve(problem("reset", {"reset.down": 1, "reset.up": 1}))
    assert (result.booking_limit, result.gain) == (199, pytest.approx(0, abs=1e-6))


def test_certain_demand_gives_the_obvious_answer():
    result, _ = simulation_agrees(problem("reset", CERTAIN), 100)
    assert result.base_booking_limit == 221  # 300 less 78.75 high fares
    assert result.base_revenue == pytest.approx(100 * 221 + 350 * 78.75)


def test_without_high_fares_the_flight_is_filled_with_low_ones():
    result, _ = simulation_agrees(
        problem("reset", CERTAIN | {"high.rate.drift": 0, "high.late_rate.drift": 0}), 100
    )
    assert (result.booking_limit, result.base_booking_limit, result.passenger_spill) == (
        262,
        300,
        0,
    )


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"reset.time": 130}, "reset.time: must lie between 0 and horizon (120), got 130"),
        ({"reset.down": 1.1}, "reset.down: lowers the limit"),
        ({"reset.up": 0.9}, "reset.up: raises the limit"),
        ({"recall_price": 400}, "must lie between the fares, 100 to 350"),
        ({"recall": "compensated"}, "compensation: missing"),
        ({"policy.booking_limit": 263}, "must be at most 262"),
    ],
)
def test_bad_input(settings, fault):
    (found,) = faults("reset", settings)
    assert fault in found


@pytest.mark.parametrize(
    ("key", "scan"),
    [("trigger", np.linspace(0, 1, 21)), ("down", np.linspace(0, 1, 21)), ("up", [1, 1.05, 1.2])],
)
def test_no_scanned_rule_beats_the_chosen_one(key, scan):
    best, _ = simulation_agrees(problem("reset", {f"reset.{key}": "auto"}), 20_000)
    again = solve(problem("reset", {f"reset.{key}": getattr(best, key)}))
    assert again.expected_revenue == pytest.approx(best.expected_revenue, abs=0.005)
    scanned = (solve(problem("reset", {f"reset.{key}": float(each)})) for each in scan)
    assert max(each.expected_revenue for each in scanned) <= best.expected_revenue + 0.005


def test_choosing_the_whole_rule_beats_choosing_a_part():
    whole = solve(problem("reset", {f"reset.{key}": "auto" for key in ("trigger", "down", "up")}))
    part = solve(problem("reset", {"reset.down": "auto"}))
    assert whole.expected_revenue > part.expected_revenue > 46502.60


def test_a_participation_table_replaces_the_chance_of_a_grant():
    line = solve(problem("reset", {"participation": [[100, 0], [350, 1]]}))
    assert line == solve(problem("reset"))
    keen, _ = simulation_agrees(problem("reset", {"participation": [[110, 0.8]]}), 20_000)
    assert keen.expected_revenue != line.expected_revenue
    assert "recall_price" in faults("reset", {"participation": [[120, 0.1], [200, 0.5]]})[0]
