"""Estimates from policies that meet the same random draws."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from callrm.models.protocol import SimulatedBatch, Simulator, Takings
from callrm.probability import Floats
from callrm.probability.moments import Mean
from callrm.progress import showing_steps

Figures = Mapping[str, NDArray[Any]]
"""What a policy did on a batch, by name and then by sample."""
BatchPart = tuple[Floats, Floats | None, Figures]
"""Some samples' revenues, the revenues of any base, and the counts of events."""
_Policy = TypeVar("_Policy")
_CLEARLY_BEHIND = 3
"""In standard errors."""


class PairedMeans(defaultdict[str, Mean]):
    """Each figure's mean, with `base_` before its name for the base, and `more_` for the change."""

    def __init__(self, *_: object) -> None:
        super().__init__(Mean)

    def add(self, own: Figures, base: Figures | None = None) -> None:
        for name, values in own.items():
            self[name].add(values)
            if base is not None:
                self[f"base_{name}"].add(base[name])
                self[f"more_{name}"].add(values - base[name])


class Lead(NamedTuple):
    """What one of several rivals earned beyond a policy."""

    rival: int
    value: float
    error: float


def greatest_lead(
    rivals: Sequence[_Policy],
    leads: Callable[[list[_Policy], int], Iterable[Floats]],
    first: int,
    most: int,
) -> Lead | None:
    """Returns the best rival's lead, or None once every rival is clearly behind the policy.

    `leads` yields some rivals' leads on so many fresh samples, at [sample, rival]. It starts with
    the `first` samples, and goes on with the best two that are left, up to the `most`.
    """
    means, size, done = {number: Mean() for number in range(len(rivals))}, first, 0
    while means and size > 0:
        for batch in leads([rivals[number] for number in means], size):
            for mean, own in zip(means.values(), batch.T, strict=True):
                mean.add(own)
        left = (
            number for number, each in means.items() if each.value > -_CLEARLY_BEHIND * each.error
        )
        means = {n: means[n] for n in sorted(left, key=lambda n: -means[n].value)[:2]}
        done += size
        size = min(3 * done, most - done)
    return next((Lead(n, float(e.value), float(e.error)) for n, e in means.items()), None)


def simulator_of(
    expected: float, parts: Callable[[Generator, int], Iterable[BatchPart]]
) -> Simulator:
    """Returns the runner's simulator, from a function that plays so many samples in `parts`."""

    def play(rng: Generator, size: int) -> SimulatedBatch:
        with showing_steps():
            revenues, bases, counts = zip(*parts(rng, size), strict=True)
        base = None if bases[0] is None else np.concatenate(bases)
        events = {name: np.concatenate([each[name] for each in counts]) for name in counts[0]}
        return SimulatedBatch({"": Takings(expected, np.concatenate(revenues), base)}, events)

    return play
