"""What a flight's backtest comes to."""

import math
from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import special

from callrm.models.protocol import Row
from callrm.probability import Floats

CONFIDENCE = 0.95
_RUN_DAYS = 28
_FEWEST_RUNS = 3
_EVEN, _SLIGHT = 1e-9, 5e-4
"""The shares of the revenue below which a gain counts as none, and as slight."""

Verdict = Literal["gain", "loss", "doubtful", "nothing", "hidden"]


class Finding(NamedTuple):
    """One flight's backtest in sum. Its amounts are averages over the departures."""

    flight: str
    departures: int
    gain: float
    replayed_gain: float
    replayed_lower: float | None
    replayed_upper: float | None
    completed_gain: float
    replayed_total: float
    replayed_gain_pct: float | None
    replayed_calls: float
    gain_over_no_limit: float
    losses: int
    censored: int
    low_held: float
    high_held: float
    log_score: float
    pooled_log_score: float
    participation_assumed: bool
    verdict: Verdict


class Progress(NamedTuple):
    """A flight's gains, added up to each of its departures."""

    predicted: Floats
    replayed: Floats
    completed: Floats


def by_flight(rows: Sequence[Row]) -> dict[str, list[Row]]:
    return {str(flight): list(own) for flight, own in groupby(rows, lambda row: row["flight"])}


def _column(rows: Sequence[Row], name: str) -> Floats:
    return np.array([row[name] for row in rows], dtype=float)


def progress(rows: Sequence[Row]) -> Progress:
    names = ("gain", "replayed_gain", "completed_gain")
    return Progress(*(_column(rows, name).cumsum() for name in names))


def margin(values: Floats, days: int) -> float | None:
    """Returns half the width of the interval for the mean of `values`, which span `days`.

    Neighbouring dates are alike, so it is runs of about four weeks that count as independent.
    """
    if len(values) < 2 * _FEWEST_RUNS:
        return None
    count = min(max(days // _RUN_DAYS, _FEWEST_RUNS), len(values) // 2)
    means = [run.mean() for run in np.array_split(values, count)]
    error = float(np.std(means, ddof=1)) / math.sqrt(count)
    return float(special.stdtrit(count - 1, (1 + CONFIDENCE) / 2)) * error


def _judged(gains: Floats, days: int, base: float) -> Verdict:
    """Returns "nothing", "doubtful", "gain" or "loss", by the gains' mean and its interval."""
    if (abs(gains) <= _EVEN * base).all():
        return "nothing"
    if (half := margin(gains, days)) is None or abs(gains.mean()) <= half:
        return "doubtful"
    return "gain" if gains.mean() > 0 else "loss"


def finding(flight: str, rows: Sequence[Row], is_assumed: bool) -> Finding:
    """Returns the averages and the verdict for one flight's replayed rows."""
    gains, completed = _column(rows, "replayed_gain"), _column(rows, "completed_gain")
    first, last = (date.fromisoformat(str(rows[index]["date"])) for index in (0, -1))
    days, base = (last - first).days + 1, float(_column(rows, "replayed_base_revenue").mean())
    mean, half, verdict = float(gains.mean()), margin(gains, days), _judged(gains, days, base)
    # Where fares sold out, the bookings alone may never reach the point where the policies part.
    is_masked = abs(completed.mean() - mean) > max(abs(completed.mean()) / 2, _SLIGHT * base)
    if is_masked and _judged(completed, days, base) != verdict:
        verdict = "hidden"
    averages: dict[str, Any] = {
        name: float(_column(rows, name).mean())
        for name in Finding._fields
        if name in rows[0] and name not in ("flight", "censored")
    }
    return Finding(
        flight,
        len(rows),
        replayed_lower=None if half is None else mean - half,
        replayed_upper=None if half is None else mean + half,
        replayed_total=float(gains.sum()),
        replayed_gain_pct=100 * mean / base if base else None,
        losses=int((gains < -_EVEN * base).sum()),
        censored=int(_column(rows, "censored").sum()),
        participation_assumed=is_assumed,
        verdict=verdict,
        **averages,
    )
