"""Observed pairs of low-fare and high-fare demand."""

from collections.abc import Callable
from typing import Annotated, Self

from pydantic import Field

from callrm.probability.pairs import EmpiricalPairs
from callrm.schema.distributions import MOST_DEMAND, Demand
from callrm.schema.section import Faults, Section, rule
from callrm.schema.values import Amount, Count

_Counts = Annotated[tuple[Annotated[Count, Field(le=MOST_DEMAND)], ...], Field(min_length=1)]


class JointDemand(Section):
    low: _Counts
    high: _Counts
    weights: tuple[Amount, ...] | None = None

    def pairs(self) -> EmpiricalPairs:
        return EmpiricalPairs(self.low, self.high, self.weights or (1.0,) * len(self.low))

    def varied(self, factor: float, side: str, change: Callable[[Demand, float], Demand]) -> Self:
        """Returns a copy in which `change` has been applied, with `factor`, to one side."""
        alone = Demand(distribution="empirical", values=getattr(self, side), weights=self.weights)
        moved = change(alone, factor)
        both = {"low": self.low * 2, "high": self.high * 2, "weights": moved.weights}
        return self.model_copy(update=both | {side: moved.values})

    @rule
    def _lists_match(self) -> Faults:
        for key, values in (("high", self.high), ("weights", self.weights)):
            if values is not None and len(values) != len(self.low):
                yield key, f"must have as many items as low ({len(self.low)}), got {len(values)}"
        if self.weights and not any(self.weights):
            yield "weights", "needs at least one weight above 0"
