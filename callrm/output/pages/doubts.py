"""Where a gain comes from, and what a wrong forecast would leave of it."""

from collections.abc import Sequence

from callrm.models.advice import Belief
from callrm.models.exhibits import MONEY, Listing, money
from callrm.models.forecasts import THE_CUT
from callrm.output.pages.parts import Part
from callrm.running.outcomes import Doubts, Risk, share_words


def _has_base(risk: Risk) -> bool:
    return all(trace.has_base for trace in risk.traces.values())


def sources_part(
    doubts: Doubts, risk: Risk, product: str, beliefs: Sequence[Belief] = ()
) -> list[Part]:
    if not _has_base(risk):
        return []
    exhibits, withouts = [], doubts.withouts
    gains = {key: gain for key, gain in doubts.as_forecast.items() if key != THE_CUT}
    if doubts.gain:
        gains = {"": doubts.gain}
    rows = [
        (f"As given{f', for {key}' * bool(key)}", money(gain), "") for key, gain in gains.items()
    ]
    for each in withouts:
        rows.append(
            (
                f"Without {each.source}" + f": {each.how}" * bool(each.how),
                money(each.gain),
                share_words(doubts.gain, each.gain),
            )
        )
    if THE_CUT in doubts.as_forecast:
        rows.append(
            (f"A plain fare cut, without {product}", money(doubts.as_forecast[THE_CUT]), "")
        )
    caption = "Each row is solved again without that assumption, with a base of its own."
    caption += " Each is simulated, and about as precise as the gain itself." * bool(doubts.error)
    sentences = []
    if not withouts:
        caption = ""
        sentences.append(
            f"No side assumption adds to the gain here: what there is comes from {product} alone."
            if any(gain > 0 for gain in gains.values())
            else "As the scenario stands, there is no gain to explain."
        )
    headings = "", f"Gain ({MONEY})", "Share of the gain that it carries"
    if rows:
        table = dict(zip(headings[: 3 if withouts else 2], zip(*rows, strict=True), strict=False))
        exhibits.append(Listing("Sources of the gain", table, caption))
    if beliefs:
        facts = {
            "The chance of": [each.what for each in beliefs],
            "As customers believe": [f"{each.believed:.1%}" for each in beliefs],
            "As the policy can deliver": [each.delivered for each in beliefs],
        }
        exhibits.append(Listing("Beliefs against facts", facts))
    return [Part("Where the gain comes from", sentences, exhibits)]


def wrong_forecasts_part(doubts: Doubts, risk: Risk, product: str, scope: str = "") -> Part:
    heading, what = "What a wrong forecast costs", "gain" if _has_base(risk) else "revenue"
    sentences, tables = [], []
    for key, right in doubts.as_forecast.items():
        values = {name: [gains[key] for gains in row] for name, row in doubts.if_wrong.items()}
        if what == "gain" and all(money(v) == "0.00" for row in values.values() for v in row):
            continue
        whose = f"{what} of {key or product}" if key or what == "gain" else what
        ranked = sorted(values, key=lambda name: min(values[name]))
        worst = min(values[ranked[0]])
        factor = doubts.factors[values[ranked[0]].index(worst)]
        sentences.append(
            f"{ranked[0]} hurts most: if it is {_error(factor)}, the {whose} is {money(worst)} "
            f"instead of {money(right)}."
        )
        columns = {
            each: [money(values[name][index]) for name in ranked]
            for index, each in enumerate(doubts.factors)
        } | {1.0: [money(right)] * len(ranked)}
        table = {"If this is": ranked} | {_error(each): columns[each] for each in sorted(columns)}
        tables.append(Listing(f"Expected {whose} ({MONEY})", table, _CAPTION))
    if not tables:
        return Part(heading, ["The chosen policy is the base policy, so it has no gain to lose."])
    sentences.append(
        f"Only the forecasts below were varied, one at a time{scope}, and only by the amounts "
        "shown. Errors in several at once can cost more."
    )
    if doubts.error:
        sentences.append(
            "These figures come from a smaller simulation of their own, each with a standard error "
            f"of about {money(doubts.error)}."
        )
    return Part(heading, sentences, tables)


_CAPTION = (
    "Every policy stays as it was chosen for the forecast. A spread is a standard deviation. "
    "A share stops at 100%, and a Poisson or negative binomial count at the spread of Poisson."
)


def _error(factor: float) -> str:
    return (
        f"{abs(factor - 1):.0%} {'higher' if factor > 1 else 'lower'}" if factor != 1 else "right"
    )
