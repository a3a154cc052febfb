"""Closed seasons, holidays and events, on synthetic histories whose truth is known."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from dateutil.easter import easter

import callrm
from callrm.errors import noting_warnings
from tests import synthetic
from tests.helpers import cli

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")

HEADERS = ["date", "capacity", "low_fare", "high_fare", "low_bookings", "high_bookings"]


def write_history(first, last, demand=lambda night: 1, rate=lambda night: 1):
    """The functions give the factors of the high fare. A demand of None is a closed night."""
    rng = np.random.default_rng(0)
    rows = [
        [n, 500, 80, round(150 * rate(n) * rng.lognormal(0, 0.03)), *rng.poisson([20, 30 * factor])]
        for n in synthetic.nights(date.fromisoformat(first), date.fromisoformat(last))
        if (factor := demand(n)) is not None
    ]
    synthetic.write_csv(Path("h.csv"), [HEADERS, *rows])


def forecast(start, end, **keys):
    with noting_warnings() as warnings:
        found = callrm.fit("h.csv", start=start, end=end, overrides=keys).estimates
    return found.set_index("date"), " | ".join(warnings)


def summer(night):
    return 1 if 5 <= night.month <= 9 else None


@pytest.mark.parametrize("start", ["2025-10-01", "2026-01-01"])
def test_a_closed_season_is_learned_whenever_the_forecast_starts(start):
    def rate(night):
        return 1 + np.exp(-(((night.timetuple().tm_yday - 215) / 40) ** 2))

    write_history("2023-05-01", "2025-09-30", summer, rate)
    found, warnings = forecast(start, "2026-12-31")
    assert (found.index[0], found.index[-1], len(found)) == ("2026-05-01", "2026-09-30", 153)
    truth = [150 * rate(date.fromisoformat(night)) for night in found.index]
    assert found.high_fare.tolist() == pytest.approx(truth, rel=0.06)
    assert f"taken as closed on {start} to 2026-04-30, 2026-10-01 to 2026-12-31" in warnings


def test_the_next_season_has_the_level_of_the_whole_last_one():
    def demand(night):
        return (
            summer(night)
            and {2023: 0.6, 2024: 0.6, 2025: 1.5 if night.month == 9 else 1}[night.year]
        )

    write_history("2023-05-01", "2025-09-30", demand)
    assert forecast("2026-01-01", "2026-12-31")[0].high_mean.mean() == pytest.approx(33, rel=0.07)


def test_one_closure_among_open_years_is_not_repeated_but_named():
    write_history("2024-01-01", "2025-06-30", lambda n: None if f"{n:%Y%m}" == "202502" else 1)
    found, warnings = forecast("2026-02-01", "2026-02-28")
    assert len(found) == 28 and "though it was closed at that time of the latest year" in warnings


def test_closed_and_open_list_further_dates():
    write_history("2024-05-01", "2025-09-30", summer)
    closed = ["2026-05-02", "2026-05-04 to 2026-05-05", {"from": "2026-05-07", "to": "8 May 2026"}]
    found, _ = forecast("2026-04-28", "2026-05-09", closed=closed, open="2026-04-30")
    assert [night[5:] for night in found.index] == ["04-30", "05-01", "05-03", "05-06", "05-09"]
    with pytest.raises(callrm.InputError, match="it is closed on all of these dates"):
        forecast("2026-01-01", "2026-01-31")


def test_a_listed_closure_is_no_history_either():
    write_history("2025-01-01", "2025-03-31", lambda night: 0.1 if night.month == 3 else 1)
    found, _ = forecast("2025-04-01", "2025-04-07", closed=["2025-03-01 to 2025-03-31"])
    assert found.high_mean.mean() == pytest.approx(30, rel=0.06)


def test_a_holiday_that_moves_is_followed_in_demand_and_fares():
    def at_easter(factor):
        return lambda n: factor if 1 <= (easter(n.year) - n).days <= 2 else 1

    write_history("2024-01-01", "2025-12-31", at_easter(2.5), at_easter(1.5))
    found, _ = forecast("2026-03-20", "2026-04-25", holidays="PT")
    is_easter = found.index.isin(["2026-04-03", "2026-04-04"])
    assert found.high_mean[is_easter].tolist() == pytest.approx([75, 75], rel=0.2)
    assert found.high_fare[is_easter].tolist() == pytest.approx([225, 225], rel=0.08)
    # These are the dates that Easter had in the history.
    for night in ("2026-03-29", "2026-04-18"):
        assert found.loc[night, ["high_mean", "high_fare"]].tolist() == pytest.approx(
            [30, 150], rel=0.08
        )
    assert found.low_mean.tolist() == pytest.approx([20] * len(found), rel=0.05)


def test_events_have_effects_of_their_own_and_a_new_one_is_named():
    fairs = [date(2025, 2, 10), date(2025, 5, 20), date(2026, 1, 12)]
    races = [date(2025, 3, 15), date(2025, 6, 7), date(2026, 1, 24)]

    def demand(night):
        is_fair = any(0 <= (night - first).days <= 2 for first in fairs)
        return 3 if is_fair else 0.4 if night in races else 1

    write_history("2025-01-01", "2025-07-31", demand)
    rows = [[f"{d:%d.%m.%Y}", d + timedelta(2), "Trade fair"] for d in fairs]
    rows += [[day, "", "race"] for day in races] + [["2026-01-30", "", "Concert"]]
    synthetic.write_csv(Path("events.csv"), [["From", "To", "Event"], *rows])
    found, warnings = forecast("2026-01-11", "2026-01-31", events="events.csv")
    means = found.high_mean[["2026-01-11", "2026-01-12", "2026-01-14", "2026-01-15"]]
    assert means.tolist() == pytest.approx([30, 90, 90, 30], rel=0.1)
    assert found.high_mean["2026-01-24"] < 18 and 'no earlier "concert"' in warnings
    assert found.high_beta["2026-01-30"] > 5 * found.high_beta["2026-01-29"]


def test_demand_far_above_the_history_gets_a_warning():
    write_history("2025-01-01", "2025-03-31")
    rows = [line.split(",") for line in Path("h.csv").read_text().splitlines()]
    for number, row in enumerate(rows[1:]):
        row[5:] = [number % 30, "no"] if number % 8 == 0 else [30, "yes"]
    synthetic.write_csv(Path("h.csv"), [[*HEADERS, "high_closed"], *rows[1:]])
    found, warnings = forecast("2025-04-01", "2025-04-07")
    assert 1.25 * 30 < found.high_mean.max() <= 90 and "above the most that was ever" in warnings


def test_a_forecast_years_ahead_rests_on_the_same_history():
    write_history("2025-01-01", "2025-03-31")
    (near, _), (far, warnings) = (forecast(f"{y}-04-01", f"{y}-04-07") for y in (2025, 2034))
    assert far.high_mean.mean() == pytest.approx(near.high_mean.mean(), rel=0.01)
    assert "more than a year past the history" in warnings


def test_a_fare_outside_the_history_is_held_near_it():
    def rate(night):
        return np.exp(1.5 + 1.5 * np.cos(2 * np.pi * (night.timetuple().tm_yday - 15) / 365))

    write_history("2024-04-01", "2025-09-30", lambda n: 1 if 4 <= n.month <= 9 else None, rate)
    highest = max(int(row.split(",")[3]) for row in Path("h.csv").read_text().splitlines()[1:])
    found, warnings = forecast(
        "2026-01-01", "2026-03-31", open="2026-01-01 to 2026-03-31", words="airline"
    )
    assert found.high_fare.max() == pytest.approx(1.1 * highest) and "so it is held" in warnings


@pytest.mark.parametrize(
    ("setting", "events", "message"),
    [
        ("holidays=Portugal", "", "holidays: must be a country's ISO code such as PT"),
        ("holidays=DE-BYY", "", 'unknown region "BYY" of DE; did you mean "BY"?'),
        ("closed=[2025-05-02 to 2025-05-01]", "", "closed: must not end before it starts"),
        ("closed=[soon]", "", 'closed: must be a date such as 2025-03-01, got "soon"'),
        ("timezone=Europe/Lisboa", "", 'such as "Europe/Lisbon"'),
        ("events=none.csv", "", "none.csv: cannot be read"),
        ("events=e.csv", "name,place\nfair,hall", "e.csv:1: date: missing"),
        ("events=e.csv", "name,date\nfair,2025-02-30", "e.csv:2: date: must be a date"),
        ("events=e.csv", "date,to\n2025-02-03,2025-02-01", "e.csv:2: to: must be within a year"),
    ],
)
def test_a_bad_calendar_gets_its_place_and_cause(setting, events, message):
    write_history("2025-01-01", "2025-01-31")
    Path("e.csv").write_text(events)
    done = cli("fit", "h.csv", "--to", "2025-02-07", "--out", "x.yaml", "--set", setting)
    assert done.exit_code == 2 and message in done.stderr
