import datetime
import html
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import callrm
from callrm.estimation.backtest.findings import Finding, finding, margin
from callrm.estimation.backtest.replay import replay
from callrm.estimation.backtest.trials import FareOutcome, Trial
from callrm.estimation.forecast.dated import Case, FareForecast
from callrm.output.histories.verdicts import verdict
from callrm.resources import CONFIGS
from callrm.words import AIRLINE
from tests import synthetic
from tests.helpers import ROOT, binomial, cli

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")

HISTORY = CONFIGS / "samples" / "history.csv"
DECIDED = [
    *("capacity", "low_fare", "high_fare", "low_mean", "high_mean", "low_beta", "high_beta"),
    *("booking_limit", "recall_price", "participation", "base_booking_limit", "gain"),
]
LOG = {"capacity": 30, "low_limit": 20, "low": {"channel": ["Group", "Tour"]}}


def negative_binomial(mean, beta):
    return stats.nbinom(mean / beta, 1 / (1 + beta))


def played(low, high, limit, base_limit, share):
    """The gain on 6 seats, at fares of 100 and 300 and a recall price of 180."""
    sold, plain = min(low, limit), min(low, base_limit)
    revenue = 0
    for granted, chance in binomial(sold, share):
        calls = min(max(sold + high - 6, 0), granted)
        revenue += chance * (100 * sold + 300 * min(high, 6 - sold + calls) - 180 * calls)
    return revenue - 100 * plain - 300 * min(high, 6 - plain)


@given(*[st.integers(0, 8)] * 2, *[st.integers(0, 6)] * 2, st.booleans(), st.booleans())
def test_the_replay_is_that_of_enumeration(low, high, limit, base_limit, low_closed, high_closed):
    fares = FareForecast(100, 5, 1), FareForecast(300, 3, 2)
    case = Case("2025-01-01", 6, *fares, [(100, 0), (300, 1)])
    outcomes = FareOutcome(low, low_closed), FareOutcome(high, high_closed)
    policy = {"booking_limit": limit, "base_booking_limit": base_limit, "recall_price": 180}
    row = replay(
        Trial("A", case, *outcomes, 0, 0, True), policy | {"participation": 0.4, "gain": 0}
    )

    def demands(fare, outcome):
        if not outcome.closed or outcome.bookings >= 6:
            return [(outcome.bookings, 1)]
        demand = negative_binomial(fare.mean, fare.beta)
        chances = np.append(demand.pmf(range(outcome.bookings, 6)), demand.sf(5))
        return list(enumerate(chances / chances.sum(), outcome.bookings))

    lows, highs = map(demands, fares, outcomes)
    completed = sum(p * q * played(a, b, limit, base_limit, 0.4) for a, p in lows for b, q in highs)
    assert row["replayed_gain"] == pytest.approx(
        played(low, high, limit, base_limit, 0.4), abs=1e-9
    )
    assert row["completed_gain"] == pytest.approx(completed, abs=1e-9)


@pytest.mark.parametrize("mean", [0.01, 0.5, 2, 5, 20, 300])
def test_the_interval_is_the_one_around_the_quantiles_that_holds_nearest_to_90_percent(mean):
    fares = FareForecast(100, mean, 1), FareForecast(300, 3, 2)
    trial = Trial("A", Case("", 6, *fares, [(100, 0)]), *[FareOutcome(1, False)] * 2, 0, 0, True)
    policy = {"booking_limit": 1, "base_booking_limit": 1, "recall_price": None}
    row, demand = (
        replay(trial, policy | {"participation": 0, "gain": 0}),
        negative_binomial(mean, 1),
    )
    (lower, upper), ends = demand.ppf([0.05, 0.95]), (row["low_lower"], row["low_upper"])

    def miss(first, last):
        return abs(demand.cdf(last) - demand.cdf(first - 1) - 0.9)

    assert 0 <= ends[0] - lower <= 1 and 0 <= upper - ends[1] <= 1
    assert miss(*ends) <= miss(lower, upper) and (mean < 5 or miss(*ends) < 0.025)


