"""The input of the duopoly model."""

from typing import Annotated

from pydantic import Field

from callrm.errors import unknown
from callrm.models.protocol import Problem
from callrm.schema import Amount, Faults, Name, Number, Section, Share, expecting, rule
from callrm.schema.fares import FareClass, between_fares, falling_fares
from callrm.schema.policy import stray_decisions

MOST_SEATS = 100_000
_RESERVED = ("none", "both", "mixed")

Offers = tuple[bool, bool]
"""Whether each airline offers callables."""
ALL_OFFERS: tuple[Offers, ...] = ((False, False), (True, False), (False, True), (True, True))


class Airline(Section):
    capacity: Annotated[Amount, Field(ge=1, le=MOST_SEATS)]
    recall_price: Amount
    callable_share: Share = 1.0
    """The paper's alpha: the share of low-fare tickets that is callable, if any are."""
    low: FareClass
    high: FareClass

    @rule
    def _fares_rise(self) -> Faults:
        yield from falling_fares(self.low.fare, self.high.fare)

    @rule
    def _recall_price_fits(self) -> Faults:
        yield from between_fares(self.recall_price, self.low.fare, self.high.fare)

    @rule
    def _demand_is_normal(self) -> Faults:
        for name, side in (("low", self.low), ("high", self.high)):
            if side.demand.distribution != "normal":
                yield f"{name}.demand.distribution", "must be normal, with a mean and an sd"


class DuopolyProblem(Problem):
    airlines: dict[Name, Airline]
    correlation: Number = 0.0
    low_fare_spill: bool = True
    policy: dict[str, Annotated[Amount | Name, expecting("a number from 0, or a name")]] = Field(
        default_factory=dict
    )
    """The fixed decisions: `offers` and `limit_<airline>`."""

    def names(self) -> tuple[str, ...]:
        return tuple(self.airlines)

    def offer_names(self) -> dict[Offers, str]:
        return dict(zip(ALL_OFFERS, ("none", *self.airlines, "both"), strict=True))

    def fixed_offers(self) -> Offers | None:
        """Returns who offers callables according to `policy`, or None if it does not say."""
        given = self.policy.get("offers")
        for offers, name in self.offer_names().items():
            # An airline may be called 1, which a policy's value cannot tell from a number.
            if name == given or (isinstance(given, float) and name.lstrip("0") == f"{given:.0f}"):
                return offers
        return None

    def fixed_limits(self) -> tuple[float | None, ...]:
        limits = (self.policy.get(f"limit_{name}") for name in self.airlines)
        return tuple(None if limit is None else float(limit) for limit in limits)

    @rule
    def _has_two_airlines(self) -> Faults:
        if len(self.airlines) != 2:
            yield "airlines", f"needs exactly two airlines, got {len(self.airlines)}"
        for name in self.airlines:
            if name in _RESERVED or "|" in name:
                yield ("airlines", name), "cannot be none, both or mixed, or contain |; rename it"

    @rule
    def _correlation_is_possible(self) -> Faults:
        if not -1 / 3 <= self.correlation <= 1:
            yield (
                "correlation",
                f"must lie from -1/3 to 1 to hold for all four demands, got {self.correlation:g}",
            )

    @rule
    def _policy_fits(self) -> Faults:
        yield from stray_decisions(self.policy, ["offers", *(f"limit_{n}" for n in self.airlines)])
        if "offers" in self.policy and self.fixed_offers() is None:
            given, choices = str(self.policy["offers"]), self.offer_names().values()
            yield "policy.offers", unknown("choice", given, choices)
        for name, airline in self.airlines.items():
            limit = self.policy.get(f"limit_{name}", 0.0)
            if isinstance(limit, str) or limit > airline.capacity:
                message = f"must be a number from 0 to {airline.capacity:g}, got {limit}"
                yield ("policy", f"limit_{name}"), message
