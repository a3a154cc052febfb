"""Plays whole booking horizons, settles them, and checks that every ticket was honoured."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from callrm.errors import SolveError
from callrm.models.network.booking.arrivals import Arrivals, draw_arrivals
from callrm.models.network.booking.compiled import Behaviour, BookingLog
from callrm.models.network.booking.policy import Policy
from callrm.models.network.inputs.customers import Customers
from callrm.models.network.inputs.network import Network
from callrm.probability import Floats, Integers

_ENTRIES_AT_ONCE = 1_000_000


class Settled(NamedTuple):
    """Departures under one policy, by sample."""

    revenue: Floats
    sales: Integers
    """By product."""
    held: Integers
    """By way, as settled."""
    load: Integers
    """By resource."""
    ledger: BookingLog


def work_of(network: Network) -> float:
    """About how many numbers one sample takes."""
    customers = network.customers
    requests = customers.periods * customers.steps or float(customers.rates.sum())
    return requests + (len(network.tickets.ways) + len(customers.means)) / 4 + 1


def effort_of(network: Network, method: str) -> float:
    """As `work_of`, but allowing for what makes a request slow to decide."""
    has_ways = not network.catalogue.is_rigid[network.catalogue.products["standard"]].all()
    has_ways |= bool((network.catalogue.is_paid & ~network.catalogue.is_call).any())
    return work_of(network) * (1 + has_ways + network.customers.has_choice + 9 * (method == "lp"))


def batches(
    network: Network, customers: Customers, rng: Generator, size: int
) -> Iterator[Arrivals]:
    """So many samples of requests, a few at a time."""
    most = max(int(_ENTRIES_AT_ONCE / work_of(network)), 1)
    for start in range(0, size, most):
        yield draw_arrivals(customers, rng, min(most, size - start))


def tally(arrivals: Arrivals, labels: Integers, width: int, weights: Any = None) -> Any:
    """How often each label from 0 stands among a sample's requests, at [sample, label]."""
    sizes = np.diff(arrivals.edges)
    cells = np.repeat(np.arange(len(sizes)) * (width + 1) + 1, sizes) + labels
    return np.bincount(cells, weights, len(sizes) * (width + 1)).reshape(len(sizes), -1)[:, 1:]


def simulate(policy: Policy, arrivals: Arrivals, behaviour: Behaviour | None = None) -> Settled:
    return settle(policy, arrivals, policy.play(arrivals, behaviour))


def settle(policy: Policy, arrivals: Arrivals, ledger: BookingLog) -> Settled:
    catalogue, tickets = policy.network.catalogue, policy.network.tickets
    counts = catalogue.booked + tally(arrivals, ledger.kind, len(catalogue.booked))
    held = ledger.held
    # Tentative ways that fit and cost nothing cannot be bettered.
    if (unsettled := (ledger.free < 0).any(axis=1) | held[:, catalogue.is_paid].any(axis=1)).any():
        held[unsettled] = policy.settler.cheapest(counts[unsettled])
    load = held @ catalogue.usage
    check(policy.network, counts, held, load)
    sales = tally(arrivals, ledger.bought, len(tickets.products))
    revenue = sales @ tickets.products["fare"] - held @ tickets.ways["cost"]
    return Settled(revenue, sales, held, load, ledger)


def check(network: Network, counts: Integers, held: Integers, load: Integers) -> None:
    """Against the tickets as they were sold, and not the policy's own account of them."""
    if (load > network.catalogue.capacity).any():
        raise SolveError("the simulation oversold a resource; this is a fault of callrm")
    if (held < 0).any() or (
        np.add.reduceat(held, network.tickets.kinds[:-1], axis=1) != counts
    ).any():
        raise SolveError("a simulated ticket got none of its own ways; this is a fault of callrm")
