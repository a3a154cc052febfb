"""Where a gain comes from, and what a wrong forecast would leave of it."""

from collections.abc import Sequence

import numpy as np

from callrm.models.advice import Belief
from callrm.models.exhibits import MONEY, Listing, money
from callrm.models.forecasts import THE_CUT
from callrm.output.pages.parts import Part
from callrm.running.outcomes import Risk, Sensitivity, share_words
from callrm.words import Words

_NOISE = 5
"""The range, in standard errors, that some twenty simulated figures seldom exceed."""


def _has_base(risk: Risk) -> bool:
    return all(trace.has_base for trace in risk.traces.values())


def sources_part(
    sensitivity: Sensitivity, risk: Risk, product: str, words: Words, beliefs: Sequence[Belief] = ()
) -> list[Part]:
    """Returns the part on where the gain comes from, or none if there is no baseline."""
    if not _has_base(risk):
        return []
    exhibits, withouts = [], sensitivity.withouts
    gains = {key: gain for key, gain in sensitivity.as_forecast.items() if key != THE_CUT}
    if sensitivity.gain:
        gains = {"": sensitivity.gain}
    rows = [
        (f"All assumptions, for {key}" if key else "All assumptions", money(gain), "")
        for key, gain in gains.items()
    ]
    for each in withouts:
        label = f"Without {each.source}: {each.how}" if each.how else f"Without {each.source}"
        rows.append((label, money(each.gain), share_words(sensitivity.gain, each.gain)))
    if THE_CUT in sensitivity.as_forecast:
        rows.append(
            (
                f"A plain {words.fare} cut, without {product}",
                money(sensitivity.as_forecast[THE_CUT]),
                "",
            )
        )
    caption = (
        "For each row, both the policy and the baseline (the best policy without "
        f"{product}) are optimized again without that assumption."
    )
    if sensitivity.error:
        caption += " These gains are simulated, and about as precise as the main one."
    sentences = []
    if not withouts:
        caption = ""
        sentences.append(
            f"All of the gain comes from {product}. None of it is a side effect of another "
            "assumption, such as a hidden price cut."
            if any(gain > 0 for gain in gains.values())
            else "This scenario has no gain to explain."
        )
    headings = "", f"Gain ({MONEY})", "Share of the gain lost"
    if rows:
        table = dict(zip(headings[: 3 if withouts else 2], zip(*rows, strict=True), strict=False))
        exhibits.append(Listing("Sources of the gain", table, caption))
    if beliefs:
        facts = {
            "The chance of": [each.what for each in beliefs],
            "As customers believe": [f"{each.believed:.1%}" for each in beliefs],
            "As the policy can deliver": [each.delivered for each in beliefs],
        }
        exhibits.append(Listing("What customers believe, and what happens", facts))
    return [Part("Where the gain comes from", sentences, exhibits)]


def wrong_forecasts_part(
    sensitivity: Sensitivity, risk: Risk, product: str, words: Words, scope: str = ""
) -> Part:
    """Returns the part with the gain when each forecast in turn is wrong."""
    heading, what = "What a wrong forecast costs", "gain" if _has_base(risk) else "revenue"
    sentences, tables = [], []
    for key, right in sensitivity.as_forecast.items():
        values = {name: [gains[key] for gains in row] for name, row in sensitivity.if_wrong.items()}
        if what == "gain" and all(money(v) == "0.00" for row in values.values() for v in row):
            continue
        owner = f"the {words.fare} cut" if key == THE_CUT else key or product
        whose = f"{what} of {owner}" if key or what == "gain" else what
        ranked = sorted(values, key=lambda name: min(values[name]))
        worst = min(values[ranked[0]])
        factor = sensitivity.factors[values[ranked[0]].index(worst)]
        if sensitivity.error and np.ptp(list(values.values())) < _NOISE * sensitivity.error:
            size = max(abs(each - 1) for each in sensitivity.factors)
            return Part(heading, [_UNSETTLED.format(size, whose, money(sensitivity.error))])
        sentences.append(
            f"{ranked[0]} matters most: if it is {_error(factor)} than forecast, the {whose} "
            f"is {money(worst)} instead of {money(right)}."
        )
        columns = {
            each: [money(values[name][index]) for name in ranked]
            for index, each in enumerate(sensitivity.factors)
        } | {1.0: [money(right)] * len(ranked)}
        table = {"If the true value is": ranked} | {
            _error(each): columns[each] for each in sorted(columns)
        }
        tables.append(Listing(f"Expected {whose} ({MONEY})", table, _CAPTION))
    if not tables:
        return Part(heading, ["The recommended policy is the baseline, so it has no gain to lose."])
    sentences.append(
        f"Only the forecasts below were varied, one at a time{scope}, and only by the amounts "
        "shown. Errors in several at once can cost more."
    )
    if sensitivity.error:
        sentences.append(
            "The changes come from a separate, smaller simulation. Each has a standard error of "
            f"about {money(sensitivity.error)}."
        )
    return Part(heading, sentences, tables)


_UNSETTLED = (
    "The samples cannot show how an error of up to {:.0%} in one forecast changes the {}. Each "
    "such change has a standard error of about {}."
)
_CAPTION = (
    "The policies are chosen for the forecast and then held fixed. Spread means standard "
    "deviation. A share is capped at 100%, and the spread of a Poisson or negative binomial "
    "demand is never set below that of a Poisson demand."
)


def _error(factor: float) -> str:
    if factor == 1:
        return "as forecast"
    return f"{abs(factor - 1):.0%} {'higher' if factor > 1 else 'lower'}"
