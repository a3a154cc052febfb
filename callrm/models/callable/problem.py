"""The input of the callable model."""

from itertools import chain, islice
from typing import Annotated, Any, Literal

from pydantic import Field

from callrm.errors import counted, missing, too_large
from callrm.models.callable.fares import FareSegment, fluid_fares
from callrm.models.cautions import Caution
from callrm.models.protocol import Problem
from callrm.probability.pairs import Copula, Pairs
from callrm.schema import (
    Amount,
    FareOrAuto,
    Faults,
    Number,
    Positive,
    Section,
    Share,
    Whole,
    expecting,
    rule,
)
from callrm.schema.distributions import Demand
from callrm.schema.fares import CallableCustomers, CallablePolicy, FareCustomers, falling_fares
from callrm.schema.joint import JointDemand

MOST_SEATS = 200_000
MOST_SEATS_DEPENDENT = 2_000
MOST_SEATS_WITH_TABLES = 5_000
"""The limit with walk-ups or rational expectations, which keep a row for every seat."""
MOST_SEATS_BY_MENU = {1: 5_000, 2: 700, 3: 200}
"""The limit by the number of `recall_prices`. Each allows up to some 70 million states."""


_UNSTATED = Demand.model_construct(distribution="poisson", mean=0.0)
"""A placeholder for a fare's demand, where `joint_demand` gives it."""


class LowClass(CallableCustomers):
    demand: Demand = Field(default_factory=lambda: _UNSTATED)
    fare: FareOrAuto
    recall_prices: tuple[Amount, ...] | None = None
    """A menu from which the seller picks the recall price before each sale."""

    @property
    def menu(self) -> list[float]:
        """The `recall_prices` in rising order, or none if the price is fixed."""
        return sorted(self.recall_prices or ())

    @rule
    def _menu_is_short(self) -> Faults:
        if self.recall_prices is None:
            return
        if len(self.menu) not in MOST_SEATS_BY_MENU:
            yield "recall_prices", f"must list one, two or three prices, got {len(self.menu)}"
        elif len(set(self.menu)) < len(self.menu):
            yield "recall_prices", "lists a price twice; remove one of them"


class HighClass(FareCustomers):
    demand: Demand = Field(default_factory=lambda: _UNSTATED)
    fare: FareOrAuto
    walk_up_share: Share = 0.0


class OfferTerms(Section):
    """How customers weigh a callable ticket against a standard one."""

    perceived_call_probability: Annotated[
        Share | Literal["rational"], expecting('a share from 0 to 1, or "rational"')
    ]
    discount: Amount = 0.0
    callable_only: bool = False


