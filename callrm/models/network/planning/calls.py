"""What a pool's program is told about the tickets that a call or a paid move would take off it."""

import numpy as np
from scipy import sparse

from callrm.models.network.booking.values import Position
from callrm.models.network.planning.pools import Pools
from callrm.probability import Floats

_QUANTILES = 32


def callables_to_come(pools: Pools) -> Floats:
    """Returns by kind the tickets with an offer that would sell if nothing else were open."""
    wanted = (pools.network.most_sales * pools.tickets.products["share"])[pools.product_of_pair]
    return np.bincount(pools.tickets.pairs[:, 1], wanted, len(pools.booked)).astype(float)


def callable_shares(pools: Pools) -> Floats:
    """The bands: 0, and each share of a product's seats in a pool that is sold as callable."""
    network = pools.network
    offered, share = pools.tickets.pairs[:, 1], pools.tickets.products["share"]
    seats = sparse.coo_array(pools.callable[offered])
    if not seats.nnz:
        return np.zeros(1)
    callable_part = seats.data / (seats.data + pools.firm[offered[seats.row], seats.col])
    shares = share[pools.product_of_pair[seats.row]] * callable_part
    if len(np.unique(shares)) > (most := network.settings.most_bands):
        shares = np.quantile(shares, (np.arange(most) + 0.5) / most)
    return np.union1d([0.0], shares)


def call_costs(pools: Pools, held: Floats, relief: Floats) -> Floats:
    """Returns what freeing a seat costs less the others' `relief`, at [pool, quantile].

    The tickets are in the mix of the mean `held` of each kind.
    """
    weights = held + 0.01 * (callables_to_come(pools) + pools.booked)
    net = pools.payments[:, None] - pools.callable @ relief
    users = sparse.csc_array(pools.callable.multiply((weights > 0)[:, None]))
    users.eliminate_zeros()
    costs = np.zeros((len(relief), _QUANTILES))
    middles = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    for pool in np.flatnonzero(np.diff(users.indptr)):
        entries = slice(users.indptr[pool], users.indptr[pool + 1])
        kinds, seats = users.indices[entries], users.data[entries]
        values = np.maximum(net[kinds] / seats[:, None] + relief[pool], 0.0).ravel()
        rising = np.argsort(values)
        running = np.repeat(weights[kinds] * seats, relief.shape[1])[rising].cumsum()
        costs[pool] = values[rising[np.searchsorted(running, middles * running[-1])]]
    return costs


def relief_at_departure(position: Position, costs: Floats) -> Floats:
    """Returns what one more seat would save at [sample, pool]: its last call, or 0."""
    calls = position.callables - position.seats
    depth = (calls - 0.5) / np.maximum(position.callables, 1)
    at = np.clip(depth * _QUANTILES, 0, _QUANTILES - 1).astype(int)
    return np.asarray(costs[np.arange(len(costs)), at] * (calls > 0))
