"""The hotel model's `fit` and `backtest`, on synthetic logs and on the two real hotels."""

import json
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import callrm
from benchmarks import seaside
from benchmarks.harness import CALLRM, memory, optimize, process, verdict, within
from benchmarks.history import FIRST_TRIED, fetch_hotels, pandas_seconds
from callrm.resources import CONFIGS

HOTELS = """\
model: hotel
history: hotel_bookings.csv
columns:
  flight: hotel
  date: [arrival_date_year, arrival_date_month, arrival_date_day_of_month]
  nights: [stays_in_weekend_nights, stays_in_week_nights]
  fare: adr
  lead: lead_time
  cancelled: is_canceled
  cancelled_on: reservation_status_date
  segment: market_segment
capacity: {City Hotel: 226, Resort Hotel: 187}
walk_cost: 300
premium: 0.3
"""
REFERENCE = {
    "Resort Hotel": (4_543_591, 4_983_290, 0.6),
    "City Hotel": (6_635_123, 7_279_466, 0.45),
}
"""First come and hindsight by two separately written programs, and the least opportunity."""
TYPES = {
    "Resort Hotel": ((72, "ABLP"), (62, "CD"), (41, "EF"), (12, "GH")),
    "City Hotel": ((148, "ABCP"), (56, "D"), (10, "E"), (12, "FG")),
}
"""The data gives no inventory, so these counts and codes are inferred from the rooms assigned."""
TYPED_REFERENCE = {
    "Resort Hotel": (4_410_562, 4_954_603, 0.66),
    "City Hotel": (6_421_718, 7_247_425, 0.57),
}


def run() -> list[bool]:
    warnings.simplefilter("ignore", callrm.ScenarioWarning)
    with TemporaryDirectory() as name:
        verdicts = _known_truth(folder := Path(name))
        if not fetch_hotels(folder):
            print("skipped the hotels: set CALLRM_DATA to a folder with hotel_bookings.csv[.xz]")
            return verdicts
        (description := folder / "hotels.yaml").write_text(HOTELS)
        return [
            *verdicts,
            *_quality(description),
            *_with_types(description),
            *_speed(description),
            *_morning(description),
        ]


def _known_truth(folder: Path) -> list[bool]:
    verdicts, text = [], (CONFIGS / "samples" / "stays-history.yaml").read_text()
    (description := folder / "stays.yaml").write_text(text)
    for load, limit in ((0.8, 40), (1.15, 40), (1.6, 40), (1.6, 42), (2.2, 40)):
        shares = []
        for seed in (101, 102, 103):
            (folder / "stays.csv").write_text(seaside.log_text(seaside.requests(seed, load), limit))
            shares.append(seaside.share_of_the_truth(description, load, 60))
        figures = ", ".join(f"{each.value:.2%}" for each in shares)
        figures += f" (standard errors up to {max(e.error for e in shares):.2%}), at least 99%"
        claim = f"Demand of {load:g}, logged up to {limit:g} rooms; of the truth's revenue"
        verdicts.append(verdict(min(each.value for each in shares) >= 0.99, claim, figures))
    return verdicts


def _quality(description: Path) -> list[bool]:
    verdicts = []
    later, done = (
        callrm.backtest(
            description, FIRST_TRIED, capacity=0.8, overrides={"notice": notice}
        ).summary
        for notice in (2, 0)
    )
    print(done.set_index("flight").T.to_string(), "\nThe gain with two days' notice:", *later.gain)
    for row in done.to_dict("records"):
        plain, best, least = REFERENCE[name := row["flight"]]
        apart = max(
            abs(row["first_come_revenue"] / plain - 1), abs(row["hindsight_revenue"] / best - 1)
        )
        figures = f"{row['opportunity']:.1%}, at least {least:.0%}"
        verdicts += [
            verdict(apart <= 1e-3, f"{name}, first come and hindsight", f"{apart:.3%} off"),
            verdict(row["opportunity"] >= least, f"{name}, opportunity", figures),
            *_published(name, row),
        ]
        for days in (7, 14, 28, 56):
            error, pickup, held = (row[f"{n}_{days}"] for n in ("error", "pickup_error", "held"))
            figures = f"error {error:.1f}, pickup's {pickup:.1f}; held {held:.1%}, 85% to 95%"
            is_met = error <= pickup and 0.85 <= held <= 0.95
            verdicts.append(verdict(is_met, f"{name}, {days} days ahead", figures))
    return verdicts


