"""Whole processes of the compiled models' starters."""

from pathlib import Path

import numpy as np

from benchmarks import harness
from benchmarks.network import HARD

_MOST = {"network": 8, "network-choice": 15, HARD / "any-of-30.yaml": 15, "hotel": 15}


def run() -> list[bool]:
    """Each takes turns with the callable starter, as a machine's speed drifts."""
    verdicts = []
    for name, most in _MOST.items():
        turns = [
            [harness.optimize(each, repeats=1).seconds for each in (name, "callable")]
            for _ in range(5)
        ]
        title = f"{Path(name).stem}, against the callable starter's process"
        verdicts.append(harness.within(title, *np.median(turns, axis=0), most))
    return verdicts
