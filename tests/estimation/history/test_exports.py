"""Synthetic exports that can each be misread in one way."""

import re
from pathlib import Path

import pandas as pd
import pytest

import callrm
from callrm.errors import noting_warnings
from callrm.estimation.history.bookings import read_bookings
from callrm.estimation.history.departures import iso
from callrm.estimation.history.described import read_description
from callrm.estimation.history.sheet import Sheet
from callrm.resources import CONFIGS
from tests.helpers import cli, cli_rows

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")

EXPORTS = Path(__file__).parent / "exports"
SAMPLE = CONFIGS / "samples" / "bookings-history.yaml"


def fit(name, *options, out="x.yaml"):
    """What is printed, and the warnings, each with single spaces."""
    words = [w for each in options for w in (["--set", each] if "=" in each else [each])]
    done = cli(
        "fit", EXPORTS / f"{name}.yaml" if isinstance(name, str) else name, "--out", out, *words
    )
    warnings = re.findall("(?m)^warning: (.*)", done.stderr)
    assert done.exit_code == 0, done.stderr
    return " ".join(done.stdout.split()), warnings


def stop(name, *settings):
    """The message of a fit that stops, and writes nothing."""
    source = EXPORTS / f"{name}.yaml" if isinstance(name, str) else name
    done = cli("fit", source, "--out", "no.yaml", *(w for s in settings for w in ("--set", s)))
    assert done.exit_code == 2 and not Path("no.yaml").exists()
    return done.stderr


@pytest.mark.parametrize(
    ("name", "evidence", "line", "right"),
    [
        ("stay-total", "twice the nights", "fare_covers: [nights]", " 104.34 "),
        ("on-the-books", "ends on 2025-04-26", "columns.booked: Booked on", "poisson 4.26"),
        ("ledger", "does not look like a booking", "only.Type: [Reservation]", "226 bookings"),
        ("utc", "such as 23:00 UTC", "timezone: Europe/Berlin", "from 2025-03-03 to 2025-05-11"),
        ("currency-column", "is in HUF, but most are in €", "exchange_rates.HUF: 1", "226 book"),
        (
            "statuses",
            '"cancelled_by_hotel" is not known to mean booked',
            "cancelled_if: [cancelled_by_guest, no_show, cancelled_by_hotel]",
            'booked: "ok" (126). 126 bookings',
        ),
    ],
)
def test_a_misread_stops_with_the_line_that_mends_it(name, evidence, line, right):
    said = stop(name)
    assert evidence in said and line in map(str.strip, said.splitlines())
    printed, warnings = fit(name, line.replace(": ", "=", 1))
    assert right in printed and warnings[0].startswith("the low rate is assumed")


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("duplicates", []),
        ("duplicates", ["columns.id=Reservation ID"]),
        ("row-per-night", []),
        ("row-per-night", ["columns.date=Arrival"]),
        ("ledger", ["exclude.Type=[Co-host payout, Resolution payout]"]),
    ],
)
def test_what_the_file_settles_gives_the_clean_result(name, settings):
    assert "226 bookings make 233 low and 219 high" in fit(name, *settings)[0]


def test_dates_on_sale_stop_a_log_without_booking_dates():
    assert "until: '2025-04-27'" in stop("on-the-books", "columns.booked=null")


def test_an_exchange_rate_converts_its_currency():
    log = pd.read_csv(EXPORTS / "currency-column.csv")
    euros = (log.Price * log.Currency.map({"EUR": 1, "HUF": 0.0025})) @ log.Nights
    assert f" {euros:,.0f} " in fit("currency-column", "exchange_rates.HUF=0.0025")[0]


@pytest.mark.parametrize(
    ("name", "options", "right", "warning"),
    [
        (
            "year-typo",
            ["--to", "2026-07-31"],
            "low 212 20.03",
            "370: left out, because 2026-07-10 is far",
        ),
        ("long-stay", [], "184 nights are used", "370: a stay of 150 nights"),
        ("rate-typo", ["--to", "2025-05-04"], "high 130.00 130.00 130.00", '208: "Rate" is 13,000'),
        ("currency-huf", [], " 52,171.05 ", ""),
        ("in-house", [], '"In-House" (46)', ""),
        ("cancel-date", [], "170 bookings", "56 cancelled bookings left out"),
        (
            "cancel-date",
            ["columns.cancelled=null", "columns.cancelled_on=Cancellation date"],
            "170 b",
            "",
        ),
        (
            "one-bad-date",
            ["bad_rows=skip"],
            "226 bookings",
            '102: Check-in: must be a date, got "2025',
        ),
        (
            "letter-case",
            [],
            "Harbour: 60 bookings",
            '"harbour" differs from "Harbour" only in case',
        ),
        ("row-per-night", ["columns.nights=null"], "456 bookings make 234 low and 222", ""),
    ],
)
def test_what_is_odd_is_read_rightly_or_named(name, options, right, warning):
    printed, warnings = fit(name, *options)
    assert right in printed and warning in " | ".join(warnings)


