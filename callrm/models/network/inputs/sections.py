"""The parts of a network's input."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated

from pydantic import Field

from callrm.errors import missing
from callrm.schema import Amount, Count, Fare, Faults, Name, Section, rule
from callrm.schema.distributions import Demand

MOST_SEATS = 20_000

Way = tuple[str, ...]
"""The resources on each of which a ticket takes a seat. A call is the way that takes none."""


@lru_cache(maxsize=8192)
def ways_in(text: str | None) -> tuple[Way, ...]:
    """Returns the ways in a text, each as its resources: `A + B | C` is two ways."""
    if text is None:
        return ()
    return tuple(tuple(name.strip() for name in way.split("+")) for way in text.split("|"))


class Resource(Section):
    capacity: Annotated[Count, Field(le=MOST_SEATS)]


class DemandSource(Section):
    """A demand, and the booking curve that says when it comes."""

    demand: Demand | None = None
    curve: Name | None = None

    @rule
    def _has_a_mean(self) -> Faults:
        if self.demand and self.demand.market_size is not None:
            yield "demand.market_size", "the network model has no reservation prices; give mean"


class Product(DemandSource):
    uses: Name
    fare: Fare
    upgrades_to: Name | None = None
    offer: Name | None = None
    moves_to: Name | None = None
    booked: Count = 0
    """The tickets on hand, including those whose buyers took the offer."""
    booked_with_offer: Count = 0

    @property
    def is_flexible(self) -> bool:
        return len({frozenset(way) for way in ways_in(self.uses)}) > 1

    def written_ways(self) -> Iterator[tuple[str, Way]]:
        for key in ("uses", "upgrades_to", "moves_to"):
            if isinstance(text := getattr(self, key), str):
                yield from ((key, way) for way in ways_in(text))

    @rule
    def _ways_are_sound(self) -> Faults:
        for key, way in self.written_ways():
            if "" in way:
                yield key, "a name is missing beside a + or |; write it as A + B | C"
            elif len(set(way)) < len(way):
                twice = next(name for name in way if way.count(name) > 1)
                yield key, f'names "{twice}" twice in one itinerary; a ticket takes one seat on it'

    @rule
    def _moves_need_consent(self) -> Faults:
        if self.moves_to and not self.offer:
            yield (
                "moves_to",
                "needs an offer, which sets what a move pays; for a free move, use upgrades_to",
            )

    @rule
    def _offer_was_made(self) -> Faults:
        if self.booked_with_offer > self.booked:
            yield "booked_with_offer", f"is part of booked, so must be at most {self.booked}"
        elif self.booked_with_offer and not self.offer:
            yield "offer", missing("name the offer that the buyers in booked_with_offer accepted")


class Market(DemandSource):
    """Customers who choose among the open products by a logit."""

    demand: Demand
    weights: dict[Name, Amount] = Field(default_factory=dict)
    no_purchase: Amount

    @rule
    def _has_products(self) -> Faults:
        if not any(self.weights.values()):
            yield "weights", missing("give a product a weight above 0, or remove this market")
