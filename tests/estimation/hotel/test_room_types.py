"""Logs with room types, commissions and fees."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import callrm
from benchmarks.inns import DESCRIPTION, Inn
from callrm import InputError
from tests.estimation.hotel.logs import SAMPLES, fitted_inn, sample

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
ROOMS = {"plain": {"count": 200, "upgrades_to": "suite"}, "suite": {"count": 6, "codes": ["S"]}}
TYPED = {"capacity": None, "columns.room_type": "Type", "rooms": ROOMS}


def typed_log(suites=1000, **keys):
    """Returns a log in which 30% ask for a suite at 1.5 times the rate, while there is one."""
    log = Inn(days=400, cancels=0, **keys).log().sort_values("Booked", kind="stable")
    is_suite = np.random.default_rng(0).random(len(log)) < 0.3
    log["Type"], log["Rate"] = np.where(is_suite, "S", "Plain"), log.Rate * (1 + is_suite / 2)
    firsts = (pd.to_datetime(log.Arrival) - pd.Timestamp("2025-01-01")).dt.days
    books, is_kept = np.zeros(1000), ~is_suite
    for index in np.flatnonzero(is_suite):
        nights = slice(firsts.iloc[index], firsts.iloc[index] + log.Nights.iloc[index])
        is_kept[index] = books[nights].max() < suites
        books[nights] += is_kept[index]
    return log[is_kept]


def share_of_suites(done):
    shares = [each["room"]["suite"] for each in done.scenario["segments"].values()]
    return np.average(shares, weights=done.estimates["mean"])


def test_a_full_type_hides_no_demand():
    whole, cut = typed_log(), typed_log(suites=4)
    assert (cut.Type == "S").mean() < 0.25
    roomy = ROOMS | {"suite": {"count": 100, "codes": ["S"]}}
    tight = ROOMS | {"suite": {"count": 4, "codes": ["S"]}}
    truth, done = (
        fitted_inn(log, **TYPED | {"rooms": rooms})[0]
        for log, rooms in ((whole, roomy), (cut, tight))
    )
    for each in (truth, done):
        assert share_of_suites(each) == pytest.approx(0.3, abs=0.02)
        assert each.scenario["rooms"]["suite"]["rate_factor"] == pytest.approx(1.5, rel=0.03)
    assert done.estimates["mean"].sum() == pytest.approx(truth.estimates["mean"].sum(), rel=0.04)


def test_types_leave_the_mean_rates_and_the_books_as_they_are():
    log, roomy = typed_log(), ROOMS | {"suite": {"count": 100, "codes": ["S"]}}
    one, two = fitted_inn(log, capacity=300)[0], fitted_inn(log, **TYPED | {"rooms": roomy})[0]
    for column in ("mean", "rate", "rooms_on_hand"):
        assert two.estimates[column].to_numpy() == pytest.approx(one.estimates[column], rel=0.01)
    assert set(pd.read_csv(two.scenario["bookings"]).room) == {"plain", "suite"}


def test_the_draft_of_the_rooms_can_be_pasted():
    log = typed_log(suites=6)
    with pytest.raises(InputError, match=r'"S" at .* with up to 6 rooms a night') as caught:
        fitted_inn(log, **{"columns.room_type": "Type"})
    draft = yaml.safe_load(caught.value.faults[0].answers[0].line)["rooms"]
    assert draft["S"] == {"count": 6, "codes": ["S"]} and draft["Plain"]["upgrades_to"] == "S"
    assert list(fitted_inn(log, **TYPED | {"rooms": draft})[0].scenario["rooms"]) == ["Plain", "S"]


def test_the_calendar_changes_a_type_and_the_guests_in_house_keep_their_rooms():
    Path("known.csv").write_text("date,rooms.suite\n2026-07-01,2\n")
    few = ROOMS | {"suite": {"count": 1, "codes": ["S"]}}
    done, said = fitted_inn(typed_log(), **TYPED | {"rooms": few}, calendar="known.csv")
    suites = pd.read_csv(done.scenario["calendar"], index_col="date")["rooms.suite"]
    assert suites["2026-07-01"] == 2 and suites["2026-06-01"] > 1
    assert 'more than "suite" and its upgrades have' in said


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"rooms": ROOMS | {"suite": {"count": 6}}}, r'inn.csv:\d+: Type: no type .* the code "S"'),
        ({"rooms": ROOMS | {"suite": {"count": 6, "upgrades_to": "plain"}}}, "go in a circle"),
        ({"rooms": {"plain": {"count": 9, "upgrades_to": "suit"}, "suite": {"count": 6}}}, "suite"),
        ({"rooms": ROOMS | {"other": {"count": 1, "codes": "s"}}}, "is a code of suite too"),
        ({"capacity": 50}, "either rooms or capacity"),
        ({"columns.room_type": None}, "name the column of the booked type"),
        ({"flexible": {"any_of": "plain | sweet"}}, 'unknown room type "sweet"'),
        ({"commission": {"Web": 0.1}}, "map columns.segment"),
        ({"commission": 15}, "a share below 1"),
        ({"calendar": "known.csv"}, "does not say which type changes"),
    ],
)
def test_a_fault_is_named(keys, message):
    Path("known.csv").write_text("date,rooms\n2026-07-01,2\n")
    with pytest.raises(InputError, match=message):
        fitted_inn(typed_log(requests=2), **TYPED | keys)


def replayed(log, **keys):
    log.to_csv("inn.csv", index=False)
    Path("inn.yaml").write_text(DESCRIPTION)
    options = {"start": "2026-05-01", "end": "2026-05-28", "capacity": "100%", "overrides": keys}
    return callrm.backtest("inn.yaml", **options).summary.iloc[0]


def test_a_roomy_replay_earns_the_net_revenue_of_the_log():
    log = Inn(days=100).log()
    keys = {"capacity": 500, "commission": 0.2, "cost": 10, "cancellation_fee": 0.5}
    own = log[log.Arrival.between("2026-05-01", "2026-05-28") & ~(log.Cancelled < "2026-05-01")]
    net = np.where(own.Cancelled.isna(), 0.8 * own.Rate - 10, 0.8 * 0.5 * own.Rate) @ own.Nights
    summary = replayed(log, **keys)
    for name in ("first_come_revenue", "base_revenue", "hindsight_revenue"):
        assert summary[name] == pytest.approx(net)


def test_a_replay_separates_upgrades_controls_and_offers():
    sample("2026-01").to_csv("stays.csv", index=False)
    Path("rooms.yaml").write_text((SAMPLES / "stays-rooms.yaml").read_text())
    done = callrm.backtest("rooms.yaml", start="2026-04-01", end="2026-05-28", out="page.html")
    row = done.summary.iloc[0]
    assert row.no_upgrades_revenue < row.first_come_revenue < row.base_revenue
    assert row.revenue == pytest.approx(row.base_revenue + row.flexible_gain + row.gain)
    assert row.revenue < row.hindsight_revenue and row.discount == 0.1
    for phrase in ("its free upgrades", "at a discount of 10%", "The same with flexible rooms"):
        assert phrase in Path("page.html").read_text()