def _published(name: str, row) -> list[bool]:
    """What following only each morning's tables keeps of the policy's lead over first come."""
    lead, verdicts = row["base_revenue"] - row["first_come_revenue"], []
    for table in ("hurdle_rates", "restrictions"):
        kept = (row[f"{table}_revenue"] - row["first_come_revenue"]) / lead
        figures = f"{kept:.1%} of the lead, at least 90%; {row[f'{table}_walks']:.0f} walks"
        verdicts.append(verdict(kept >= 0.9, f"{name}, following {table}.csv", figures))
    return verdicts


def _typed(hotel: str) -> dict:
    """The keys that give one of the hotels its room types."""
    names = ["standard", "superior", "deluxe", "suite"]
    rooms = {
        name: {"count": count, "codes": list(codes), "upgrades_to": names[n + 1 : n + 2]}
        for n, (name, (count, codes)) in enumerate(zip(names, TYPES[hotel], strict=True))
    }
    keys = {"capacity": None, "rooms": rooms, "columns.room_type": "reserved_room_type"}
    return keys | {"only.hotel": hotel}


def _with_types(description: Path) -> list[bool]:
    verdicts = []
    for hotel in TYPES:
        done = callrm.backtest(description, FIRST_TRIED, overrides=_typed(hotel))
        row, (plain, best, least) = done.summary.iloc[0], TYPED_REFERENCE[hotel]
        print(row[~row.index.str.contains("error|held")].to_string())
        apart = max(abs(row.first_come_revenue / plain - 1), abs(row.hindsight_revenue / best - 1))
        figures = f"{row.opportunity:.1%}, at least {least:.0%}"
        verdicts += [
            verdict(
                apart <= 3e-3, f"{hotel} with types, first come and hindsight", f"{apart:.3%} off"
            ),
            verdict(row.opportunity >= least, f"{hotel} with types, opportunity", figures),
            *_published(f"{hotel} with types", row),
        ]
    return verdicts


def _speed(description: Path) -> list[bool]:
    baseline = pandas_seconds(folder := description.parent)
    # The published log ends with its last arrival, and the time is that of a whole year's forecast.
    whole = ["--set", "confirmed.last_arrival=2017-08-31"]
    fit = process([*CALLRM, "fit", description, *whole, "--out", folder / "fitted.yaml"], 3)
    options = ["--from", FIRST_TRIED, "--capacity", "80%", "--out", folder / "page.html"]
    backtest = process([*CALLRM, "backtest", description, *options], 1)
    return [
        within("fit of the hotels, against reading with pandas", fit.seconds, baseline, 15),
        within("Their year's backtest, with its page", backtest.seconds, baseline, 100),
        memory("Their year's backtest", backtest, 2000),
    ]


def _morning(description: Path) -> list[bool]:
    baseline, out = optimize("callable").seconds, ["--out", description.parent / "morning"]
    keys = _typed("Resort Hotel") | {"rate_levels": {"flex": 180, "web": 130, "saver": 80}}
    resort = [
        description,
        "--from",
        FIRST_TRIED,
        *(f"--set={k}={json.dumps(v)}" for k, v in keys.items()),
    ]
    group = ["--arrival", "2016-10-14", "--nights", "3", "--rooms", "20"]
    year = process([*CALLRM, "today", *resort, *out], 2)
    quarter = process([*CALLRM, "today", *resort, *out, "--to", "2016-11-29"], 2)
    quote = process([*CALLRM, "quote", *resort, *group], 2)
    against = "against the callable starter's process"
    return [
        within(f"The resort's morning for a year, {against}", year.seconds, baseline, 25),
        memory("The same", year, 1000),
        within("The same for 90 days", quarter.seconds, baseline, 10),
        within("A quote there", quote.seconds, baseline, 10),
    ]
