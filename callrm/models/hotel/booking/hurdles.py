"""What one more guest costs on a night: its bid price, or to a hotelier its hurdle rate.

Each room that may be wanted on a night has a value there: a request's is its price, and a callable
booking's is what calling it would cost. A stay of several nights spreads its value over them in
proportion to their bid prices. With N(v) the rooms that are firmly booked or wanted at a value
above v, the last room of a night with C rooms is worth, in hindsight and on average,

    the integral over v of P(N(v) >= C).

The integral ends at the cost c of making room in another way, by a walk or by the guest's own call.

With room types, a pool's N(v) is its own rooms plus, from each pool inside it, the lesser of that
pool's N(v) and its C. A guest's integrand is the largest chance over her pool and those around it.

No seller has that hindsight of the no-shows, which come after the last request. So, like a
newsvendor, it keeps a safety margin of rooms against a request that is worth little beside the cost
of a walk, and overbooks for one that is worth nearly as much.
"""

import math

from callrm.models.hotel.booking.chances import capped, chance_of_at_least, is_far_above
from callrm.models.hotel.booking.outlook import (
    CLASSES,
    FIRM,
    MEAN,
    MOST,
    SKEW,
    VALUE,
    VARIANCE,
    Outlook,
)
from callrm.models.hotel.booking.policy import Policy
from callrm.numerics.arrays import Records
from callrm.numerics.compiler import inlined, subroutine, unsigned
from callrm.probability import Floats

_OWN, _INSIDE, _RESULT = range(3)
"""The parts of a pool's sums: its own rooms, those from the pools inside it, and the integral."""
_COST, _CHANCE = range(2)
_NOTHING = 1e-9
_PARTY_POINTS = 3


@inlined
def _with_margin(
    mean: float, variance: float, margin: float, low: float, high: float
) -> tuple[float, float]:
    """Returns the rooms wanted at values from `low` to `high`, which are shares of a walk's cost.

    The margin falls evenly between those. What it explains is taken out of the variance.
    """
    low, high, squared = min(low, 1.0), min(high, 1.0), min(margin * margin, max(variance, 0.0))
    squared = squared if low < 1 else 0.0
    explained = squared * (1 - (high - low) ** 2) / 3
    return mean + math.sqrt(squared) * (1 - low - high), variance - explained


@inlined
def _raise_chances(
    sums: Floats,
    pools: Records,
    free: Floats,
    margins: Floats,
    guest: int,
    taken: float,
    low: float,
    high: float,
) -> None:
    """Works out each pool's chance of being full, from the smallest to the largest.

    The `guest`'s pool, and each around it, has so many rooms `taken` by her companions.
    """
    root = unsigned(pools[unsigned(guest)].root)
    for pool in range(unsigned(pools[root].first), unsigned(root + 1)):
        own, inside, parent = sums[pool, _OWN], sums[pool, _INSIDE], pools[pool].parent
        mean, variance = own[MEAN] + inside[MEAN], own[VARIANCE] + inside[VARIANCE]
        skew, most = own[SKEW] + inside[SKEW], own[MOST] + inside[MOST]
        inside[MEAN] = inside[VARIANCE] = inside[SKEW] = inside[MOST] = 0.0
        rooms = free[pool] - (taken if pools[pool].first <= guest <= pool else 0.0)
        if not is_far_above(rooms - margins[pool], mean, variance):
            centre, rest = _with_margin(mean, variance, margins[pool], low, high)
            chance = chance_of_at_least(rooms, centre, rest, skew, most)
            sums[pool, _RESULT, _CHANCE] = max(sums[pool, _RESULT, _CHANCE], chance)
        if parent >= 0:
            outer = sums[unsigned(parent), _INSIDE]
            if most > rooms:
                mean, variance, skew = capped(rooms, mean, variance, skew)
            outer[MEAN] += mean
            outer[VARIANCE] += variance
            outer[SKEW] += skew
            outer[MOST] += min(most, rooms)


