"""What it costs to tell guests who booked either of several types theirs earlier."""

from collections.abc import Iterator

import numpy as np

from callrm.errors import listed
from callrm.models.advice import with_error
from callrm.models.exhibits import MONEY, Chapter, Listing, capitalized, money
from callrm.models.hotel.booking.estimates import outcomes
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.explain.advice import notice_text
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.sections import MOST_NIGHTS
from callrm.models.hotel.solver import HotelResult
from callrm.probability import Flags
from callrm.probability.moments import Mean

_NOTICES = (0, 1, 3, 7, 14)


def notice_chapters(result: HotelResult) -> Iterator[Chapter]:
    """Yields what an earlier notice costs, if any segment books either of several types."""
    hotel = result.workings.hotel
    is_either = hotel.pool_shares[:, hotel.pools.tree["own_type"] < 0].any(axis=1)
    is_asked = np.asarray(is_either & (hotel.means * hotel.to_come).any(axis=0))
    if is_asked.any():
        yield _notice_chapter(result, is_asked)


def _notices(hotel: Hotel, is_either: Flags, given: int) -> dict[int, str]:
    """Returns the notices to compare with their names, ending with one before any booking."""
    longest = int((hotel.lead[is_either, 1:] < 1).sum(axis=1).max())
    days = {given, *(each for each in _NOTICES if each <= min(longest, hotel.days - 1))}
    names = {each: notice_text(each) for each in sorted(days)}
    return names if max(days) >= longest else names | {MOST_NIGHTS: "on the day of booking"}


def _with_notice(policy: Policy, is_either: Flags, days: int) -> Policy:
    tariffs = policy.tariffs.copy()
    tariffs["notice"][is_either] = days
    return policy._replace(tariffs=tariffs)


def _notice_chapter(result: HotelResult, is_either: Flags) -> Chapter:
    """Returns the revenue by notice. The first of these segments names the assumed one."""
    hotel, policy = result.workings.hotel, result.advised
    given = int(policy.tariffs["notice"][is_either][0])
    notices = _notices(hotel, is_either, given)
    policies = [policy if n == given else _with_notice(policy, is_either, n) for n in notices]
    revenues, _ = outcomes(
        hotel, policies, result.workings.settings.alternative.samples(hotel.work)
    )
    (change := Mean()).add(revenues - revenues[:, [list(notices).index(given)]])
    revenue = result.expected_revenue if result.pays else result.base_revenue
    rows = list(zip(notices, notices.values(), change.value, change.error, strict=True))
    table = {
        "Types told": [capitalized(when) + ", as assumed" * (n == given) for n, when, *_ in rows],
        f"Revenue ({MONEY})": list(map(money, revenue + change.value)),
        "Change": ["" if n == given else money(more) for n, _, more, _ in rows],
        "Its standard error": ["" if n == given else money(error) for n, *_, error in rows],
    }
    names = listed([f'"{name}"' for name in np.compress(is_either, [*hotel.problem.segments])])
    changes = [
        f"{when} would {'gain' if more > 0 else 'cost'} {with_error(abs(more), error)}"
        for _, when, more, error in rows
        if abs(more) > 2 * error
    ]
    conclusion = f"The samples show no cost in telling {names} guests their type earlier."
    if changes:
        conclusion = f"Telling {names} guests their type {', and '.join(changes[:2])}."
    sentence = (
        f"The {names} guests book either of several types. The later they are told which, the "
        "more the hotel knows of the demand for each. Their own demand is held as assumed."
    )
    listing = Listing("By the notice for guests of either type", table)
    return Chapter("What an earlier notice costs", [sentence], [listing], [conclusion])