def log(change=lambda night, row: [row]):
    """The first four months of one inn of the sample, with each booking changed."""
    rows = pd.read_csv(CONFIGS / "samples" / "bookings.csv", skiprows=1).query(
        "Property=='Station'"
    )
    kept = [["date", "nights", "seats", "channel", "fare", "cancelled"]]
    for _, day, *rest in rows.itertuples(index=False):
        if (night := datetime.datetime.strptime(day, "%d/%m/%Y").date().isoformat()) < "2024-03":
            kept += change(night, [night, *rest])
    synthetic.write_csv(Path("log.csv"), kept)
    return "log.csv"


def test_no_forecast_sees_its_own_future():
    def upheaval(night, row):
        """Longer and dearer stays, and more of them."""
        return [[night, 20, 1, row[3], 2 * row[4], "no"]] * 2 if night >= "2024-01-01" else [row]

    dates = "2024-01-01", "2024-02-03"
    usual, changed = (
        callrm.backtest(log(*c), *dates, overrides=LOG | {"confirmed.capacity": True}).table
        for c in ([], [upheaval])
    )
    january = usual.date < "2024-02"
    assert usual[january][DECIDED].equals(changed[january][DECIDED])
    assert not usual[january].high_bookings.equals(changed[january].high_bookings)
    assert (usual[~january].high_fare < changed[~january].high_fare).all()


def test_a_month_is_what_fit_and_optimize_give_and_is_scored_by_its_likelihood():
    dates = {"start": "2024-02-01", "end": "2024-02-10", "overrides": LOG}
    table = callrm.backtest(log(), **dates).table
    policies = callrm.optimize(callrm.fit("log.csv", **dates).scenario)
    shared = [column for column in ("flight", "date", *DECIDED) if column in policies]
    assert len(shared) == 9 and table[shared].equals(policies[shared])
    scores, closed = 0, (table.low_bookings == 20, table.low_bookings + table.high_bookings == 30)
    for side, is_closed in zip(("low", "high"), closed, strict=True):
        demand = negative_binomial(table[f"{side}_mean"], table[f"{side}_beta"])
        seen = table[f"{side}_bookings"]
        scores += np.where(is_closed, demand.logsf(seen - 1), demand.logpmf(seen))
    assert table.censored.any() and table.censored.equals(closed[0] | closed[1])
    assert table.log_score.tolist() == pytest.approx(scores)


def test_on_a_steady_history_the_prediction_and_the_intervals_hold():
    rng, nights = np.random.default_rng(0), synthetic.nights(last=datetime.date(2024, 7, 31))
    rows = [
        [n, 200, 100, 250, synthetic.draw(rng, 50, 2), synthetic.draw(rng, 25, 3)] for n in nights
    ]
    synthetic.write_csv(Path("h.csv"), [synthetic.HEADERS[1:7], *rows])
    (found,) = callrm.backtest("h.csv", "2024-02-01", capacity=60).summary.itertuples()
    assert found.replayed_lower < found.gain < found.replayed_upper and found.verdict == "gain"
    assert 0.85 < found.low_held < 0.96 and 0.85 < found.high_held < 0.96


def test_the_interval_allows_for_neighbours_being_alike():
    noise = np.random.default_rng(0).normal(size=(400, 465))
    series = signal.lfilter([1], [1, -0.8], noise)[:, 100:]
    assert 0.91 < np.mean([abs(each.mean()) < margin(each, 365) for each in series]) < 0.98


@pytest.mark.parametrize(
    ("gains", "calls", "words"),
    [
        ([0] * 9, 0, "changed nothing"),
        ([20, 21, 19] * 3, 1, "a clear gain. Callables would have added 20.00 a departure"),
        ([2, 2.1, 1.9] * 3, 0, "a small gain.* No ticket would have been called"),
        ([-20, -21, -19] * 3, 1, "a clear loss. Callables would have lost 20.00"),
        ([0] * 8 + [90], 1, "doubtful.* chance could explain that"),
        ([20, 20], 1, "too few departures to tell"),
    ],
)
def test_the_verdict(gains, calls, words):
    others = "gain completed_gain gain_over_no_limit low_held high_held log_score pooled_log_score"
    row = dict.fromkeys([*others.split(), "censored"], 1) | {"replayed_base_revenue": 1000}
    rows = [
        row
        | {"date": f"2025-01-0{day}", "replayed_calls": calls}
        | {"replayed_gain": gain, "completed_gain": gain}
        for day, gain in enumerate(gains, 1)
    ]
    assert re.search(words, verdict(finding("A", rows, True), AIRLINE))


