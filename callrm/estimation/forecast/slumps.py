"""The months in which business collapsed, and which therefore say nothing of a usual year."""

import numpy as np
from scipy import ndimage

from callrm.probability import Flags, Floats

_PERIOD, _PERIODS_A_YEAR, _PERIODS_A_QUARTER = 14, 26, 7
_SHARE = 0.5


def find_slumps(seen: Floats, expected: Floats) -> Flags:
    """Returns whether each day lies in a quarter with clearly under half of another year's counts.

    The counts are `seen` on consecutive days, and are compared for each unit that was `expected`.
    A quarter that is below only later years is no slump if another year was like it, because the
    business has then grown since.
    """
    days = len(seen)
    seen, expected = (by_period(each, _PERIOD) for each in (seen, expected))
    ratios = seen / (expected + 1e-9)
    fell, rose, has_peer = np.zeros((3, len(seen)), bool)
    for shift in range(_PERIODS_A_YEAR, len(seen), _PERIODS_A_YEAR):
        # Two years are compared only as far as both were open.
        shared = np.minimum(expected[shift:], expected[:-shift])
        later, earlier = (
            ndimage.convolve1d(shared * each, np.ones(_PERIODS_A_QUARTER), mode="constant")
            for each in (ratios[shift:], ratios[:-shift])
        )
        margin = np.sqrt(later + earlier + 1)
        is_lower, is_higher = later + margin < _SHARE * earlier, earlier + margin < _SHARE * later
        fell[shift:] |= is_lower
        rose[:-shift] |= is_higher
        is_alike = np.minimum(later, earlier) > _SHARE * np.maximum(later, earlier)
        has_peer[shift:] |= is_alike
        has_peer[:-shift] |= is_alike
    found = ndimage.maximum_filter1d(fell | rose & ~has_peer, _PERIODS_A_QUARTER)
    return np.repeat(found, _PERIOD)[-days:]


def by_period(daily: Floats, days: int) -> Floats:
    """Returns the totals of periods of so many days, of which the last ends with the last day."""
    return np.asarray(np.pad(daily, (-len(daily) % days, 0)).reshape(-1, days).sum(axis=1))
