"""The duopoly model, against the paper's Monte Carlo gradient method."""

import tempfile
import time
from unittest.mock import patch

import numpy as np

from benchmarks import harness
from callrm.models.duopoly import lattice, solve
from callrm.models.duopoly.problem import ALL_OFFERS

DRAWS = 8_000_000


def gradient_method() -> np.ndarray:
    """The starter's limits under each pair of offers, by gradient steps on simulated demand."""
    rng = np.random.default_rng(0)
    scores = 0.2**0.5 * rng.standard_normal(DRAWS) + 0.8**0.5 * rng.standard_normal((4, DRAWS))
    demand = np.maximum(np.array([[148], [148], [52], [52]]) * (1 + 0.2 * scores), 0)
    low, high = demand[:2], demand[2:]
    answers = []
    for offers in np.array(ALL_OFFERS)[:, :, None]:
        limits, change = np.full((2, 1), 148.0), np.inf
        while change > 0.002:
            asking = low + np.maximum(low - limits, 0)[::-1]
            closed = asking > limits
            room = 200 - np.where(offers, 0, np.minimum(asking, limits))
            full = high + np.maximum(high - room, 0)[::-1] > 200 - limits
            # Equations (2) and (7), each over the chance that the limit binds.
            displaced = (closed & full).sum(axis=1, keepdims=True) / closed.sum(
                axis=1, keepdims=True
            )
            step = 0.12 * (100 - np.where(offers, 164, 260) * displaced)
            limits, change = limits + step, abs(step).max()
        answers.append(limits[:, 0])
    return np.array(answers)


def run() -> list[bool]:
    problem = harness.problem("duopoly")

    def limits() -> np.ndarray:
        lattice.sales_tables.cache_clear()
        return np.array([play.limits for play in solve(problem).plays.values()])

    start = time.perf_counter()
    simulated = gradient_method()
    baseline = time.perf_counter() - start
    with patch.object(lattice, "step_for", lambda _: 0.4):
        exact = limits()
    # The printed gradient is right only where both offer, so accuracy is compared there.
    ours, theirs = (abs(found - exact)[-1].max() for found in (limits(), simulated))
    with tempfile.TemporaryDirectory() as folder:
        study = harness.process(
            [*harness.CALLRM, "reproduce", "duopoly-study", "--out-dir", folder], 1
        )
    return [
        harness.faster(
            "Four games, against 8 million draws", harness.seconds(limits), baseline, 20
        ),
        harness.verdict(
            ours < theirs, "Error in the limits", f"{ours:.1e} seats, against {theirs:.1e}"
        ),
        harness.within("The study on one core, against that baseline", study.seconds, baseline, 20),
    ]