def test_a_limit_below_both_policies_hides_the_gain_and_the_verdict_says_so():
    rng, nights = np.random.default_rng(0), synthetic.nights(last=datetime.date(2024, 4, 30))
    demands = [(synthetic.draw(rng, 66, 2), synthetic.draw(rng, 40, 4)) for _ in nights]
    rows = [
        [n, 100, 150, 300, min(low, 50), min(high, 100 - min(low, 50)), 50]
        for n, (low, high) in zip(nights, demands, strict=True)
    ]
    synthetic.write_csv(Path("h.csv"), [synthetic.HEADERS[1:8], *rows])
    (found,) = callrm.backtest("h.csv", "2024-03-01").summary.itertuples()
    assert found.verdict == "hidden" and found.replayed_gain == 0 < found.completed_gain
    assert "the bookings cannot show the gain" in verdict(found, AIRLINE)


def test_a_capacity_of_one_point_nought_is_all_the_seats():
    assert set(callrm.backtest(HISTORY, "2025-12-20", capacity=1.0).table.capacity) == {
        100,
        150,
        180,
    }


def test_the_command_gives_the_same_rows_with_workers_and_a_share_of_the_seats():
    dates = ["--from", "2025-12-01", "--capacity", "80%"]
    done = cli("backtest", HISTORY, *dates, "--jobs", 2, "--out", "rows.csv")
    assert "Participation was assumed and not observed for XX318" in done.stdout
    table = callrm.backtest(HISTORY, datetime.date(2025, 12, 1), capacity=0.8).table
    pd.testing.assert_frame_equal(pd.read_csv("rows.csv"), table, check_dtype=False)
    assert set(table.capacity) == {80, 120, 144} and table.replayed_calls.sum() > 0
    manual = (ROOT / "docs" / "backtest.md").read_text(encoding="utf-8")
    assert [name for name in (*table, *Finding._fields) if f"`{name}`" not in manual] == []


def test_the_page_has_the_verdict_and_every_warning_and_keeps_text_as_text():
    name = "<b>$x_1$</b>"
    rows = [[name, *row[1:]] for row in synthetic.departures(20) if row[0] == "XX318"]
    synthetic.write_csv(Path("h.csv"), [synthetic.HEADERS, *rows])
    done = cli("backtest", "h.csv", "--from", "2025-03-01", "--out", "page.html")
    page = Path("page.html").read_text(encoding="utf-8")
    assert name not in page and page.count("<img") == 4
    warnings = [line.removeprefix("warning: ") for line in done.stderr.splitlines()[:-1]]
    assert any("cannot be replayed in 2025-03: the history is too short" in w for w in warnings)
    assert all(text in html.unescape(page) for text in (*warnings, f"{name}: ", "was assumed"))


@pytest.mark.usefixtures("no_pictures")
def test_the_headline_adds_the_flights_up_and_says_when_nobody_is_called():
    table, summary = callrm.backtest(HISTORY, "2025-12-20", out="page.html")
    total, page = summary.replayed_total.sum(), Path("page.html").read_text("utf-8")
    share = total / table.replayed_base_revenue.sum()
    headline = f"earned {total:,.2f} ({share:.2%}) more than the best booking limits"
    assert f"{headline} without them, though no ticket" in page and "--capacity" not in page


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            ["--from", "2026-01-01"],
            "no departure to replay from 2026-01-01; it runs from 2025-01-06",
        ),
        (["--from", "2025-01-01", "--to", "2025-02-28"], "the history is too short"),
        (["--capacity", "0"], "--capacity: must be a number of seats"),
        (["--capacity", "80.5"], "or a share such as 80%"),
        (["--out", "page.pdf"], "the name must end in .html"),
        (["--out", HISTORY], "is an input of this run"),
        (["--set", "columns.date=null"], "forecasts by date need it"),
    ],
)
def test_what_cannot_be_tried(options, message):
    done = cli("backtest", HISTORY, *options)
    assert done.exit_code == 2 and message in done.stderr
