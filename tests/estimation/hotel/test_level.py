"""The forecast follows a business that grows, shrinks, collapses and recovers."""

import numpy as np
import pytest

from benchmarks.inns import Inn, dated, growing, stepping, wandering
from callrm.estimation.hotel.deviation import fit_deviation
from tests.estimation.hotel.logs import by_date, fitted_inn, overall, share_of_truth


@pytest.mark.parametrize("yearly", [0.8, 1, 1.15, 1.3])
def test_demand_follows_growth_and_decline(yearly):
    inn = Inn(by_arrival=growing(yearly))
    assert share_of_truth(fitted_inn(inn.log())[0], inn) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("days", "first", "last"),
    [(1095, -364, -120), (730, -364, -120), (1095, -1095, -730), (1095, -730, -120)],
)
def test_dead_months_do_not_drag_on_the_next_year(days, first, last):
    inn = Inn(days=days, by_arrival=stepping(first, last, 0.15))
    done = fitted_inn(inn.log(), "2027-01-31")[0]
    for start in range(31, 240, 70):
        assert share_of_truth(done, inn, start, start + 69) == pytest.approx(1, abs=0.15)


def test_a_low_season_is_no_slump():
    inn = Inn(by_arrival=lambda days: np.where(days % 365 // 122 == 1, 0.1, 1))
    done = fitted_inn(inn.log(), "2027-01-31")[0]
    assert share_of_truth(done, inn, 150, 215) == pytest.approx(1, abs=0.3)


def test_a_collapse_shows_in_the_bookings_of_its_first_weeks():
    inn = Inn(requests=20, mean_lead=60, by_booking=stepping(-28, 0, 0.2))
    assert share_of_truth(fitted_inn(inn.log(), capacity=100)[0], inn, 1, 28) < 0.45


def test_the_books_show_a_better_year_after_a_closed_winter():
    def seasons(days):
        return (days % 365 // 30 <= 5) * np.where(days > 0, 1.6, 1)

    inn = Inn(mean_lead=70, by_arrival=seasons)
    assert share_of_truth(fitted_inn(inn.log())[0], inn, 8, 70) == pytest.approx(1, abs=0.15)


def test_the_log_shows_how_long_a_deviation_lasts():
    def left_after_six_weeks(lasting, seed):
        days, expected = np.arange(-1000, 0), np.full(1000, 20.0)
        level = np.where(days < -35, wandering(0.25, lasting, seed)(days), 1.5)
        factors = fit_deviation(np.random.default_rng(seed).poisson(20 * level), expected, 1100)
        return (factors[1042] - 1) / 0.5

    brief, long = (np.mean([left_after_six_weeks(n, seed) for seed in range(8)]) for n in (7, 300))
    assert brief < 0.2 and long > 0.55


@pytest.mark.parametrize("rate", [growing(1.15), growing(0.9), stepping(-364, -120, 0.6)])
def test_rates_follow_too(rate):
    inn = Inn(rate=rate, by_arrival=lambda days: np.where(rate(days) == 0.6, 0.15, 1))
    rates = by_date(fitted_inn(inn.log(), "2026-10-31")[0], "rate")
    for days in np.arange(1, 151).reshape(3, -1):
        assert rates[dated(days)].mean() == pytest.approx(100 * rate(days).mean(), rel=0.04)


def test_rates_keep_a_steep_season():
    inn = Inn(days=600, rate=lambda days: np.exp(0.6 * np.sin(2 * np.pi * days / 365.25)))
    rates, days = by_date(fitted_inn(inn.log())[0], "rate"), np.arange(31, 61)
    assert rates[dated(days)].mean() == pytest.approx(100 * inn.rate(days).mean(), rel=0.04)


def test_eleven_months_of_history_show_the_coming_season():
    inn = Inn(requests=15, days=330, season=0.6)
    done = fitted_inn(inn.log(), "2026-12-31", capacity=100)[0]
    assert share_of_truth(done, inn, 170, 214) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("staying", [0, 0.15])
def test_the_cancellations_of_dead_months_are_not_expected_again(staying):
    log = Inn().log()
    is_lost = log.Arrival.between("2025-06-01", "2026-01-31") & (log.index % 100 >= 100 * staying)
    log["Cancelled"] = log.Cancelled.fillna(
        log.Booked.where(is_lost) + (log.Arrival - log.Booked) // 2
    )
    log["Cancelled"] = log.Cancelled.dt.floor("D")
    done = fitted_inn(log)[0]
    assert overall(done, "cancel_share") == pytest.approx(0.25, abs=0.03)
    assert share_of_truth(done, Inn()) == pytest.approx(1, abs=0.12)


def test_a_step_up_makes_no_slump_of_the_years_before():
    inn = Inn(by_arrival=stepping(-200, 400, 3))
    assert share_of_truth(fitted_inn(inn.log(), capacity=100)[0], inn) == pytest.approx(1, abs=0.2)
