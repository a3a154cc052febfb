"""The page of a backtest."""

import math
from collections.abc import Iterator

from callrm.estimation.backtest.findings import CONFIDENCE, Finding, Progress, by_flight
from callrm.estimation.backtest.replay import INTERVAL
from callrm.models.exhibits import MONEY, Chart, Listing, Series, interval_series, money
from callrm.models.protocol import Row
from callrm.output.histories import understood
from callrm.output.histories.verdicts import (
    Backtested,
    caveats,
    evidence,
    interval,
    overall,
    table_key,
    verdict,
)
from callrm.output.pages import render
from callrm.output.pages.parts import Origin, Part
from callrm.words import Words

_MOST_FLIGHTS = 8
_MOST_DATES = 200
"""The most dates in one chart of bookings; more would blur."""


def backtest_page(
    done: Backtested, totals: dict[str, Progress], source: str, origin: Origin
) -> str:
    """Returns the HTML page of a two-fare backtest. `totals` are each flight's gains so far."""
    words = done.words
    rows = by_flight(done.rows)
    ranked = sorted(done.findings, key=lambda each: -abs(each.replayed_total))
    shown = [each for each in done.findings if each in ranked[:_MOST_FLIGHTS]]
    verdicts = [verdict(each, words) for each in shown]
    if len(ranked) > 1:
        verdicts.insert(0, overall(done))
    if len(shown) < len(ranked):
        verdicts.append(
            f"These {len(shown)} {words.services} gain or lose most; the table has them all."
        )
    read = done.understood
    sentences = [_method(words), *understood.sentences(read)]
    parts = [
        Part("Verdict", verdicts, [_summary(done.findings, words)], True, list(caveats(done))),
        *(_flight(each, rows[each.flight], totals[each.flight], words) for each in shown),
        Part("What was read", sentences, [understood.by_year(read)], cautions=done.cautions),
    ]
    subtitle = f"A backtest of {source}: {done.scope}"
    return render("What callables would have earned", subtitle, parts, origin)


def _method(words: Words) -> str:
    return (
        f"Each month was forecast from earlier {words.departure}s only. Each {words.departure} "
        "then got its best policy with and without callables, and both were replayed on its real "
        f"bookings, low {words.fare}s first."
    )


def _summary(findings: list[Finding], words: Words) -> Listing:
    table = {
        words.service.capitalize(): [each.flight for each in findings],
        f"{words.departure.capitalize()}s": [f"{each.departures:,}" for each in findings],
        "Predicted gain": [money(each.gain) for each in findings],
        "Replayed gain": [money(each.replayed_gain) for each in findings],
        f"Its {CONFIDENCE:.0%} interval": [interval(f).replace(" ", "\N{NBSP}") for f in findings],
        "Completed gain": [money(each.completed_gain) for each in findings],
        "Coverage, low and high": [f"{f.low_held:.0%}, {f.high_held:.0%}" for f in findings],
        "Log score": [money(each.log_score) for each in findings],
        "Pooled log score": [money(each.pooled_log_score) for each in findings],
    }
    coverage = f"Coverage is how often demand fell within the {INTERVAL:.0%} forecast interval."
    return Listing(
        f"An average {words.departure} ({MONEY})", table, f"{table_key(words)} {coverage}"
    )


def _flight(found: Finding, rows: list[Row], totals: Progress, words: Words) -> Part:
    """Returns the part with one flight's evidence and charts."""
    dates = [str(row["date"]) for row in rows]
    series = [
        Series("Replayed", dates, totals.replayed),
        Series("Predicted", dates, totals.predicted),
    ]
    if found.censored:
        series.append(Series("Completed", dates, totals.completed))
    gains = Chart("Predicted and replayed gain", "Date", f"Cumulative gain ({MONEY})", series)
    columns = ([float(row[c] or 0) for row in rows] for c in ("gain", "replayed_gain"))
    return Part(
        found.flight,
        list(evidence(found, words)),
        [gains, _by_month(dates, *columns), *_bookings(rows, words)],
    )


def _by_month(dates: list[str], predicted: list[float], replayed: list[float]) -> Chart:
    series = []
    for label, gains in (("Replayed", replayed), ("Predicted", predicted)):
        months: dict[str, float] = {}
        for day, gain in zip(dates, gains, strict=True):
            months[day[:7]] = months.get(day[:7], 0.0) + gain
        series.append(Series(label, list(months), list(months.values()), "bars"))
    return Chart("The gain in each month", "Month", f"Gain ({MONEY})", series)


def _bookings(rows: list[Row], words: Words) -> Iterator[Chart]:
    """Yields charts of each fare's bookings beside their forecast and its interval."""
    size = math.ceil(len(rows) / math.ceil(len(rows) / _MOST_DATES))
    for part in (rows[start : start + size] for start in range(0, len(rows), size)):
        dates = [str(row["date"]) for row in part]
        for side in ("low", "high"):
            booked, mean, lower, upper = (
                [row[f"{side}_{name}"] for row in part]
                for name in ("bookings", "mean", "lower", "upper")
            )
            series = [
                Series("Booked", dates, booked),
                Series("Forecast", dates, mean),
                interval_series(dates, lower, upper),
            ]
            title = f"{side.capitalize()} {words.fare}, {dates[0]} to {dates[-1]}"
            yield Chart(title, "Date", "Bookings and forecast demand", series)
