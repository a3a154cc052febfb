"""The result as a recommendation. Only its hints name a flag, as a manager reads the rest."""

import math
from collections.abc import Iterable

from callrm.errors import counted, listed
from callrm.models.advice import Advice, advising, interval_clause, with_error, with_share
from callrm.models.cautions import Caution
from callrm.models.exhibits import money
from callrm.models.hotel.booking.policy import FLEXIBLE
from callrm.models.hotel.inputs.horizon import missing_share
from callrm.models.hotel.inputs.hotel import NEVER
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.solver import HotelResult

_MANY_WALKS = 0.01
"""The share of the rooms, on an average night, above which walks get a warning."""
_HINTS = ("For today's sheet, run callrm today, or open today.xlsx in the folder of --detail.",)


def notice_text(days: int) -> str:
    return f"{counted(days, 'day')} before arrival" if days else "on the day of arrival"


def _rooms(mean: float) -> str:
    return f"{mean:,.{1 if mean >= 1 else 2}f}"


def made_offers(result: HotelResult) -> dict[str, float]:
    """Returns the premium of each offer that the policy makes to anyone."""
    hotel, terms = result.workings.hotel, result.workings.policy.terms
    return {
        name: premium
        for name, premium in result.premium.items()
        if premium is not None and terms["share"][hotel.has_offer(name)].any()
    }


def product_name(problem: HotelProblem, names: Iterable[str] = ()) -> str:
    """Returns what these offers, or else all, are called: callable rooms, flexible ones or both."""
    offers = [problem.offers[name] for name in names or problem.offers]
    kinds = sorted({"flexible" if each.any_of else "callable" for each in offers})
    return f"{' and '.join(kinds)} rooms" if kinds else "offers"


def products_of(result: HotelResult) -> str:
    """Returns what the offers that were tried are called."""
    return product_name(result.workings.hotel.problem, made_offers(result))


def _offers(problem: HotelProblem, result: HotelResult) -> list[str]:
    """Returns each offer that is made in words, such as "callable rooms to all guests at ..."."""
    texts = []
    for name, premium in made_offers(result).items():
        offer, share = problem.offers[name], f"{100 * premium:.6g}% of the stay's price"
        names = [
            f'"{n}"' for n, each in problem.segments.items() if name in problem.offers_of(each)
        ]
        guests = "all" if len(names) == len(problem.segments) else listed(names)
        terms = f"a premium of {share}, with calls made"
        if offer.any_of:
            *first, last = (each.strip() for each in offer.any_of.split("|"))
            types = f"{', '.join(first)} or {last}" if first else last
            terms = f"a discount of {share}, with the type ({types}) told"
        product = product_name(problem, [name])
        texts.append(f"{product} to {guests} guests at {terms} {notice_text(offer.notice)}")
    return texts


def _unsettled(result: HotelResult) -> list[str]:
    """Returns a sentence for each premium that the samples leave open."""
    offers = result.workings.hotel.problem.offers
    return [
        f"The samples cannot rank the {'discounts' if offers[name].any_of else 'premiums'} of "
        f'"{name}" from {100 * curve.plausible[0]:.6g}% to {100 * curve.plausible[1]:.6g}%, so any '
        "of them will do."
        for name, curve in result.workings.curves.items()
        if not curve.is_settled
    ]


def advice(problem: HotelProblem, result: HotelResult) -> Advice:
    offers, means = _offers(problem, result), result.workings.means
    if not result.pays:
        revenue = with_error(result.base_revenue, float(means["base_revenue"].error))
        sentences = [
            *_refusal(problem, result, offers),
            f"Expected revenue is {revenue}, with {_rooms(result.base_walks)} rooms walked and an "
            f"occupancy of {result.base_load_factor:.1%}.",
            *_upgrades(float(means["base_upgrades"].value)),
            *_control(result, result.base_revenue),
        ]
        return advising(sentences, _plan(problem, {}), result.base_revenue, _HINTS)
    avoided = means["more_walks"]
    change = "avoid" if avoided.value <= 0 else "add"
    shares = [problem.offers[name].share(premium) for name, premium in result.premium.items()]
    agreeing = " and ".join(f"{100 * each:.3g}%" for each in shares if each)
    counts = {"are called": result.expected_calls, "are sold as flexible": result.expected_flexible}
    taken = [f"{_rooms(count)} rooms {what}" for what, count in counts.items() if count]
    sentences = [
        f"Offer {'; and '.join(offers)}.",
        *_unsettled(result),
        f"The gain is {with_share(result.gain, result.base_revenue)} in all, for arrivals up to "
        f"{problem.last_arrival}{interval_clause(result.gain, result.gain_error)}. "
        f"This assumes that {agreeing} of those guests agree.",
        f"About {' and '.join(taken) or 'no rooms are called'}. The offers {change} "
        f"{_rooms(abs(avoided.value))} walks (standard error {_rooms(avoided.error)}), leaving "
        f"{_rooms(result.expected_walks)} instead of {_rooms(result.base_walks)}.",
        f"Expected revenue is {with_error(result.expected_revenue, result.revenue_error)}, "
        f"against {money(result.base_revenue)} without {products_of(result)}.",
        *_upgrades(result.expected_upgrades),
        *_control(result, result.expected_revenue),
    ]
    if unmade := [f'"{name}"' for name, own in zip(problem.offers, shares, strict=True) if not own]:
        sentences.insert(2, f"Do not make the offer {listed(unmade)}, which gains nothing.")
    return advising(sentences, _plan(problem, result.premium), result.expected_revenue, _HINTS)


