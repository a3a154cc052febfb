"""The backtest of the hotel model."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import callrm
from benchmarks import inns
from callrm.errors import InputError
from callrm.estimation.hotel import backtest
from callrm.estimation.hotel.replay import Replay
from tests.estimation.hotel.logs import described, fitted_inn, sample
from tests.helpers import cli

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
START, CHANGE, END = "2025-07-01", "2025-07-20", "2025-08-10"


@pytest.fixture(autouse=True)
def quickly(monkeypatch):
    monkeypatch.setattr(backtest, "DRAWS", 2)
    monkeypatch.setattr(backtest, "_WARM_UP", 0)


def short_log():
    log = sample("2025-03")
    return log[log.Arrival <= "2025-09"].reset_index(drop=True)


def replayed(log, **options):
    return callrm.backtest(described(log), START, END, **{"capacity": 30} | options)


def first_come(log, rooms):
    """The rows that are accepted, by looking at every earlier row."""
    taken = np.zeros(len(log), bool)
    booked, arrival, left = (
        pd.to_datetime(log[n]).to_numpy() for n in ("Booked", "Arrival", "Cancelled on")
    )
    day, sizes = np.timedelta64(1, "D"), log.Rooms.to_numpy()
    departure = arrival + log.Nights.to_numpy() * day
    for row in range(len(log)):
        is_held = taken & ~(left < booked[row])
        nights = np.arange(arrival[row], departure[row], day)[:, None]
        taken[row] = ((is_held & (arrival <= nights) & (nights < departure)) @ sizes).max() + sizes[
            row
        ] <= rooms
    return taken


def test_first_come_and_hindsight_agree_with_plain_programs():
    log = short_log()
    done = replayed(log)
    log, row = log[log.Arrival <= END], done.summary.iloc[0]
    taken, stays = first_come(log, 30), log["Cancelled on"].isna()
    prices = log.Rate * log.Nights * (log.Arrival >= START)
    assert row.first_come_revenue == pytest.approx((prices * log.Rooms)[taken & stays].sum())
    most = log.Rooms * stays * (taken | (log.Booked >= START))
    first = (pd.to_datetime(log.Arrival) - pd.Timestamp(START)).dt.days.to_numpy()
    nights = np.arange(60)[:, None]
    uses = (first <= nights) & (nights < first + log.Nights.to_numpy())
    best = optimize.linprog(-prices, uses, np.full(60, 30), bounds=np.c_[most * (first < 0), most])
    assert row.hindsight_revenue == pytest.approx(-best.fun)
    assert row.first_come_revenue < row.base_revenue < row.hindsight_revenue
    assert done.table.revenue.sum() == pytest.approx(row.revenue, abs=0.5)
    assert (done.table.base_occupancy <= 30).all() and row.calls > 0


def decisions(log, monkeypatch):
    """Who was accepted before the change, and all that was decided about earlier nights."""
    accepted, advance = [], Replay._advance

    def watched(self, course, policy, stage, *others):
        if stage.today <= pd.Timestamp(CHANGE).toordinal():
            accepted.append(
                (course.held.sum(), policy.means.sum(), policy.rates.sum(), policy.cancels.sum())
            )
        return advance(self, course, policy, stage, *others)

    with monkeypatch.context() as patch:
        patch.setattr(Replay, "_advance", watched)
        table = replayed(log).table.set_index("date")
    week = table.loc[:"2025-07-26", ["forecast_7", "lower_7", "upper_7"]]
    return sorted(accepted), table[table.index < CHANGE].filter(regex="revenue|walks|calls"), week


def _later_bookings(log):
    later = log[log.Booked >= CHANGE]
    return pd.concat([log[log.Booked < CHANGE], later[::2].assign(Rate=later.Rate[::2] * 2)])


def _later_cancellations(log):
    on_hand = (log.Booked < CHANGE) & (log.Arrival >= CHANGE) & ~(log["Cancelled on"] < CHANGE)
    flipped = log.Arrival.where(log["Cancelled on"].isna() & (log.index % 3 == 0))
    return log.assign(**{"Cancelled on": flipped.where(on_hand, log["Cancelled on"])})


@pytest.mark.parametrize("change", [_later_bookings, _later_cancellations])
def test_no_decision_sees_its_future(change, monkeypatch):
    usual, changed = (decisions(log, monkeypatch) for log in (short_log(), change(short_log())))
    assert usual[0] == changed[0]
    for own, other in zip(usual[1:], changed[1:], strict=True):
        pd.testing.assert_frame_equal(own, other)


def test_blank_prices_do_not_give_the_cancellations_away():
    log = short_log()
    blank = log.assign(Rate=log.Rate.where(log["Cancelled on"].isna(), 0))
    usual, blanked = (replayed(each).summary.iloc[0] for each in (log, blank))
    assert blanked.opportunity == pytest.approx(usual.opportunity, abs=0.1)
    assert blanked.base_walks > 0.5 * usual.base_walks > 0


@pytest.mark.usefixtures("no_pictures")
def test_the_page_separates_controls_from_callables_and_gives_no_verdict_at_the_real_capacity():
    arguments = (
        "backtest",
        described(short_log()),
        "--from",
        START,
        "--to",
        END,
        "--out",
        "page.html",
    )
    done = cli(*arguments, "--capacity", "75%", "--set", "premium=null")
    page = Path("page.html").read_text()
    for phrase in (
        "than first come, first served",
        "would have added",
        "Walks and calls",
        "Pickup",
    ):
        assert phrase in page
    assert "no verdict" not in page + done.stdout and "flight" not in done.stdout
    assert "no verdict" not in cli(*arguments).stdout
    assert "at 80% of the rooms" in Path("page.html").read_text()
    assert cli(*arguments, "--capacity", "100%").stdout.startswith("This is no verdict")
    assert "<h2>No verdict</h2>" in Path("page.html").read_text()


def test_a_start_without_a_history_is_refused():
    with pytest.raises(InputError, match=r"cannot be replayed: the log has .* a forecast needs"):
        callrm.backtest(described(short_log()), "2025-03-10", END)


def test_rates_and_occupancy_are_scored_beside_last_years():
    log = inns.Inn(days=800, rooms=30, rate=inns.growing(1.2)).log()
    fitted_inn(log)
    done = callrm.backtest("inn.yaml", "2026-04-01", overrides={"capacity": 30})
    row, table = done.summary.iloc[0], done.table.set_index("date")
    assert row.rate_error_28 < 0.04 and row.last_year_rate_error_28 == pytest.approx(
        1 / 6, abs=0.02
    )
    stayed = log[log.Cancelled.isna()]
    late = stayed[(stayed.Arrival == "2026-05-09") & (stayed.Booked >= "2026-04-11")]
    paid = np.average(late.Rate, weights=late.Nights)
    assert table.logged_rate_28["2026-05-09"] == pytest.approx(paid, abs=0.005)
    nights = (pd.Timestamp("2025-05-10") - stayed.Arrival).dt.days
    assert (
        table.last_year_occupancy["2026-05-09"] == ((nights >= 0) & (nights < stayed.Nights)).sum()
    )


def test_a_hotel_with_only_the_published_controls_keeps_most_of_the_lead():
    row = replayed(short_log(), capacity=24).summary.iloc[0]
    lead = row.base_revenue - row.first_come_revenue
    assert row.hurdle_rates_revenue - row.first_come_revenue > 0.7 * lead > 0
    blunt = replayed(short_log(), capacity=24, overrides={"rate_levels": {"only": 1}}).summary.iloc[
        0
    ]
    assert blunt.restrictions_revenue < row.first_come_revenue < row.restrictions_revenue
