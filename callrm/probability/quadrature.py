"""Gauss-Legendre integration in panels, whose edges the caller puts where the integrand bends."""

from functools import cache

import numpy as np

from callrm.probability import Floats


@cache
def _rule(order: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def panels(edges: Floats, lower: float, upper: float, order: int = 8) -> tuple[Floats, Floats]:
    """Nodes and weights from `lower` to `upper`, cut at those `edges` that lie between."""
    if upper <= lower:
        return np.zeros(0), np.zeros(0)
    cuts = np.concatenate(([lower], edges[(edges > lower) & (edges < upper)], [upper]))
    cuts.sort()
    nodes, weights = _rule(order)
    widths = (cuts[1:] - cuts[:-1])[:, None]
    return (cuts[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()
