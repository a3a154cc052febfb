"""The flexible model: the exact static optimum, large flights and dynamic control."""

import numpy as np
from scipy import stats

from benchmarks import harness
from callrm.models.flexible import solve

LARGE = (
    "flights.A={capacity: 400, low.demand.mean: 252.4, high.demand.mean: 300}",
    "flights.B={capacity: 400, low.demand.mean: 114.76, high.demand.mean: 100}",
    "flexible.demand.mean=185.24",
)
# Little is protected and much is asked for, so Proposition 1 and the reach prune least.
HARDEST = (
    "flights.A={capacity: 400, low.demand.mean: 300, high.demand.mean: 30}",
    "flights.B={capacity: 400, low.demand.mean: 300, high.demand.mean: 20}",
    "flexible.demand.mean=500",
)


def whole_table() -> tuple[tuple[int, ...], float]:
    """The starter's revenue under every triple of limits, and the best of them."""
    seats = np.arange(101)
    marginal = [200 * stats.poisson.sf(seats[:-1], mean) for mean in (75, 25)]
    totals = [np.append(0, each.cumsum()) for each in marginal]
    first_share = np.append(
        0, (np.argsort(-np.concatenate(marginal), kind="stable") < 100).cumsum()
    )
    first, second, flexible = np.ogrid[:101, :101, :201]
    room = np.maximum(200 - first - second - flexible, 0)
    share = np.clip(first_share[room], room - (100 - second), 100 - first)
    table = 150 * (first + second) + 117.54 * flexible + totals[0][share] + totals[1][room - share]
    for axis, mean in enumerate((63.10, 28.69, 46.31)):
        counts = (first, second, flexible)[axis]
        exactly = stats.poisson.pmf(counts, mean) * table
        table = exactly.cumsum(axis) + stats.poisson.sf(counts, mean) * table
    table[first + second + flexible > 200] = -np.inf
    return tuple(map(int, np.unravel_index(table.argmax(), table.shape))), table.max()


def run() -> list[bool]:
    problem = harness.problem("flexible")
    result, (limits, revenue) = solve(problem), whole_table()
    assert limits == tuple(result.limit.values()) and abs(revenue - result.expected_revenue) < 1e-6
    ours, theirs = harness.seconds(lambda: solve(problem), 20), harness.seconds(whole_table)
    verdicts = [
        harness.faster("100 + 100 seats, against the whole table in numpy", ours, theirs, 5)
    ]
    small = harness.optimize("flexible").seconds
    for claim, settings, most in (
        ("400 + 400 seats", LARGE, 10),
        ("400 + 400 seats with the least pruning", HARDEST, 10),
        ("Dynamic control with unequal fares", ("control=dynamic", "flights.A.high.fare=300"), 20),
    ):
        usage = harness.optimize("flexible", *settings, repeats=3)
        verdicts.append(harness.within(f"{claim}, against the starter", usage.seconds, small, most))
        verdicts.append(harness.memory(claim, usage, 1000))
    return verdicts
