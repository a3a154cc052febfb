"""`callrm today`, as a revenue manager runs it."""

import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import callrm
from callrm.models.hotel.settings import DEFAULT_SETTINGS, Effort
from tests.estimation.hotel.logs import SAMPLES, described, sample
from tests.helpers import STARTERS, cli

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
BOOKED = STARTERS["hotel-booked"]
TABLES = {"nights", "hurdle_rates", "volunteers", "upgrades", "calls"}


@pytest.fixture(autouse=True)
def quickly(monkeypatch):
    for name in ("nightly", "near_nights", "rivals"):
        monkeypatch.setitem(vars(DEFAULT_SETTINGS), name, Effort(4e3, 3))


def written(folder):
    return {path.stem for path in Path(folder).glob("*.csv")}


def test_three_mornings_keep_the_calendar_and_show_what_changed():
    log, mornings = sample("2025-04"), {}
    description = described(log)
    Path("m").mkdir()
    Path("m/known.csv").write_text(known := "date,rooms\n2026-06-10,20\n")
    for today in ("2026-05-27", "2026-05-28", "2026-05-29", "2026-05-29"):
        options = "--from", today, "--to", "2026-06-30", "--set", "calendar=m/known.csv"
        done = cli("today", description, "--out", "m", *options)
        assert done.exit_code == 0, done.stderr
        mornings[today] = nights = pd.read_csv("m/nights.csv", index_col="date")
        assert nights.rooms["2026-06-10"] == 20 and nights.index[[0, -1]].tolist() == [
            today,
            "2026-06-30",
        ]
        assert ("changes" in written("m")) == ("Since" in done.stdout) == (len(mornings) > 1)
    assert Path("m/known.csv").read_text() == known and not list(Path("m").glob("*.yaml"))
    assert "Since Thu 28 May" in Path("m/today.html").read_text()
    changes, before = pd.read_csv("m/changes.csv", index_col="date"), mornings["2026-05-28"]
    books = changes.query("what == 'on_the_books'")
    gained = books.now.astype(int) - books.before.astype(int)
    assert len(gained) and gained.to_dict() == nights.pickup_1[nights.pickup_1 != 0].to_dict()
    hurdles = changes.query("what == 'hurdle_rate'")
    assert len(hurdles) and hurdles.before.astype(float).equals(before.hurdle_rate[hurdles.index])


def test_pickup_and_last_year_are_what_the_log_says():
    log = sample("2025-06-10")
    log.to_csv("stays.csv", index=False)
    Path("h.yaml").write_text((SAMPLES / "stays-rooms.yaml").read_text())
    tables = callrm.today("h.yaml", end="2026-06-30")
    assert (
        set(tables) == TABLES | {"restrictions", "lowest_prices"}
        and len(list(Path().iterdir())) == 2
    )
    nights = tables["nights"].query("room_type == 'sea view'").set_index("date")
    own = log[log["Room type"] == "SEA"]
    booked, arrival, left = (pd.to_datetime(own[n]) for n in ("Booked", "Arrival", "Cancelled on"))

    def books(night, back=0, year=0, each=1):
        morning = pd.Timestamp("2026-06-01") - pd.Timedelta(days=back + year)
        since = (night - pd.Timedelta(days=year) - arrival).dt.days
        is_held = (booked < morning) & ~(left < morning) & (since >= 0) & (since < own.Nights)
        return (own.Rooms * each)[is_held].sum()

    for night, row in nights.iterrows():
        assert row.on_the_books == books(night)
        assert (row.pickup_1, row.pickup_7) == tuple(books(night) - books(night, n) for n in (1, 7))
        assert row.revenue_on_the_books == pytest.approx(books(night, each=own.Rate), abs=0.01)
        is_logged = night >= pd.Timestamp("2026-06-09")
        assert (
            row.books_last_year == books(night, year=364)
            if is_logged
            else np.isnan(row.books_last_year)
        )


def test_pickup_invents_no_cancellation_and_a_party_names_all_its_rows():
    log = sample("2026").assign(Ref=lambda log: "R" + log.index.astype(str))
    log["Status"] = np.where(log.pop("Cancelled on").notna(), "cancelled", "confirmed")
    party = log[(log.Arrival == "2026-06-20") & (log.Status == "confirmed")].iloc[[0] * 30]
    log = pd.concat([log, party.assign(Ref=[f"G{n}" for n in range(30)], Rate=9.0, Rooms=1)])
    keys = {"columns.cancelled_on": None, "columns.cancelled": "Status", "columns.id": "Ref"}
    tables = callrm.today(described(log), "m", end="2026-06-30", overrides=keys)
    new = log[log.Booked == "2026-05-31"]
    last = pd.to_datetime(new.Arrival) + pd.to_timedelta(new.Nights, "D")
    nights = (
        last.clip(upper="2026-07-01") - pd.to_datetime(new.Arrival).clip("2026-06-01")
    ).dt.days
    assert tables["nights"].pickup_1.sum() == nights.clip(0) @ new.Rooms > 0
    assert "pickup does not subtract those" in Path("m/today.html").read_text()
    assert {f"G{n}" for n in range(30)} <= set(
        " + ".join(tables["volunteers"].booking).split(" + ")
    )


