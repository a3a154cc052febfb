"""What happened on each simulated departure."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from callrm.models.network.booking.arrivals import Arrivals, tally
from callrm.models.network.booking.simulation import Settled
from callrm.models.network.inputs.network import Network
from callrm.probability import Floats


def events(network: Network, settled: Settled) -> dict[str, NDArray[Any]]:
    """Returns the number of calls and of paid moves in each sample."""
    catalogue = network.catalogue
    return {
        "calls": settled.held[:, catalogue.is_call].sum(axis=1),
        "moves": settled.held[:, catalogue.is_paid & ~catalogue.is_call].sum(axis=1),
    }


def accounts(network: Network, arrivals: Arrivals, settled: Settled) -> dict[str, NDArray[Any]]:
    """Figures by sample, and some also by product or resource."""
    catalogue, tickets, sales = network.catalogue, network.tickets, settled.sales
    fares, payments = tickets.products["fare"], tickets.ways["cost"]
    figures = events(network, settled) | {
        "sales": settled.sold,
        "flexible_sales": settled.sold[:, catalogue.is_flexible].sum(axis=1),
        "fares": settled.sold @ fares,
        "payments": settled.held @ payments,
        "load": settled.load,
        "load_factor": settled.load.sum(axis=1) / max(catalogue.capacity.sum(), 1),
        "by_resource": _by_resource(network, arrivals, settled),
    }
    if network.customers.has_choice:
        wanted, bought, kinds = sales.wanted, sales.bought, tickets.products["standard"]
        is_second = (bought >= 0) & (bought != wanted) & (tickets.products["is_sold"][wanted] > 0)
        is_dearer = (kinds[bought] == kinds[wanted]) & (fares[bought] > fares[wanted])
        figures["buy_up"], figures["recapture"] = tally(
            arrivals, is_second * (2 - is_dearer) - 1, 2
        ).T
    return figures


def _by_resource(network: Network, arrivals: Arrivals, settled: Settled) -> Floats:
    """Returns each resource's revenue: fares less payments, shared evenly by a ticket's seats."""
    catalogue, tickets, sales = network.catalogue, network.tickets, settled.sales
    kind, kinds = tickets.ways["kind"], len(catalogue.booked)
    fares = tally(arrivals, sales.kind, kinds, tickets.products["fare"][sales.bought])
    counts = catalogue.by_kind(settled.held)
    takings = settled.held * ((fares / np.maximum(counts, 1))[:, kind] - tickets.ways["cost"])
    usage = catalogue.usage[np.where(catalogue.is_call, tickets.kinds[kind], np.arange(len(kind)))]
    return np.asarray(takings / usage.sum(axis=1) @ usage)


def diversions(
    network: Network, arrivals: Arrivals, settled: Settled, base: Settled
) -> tuple[dict[str, NDArray[Any]], dict[tuple[int, int], Floats]]:
    """Returns what the buyers of flexible tickets do under the base.

    First the totals by sample. Then, for each flexible product and what is bought instead of it (-1
    for nothing), the sum of the samples' counts and the sum of their squares.
    """
    bought, instead = settled.sales.bought, base.sales.bought
    is_flexible = (bought >= 0) & network.catalogue.is_flexible[bought]
    new, taken = tally(arrivals, is_flexible * (1 + (instead >= 0)) - 1, 2).T
    at, width = np.flatnonzero(is_flexible), len(network.tickets.products) + 1
    samples = np.searchsorted(arrivals.edges, at, side="right")
    codes = (bought[at].astype(np.int64) * width + instead[at] + 1) * len(arrivals.edges) + samples
    cells, counts = np.unique(codes, return_counts=True)
    pairs, index = np.unique(cells // len(arrivals.edges), return_inverse=True)
    sums = np.stack([np.bincount(index, counts**power) for power in (1, 2)], axis=1)
    by_pair = {
        (pair // width, pair % width - 1): row
        for pair, row in zip(pairs.tolist(), sums, strict=True)
    }
    return {"new_flexible_sales": new, "cannibalized_sales": taken}, by_pair
