"""The input of the flexible model."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

from pydantic import Field

from callrm.errors import missing, too_large, unknown
from callrm.models.cautions import Caution
from callrm.models.protocol import Problem
from callrm.schema import (
    Amount,
    Count,
    Fare,
    FareOrAuto,
    Faults,
    Name,
    Number,
    Section,
    Share,
    Whole,
    rule,
)
from callrm.schema.distributions import MOST_DEMAND, Demand, Price
from callrm.schema.fares import FareClass, falling_fares
from callrm.schema.policy import limit_faults, stray_decisions

FLEXIBLE = "flexible"
MOST_SEATS = 1_000
MOST_SEATS_DYNAMIC = 400
MOST_DEMAND_DYNAMIC = 3_000
MOST_STEPS = 100_000
MOST_SEATS_BY_REQUEST = 100
MOST_DEMAND_BY_REQUEST = 500
"""With the seats above, the limits of a first period that is controlled request by request."""


class EarlyProduct(Section):
    """A first-period product. It has no demand of its own where customers choose."""

    fare: FareOrAuto
    demand: Demand | None = None
    reservation_price: Price | None = None

    def fare_class(self) -> FareClass:
        return FareClass.model_construct(**vars(self))

    @rule
    def _demand_fits_fare(self) -> Faults:
        if self.demand is not None and self.fare != "auto":
            yield from self.fare_class().market_faults()
            yield from self.fare_class().faults_at(self.fare)


class LowProduct(EarlyProduct):
    fare: Fare


class FlexibleProduct(EarlyProduct):
    control: Literal["limits", "nested", "dynamic"] = "limits"
    """How this ticket and the low fares are controlled."""
    assign: Literal["later", "at_booking"] = "later"
    notice: Share = 0.0
    """The share of the second period that is left when flexible passengers get their flights."""

    @rule
    def _a_flight_is_picked_by_request(self) -> Faults:
        if self.assign == "at_booking" and self.control != "dynamic":
            yield "assign", "at_booking needs flexible.control: dynamic, which picks the flight"


class FlightSection(Section):
    capacity: Annotated[Whole, Field(le=MOST_SEATS)]
    low: LowProduct | None = None
    high: FareClass | None = None

    @rule
    def _fares_rise(self) -> Faults:
        if self.low and self.high:
            yield from falling_fares(self.low.fare, self.high.fare)


class Choice(Section):
    """Customers who pick the product that leaves them the largest surplus."""

    buyers: Annotated[Amount, Field(le=MOST_DEMAND)]
    willingness_to_pay: dict[Name, Price]
    information_value: Amount = 0.0
    """The paper's rho: what a customer would pay to know her flight when she books."""
    assignment_probability: Share = 0.5
    """The paper's p: her chance of being put on the first flight."""
    correlation: Annotated[Number, Field(ge=-1, le=1)] = 0.0
    """The correlation of the normal scores of what she would pay for each flight."""

    @rule
    def _prices_are_regular(self) -> Faults:
        for name, price in self.willingness_to_pay.items():
            yield from price.irregular(("willingness_to_pay", name), "customers who choose")


