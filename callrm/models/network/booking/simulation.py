"""Plays whole booking horizons, settles them, and checks that every ticket was honoured."""

from typing import NamedTuple

from callrm.errors import SolveError
from callrm.models.network.booking.arrivals import Arrivals, tally
from callrm.models.network.booking.compiled import Behaviour, RequestLog
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.settlement import Settler
from callrm.models.network.inputs.network import Network
from callrm.probability import Floats, Integers


class Settled(NamedTuple):
    """A batch of departures under one policy, after the tickets have been settled."""

    revenue: Floats
    """The revenue of each sample."""
    sold: Floats
    """The tickets sold, at [sample, product]."""
    held: Integers
    """The final tickets, at [sample, way]."""
    load: Integers
    """The seats occupied, at [sample, resource]."""
    sales: RequestLog


def simulate(policy: Policy, arrivals: Arrivals, behaviour: Behaviour | None = None) -> Settled:
    """Plays these requests under a policy, and returns the settled departures."""
    bookings = policy.play(arrivals, behaviour)
    return close_sales(
        policy.network, policy.settler, arrivals, bookings.sales, bookings.inventory.held
    )


def close_sales(
    network: Network, settler: Settler, arrivals: Arrivals, sales: RequestLog, held: Integers
) -> Settled:
    """Settles and checks the tentative tickets `held` at [sample, way], and counts revenue."""
    catalogue, tickets = network.catalogue, network.tickets
    counts = catalogue.booked + tally(arrivals, sales.kind, len(catalogue.booked))
    held = settler.settle(held)
    load = held @ catalogue.usage
    # The checks are against the tickets as they were sold, not the policy's own account of them.
    if (load > catalogue.capacity).any():
        raise SolveError("the simulation oversold a resource; this is a fault of callrm")
    if (held < 0).any() or (catalogue.by_kind(held) != counts).any():
        raise SolveError("a simulated ticket got none of its own ways; this is a fault of callrm")
    sold = tally(arrivals, sales.bought, len(tickets.products))
    revenue = sold @ tickets.products["fare"] - held @ tickets.ways["cost"]
    return Settled(revenue, sold, held, load, sales)
