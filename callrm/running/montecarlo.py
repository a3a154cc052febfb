"""Statistics of simulated departures, in memory that does not grow with their number."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from callrm.models.protocol import STATISTICS, Row, SimulatedBatch, Simulator, Takings
from callrm.probability.moments import Z_95, Mean
from callrm.running.histogram import Histogram

BATCH = 2**15


class Ledger:
    """One seller's simulated revenue, and its gain over the base policy."""

    def __init__(self) -> None:
        self._expected = 0.0
        self._revenue, self._gain, self._histogram = Mean(), Mean(), Histogram()
        self._losses = 0

    def add(self, takings: Takings) -> None:
        self._expected = takings.expected
        self._revenue.add(takings.revenue)
        self._histogram.add(takings.revenue)
        if takings.base_revenue is not None:
            gain = takings.revenue - takings.base_revenue
            self._gain.add(gain)
            # Equal revenues that were added up in another order are no loss.
            self._losses += int(np.count_nonzero(gain < -1e-11 * abs(takings.expected)))

    def statistics(self) -> Row:
        """Returns the columns `STATISTICS`. Those of the gain are None without a baseline."""
        mean, error, gain = float(self._revenue.value), float(self._revenue.error), self._gain
        gains = (gain.value, gain.error, self._losses / gain.count) if gain.count else None
        values = (
            *(self._expected, mean, error, mean - Z_95 * error, mean + Z_95 * error),
            *map(self._histogram.percentile, (0.05, 0.5, 0.95)),
            *(map(float, gains) if gains else [None] * 3),
        )
        return dict(zip(STATISTICS, values, strict=True))


def batches(play: Simulator, samples: int, seed: int) -> Iterator[SimulatedBatch]:
    """Yields simulated departures in batches, from a generator that only `seed` decides."""
    rng = np.random.default_rng(seed)
    for start in range(0, samples, BATCH):
        yield play(rng, min(BATCH, samples - start))


def monte_carlo(play: Simulator, samples: int, seed: int) -> Row:
    """Simulates `samples` departures, and returns their statistics as columns."""
    ledgers: dict[str, Ledger] = defaultdict(Ledger)
    totals: dict[str, float] = defaultdict(float)
    for departures in batches(play, samples, seed):
        for seller, takings in departures.takings.items():
            ledgers[seller].add(takings)
        for event, counts in departures.counts.items():
            totals[event] += float(counts.sum())
    row: Row = {"samples": samples, "seed": seed}
    for seller, ledger in ledgers.items():
        suffix = f"_{seller}" if seller else ""
        row |= {name + suffix: value for name, value in ledger.statistics().items()}
    return row | {f"mean_{event}": total / samples for event, total in totals.items()}