def _refusal(problem: HotelProblem, result: HotelResult, offers: list[str]) -> list[str]:
    products = products_of(result)
    if not problem.offers:
        return [
            "The hotel makes no callable or flexible offer, so this plan is for plain bookings."
        ]
    if not offers:
        return [f"Do not offer {products}: they gain nothing here."]
    gain, least = with_error(result.gain, result.gain_error), problem.least_gain
    if result.gain < -2 * result.gain_error:
        why = f"That would lose {with_error(-result.gain, result.gain_error)}."
    elif least:
        why = f"The gain of {gain} is not clearly above the {money(least)} that it must bring."
    else:
        why = f"The gain of {gain} cannot be told from none."
    return [
        f"Do not offer {products}.",
        f"The trial offered {'; and '.join(offers)}.",
        why,
    ]


def _upgrades(rooms: float) -> list[str]:
    return [f"About {_rooms(rooms)} rooms are upgraded for free."] if rooms else []


def _control(result: HotelResult, revenue: float) -> list[str]:
    held, left = result.workings.hotel.on_hand, result.hindsight_bound - revenue
    by_type = " by room type" if len(result.workings.hotel.problem.room_types) > 1 else ""
    sentences = [
        "Accept a stay if its price covers the hurdle rates of its nights. Today's sheet lists "
        f"them{by_type}, and is renewed each morning from the bookings on hand."
    ]
    if (limit := result.advised.limit) < math.inf:
        within = "fits" if limit == 1 else f"keeps the books within {limit:.1%} of the rooms"
        sentences = [
            f"Accept every request that {within}. In a trial on the same requests, that earned "
            "more here than hurdle rates did."
        ]
    if due := int((held["call_day"] == 0).sum()):
        sentences.append(f"It also says whether to call the {counted(due, 'guest')} due today.")
    elif (held["call_day"] < NEVER).any():
        sentences.append("No callable guest's notice is due today.")
    if result.advised.terms["share"][:, FLEXIBLE].any():
        sentences.append("Make a flexible offer only where the sheet shows it worth its discount.")
    share = f", or {left / revenue:.1%} more" if revenue > 0 else ""
    bound = with_error(result.hindsight_bound, result.hindsight_error)
    perfect = "A hotel that knew every request and cancellation in advance would earn"
    return [*sentences, f"{perfect} {bound}{share}."]


def _plan(problem: HotelProblem, premiums: dict[str, float | None]) -> HotelProblem:
    """Returns the problem that makes only these offers. Callable bookings on hand stay so."""
    made = {name: premium for name, premium in premiums.items() if premium is not None}
    offers = {
        name: each if name in made else each.model_copy(update={"participation": ((0.0, 0.0),)})
        for name, each in problem.offers.items()
    }
    bookings = {
        name: each.model_copy(update={"premium": problem.agreed_premium(each)})
        for name, each in problem.bookings.items()
    }
    policy = {f"premium_{name}": premium for name, premium in made.items()}
    return problem.model_copy(update={"offers": offers, "bookings": bookings, "policy": policy})


def cautions(problem: HotelProblem, result: HotelResult) -> list[Caution]:
    hotel, found = result.workings.hotel, list[Caution]()
    if early := missing_share(hotel):
        text = (
            f"{early:.0%} of the requests would have come before today, and no bookings are on "
            "hand, so the hotel looks emptier than it is; give the bookings, or an earlier today"
        )
        lead = f"Check the dates: {early:.0%} of the requests would have come before today."
        found.append(Caution(text, "early", lead))
    if not result.pays and _offers(problem, result):
        text = (
            "the offer does not clearly pay, so it is not advised, and today's sheet is "
            "without it; the columns still show what it would earn"
        )
        found.append(Caution(text, "unadvised"))
    walks = result.expected_walks if result.pays else result.base_walks
    if walks > max(_MANY_WALKS * hotel.rooms[hotel.reported].sum(), 1):
        text = (
            f"about {walks:,.0f} rooms are walked; if that is more than the hotel would bear, "
            f"the walk cost of {money(problem.walk_cost)} is too low, or it is overbooked already"
        )
        found.append(Caution(text, "walks"))
    return found
