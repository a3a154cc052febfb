"""A backtest's findings in words, for the terminal and for the page."""

from collections.abc import Iterator
from typing import NamedTuple

from callrm.errors import listed
from callrm.estimation.backtest.findings import CONFIDENCE, Finding
from callrm.estimation.backtest.replay import INTERVAL
from callrm.estimation.history.understood import Understood
from callrm.models.exhibits import money
from callrm.models.protocol import Row
from callrm.output.formats import terminal
from callrm.output.histories import understood
from callrm.words import Words

_SMALL_PERCENT = 0.5
_NO_CALLS = 1e-9
_FEW_DEPARTURES = 60
_HOLDS = (INTERVAL - 0.075, INTERVAL + 0.055)


def table_key(words: Words) -> str:
    """Returns the text under the table of findings, which explains its columns."""
    return (
        f"Gains are per {words.departure}. The predicted gain comes from the forecast, and the "
        "replayed gain from the real bookings. The completed gain adds the demand that sold-out "
        f"{words.fare}s probably turned away. The log score measures forecast accuracy, and closer "
        "to 0 is better. The pooled log score is that of one forecast for all dates."
    )


class Backtested(NamedTuple):
    rows: list[Row]
    findings: list[Finding]
    understood: Understood
    capacity: float | None
    """An `int` of seats, a `float` share, or None for the real one."""

    @property
    def words(self) -> Words:
        return self.understood.words

    @property
    def seats(self) -> str:
        """The words for the capacity of the replay, such as "at 80% of the real capacity"."""
        if isinstance(self.capacity, float):
            return f"at {100 * self.capacity:.6g}% of the real capacity"
        return (
            f"with {self.capacity:,} {self.words.seat}s"
            if self.capacity
            else "at the real capacity"
        )

    @property
    def scope(self) -> str:
        """The words for what was replayed: how many departures, when, and at what capacity."""
        dates = [str(row["date"]) for row in self.rows]
        return (
            f"{len(dates):,} {self.words.departure}s from {min(dates)} "
            f"to {max(dates)}, {self.seats}"
        )


def interval(found: Finding) -> str:
    if found.replayed_lower is None or found.replayed_upper is None:
        return ""
    return f"{money(found.replayed_lower)} to {money(found.replayed_upper)}"


def overall(done: Backtested) -> str:
    """Returns the verdict on several flights together."""
    words = done.words
    findings = done.findings
    total = sum(each.replayed_total for each in findings)
    predicted = sum(each.gain * each.departures for each in findings)
    gains, hidden = (sum(each.verdict == v for each in findings) for v in ("gain", "hidden"))
    is_idle = all(each.replayed_calls < _NO_CALLS for each in findings)
    base = sum(float(row["replayed_base_revenue"] or 0) for row in done.rows)
    share = f" ({abs(total) / base:.2%})" if base else ""
    text = (
        f"In all, {done.seats}, callables would have earned {money(abs(total))}{share} "
        f"{'less' if total < -0.005 else 'more'} than the best booking limits without them"
        f"{', though no ticket would have been called' if is_idle else ''}. A gain of "
        f"{money(predicted)} was predicted. The gain is statistically significant for "
        f"{gains or 'none'} of the {len(findings):,} {words.services}."
    )
    if hidden:
        text += (
            f" For {hidden:,}, sold-out {words.fare}s hide the gain, so the total may be far off."
        )
    return text


def verdict(found: Finding, words: Words) -> str:
    """Returns the sentences that say whether callables would have paid on one flight."""
    if found.verdict == "nothing":
        return f"{found.flight}: callables would have changed nothing on these bookings."
    if found.verdict == "hidden":
        return (
            f"{found.flight}: the bookings cannot show the gain, because a {words.fare} sold out "
            f"on {found.censored:,} of {found.departures:,} {words.departure}s. On the bookings "
            f"alone it is {money(found.replayed_gain)} a {words.departure}{_of_revenue(found)}. "
            "With the forecast's estimate of the demand that was turned away, it is "
            f"{money(found.completed_gain)}."
        )
    percent = abs(found.replayed_gain_pct or 0)
    earned = (
        f"would have {'added' if found.replayed_gain > 0 else 'lost'} "
        f"{money(abs(found.replayed_gain))} a {words.departure}, or "
        f"{money(abs(found.replayed_total))} in all ({percent:.2f}% of revenue)"
    )
    reason = (
        "chance could explain that"
        if interval(found)
        else f"that is too few {words.departure}s to tell"
    )
    if found.verdict == "doubtful":
        return f"{found.flight}: doubtful. Callables {earned}, but {reason}.{_rival(found, words)}"
    size = "small" if percent < _SMALL_PERCENT else "clear"
    return f"{found.flight}: a {size} {found.verdict}. Callables {earned}.{_rival(found, words)}"


