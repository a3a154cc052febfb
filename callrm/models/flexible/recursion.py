"""The dynamic program of section 2.3.

With time t to go, V(t, r_A, r_B) for a given number of flexible bookings grows at the rate

    sum over flights j of rate_j (f_j - [V(r) - V(r less a seat on j)])+,

while a seat can still be sold. Euler steps are the paper's recursion over intervals; fourth-order
Runge-Kutta steps give its limit in continuous time. The dearer fare is always accepted, and the
cheaper one once the time to go is short enough, so a policy is one switching time for each state.
With notice, the program starts from the value of assigning the flights with that time to go.
"""

import math
from dataclasses import dataclass

import numpy as np

from callrm.models.flexible.market import Late, last_part
from callrm.models.flexible.static import Static
from callrm.probability import Floats

_BLOCK_STATES = 30_000
"""The size of array that stays in the processor's cache."""


@dataclass(frozen=True)
class Program:
    """The dynamic program, over flexible bookings and up to `seats` left on each flight."""

    seats: tuple[int, int]
    late: Late
    intervals: int | None
    notice: float = 0.0
    planned: Late | None = None
    """The forecast on which flights are assigned, if it is not `late`."""

    @property
    def block(self) -> int:
        return max(_BLOCK_STATES // ((self.seats[0] + 1) * (self.seats[1] + 1)), 1)

    @property
    def cheaper(self) -> int:
        return int(self.late[1].fare < self.late[0].fare)

    def times(self) -> Floats:
        """Returns the times to go at which the program steps, from the `notice` to 1."""
        if self.intervals:
            return np.linspace(0.0, 1.0, self.intervals + 1)
        requests = sum(sale.demand.average() for sale in self.late)
        # As measured, the error at the switches grows with the gap between the fares.
        low, high = sorted(sale.fare for sale in self.late)
        care = max((5 * (1 - low / high)) ** 0.4, 1.2) if high else 1.0
        return np.linspace(self.notice, 1.0, math.ceil((requests + 30) * care) + 1)

    def solve(self, block: int, policy: Floats | None = None) -> tuple[Floats, Floats]:
        """Returns one block's values and switching times, optimal or under the given `policy`."""
        counts = np.arange(block * self.block, (block + 1) * self.block)
        flexible, *left = np.meshgrid(
            counts, *(np.arange(n + 1) for n in self.seats), indexing="ij"
        )
        can_sell = left[0] + left[1] > flexible
        # Flattened, one seat fewer is a fixed stride back, and whole arrays stay contiguous.
        strides = self.seats[1] + 1, 1
        rates = [
            (sale.demand.average() * (can_sell & (seats > 0))).ravel()[stride:]
            for sale, seats, stride in zip(self.late, left, strides, strict=True)
        ]
        zeros = np.zeros(len(rates[self.cheaper]))  # numpy is four times as slow with a single 0.

        def margin(values: Floats, flight: int) -> Floats:
            margins = values[: -strides[flight]] - values[strides[flight] :]
            margins += self.late[flight].fare
            return margins

        def slope(values: Floats, accepted: Floats | None) -> Floats:
            slopes = np.zeros(len(values))
            for flight, stride in enumerate(strides):
                gains = margin(values, flight)
                if flight == self.cheaper:
                    gains = np.maximum(gains, zeros) if accepted is None else gains * accepted
                gains *= rates[flight]
                slopes[stride:] += gains
            return slopes

        values: Floats = np.zeros(flexible.size)
        switches = np.full(flexible.size, np.inf)
        if self.notice:
            planned, true = (
                last_part(x, self.notice) for x in (self.planned or self.late, self.late)
            )
            values = (
                Static(self.seats, planned, None, true).value(left[0], left[1], flexible).ravel()
            )
        skipped, slack = strides[self.cheaper], 1e-11 * self.late[self.cheaper].fare
        before, times = margin(values, self.cheaper) + slack, self.times()
        step = float(times[1] - times[0])
        switches[skipped:][before < 0] = self.notice

        def accepted(start: float, share: float) -> Floats | None:
            """Returns the share of a part of a step in which the cheaper fare is accepted."""
            if policy is None:
                return None
            return np.clip((policy.ravel()[skipped:] - start) / (share * step), 0.0, 1.0)

        for time in times[:-1]:
            if self.intervals:
                values += step * slope(values, accepted(time, 1e-9))
            else:
                # Each stage stands for the part of the step that its weight says.
                middle = accepted(time + step / 6, 2 / 3)
                first = slope(values, accepted(time, 1 / 6))
                second = slope(values + step / 2 * first, middle)
                third = slope(values + step / 2 * second, middle)
                fourth = slope(values + step * third, accepted(time + 5 * step / 6, 1 / 6))
                values += step / 6 * (first + 2 * (second + third) + fourth)
            after = margin(values, self.cheaper) + slack
            closing = np.flatnonzero((after < 0) & (before >= 0))
            part = before[closing] / (before[closing] - after[closing])
            switches[skipped + closing] = time + step * np.clip(part, 1e-6, 1 - 1e-6)
            before = after
        return values.reshape(flexible.shape), switches.reshape(flexible.shape)


class SolvedBlocks:
    """Values and switching times, for as many flexible bookings as have been asked about."""

    def __init__(self, program: Program, plan: "SolvedBlocks | None" = None) -> None:
        self._program, self._plan = program, plan
        self._blocks: dict[int, tuple[Floats, Floats]] = {}

    def block(self, index: int) -> tuple[Floats, Floats]:
        if index not in self._blocks:
            policy = self._plan.block(index)[1] if self._plan else None
            self._blocks[index] = self._program.solve(index, policy)
        return self._blocks[index]

    def stacked(self, part: int, fewest: int, most: int) -> tuple[int, Floats]:
        """Returns the first count of flexible bookings covered, and the table from there."""
        size = self._program.block
        blocks = [self.block(index)[part] for index in range(fewest // size, most // size + 1)]
        return fewest // size * size, np.concatenate(blocks)
