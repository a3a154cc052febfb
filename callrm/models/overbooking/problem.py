"""The input of the overbooking model."""

from typing import Annotated, Literal

from pydantic import Field

from callrm.models.protocol import Problem
from callrm.schema import Fare, Faults, Share, Whole, rule
from callrm.schema.fares import CallableClass, CallablePolicy

MOST_SEATS = 100_000
MOST_SEATS_IN_ADVANCE = 1_000


class OverbookingProblem(CallableClass, Problem):
    capacity: Annotated[Whole, Field(le=MOST_SEATS)]
    show_rate: Share
    callable_show_rate: Share | None = None
    denied_boarding_cost: Fare
    calls: Literal["at_gate", "in_advance"] = "at_gate"
    cancellation_probability: Share = 0.0
    policy: CallablePolicy = Field(default_factory=CallablePolicy)

    def cautions(self) -> list[str]:
        if not self.can_be_called:
            return ["there is no reservation_price or participation, so nothing is callable"]
        return self.participation_cautions(self.fare, self.denied_boarding_cost)

    @rule
    def _denial_costs_more_than_the_fare(self) -> Faults:
        if (cost := self.denied_boarding_cost) <= self.fare:
            yield "denied_boarding_cost", f"must be above fare ({self.fare:g}), got {cost:g}"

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
