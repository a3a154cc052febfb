"""What a resource's program is told about its callable tickets."""

import numpy as np
from scipy import sparse

from callrm.models.network.booking.compiled import BookingLog
from callrm.models.network.inputs.network import Network
from callrm.probability import Floats, Integers

_QUANTILES = 32


def callables_by_way(network: Network) -> tuple[Floats, Integers]:
    """The callable tickets that could be sold, and today's, on each way that they can take."""
    tickets, catalogue = network.tickets, network.catalogue
    wanted = network.most_sales * tickets.products["share"]
    by_kind = np.bincount(tickets.products["offered"], wanted, len(catalogue.booked))
    kinds, is_callable = tickets.ways["kind"], tickets.ways["is_callable"]
    return by_kind[kinds] * is_callable, catalogue.booked[kinds] * is_callable


def call_costs(network: Network, held: Floats, relief: Floats) -> Floats:
    """By resource, quantiles of what a call costs, less the `relief` that it brings to the others.

    The tickets are in the mix of the mean `held` on each way.
    """
    catalogue, ways = network.catalogue, network.tickets.ways
    weights = held * ways["is_callable"] + 0.01 * np.add(*callables_by_way(network))
    net = ways["cost"][catalogue.kinds[ways["kind"] + 1] - 1, None] - catalogue.usage @ relief
    users = (sparse.diags_array(weights) @ catalogue.usage).tocsc()
    users.eliminate_zeros()
    costs = np.zeros((len(relief), _QUANTILES))
    middles = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    for resource in np.flatnonzero(np.diff(users.indptr)):
        own = users.indices[users.indptr[resource] : users.indptr[resource + 1]]
        values = np.maximum(net[own] + relief[resource], 0.0).ravel()
        rising = np.argsort(values)
        running = np.repeat(weights[own], relief.shape[1])[rising].cumsum()
        costs[resource] = values[rising[np.searchsorted(running, middles * running[-1])]]
    return costs


def relief_at_departure(ledger: BookingLog, costs: Floats) -> Floats:
    """What one more seat would save at [sample, resource]: the last call that it needs, or 0."""
    depth = (-ledger.free - 0.5) / np.maximum(ledger.callables, 1)
    at = np.clip(depth * _QUANTILES, 0, _QUANTILES - 1).astype(int)
    return np.asarray(costs[np.arange(len(costs)), at] * (ledger.free < 0))
