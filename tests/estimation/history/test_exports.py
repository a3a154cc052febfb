"""Synthetic exports that can each be misread in one way."""

import re
from pathlib import Path

import pytest

import callrm
from callrm.errors import noting_warnings
from callrm.estimation.history.bookings import read_bookings
from callrm.estimation.history.departures import iso
from callrm.estimation.history.description import read_description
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


@pytest.mark.parametrize(
    ("name", "warning", "remedy", "right"),
    [
        ("stay-total", "rises in step with the nights", "fare_covers=[nights, seats]", " 104.34 "),
        (
            "on-the-books",
            '"Booked on" ends on 2025-04-26',
            "columns.booked=Booked on",
            "poisson 4.26",
        ),
        (
            "row-per-night",
            "a row for each night",
            "columns.nights=null",
            "234 low and 222",
        ),
        ("duplicates", "(53 lines: 118, ", "columns.id=Reservation ID", "226 bookings"),
        (
            "ledger",
            "select its bookings with the key",
            "only={Type: [Reservation]}",
            "226 bookings",
        ),
        (
            "ledger",
            "negative amount",
            "exclude.Type=[Co-host payout, Resolution payout]",
            "226 b",
        ),
        ("utc", "such as 23:00 UTC", "timezone=Europe/Berlin", "from 2025-03-03 to 2025-05-11"),
        (
            "statuses",
            '"cancelled_by_hotel" looks cancelled',
            "cancelled_if=[cancelled_by_guest, cancelled_by_hotel, no_show]",
            'booked: "ok" (126). 126 bookings',
        ),
    ],
)
def test_the_first_warning_names_a_misread_and_its_remedy_mends_it(name, warning, remedy, right):
    (wrong, warnings), (mended, left) = fit(name), fit(name, remedy)
    assert warning in warnings[0] and right not in wrong
    assert right in mended and left[0].startswith("the low rate is assumed")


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
        ("currency-column", [], "226 bookings", "has amounts in HUF, €"),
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
        ("on-the-books", ["columns.booked=null"], "282 bookings", "thin out from about 2025-04-28"),
        ("row-per-night", [], 'nights = "Nights"', ""),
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
    assert 'set "fare_covers: [seats]"' in fit(Path("log.csv"), *keys)[1][0]
    fit(Path("log.csv"), *keys, "fare_covers=seats")
    assert [cli_rows("optimize", "x.yaml")[0][f"{side}_fare"] for side in ("low", "high")] == [
        60,
        110,
    ]
    assert (
        "does not rise in step with the nights"
        in fit("duplicates", "fare_covers=nights", "columns.id=null")[1][0]
    )


def test_like_rows_without_an_id_are_a_group_and_a_later_status_counts():
    header, row = "date,fare,cancelled,Ref\n", "2025-03-{:02},{},{},{}\n"
    rows = "".join(row.format(day, fare, "no", "") for day in range(1, 9) for fare in (50, 50, 90))
    Path("log.csv").write_text(
        header + rows + row.format(8, 90, "no", 7) + row.format(8, 0, "yes", 7)
    )
    printed, _ = fit(Path("log.csv"), "low_below=60", "capacity=9", "columns.id=Ref")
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
    printed, warnings = fit(
        "statuses", "history=log.csv", "columns.flight=Inn", "--to", "2025-04-30"
    )
    assert airline_words(" ".join([printed, *warnings])) == [] and "Night Flight Seats" in printed
    html = callrm.report("x.yaml", samples=100)
    assert airline_words(html) == [] and "at property Night Flight Seats, date" in html
    assert html.index("looks cancelled") < html.index("is an assumption") < html.index("routine")
    with noting_warnings():
        options = {"overrides": {"history": "log.csv", "columns.flight": "Inn"}, "out": "page.html"}
        callrm.backtest(EXPORTS / "statuses.yaml", "2025-04-15", **options)
    page = Path("page.html").read_text(encoding="utf-8").replace("&#34;", '"')
    assert airline_words(page) == []
    fit("statuses")
    assert "of the 16 rooms at the low rate" in cli("optimize", "x.yaml").stdout
    assert "departures are used" in fit("statuses", "words=airline")[0]