def test_one_property_can_be_picked_from_a_shared_calendar():
    log = sample("2026").assign(Property=lambda log: np.where(log.index % 2, "Harbour", "Mill"))
    Path("known.csv").write_text("date,property,rooms\n2026-06-09,Harbour,22\n2026-06-09,Mill,21\n")
    keys = {"columns.flight": "Property", "only.Property": "Mill", "calendar": "known.csv"}
    assert (
        callrm.today(described(log), end="2026-06-09", overrides=keys)["nights"].rooms.min() == 21
    )
    Path("known.csv").write_text("date,property,rooms\n2026-06-09,Mil,21\n")
    with pytest.raises(callrm.InputError, match='did you mean "Mill"'):
        callrm.today(described(log), end="2026-06-09", overrides=keys)
    Path("known.csv").write_text("date,property,rooms\n2026-06-09,Head office,21\n")
    with pytest.raises(callrm.InputError, match='unknown property "Head office"'):
        callrm.today(described(log), end="2026-06-09", overrides=keys)


@pytest.mark.usefixtures("few_samples")
def test_detail_writes_the_same_controls():
    keys = {
        "policy.rate_levels": {"flex": 180, "saver": 110},
        "offers.buyback.participation": [[0, 0], [1, 0]],
    }
    morning, detail = callrm.today(BOOKED, overrides=keys), callrm.details(BOOKED, overrides=keys)
    assert set(morning) == TABLES | {"restrictions"} < set(detail)
    for name in morning.keys() - {"nights"}:
        pd.testing.assert_frame_equal(morning[name], detail[name])
    assert morning["nights"].sell_limit.equals(detail["nights"].sell_limit)


def test_users_text_stays_text_and_the_page_names_no_booking():
    guest = {"arrival": "2027-06-08", "segment": "business", "rate": 20, "rooms": 9}
    keys = {"bookings.=Mrs Quill": guest, "policy.rate_levels": {"=1+1<b>": 50, "007": 300}}
    tables = callrm.today(BOOKED, "m", overrides=keys | {"description": "<i>Inn</i> & co"})
    page, book = Path("m/today.html").read_text(), openpyxl.load_workbook("m/today.xlsx")
    assert "=Mrs Quill" in set(tables["volunteers"].booking) and "Ask guests to give up" in page
    assert not re.search(r"Quill|A10\d|<b>|<i>|standard error|https?:|<script", page)
    assert "&lt;i&gt;Inn" in page and "Close =1+1&lt;b&gt;" in page
    assert (
        page.index("Nights that need attention") < page.index(": oversold") < page.index("Calendar")
    )
    kinds = {
        c.value: c.data_type for name in ("volunteers", "restrictions") for c in book[name]["B"]
    }
    assert kinds["=Mrs Quill"] == kinds["=1+1<b>"] == kinds["007"] == "s"
    nights = book["nights"]
    assert nights["A2"].number_format.startswith("ddd") and nights.freeze_panes == "A2"
    assert nights.auto_filter.ref == f"A1:L{nights.max_row}" and nights.conditional_formatting


def test_each_property_gets_a_folder_and_one_page_lists_them():
    log = sample("2026")
    log["Property"] = np.where(log.index % 2, "Sea/View", "Sea: View")
    options = ["--set", "columns.flight=Property", "--set", "capacity=25", "--to", "2026-06-10"]
    assert cli("today", described(log), "--out", "m", *options).exit_code == 0
    links = re.findall(r'<a href="(.*?)">(.*?)</a>', Path("m/today.html").read_text())
    assert {name for _, name in links} == {"Sea/View", "Sea: View"}
    for link, name in links:
        assert f"<h1>{name}</h1>" in Path("m", link).read_text()
        assert written(Path("m", link).parent) == TABLES | {"restrictions"}


def test_a_table_that_no_longer_holds_is_removed_and_an_input_is_never_replaced():
    callrm.today(BOOKED, "m", overrides={"policy.rate_levels.flex": 180})
    assert "restrictions" in written("m")
    callrm.today(BOOKED, "m")
    assert written("m") == TABLES
    Path("m/nights.csv").write_text(mine := "date,min_nights\n2027-06-09,2\n")
    done = cli("today", BOOKED, "--out", "m", "--set", "calendar=m/nights.csv")
    assert done.exit_code == 2 and "is an input" in done.stderr
    assert Path("m/nights.csv").read_text() == mine


def test_an_earlier_end_changes_no_hurdle():
    whole, part = (callrm.today(STARTERS["hotel"], end=e) for e in (None, "2027-06-05"))
    assert str(part["nights"].date.max().date()) == "2027-06-05"
    kept = whole["hurdle_rates"].query("hurdleDate <= '2027-06-05' and lengthOfStay <= 4")
    assert part["hurdle_rates"].hurdle[kept.index].tolist() == pytest.approx(
        kept.hurdle.tolist(), abs=2
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([STARTERS["callable"]], 'model: must be "hotel"'),
        ([BOOKED, "--to", "2027-06-01"], "--to: must not be before 2027-06-07"),
        ([BOOKED, "--set", "policy.rate_levels=180"], "as in {flex: 180, saver: 120}"),
        ([BOOKED, "--set", "policy.rate_levels={flex: 0}"], "policy.rate_levels.flex: must be"),
        ([BOOKED, "--set", "policy.rate_level={flex: 90}"], 'did you mean "rate_levels"'),
        ([BOOKED, "--set", "policy.premium_buyback={a: 1}"], "must be a number"),
    ],
)
def test_bad_input_gets_a_clear_error(arguments, message):
    done = cli("today", *arguments, "--out", "m")
    assert done.exit_code == 2 and message in done.stderr and not written("m")
