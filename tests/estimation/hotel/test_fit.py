"""A hotel scenario from a log whose truth is known."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import callrm
from benchmarks import seaside
from benchmarks.harness import problem as problem_of
from callrm.errors import InputError
from tests.estimation.hotel.logs import described, fitted, sample
from tests.helpers import cli

pytestmark = [
    pytest.mark.usefixtures("fewest_samples"),
    pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning"),
]
LAST_YEAR = "2025-04"


def by_channel(done):
    rows = done.estimates.assign(rooms=lambda each: each["mean"] * each.party)
    for channel, own in rows.groupby(rows.segment.str.split().str[0]):
        means = own[["rate", "nights", "cancel_share"]].T @ own.rooms / own.rooms.sum()
        yield seaside.SEGMENTS[channel], own.rooms.sum(), means


def assert_recovered(done, load, tolerance):
    for truth, rooms, means in by_channel(done):
        party, nights = (
            sum(n * s for n, s in truth.get(k, {1: 1}).items()) for k in ("party", "nights")
        )
        lead = np.diff(np.interp(np.arange(151), *np.transpose(truth["lead"])), prepend=0)
        assert rooms == pytest.approx(load * truth["demand"]["mean"] * party, rel=tolerance)
        assert means.nights == pytest.approx(nights, rel=0.04)
        assert means.rate == pytest.approx(
            truth["rate"] * (1 + 0.2 * 0.35 / 2), rel=0.04
        )  # Dear dates are busy.
        cancels = lead @ np.interp(np.arange(151), *np.transpose(truth["cancels"]))
        assert means.cancel_share == pytest.approx(cancels, abs=0.025)


def test_the_samples_truth_is_recovered():
    done, _ = fitted(sample(), end=None)
    assert_recovered(done, seaside.SAMPLE_LOAD, 0.07)
    calendar = pd.read_csv(done.scenario["calendar"], index_col="date")
    found = calendar.filter(like="demand.Web").sum(axis=1)
    true = [seaside.calendar_day(date.fromisoformat(d), 1)["demand"]["Web"] for d in found.index]
    assert np.corrcoef(found, true)[0, 1] > 0.9


def test_a_full_house_hides_no_demand():
    asked = seaside.requests(1, load := 1.7)
    described(sample())
    Path("stays.csv").write_text(log := seaside.log_text(asked))
    assert log.count("\n") < 0.8 * sum(each[0] < seaside.EXPORTED.toordinal() for each in asked)
    assert_recovered(callrm.fit("stays.yaml"), load, 0.12)
    assert seaside.share_of_the_truth(Path("stays.yaml"), load, 20).value > 0.99


def test_the_bookings_on_hand_are_those_of_that_morning():
    log = sample(LAST_YEAR)
    done, _ = fitted(log, start="2026-05-01")
    leaves = pd.to_datetime(log.Arrival) + pd.to_timedelta(log.Nights, "D")
    is_held = (log.Booked < "2026-05-01") & ~(log["Cancelled on"] < "2026-05-01")
    held = pd.read_csv(done.scenario["bookings"])
    assert held.rooms.sum() == log.Rooms[is_held & (leaves > "2026-05-01")].sum()
    assert done.scenario["today"] == "2026-05-01"


def test_a_night_that_is_booked_early_expects_more_if_that_has_meant_more():
    log, rng = sample(), np.random.default_rng(0)
    weeks = pd.to_datetime(log.Arrival).dt.isocalendar().week + 60 * log.Arrival.str[3].astype(int)
    kept = pd.Series(rng.choice([0.35, 1], 500))[weeks].to_numpy(copy=True)
    kept[log.Arrival >= "2026-06"] = 1
    log, overrides = log[rng.random(len(log)) < kept], {"capacity": 200}
    slow = log[~(log.Arrival.between("2026-06-20", "2026-06-30") & (np.arange(len(log)) % 3 > 0))]
    usual, lower = (
        pd.read_csv(fitted(each, overrides=overrides)[0].scenario["calendar"], index_col="date")
        for each in (log, slow)
    )
    assert (
        lower.filter(like="demand").loc["2026-06-25"].sum()
        < 0.8 * usual.filter(like="demand").loc["2026-06-25"].sum()
    )


def test_an_event_follows_its_dates_and_a_closed_season_stays_closed():
    log = sample()
    fairs = log[log.Arrival.isin(["2024-10-08", "2024-10-09", "2025-11-04", "2025-11-05"])]
    log = pd.concat([log, fairs.assign(Rate=fairs.Rate + 1), fairs.assign(Rate=fairs.Rate + 2)])
    Path("e.csv").write_text(
        "name,date,to\nfair,2024-10-08,2024-10-09\nfair,2025-11-04,2025-11-05\nfair,2026-09-22,2026-09-23\n"
    )
    log = log[~log.Arrival.str[5:7].isin(["01", "02"])]
    done, said = fitted(log, end="2027-03-31", overrides={"events": "e.csv", "capacity": 200})
    calendar = pd.read_csv(done.scenario["calendar"], index_col="date")
    demand = calendar.filter(like="demand").sum(axis=1)
    assert demand["2026-09-22"] > 1.8 * demand["2026-09-15"]
    assert demand["2026-11-03"] < 1.3 * demand["2026-11-17"]
    assert calendar.closed["2027-01-15":"2027-02-25"].all() and "closed on 2027-01" in said


def test_a_pilot_replaces_the_assumed_participation():
    log = sample(LAST_YEAR)
    asked = log.index[-400:]
    log.loc[asked, "Offered"] = np.where(asked % 2, "20%", "50%")
    log.loc[asked, "Agreed"] = np.where((asked % 20 == 1) | (asked % 8 == 0), "yes", "no")
    done, said = fitted(log, overrides={"columns.premium": "Offered", "columns.callable": "Agreed"})
    offer = done.scenario["offers"]["buyback"]
    assert (offer["participation"], offer["asked"]) == ([[0, 0], [0.2, 0.1], [0.5, 0.25]], 400)
    assert "17.5% agreed (95% interval 14.1% to 21.5%)" in said
    held = pd.read_csv(done.scenario["bookings"])
    assert set(held.premium[held.callable.notna()]) == {0.2, 0.5}


def test_bookings_on_hand_keep_their_ids():
    log = sample(LAST_YEAR)
    log["Reference"] = [f"R.{n // 2}" if n % 5 else "" for n in range(len(log))]
    done, _ = fitted(log, overrides={"columns.id": "Reference", "repeated_rows": "all"})
    held = pd.read_csv(done.scenario["bookings"]).id
    assert held.is_unique and held.str.fullmatch(r"R\.\d+(, line \d+)?|line \d+").all()
    assert set(held) <= set(problem_of(done.scenario).bookings) and held.str.match("R").any()


def test_a_closure_just_after_the_last_arrival_is_in_the_calendar():
    log = sample(LAST_YEAR)
    leaves = pd.to_datetime(log.Arrival) + pd.to_timedelta(log.Nights, "D")
    log = log[(log.Arrival > "2026-06-12") | (leaves <= "2026-06-12")]
    done, _ = fitted(log, end="2026-06-10", overrides={"closed": ["2026-06-12"]})
    closed = pd.read_csv(done.scenario["calendar"], index_col="date").closed.dropna()
    assert closed.to_dict() == {"2026-06-12": True}


def test_todays_prices_are_the_same_whatever_the_last_arrival():
    near, far = (
        callrm.details(fitted(sample(LAST_YEAR), end=end)[0].scenario)["lowest_prices"]
        for end in ("2026-06-03", "2026-07-15")
    )
    assert not near.nights_not_forecast.any() and near.lowest_price.max() > 100
    pd.testing.assert_series_equal(near.lowest_price, far.lowest_price[: len(near)], rtol=0.01)


def _booked_late(log):
    log.loc[log.index[log["Cancelled on"].isna()][:3], "Booked"] = "2026-05-30"


def _cancelled_early(log):
    log.loc[log.index[log["Cancelled on"].notna()][:4], "Cancelled on"] = "2020-01-01"


def _blanked(log):
    log.loc[log.index[log["Cancelled on"].notna()][:5], ["Rate", "Nights"]] = 0


def _stamped(log):
    log["Cancelled on"] = log.Booked.where(log["Cancelled on"].notna())


def _never_cancelled(log):
    log.drop(log.index[log["Cancelled on"].notna()], inplace=True)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (_booked_late, "3 bookings dated after its arrival taken as made on that day"),
        (_cancelled_early, "4 cancellations dated before its booking moved to that day"),
        (_blanked, "5 cancelled bookings had no price or nights, which were copied"),
        (_stamped, "looks like a last-modified stamp"),
        (_never_cancelled, "no cancelled bookings, so none are expected"),
        (len, "only 151 days of arrivals before 2026-06-01, which is less than a year"),
    ],
)
def test_a_gap_in_the_log_is_counted_and_mended(spoil, message):
    spoil(log := sample("2026"))
    assert message in fitted(log)[1]


def test_only_a_missing_booking_date_stops_the_fit():
    log = sample("2026")
    with pytest.raises(InputError, match=f"none of the {len(log):,} rows has a booking date"):
        fitted(log, overrides={"columns.booked": None})
    log.loc[[5, 9], "Booked"] = None
    with pytest.raises(InputError, match=r"stays\.csv:7: Booked: missing; the hotel model needs"):
        fitted(log)
    assert "left out" in fitted(log, overrides={"bad_rows": "skip"})[1]


def test_what_is_assumed_is_named():
    said = fitted(
        sample("2026"), overrides=dict.fromkeys(["walk_cost", "participation", "notice"])
    )[1]
    assert all(each in said for each in ("walk_cost of", "participation rises", "notice of 1 day"))


def test_the_hotels_keys_need_its_model():
    with pytest.raises(InputError, match='walk_cost: is for the hotel model; add "model: hotel"'):
        fitted(sample("2026"), overrides={"model": None})


def test_two_commands_take_two_properties_to_their_sheets():
    log = sample("2026")
    log["Property"] = np.where(log.index % 2, "Sea/View", "St. Mary")
    log["Channel"] = log.Channel.replace("Web", "Booking.com")
    changes = ["--set", "columns.flight=Property", "--set", "capacity=25", "--to", "2026-06-10"]
    assert cli("fit", described(log), "--out", "both.yaml", *changes).exit_code == 0
    done = cli("optimize", "both.yaml", "--detail", "sheets", "--out", "both.csv")
    assert done.exit_code == 0 and len(list(Path("sheets").glob("*/today.xlsx"))) == 2
    assert cli("validate", "both.csv.run.json").stdout.endswith("valid, 2 runs\n")
