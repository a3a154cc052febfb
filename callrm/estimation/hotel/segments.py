"""Segments: a log's channels, divided by lead time, since early and late bookers differ."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.stays import Stays
from callrm.probability import Floats, Integers

LONGEST_LEAD = 365
"""An earlier booking counts as made so many days ahead."""
_BANDS = (3, 14, 45, 120)
"""The last lead time of each."""
_SMALLEST_SHARE = 0.03
_SMALLEST_BLOCK = 5
"""In rooms that are booked together."""
_MOST_CHANNELS, _FEWEST_BOOKINGS = 5, 100
_OTHERS, _BLOCKS = "other", "blocks"


class Segments(NamedTuple):
    names: list[str]
    table: Integers
    """At [channel, lead time], the segment. The last channel stands for the blocks of rooms."""
    has_blocks: bool

    def of(self, stays: Stays) -> Integers:
        is_block = (stays.party_rooms >= _SMALLEST_BLOCK) & self.has_blocks
        lead = (stays.arrival - stays.booked).clip(max=LONGEST_LEAD)
        return np.asarray(self.table[np.where(is_block, -1, stays.channel), lead])


def find_segments(past: Stays, channels: list[str]) -> Segments:
    """Returns the segments, each with at least 3% of the room-nights that were asked for."""
    weights = past.rooms * past.nights / (past.rooms @ past.nights)
    least = max(_SMALLEST_SHARE, _FEWEST_BOOKINGS / len(past))
    is_block = past.party_rooms >= _SMALLEST_BLOCK
    has_blocks = bool(least <= weights[is_block].sum() <= 1 - least)
    kinds = np.where(is_block & has_blocks, len(channels), past.channel)
    shares = np.zeros((len(channels) + 1, LONGEST_LEAD + 1))
    np.add.at(shares, (kinds, (past.arrival - past.booked).clip(max=LONGEST_LEAD)), weights)
    totals = shares.sum(axis=1)
    large = [n for n in np.argsort(-totals)[:_MOST_CHANNELS] if totals[n] >= least] or [
        totals.argmax()
    ]
    small = np.setdiff1d(np.arange(len(totals)), large)
    # A point would divide the keys of a scenario.
    titles = [*(name.replace(".", " ") or "guests" for name in channels), _BLOCKS]
    groups = [(titles[n], [n]) for n in large]
    if totals[small].sum() >= least:
        groups.append((_OTHERS, list(small)))
    else:
        # Too few for a segment, they join the largest channel that is not one of blocks.
        min(groups, key=lambda group: group[1] == [len(channels)])[1].extend(small)
    names, table = list[str](), np.zeros(shares.shape, int)
    for title, members in groups:
        edges = _bands(shares[members].sum(axis=0), least)
        for first, end in zip([0, *edges], [*edges, LONGEST_LEAD + 1], strict=True):
            table[members, first:end] = len(names)
            days = f"{first}-{end - 1}" if end <= LONGEST_LEAD else f"{first}+"
            name = f"{title} {days} days" if edges else title
            names.append(f"{name} {len(names) + 1}" if name in names else name)
    return Segments(names, table, has_blocks)


def _bands(shares: Floats, least: float) -> list[int]:
    """Returns the lead times at which another segment starts."""
    edges = [0]
    for last in _BANDS:
        if min(shares[edges[-1] : last + 1].sum(), shares[last + 1 :].sum()) >= least:
            edges.append(last + 1)
    return edges[1:]
