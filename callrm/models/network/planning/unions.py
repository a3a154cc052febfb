"""Which pools of several resources get a program."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy.sparse.csgraph import connected_components

from callrm.numerics.arrays import incidence
from callrm.probability import Floats

Pool = frozenset[int]
Route = tuple[int, ...]
_MOST_CUTS = 8


def choose_pools(alternatives: list[list[Route]], prices: Floats, most_unions: int) -> list[Pool]:
    """Returns the unions of resources that get a program, from the ways the seller can choose."""
    cuts = sorted({cut for routes in alternatives for cut in _cuts(routes, prices)}, key=sorted)
    families = (_with_unions(family, prices, most_unions) for family in _overlapping(cuts))
    return [pool for family in families for pool in family]


def _cuts(routes: list[Route], prices: Floats) -> list[Pool]:
    """The least sets of several resources, of which every one of these ways takes a seat."""
    shared = set.intersection(*map(set, routes))
    rests = [[resource for resource in route if resource not in shared] for route in routes]
    if math.prod(map(len, rests)) <= _MOST_CUTS:
        found = set(map(frozenset, product(*rests)))
    else:
        # Take the first legs together, then the second ones, and also the scarcest.
        places = range(max(map(len, rests)))
        found = {frozenset(rest[min(at, len(rest) - 1)] for rest in rests) for at in places}
        found.add(frozenset(max(rest, key=prices.__getitem__) for rest in rests))
    return [cut for cut in found if not any(other < cut for other in found)]


def _overlapping(cuts: list[Pool]) -> Iterator[list[Pool]]:
    """Yields the cuts, in families that are connected by shared resources."""
    if cuts:
        matrix = incidence(cuts, max(map(max, cuts)) + 1)
        count, labels = connected_components(matrix @ matrix.T, directed=False)
        yield from ([cuts[at] for at in np.flatnonzero(labels == label)] for label in range(count))


def _with_unions(cuts: list[Pool], prices: Floats, most: int) -> list[Pool]:
    """Returns the unions of overlapping cuts, or only the scarce ones if there are too many.

    A program for each of many similar pools would count the same shortage many times.
    """
    found = list(cuts)
    for pool in found:
        found += sorted({pool | cut for cut in cuts if cut & pool}.difference(found), key=sorted)
        if len(found) > len(cuts) + most:
            break
    else:
        return found
    lowest = {cut: prices[list(cut)].min().round(9) for cut in cuts}
    scarce = [
        frozenset().union(*family)
        for level in sorted(set(lowest.values()))
        for family in _overlapping([cut for cut in cuts if lowest[cut] >= level])
    ]
    return list(dict.fromkeys(cuts + scarce))
