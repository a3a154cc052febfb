"""What the gain rests on: each offer, the participation, the notice and the cost of a walk."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from callrm.errors import counted, listed
from callrm.models.advice import with_error
from callrm.models.exhibits import MONEY, Chapter, Chart, Listing, Mark, Series, capitalized, money
from callrm.models.hotel.booking.estimates import outcomes
from callrm.models.hotel.booking.policy import CALLABLE, FLEXIBLE, Policy
from callrm.models.hotel.booking.simulation import hurdle_policy, offering
from callrm.models.hotel.explain.advice import made_offers, notice_text, products_of
from callrm.models.hotel.explain.either_type import notice_chapters
from callrm.models.hotel.explain.priorities import first_chapter
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.planning.premiums import premium_search
from callrm.models.hotel.solver import HotelResult
from callrm.probability import Floats
from callrm.probability.moments import Mean
from callrm.probability.proportions import pilot_size, wilson_interval

_SHARES = (0.01, 0.03, 0.1, 0.25, 0.5, 1.0)
_NOTICES = (0, 1, 2, 3, 7, 14)
_WALK_FACTORS = (0.25, 0.5, 1, 2, 4)
_CLEARLY = 3
"""The standard errors that a change must exceed. It is above 2, as a table has several rows."""


class Alternatives(NamedTuple):
    """The gains under some values of an assumption, each the result's gain plus its change."""

    gains: Floats
    errors: Floats
    """The standard error of each change."""
    walks_avoided: Floats
    assumed: int
    """The index of the value that the result assumes."""

    @property
    def is_settled(self) -> bool:
        """Whether any change is too large to be chance."""
        return bool((abs(self.gains - self.gains[self.assumed]) > _CLEARLY * self.errors).any())

    def listing(self, title: str, heading: str, labels: list[str], caption: str) -> Listing:
        labels[self.assumed] += ", as assumed"
        table = {
            heading: labels,
            f"Gain ({MONEY})": list(map(money, self.gains)),
            "Standard error of the change": [money(each) if each else "" for each in self.errors],
            "Walks avoided": [f"{each:z,.1f}" for each in self.walks_avoided],
        }
        return Listing(title, table, caption)


class _Finding(NamedTuple):
    """What changing one assumption shows. There is no exhibit if the samples cannot settle it."""

    subject: str
    exhibit: Chart | Listing | None
    conclusions: tuple[str, ...] = ()


def chapters(problem: HotelProblem, result: HotelResult) -> list[Chapter]:
    has_offers = result.workings.policy is not result.workings.base
    offers = [_gain_chapter(result)] if has_offers else []
    return [first_chapter(result), *offers, *notice_chapters(result)]


def _gain_chapter(result: HotelResult) -> Chapter:
    shares = result.workings.policy.terms["share"]
    findings = [
        *([_each_offer(result)] if len(made_offers(result)) > 1 else []),
        *(_notice(result, kind) for kind in (CALLABLE, FLEXIBLE) if shares[:, kind].any()),
        _participation(result),
        *([_walk_cost(result)] if shares[:, CALLABLE].any() else []),
        *_premiums(result),
    ]
    sentences, exhibits = [], [each.exhibit for each in findings if each.exhibit]
    if exhibits:
        sentences.append(
            "Each row changes one assumption and keeps the premium. The hotel knows of the change, "
            "and adapts its hurdle rates. A change of under two standard errors may be chance."
        )
    if unsettled := [each.subject for each in findings if not each.exhibit]:
        sentences.append(f"The samples cannot show how the gain depends on {listed(unsettled, 9)}.")
    conclusions = [text for each in findings for text in each.conclusions]
    return Chapter("What the gain rests on", sentences, exhibits, conclusions)


def _alternatives(result: HotelResult, gains: Floats, walks: Floats, assumed: int) -> Alternatives:
    """Returns the alternatives with these gains and these further walks, at [sample, value]."""
    (change := Mean()).add(gains - gains[:, [assumed]])
    more = result.workings.means["more_walks"].value + (walks - walks[:, [assumed]]).mean(axis=0)
    return Alternatives(result.gain + change.value, change.error, -more, assumed)


def _outcomes(result: HotelResult, hotel: Hotel, policies: list[Policy]) -> tuple[Floats, Floats]:
    return outcomes(hotel, policies, result.workings.settings.alternative.samples(hotel.work))


def _each_offer(result: HotelResult) -> _Finding:
    """Returns what is left of the gain without each offer in turn."""
    hotel, hurdles, _, policy, *_ = result.workings
    names = list(made_offers(result))
    others = [offering(hurdles, hotel, result.premium | {name: None}) for name in names]
    found = _alternatives(result, *_outcomes(result, hotel, [policy, *others]), 0)
    if not found.is_settled:
        return _Finding("each offer", None)
    labels = ["All", *(f'All but "{name}"' for name in names)]
    caption = "Offers can stand in for each other, so what each adds need not sum to the gain."
    added = [
        f'"{name}" adds {with_error(result.gain - gain, error)}'
        for name, gain, error in zip(names, found.gains[1:], found.errors[1:], strict=True)
    ]
    listing = found.listing("By offer", "Offers made", labels, caption)
    return _Finding("each offer", listing, (f"Given the other offers, {', and '.join(added)}.",))


