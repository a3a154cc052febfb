import csv
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import callrm
from callrm.errors import noting_warnings
from callrm.estimation.forecast.demand import TooLittleDataError, fit_demand
from callrm.estimation.forecast.pooled import fit_history
from callrm.estimation.history.reader import read_history
from callrm.resources import CONFIGS
from callrm.scenario.loading import load
from tests import synthetic
from tests.helpers import cli, cli_rows

SAMPLE = CONFIGS / "samples" / "history.csv"
FILES = Path(__file__).parent / "files"
"""Synthetic specimens."""
PLAIN = "capacity,low_fare,high_fare,low_bookings,high_bookings"


pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def history(text):
    Path("history.csv").write_text(text, encoding="utf-8")
    return Path("history.csv")


def rows(prefix="", suffix="", count=8):
    return "".join(f"{prefix}100,150,300,{50 + n},{20 + 2 * n}{suffix}\n" for n in range(count))


def test_known_parameters_are_recovered_from_censored_history():
    with Path("history.csv").open("w", newline="") as file:
        csv.writer(file).writerows([synthetic.HEADERS, *synthetic.departures(1500, seed=2)])
    for flight in fit_history(read_history(Path("history.csv"))).flights:
        _, fares, _, low, high, prices = synthetic.FLIGHTS[flight.name]
        for fit, (mean, beta) in ((flight.low, low), (flight.high, high)):
            assert abs(fit.mean - mean) < 3 * fit.mean_error < mean - fit.naive_mean
            assert fit.beta is None if not beta else abs(fit.beta - beta) < 3 * fit.beta_error
        assert [price for price, _ in flight.participation[1:]] == list(prices or fares[1:])
        for price, share in flight.participation if prices else []:
            assert share == pytest.approx(synthetic.true_participation(price, fares), abs=0.015)


def test_the_standard_errors_are_those_of_repeated_samples():
    rng = np.random.default_rng(0)
    demands = synthetic.draw(rng, 60, 5, (80, 120))
    fits = [fit_demand(np.minimum(sample, 65), sample >= 65) for sample in demands]
    assert np.std([fit.mean for fit in fits]) == pytest.approx(
        np.mean([fit.mean_error for fit in fits]), rel=0.25
    )
    assert np.std([fit.beta for fit in fits]) == pytest.approx(
        np.mean([fit.beta_error for fit in fits]), rel=0.25
    )


def test_the_estimate_maximizes_the_censored_likelihood():
    seen, closed = (
        np.array([3, 9, 22, 14, 30, 30, 6, 25]),
        np.array([0, 0, 0, 0, 1, 1, 0, 1], dtype=bool),
    )

    def likelihood(mean, beta):
        demand = stats.nbinom(mean / beta, 1 / (1 + beta))
        return demand.logpmf(seen[~closed]).sum() + demand.logsf(seen[closed] - 1).sum()

    fit = fit_demand(seen, closed)
    around = [
        likelihood(fit.mean * a, fit.beta * b) for a in (0.999, 1, 1.001) for b in (0.999, 1, 1.001)
    ]
    assert np.argmax(around) == 4


def test_open_poisson_history_gives_the_plain_mean():
    fit = fit_demand([48, 50, 52, 50, 50], [False] * 5)
    assert (fit.mean, fit.mean_error, fit.beta) == (
        pytest.approx(50),
        pytest.approx(10**0.5, rel=1e-4),
        None,
    )
    assert fit_demand([0] * 5, [False] * 5).mean == 0


def test_nearly_all_censored_gives_no_number():
    with pytest.raises(TooLittleDataError):
        fit_demand([0, 1] + [60] * 50, [False] * 2 + [True] * 50)


@pytest.mark.parametrize("name", ["history.csv", "history.xlsx"])
def test_two_commands_lead_from_the_sample_to_a_policy(name):
    done = cli("fit", CONFIGS / "samples" / name, "--out", "flights.yaml")
    assert done.exit_code == 0
    assert "XX318: participation is an assumption" in done.stderr
    assert "# An assumption, not an estimate." in Path("flights.yaml").read_text()
    assert "61.54 1.67 58.75 38% of 52" in " ".join(done.stdout.split())
    assert [(row["case"], row["gain"] > 0) for row in cli_rows("optimize", "flights.yaml")] == [
        (f, True) for f in synthetic.FLIGHTS
    ]


