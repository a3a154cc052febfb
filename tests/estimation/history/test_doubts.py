"""A hotel's export is read rightly, or the fit stops with the lines that settle the doubt."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import callrm
from callrm.errors import noting_warnings
from callrm.estimation.history.departures import iso
from callrm.estimation.history.described import read_description
from callrm.estimation.history.reader import read_history
from callrm.estimation.hotel.horizon import find_horizon
from callrm.estimation.hotel.stays import read_hotel_log
from tests.estimation.history.hotels import EXPORTED, clean_log, later, saved
from tests.helpers import cli

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
CLEAN = clean_log()
TODAY = str(EXPORTED + timedelta(1))
TWO_FARES = {"model": None, "walk_cost": None, "low_below": 95}


def stays_of(description, **overrides):
    log = read_hotel_log(read_description(description, overrides))
    return log.properties[None], find_horizon(log, None, None)


def books(description, **overrides):
    """Today, the last arrival, the rooms and takings of each night, and the rooms cancelled."""
    stays, horizon = stays_of(description, **overrides)
    stays, first = stays.known_on(horizon.today), EXPORTED.toordinal() - 200
    rooms, takings = (
        stays.by_night(stays.rooms * stays.stands * e, first, 600) for e in (1, stays.rate)
    )
    cancelled = int(stays.rooms @ ~stays.stands)
    return (
        iso(horizon.today),
        iso(horizon.last),
        rooms.tolist(),
        takings.round(6).tolist(),
        cancelled,
    )


def doubts(description, *options):
    done = cli("fit", description, "--out", "no.yaml", *options)
    assert done.exit_code == 2 and not list(Path().glob("no.*"))
    return done.stderr


def by_night(log):
    rows = log.loc[log.index.repeat(log.Nights)]
    return rows.assign(Arrival=later(rows.Arrival, rows.groupby(level=0).cumcount()))


def mistyped(log):
    swapped = log.index[(log.Booked == "2026-04-06") & (log.Cxl == "")][:1]
    log.loc[swapped, "Arrival"] = "2026-06-20"
    return log, log.assign(Booked=log.Booked.mask(log.index.isin(swapped), "2026-06-04"))


@pytest.mark.parametrize(
    ("spoil", "lines"),
    [
        (lambda log: pd.concat([log[:300], log[200:]]), ""),
        (lambda log: pd.concat([log[:300], log[200:]]).drop(columns="Ref"), "columns.id: null"),
        (lambda log: pd.concat([log, log[::5]]).sample(frac=1, random_state=0), ""),
        (by_night, ""),
        (lambda log: by_night(log).sort_values("Arrival"), ""),
        (lambda log: by_night(log).drop(columns="Ref"), "columns.id: null"),
        (lambda log: by_night(log).drop(columns="Nights"), "columns.nights: null"),
        (lambda log: log.loc[log.index.repeat(log.Nights)].reset_index(), ""),
        (
            lambda log: log.assign(Leaves=later(log.Arrival, log.Nights), Nights=9),
            "columns: {date: Arrival, fare: Rate, booked: Booked, checkout: Leaves, "
            "cancelled: Status, cancelled_on: Cxl}",
        ),
        (lambda log: log.assign(Booked=log.Booked.clip(lower="2026-04-01")), ""),
        (lambda log: log.assign(Cxl=log.Cxl.replace("", "1900-01-01")), "columns.cancelled: null"),
        (lambda log: log.replace({"Confirmed": "Past guest", "Cancelled": "Canceled by you"}), ""),
    ],
)
def test_what_the_file_settles_gives_the_clean_books(spoil, lines):
    clean, description = books(saved(CLEAN)), saved(spoil(CLEAN))
    text = description.read_text()
    if lines.startswith("columns:"):
        text = text[: text.index("columns:")] + text[text.index("capacity") :]
    description.write_text(text + lines)
    assert books(description) == clean


def _amended(log):
    moved = log[log.Cxl == ""][::6]
    return log, pd.concat([moved.assign(Arrival=later(moved.Arrival, 9)), log])


def _rooms_under_one_id(log):
    log = log.assign(Rooms=1 + (log.index % 9 == 0))
    return log, log.loc[log.index.repeat(log.Rooms)].assign(Rooms=1)


def _rooms_by_night(log):
    log, rooms = _rooms_under_one_id(log)
    return log, by_night(rooms.reset_index(drop=True))


def _inquiries(log):
    asked = log[::6]
    return log, pd.concat([log, asked.assign(Ref="Q" + asked.Ref, Status="Inquiry", Cxl="")])


def _block(log):
    block = {"Booked": "2026-03-02", "Arrival": "2026-05-26", "Nights": 2, "Rate": 80, "Cxl": ""}
    rows = pd.DataFrame([block | {"Ref": f"B{n}", "Rooms": 1, "Block": "Choir"} for n in range(6)])
    rows.loc[0, "Rooms"], rows.loc[1:, "Booked"] = 8, "2026-04-10"
    return pd.concat([log, rows[:1]]), pd.concat([log, rows])


@pytest.mark.parametrize(
    ("spoil", "unmapped", "line"),
    [
        (_amended, None, "repeated_rows: last"),
        (_rooms_under_one_id, None, "repeated_rows: all"),
        (_rooms_under_one_id, "id", "repeated_rows: all"),
        (lambda log: (log, _amended(log)[1][::-1]), None, "repeated_rows: first"),
        (lambda log: (log, log.assign(Status=1 * (log.Cxl == ""))), None, "cancelled_if: ['0']"),
        (lambda log: (log, log.assign(Status=2 - (log.Cxl == ""))), None, "cancelled_if: ['2']"),
        (
            lambda log: (log, log.loc[log.index.repeat(2)].drop(columns="Ref")),
            "id",
            "repeated_rows: last",
        ),
        (_rooms_by_night, None, "repeated_rows: seats"),
        (lambda log: (log, log.assign(Status="")), None, "columns.cancelled: null"),
        (_inquiries, None, "exclude.Status: [Inquiry]"),
        (_block, None, "columns.block: Block"),
        (mistyped, None, "false_booking_dates: ['2026-06-04']"),
        (lambda log: (log, log.assign(Rate=log.Rate * log.Nights)), None, "fare_covers: [nights]"),
        (
            lambda log: (log, log.rename(columns={"Nights": "Length of stay"})),
            "nights",
            "columns.nights: Length of stay",
        ),
        (lambda log: (log, log), "cancelled_on", "columns.cancelled_on: Cxl"),
        (
            lambda log: (
                log,
                log.assign(Rate=log.Rate * 100).rename(columns={"Rate": "Rate (ct)"}),
            ),
            None,
            "fare_scale: 0.01",
        ),
    ],
)
def test_a_doubt_stops_the_fit_and_its_line_can_be_pasted(spoil, unmapped, line):
    right, spoilt = spoil(CLEAN.copy())
    clean, description = books(saved(right, 16)), saved(spoilt, 16)
    text = description.read_text()
    for mapping in (", id: Ref", ", nights: Nights", ", cancelled_on: Cxl"):
        text = text.replace(mapping * mapping.startswith(f", {unmapped}:") or "\0", "")
    description.write_text(text)
    assert line in map(str.strip, doubts(description).splitlines())
    description.write_text(text + line)
    assert books(description) == clean


@pytest.mark.parametrize(
    ("name", "header", "other"),
    [
        ("cancelled", "RESV_STATUS", "Status"),
        ("cancelled_on", "Storniert am", "Cxl"),
        ("seats", "Zimmer", "Rooms"),
    ],
)
def test_an_unused_column_is_known_by_its_cells(name, header, other):
    log = _rooms_under_one_id(CLEAN)[0]
    clean = books(saved(log, 16))
    description, line = saved(log.rename(columns={other: header}), 16), f"columns.{name}: {header}"
    text = description.read_text().replace(f" {name}: {other},", "")
    text = text.replace(" cancelled_on: Cxl,", "") + "columns.cancelled_on: null\n" * (
        name != "cancelled_on"
    )
    description.write_text(text)
    assert line in doubts(description)
    description.write_text(text + line)
    assert books(description) == clean


def test_door_numbers_and_the_status_of_payments_raise_no_doubt():
    extras = {"Zimmer": CLEAN.index % 12 + 1, "Payment status": "Declined"}
    description = saved(CLEAN.drop(columns=["Rooms", "Status"]).assign(**extras))
    text = description.read_text().replace(" seats: Rooms,", "").replace(" cancelled: Status,", "")
    description.write_text(text)
    assert books(description) == books(saved(CLEAN))


def test_unknown_statuses_of_both_kinds_each_get_a_line_that_fits():
    log = CLEAN.replace({"Confirmed": "Firm", "Cancelled": "Late cancel"})
    lines = ["booked_if: [Firm]", "cancelled_if: [Late cancel]"]
    assert {*lines} <= {*map(str.strip, doubts(saved(log)).splitlines())}
    assert books(saved(log, lines="\n".join(lines))) == books(saved(CLEAN))


def test_a_date_of_change_on_every_row_does_not_cancel_them_all():
    log = CLEAN.assign(Cxl=CLEAN.Booked)
    assert "every row has a date" in doubts(saved(log, lines="columns.cancelled: null"))


def test_arrivals_of_which_some_have_day_and_month_swapped_stop():
    dates = pd.to_datetime((log := clean_log(days=200)).Arrival)
    texts = dates.dt.strftime("%d/%m/%Y").where(dates.dt.day > 12, dates.dt.strftime("%m/%d/%Y"))
    assert "day and month swapped" in doubts(saved(log.assign(Arrival=texts)))


def test_scattered_last_bookings_are_not_taken_for_a_season():
    log = clean_log(3, 20, 200, groups=0.03).drop(columns="Booked")
    description = saved(log.assign(Arrival=later(log.Arrival, -728)), 20)
    with pytest.raises(callrm.InputError, match="bookings thin out"):
        read_history(read_description(description, TWO_FARES | {"columns.booked": None}))


def test_a_booking_on_hand_with_a_mistyped_year_is_not_dropped():
    row = CLEAN[-1:].assign(Ref="W", Arrival="2025-06-13", Cxl="", Status="Confirmed")
    assert "correct its year" in doubts(saved(pd.concat([CLEAN, row])))


def test_old_rows_that_were_imported_without_lead_times_get_the_usual_ones():
    log = clean_log(rooms=60)
    imported = log.assign(Booked=log.Booked.mask(log.Arrival < "2026-03-01", log.Arrival))
    true, assumed = (
        (stays.arrival - stays.booked).mean()
        for each in (log, imported)
        for stays in [stays_of(saved(each, 60))[0]]
    )
    assert assumed == pytest.approx(true, rel=0.2)


def test_all_doubts_and_faults_come_at_once():
    _, log = _inquiries(CLEAN.assign(Rate=CLEAN.Rate * CLEAN.Nights, Hotel=CLEAN.index % 2))
    log = log[log.Arrival < TODAY].reset_index(drop=True)
    log.loc[7, "Arrival"] = "soon"
    with pytest.raises(callrm.InputError) as caught:
        callrm.fit(saved(log, 6))
    keys = [fault.key for fault in caught.value.faults]
    assert (keys[0], keys[-1]) == ("Arrival", "capacity")
    assert sorted(keys[1:-1]) == ["", "Hotel", "Rate", "Status"]


def test_a_slight_doubt_warns_unless_it_concerns_a_booking_on_hand():
    def with_copy_of(row):
        return saved(pd.concat([CLEAN, row.assign(Rate=row.Rate + 1)]), 14)

    standing = CLEAN[(CLEAN.Cxl == "") & (CLEAN.Nights == 1)]
    with noting_warnings() as warnings:
        assert len(stays_of(with_copy_of(standing[:1]))[0]) == len(CLEAN) + 1
    assert "with the same ID; all of them count" in " ".join(warnings)
    assert "with the same ID" in doubts(with_copy_of(standing[standing.Arrival > TODAY][:1]))


def test_naming_guests_drops_no_row_and_gives_each_its_own_name():
    _, log = _rooms_under_one_id(CLEAN)
    read = read_hotel_log(read_description(saved(log, 16), {"repeated_rows": "all"}))
    assert len(set(read.names)) == len(read.properties[None]) == len(log)
    assert read.names[:3] == ["R0, line 2", "R0, line 3", "R1"]


def test_a_wedding_far_ahead_stays_on_the_books():
    wedding = CLEAN[-1:].assign(Ref="W", Arrival="2027-03-13", Rooms=10, Cxl="", Status="Confirmed")
    rooms = books(saved(pd.concat([CLEAN, wedding])))[2]
    assert sum(rooms) == sum(books(saved(CLEAN))[2]) + 10 * wedding.Nights.sum()


def test_lead_times_lost_in_a_change_of_system_come_from_the_other_bookings():
    log = clean_log(rooms=60)
    true, assumed = (
        stays.arrival - stays.booked
        for each in (log, log.assign(Booked=log.Booked.clip(lower="2026-04-01")))
        for stays in [stays_of(saved(each, 60))[0]]
    )
    assert np.quantile(assumed, [0.25, 0.5, 0.75]) == pytest.approx(
        np.quantile(true, [0.25, 0.5, 0.75]), rel=0.2
    )


def test_only_dates_with_complete_books_are_forecast():
    assert books(saved(CLEAN[CLEAN.Arrival <= "2026-05-14"]))[:2] == (TODAY, "2026-05-14")
    description = saved(CLEAN[CLEAN.Arrival < TODAY])
    assert "--from 2026-03-02" in doubts(description, "--to", "2026-09-30")
    scenario = callrm.fit(description, start="2026-03-01", end="2026-09-30").scenario
    assert scenario["last_arrival"] == CLEAN.Arrival[CLEAN.Arrival < TODAY].max()
    assert books(description, closed="2026-05-02 to 2026-09-30")[1] > "2027"


def test_a_today_long_after_the_export_stops():
    assert f"--from {TODAY}" in doubts(saved(CLEAN), "--from", "2026-05-20")


def test_cancellations_that_lost_their_dates_do_not_vanish():
    description = saved(CLEAN.assign(Arrival=CLEAN.Arrival.where(CLEAN.Cxl == "")))
    count = (CLEAN.Cxl != "").sum()
    assert f"{count} of the {count} cancelled bookings have lost their date" in doubts(description)


def test_a_no_show_leaves_on_its_day_of_arrival():
    is_absent = (CLEAN.Cxl != "") & (CLEAN.Arrival < TODAY) & (CLEAN.index % 2 == 0)
    log = CLEAN.assign(Status=CLEAN.Status.mask(is_absent, "No-show")).drop(columns="Cxl")
    stays, _ = stays_of(saved(log, lines="columns.cancelled_on: null"))
    is_early = stays.booked < stays.arrival
    on_the_day = stays.rows[(stays.cancelled_on == stays.arrival) & is_early]
    assert set(on_the_day) == set(np.flatnonzero(is_absent & (log.Booked < log.Arrival)))


def test_worksheets_of_past_and_future_are_one_log():
    clean = books(description := saved(CLEAN))
    with pd.ExcelWriter("log.xlsx") as book:
        CLEAN[CLEAN.Arrival < TODAY].to_excel(book, sheet_name="Past", index=False)
        CLEAN[CLEAN.Arrival >= TODAY].to_excel(book, sheet_name="On the books", index=False)
    assert books(description, history="log.xlsx") == clean
    unnamed = read_description(description, {"history": "log.xlsx", "columns.id": None})
    assert read_hotel_log(unnamed).names[-1].startswith("On the books line ")


def test_thousands_between_tabs_are_settled_by_a_key():
    clean = books(saved(CLEAN.assign(Rate=CLEAN.Rate * 100)))
    log = CLEAN.assign(Rate=(CLEAN.Rate * 100).map("{:_}".format).str.replace("_", "."))
    log.to_csv("log.txt", sep="\t", index=False)
    said = doubts("log.yaml", "--set", "history=log.txt")
    assert "decimal_mark: ','" in said
    assert books(Path("log.yaml"), history="log.txt", decimal_mark=",") == clean


def test_rooms_that_the_calendar_gave_past_nights_are_no_excess():
    Path("was.csv").write_text("date,rooms\n2025-12-01 to 2026-04-30,12\n")
    assert "exceed the capacity" in doubts(saved(CLEAN, 8))
    assert len(stays_of(saved(CLEAN, 8, "calendar: was.csv"))[0]) == len(CLEAN)


def test_skip_leaves_out_a_few_bad_rows_but_not_many():
    log = CLEAN.assign(Arrival=CLEAN.Arrival.mask((CLEAN.index % 5 == 0) & (CLEAN.Cxl == ""), "?"))
    assert '"bad_rows: skip_many"' in doubts(saved(log, lines="bad_rows: skip"))
    assert len(stays_of(saved(log, lines="bad_rows: skip_many"))[0]) == (log.Arrival != "?").sum()


def test_first_nights_that_lack_early_bookings_are_left_out_of_a_two_fare_fit():
    log = clean_log(rooms=40, days=300)
    whole, selected = (
        read_history(read_description(saved(each, 40), TWO_FARES)).flights[None]
        for each in (log, log[log.Booked >= "2025-10-01"])
    )
    sold = [(e.low.bookings + e.high.bookings)[-len(selected) :].mean() for e in (whole, selected)]
    assert sold[1] == pytest.approx(sold[0], rel=0.02) and len(selected) > 100


@pytest.mark.parametrize("seed", range(24))
def test_a_clean_log_is_read_whole_without_a_stop(seed):
    rng, rooms = np.random.default_rng(seed), (3, 6, 15, 40, 150, 1000)[seed % 6]
    days = int(rng.choice([60, 120, 420, 800][: 2 if rooms > 100 else 4]))
    options = {"season": rng.choice([0, 0.4, 0.9]), "groups": rng.choice([0, 0.05, 0.2])}
    log = clean_log(
        seed, rooms, days, lead=rng.choice([4, 25, 50]), is_seasonal=days == 800, **options
    )
    if seed % 4 == 0:
        log = log.loc[log.index.repeat(log.Rooms)].assign(Rooms=1, Ref="")
    stays, horizon = stays_of(description := saved(log, rooms))
    assert stays.rooms.sum() == log.Rooms.sum() and horizon.last - horizon.today > 270
    log[log.Arrival < TODAY].drop(columns="Booked").to_csv("log.csv", index=False)
    assert read_history(read_description(description, TWO_FARES | {"columns.booked": None})).flights
