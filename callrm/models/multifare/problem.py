"""The input of the multifare model."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from callrm.errors import Answer
from callrm.models.cautions import Caution
from callrm.models.protocol import Problem
from callrm.schema import Amount, Doubt, Faults, Name, Whole, rule
from callrm.schema.fares import CallableClass
from callrm.schema.policy import limit_faults, stray_decisions

MOST_SEATS = 100_000
MOST_SEATS_WITH_CALLABLES = 2_000
MOST_CLASSES = 100


class BookingClass(CallableClass):
    name: Name


class MultifareProblem(Problem):
    doubted_keys: ClassVar = ("classes", "booking_order")

    capacity: Annotated[Whole, Field(le=MOST_SEATS)]
    classes: Annotated[tuple[BookingClass, ...], Field(max_length=MOST_CLASSES)]
    method: Literal["exact", "emsr_a", "emsr_b"] = "exact"
    policy: dict[str, Amount] = Field(default_factory=dict)
    """The fixed decisions: `booking_limit`, `recall_price` and `protection_<class>`."""
    booking_order: Literal["as_listed", "cheapest_first"] = "as_listed"

    @property
    def in_order(self) -> tuple[BookingClass, ...]:
        """The classes in the order in which they book."""
        if self.booking_order == "as_listed":
            return self.classes
        return tuple(sorted(self.classes, key=lambda each: each.fare))

    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.in_order)

    @property
    def highest_fare(self) -> float:
        return max(each.fare for each in self.classes)

    def fixed_protection(self, name: str) -> int | None:
        level = self.policy.get(f"protection_{name}")
        return None if level is None else int(level)

    def fixed_limit(self) -> int | None:
        """Returns the first class's limit, which is the capacity less what is protected from it."""
        if (level := self.fixed_protection(self.in_order[0].name)) is not None:
            return self.capacity - level
        return int(self.policy["booking_limit"]) if "booking_limit" in self.policy else None

    def doubts(self) -> Iterator[Doubt]:
        first, last = self.classes[0], self.classes[-1]
        if "booking_order" not in self.model_fields_set and first.fare > last.fare:
            message = (
                f"the first class, {first.name}, has a higher price than the last, {last.name}, "
                "and no seats can be protected for a class that books first"
            )
            answers = (
                Answer("the cheapest class books first", "booking_order: cheapest_first"),
                Answer("the classes book in the order listed", "booking_order: as_listed"),
            )
            yield Doubt(("classes",), message, answers)

    def cautions(self) -> list[Caution]:
        first = self.in_order[0]
        cautions = list(map(Caution, first.participation_cautions(first.fare, self.highest_fare)))
        for earlier, later in pairwise(self.classes):
            if later.fare < earlier.fare and "booking_order" not in self.model_fields_set:
                text = (
                    f"classes book in the order listed, and {earlier.name} has a higher price than "
                    f"{later.name}; if cheap classes book first, set booking_order: cheapest_first"
                )
                return [Caution(text, "booking order"), *cautions]
        return cautions

    @rule
    def _has_several_classes(self) -> Faults:
        if len(self.classes) < 2:
            yield "classes", f"needs at least two classes, got {len(self.classes)}; add one"

    @rule
    def _names_differ(self) -> Faults:
        names = [each.name for each in self.classes]
        for index, name in enumerate(names):
            if name in names[:index]:
                yield ("classes", index, "name"), "another class has this name; rename one"

    @rule
    def _only_the_first_is_callable(self) -> Faults:
        message = "only the first class can be callable; list this class first, or remove this key"
        for later in self.in_order[1:]:
            if later.participation is not None:
                yield ("classes", later.name, "participation"), message
            elif later.reservation_price is not None and later.demand.market_size is None:
                yield ("classes", later.name, "reservation_price"), message

    @rule
    def _table_fits(self) -> Faults:
        if self.in_order[0].can_be_called and self.capacity > MOST_SEATS_WITH_CALLABLES:
            yield (
                "capacity",
                f"must be at most {MOST_SEATS_WITH_CALLABLES:,} when a class is callable",
            )

    @rule
    def _policy_fits(self) -> Faults:
        limits = ["booking_limit", *(f"protection_{name}" for name in self.names())]
        yield from stray_decisions(self.policy, ["recall_price", *limits])
        yield from limit_faults(self.policy, dict.fromkeys(limits, self.capacity))
        first, price = self.in_order[0], self.policy.get("recall_price")
        yield from first.recall_price_faults(price, first.fare, self.highest_fare)
        if self.policy.get("booking_limit", self.fixed_limit()) != self.fixed_limit():
            yield (
                "policy.booking_limit",
                f"must equal capacity minus protection_{first.name}; give only one of them",
            )
