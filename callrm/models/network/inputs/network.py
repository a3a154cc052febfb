"""A network as one policy sees it: what is on sale, at which premiums, and to whom."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from callrm.models.network.inputs.customers import Customers
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.inputs.tickets import Catalogue, Tickets
from callrm.models.network.settings import Settings
from callrm.models.shared.premiums import Premiums
from callrm.numerics.arrays import Sparse
from callrm.probability import Flags, Floats, Integers
from callrm.schema.offers import Offer


@dataclass(frozen=True, eq=False)
class Network:
    catalogue: Catalogue
    customers: Customers
    offers: Mapping[str, Offer]
    premiums: Premiums
    settings: Settings
    sells_flexible: Flags | bool = True
    """Whether flexible products are sold, for all or by product."""

    @classmethod
    def of(cls, problem: NetworkProblem, settings: Settings) -> "Network":
        premiums = {name: problem.fixed_premium(name) for name in problem.offers}
        return cls(problem.catalogue(), Customers.of(problem), problem.offers, premiums, settings)

    def at(self, premiums: Premiums) -> "Network":
        return replace(self, premiums={**self.premiums, **premiums})

    def at_any_premium(self) -> "Network":
        """Returns the network with each offer at its most popular premium."""
        offers = self.offers.items()
        return self.at({name: max(offer.premiums, key=offer.share) for name, offer in offers})

    def without_flexible(self) -> "Network":
        return replace(self, sells_flexible=False)

    def without_callables(self) -> "Network":
        """Returns the network with only the offers that pay for a move or that bookings hold."""
        catalogue, products = self.catalogue, self.catalogue.products
        can_move = ~catalogue.is_call[catalogue.kinds[products["offered"] + 1] - 1]
        kept = products["offer"][can_move | (catalogue.bookings[:, 1] > 0)]
        return self.at({name: None for n, name in enumerate(self.offers) if n not in kept})

    @property
    def key(self) -> tuple[object, ...]:
        """What tells apart the networks of one catalogue and one forecast."""
        return *self.premiums.values(), self.tickets.products["is_sold"].tobytes()

    def base(self) -> "Network":
        return replace(self, premiums=dict.fromkeys(self.offers), sells_flexible=False)

    @cached_property
    def tickets(self) -> Tickets:
        return self.catalogue.tickets(
            [premium or 0.0 for premium in self.premiums.values()],
            [self.offers[name].share(premium) for name, premium in self.premiums.items()],
            self.sells_flexible | ~self.catalogue.is_flexible,
        )

    @cached_property
    def is_asked_for(self) -> Flags:
        """Whether each product is on sale, and has demand at any time."""
        choices, is_sold = self.customers.markets.choices, self.tickets.products["is_sold"] > 0
        buyers = np.bincount(
            choices["product"], self.customers.means[choices["stream"]], len(is_sold)
        )
        return np.asarray(is_sold & (buyers > 0))

    @cached_property
    def is_asked_for_now(self) -> Flags:
        """Whether each product is on sale, and has demand in the first period to come."""
        choices, rates = self.customers.markets.choices, self.customers.rates[:1].sum(axis=0)
        wanted = rates[choices["stream"]] * choices["weight"]
        return self.is_asked_for & (
            np.bincount(choices["product"], wanted, len(self.is_asked_for)) > 0
        )

    @cached_property
    def is_new(self) -> bool:
        """Whether it sells anything that the base does not."""
        is_new = self.catalogue.is_flexible | (self.tickets.products["share"] > 0)
        return bool((is_new & self.is_asked_for).any())

    @cached_property
    def kinds_on_sale(self) -> Integers:
        products, owner = self.tickets.products, self.catalogue.product_of_pair
        share, is_sold = products["share"][owner], self.is_asked_for[owner]
        pairs = self.tickets.pairs
        return np.union1d(pairs[is_sold & (share < 1), 0], pairs[is_sold & (share > 0), 1])

    @cached_property
    def can_move(self) -> Flags:
        """Whether a ticket of each kind can be held, and can then change its way."""
        return np.asarray(self.can_be_held & ~self.catalogue.is_rigid)

    @cached_property
    def can_be_held(self) -> Flags:
        """Whether each kind is on sale or among today's tickets."""
        held = self.catalogue.booked > 0
        held[self.kinds_on_sale] = True
        return held

    @cached_property
    def first_choices(self) -> Floats:
        """The expected number of customers to come who like each product best."""
        choices, totals = self.customers.markets.choices, self.customers.rates.sum(axis=0)
        wanted = totals[choices["stream"]] * choices["weight"]
        return np.bincount(choices["product"], wanted, len(self.is_asked_for)).astype(float)

    @cached_property
    def most_sales(self) -> Floats:
        """The expected sales to come of each product, if it alone were open."""
        markets, totals = self.customers.markets, self.customers.rates.sum(axis=0)
        weights, streams = markets.choices["weight"], markets.choices["stream"]
        wanted = totals[streams] * weights / (weights + markets.none[streams])
        sales = np.bincount(markets.choices["product"], wanted, len(self.is_asked_for))
        return np.asarray(sales * self.is_asked_for, float)

    @cached_property
    def groups_by_resource(self) -> Sparse:
        """Whether a group has a product in demand that can use a resource, at [resource, group]."""
        catalogue, products = self.catalogue, self.tickets.products
        kinds = np.where(products["share"] > 0, products["offered"], products["standard"])
        ways = len(catalogue.ways)
        of_kind = sparse.csr_array((np.ones(ways), np.arange(ways), catalogue.kinds))
        used = sparse.diags_array(self.is_asked_for * 1.0) @ of_kind[kinds] @ catalogue.usage
        return sparse.csr_array((self.customers.members @ used > 0).T)

    @cached_property
    def is_coupled(self) -> bool:
        """Whether what one resource should do depends on another."""
        return bool((np.bincount(self.groups_by_resource.indices) > 1).any())

    @cached_property
    def sample_work(self) -> float:
        """The rough count of numbers that one simulated sample takes."""
        requests = float(self.customers.rates.sum())
        requests = min(int(self.customers.intervals.sum()), 4 * requests) or requests
        return requests + (len(self.tickets.ways) + len(self.customers.means)) / 4 + 1

    def sample_effort(self, method: str) -> float:
        """Returns `sample_work`, raised for whatever makes a request slow to decide."""
        catalogue = self.catalogue
        has_ways = not catalogue.is_rigid[catalogue.products["standard"]].all()
        has_ways |= bool((catalogue.is_paid & ~catalogue.is_call).any())
        return self.sample_work * (1 + has_ways + self.customers.has_choice + 9 * (method == "lp"))

    @property
    def title(self) -> str:
        """The words for this network's offers in a progress line, such as "without offers"."""
        made = [
            f"{name} at {premium:g}"
            for name, premium in self.premiums.items()
            if premium is not None
        ]
        return f"with {', '.join(made)}" if made else "without offers"

    @cached_property
    def top_fare(self) -> float:
        """The most that a seat can earn, or save in payments for today's tickets."""
        fares, ways = self.tickets.products["fare"], self.tickets.ways
        payments = ways["cost"][self.catalogue.booked[ways["kind"]] > 0]
        return float(
            max(fares[self.is_asked_for].max(initial=fares.min()), payments.max(initial=0))
        )

    @cached_property
    def dear_fare(self) -> float:
        """The top fare; or three times the mean one, if hardly anyone pays as much."""
        wanted, fares = self.first_choices * self.is_asked_for, self.tickets.products["fare"]
        return min(
            self.top_fare, 3 * float(wanted @ fares / wanted.sum()) if wanted.any() else np.inf
        )
