"""The seats that are kept from a class for those that book later."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from callrm.probability import Floats, Integers


class Protection(NamedTuple):
    """The seats kept from a class, usually as one level for each number of callables held.

    A later level that is fixed too high makes a seat's worth dip and rise again. There are then
    several levels to stop at, and the best one depends on the seats left.
    """

    levels: Integers
    """The protection levels, at [option, callables held]."""
    choice: Integers | None = None
    """The option to take, at [callables held, seats left], if there are several."""

    def at(self, held: Integers | int, seats_left: Integers | int) -> Integers:
        """Returns the protection level with so many callables held and seats left."""
        option = 0 if self.choice is None else self.choice[held, seats_left]
        return np.asarray(self.levels[option, held])


def usual_levels(
    rules: Iterable[Protection], held: Integers | int, seats_left: Integers | int
) -> Iterator[Integers]:
    """Yields each class's level when those before it have sold all that they may."""
    for rule in rules:
        level = rule.at(held, seats_left)
        seats_left = np.minimum(seats_left, level)
        yield level


def _is_dearer(worth: Floats, fare: float) -> Integers:
    """Whether each seat is worth more than the fare, between a yes and a no at the two ends."""
    dearer = np.zeros((len(worth), worth.shape[1] + 2), dtype=np.int8)
    dearer[:, 0], dearer[:, 1:-1] = 1, worth > fare * (1 + 1e-11)
    return dearer


def first_crossing(worth: Floats, fare: float) -> Protection:
    """Returns the protection of the seats before the first that is worth `fare` or less."""
    return Protection(_is_dearer(worth, fare).argmin(axis=1)[None] - 1)


def every_crossing(worth: Floats, fare: float) -> Protection:
    """Returns an option for each level at which the seats' worth falls to `fare`."""
    passed = (np.diff(_is_dearer(worth, fare)) < 0).cumsum(axis=1)
    counts = passed[:, -1:]
    options = range(1, int(counts.max()) + 1)
    return Protection(np.array([(passed < np.minimum(n, counts)).sum(axis=1) for n in options]))
