"""A fare with its demand, and one whose buyers may grant the call."""

from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field

from callrm.errors import too_large
from callrm.probability.counts import Counts
from callrm.probability.participation import (
    Participation,
    ReservationParticipation,
    TableParticipation,
)
from callrm.schema.distributions import MOST_DEMAND, Demand, Price
from callrm.schema.section import Faults, Section, rule
from callrm.schema.values import Amount, Count, Fare, Share

ParticipationTable = Annotated[
    tuple[tuple[Amount, Share], ...], Field(min_length=1, max_length=1000)
]
"""Points of [price, share who agree], which straight lines join."""


class FareCustomers(Section):
    """The customers who ask for one fare."""

    demand: Demand
    reservation_price: Price | None = None

    def buying_share(self, fare: float) -> float:
        """Returns P(reservation price >= fare)."""
        return self.reservation_price.prices().paying(fare) if self.reservation_price else 1.0

    def counts_at(self, fare: float) -> Counts:
        """Returns the distribution of the number of requests at this fare."""
        return self.demand.counts(self.buying_share(fare))

    def faults_at(self, fare: float, prefix: str = "") -> Faults:
        """Yields what is wrong with this demand once its fare is known."""
        if self.demand.market_size is not None and self.reservation_price is not None:
            yield from self.demand.variance_faults(self.buying_share(fare), prefix + "demand.sd")
            if (mean := self.demand.mean_at(self.buying_share(fare))) > MOST_DEMAND:
                message = f"gives a mean of {mean:,.0f}, above the limit of {MOST_DEMAND:,}"
                yield prefix + "demand.market_size", too_large(message)

    @rule
    def market_faults(self) -> Faults:
        if self.demand.market_size is not None and self.reservation_price is None:
            yield (
                "demand.market_size",
                "needs a reservation_price for the same customers; add one, or give mean instead",
            )


class CallableCustomers(FareCustomers):
    """Customers who grant the call by their reservation price, or as a table says."""

    participation: ParticipationTable | None = None

    @property
    def can_be_called(self) -> bool:
        return self.reservation_price is not None or self.participation is not None

    def never_called(self, fare: float) -> dict[str, Any]:
        """Returns the changes after which the same customers come, and none grants the call."""
        changes: dict[str, Any] = {"reservation_price": None, "participation": ((fare, 0.0),)}
        if self.demand.market_size is not None:
            changes["demand"] = self.demand.at(self.buying_share(fare))
        return changes

    def participation_at(self, fare: float) -> Participation:
        """Returns the share of this fare's buyers who grant the call, by recall price."""
        if self.reservation_price:
            return ReservationParticipation(self.reservation_price.prices(), fare)
        prices, shares = zip(*self.participation or [(fare, 0.0)], strict=True)
        return TableParticipation(prices, shares)

    def faults_at(self, fare: float, prefix: str = "") -> Faults:
        yield from super().faults_at(fare, prefix)
        has_buyers = self.demand.mean or any(self.demand.values or ())
        if has_buyers and self.buying_share(fare) == 0:
            yield (
                prefix + "reservation_price",
                f"says that nobody would pay the fare ({fare:g}), yet there is demand; "
                "raise the reservation prices or lower the fare",
            )

    def recall_price_faults(
        self, price: float | None, lowest: float, highest: float, key: str = "policy.recall_price"
    ) -> Faults:
        """Yields what is wrong with the recall price at `key`, given its bounds."""
        if price is None:
            return
        if not self.can_be_called:
            yield key, "needs reservation_price or participation, to say who accepts it; add one"
        elif not lowest <= price <= highest:
            yield key, f"must lie from {lowest:g} to {highest:g}, got {price:g}"
        else:
            yield from outside_table(key, price, self.participation)

    def participation_faults(self, fare: float, prefix: str = "") -> Faults:
        """Yields a fault if the participation table ends far below the fare."""
        if self.participation and (last := self.participation[-1][0]) < fare / 2:
            yield (
                prefix + "participation",
                f"its recall prices end at {last:g}, far below the fare of {fare:g} that they must "
                f"include; if {last:g} is paid on top of the refund, write {fare + last:g}, and if "
                f"it is a share of the fare, write {fare * (1 + last):g}",
            )

    def participation_cautions(self, lowest: float, highest: float) -> list[str]:
        """Returns warnings about a participation table that is valid but odd."""
        points = self.participation
        if points and (points[-1][0] < lowest or points[0][0] > highest):
            return ["participation lies outside the allowed recall prices, so nothing is callable"]
        if points and any(later[1] < earlier[1] for earlier, later in pairwise(points)):
            return ["participation falls as the recall price rises; it is used as given"]
        return []

    @rule
    def _one_kind_of_participation(self) -> Faults:
        if self.reservation_price is not None and self.participation is not None:
            yield "participation", "give either reservation_price or participation, not both"

    @rule
    def _prices_rise(self) -> Faults:
        yield from unsorted_prices(self.participation)


def unsorted_prices(table: ParticipationTable | None, what: str = "recall prices") -> Faults:
    """Yields a fault for each point of a table whose price does not rise."""
    for (earlier, _), (later, _) in pairwise(table or ()):
        if later <= earlier:
            yield (
                "participation",
                f"{what} must rise, but {later:g} follows {earlier:g}; sort the points",
            )


def outside_table(
    key: str | tuple[str, ...], price: float, table: ParticipationTable | None
) -> Faults:
    """Yields a fault of `key` if the price lies outside the participation table."""
    if table and not (first := table[0][0]) <= price <= table[-1][0]:
        span = f"{first:g} to {table[-1][0]:g}"
        yield key, f"must lie within the participation table, {span}, got {price:g}"


def falling_fares(low: float, high: float) -> Faults:
    """Yields the fault of a section whose `high.fare` is not above its `low.fare`."""
    if high <= low:
        yield "high.fare", f"must be above low.fare ({low:g}), got {high:g}"


def between_fares(price: float, low: float, high: float) -> Faults:
    """The fault of a `recall_price` outside the fares, unless the fares are themselves at fault."""
    if low < high and not low <= price <= high:
        yield "recall_price", f"must lie between the fares, {low:g} to {high:g}, got {price:g}"


class CallablePolicy(Section):
    booking_limit: Count | None = None
    recall_price: Amount | None = None


class FareClass(FareCustomers):
    fare: Fare

    def counts(self) -> Counts:
        return self.counts_at(self.fare)

    @rule
    def _demand_fits_fare(self) -> Faults:
        yield from self.faults_at(self.fare)


class CallableClass(FareClass, CallableCustomers):
    """A fare class that can offer callables."""
