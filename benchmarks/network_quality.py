"""How near the decomposition comes to the optimum on small networks, where that is known.

The random networks are other ones than those on which the method was developed.
"""

import warnings
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

import callrm
from benchmarks import harness, instances
from benchmarks.instances import Scenario
from benchmarks.small_networks import parallel_flights, small_network, tangled_network, tiny_network
from callrm.models.network import solve
from callrm.models.network.booking.arrivals import batches
from callrm.models.network.booking.simulation import simulate

EXAMPLES = Path(__file__).parent.parent / "tests" / "models" / "network" / "examples"
_SEEDS = range(1000, 1024)
_FAMILIES = {
    "small networks": small_network,
    "with markets": partial(small_network, choice=True),
    "tiny ones": tiny_network,
    "of parallel flights": parallel_flights,
    "tangled ones": tangled_network,
}


class _Compared(NamedTuple):
    share: float
    """Of the optimum."""
    error: float
    gain: float
    best_gain: float
    has_markets: bool


def _against_exact(scenario: Scenario | Path) -> _Compared:
    """All four policies meet the same fresh requests, which takes most of the noise out."""
    exact, ours = (
        solve(harness.problem(scenario, {"method": each})) for each in ("exact", "decomposition")
    )
    policies = [p for each in (exact, ours) for p in (each.workings.policy, each.workings.base)]
    network, rng = policies[0].network, np.random.default_rng(1)
    samples = batches(network, rng, 30_000)
    best, best_base, own, base = np.hstack(
        [[simulate(p, a).revenue for p in policies] for a in samples]
    )
    lost = (best - own) / exact.expected_revenue
    gain = exact.gain + (own - best - base + best_base).mean()
    error, has_markets = lost.std() / len(lost) ** 0.5, bool(harness.problem(scenario).markets)
    return _Compared(1 - lost.mean(), error, gain, exact.gain, has_markets)


def _of_the_optimum(title: str, found: list[_Compared]) -> bool:
    shares, errors, *_ = np.array(found).T
    figures = f"{shares.min():.2%} to {shares.max():.2%} (standard errors up to {errors.max():.2%})"
    return harness.verdict(shares.min() >= 0.99, f"{title}, of the optimum", figures)


def _of_its_gain(title: str, found: list[_Compared]) -> bool:
    """The target is for networks without markets. A share of next to no gain says nothing."""
    plain, choosing = (
        [e.gain / e.best_gain for e in found if e.best_gain > 1 and e.has_markets == side]
        for side in (False, True)
    )
    figures = (
        f"{fmean(plain):.1%} on average over {len(plain)} without markets, at least 90%; "
        f"{fmean(choosing):.1%} over {len(choosing)} with them"
    )
    return harness.verdict(fmean(plain) >= 0.9, f"{title}, of its gain", figures)


def _ladders() -> bool:
    rng, shares = np.random.default_rng(0), []
    for _ in range(6):
        fares, seats = np.sort(rng.uniform(50, 600, 4)), int(rng.integers(20, 200))
        demands = [
            {"distribution": "negative_binomial", "mean": seats * size, "beta": rng.uniform(1, 12)}
            for size in rng.uniform(0.15, 0.6, 4)
        ]
        ladder = instances.in_turn(seats, fares.tolist(), demands)
        ours, exact = (callrm.optimize(each).expected_revenue[0] for each in ladder)
        shares.append(ours / exact)
    figures = (
        f"{min(shares):.2%} to {max(shares):.2%} (standard errors up to 0.05%), at least 99.7%"
    )
    return harness.verdict(min(shares) >= 0.997, "Six ladders in turn, of multifare", figures)


def run() -> list[bool]:
    warnings.simplefilter("ignore", callrm.ScenarioWarning)
    examples = list(map(_against_exact, sorted(EXAMPLES.iterdir())))
    verdicts = [_of_the_optimum("The examples", examples), _of_its_gain("The examples", examples)]
    everything = []
    for title, make in _FAMILIES.items():
        everything += (found := [_against_exact(make(seed)) for seed in _SEEDS])
        verdicts.append(_of_the_optimum(f"{len(found)} {title}", found))
    return [*verdicts, _of_its_gain("The random networks", everything), _ladders()]
