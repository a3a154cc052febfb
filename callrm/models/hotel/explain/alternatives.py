"""What the gain rests on: the participation, the notice and the cost of a walk."""

import math
from typing import NamedTuple

import numpy as np

from callrm.errors import counted
from callrm.models.advice import with_error
from callrm.models.exhibits import MONEY, Chapter, Listing, capitalized, money
from callrm.models.hotel.booking.estimates import differences
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.simulation import base_policy
from callrm.models.hotel.explain.advice import notice_text
from callrm.models.hotel.explain.exhibits import premium_charts
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.settings import Settings
from callrm.models.hotel.solver import HotelResult
from callrm.probability import Floats
from callrm.probability.proportions import pilot_size, wilson_interval

_SHARES = (0.01, 0.03, 0.1, 0.25, 0.5, 1.0)
_NOTICES = (0, 1, 2, 3, 7, 14)
_WALK_FACTORS = (0.25, 0.5, 1, 2, 4)


class Gains(NamedTuple):
    """Of some alternatives."""

    values: Floats
    errors: Floats
    walks_avoided: Floats

    def listing(self, title: str, heading: str, labels: list[str], caption: str) -> Listing:
        table = {
            heading: labels,
            f"Gain ({MONEY})": list(map(money, self.values)),
            "Its standard error": list(map(money, self.errors)),
            "Walks avoided": [f"{each:z,.1f}" for each in self.walks_avoided],
        }
        return Listing(title, table, caption)


def chapters(problem: HotelProblem, result: HotelResult) -> list[Chapter]:
    if result.workings.policy is result.workings.base:
        return []
    (pilot, by_share), (notices, by_notice) = _participation(result), _notice(result)
    sentences = [
        "Each row changes one assumption and keeps the premium. The hotel knows of the change, and "
        "adapts its hurdle rates. These simulations are separate from the main one, so the row "
        "marked as assumed differs from the gain above. A difference of under two standard errors "
        "may be chance."
    ]
    exhibits = [by_share, by_notice, _walk_cost(result), *premium_charts(problem, result)]
    return [Chapter("What the gain rests on", sentences, exhibits, [*notices, *pilot])]


def _gains(hotel: Hotel, policies: list[Policy], base: Policy) -> Gains:
    samples = Settings.in_use.alternative.samples(hotel.work)
    gains, avoided = differences(hotel, policies, base, samples)
    return Gains(gains.value, gains.error, avoided.value)


def _with_terms(policy: Policy, name: str, values: Floats | int) -> Policy:
    terms = policy.terms.copy()
    terms[name] = values
    return policy._replace(terms=terms)


def _participation(result: HotelResult) -> tuple[list[str], Listing]:
    """Several offers rise and fall together, and the share is that of all who are asked."""
    hotel, policy, base, _ = result.workings
    own, offers = policy.terms["share"], hotel.problem.offers
    assumed = float(np.average(own, weights=(hotel.means.sum(axis=0) + 1e-9) * (own > 0)))
    asked = sum(
        offers[name].asked or 0 for name, each in result.premium.items() if each is not None
    )
    limits = wilson_interval(assumed, asked) if asked else ()
    shares = np.unique([assumed, *limits, *(s for s in _SHARES if abs(s / assumed - 1) > 0.1)])
    policies = [_with_terms(policy, "share", (own * s / assumed).clip(0, 1)) for s in shares]
    gains = _gains(hotel, policies, base)
    labels = [f"{100 * s:.3g}%" + (", as assumed" if s == assumed else "") for s in shares]
    caption = "Participation is a guess until real guests are asked."
    if limits:
        low, high = np.interp(limits, shares, gains.values)
        caption = (
            f"A pilot of {counted(asked, 'guest')} puts participation between {limits[0]:.1%} and "
            f"{limits[1]:.1%} with 95% confidence, and so the gain between {money(low)} and "
            f"{money(high)}."
        )
    listing = gains.listing("By participation", "Guests who agree", labels, caption)
    return [*([caption] if limits else []), *_pilot(result, assumed, shares, gains, asked)], listing


def _pilot(
    result: HotelResult, assumed: float, shares: Floats, gains: Gains, asked: int
) -> list[str]:
    """How many guests it takes to tell the assumed share from that at which the decision turns."""
    rising, least = np.maximum.accumulate(gains.values), result.workings.hotel.problem.least_gain
    if not (result.pays or least):
        return []
    if least and abs(result.gain - least) < 2 * result.gain_error:
        return [f"The gain is so near the {money(least)} required that no pilot would settle it."]
    target = least or float(np.interp(assumed, shares, rising)) / 2
    if rising[-1] <= target:
        return [f"Even if every guest agreed, the gain would not reach {money(target)}."]
    turning = float(np.interp(target, [0, *rising.clip(0)], [0, *shares]))
    goal = f"the {money(least)} that the offers must bring" if least else "half as large"
    fact = f"If {turning:.1%} of guests agreed, the gain would be {goal}."
    if math.isclose(turning, assumed, rel_tol=0.05):
        return [f"{fact} That is so near the assumed share that no pilot would settle it."]
    size, needed = pilot_size(turning, assumed)
    if asked >= size:
        return [f"{fact} The pilot was large enough to tell that from {assumed:.1%}."]
    return [
        f"{fact} To tell that from the assumed {assumed:.1%}, make the offer to "
        f"{counted(size, 'guest')} in a pilot. If at least {needed:,} agree, that points to the "
        "higher of the two shares. A pilot of this size confuses them at most one time in twenty."
    ]


def _notice(result: HotelResult) -> tuple[list[str], Listing]:
    hotel, policy, base, _ = result.workings
    given = set(policy.terms["notice"][policy.terms["share"] > 0].tolist())
    notices = sorted({*given, *(days for days in _NOTICES if days < hotel.days)})
    gains = _gains(hotel, [_with_terms(policy, "notice", days) for days in notices], base)
    labels = [
        capitalized(notice_text(n)) + (", as assumed" if {n} == given else "") for n in notices
    ]
    caption = (
        "Participation is held as assumed, though more guests may agree to a longer notice. Those "
        "who book after the day of the call get no offer."
    )
    others = [
        f"{with_error(gain, error)} with calls made {notice_text(days)}"
        for days, gain, error in zip(notices, gains.values, gains.errors, strict=True)
        if days not in given and days in (0, 1, 3)
    ]
    sentence = f"With another notice, the gain would be {', and '.join(others)}."
    listing = gains.listing("By notice", "Calls are made", labels, caption)
    return [sentence] if others else [], listing


def _walk_cost(result: HotelResult) -> Listing:
    hotel, policy, _, _ = result.workings
    given, rows = hotel.problem.walk_cost, []
    costs = sorted({given, *((given or float(hotel.rates.mean())) * f for f in _WALK_FACTORS)})
    for cost in costs:
        other = Hotel.of(hotel.problem.model_copy(update={"walk_cost": cost}))
        base = base_policy(other)
        rows.append(_gains(other, [base._replace(terms=policy.terms)], base))
    labels = [money(cost) + (", as assumed" if cost == given else "") for cost in costs]
    caption = "The more a walk costs, the less the hotel overbooks, with or without callable rooms."
    gains = Gains(*np.concatenate(rows, axis=1))
    return gains.listing("By the cost of a walk", "A walked room costs", labels, caption)
