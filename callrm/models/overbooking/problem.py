"""The input of the overbooking model."""

from typing import Annotated, Literal

from pydantic import Field

from callrm.errors import missing
from callrm.models.cautions import Caution
from callrm.models.protocol import Problem
from callrm.schema import Fare, Faults, Share, Whole, rule
from callrm.schema.distributions import Demand
from callrm.schema.fares import CallableClass, CallablePolicy

MOST_SEATS = 100_000
MOST_SEATS_IN_ADVANCE = 1_000


class OverbookingProblem(CallableClass, Problem):
    capacity: Annotated[Whole, Field(le=MOST_SEATS)]
    show_rate: Share | None = None
    callable_show_rate: Share | None = None
    denied_boarding_cost: Fare
    calls: Literal["at_gate", "in_advance"] = "at_gate"
    cancellation_probability: Share = 0.0
    policy: CallablePolicy = Field(default_factory=CallablePolicy)
    no_shows: Demand | None = None
    """A count that does not depend on the bookings, in place of `show_rate`."""
    no_show_refund: Share = 1.0

    @property
    def usual_rate(self) -> float:
        return 1.0 if self.show_rate is None else self.show_rate

    def paying(self, show_rate: float) -> float:
        """Returns the share of its fare that a booking brings, if it shows at this rate."""
        return show_rate + (1 - self.no_show_refund) * (1 - show_rate)

    def cautions(self) -> list[Caution]:
        if not self.can_be_called:
            return [
                Caution("there is no reservation_price or participation, so nothing is callable")
            ]
        return list(map(Caution, self.participation_cautions(self.fare, self.denied_boarding_cost)))

    @rule
    def _says_who_shows(self) -> Faults:
        if self.no_shows is None:
            if self.show_rate is None:
                yield "show_rate", missing("give it, or the distribution of no_shows")
            return
        if self.show_rate is not None:
            yield "no_shows", "give either show_rate or no_shows, not both"
        if self.no_shows.market_size is not None:
            yield "no_shows.market_size", "applies only to a demand; give a mean instead"
        for key in ("reservation_price", "participation", "callable_show_rate"):
            if getattr(self, key) is not None:
                yield key, "callables need a show_rate; no_shows does not say which bookings show"

    @rule
    def _denial_costs_more_than_the_fare(self) -> Faults:
        if (cost := self.denied_boarding_cost) <= self.fare:
            yield "denied_boarding_cost", f"must be above fare ({self.fare:g}), got {cost:g}"

    @rule
    def _participation_includes_the_fare(self) -> Faults:
        yield from self.participation_faults(self.fare)

    @rule
    def _recall_price_fits(self) -> Faults:
        price = self.policy.recall_price
        yield from self.recall_price_faults(price, self.fare, self.denied_boarding_cost)

    @rule
    def _table_fits(self) -> Faults:
        if self.calls == "in_advance" and self.capacity > MOST_SEATS_IN_ADVANCE:
            yield (
                "capacity",
                f"must be at most {MOST_SEATS_IN_ADVANCE:,} with calls in advance, "
                f"got {self.capacity}",
            )