def _participation(result: HotelResult) -> _Finding:
    """Several offers rise and fall together, and the share is that of all who are asked."""
    hotel, policy = result.workings.hotel, result.workings.policy
    own, offers = policy.terms["share"], hotel.problem.offers
    assumed = float(np.average(own, weights=(hotel.means.sum(axis=0)[:, None] + 1e-9) * (own > 0)))
    asked = sum(
        offers[name].asked or 0 for name, each in result.premium.items() if each is not None
    )
    limits = wilson_interval(assumed, asked) if asked else ()
    shares = np.unique([assumed, *limits, *(s for s in _SHARES if abs(s / assumed - 1) > 0.1)])
    policies = [policy._replace(terms=policy.terms.copy()) for _ in shares]
    for each, share in zip(policies, shares, strict=True):
        each.terms["share"] = (own * share / assumed).clip(0, 1)
    at = int(np.searchsorted(shares, assumed))
    found = _alternatives(result, *_outcomes(result, hotel, policies), at)
    if not found.is_settled:
        return _Finding("the participation", None)
    caption, conclusions = "Participation is a guess until real guests are asked.", []
    if limits:
        low, high = np.interp(limits, shares, found.gains)
        caption = (
            f"A pilot of {counted(asked, 'guest')} puts participation between {limits[0]:.1%} and "
            f"{limits[1]:.1%} with 95% confidence, and so the gain between {money(low)} and "
            f"{money(high)}."
        )
        conclusions.append(caption)
    conclusions += _pilot(result, assumed, shares, found.gains, asked)
    labels = [f"{100 * share:.3g}%" for share in shares]
    listing = found.listing("By participation", "Guests who agree", labels, caption)
    return _Finding("the participation", listing, (*conclusions,))


def _pilot(
    result: HotelResult, assumed: float, shares: Floats, gains: Floats, asked: int
) -> list[str]:
    """Returns how large a pilot tells the assumed share from that at which the decision turns."""
    rising, least = np.maximum.accumulate(gains), result.workings.hotel.problem.least_gain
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


def _notice(result: HotelResult, kind: int) -> _Finding:
    """Offers of one kind with different notices are all given that of the first."""
    hotel, policy = result.workings.hotel, result.workings.policy
    terms = policy.terms[:, kind]
    given = int(terms["notice"][terms["share"] > 0][0])
    notices = sorted({given, *(days for days in _NOTICES if days < hotel.days)})
    policies = [policy._replace(terms=policy.terms.copy()) for _ in notices]
    for each, days in zip(policies, notices, strict=True):
        each.terms["notice"][:, kind] = terms["notice"] if days == given else days
    found = _alternatives(result, *_outcomes(result, hotel, policies), notices.index(given))
    subject, event = ("a call", "calls made") if kind == CALLABLE else ("the type", "types told")
    if not found.is_settled:
        return _Finding(f"the notice of {subject}", None)
    changes = [
        f"{with_error(abs(gain - result.gain), error)} {'more' if gain > result.gain else 'less'} "
        f"with {event} {notice_text(days)}"
        for days, gain, error in zip(notices, found.gains, found.errors, strict=True)
        if days in (0, 1, 3) and abs(gain - result.gain) > 2 * error
    ]
    caption = (
        "Participation is held as assumed, though more guests may agree to a longer notice. Those "
        "who book after it is due get no offer."
    )
    labels = [capitalized(notice_text(days)) for days in notices]
    listing = found.listing(f"By the notice of {subject}", capitalized(event), labels, caption)
    conclusions = (f"The offers would gain {', and '.join(changes)}.",) if changes else ()
    return _Finding(f"the notice of {subject}", listing, conclusions)


def _walk_cost(result: HotelResult) -> _Finding:
    hotel, terms = result.workings.hotel, result.workings.policy.terms
    given, columns = hotel.problem.walk_cost, []
    costs = sorted({given, *((given or float(hotel.rates.mean())) * f for f in _WALK_FACTORS)})
    for cost in costs:
        other = Hotel.of(hotel.problem.model_copy(update={"walk_cost": cost}))
        hurdles = hurdle_policy(other)
        both = _outcomes(result, other, [hurdles._replace(terms=terms), hurdles])
        columns.append(np.array(both) @ [1, -1])
    gains, walks = np.stack(columns, axis=-1)
    found = _alternatives(result, gains, walks, costs.index(given))
    products = products_of(result)
    caption = f"The more a walk costs, the less the hotel overbooks, with or without {products}."
    labels = list(map(money, costs))
    listing = found.listing("By the cost of a walk", "A walked room costs", labels, caption)
    return _Finding("the cost of a walk", listing if found.is_settled else None)


def _premiums(result: HotelResult) -> Iterator[_Finding]:
    """Yields each offer's fitted curve, which is the search's own if there was one."""
    hotel, hurdles, *_, curves, settings = result.workings
    search = premium_search(hotel, hurdles, settings.search.samples(hotel.work))
    for name, chosen in result.premium.items():
        if chosen is None or len(search.grids[name]) < 2:
            continue
        curve = curves.get(name) or search.curve(result.premium, name)
        gains = result.gain + curve.gains - np.interp(chosen, curve.premiums, curve.gains)
        what = "discount" if hotel.problem.offers[name].any_of else "premium"
        low, high = (f"{100 * each:.6g}%" for each in curve.plausible)
        doubt = f", which cannot tell {low} to {high} from the best" if low != high else ""
        caption = (
            f"A higher {what} wins more guests, but each costs more. The curve is fitted to "
            f"simulations of several {what}s{doubt}."
        )
        mark = Mark(
            f"{'Chosen' if name in curves else 'Given'}: {100 * chosen:.6g}%",
            100 * chosen,
            result.gain,
        )
        series, title = (
            [Series("Gain", 100 * curve.premiums, gains)],
            f'The gain by the {what} of "{name}"',
        )
        axis = f"{capitalized(what)} (%)"
        chart = Chart(title, axis, f"Gain ({MONEY})", series, [mark], caption)
        yield _Finding(f'the {what} of "{name}"', chart if curve.is_settled else None)
