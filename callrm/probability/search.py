"""Global search over a price, and over a price and a whole limit together.

The one-dimensional methods are written out because importing scipy.optimize would take longer
than everything else in a typical run.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import pairwise

import numpy as np

from callrm.probability import Floats

Function = Callable[[float], float]
Grid = list[list[float]]
"""Rising points, in pieces that share their ends. A function is smooth within a piece."""

TIE = 1e-9
"""Revenues within this relative distance are the same revenue."""

_GOLDEN = (3 - math.sqrt(5)) / 2
_PRECISION = 1e-6


def improves(revenue: float, base: float) -> bool:
    """Returns whether `revenue` beats `base` by more than rounding."""
    return revenue - base > TIE * max(abs(base), abs(revenue))


def seats_to_open(margins: Floats, scale: float) -> int:
    """Returns how many seats come before the first whose margin is negative beyond rounding.

    A margin is a seat's value given that it is asked for, so the answer is the same on every
    machine even where revenue is flat. `scale` is the size of a fare.
    """
    losing = margins < -1e-12 * scale
    return first if len(losing) and losing[first := int(losing.argmax())] else len(margins)


def best_of_limits(margins: Floats, revenue: Floats, scale: float) -> int:
    """Returns the best booking limit: that of `seats_to_open`, unless a later peak is higher."""
    limit, peak = seats_to_open(margins, scale), int(revenue.argmax())
    if improves(revenue[peak], revenue[limit]):
        return peak + seats_to_open(margins[peak:], scale)
    return limit


def finer(grid: Grid, parts: int) -> Grid:
    """Returns the grid with each of its steps cut into `parts`."""
    steps = [np.arange((len(points) - 1) * parts + 1) / parts for points in grid]
    return [np.interp(at, range(len(p)), p).tolist() for at, p in zip(steps, grid, strict=True)]


def make_grid(
    lower: float,
    upper: float,
    kinks: Iterable[float] = (),
    landmarks: Iterable[float] = (),
    steps: int = 8,
) -> Grid:
    """Returns about `steps` even steps, cut at the `kinks`, with `landmarks` for detail."""
    if upper <= lower:
        return [[lower]] if upper == lower else []
    ends = sorted({lower, upper, *(kink for kink in kinks if lower < kink < upper)})
    marks = sorted(landmarks)
    pieces = []
    for start, end in pairwise(ends):
        count = max(2, round(steps * (end - start) / (upper - lower)))
        points = [start + (end - start) * step / count for step in range(count)] + [end]
        inside = [mark for mark in marks if start < mark < end]
        # Landmarks as far apart as the even steps would only repeat them.
        if inside and inside[-1] - inside[0] < (end - start) / 2:
            points += inside
        pieces.append(sorted(set(points)))
    return pieces


def climb(function: Function, left: float, best: float, right: float, precision: float) -> float:
    """Returns the peak between `left` and `right` by Brent's method, starting from `best`."""
    if right - left <= 2 * precision:
        return best
    if best in (left, right):
        inside = best + precision if best == left else best - precision
        if function(inside) <= function(best):
            return best
        best = inside
    second, third = sorted((left, right), key=function, reverse=True)
    step = earlier = right - left
    while max(best - left, right - best) > 2 * precision:
        room = (left if best - left > right - best else right) - best
        jump = _to_vertex(function, best, second, third)
        if abs(jump) < abs(earlier) / 2 and left < best + jump < right:
            earlier, step = step, jump
        else:
            earlier, step = room, _GOLDEN * room
        cramped = min(abs(step), best + step - left, right - best - step) < precision
        trial = best + (math.copysign(precision, room) if cramped else step)
        if function(trial) > function(best):
            left, right = (best, right) if trial > best else (left, best)
        else:
            left, right = (left, trial) if trial > best else (trial, right)
        best, second, third = sorted((best, trial, second, third), key=function, reverse=True)[:3]
    return best


def _to_vertex(function: Function, best: float, second: float, third: float) -> float:
    """Returns the step from `best` to the vertex of the parabola through three points."""
    near = (best - second) * (function(best) - function(third))
    far = (best - third) * (function(best) - function(second))
    if near == far:
        return math.inf
    return ((best - third) * far - (best - second) * near) / (2 * (near - far))


def _peaks(function: Function, grid: Grid, precision: float = _PRECISION) -> Iterator[float]:
    """Yields the position of each local maximum that the grid shows."""
    precision *= grid[-1][-1] - grid[0][0]
    for points in grid:
        for left, point, right in zip(
            [points[0], *points[:-1]], points, [*points[1:], points[-1]], strict=True
        ):
            # Only the first point of a plateau counts.
            rises = left == point or function(point) > function(left)
            if rises and function(point) >= function(right):
                yield climb(function, left, point, right, precision)


def maximize(function: Function, grid: Grid, precision: float = _PRECISION) -> float:
    """Returns the point with the highest value, after climbing every peak on the grid."""
    function = cache(function)
    return max(_peaks(function, grid, precision), key=function)


