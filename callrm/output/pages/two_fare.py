"""The two-fare model's parts of a backtest's page."""

from collections.abc import Iterator

from callrm.estimation.backtest.findings import CONFIDENCE, Finding, Progress, by_flight
from callrm.estimation.backtest.replay import INTERVAL
from callrm.models.exhibits import MONEY, Chart, Listing, Series, money
from callrm.models.protocol import Row
from callrm.output.histories.verdicts import (
    Backtested,
    caveats,
    evidence,
    interval,
    overall,
    table_key,
    verdict,
)
from callrm.output.pages.backtest import Contents, beside_forecast, chart_spans, monthly_bars
from callrm.output.pages.parts import Part
from callrm.words import Words

_MOST_FLIGHTS = 8


def two_fare_contents(done: Backtested, totals: dict[str, Progress]) -> Contents:
    """Returns the verdict and a part for each flight. `totals` are the flights' gains so far."""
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
    parts = [
        Part("Verdict", verdicts, [_summary(done.findings, words)], True, list(caveats(done))),
        *(_flight(each, rows[each.flight], totals[each.flight], words) for each in shown),
    ]
    return Contents("What callables would have earned", done.scope, parts, _method(words))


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
    bars = monthly_bars(rows, {"replayed_gain": "Replayed", "gain": "Predicted"})
    months = Chart("The gain in each month", "Month", f"Gain ({MONEY})", bars)
    return Part(
        found.flight, list(evidence(found, words)), [gains, months, *_bookings(rows, words)]
    )


def _bookings(rows: list[Row], words: Words) -> Iterator[Chart]:
    """Yields charts of each fare's bookings beside their forecast and its interval."""
    for span in chart_spans(rows):
        for side in ("low", "high"):
            columns = [f"{side}_{name}" for name in ("bookings", "mean", "lower", "upper")]
            series = beside_forecast(span, "Booked", columns)
            title = f"{side.capitalize()} {words.fare}, {span[0]['date']} to {span[-1]['date']}"
            yield Chart(title, "Date", "Bookings and forecast demand", series)