def _of_revenue(found: Finding) -> str:
    percent = found.replayed_gain_pct
    return "" if percent is None else f" ({percent:z.2f}% of revenue)"


def _rival(found: Finding, words: Words) -> str:
    """Returns a remark if no ticket was called, or if having no limit does as well."""
    if found.replayed_gain <= 0:
        return ""
    if found.replayed_calls < _NO_CALLS:
        return (
            f" No {words.ticket} would have been called. The gain comes only from the higher "
            "booking limit that callables allow, and is not extra to what was really earned."
        )
    return (
        " But selling with no booking limit does as well."
        if found.gain_over_no_limit < 0.005
        else ""
    )


def evidence(found: Finding, words: Words) -> Iterator[str]:
    """Yields sentences on how the replay met the prediction, and how good the forecasts were."""
    lower, upper, predicted = found.replayed_lower, found.replayed_upper, found.gain
    against = ""
    if lower is not None and upper is not None and found.verdict not in ("nothing", "hidden"):
        where = "above" if predicted > upper else "below" if predicted < lower else "within"
        against = f", {where} the replay's {CONFIDENCE:.0%} interval of {interval(found)}"
    yield f"The predicted gain was {money(predicted)} a {words.departure}{against}."
    if found.replayed_calls >= _NO_CALLS:
        yield (
            f"On average, {found.replayed_calls:,.2f} {words.ticket}s a {words.departure} would "
            "have been called. Compared with selling with no booking limit, the gain is "
            f"{money(found.gain_over_no_limit)} a {words.departure}."
        )
    if found.censored and found.verdict != "hidden":
        yield (
            f"A {words.fare} sold out on {found.censored:,} of {found.departures:,} "
            f"{words.departure}s. Adding the demand that was probably turned away gives the "
            f"completed gain, {money(found.completed_gain)} a {words.departure}."
        )
    if found.losses:
        yield (
            f"Callables lost money on {found.losses:,} of {found.departures:,} {words.departure}s."
        )
    held = found.low_held, found.high_held
    trust = ""
    if found.departures >= _FEW_DEPARTURES and min(held) < _HOLDS[0]:
        trust = ", so the intervals were too narrow"
    elif found.departures >= _FEW_DEPARTURES and max(held) > _HOLDS[1]:
        trust = ", so the intervals were wider than they needed to be"
    yield (
        f"Demand fell within the {INTERVAL:.0%} forecast interval on {held[0]:.0%} of "
        f"{words.departure}s at the low {words.fare} and {held[1]:.0%} at the high "
        f"{words.fare}{trust}."
    )
    if found.log_score < found.pooled_log_score - 0.05:
        yield "The forecasts by date were less accurate than one forecast for all dates."


def caveats(done: Backtested) -> Iterator[str]:
    """Yields the sentences that every reader of a replayed gain must know."""
    yield (
        "Each gain is measured against the best booking limit without callables, chosen from the "
        "same forecast. It is not measured against what was really done."
    )
    if assumed := [each.flight for each in done.findings if each.participation_assumed]:
        whose = f" for {listed(assumed)}" if len(assumed) < len(done.findings) else ""
        yield (
            f"Participation was assumed and not observed{whose}: only an offer to real customers "
            f"can show how many would accept a callable {done.words.ticket}."
        )
    if done.capacity is None:
        yield (
            "The history holds only bookings that fitted into the real capacity, so the replay "
            "misses the calls that would have made space for customers who were turned away. To "
            "see calls, replay with a smaller capacity, such as 80%."
        )
    else:
        yield f"These gains were found {done.seats}. They do not apply to the real capacity."


def printout(done: Backtested) -> str:
    words = done.words
    rows: list[Row] = [
        {
            words.service: each.flight,
            "predicted_gain": each.gain,
            "replayed_gain": each.replayed_gain,
            f"{CONFIDENCE:.0%}_interval": interval(each) or None,
            "completed_gain": each.completed_gain,
            "log_score": each.log_score,
            "pooled_log_score": each.pooled_log_score,
        }
        for each in done.findings
    ]
    blocks = [
        understood.printout(done.understood),
        terminal.paragraphs([f"Replayed: {done.scope}."]),
        terminal.fit_table(rows, [words.service], list(rows[0]))
        + terminal.paragraphs([table_key(words)]),
        *(
            terminal.paragraphs([verdict(each, words), *evidence(each, words)])
            for each in done.findings
        ),
        terminal.paragraphs(caveats(done)),
    ]
    return "\n".join(blocks)
