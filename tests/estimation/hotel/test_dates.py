"""Holidays, closed seasons, the level at which sales stop, and the end of the horizon."""

import holidays
import numpy as np
import pandas as pd
import pytest

from benchmarks.inns import EXPORTED, Inn
from callrm.errors import InputError
from tests.estimation.hotel.logs import by_date, fitted_inn, overall, share_of_truth


def eids():
    found = holidays.country_holidays("AE", years=range(2023, 2028), language="en_US")
    return pd.to_datetime(sorted(day for day, name in found.items() if "Eid" in name))


@pytest.mark.parametrize("language", ["en_US", "ar"])
def test_a_holiday_of_several_days_has_its_effect_once(language, monkeypatch):
    monkeypatch.setenv("LANGUAGE", language)
    log = Inn(requests=10).log()
    log["Rate"] *= np.where(log.Arrival.isin(eids()), 1.5, 1)
    rates = by_date(fitted_inn(log, "2027-05-31", holidays="AE")[0], "rate")
    is_eid = rates.index.isin(eids())
    assert rates[is_eid].to_numpy() == pytest.approx(150, rel=0.1)
    assert rates[~is_eid].to_numpy() == pytest.approx(100, rel=0.1)


@pytest.mark.parametrize(("country", "region"), [("GB", "ENG"), ("CH", "ZH")])
def test_a_country_that_lacks_its_main_holidays_needs_a_region(country, region):
    log = Inn(days=100).log()
    with pytest.raises(InputError, match=f"(?s)Easter Monday.*{region}.*holidays={country} only"):
        fitted_inn(log, holidays=country)
    for place in (f"{country}-{region}", f"{country} only", "DE"):
        assert fitted_inn(log, holidays=place)[0].scenario["rooms"] == 60


def test_a_season_that_has_begun_early_stays_open():
    def is_open(days):
        return ((days % 365 > 30) & (days % 365 < 200) | (days > -10) & (days < 200)) * 1.0

    log = Inn(requests=2, mean_lead=8, by_arrival=is_open).log()
    done, _ = fitted_inn(log[log.Arrival != "2026-06-12"], "2027-03-31")
    closed = pd.read_csv(done.scenario["calendar"], index_col="date").closed.notna()
    assert not closed[:"2026-11-30"].any() and closed["2027-01-15":].all()


@pytest.mark.parametrize(("rooms", "requests"), [(30, 15), (150, 70)])
def test_rooms_out_of_order_hide_no_demand(rooms, requests):
    def for_sale(days):
        return np.random.default_rng(0).uniform(0.78, 0.82, 2000)[days // 7]

    log = (inn := Inn(requests, rooms, days=500, for_sale=for_sale)).log()
    done, said = fitted_inn(log, capacity=rooms)
    assert share_of_truth(done, inn) == pytest.approx(1, abs=0.1)
    assert any(f"stop at {share}% of the rooms" in said for share in range(77, 84))
    given, said = fitted_inn(log, capacity=rooms, full_at=1)
    assert overall(given, "refused_share") == 0 and "stop at" not in said


@pytest.mark.parametrize(("requests", "season"), [(1, 0.5), (20, 0.3), (200, 0)])
def test_a_hotel_that_never_fills_shows_no_stop(requests, season):
    log = Inn(requests, days=400, season=season).log()
    done, said = fitted_inn(log, capacity=round(2.2 * requests) + 15)
    assert overall(done, "refused_share") < 0.002 and "stop at" not in said


def test_no_figure_depends_on_the_last_arrival():
    log, days = Inn(days=500).log(), (3, 40, 365)
    near, *others = (fitted_inn(log, str(EXPORTED + pd.Timedelta(days=n)))[0] for n in days)
    rows = pd.read_csv(near.scenario["calendar"])
    assert rows.date.iloc[-1] == "2026-06-22" and rows.filter(like="demand.").notna().all(axis=None)
    for other in others:
        assert other.scenario["segments"] == near.scenario["segments"]
        longer = pd.read_csv(other.scenario["calendar"])
        pd.testing.assert_frame_equal(longer[: len(rows)], rows, check_exact=True)
