"""Parties, no-shows and the weekdays on which guests arrive."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.inns import Inn
from callrm.estimation.hotel.parties import find_parties
from tests.estimation.hotel.logs import by_date, fitted_inn, overall

BUSY = Inn(requests=20, days=200, mean_lead=10, nights={1: 1})


def parties_of(log):
    booked, arrival = (log[name].map(pd.Timestamp.toordinal) for name in ("Booked", "Arrival"))
    columns = booked, arrival, log.Nights, 0 * log.Nights, log.Rate
    return find_parties(*(each.to_numpy() for each in columns))


def with_groups(log, size, share):
    """Some rows become groups of that size. The index tells which rows belong together."""
    sizes = np.where(np.random.default_rng(0).random(len(log)) < share, size, 1)
    return log.loc[log.index.repeat(sizes)]


@pytest.mark.parametrize("rate", [None, 100])
@pytest.mark.parametrize("requests", [3, 20, 150])
def test_strangers_who_book_alike_are_no_party(requests, rate):
    log = Inn(requests, days=200, mean_lead=10, nights={1: 1}).log()
    done, _ = fitted_inn(log.assign(Rate=rate or log.Rate), "2026-06-14", capacity=300)
    assert overall(done, "party") < 1.03


@pytest.mark.parametrize(("size", "share", "spread"), [(2, 0.2, 0), (3, 0.05, 0), (12, 0.01, 10)])
def test_real_groups_are_found(size, share, spread):
    log = with_groups(BUSY.log(), size, share)
    log = log.assign(Rate=log.Rate + spread * np.random.default_rng(1).random(len(log)))
    numbers = pd.Series(parties_of(log), log.index)[log.index.duplicated(keep=False)]
    assert (numbers.groupby(level=0).nunique() == 1).mean() > 0.95


def test_later_bookings_change_no_party():
    log = with_groups(BUSY.log(), 2, 0.1).assign(Rate=100.0)
    for day in ("2025-11-20", "2026-03-01"):
        earlier = log[log.Booked < day]
        assert (parties_of(earlier) == parties_of(log)[: len(earlier)]).all()


def test_no_shows_are_known_by_their_status():
    log = Inn(requests=20, days=200, cancels=0).log().drop(columns="Cancelled")
    is_absent = (log.index % 10 == 0) & (log.Arrival <= "2026-05-31")
    log["Status"] = np.where(is_absent, "No-show", "Confirmed")
    keys = {"columns.cancelled_on": None, "columns.cancelled": "Status", "capacity": 100}
    for segment in fitted_inn(log, **keys)[0].scenario["segments"].values():
        assert np.array(segment["cancels"])[:, 1] == pytest.approx(0.1, abs=0.025)


@pytest.mark.parametrize(("months", "most"), [(range(1, 13), 0.02), (range(6, 10), 0.1)])
def test_guests_who_arrive_only_on_saturdays_are_forecast_so(months, most):
    log = Inn(requests=2, nights={7: 1}).log()
    days = (5 - log.Arrival.dt.day_of_week) % 7 * log.Arrival.dt.month.isin(months)
    demand = by_date(fitted_inn(log.assign(Arrival=log.Arrival + pd.to_timedelta(days, "D")))[0])
    summer = demand["2026-07":"2026-08"]
    assert summer[summer.index.day_of_week != 5].sum() < most * summer.sum()