def test_the_sample_is_synthetic_and_says_so():
    assert cli("init", "history").stdout.startswith("Synthetic")
    assert [n for d in read_history(SAMPLE).flights.values() for n in d.high.bookings] == [
        row[6] for row in synthetic.departures(52)
    ]


def test_a_european_export_gives_the_same_departures():
    text = (
        SAMPLE.read_text()
        .replace(",", ";")
        .replace(";150;300;", ";150,00 €;300,00 €;")
        .replace("yes", "TRUE")
        .replace(";no;", ";0;")
    )
    Path("europe.csv").write_bytes(
        text.replace("low_bookings", " Low Bookings").replace("\n", "\r\n\r\n").encode("utf-16")
    )
    assert synthetic.contents(read_history(Path("europe.csv"))) == synthetic.contents(
        read_history(SAMPLE)
    )


def test_what_counts_as_closed():
    text = (
        f"{PLAIN},low_limit,low_closed,high_closed\n"
        "100,1,2,60,40,60,,\n"
        "100,1,2,60,40,60,no,no\n"
        "100,1,2,59,9,60,,\n"
        "100,1,2,5,9,,Y,1\n"
    )
    departures = read_history(history(text)).flights[None]
    closed = list(zip(departures.low.closed, departures.high.closed, strict=True))
    assert closed == [(True, True), (False, False), (False, False), (True, True)]


def specimen(name, **overrides):
    with noting_warnings() as warnings:
        estimates = callrm.fit(FILES / name, overrides=overrides)
    assert estimates.scenario.get("cautions", []) == warnings
    return estimates.estimates.set_index("fare"), estimates.scenario, " | ".join(warnings)


def test_a_full_flight_with_calls_left_has_not_sold_out():
    assert specimen("with-callables.csv")[0]["mean"]["high"] == pytest.approx(39.83, abs=0.005)


def test_nearly_full_departures_point_to_full_at():
    estimates, _, warnings = specimen("nearly-full.csv")
    assert estimates.censored["high"] == 0 and "set full_at=0.97" in warnings
    with pytest.raises(callrm.InputError, match=r"high fare sold out on all of 6"):
        specimen("nearly-full.csv", full_at=0.97)


def test_odd_average_rates_get_one_warning_and_their_bookings_count():
    estimates, scenario, warnings = specimen("average-rates.csv")
    assert warnings.count("high_fare is not above") == 1 and "(2 lines: 7, 8)" in warnings
    assert (scenario["low"]["fare"], scenario["high"]["fare"]) == (80, 120)
    assert estimates.naive_mean["high"] == pytest.approx(143 / 7)


def test_under_heavy_censoring_the_intervals_still_cover():
    covered = []
    for sample in synthetic.draw(np.random.default_rng(0), 80, 2, (100, 52)):
        with suppress(TooLittleDataError):
            fit = fit_demand(np.minimum(sample, 62), sample >= 62)
            covered.append(abs(fit.mean - 80) <= 1.96 * fit.mean_error)
    assert len(covered) > 80 and np.mean(covered) >= 0.88
    low = specimen("heavy-censoring.csv")[0].loc["low"]
    assert abs(low["mean"] - 80) < 1.96 * low.std_error


def test_participation_never_falls():
    offers = zip((180, 180, 200, 220, 260), (9, 11, 22, 18, 40), strict=True)
    text = f"{PLAIN},recall_price,callable_bookings\n" + "".join(
        f"100,150,300,50,20,{p},{n}\n" for p, n in offers
    )
    (flight,) = fit_history(read_history(history(text))).flights
    assert flight.participation == [(150, 0), (180, 0.2), (210, 0.4), (260, 0.8)]


def test_differing_fares_and_capacity_are_explained_and_labels_kept():
    labels = ["007", "NO", "null", "a: #b.c", "Zürich"]
    text = (
        f"flight,{PLAIN}\n"
        + "".join(rows(f"{label},") for label in labels)
        + "007,120,140,300,50,20\n"
    )
    done = cli("fit", history(text), "--out", "flights.yaml")
    assert "their medians (007)" in done.stderr and "flight 007: capacity differs" in done.stderr
    scenario = load("flights.yaml")
    first = scenario.template.problem(next(scenario.runs()))
    assert ([case.labels["case"] for case in scenario.cases], first.capacity, first.low.fare) == (
        labels,
        100,
        150,
    )


