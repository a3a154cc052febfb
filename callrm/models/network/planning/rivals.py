"""The textbook's two cheap policies, and a test of any policy against them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from callrm.models.network.booking.arrivals import Arrivals, batches
from callrm.models.network.booking.compiled import BatchState
from callrm.models.network.booking.policy import Policy, Review
from callrm.models.network.booking.simulation import simulate
from callrm.models.network.booking.values import BY_PRICE, ValueFunction
from callrm.models.network.inputs.network import Network
from callrm.models.network.planning.linear import DeterministicProgram
from callrm.models.shared.estimates import greatest_lead
from callrm.numerics.arrays import distinct_rows
from callrm.probability import Floats
from callrm.probability.search import improves
from callrm.progress import step

_SEED = 0x5EED_0007
_FIRST_SAMPLES = 16
_CLEARLY = 3
"""The lead, in standard errors, by which a rival must win."""


class Defeat(NamedTuple):
    """A rival that clearly earned more than a policy did."""

    rival: Policy
    lead: float
    error: float


def first_come(network: Network) -> Policy:
    """Accepts whatever fits, unless it forces a payment above its fare."""
    return _at_prices("first_come", network, np.zeros(len(network.catalogue.seats)))


def lp_policy(program: DeterministicProgram) -> Policy:
    """Returns the policy of the linear program's bid prices, solved again at a few even times."""
    network = program.network
    solves = network.settings.lp_solves
    times = network.customers.periods * np.arange(1, solves) / solves
    policy = _at_prices("lp", network, program.today.prices)
    return replace(policy, reviews=(Review(times, partial(_solve_again, network)),))


def _at_prices(method: str, network: Network, prices: Floats) -> Policy:
    """Returns a policy that accepts by these fixed bid prices for the resources."""
    values = ValueFunction(BY_PRICE, _kind_costs(network, prices[None]))
    return Policy(
        method,
        network,
        values,
        partial(_price_curves, network, prices),
        partial(_same_prices, prices),
    )


def _same_prices(prices: Floats, _: object) -> Floats:
    return prices


def _price_curves(network: Network, prices: Floats, resource: int, times: Floats) -> Floats:
    return np.full((len(times), network.catalogue.seats[resource]), prices[resource])


def _kind_costs(network: Network, prices: Floats) -> Floats:
    """Returns the cost of each kind's cheapest way at [sample, kind], from prices by resource."""
    ways = network.tickets.ways["cost"] + prices @ network.catalogue.usage.T
    return np.ascontiguousarray(np.minimum.reduceat(ways, network.catalogue.kinds[:-1], axis=1))


def _solve_again(network: Network, time: float, _: Arrivals, bookings: BatchState) -> None:
    """Sets each sample's prices by solving the program again. Equal samples share a solve."""
    counts = network.catalogue.by_kind(bookings.inventory.held)
    # Big-endian counts sort as numbers do, so each solve starts from one that is like it.
    first, index = distinct_rows(counts.astype(">u4"))
    prices = DeterministicProgram(network).prices_from(time, counts[first])
    bookings.position.prices[:] = _kind_costs(network, prices)[index]


def strongest_rival(policy: Policy, program: DeterministicProgram) -> Defeat | None:
    """Returns the rival that beats the policy by most on the same draws, if one clearly does."""
    network, settings = policy.network, policy.network.settings
    step(f"rivals of the policy {network.title}")
    rivals = [(first_come(network), network.sample_work)]
    if policy.method != "lp":
        lp, work = lp_policy(program), network.sample_work + settings.lp_solves * program.work
        # A large network's program is solved only once.
        is_affordable = work * _FIRST_SAMPLES <= settings.rival_work
        rivals.append(
            (lp, work) if is_affordable else (replace(lp, reviews=()), network.sample_work)
        )
    defeats = (contest(policy, rival, work) for rival, work in rivals)
    return max(filter(None, defeats), key=lambda defeat: defeat.lead, default=None)


def contest(policy: Policy, rival: Policy, work: float) -> Defeat | None:
    """Returns the rival's lead if it clearly earns more than the policy, or else None.

    It samples until the rival is clearly behind, or the budget is spent at this `work` a sample.
    """
    network, rng = policy.network, np.random.default_rng(_SEED)

    def leads(_: list[Policy], samples: int) -> Iterator[Floats]:
        for arrivals in batches(network, rng, samples):
            yield (simulate(rival, arrivals).revenue - simulate(policy, arrivals).revenue)[:, None]

    most, scale = int(network.settings.rival_work / work), network.top_fare
    lead = greatest_lead([rival], leads, max(most // 64, _FIRST_SAMPLES), most)
    if lead and improves(scale + lead.value - _CLEARLY * lead.error, scale):
        return Defeat(rival, lead.value, lead.error)
    return None
