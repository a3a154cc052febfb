"""A reservations desk that has only the morning's controls, and follows them all day."""

from collections.abc import Callable

import numpy as np

from callrm.models.hotel.morning.controls import PATTERN_NIGHTS, Controls
from callrm.numerics.arrays import Records
from callrm.probability import Flags, Floats, Integers

Desk = Callable[[Controls, Records, Integers], Flags]
"""A function that says which of a day's requests, each for a type of room, are accepted."""


def by_hurdle_rates(controls: Controls, asked: Records, types: Integers) -> Flags:
    """Accepts the requests that pay their hurdle, with its rise, and are within the limits."""
    listed = _listed(controls, asked, controls.longest)
    hurdle, delta, ceiling, most = controls.ladders(asked["arrival"], listed, types)
    prices, rooms = asked["price"] * listed / asked["nights"], asked["rooms"]

    def pays(n: int, sold: int) -> bool:
        rise = delta[n] * np.minimum(sold + np.arange(rooms[n]), ceiling[n]).mean()
        return bool(sold + rooms[n] <= most[n] and prices[n] >= hurdle[n] + rise)

    return _within_limits(controls, asked, types, pays)


def by_restrictions(levels: Floats, controls: Controls, asked: Records, types: Integers) -> Flags:
    """Accepts the requests that are open at their rate level, and are within the limits.

    A request has the dearest of the `levels` that its rate reaches, or else the cheapest.
    """
    rates, levels = asked["price"] / asked["nights"] / controls.factors[types], np.sort(levels)
    own = (np.searchsorted(levels, rates + 1e-9) - 1).clip(0)
    listed = _listed(controls, asked, PATTERN_NIGHTS)
    is_open = controls.open_levels(asked["arrival"], listed, types, levels)
    return _within_limits(controls, asked, types, lambda n, _: is_open[n, own[n]])


def _listed(controls: Controls, asked: Records, longest: int) -> Integers:
    """Returns the length of stay under which each request is looked up."""
    longest_listed = np.maximum(controls.policy.min_nights[asked["arrival"]], longest)
    return np.asarray(np.minimum(asked["nights"], longest_listed))


def _within_limits(
    controls: Controls, asked: Records, types: Integers, pays: Callable[[int, int], bool]
) -> Flags:
    """Answers the requests in turn. `pays` takes an index, and the rooms sold for that arrival."""
    (spare, sold), accepted = np.zeros((2, *controls.policy.counts.shape), int), []
    ends = asked["arrival"] + asked["nights"]
    cells = [
        (slice(*each[:2]), each[2]) for each in zip(asked["arrival"], ends, types, strict=True)
    ]
    for at in cells:
        spare[at] = 1
    spare[spare > 0] = controls.spare_rooms(*np.nonzero(spare))
    for n, (at, rooms) in enumerate(zip(cells, asked["rooms"], strict=True)):
        accepted.append((sold[at] + rooms <= spare[at]).all() and pays(n, sold[at][0]))
        sold[at] += rooms * accepted[-1]
    return np.array(accepted, bool)
