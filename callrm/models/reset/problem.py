"""The input of the reset model."""

import math
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from callrm.errors import missing
from callrm.models.cautions import Caution
from callrm.models.protocol import Problem
from callrm.probability.participation import TableParticipation
from callrm.schema import (
    Amount,
    Count,
    Fare,
    Faults,
    Number,
    Positive,
    Section,
    Whole,
    expecting,
    rule,
)
from callrm.schema.fares import (
    ParticipationTable,
    between_fares,
    falling_fares,
    outside_table,
    unsorted_prices,
)

MOST_SEATS = 10_000


class Rate(Section):
    """Requests arrive at the rate drift * t + volatility * W(t), for a Brownian motion W."""

    drift: Number
    volatility: Amount


class LowFare(Section):
    """The low fare and its demand, which is ample if it has no `rate`."""

    fare: Fare
    rate: Rate | None = None
    late_rate: Rate | None = None

    @rule
    def _late_follows_early(self) -> Faults:
        if self.rate is None and self.late_rate is not None:
            yield "rate", missing("late_rate needs a rate before the reset")


class HighFare(Section):
    fare: Fare
    rate: Rate
    late_rate: Rate | None = None


class Rule(NamedTuple):
    """The numbers of a reset."""

    trigger: float
    down: float
    up: float

    def highest_limit(self, capacity: int) -> int:
        """Returns the highest limit whose upward reset leaves room for the high-fare demand."""
        share = 1.0 if self.up == 1 else (1 - self.trigger) / (self.up - self.trigger)
        return math.floor(capacity * share + 1e-9)


_OrAuto = Annotated[Number | Literal["auto"], expecting('a number, or "auto"')]


class Reset(Section):
    time: Number
    trigger: _OrAuto
    """The paper's gamma: reset down if high-fare demand exceeds this share of protected seats."""
    down: _OrAuto
    """The paper's alpha: the factor on the limit in a downward reset."""
    up: _OrAuto
    """The paper's beta: the factor on the limit in an upward reset."""

    def filled(self, chosen: Rule) -> Rule:
        """Returns the rule with each `auto` replaced by the number in `chosen`."""
        given = self.trigger, self.down, self.up
        return Rule(*(b if a == "auto" else a for a, b in zip(given, chosen, strict=True)))

    @property
    def mildest(self) -> Rule:
        """The rule with each `auto` at the value that allows the highest limit."""
        return self.filled(Rule(0.0, 1.0, 1.0))

    @rule
    def _trigger_is_a_share(self) -> Faults:
        if self.trigger != "auto" and not 0 <= self.trigger <= 1:
            yield "trigger", f"must lie from 0 to 1, got {self.trigger:g}"

    @rule
    def _down_lowers(self) -> Faults:
        if self.down != "auto" and not 0 <= self.down <= 1:
            yield "down", f"lowers the limit, so it must lie from 0 to 1, got {self.down:g}"

    @rule
    def _up_raises(self) -> Faults:
        if self.up != "auto" and self.up < 1:
            yield "up", f"raises the limit, so it must be at least 1, got {self.up:g}"


class ResetPolicy(Section):
    booking_limit: Count | None = None


class ResetProblem(Problem):
    capacity: Annotated[Whole, Field(le=MOST_SEATS)]
    horizon: Positive
    reset: Reset
    low: LowFare
    high: HighFare
    recall: Literal["free", "compensated", "callable"] = "free"
    recall_price: Amount | None = None
    compensation: Amount | None = None
    periods: Literal["correlated", "independent"] = "correlated"
    policy: ResetPolicy = Field(default_factory=ResetPolicy)
    participation: ParticipationTable | None = None

    @property
    def highest_limit(self) -> int:
        return self.reset.mildest.highest_limit(self.capacity)

    @property
    def grant_share(self) -> float:
        """The paper's delta; by default from reservation prices spread evenly between the fares."""
        if self.recall != "callable" or self.recall_price is None:
            return 0.0
        points = self.participation or ((self.low.fare, 0.0), (self.high.fare, 1.0))
        return TableParticipation(*zip(*points, strict=True)).share(self.recall_price)

    def cautions(self) -> list[Caution]:
        if self.recall == "callable" and not self.participation:
            return [
                Caution(
                    "participation is not given, so the share of buyers who accept the offer is "
                    "assumed to rise linearly with the recall price, from 0 at the low "
                    f"{self.words.fare} to 1 at the high {self.words.fare}"
                )
            ]
        if self.recall != "callable" and self.participation:
            return [Caution("participation applies only to recall: callable")]
        return []

    @rule
    def _fares_rise(self) -> Faults:
        yield from falling_fares(self.low.fare, self.high.fare)

    @rule
    def _reset_is_within_horizon(self) -> Faults:
        if not 0 < (time := self.reset.time) < self.horizon:
            yield "reset.time", f"must lie between 0 and horizon ({self.horizon:g}), got {time:g}"

    @rule
    def _says_which_payment_applies(self) -> Faults:
        kinds = {"recall_price": "callable", "compensation": "compensated"}
        given = [key for key in kinds if getattr(self, key) is not None]
        if given and "recall" not in self.model_fields_set:
            uses = ", ".join(f'"recall: {kinds[key]}" to pay the {key}' for key in given)
            yield "recall", missing(f'write {uses}, or "recall: free" to pay only a refund')

    @rule
    def _recall_price_fits(self) -> Faults:
        if self.recall_price is not None:
            yield from between_fares(self.recall_price, self.low.fare, self.high.fare)
        elif self.recall == "callable":
            yield "recall_price", missing("recall: callable needs it")

    @rule
    def _participation_fits(self) -> Faults:
        yield from unsorted_prices(self.participation)
        if self.recall == "callable" and self.recall_price is not None:
            yield from outside_table("recall_price", self.recall_price, self.participation)

    @rule
    def _compensation_fits(self) -> Faults:
        amount, low = self.compensation, self.low.fare
        if amount is None and self.recall == "compensated":
            yield "compensation", missing("recall: compensated needs it")
        elif amount is not None and amount < low:
            yield "compensation", f"includes the refund, so must be at least low.fare ({low:g})"

    @rule
    def _limit_fits(self) -> Faults:
        limit = self.policy.booking_limit
        if limit is not None and self.reset.mildest.up >= 1 and limit > self.highest_limit:
            yield (
                "policy.booking_limit",
                f"must be at most {self.highest_limit} to leave room for a reset, got {limit}",
            )