def test_an_outlying_fare_does_not_become_the_scenarios():
    text = "".join(f"100,{148 + n},{298 + n},50,20\n" for n in range(6)) + "100,79,520,50,20\n"
    (flight,) = fit_history(read_history(history(f"{PLAIN}\n{text}"))).flights
    assert (flight.low_fare, flight.high_fare) == (150, 301)


def test_an_edited_scenario_is_kept_and_an_assumption_is_in_the_title():
    Path("flights.yaml").write_text("edited")
    assert cli("fit", SAMPLE, "--out", "flights.yaml").exit_code == 0
    assert Path("flights.yaml.1.bak").read_text() == "edited"
    assert load("flights.yaml").description.endswith("assumed participation for XX318")


def test_names_that_look_the_same_are_one_flight():
    text = f"flight,{PLAIN}\n" + rows("XX 1,", count=3) + rows("XX\xa01,", count=3)
    (flight,) = fit_history(read_history(history(text))).flights
    assert (flight.name, flight.departures) == ("XX 1", 6)


def test_a_flight_with_too_little_history_is_left_out():
    done = cli(
        "fit",
        history(f"flight,{PLAIN}\n{rows('A,')}{rows('B,', count=2)}"),
        "--out",
        "flights.yaml",
    )
    assert (done.exit_code, len(load("flights.yaml"))) == (1, 1)
    assert "flight B: cannot be estimated: too few departures (2)" in done.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{PLAIN}\n{rows(count=3)}", "too few departures"),
        (
            f"{PLAIN},high_closed\n{rows(suffix=',yes')}",
            "the high fare sold out on all of 8",
        ),
        (f"{PLAIN},low_closd\n{rows(suffix=',no')}", "--set columns.low_closed=low_closd"),
        (f"Flight No.,{PLAIN}\n{rows('A,')}{rows('B,')}", "--set 'columns.flight=Flight No.'"),
        ("capacity,low_fare\n1,2\n", "history.csv:1: high_bookings: missing"),
        (f"{PLAIN}\n{rows()}100,150,300,,20\n", "history.csv:10: low_bookings: must be a number"),
        (
            f"{PLAIN}\n{rows()}100,150,300,-4,20\n",
            "history.csv:10: low_bookings: must be a whole number from 0",
        ),
        (
            f"{PLAIN}\n{rows().replace('150,300', '300,150')}",
            "the usual high fare (150) must be above the usual low fare (300)",
        ),
        (f"{PLAIN},low_closed\n{rows(suffix=',maybe')}", "low_closed: must be yes or no"),
        (f"{PLAIN},recall_price,callable_bookings\n{rows(suffix=',200,99')}", "cannot be more"),
    ],
)
def test_bad_history_writes_nothing(text, message):
    done = cli("fit", history(text), "--out", "flights.yaml")
    assert (done.exit_code, message in done.stderr, Path("flights.yaml").exists()) == (
        2,
        True,
        False,
    )


def disrupted(bookings, extra=()):
    """150 departures whose low demand has a mean of 70, but for every 30th."""
    rng, rows = np.random.default_rng(0), []
    for number, night in enumerate(synthetic.nights()[:150]):
        usual = min(synthetic.draw(rng, 70, 2), 62), synthetic.draw(rng, 20, 2)
        is_odd = number % 30 == 9
        rows.append([night, 200, 100, 200, *(bookings if is_odd else usual), 62, int(is_odd)])
    synthetic.write_csv(Path("h.csv"), [[*synthetic.HEADERS[1:8], "cancelled"], *rows])
    with noting_warnings() as warnings:
        fitted = callrm.fit("h.csv", overrides=dict(extra))
    return fitted.estimates["mean"][0], " | ".join(warnings)


def test_departures_that_did_not_operate_do_not_raise_the_mean():
    mean, warnings = disrupted((0, 0))
    assert (
        mean == pytest.approx(70, abs=4) and "h.csv:11: left out, because nothing was" in warnings
    )
    assert disrupted((2, 1), {"columns.cancelled": "cancelled"})[0] == mean
    swayed, warnings = disrupted((2, 1))
    assert f"its estimated mean demand from {mean:.1f} to {swayed:.1f}" in warnings


def test_an_empty_departure_counts_where_demand_is_thin():
    rows = [[20, 100, 200, low, 0 if low == 0 else 2] for low in (0, 3, 1, 0, 4, 2)]
    synthetic.write_csv(Path("h.csv"), [synthetic.HEADERS[2:7], *rows])
    assert callrm.fit("h.csv").estimates.departures[0] == 6
