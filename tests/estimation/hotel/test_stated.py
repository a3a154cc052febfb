"""What a manager states in the description: `demand_scale`, and the rows of a calendar."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import callrm
from benchmarks.harness import problem
from benchmarks.inns import Inn, stepping
from callrm.errors import InputError
from tests.estimation.hotel.logs import by_date, fitted_inn, overall, share_of_truth

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def stating(log, rows, **keys):
    Path("known.csv").write_text(rows)
    return fitted_inn(log, calendar="known.csv", **keys)


def test_coming_rows_go_into_the_scenario():
    rows = (
        "from,to,rooms,closed,demand_scale,min_nights\n2026-07-01,2026-07-03,50,,2,3\n"
        "2026-08-30,2026-08-31,,yes,,\n2026-09-02,,40,,,\n2028-01-01,,10,,,\n"
    )
    done, said = stating(Inn(mean_lead=8).log(), rows, demand_scale=1.1)
    calendar = pd.read_csv(done.scenario["calendar"], index_col="date")
    assert list(calendar)[-2:] == ["demand_scale", "min_nights"]
    assert calendar.rooms.dropna().to_dict() == {
        **{f"2026-07-0{day}": 50 for day in (1, 2, 3)},
        "2026-09-02": 40,
    }
    assert calendar[["demand_scale", "min_nights"]].dropna().to_numpy().tolist() == [[2, 3]] * 3
    assert list(calendar.closed.dropna().index) == ["2026-08-30", "2026-08-31"]
    assert problem(done.scenario).demand_scale == 1.1 and "taken as closed on" not in said


@pytest.mark.parametrize(
    ("first", "last", "dates"),
    [(-334, -304, "2025-07-01 to 2025-07-31"), (31, 61, "2026-07-01 to 2026-07-31")],
)
def test_a_stated_one_off_is_not_counted_twice(first, last, dates):
    log = Inn(requests=15, by_arrival=stepping(first, last, 3)).log()
    done, _ = stating(log, f"date,demand_scale\n{dates},3\n", capacity=200)
    assert share_of_truth(done, Inn(requests=15), 31, 61) == pytest.approx(1, abs=0.1)


def test_a_past_minimum_stay_hides_no_demand():
    log, summers = (inn := Inn(requests=15)).log(), (2023, 2024, 2025)
    rows = "date,min_nights\n" + "".join(f"{year}-06-15 to {year}-08-31,3\n" for year in summers)
    is_summer = log.Arrival.dt.strftime("%m-%d").between("06-15", "08-31")
    done, _ = stating(log[~(is_summer & (log.Arrival < "2026") & (log.Nights < 3))], rows)
    assert share_of_truth(done, inn, 31, 92) == pytest.approx(1, abs=0.1)
    assert by_date(done, "nights")["2026-07"].mean() == pytest.approx(2.1, abs=0.15)
    assert overall(done, "refused_share") < 0.01


def test_past_rooms_show_when_the_hotel_was_full():
    inn = Inn(requests=15, rooms=60, days=500, for_sale=stepping(-350, -270, 0.35))
    done, _ = stating(inn.log(), "date,rooms\n2025-06-15 to 2025-09-03,21\n")
    assert share_of_truth(done, inn, 31, 92) == pytest.approx(1, abs=0.12)


def test_the_replay_has_the_rooms_of_the_calendar():
    inn = Inn(days=200, rooms=20, for_sale=stepping(-20, -11, 0.5))
    stating(inn.log(), "date,rooms,min_nights\n2026-05-11 to 2026-05-20,10,2\n")
    keys = {"capacity": 20, "calendar": "known.csv"}
    table = callrm.backtest("inn.yaml", "2026-05-04", capacity="80%", overrides=keys).table
    is_small = table.date.between("2026-05-11", "2026-05-20")
    assert (table.rooms == np.where(is_small, 8, 16)).all()
    assert (table.base_occupancy <= table.rooms).all() and table.forecast_7[is_small].max() <= 10


def test_each_property_has_its_own_rows():
    log = Inn(days=200).log()
    log["Hotel"], keys = np.where(log.index % 2, "North", "South"), {"columns.flight": "Hotel"}
    done, _ = stating(log, "date,property,rooms\n2026-07-01,north,20\n2026-07-02,,30\n", **keys)
    rooms = {
        name: pd.read_csv(case["calendar"]).rooms.dropna().tolist()
        for name, case in done.scenario["cases"].items()
    }
    assert rooms == {"North": [20, 30], "South": [30]}
    with pytest.raises(InputError, match='unknown property "Nort"; did you mean "North"'):
        stating(log, "date,property,rooms\n2026-07-01,Nort,20\n", **keys)


def test_an_event_without_a_past_says_how_to_state_it():
    Path("events.csv").write_text("name,date\nEclipse,2026-08-12\n")
    log = Inn(days=400).log()
    said = fitted_inn(log, events="events.csv")[1]
    assert 'no earlier "eclipse"' in said and "give its dates a demand_scale" in said
    assert (
        "eclipse" not in stating(log, "date,demand_scale\n2026-08-12,3\n", events="events.csv")[1]
    )


def test_a_closure_with_bookings_stops_unless_they_are_to_be_walked():
    log = Inn(days=100).log()
    with pytest.raises(InputError, match=r"(?s)has bookings on 2026-06-20, .* 2026-06-20,0"):
        fitted_inn(log, closed=["2026-06-20"])
    done, _ = stating(log, "date,rooms\n2026-06-20,0\n")
    assert problem(done.scenario).counts(21)[18:].tolist() == [[60], [0], [60]]


def test_an_effect_in_the_sheet_of_events_is_not_ignored():
    Path("events.csv").write_text("name,date,Uplift\nEclipse,2026-08-12,3\n")
    with pytest.raises(
        InputError, match=r"Uplift: is not read.*demand_scale in a hotel's calendar"
    ):
        fitted_inn(Inn(days=100).log(), events="events.csv")
