"""The states of the exact program."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from callrm.models.network.inputs.network import Network
from callrm.probability import Floats, Integers


class StateSpace(NamedTuple):
    """The states in which every ticket can be honoured. Today's is the last."""

    final: Floats
    """The value of each state at departure."""
    after: Integers
    """The state after a sale at [state, kind], or -1 if the ticket does not fit."""
    lines: list[Integers]
    """The state that is today's but for one resource's seats left, by both, or -1."""


def state_space(network: Network) -> StateSpace:
    """Returns the states of the exact program, their final values and their transitions."""
    catalogue, costs = network.catalogue, network.tickets.ways["cost"]
    resources = np.flatnonzero(catalogue.seats).tolist()
    resource_axes = {resource: axis for axis, resource in enumerate(resources)}
    kind_axes: dict[int, int] = {}

    def axes_of(way: int) -> list[int | None]:
        return [resource_axes.get(resource) for resource in catalogue.routes[way]]

    cost = np.zeros(catalogue.seats[resources] + 1)
    for kind, count in catalogue.most_held(network.kinds_on_sale).items():
        layers, ways = [cost], catalogue.ways_of(kind)
        for _ in range(count):
            options = [costs[way] + _one_less(layers[-1], axes_of(way), np.inf) for way in ways]
            layers.append(np.minimum.reduce(options))
        cost, *more = layers[catalogue.booked[kind] :]
        if more:
            # The new axis counts down, so that a sale is one less on it, as it is for seats.
            kind_axes[kind], cost = cost.ndim, np.stack([*more[::-1], cost], axis=-1)
    fits = np.isfinite(cost)
    numbers = np.where(fits, fits.cumsum().reshape(fits.shape) - 1, -1).astype(np.int32)
    after = np.full((fits.sum(), len(catalogue.booked)), -1, np.int32)
    for kind in network.kinds_on_sale.tolist():
        axes = axes_of(catalogue.kinds[kind]) if catalogue.is_rigid[kind] else [kind_axes.get(kind)]
        after[:, kind] = _one_less(numbers, axes, -1)[fits]
    lines = [np.array([len(after) - 1]) for _ in catalogue.seats]
    for resource, axis in resource_axes.items():
        lines[resource] = np.moveaxis(numbers, axis, -1)[(-1,) * (fits.ndim - 1)].copy()
    return StateSpace(-np.asarray(cost)[fits], after, lines)


def _one_less(table: NDArray[Any], axes: Iterable[int | None], beyond: float) -> NDArray[Any]:
    """The table's entry one step down each of these axes. None is a count that is always 0."""
    shifted = np.full_like(table, beyond)
    if None not in axes:
        to = tuple(slice(1, None) if axis in axes else slice(None) for axis in range(table.ndim))
        source = tuple(slice(-1) if axis in axes else slice(None) for axis in range(table.ndim))
        shifted[to] = table[source]
    return shifted
