"""Fitted flights as a table, as warnings and as a commented scenario."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

import yaml

from callrm.errors import Notice, counted, listed, warn
from callrm.estimation.forecast.dated import FlightForecast
from callrm.estimation.forecast.demand import DemandFit
from callrm.estimation.forecast.pooled import Fitted, FlightFit
from callrm.estimation.history.schedule import about_flights
from callrm.models.protocol import Row
from callrm.output.formats import terminal
from callrm.scenario.loading import FORMAT_VERSION
from callrm.words import HOTEL, Words


def estimate_rows(fitted: Fitted[FlightFit]) -> list[Row]:
    return [
        {
            "flight": flight.name,
            "fare": side,
            "distribution": fit.distribution,
            "mean": fit.mean,
            "std_error": fit.mean_error,
            "naive_mean": fit.naive_mean,
            "censored": fit.censored_share,
            "beta": fit.beta,
            "beta_std_error": fit.beta_error,
            "departures": flight.departures,
        }
        for flight in fitted.flights
        for side, fit in (("low", flight.low), ("high", flight.high))
    ]


def estimates_table(fitted: Fitted[FlightFit], words: Words) -> str:
    headings = {"flight": words.service, "fare": words.fare}
    rows = [{headings.get(k, k): cell for k, cell in row.items()} for row in estimate_rows(fitted)]
    for row in rows:
        row["censored"] = f"{row['censored']:.0%} of {row.pop('departures')}"
    key = (
        f"The mean is the estimated demand per {words.departure}, including the customers who were "
        f"turned away. The naive mean is the average number of {words.seat}s booked. Censored is "
        f"the share of {words.departure}s on which that {words.fare} sold out. The variance of "
        "demand is mean * (1 + beta)."
    )
    return f"{terminal.fit_table(rows, [], list(rows[0]))}\n{terminal.paragraphs([key])}"


class _Cautioned(Protocol):
    @property
    def name(self) -> str | None: ...
    @property
    def cautions(self) -> Sequence[Notice]: ...


def warn_about(flights: Iterable[_Cautioned], words: Words) -> None:
    """Gives each of the flights' warnings once, with the flights that it concerns."""
    concerned: dict[Notice, dict[str | None, None]] = {}
    for flight in flights:
        for text in flight.cautions:
            concerned.setdefault(text, {})[flight.name] = None
    for text, names in concerned.items():
        warn(about_flights(list(names), text, words))


def heading(
    fitted: Fitted[FlightFit] | Fitted[FlightForecast],
    origin: str,
    cautions: list[str],
    words: Words,
) -> list[str]:
    """Returns the lines that every fitted scenario starts with."""
    lines = ["model: callable", f"version: {FORMAT_VERSION}"]
    if words == HOTEL:
        lines.append("words: hotel  # Advice and reports say night, room and rate.")
    if assumed := [
        flight.name or f"the {words.service}" for flight in fitted.flights if not flight.offers
    ]:
        origin += f", with an assumed participation for {listed(assumed)}"
    lines.append(f"description: {quoted(origin)}")
    left_out = (f"left out: {f.key} {f.message}" for f in fitted.left_out)
    return lines + caution_lines([*cautions, *left_out])


def caution_lines(notes: list[str]) -> list[str]:
    heading = "cautions:  # Each report repeats these warnings. Delete those you have dealt with."
    return [heading, *(f"  - {quoted(note)}" for note in notes)] if notes else []


def scenario_text(fitted: Fitted[FlightFit], source: str, cautions: list[str], words: Words) -> str:
    """Returns the YAML of a pooled fit, with a case for each flight that has a name."""
    lines = heading(fitted, f"Estimated from {source}", cautions, words)
    if fitted.flights[0].name is None:
        lines += _flight(fitted.flights[0], words)
    else:
        lines.append("cases:")
        for flight in fitted.flights:
            lines += [
                f"  {quoted(flight.name or '')}:",
                *(f"    {line}" for line in _flight(flight, words)),
            ]
    return "\n".join(lines) + "\n"


def quoted(text: str) -> str:
    return yaml.safe_dump(
        str(text), default_style='"', allow_unicode=True, width=float("inf")
    ).strip()


def _flight(flight: FlightFit, words: Words) -> Iterator[str]:
    """Yields the lines of YAML that give one flight's capacity, fares and demands."""
    points = ", ".join(f"[{price:.12g}, {share:g}]" for price, share in flight.participation)
    yield f"capacity: {flight.capacity}"
    yield from _fare_class(
        "low", flight.low_fare, flight.low, counted(flight.departures, words.departure)
    )
    if flight.offers:
        yield f"  # From {flight.offers} offers; a share of 0 at the low {words.fare} is assumed."
    else:
        yield "  # An assumption, not an estimate."
    yield f"  participation: [{points}]"
    yield from _fare_class(
        "high", flight.high_fare, flight.high, counted(flight.departures, words.departure)
    )


def _fare_class(side: str, fare: float, fit: DemandFit, departures: str) -> Iterator[str]:
    """Yields the lines of YAML for one fare and its fitted demand."""
    beta = "" if fit.beta is None else f", beta: {fit.beta:.4g}"
    yield f"{side}:"
    yield f"  fare: {fare:.12g}"
    yield (
        f"  # Standard error of the mean {fit.mean_error:.2f}; "
        f"sold out on {fit.censored_share:.0%} of {departures}."
    )
    yield f"  demand: {{distribution: {fit.distribution}, mean: {fit.mean:.6g}{beta}}}"
