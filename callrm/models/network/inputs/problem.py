"""The input of the network model."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from callrm.errors import Cause, counted, listed, missing, too_large, unknown
from callrm.models.cautions import Caution
from callrm.models.network.inputs.sections import (
    DemandSource,
    Market,
    Product,
    Resource,
    ways_in,
)
from callrm.models.network.inputs.shortages import shortages
from callrm.models.network.inputs.tickets import Catalogue
from callrm.models.protocol import Problem
from callrm.numerics.highs import UndecidedError
from callrm.probability import Floats
from callrm.schema import Amount, Faults, Name, Whole, rule
from callrm.schema.distributions import Demand
from callrm.schema.offers import HIGH_PREMIUM, Offer, premium_faults

MOST_PERIODS = 2_000
MOST_STEPS = 100_000
MOST_REQUESTS = 2_000_000
MOST_STATES = 3_000_000
MOST_SEAT_PERIODS = 50_000_000


class NetworkProblem(Problem):
    resources: Annotated[dict[Name, Resource], Field(min_length=1, max_length=10_000)]
    products: Annotated[dict[Name, Product], Field(min_length=1, max_length=200_000)]
    markets: dict[Name, Market] = Field(default_factory=dict)
    curves: dict[Name, Annotated[tuple[Amount, ...], Field(max_length=MOST_PERIODS)]] = Field(
        default_factory=dict
    )
    offers: dict[Name, Offer] = Field(default_factory=dict)
    assign: Literal["at_departure", "at_booking"] = "at_departure"
    method: Literal["auto", "decomposition", "exact", "lp"] = "auto"
    steps: Annotated[Whole, Field(le=MOST_STEPS)] | None = None
    demand_scale: Annotated[Amount, Field(le=1000)] = 1.0
    from_period: Annotated[Amount, Field(ge=1)] | None = None
    """The present time, where 2.25 is a quarter of the way through the second period."""
    policy: dict[Name, Amount] = Field(default_factory=dict)
    """The fixed premiums, as `premium_<offer>`."""
    _without: frozenset[str] = frozenset()
    """The sources of a gain that are taken out, to see what is left of it."""

    def names(self) -> tuple[str, ...]:
        return tuple(self.offers)

    @property
    def periods(self) -> int:
        return max(map(len, self.curves.values()), default=1)

    @property
    def periods_past(self) -> int:
        return int(self.from_period or 1) - 1

    @property
    def share_of_period_past(self) -> float:
        """The share of the present period that is over. With steps, only whole intervals count."""
        share, steps = (self.from_period or 1) % 1, (self.steps or 0) // self.periods
        return min(int(share * steps + 1e-6), steps - 1) / steps if steps else share

    @property
    def flexible_products(self) -> list[str]:
        return [name for name, each in self.products.items() if each.is_flexible]

    @property
    def flexible_with_own_demand(self) -> list[str]:
        """The flexible products with customers who consider no specific product."""
        flexible = self.flexible_products
        considered = [{n for n, w in each.weights.items() if w} for each in self.markets.values()]
        captive = {name for names in considered if names.issubset(flexible) for name in names}
        return [name for name in flexible if self.products[name].demand or name in captive]

    def without(self, source: str) -> "NetworkProblem":
        other = self.model_copy()
        other._without = self._without | {source}
        return other

    def lacks(self, source: str) -> bool:
        return source in self._without

    def fixed_premium(self, offer: str) -> float | None:
        return self.policy.get(f"premium_{offer}")

    def catalogue(self, fixed: Sequence[bool] = ()) -> Catalogue:
        """Returns the kinds of ticket. `fixed` marks products whose way is fixed at booking."""
        seats = {name: resource.capacity for name, resource in self.resources.items()}
        at_booking = [True] * len(self.products) if self.assign == "at_booking" else fixed
        return Catalogue(seats, self.products, list(self.offers), at_booking)

    def owners(self) -> Iterator[tuple[tuple[str, str], DemandSource]]:
        """Yields the products and the markets, each with its path."""
        yield from ((("products", name), each) for name, each in self.products.items())
        yield from ((("markets", name), each) for name, each in self.markets.items())

    def scaled(self, demand: Demand) -> Demand:
        return demand if self.demand_scale == 1 else demand.scaled(self.demand_scale)

    def shares(self, curve: str | None) -> Floats:
        """Returns each period's share of a demand that follows this booking curve."""
        weights = np.array(self.curves[curve]) if curve else np.ones(self.periods)
        return np.asarray(weights / weights.sum())

    def requests_by_period(self) -> Floats:
        totals: dict[str | None, float] = {None: 0.0}
        for _, each in self.owners():
            if each.demand:
                totals[each.curve] = totals.get(each.curve, 0) + each.demand.counts().average()
        parts = [total * self.shares(curve) for curve, total in totals.items()]
        return np.asarray(self.demand_scale * np.sum(parts, axis=0))

    def cautions(self) -> list[Caution]:
        products, cautions = self.products.items(), list[Caution]()

        def caution(names: list[str], topic: str, text: str) -> None:
            if names:
                cautions.append(Caution(text.format(listed(names)), topic))

        caution(
            [] if self.from_period else self.flexible_with_own_demand,
            "new demand",
            "all the demand for the flexible product {} counts as new, which overstates the gain "
            "if some of its buyers would have bought another product; to allow for them, put it "
            "in a market with those products",
        )
        made = {each.offer for each in self.products.values()}
        caution(
            [name for name in self.offers if name not in made],
            "idle",
            "no product has the offer {}, so it has no effect",
        )
        caution(
            [name for name, each in products if not (self.markets or each.demand or each.booked)],
            "no demand",
            "no demand is given for {}, so nobody will buy it",
        )
        if self.method == "lp" and (made - {None} or any(each.is_flexible for _, each in products)):
            cautions.append(
                Caution(
                    "method: lp is a simple benchmark, and the new products may gain only because "
                    "they correct its mistakes; remove method before you decide whether to offer "
                    "them"
                )
            )
        if self.assign == "at_booking":
            caution(
                [
                    name
                    for name, each in products
                    if each.booked and (each.is_flexible or each.upgrades_to)
                ],
                "free ways",
                (
                    "the scenario does not say which itineraries the bookings of {} were "
                    "assigned, so callrm assumes that it can still choose them"
                ),
            )
        return cautions

    @rule
    def _premiums_are_shares(self) -> Faults:
        """Refuses a premium above 1,000% if it costs more than the seats could earn."""
        dearest = max(each.fare for each in self.products.values())
        for name, offer in self.offers.items():
            if (last := offer.premiums[-1]) <= HIGH_PREMIUM:
                continue
            useful = [
                math.ceil(max(map(len, ways_in(each.uses))) * dearest / each.fare)
                for each in self.products.values()
                if each.offer == name
            ]
            if useful and last > (most := max(*useful, HIGH_PREMIUM)):
                yield (
                    ("offers", name, "participation"),
                    f"a premium of {last:g} pays {last:g} times the fare, more than any seat "
                    "earns; if it is a price or a percentage, write it as a share of the fare, "
                    f"such as 0.25 for 25%, and if it is a share, end the table at {most}",
                )

    @rule
    def _names_can_be_told_apart(self) -> Faults:
        for name in self.resources:
            if ways_in(name) != ((name,),):
                yield (
                    ("resources", name),
                    "a resource's name cannot contain + or |, or start or end with a space",
                )

    @rule
    def _ways_name_resources(self) -> Faults:
        @cache
        def stray(name: str) -> Cause:
            parts = [part for part in re.split(r"\s*[,;&/]\s*", name) if part]
            if len(parts) < 2 or not self.resources.keys() >= set(parts):
                return unknown(f'resource "{name}"', name, self.resources)
            both, either = " + ".join(parts), " | ".join(parts)
            remedy = f'write "{both}" for a seat on each, or "{either}" for a seat on any one'
            return Cause(f'unknown resource "{name}"; {remedy}', "unknown")

        for title, product in self.products.items():
            for key, way in product.written_ways():
                for name in way:
                    if name and name not in self.resources:
                        yield ("products", title, key), stray(name)

    @rule
    def _curves_and_offers_exist(self) -> Faults:
        @cache
        def stray(key: str, name: str) -> Cause:
            if known := getattr(self, f"{key}s"):
                return unknown(f'{key} "{name}"', name, known)
            return missing(f'define "{name}" under {key}s')

        for path, each in self.owners():
            for key, known in (("curve", self.curves), ("offer", self.offers)):
                if isinstance(name := getattr(each, key, None), str) and name not in known:
                    yield (*path, key), stray(key, name)

    @rule
    def _curves_agree(self) -> Faults:
        lengths = Counter(map(len, self.curves.values())).most_common(1)
        for name, weights in self.curves.items():
            if len(weights) != (usual := lengths[0][0]):
                other = next(key for key, each in self.curves.items() if len(each) == usual)
                message = f"has {len(weights)} periods, but {other} has {usual}"
                yield ("curves", name), f"{message}; give all curves the same length"
            elif not any(weights):
                yield ("curves", name), "is 0 in every period; give at least one a weight above 0"

    @rule
    def _markets_name_products(self) -> Faults:
        for title, market in self.markets.items():
            for name in market.weights:
                if name not in self.products:
                    yield (
                        ("markets", title, "weights", name),
                        unknown("product", name, self.products),
                    )

    @rule
    def _products_have_customers(self) -> Faults:
        """Refuses a product with no demand, bookings or market, if there are markets."""
        chosen = {name for market in self.markets.values() for name in market.weights}
        for name, product in self.products.items():
            if self.markets and not (name in chosen or product.demand or product.booked):
                remedy = "give this product a demand, or a weight in a market, or remove it"
                yield ("products", name, "demand"), missing(remedy)

    @rule
    def _policy_fits(self) -> Faults:
        yield from premium_faults(self.policy, self.offers)
        taken = {each.offer for each in self.products.values() if each.booked_with_offer}
        for name in self.offers:
            if name in taken and self.fixed_premium(name) is None:
                remedy = "give the premium that was agreed with the buyers in booked_with_offer"
                yield ("policy", f"premium_{name}"), missing(remedy)

    @rule
    def _today_is_within_the_horizon(self) -> Faults:
        if (self.from_period or 1) > self.periods + 1:
            yield (
                "from_period",
                f"must be at most {self.periods + 1}, which is the time of departure",
            )
        if not self.from_period and any(each.booked for each in self.products.values()):
            yield "from_period", missing("with bookings, say which period comes next, from 1")

    @rule
    def _poisson_where_needed(self) -> Faults:
        needs = "steps" if self.steps else "method: exact" if self.method == "exact" else None
        others = [
            path
            for path, each in self.owners()
            if needs and each.demand and each.demand.distribution != "poisson"
        ]
        for path in others[:1]:
            more = f", here and in {len(others) - 1:,} more" if len(others) > 1 else ""
            yield (
                (*path, "demand", "distribution"),
                f"must be poisson when {needs} is set{more}; change it, or remove {needs}",
            )

    @rule
    def _demand_fits(self) -> Faults:
        requests, periods = self.requests_by_period(), self.periods
        if requests.sum() > MOST_REQUESTS:
            message = (
                f"have {requests.sum():,.0f} expected requests; the limit is {MOST_REQUESTS:,}"
            )
            yield "products", too_large(message)
        for path, each in self.owners():
            if each.demand and self.scaled(each.demand).spread() > MOST_REQUESTS / 10:
                message = f"has a standard deviation above the limit of {MOST_REQUESTS // 10:,}"
                yield (*path, "demand"), too_large(message)
        seats = sum(each.capacity + 1 for each in self.resources.values())
        if seats * periods > MOST_SEAT_PERIODS:
            message = (
                f"seats times periods must be at most {MOST_SEAT_PERIODS:,}; use fewer periods"
            )
            yield "curves", too_large(message)
        least = periods * math.ceil(requests.max() * (1 - 1e-9))
        if self.steps and self.steps % periods:
            fit = max(least, -(-self.steps // periods) * periods)
            yield "steps", f"must be a multiple of the {periods} periods, such as {fit}"
        elif self.steps and self.steps < least:
            busiest = f"period {requests.argmax() + 1} expects {requests.max():,.4g} requests"
            yield "steps", f"a step holds at most one request, but {busiest}; use at least {least}"

    @rule
    def _exact_has_few_states(self) -> Faults:
        if self.method != "exact":
            return
        catalogue = self.catalogue()
        if (states := catalogue.state_count(catalogue.pairs)) > MOST_STATES:
            count = f"{states:,}" if states < 10**18 else f"about 10^{math.log10(states):.0f}"
            message = f"exact would need {count} states, and the limit is {MOST_STATES:,}"
            yield "method", too_large(f"{message}; use decomposition")

    @rule
    def _bookings_can_be_honoured(self) -> Faults:
        if any(each.booked for each in self.products.values()):
            try:
                missing_seats = shortages(self.catalogue())
            except UndecidedError as error:
                message = (
                    f"could not decide whether the bookings can all be honoured: {error}; book "
                    "some of the flexible tickets on products with a single itinerary"
                )
                yield "products", too_large(message)
                return
            for name, short in missing_seats.items():
                users = [
                    title
                    for title, each in self.products.items()
                    if each.booked and any(name in way for _, way in each.written_ways())
                ]
                yield (
                    ("products", users[0], "booked"),
                    f'the bookings of {listed(users)} cannot be honoured: "{name}" is '
                    f"{counted(short, 'seat')} short, even after every call and move; lower them, "
                    "or add capacity",
                )
