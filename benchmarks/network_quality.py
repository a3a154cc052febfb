"""How near the decomposition comes to the optimum, where that is known.

The random networks are other ones than those on which the method was developed.
"""

import warnings
from pathlib import Path

import numpy as np

import callrm
from benchmarks import harness, instances
from benchmarks.instances import Scenario
from callrm.models.network import solve
from callrm.models.network.simulator import fly, portions

EXAMPLES = Path(__file__).parent.parent / "tests" / "models" / "network" / "examples"


def _against_exact(scenario: Scenario | Path) -> tuple[float, float, float, float]:
    """The share of the optimum and its standard error; the gain, and the optimum's gain.

    All four policies meet the same fresh requests, which takes most of the noise out.
    """
    exact, ours = (
        solve(harness.problem(scenario, {"method": each})) for each in ("exact", "decomposition")
    )
    policies = [p for each in (exact, ours) for p in (each.workings.policy, each.workings.base)]
    network, rng = policies[0].network, np.random.default_rng(1)
    samples = portions(network, network.customers, rng, 30_000)
    best, best_base, own, base = np.hstack([[fly(p, a).revenue for p in policies] for a in samples])
    lost = (best - own) / exact.expected_revenue
    gain = exact.gain + (own - best - base + best_base).mean()
    return 1 - lost.mean(), lost.std() / len(lost) ** 0.5, gain, exact.gain


def _quality(title: str, scenarios: list[Scenario | Path], with_gain: bool) -> list[bool]:
    shares, errors, gains, bests = np.array(list(map(_against_exact, scenarios))).T
    figures = f"{shares.min():.2%} to {shares.max():.2%} (standard errors up to {errors.max():.2%})"
    verdicts = [harness.verdict(shares.min() >= 0.99, f"{title}, of the optimum", figures)]
    if with_gain:
        # A share of next to no gain says nothing.
        kept = bests > 1
        share = (gains[kept] / bests[kept]).mean()
        figures = f"{share:.1%} on average over the {kept.sum()} with a gain, at least 90%"
        verdicts.append(harness.verdict(share >= 0.9, f"{title}, of its gain", figures))
    return verdicts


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
    examples = {path: "markets:" in path.read_text() for path in sorted(EXAMPLES.iterdir())}
    plain, choosing = ([p for p in examples if examples[p] == side] for side in (False, True))
    return [
        *_quality("The six examples", plain, True),
        *_quality(
            "24 random networks", [instances.small_network(n) for n in range(200, 224)], True
        ),
        *_quality("The two examples with markets", choosing, False),
        *_quality(
            "12 with markets", [instances.small_network(n, True) for n in range(200, 212)], False
        ),
        *_quality("24 tiny ones", [instances.tiny_network(n) for n in range(300, 324)], False),
        _ladders(),
    ]