@pytest.mark.parametrize(
    ("name", "overrides", "message"),
    [
        ("one-bad-date", {}, "--set bad_rows=skip"),
        ("stay-total", {"capacity": 1_000_000}, "capacity: must be at most 200,000"),
        ("stay-total", {"fare_covers": ["days"]}, "fare_covers"),
        ("stay-total", {"columns.date": "Plan", "bad_rows": "skip"}, "Plan: must be a date"),
    ],
)
def test_what_is_refused(name, overrides, message):
    with pytest.raises(callrm.InputError, match=re.escape(message)):
        callrm.fit(EXPORTS / f"{name}.yaml", overrides=overrides)


def test_a_price_for_all_rooms_is_noticed_and_so_is_one_divided_in_vain():
    rows = [
        f"2025-03-{1 + n % 28:02},{1 + n % 3},{(60 + n % 2 * 50) * (1 + n % 3)},{n % 2}"
        for n in range(90)
    ]
    Path("log.csv").write_text("date,seats,fare,plan\n" + "\n".join(rows))
    keys = "low.plan=0", "capacity=50"
    assert "--set 'fare_covers=[seats]'" in stop(Path("log.csv"), *keys)
    fit(Path("log.csv"), *keys, "fare_covers=seats")
    assert [cli_rows("optimize", "x.yaml")[0][f"{side}_fare"] for side in ("low", "high")] == [
        60,
        110,
    ]
    assert "0.5 times the rate for twice the nights" in stop("rate-typo", "fare_covers=nights")


def test_like_rows_without_an_id_are_a_group_and_a_later_status_counts():
    header, row = "date,fare,cancelled,Ref\n", "2025-03-{:02},{},{},{}\n"
    rows = "".join(row.format(day, fare, "no", "") for day in range(1, 9) for fare in (50, 50, 90))
    Path("log.csv").write_text(
        header + rows + row.format(8, 90, "no", 7) + row.format(8, 0, "yes", 7)
    )
    keys = "low_below=60", "capacity=9", "columns.id=Ref"
    assert "has another row on line 27, with the same ID" in stop(Path("log.csv"), *keys)
    printed, _ = fit(Path("log.csv"), *keys, "repeated_rows=last")
    assert "24 bookings make 16 low and 8 high seats" in printed


@pytest.mark.parametrize("name", ["stay-total", "Hotel Total", "Total", "sum", "capacity"])
def test_whatever_fit_writes_is_read_back_whole(name):
    Path(f"{name}.csv").write_bytes((EXPORTS / "rate-typo.csv").read_bytes())
    fit("rate-typo", f"history={name}.csv", "--to", "2025-05-04")
    done = cli("validate", "x.yaml")
    assert "7 runs" in done.stdout and "total" not in done.stderr.lower().replace(name.lower(), "")


def test_a_property_with_total_in_its_name_loses_no_booking():
    header, *rows = (EXPORTS / "rate-typo.csv").read_text().splitlines()
    Path("log.csv").write_text(
        "\n".join([f"flight,{header}", *(f"Hotel Total,{row}" for row in rows)])
    )
    printed, warnings = fit("rate-typo", "history=log.csv")
    assert "226 bookings" in printed and "a total" not in " ".join(warnings)