def rough_maximum(function: Function, lower: float, upper: float, hint: float | None) -> float:
    """Returns nearly the highest value between two bounds, in about a dozen calls."""
    function = cache(function)
    inside = [hint] if hint is not None and lower < hint < upper else []
    points = sorted({*np.linspace(lower, upper, 6).tolist(), *inside})
    return function(maximize(function, [points], 2e-3))


def _stays_below(function: Function, point: float, grid: Grid, level: float) -> bool:
    """Returns whether a smooth function's peak is close by, and not even half way up to `level`."""
    steps = (step for points in grid for step in pairwise(points) if step[0] <= point <= step[1])
    reach = min(right - left for left, right in steps) / 2
    if not any(points[0] < point - reach and point + reach < points[-1] for points in grid):
        return False
    left, middle, right = (function(point + side * reach / 200) for side in (-1, 0, 1))
    slope, bend = (right - left) / 2, 2 * middle - left - right
    return abs(slope) < 100 * bend and slope**2 / bend < level - middle


def best_policy(
    revenue: Callable[[int, float], float],
    best_limit: Callable[[float], int],
    grid: Grid,
    most: int,
    is_smooth: bool = False,
) -> tuple[int, float]:
    """Returns the limit up to `most` and the price that together earn the most.

    Both functions are called often for the same price, so they should share a cache.
    Revenue at each price's best limit is scalloped, with a small peak for every limit. So the
    search climbs it only to find where to start, and then walks from limit to limit, giving
    each its own best price. If revenue `is_smooth` within the grid's pieces, a parabola shows
    most limits to be hopeless without that search.
    """
    best_limit = cache(best_limit)

    @cache
    def envelope(price: float) -> float:
        return revenue(best_limit(price), price)

    @cache
    def priced(limit: int) -> tuple[float, float]:
        price = maximize(partial(revenue, limit), grid)
        return revenue(limit, price), price

    price, *lower = sorted(_peaks(envelope, grid), key=envelope, reverse=True)
    level, limit = envelope(price), best_limit(price)
    # A lower peak at the end of a piece is mostly just the foot of the next piece's hill.
    ends = {end for points in grid for end in (points[0], points[-1])}
    for start in [price, *[peak for peak in lower if peak not in ends][:3]]:
        for direction in (1, -1):
            other = best_limit(start) + direction
            may_skip = is_smooth and 0 <= other <= most and len(grid[0]) > 1
            if may_skip and _stays_below(partial(revenue, other), start, grid, level):
                continue
            while 0 <= other <= most and priced(other)[0] > level + 1e-13 * abs(level):
                (level, price), limit = priced(other), other
                other += direction
    # Among limits that earn the same, the model's own rule decides.
    return (best_limit(price) if envelope(price) >= revenue(limit, price) else limit), price


def choose_policy(
    revenue: Callable[[int, float | None], float],
    best_limit: Callable[[float | None], int],
    grid: Grid,
    most: int | None,
    limit: int | None,
    price: float | None,
    is_smooth: bool = False,
) -> tuple[int, float | None]:
    """Returns the best limit and recall price, holding either fixed if it is given.

    A price of None stands for no callables, which is the answer where they gain nothing.
    Without `most`, the limit is always that of `best_limit`, as a heuristic needs.
    """

    def limit_at(price: float | None) -> int:
        return best_limit(price) if limit is None else limit

    if price is not None or not grid:
        return limit_at(price), price
    if limit is None and most is not None:
        best = best_policy(revenue, best_limit, grid, most, is_smooth)
    else:
        price = maximize(lambda price: revenue(limit_at(price), price), grid)
        best = limit_at(price), price
    plain = limit_at(None), None
    return best if improves(revenue(*best), revenue(*plain)) else plain


def curve_points(grid: Grid, chosen: float | None, steps: int = 60) -> list[float]:
    """The prices at which to draw a curve: even steps, the grid's kinks and the `chosen` one."""
    if not grid:
        return []
    even = np.linspace(grid[0][0], grid[-1][-1], steps + 1).tolist()
    return sorted({*even, *(piece[0] for piece in grid), *([] if chosen is None else [chosen])})


def find_root(function: Function, left: float, right: float, precision: float = 1e-13) -> float:
    """Returns a zero of `function` between `left` and `right`, by the Illinois method."""
    at_left, at_right = function(left), function(right)
    if at_left == 0:
        return left
    while at_right != 0 and abs(right - left) > precision * max(abs(left), abs(right), 1e-3):
        trial = right - at_right * (right - left) / (at_right - at_left)
        if not min(left, right) < trial < max(left, right):
            trial = (left + right) / 2
        at_trial = function(trial)
        if np.sign(at_trial) == np.sign(at_right):
            at_left /= 2
        else:
            left, at_left = right, at_right
        right, at_right = trial, at_trial
    return right
