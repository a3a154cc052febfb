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

Verdict = Literal["gain", "loss", "doubtful", "nothing"]


class Finding(NamedTuple):
    """Amounts are averages over the departures."""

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
    """Half the interval of the mean of `values`, which span so many `days`.

    Neighbouring dates are alike, so it is runs of about four weeks that count as independent.
    """
    if len(values) < 2 * _FEWEST_RUNS:
        return None
    count = min(max(days // _RUN_DAYS, _FEWEST_RUNS), len(values) // 2)
    means = [run.mean() for run in np.array_split(values, count)]
    error = float(np.std(means, ddof=1)) / math.sqrt(count)
    return float(special.stdtrit(count - 1, (1 + CONFIDENCE) / 2)) * error


def finding(flight: str, rows: Sequence[Row], is_assumed: bool) -> Finding:
    gains = _column(rows, "replayed_gain")
    first, last = (date.fromisoformat(str(rows[index]["date"])) for index in (0, -1))
    mean, half = float(gains.mean()), margin(gains, (last - first).days + 1)
    base = float(_column(rows, "replayed_base_revenue").mean())
    verdict: Verdict = "doubtful"
    if (is_even := abs(gains) <= 1e-9 * base).all():
        verdict = "nothing"
    elif half is not None and abs(mean) > half:
        verdict = "gain" if mean > 0 else "loss"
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
        losses=int(((gains < 0) & ~is_even).sum()),
        censored=int(_column(rows, "censored").sum()),
        participation_assumed=is_assumed,
        verdict=verdict,
        **averages,
    )
