"""What matters most for a hotel, with which its report begins."""

import numpy as np

from callrm.models.advice import with_error, with_share
from callrm.models.exhibits import Chapter, money
from callrm.models.hotel.booking.estimates import outcomes
from callrm.models.hotel.booking.policy import with_limit
from callrm.models.hotel.explain.exhibits import house_calendar
from callrm.models.hotel.morning.attention import attention
from callrm.models.hotel.solver import HotelResult
from callrm.probability.moments import Mean

_MATERIAL = 0.005
"""The share of the revenue below which a gain does not lead the report."""
_HALF_EMPTY = 0.7


def first_chapter(result: HotelResult) -> Chapter:
    """Returns the nights that need attention, and the sentences that open the recommendation."""
    alerts, (lead, conclusions) = attention(result.sheet), _priorities(result)
    texts = [f"{each.heading}. {each.text}" for each in alerts]
    urgent = [text for text, each in zip(texts, alerts, strict=True) if each.kind == "oversold"]
    return Chapter(
        "Nights that need attention",
        texts or ["No night needs a decision today."],
        [house_calendar(result.sheet)],
        conclusions,
        [*urgent[:1], *lead],
    )


def _priorities(result: HotelResult) -> tuple[list[str], list[str]]:
    """Returns the sentences that go before the advice on the offers, and those that go after it."""
    hotel, _, base, *_, settings = result.workings
    gain, samples = Mean(), settings.alternative.samples(hotel.work)
    gain.add(outcomes(hotel, [base, with_limit(base, 1)], samples)[0] @ np.array([1, -1]))
    controls, offers = float(gain.value), result.gain if result.pays else 0.0
    what = "Hurdle rates and overbooking earn" if base.limit == np.inf else "Overbooking earns"
    fact = (
        f"{what} {with_share(controls, result.base_revenue - controls)} more than first come, "
        f"first served, with a standard error of {money(float(gain.error))}."
    )
    if max(controls, offers) < _MATERIAL * abs(result.base_revenue) or max(controls, offers) <= 0:
        small = (
            f"Controls add {with_error(controls, float(gain.error))} to first come, first served."
        )
        if result.base_load_factor < _HALF_EMPTY:
            return [
                f"More guests matter most here: only {result.base_load_factor:.0%} of the rooms "
                "are expected to be sold, so there is seldom a reason to refuse one.",
                small,
            ], []
        return ["No control or offer changes this hotel's revenue by much.", small], []
    if offers > controls:
        return [], [fact] if controls > 0 else []
    return ["Following today's controls matters most here.", fact], []