class FlexibleProblem(Problem):
    flights: dict[Name, FlightSection]
    flexible: FlexibleProduct | None = None
    choice: Choice | None = None
    booked: dict[Name, Count] | None = None
    control: Literal["static", "overbooking", "dynamic"] = "static"
    method: Literal["exact", "heuristic"] = "exact"
    steps: Annotated[Whole, Field(le=MOST_STEPS)] | None = None
    denied_boarding_cost: Fare | None = None
    policy: dict[str, Count] = Field(default_factory=dict)
    """The fixed `limit_<flight>` and `limit_flexible`, or with `booked`, `high_limit_<flight>`."""

    def names(self) -> tuple[str, ...]:
        return (*self.flights, FLEXIBLE)

    @property
    def capacities(self) -> tuple[int, int]:
        first, second = self.flights.values()
        return first.capacity, second.capacity

    @property
    def intervals(self) -> int | None:
        """The number of `steps` under dynamic control, and otherwise None."""
        return self.steps if self.control == "dynamic" else None

    @property
    def early_control(self) -> str:
        """How the first period is controlled. With `booked`, it is over."""
        return self.flexible.control if self.flexible and self.booked is None else "limits"

    @property
    def assigns_at_booking(self) -> bool:
        return self.flexible is not None and self.flexible.assign == "at_booking"

    @property
    def notice(self) -> float:
        return self.flexible.notice if self.flexible else 0.0

    def products(self) -> Iterator[tuple[tuple[str, ...], EarlyProduct | None]]:
        """Yields the three first-period products, each with its path."""
        for name, flight in self.flights.items():
            yield ("flights", name, "low"), flight.low
        yield (FLEXIBLE,), self.flexible

    def bookings(self) -> tuple[int, int, int]:
        """Returns the bookings on hand for each flight and for the flexible product."""
        first, second, flexible = ((self.booked or {}).get(name, 0) for name in self.names())
        return first, second, flexible

    def with_low_fares(self, fares: Mapping[str, float | None]) -> "FlexibleProblem":
        flights = {
            name: flight.but(low=flight.low.but(fare=fares[name])) if flight.low else flight
            for name, flight in self.flights.items()
        }
        return self.model_copy(update={"flights": flights})

    def cautions(self) -> list[Caution]:
        cautions, words = [], self.words
        if self.flexible and self.choice is None and self.booked is None:
            cautions.append(
                Caution(
                    "all flexible demand counts as new, which overstates the gain if some "
                    f"customers would switch from a low {words.fare}; add a choice section to "
                    "model that"
                )
            )
        fare, lows = self.flexible and self.flexible.fare, [f.low for f in self.flights.values()]
        if isinstance(fare, float) and any(lows) and all(fare >= low.fare for low in lows if low):
            cautions.append(
                Caution(
                    f"the flexible {words.fare} is no lower than the low {words.fare}s, so few "
                    "would buy it"
                )
            )
        if (
            self.flexible
            and self.choice
            and "information_value" not in self.choice.model_fields_set
        ):
            cautions.append(
                Caution(
                    "choice.information_value is assumed to be 0, as if nobody minded not knowing "
                    f"her {words.flight}; that overstates the gain of the flexible {words.ticket}"
                )
            )
        if self.method == "heuristic" and self.early_control != "limits":
            cautions.append(Caution("method applies only to flexible.control: limits"))
        if self.steps and self.control != "dynamic":
            cautions.append(Caution("steps applies only to control: dynamic"))
        return cautions

    @rule
    def _has_two_flights(self) -> Faults:
        if len(self.flights) != 2:
            fix = "remove the others" if len(self.flights) > 2 else "add a flight"
            yield "flights", f"needs exactly two flights, got {len(self.flights)}; {fix}"
        if FLEXIBLE in self.flights:
            yield ("flights", FLEXIBLE), "this name is taken by the flexible product; rename it"

    @rule
    def _has_one_source_of_demand(self) -> Faults:
        for path, product in self.products():
            if product is None:
                continue
            if self.choice is not None and product.demand is not None:
                yield (*path, "demand"), "choice gives the first-period demands; remove one of them"
            elif self.choice is None and self.booked is None and product.demand is None:
                yield (*path, "demand"), missing("give it, or a choice section for all products")

    @rule
    def _auto_has_choice(self) -> Faults:
        if self.flexible and self.flexible.fare == "auto" and self.choice is None:
            yield "flexible.fare", "auto needs a choice section, so that demand depends on the fare"

    @rule
    def _choice_names_the_flights(self) -> Faults:
        if self.choice is None or len(self.flights) != 2:
            return
        at, given = ("choice", "willingness_to_pay"), self.choice.willingness_to_pay
        strays = [name for name in given if name not in self.flights]
        yield from (((*at, name), unknown("flight", name, self.flights)) for name in strays)
        for name in self.flights:
            if name not in given and not strays:
                yield (*at, name), missing("add a distribution for this flight")

    @rule
    def _denial_costs_more_than_any_fare(self) -> Faults:
        cost = self.denied_boarding_cost
        if cost is None:
            if self.control == "overbooking":
                yield "denied_boarding_cost", missing("control: overbooking needs it")
            return
        sold = [flight.high for flight in self.flights.values()] + [p for _, p in self.products()]
        top = max((p.fare for p in sold if p and p.fare != "auto"), default=0.0)
        if cost <= top:
            yield "denied_boarding_cost", f"must be above every fare ({top:g}), got {cost:g}"

    @rule
    def _bookings_fit(self) -> Faults:
        if self.booked is None:
            return
        for name, count in self.booked.items():
            if name not in self.names():
                yield ("booked", name), unknown("product", name, self.names())
            elif name in self.flights and count > (seats := self.flights[name].capacity):
                yield ("booked", name), f"must be at most the capacity ({seats}), got {count}"
        first, second, flexible = self.bookings()
        free = self.capacities[0] - first, self.capacities[1] - second
        if min(free) >= 0 and flexible > sum(free):
            yield "booked.flexible", f"must be at most the seats left ({sum(free)}), got {flexible}"

    @rule
    def _dynamic_control_applies(self) -> Faults:
        if self.control != "dynamic":
            return
        requests = 0.0
        for name, flight in self.flights.items():
            if flight.capacity > MOST_SEATS_DYNAMIC:
                message = f"must be at most {MOST_SEATS_DYNAMIC} under dynamic control"
                yield ("flights", name, "capacity"), f"{message}; use control: static"
            if flight.high and flight.high.demand.distribution != "poisson":
                message = "dynamic control needs poisson; change it, or use control: static"
                yield ("flights", name, "high", "demand", "distribution"), message
            requests += flight.high.counts().average() if flight.high else 0.0
        if requests > MOST_DEMAND_DYNAMIC:
            yield "control", f"dynamic takes at most {MOST_DEMAND_DYNAMIC:,} high-fare requests"
        if self.steps is not None and self.steps < requests:
            yield "steps", f"must be at least the high-fare requests expected ({requests:g})"

    @rule
    def _first_period_can_go_by_request(self) -> Faults:
        if (control := self.early_control) == "limits":
            return
        under = f"with flexible.control: {control}"
        for name, flight in self.flights.items():
            if flight.capacity > MOST_SEATS_BY_REQUEST:
                message = f"must be at most {MOST_SEATS_BY_REQUEST} {under}, got {flight.capacity}"
                yield ("flights", name, "capacity"), too_large(message)
        requests = self.choice.buyers if self.choice else 0.0
        for path, product in self.products():
            if product and product.demand and product.fare != "auto":
                requests += product.fare_class().counts().average()
                if product.demand.distribution != "poisson":
                    yield (*path, "demand", "distribution"), f"must be poisson {under}"
        if requests > MOST_DEMAND_BY_REQUEST:
            message = f"takes at most {MOST_DEMAND_BY_REQUEST} first-period customers on average"
            yield "flexible.control", too_large(f"{control} {message}, got {requests:,.0f}")

    @rule
    def _fares_can_nest(self) -> Faults:
        if not self.flexible or self.early_control != "nested":
            return
        lows = [flight.low.fare for flight in self.flights.values() if flight.low]
        if len(lows) < len(self.flights):
            yield "flexible.control", "nested needs a low fare on each flight to nest it under"
        elif (fare := self.flexible.fare) == "auto":
            yield (
                "flexible.fare",
                "nested limits are found for one fare; give a number, or sweep it",
            )
        elif fare > min(lows):
            yield "flexible.fare", f"must be at most each low fare ({min(lows):g}) to nest under it"

    @rule
    def _notice_applies(self) -> Faults:
        if not self.notice:
            return
        if self.assigns_at_booking:
            yield (
                "flexible.notice",
                "cannot be combined with assign: at_booking; remove one of them",
            )
        elif self.control != "dynamic" or self.steps:
            yield "flexible.notice", "needs control: dynamic, without steps"

    @rule
    def _assigned_tickets_have_flights(self) -> Faults:
        if self.assigns_at_booking and self.bookings()[2]:
            yield "booked.flexible", "with assign: at_booking, count these under their flights"

    @rule
    def _policy_fits(self) -> Faults:
        control = self.early_control if self.booked is None else self.control
        if self.policy and control == "dynamic":
            yield "policy", "dynamic control has no fixed limits; remove this, or change control"
            return
        seats = dict(zip(self.flights, self.capacities, strict=True))
        room = sum(seats.values())
        if self.booked is None:
            sold = (product is not None for _, product in self.products())
            bounds = zip(self.names(), (*seats.values(), room), sold, strict=True)
            most = {f"limit_{name}": bound * is_sold for name, bound, is_sold in bounds}
        else:
            most = {f"high_limit_{n}": max(seats[n] - self.booked.get(n, 0), 0) for n in seats}
            room -= sum(self.bookings()) if self.control == "static" else 0
        faults = [*stray_decisions(self.policy, most), *limit_faults(self.policy, most)]
        yield from faults
        total = sum(self.policy.values())
        if not faults and control != "nested" and total > max(room, 0):
            yield "policy", f"the limits add up to {total}, more than the {room} seats; lower them"