class CallableProblem(Problem):
    capacity: Annotated[Whole, Field(le=MOST_SEATS)]
    low: LowClass
    high: HighClass
    fare_step: Positive | None = None
    offer: OfferTerms | None = None
    policy: CallablePolicy = Field(default_factory=CallablePolicy)
    correlation: Annotated[Number, Field(ge=-1, le=1)] = 0.0
    """The correlation of the normal scores of the two demands."""
    joint_demand: JointDemand | None = None

    def pairs(self) -> Pairs | None:
        """Returns the two demands together, unless they are independent."""
        if self.joint_demand:
            return self.joint_demand.pairs()
        if not self.correlation:
            return None
        low, high = self.fares()
        return Copula((self.low.counts_at(low), self.high.counts_at(high)), self.correlation)

    def fares(self) -> tuple[float, float]:
        """Returns the low and the high fare, with `auto` resolved."""
        if self.low.fare != "auto" and self.high.fare != "auto":
            return self.low.fare, self.high.fare
        segments = tuple(
            FareSegment(side.demand.market_size, side.reservation_price.prices())
            for side in (self.low, self.high)
            if side.demand.market_size is not None and side.reservation_price
        )
        low, high = fluid_fares(segments, self.capacity, self.fare_step)
        return low, high

    def with_fares(self, low_fare: float | None = None) -> "CallableProblem":
        """Returns the problem with `auto` resolved, and the demand of any lower `low_fare`."""
        fare, high_fare = self.fares()
        low: dict[str, Any] = {"fare": low_fare or fare}
        if low_fare:
            usually, buying = self.low.buying_share(fare), self.low.buying_share(low_fare)
            usual = self.low.demand.at(usually or buying)
            low["demand"] = usual.scaled(buying / usually) if usually else usual
        sides = {
            "low": self.low.model_copy(update=low),
            "high": self.high.model_copy(update={"fare": high_fare}),
        }
        return self.model_copy(update=sides)

    def without_menu(self) -> "CallableProblem":
        """Returns the problem with one recall price for all sales, as in the paper."""
        return self.model_copy(update={"low": self.low.model_copy(update={"recall_prices": None})})

    def cautions(self) -> list[Caution]:
        cautions = list(map(Caution, self.low.participation_cautions(*self.fares())))
        if not self.low.can_be_called:
            cautions.append(
                Caution("there is no reservation_price or participation, so nothing is callable")
            )
        if self.fare_step is not None and self.low.fare != "auto":
            cautions.append(
                Caution("fare_step is ignored, because it rounds only prices that are auto")
            )
        return cautions

    @rule
    def _has_one_source_of_demand(self) -> Faults:
        for name, side in (("low", self.low), ("high", self.high)):
            is_stated = "demand" in side.model_fields_set
            if self.joint_demand is None and not is_stated:
                yield f"{name}.demand", missing("add this key, or a joint_demand for both fares")
            elif self.joint_demand is not None and is_stated:
                yield f"{name}.demand", "joint_demand gives both demands; remove one of them"

    @rule
    def _dependence_is_solved(self) -> Faults:
        if not (self.joint_demand or self.correlation):
            return
        key = "joint_demand" if self.joint_demand else "correlation"
        others = {
            "correlation": self.joint_demand and self.correlation,
            "high.walk_up_share": self.high.walk_up_share,
            "offer": self.offer,
        }
        for other in filter(others.__getitem__, others):
            yield other, f"cannot be combined with {key}; remove one of them"
        if self.capacity > MOST_SEATS_DEPENDENT:
            yield "capacity", too_large(f"must be at most {MOST_SEATS_DEPENDENT:,} with {key}")

    @rule
    def _auto_has_markets(self) -> Faults:
        if self.low.fare != "auto" and self.high.fare != "auto":
            return
        for name, side in (("low", self.low), ("high", self.high)):
            if side.fare != "auto":
                yield f"{name}.fare", "must be auto too: the two fares are chosen together"
            elif side.demand.market_size is None:
                yield f"{name}.fare", "auto needs demand.market_size and a reservation_price"
            elif side.reservation_price:
                yield from side.reservation_price.irregular(
                    f"{name}.reservation_price", "auto fares"
                )

    @rule
    def _fares_rise(self) -> Faults:
        low, high = self.fares()
        if self.high.fare == "auto" and not 0 < low < high:
            yield (
                "high.fare",
                f"auto gives the fares {low:g} and {high:g}, but the low fare must be above 0 and "
                "below the high one; give both fares as numbers",
            )
        else:
            yield from falling_fares(low, high)

    @rule
    def _low_demand_fits_fare(self) -> Faults:
        fare = self.fares()[0] if self.low.fare == "auto" else self.low.fare
        yield from self.low.faults_at(fare, "low.")
        yield from self.low.participation_faults(fare, "low.")

    @rule
    def _high_demand_fits_fare(self) -> Faults:
        fare = self.fares()[1] if self.high.fare == "auto" else self.high.fare
        yield from self.high.faults_at(fare, "high.")

    @rule
    def _limit_fits(self) -> Faults:
        limit = self.policy.booking_limit
        if limit is not None and limit > self.capacity:
            yield "policy.booking_limit", f"must be at most capacity ({self.capacity}), got {limit}"

    @rule
    def _recall_price_fits(self) -> Faults:
        yield from self.low.recall_price_faults(self.policy.recall_price, *self.fares())

    @rule
    def _menu_prices_fit(self) -> Faults:
        key, fares = "low.recall_prices", self.fares()
        faults = (self.low.recall_price_faults(price, *fares, key) for price in self.low.menu)
        yield from islice(chain.from_iterable(faults), 1)

    @rule
    def _menu_is_solved(self) -> Faults:
        if not (prices := len(self.low.menu)):
            return
        for other, value in (
            ("offer", self.offer),
            ("policy.recall_price", self.policy.recall_price),
        ):
            if value is not None:
                yield other, "cannot be combined with low.recall_prices; remove one of them"
        if self.capacity > (most := MOST_SEATS_BY_MENU.get(prices, MOST_SEATS)):
            menu = f"a menu of {counted(prices, 'recall price')}"
            yield (
                "capacity",
                too_large(f"must be at most {most:,} with {menu}, got {self.capacity}"),
            )

    @rule
    def _offer_has_customers_to_weigh_it(self) -> Faults:
        if self.offer is None:
            return
        if self.low.reservation_price is None:
            yield "offer", "needs low.reservation_price, which decides the ticket a customer picks"
        if self.low.demand.distribution == "empirical":
            yield (
                "offer",
                "changes the mean of low.demand, so make that poisson, negative_binomial or normal",
            )

    @rule
    def _offer_has_a_market_to_scale(self) -> Faults:
        if (
            self.offer
            and self.low.demand.mean
            and 0 < self.low.buying_share(self.fares()[0]) < 1e-6
        ):
            yield (
                "low.reservation_price",
                "says that under one in a million would pay the fare, so the offer would multiply "
                "demand without bound; raise it",
            )

    @rule
    def _discount_fits(self) -> Faults:
        if self.offer and self.offer.discount > (fare := self.fares()[0]):
            yield (
                "offer.discount",
                f"must be at most low.fare ({fare:g}), got {self.offer.discount:g}",
            )

    @rule
    def _tables_fit(self) -> Faults:
        rational = self.offer and self.offer.perceived_call_probability == "rational"
        if self.capacity > MOST_SEATS_WITH_TABLES and (rational or self.high.walk_up_share):
            yield (
                "capacity",
                f"must be at most {MOST_SEATS_WITH_TABLES:,} with walk-ups or rational "
                f"expectations, got {self.capacity}",
            )
