"""What a simulation looked like on the way, for drawing it."""

from collections import defaultdict

import numpy as np
from numpy.random import Generator

from callrm.models.protocol import SimulatedBatch, Simulator, Takings
from callrm.running.histogram import Histogram

_CHECKPOINTS = 50


class Trace:
    """One seller's histogram and running mean over a simulation."""

    def __init__(self, samples: int) -> None:
        self.outcomes = Histogram(middle=0.0)
        """The distribution of the gain, or of the revenue if there is no baseline."""
        self.has_base = self.varies = False
        self.counts: list[int] = []
        self.means: list[float] = []
        """The mean revenue after each of `counts` departures."""
        self._checkpoints = np.unique(np.linspace(0, samples, _CHECKPOINTS + 1).astype(int))
        self._count, self._total = 0, 0.0

    def add(self, takings: Takings) -> None:
        self.has_base = takings.base_revenue is not None
        base = 0.0 if takings.base_revenue is None else takings.base_revenue
        outcomes = np.round(takings.revenue - base, 6)
        self.outcomes.add(outcomes)
        self.varies |= bool(outcomes.any())
        totals = self._total + takings.revenue.cumsum()
        for count in self._checkpoints[self._checkpoints > self._count].tolist():
            if count <= self._count + len(totals):
                self.counts.append(count)
                self.means.append(float(totals[count - self._count - 1]) / count)
        self._count, self._total = self._count + len(totals), float(totals[-1])


def traced(play: Simulator, samples: int) -> tuple[Simulator, dict[str, Trace]]:
    """Returns the same simulator, and each seller's trace, which fills as it plays."""
    traces: dict[str, Trace] = defaultdict(lambda: Trace(samples))

    def watched(rng: Generator, size: int) -> SimulatedBatch:
        departures = play(rng, size)
        for seller, takings in departures.takings.items():
            traces[seller].add(takings)
        return departures

    return watched, traces