@subroutine
def _integrate(
    wanted: Floats,
    classes: int,
    sums: Floats,
    pools: Records,
    free: Floats,
    margins: Floats,
    guest: int,
    taken: float,
    late: float,
    ceiling: float,
    walk: float,
) -> None:
    """Leaves in `sums` the integral up to the `ceiling`, for each pool with the guest's root.

    The arrays are one night's, and a share `late` of its stage has passed.
    """
    root = pools[unsigned(guest)].root
    tree = range(unsigned(pools[unsigned(root)].first), unsigned(root + 1))
    for pool in tree:
        for moment in range(4):
            sums[pool, _OWN, moment] = sums[pool, _RESULT, moment] = 0.0
    early, above, scale = 1 - late, ceiling, 1 / min(walk, ceiling + _NOTHING)
    # A last turn, without a class, takes the integral down to 0.
    for n in range(CLASSES - 1, -2, -1):
        rooms, value = 0.0, 0.0
        if n >= 0:
            if not (classes >> n) & 1:
                continue
            for pool in tree:
                own = wanted[unsigned(n), pool]
                rooms += early * own[0, MEAN] + late * own[1, MEAN]
                value += early * own[0, VALUE] + late * own[1, VALUE]
            if rooms < _NOTHING:
                continue
            value /= rooms
        if value < above:
            _raise_chances(sums, pools, free, margins, guest, taken, value * scale, above * scale)
            if sums[unsigned(root), _RESULT, _CHANCE] == 1:
                value = 0.0
            for inner in range(root, pools[unsigned(root)].first - 1, -1):
                result, parent = sums[unsigned(inner), _RESULT], pools[unsigned(inner)].parent
                if parent >= 0:
                    result[_CHANCE] = max(result[_CHANCE], sums[unsigned(parent), _RESULT, _CHANCE])
                result[_COST] += result[_CHANCE] * (above - value)
            above = value
        if above <= 0:
            return
        for pool in tree:
            own, total = wanted[unsigned(n), pool], sums[pool, _OWN]
            for moment in range(MOST):
                total[moment] += early * own[0, moment] + late * own[1, moment]
            total[MOST] += own[0, MOST]


@inlined
def _lateness(outlook: Outlook, night: int, time: float) -> float:
    """Returns the share of the night's stage that has passed."""
    start, end = outlook.stages[night, 0], outlook.stages[night, 1]
    return float((time - start) / (end - start))


@inlined
def _integrate_night(
    policy: Policy, outlook: Outlook, night: int, pool: int, time: float, taken: int, ceiling: float
) -> None:
    _integrate(
        outlook.wanted[night],
        outlook.classes[night],
        outlook.sums,
        policy.pools,
        outlook.free[night],
        outlook.margins[night],
        pool,
        float(taken),
        _lateness(outlook, night, time),
        ceiling,
        # It is one of the cheapest guests who would be walked.
        policy.walk_cost + policy.usual_rates[night] / 2,
    )


@inlined
def unbooked(policy: Policy, outlook: Outlook, night: int, pool: int) -> float:
    """Returns the rooms that a pool could still sell for the night, if nobody cancelled."""
    rooms = math.inf
    while pool >= 0:
        rooms = min(rooms, outlook.free[night, pool] - outlook.held[night, pool])
        pool = policy.pools[pool].parent
    return rooms


@subroutine
def _overflow_chance(
    policy: Policy, outlook: Outlook, night: int, guest: int, time: float, taken: int
) -> float:
    """Returns the chance that the firm bookings alone leave no room for one more guest."""
    pools, sums, firm = policy.pools, outlook.sums, outlook.wanted[night, FIRM]
    root, late = pools[guest].root, _lateness(outlook, night, time)
    for pool in range(pools[root].first, root + 1):
        for moment in range(MOST):
            sums[pool, _OWN, moment] = (1 - late) * firm[pool, 0, moment] + late * firm[
                pool, 1, moment
            ]
        sums[pool, _OWN, MOST], sums[pool, _RESULT, _CHANCE] = firm[pool, 0, MOST], 0.0
    _raise_chances(
        sums, pools, outlook.free[night], outlook.margins[night], guest, float(taken), 1.0, 1.0
    )
    chance = 0.0
    while guest >= 0:
        chance, guest = max(chance, sums[guest, _RESULT, _CHANCE]), pools[guest].parent
    return chance


@inlined
def room_cost(
    policy: Policy, outlook: Outlook, night: int, pool: int, time: float, rooms: int, ceiling: float
) -> tuple[float, float]:
    """Returns the mean cost of so many more `rooms`, and their mean chance of causing a walk."""
    cost, risk, done = 0.0, 0.0, 0
    # The cost jumps where the books overflow, so the rooms on each side are averaged apart.
    safe = int(min(max(unbooked(policy, outlook, night, pool), 0), rooms))
    for size in (safe, rooms - safe):
        points = min(size, _PARTY_POINTS)
        for point in range(points):
            taken = done + int((point + 0.5) * size / points)
            _integrate_night(policy, outlook, night, pool, time, taken, ceiling)
            cost += outlook.sums[pool, _RESULT, _COST] * size / points
            if taken >= safe:
                risk += _overflow_chance(policy, outlook, night, pool, time, taken) * size / points
        done += size
    return cost / rooms, risk / rooms


@inlined
def renew_bid_prices(policy: Policy, outlook: Outlook, night: int, day: int) -> None:
    """Sets the night's bid price in each pool, as of the morning of `day`."""
    # A dear walk would give one night all the value of the stays that cross it.
    ceiling = 4 * policy.usual_rates[night]
    for pool in range(len(policy.pools) - 1, -1, -1):
        if policy.pools[pool].parent < 0:
            _integrate_night(policy, outlook, night, pool, float(day), 0, ceiling)
        outlook.bid_prices[night, pool] = outlook.sums[pool, _RESULT, _COST]
