"""Gauss-Legendre integration in panels, whose edges the caller puts where the integrand bends."""

from functools import cache

import numpy as np

from callrm.probability import Floats, Integers


@cache
def _rule(order: int) -> tuple[Floats, Floats]:
    """Returns the Gauss-Legendre nodes and weights on the interval from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def panels(edges: Floats, lower: float, upper: float, order: int = 8) -> tuple[Floats, Floats]:
    """Returns nodes and weights from `lower` to `upper`, in panels cut at the `edges`."""
    if upper <= lower:
        return np.zeros(0), np.zeros(0)
    cuts = np.concatenate(([lower], edges[(edges > lower) & (edges < upper)], [upper]))
    cuts.sort()
    nodes, weights = _rule(order)
    widths = (cuts[1:] - cuts[:-1])[:, None]
    return (cuts[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()


def panels_by_row(edges: Floats, upper: Floats) -> tuple[Integers, Floats, Floats]:
    """Returns the rows, nodes and weights of one integral a row, from 0 to its `upper`."""
    cuts = np.zeros((len(edges), edges.shape[1] + 2))
    cuts[:, 1:-1], cuts[:, -1] = np.minimum(np.maximum(edges, 0.0), upper[:, None]), upper
    cuts.sort()
    at = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
    (nodes, weights), lower = _rule(8), cuts[at][:, None]
    widths = cuts[:, 1:][at][:, None] - lower
    return at[0].repeat(len(nodes)), (lower + widths * nodes).ravel(), (widths * weights).ravel()
