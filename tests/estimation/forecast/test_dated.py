"""Forecasts by date, on synthetic histories whose truth is known."""

import datetime
import json
from pathlib import Path

import numpy as np
import pytest

import callrm
from callrm.errors import noting_warnings
from callrm.estimation.forecast.calendar import HistoryCalendar
from callrm.estimation.forecast.curves import forecast_demand
from callrm.estimation.forecast.effects import Effects
from callrm.estimation.history.departures import Sales
from callrm.resources import CONFIGS
from tests import synthetic
from tests.helpers import cli, cli_rows

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")

SAMPLES = CONFIGS / "samples"


def forecast(means, limit, seed=0):
    """That of the last 28 days, from bookings before them that stop at the `limit`."""
    days = 739_000 + np.arange(len(means))
    demand = synthetic.draw(np.random.default_rng(seed), means[:-28], 1.0)
    sales = Sales(np.minimum(demand, limit), demand >= limit, demand * 0.0)
    effects = Effects(days[:-28], HistoryCalendar(), days[:0])
    return forecast_demand(days[:-28], sales, sales.bookings.mean(), days[-28:], effects)


def test_the_samples_weekdays_seasons_and_fares_are_recovered():
    found = callrm.fit(SAMPLES / "bookings-history.yaml", end="2026-12-31").estimates
    for inn, (_, *fares) in synthetic.INNS.items():
        own = found[found.flight == inn]
        nights = list(map(datetime.date.fromisoformat, own.date))
        assert len(nights) == 365
        for side, fare in zip(("low", "high"), fares, strict=True):
            means, truth = own[f"{side}_mean"], [synthetic.true_mean(fare, n) for n in nights]
            # Slight growth is not carried forward, so a year's of it may be lacking.
            assert -0.05 - fare[5] < means.mean() / np.mean(truth) - 1 < 0.05
            assert np.corrcoef(means, truth)[0, 1] > 0.95
            rates = [synthetic.true_rate(fare, night) for night in nights]
            assert own[f"{side}_fare"].tolist() == pytest.approx(rates, rel=0.04)


def test_a_peak_that_always_sells_out_is_forecast_above_the_limit():
    days = np.arange(758)
    means = 60 * np.where(days % 7 == 4, 1.3, 1.0) * np.exp(0.3 * np.cos(2 * np.pi * days / 365))
    found = forecast(means, limit=80)
    assert {"weekday", "season"} <= set(found.effects)
    assert found.means == pytest.approx(means[-28:], rel=0.07)


def test_the_level_follows_a_change_and_doubt_grows_with_distance():
    found = forecast(np.where(np.arange(228) < 120, 40.0, 60.0), limit=70)
    assert "level" in found.effects and "season" not in found.effects
    assert found.means == pytest.approx(60, rel=0.07) and found.betas[-1] > found.betas[0]


def test_a_few_freak_days_do_not_widen_the_forecast_but_a_weekday_and_a_change_are_no_freaks():
    days = np.arange(428)
    strikes = forecast(np.where(np.isin(days, [300, 301, 350]), 1.0, 100.0), limit=105)
    assert strikes.means == pytest.approx(100, rel=0.03) and strikes.betas.max() < 2
    sundays = np.where(days % 7 == 3, 5.0, 100.0)
    assert forecast(sundays, limit=999).means == pytest.approx(sundays[-28:], rel=0.2)
    assert forecast(np.where(days < 390, 100.0, 200.0), limit=999).means[0] > 160


def test_effects_that_are_not_there_are_seldom_kept():
    found = [forecast(np.full(428, 40.0), 45, seed) for seed in range(10)]
    assert sum(name != "swings" for each in found for name in each.effects) <= 4
    assert np.mean([each.means for each in found]) == pytest.approx(40, rel=0.02)
    assert np.mean([each.betas for each in found]) == pytest.approx(1, abs=0.3)


def test_a_dated_scenario_has_a_row_for_each_flight_and_day_of_operation():
    dates = ["--from", "1 Jan 2026", "--to", "2026-01-13"]
    done = cli("fit", SAMPLES / "history.csv", *dates, "--out", "plans/january.yaml")
    assert "left out" in done.stdout and "only on Monday" in done.stderr
    rows = cli_rows("optimize", "plans/january.yaml")
    labels = [(flight, f"2026-01-{day:02}") for flight in synthetic.FLIGHTS for day in (5, 12)]
    assert [(row["flight"], row["date"]) for row in rows] == labels
    assert [row["low_fare"] for row in rows[::2]] == [150, 90, 120]
    with noting_warnings() as warnings:
        fitted = callrm.fit(SAMPLES / "history.csv", start="2026-01-01", end="2026-01-13")
    assert fitted.scenario["cautions"] == warnings
    assert callrm.optimize(fitted.scenario).equals(callrm.optimize("plans/january.yaml"))


def test_observed_offers_give_the_pooled_participation():
    pooled = callrm.fit(SAMPLES / "history.csv").scenario["cases"]["XX101"]["low"]["participation"]
    callrm.fit(SAMPLES / "history.csv", "x.yaml", end="2026-01-05")
    table = Path("x.cases.csv").read_text().splitlines()[1].split('"')[1]
    assert np.array(json.loads(table)) == pytest.approx(np.array(pooled), abs=0.001)


def test_fares_that_cross_on_some_dates_still_give_a_scenario_that_runs():
    nights = synthetic.nights(datetime.date(2025, 1, 1), datetime.date(2025, 2, 28))
    rows = [[n, 50, 80, 70 if n.weekday() == 6 else 120, 20 + n.day % 9, 15] for n in nights]
    headers = ["date", "capacity", "low_fare", "high_fare", "low_bookings", "high_bookings"]
    synthetic.write_csv(Path("inn.csv"), [headers, *rows])
    done = cli("fit", "inn.csv", "--to", "2025-03-02", "--out", "x.yaml")
    assert "the high fare is forecast at no more than the low one" in done.stderr
    saturday, sunday = cli_rows("optimize", "x.yaml")
    assert saturday["flight"] == "inn" and saturday["high_fare"] == pytest.approx(120, abs=0.1)
    assert 70 < sunday["low_fare"] < 80 and sunday["gain"] < 0.01


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        (["--from", "2026-01-01"], "--to: missing"),
        (["--to", "2025-06-01"], "--from: missing; the history runs to 2025-12-29"),
        (["--from", "2026-02-01", "--to", "2026-01-01"], "must not be before --from"),
        (["--to", "03/04/2026"], "could be 3 April 2026 or 4 March 2026"),
        (["--from", "2025-02-01", "--to", "2025-03-01"], "too short, with 4 departures before"),
        (["--from", "2026-01-06", "--to", "2026-01-07"], "none of the dates is a Monday"),
        (["--to", "2099-01-01"], "more than the limit"),
    ],
)
def test_dates_that_cannot_be_forecast(dates, message):
    done = cli("fit", SAMPLES / "history.csv", *dates, "--out", "x.yaml")
    assert done.exit_code == 2 and message in done.stderr and not list(Path().iterdir())
