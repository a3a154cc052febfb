"""Bid prices from a dynamic program for each resource.

A request is worth its fare less the other resources' bid prices, which are random. So the programs
and a simulation take turns: the simulation shows how each bid price is distributed at each time,
and the programs are solved again for a few quantiles of that.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse

from callrm.models.network.booking.arrivals import draw_arrivals
from callrm.models.network.booking.assortment import empty_assortment
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.values import BY_RESOURCE, make_value_function
from callrm.models.network.inputs.network import Network
from callrm.models.network.planning.calls import call_costs, relief_at_departure
from callrm.models.network.planning.grids import Grids
from callrm.models.network.planning.programs import solve_resources
from callrm.models.network.planning.requests import BINS, ProgramInputs
from callrm.probability import Floats
from callrm.progress import step

_SEED = 0x5EED_0001
_FIRST_ROUNDS, _LAST_ROUNDS = 5, 2
_DAMPING = 0.5


class PriceQuantiles(NamedTuple):
    """What the simulations so far have shown."""

    prices: Any
    """Quantiles at [snapshot, resource, is callable, quantile]."""
    relief: Floats
    """What a seat freed at departure saves, at [resource, quantile]."""
    held: Floats
    """By way, the mean tickets at departure."""


class Decomposition:
    """Solves one network at any premiums, and its base, on the same grids and draws."""

    def __init__(self, network: Network, prices: Floats) -> None:
        """`prices` are those to start from."""
        self._grids = grids = Grids(network)
        shape = len(grids.times), len(prices), 2, grids.quantiles
        everywhere = np.broadcast_to(prices[:, None, None], shape).astype(np.float32)
        self._first = PriceQuantiles(
            everywhere, np.zeros(shape[1::2]), np.zeros(len(network.tickets.ways))
        )
        self._settled: dict[bool, PriceQuantiles] = {}

    def policy(self, network: Network) -> Policy:
        """The first rounds are without offers: that is quick, and all premiums share them."""
        if not network.is_coupled:
            return self._iterate(network, self._first, int(any(network.premiums.values())), 1)[0]
        key = bool((network.keeps & network.catalogue.is_flexible).any())
        if key not in self._settled:
            plain = network.at(dict.fromkeys(network.offers))
            self._settled[key] = self._iterate(plain, self._first, _FIRST_ROUNDS, 0)[1]
        return self._iterate(network, self._settled[key], _LAST_ROUNDS, 1)[0]

    def _iterate(
        self, network: Network, prospect: PriceQuantiles, rounds: int, final: int
    ) -> tuple[Policy, PriceQuantiles]:
        """So many rounds of programs and simulation, and then the programs again if `final`."""
        grids, rng = self._grids, np.random.default_rng([_SEED, final])
        layout, outlook = grids.layout(network), self._outlook(network)
        size = int(((layout["seats"] + 1) * layout["levels"]).sum())
        values = np.empty((max(len(grids.snapshot), 1) + 1, size))
        policy = Policy(
            network, make_value_function(network, BY_RESOURCE, values, grids.stages, layout)
        )
        # Each resource has its quantiles in an order of its own, as if they were independent.
        order = rng.permuted(np.tile(np.arange(grids.quantiles), (len(layout), 1)), axis=1)
        for turn in range(rounds + final):
            step(f"bid prices {network.title}, round {turn + 1}")
            costs = call_costs(
                network, prospect.held, np.take_along_axis(prospect.relief, order, 1)
            )
            prices = np.take_along_axis(prospect.prices, order[None, :, None], axis=3)
            self._fill(policy, outlook._replace(prices=np.ascontiguousarray(prices)), costs)
            if turn < rounds:
                pairs = zip(prospect, self._observe(policy, costs, rng), strict=True)
                prospect = PriceQuantiles(*(old + _DAMPING * (new - old) for old, new in pairs))
        return policy, prospect

    def _outlook(self, network: Network) -> ProgramInputs:
        tickets, customers, reach = network.tickets, network.customers, network.groups_by_resource
        products, rates = tickets.products, customers.by_group(customers.rates)
        is_callable = tickets.ways["is_callable"][tickets.kinds[products["offered"]]]
        shares, band = np.unique(products["share"] * is_callable, return_inverse=True)
        to_come = np.vstack((rates[::-1].cumsum(axis=0)[::-1], np.zeros((1, rates.shape[1]))))
        return ProgramInputs(
            tickets,
            customers.markets,
            customers.rates,
            customers.by_group(customers.rates * customers.excess) / np.maximum(rates, 1e-300),
            to_come / np.maximum(customers.by_group(customers.means[None]), 1e-300),
            reach.indices.astype(np.int64),
            reach.indptr.astype(np.int64),
            None,
            band,
            shares,
            self._grids.points,
            empty_assortment(customers.markets),
            np.zeros((len(products), 2, 2)),
        )

    def _fill(self, policy: Policy, outlook: ProgramInputs, costs: Floats) -> None:
        network, layout, values = policy.network, policy.worth.layout, policy.worth.values
        fares = sparse.diags_array(network.tickets.products["fare"]) @ network.products_by_resource
        widths = np.maximum(fares.max(axis=0).toarray().ravel(), 1e-9 * network.top_fare) / BINS
        solve_resources(
            outlook,
            layout,
            costs,
            widths,
            self._grids.snapshot,
            network.customers.steps // self._grids.stages,
            values,
            np.zeros((len(outlook.band_shares), BINS, 8)),
            np.zeros((3, ((layout["seats"] + 1) * layout["levels"]).max())),
        )
        values[-1] = values[len(self._grids.snapshot)]

    def _observe(self, policy: Policy, costs: Floats, rng: Generator) -> PriceQuantiles:
        grids, network, layout = self._grids, policy.network, policy.worth.layout
        sides = 2 if (layout["levels"] > 1).any() else 1
        seen = np.empty((grids.samples, len(grids.times), len(layout), sides), np.float32)
        arrivals = draw_arrivals(network.customers, rng, grids.samples)
        ledger = policy.play(arrivals, snapshots=(grids.times, seen))
        prices = np.repeat(self._quantiles(np.minimum(seen, network.top_fare)), 3 - sides, axis=2)
        relief = self._quantiles(relief_at_departure(ledger, costs))
        return PriceQuantiles(prices, relief, ledger.held.mean(axis=0))

    def _quantiles(self, samples: Any) -> Any:
        each = len(samples) // self._grids.quantiles
        return np.sort(np.ascontiguousarray(np.moveaxis(samples, 0, -1)))[..., each // 2 :: each]
