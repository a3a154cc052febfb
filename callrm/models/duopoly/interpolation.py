"""A smooth surface through a table, by polynomials through six neighbouring points."""

import numpy as np

from callrm.models.duopoly.market import Pair
from callrm.probability import Floats

_POINTS = 6
_POWERS = np.arange(_POINTS)
_FIT = np.linalg.inv(np.vander(np.arange(_POINTS) - 2.5, increasing=True))
"""The matrix from six values to their polynomial, centred between the middle two."""


def _window(position: float, size: int) -> int:
    return min(max(int(position) - 2, 0), size - _POINTS)


def _weights(position: float, size: int) -> tuple[slice, Floats]:
    """Returns the six points around a position, and their weights in the value there."""
    start = _window(position, size)
    return slice(start, start + _POINTS), (position - start - 2.5) ** _POWERS @ _FIT


def refined(tables: Floats, shape: tuple[int, ...]) -> Floats:
    """Returns the tables at half their step, with so many rows and columns."""
    matrices = [np.zeros(sizes) for sizes in zip(shape, tables.shape[-2:], strict=True)]
    for matrix in matrices:
        for index, row in enumerate(matrix):
            window, weights = _weights(index / 2, len(row))
            row[window] = weights
    return np.asarray(matrices[0] @ tables @ matrices[1].T)


class TableSurface:
    precision = 1e-9

    def __init__(self, table: Floats, step: float, capacities: tuple[float, ...]) -> None:
        self._table, self._step, self._capacities = table, step, capacities

    def _line(self, airline: int, rival_limit: float) -> Floats:
        """Returns the table's values along an airline's limit, at the rival's limit."""
        table = self._table if airline else self._table.T
        window, weights = _weights(rival_limit / self._step, len(table))
        return np.asarray(weights @ table[window])

    def at(self, limits: Pair) -> float:
        line = self._line(0, limits[1])
        window, weights = _weights(limits[0] / self._step, len(line))
        return float(weights @ line[window])

    def peak(self, airline: int, rival_limit: float) -> Pair:
        line = self._line(airline, rival_limit)
        # Where revenue is flat to rounding error, the seats stay open.
        slack = 1e-13 * abs(top := float(line.max()))
        index = int(np.flatnonzero(line >= top - slack)[-1])
        end = self._capacities[airline] / self._step
        best = (-np.inf, 0.0)
        for lower, upper in ((index, min(index + 1, end)), (max(index - 1, 0), index)):
            start = _window(lower, len(line))
            coefficients = (_FIT @ (line[start : start + _POINTS] - top)).tolist()
            centre = start + 2.5
            height, place = _summit(coefficients, lower - centre, upper - centre, slack)
            if height > best[0] + slack:
                best = height, place + centre
        return min(best[1] * self._step, self._capacities[airline]), top + best[0]


def _summit(coefficients: list[float], lower: float, upper: float, slack: float) -> Pair:
    """Returns the height and the place of a quintic's peak within one step, by Newton's method."""
    a, b, c, d, e, f = coefficients

    def slope(x: float) -> float:
        return b + x * (2 * c + x * (3 * d + x * (4 * e + x * 5 * f)))

    rising, falling = slope(lower), slope(upper)
    if falling >= -slack or rising <= 0:
        x = upper if falling >= -slack else lower
    else:
        x = lower + (upper - lower) * rising / (rising - falling)
        for _ in range(4):
            bend = 2 * c + x * (6 * d + x * (12 * e + x * 20 * f))
            x = min(max(x - slope(x) / bend, lower), upper) if bend < 0 else x
    return a + x * (b + x * (c + x * (d + x * (e + x * f)))), x