def test_checked_bookings_keep_the_cancelled_ones_and_their_dates():
    Path("log.csv").write_text(
        "date,nights,seats,fare,lead,Gone,Channel\n"
        "2025-03-10,2,3,600,5,,Web\n"
        "2025-03-09,0,1,,30,2025-01-01,Tour\n"
        "2025-03-11,1,1,80,2,2025-03-20,Web\n"
        "2025-03-12,1,1,90,0,,Tour\n"
    )
    columns = {"lead": "lead", "cancelled_on": "Gone", "segment": "Channel"}
    keys = {"columns": columns, "capacity": 9, "fare_covers": ["nights", "rooms"]}
    log = read_bookings(Sheet(read_description(Path("log.csv"), keys)))
    bookings = log.flights[None]
    assert [iso(day)[5:] for day in bookings.booked] == ["02-07", "03-05", "03-09", "03-12"]
    assert [iso(day)[5:] for day in bookings.cancelled_on[bookings.is_cancelled]] == [
        "02-07",
        "03-11",
    ]
    assert [log.segments[each] for each in bookings.segments] == ["Tour", "Web", "Web", "Tour"]
    assert (bookings.fares[1:].tolist(), bookings.seats.tolist()) == ([100, 80, 90], [1, 3, 1, 1])
    assert iso(log.exported) == "2025-03-12"


def test_a_new_column_does_not_capture_a_header_of_its_name():
    header, *rows = (EXPORTS / "rate-typo.csv").read_text().splitlines()
    more = [f"{header},booked,lead,id,segment", *(f"{row},yes,Ann,1,x" for row in rows)]
    Path("log.csv").write_text("\n".join(more))
    assert fit("rate-typo", "history=log.csv")[0] == fit("rate-typo")[0]


def test_a_clean_log_gets_its_figures_and_two_lines_of_warnings():
    printed, warnings = fit(SAMPLE)
    assert [each.partition(":")[0] for each in warnings] == [
        "property Harbour, Station",
        "routine notes",
    ]
    assert 'Columns taken: flight = "Property", date = "Check-in"' in printed
    bookings, cancelled, stay, rate, occupancy, revenue = re.search(
        r"Station 2024 (\S+) (\S+)% (\S+) (\S+) (\S+)% (\S+)", printed
    ).groups()
    rows = [line.split(",") for line in SAMPLE.with_name("bookings.csv").read_text().splitlines()]
    own = [row for row in rows if row[0] == "Station" and row[1].endswith("2024")]
    stayed = [tuple(map(int, (row[2], row[3], row[5]))) for row in own if row[6] == "Stayed"]
    sold, takings = sum(n * r for n, r, _ in stayed), sum(n * r * f for n, r, f in stayed)
    assert (bookings, revenue) == (f"{len(stayed):,}", f"{takings:,}")
    assert float(cancelled) == pytest.approx(100 - 100 * len(stayed) / len(own), abs=0.05)
    assert float(stay) == pytest.approx(sum(n for n, _, _ in stayed) / len(stayed), abs=0.005)
    assert float(rate) == pytest.approx(takings / sold, abs=0.005)
    assert float(occupancy) == pytest.approx(100 * sold / (30 * 366), abs=0.5)


@pytest.mark.usefixtures("no_pictures")
def test_a_hotel_hears_its_own_words_and_its_names_stay():
    def airline_words(text):
        text = re.sub(
            r'(?s)<style.*?</style>|<pre>.*?</pre>|<[^>]*>|Night Flight Seats|\w+ = "', " ", text
        )
        return re.findall(
            r"(?i)(?<![\w.])(?:flight|departure|seat|fare|ticket)s?\b(?![_.]\w)", text
        )

    header, *rows = (EXPORTS / "statuses.csv").read_text().splitlines()
    Path("log.csv").write_text(
        "\n".join([f"Inn,{header}", *(f"Night Flight Seats,{r}" for r in rows)])
    )
    every = "cancelled_if=[cancelled_by_guest, cancelled_by_hotel, no_show]"
    printed, warnings = fit(
        "statuses", "history=log.csv", "columns.flight=Inn", every, "--to", "2025-04-30"
    )
    assert airline_words(" ".join([printed, *warnings])) == [] and "Night Flight Seats" in printed
    html = callrm.report("x.yaml", samples=100)
    assert airline_words(html) == [] and "at property Night Flight Seats, date" in html
    assert html.index("is an assumption") < html.index("routine")
    with noting_warnings():
        keys = {"history": "log.csv", "columns.flight": "Inn", "cancelled_if": None}
        callrm.backtest(EXPORTS / "statuses.yaml", "2025-04-15", overrides=keys, out="page.html")
    page = Path("page.html").read_text(encoding="utf-8").replace("&#34;", '"')
    assert airline_words(page) == []
    fit("statuses", every)
    assert "of the 16 rooms at the low rate" in cli("optimize", "x.yaml").stdout
    assert "departures are used" in fit("statuses", every, "words=airline")[0]
