"""Room types and their pools. A pool is a set of types in which some booking may be put."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations

import numpy as np

from callrm.errors import listed
from callrm.models.hotel.inputs.sections import RoomType
from callrm.numerics.arrays import record_type
from callrm.probability import Integers

POOL = record_type(
    parent=np.int64,  # The smallest pool around it, or -1.
    first=np.int64,  # The pools inside it are those from this one up to itself.
    root=np.int64,  # The largest pool around it, which may be itself.
    own_type=np.int64,  # The type whose guests have just this pool, or -1.
)
"""A pool's place among the others, which are nested or apart."""
Types = frozenset[int]


def _folded(name: str) -> str:
    return " ".join(name.casefold().replace("_", " ").split())


class RoomTypes:
    """The types of a hotel, in the order in which they were written."""

    def __init__(self, types: Mapping[str, RoomType]) -> None:
        self.names, self._types = list(types), list(types.values())
        self.rate_factors = np.array([each.rate_factor for each in self._types])
        self._numbers = {_folded(name): number for number, name in enumerate(types)}

    def number(self, name: str) -> int | None:
        """Returns a type's number, whatever the case of its name."""
        return self._numbers.get(_folded(name))

    def named(self, choice: str) -> list[int]:
        """Returns the types of a choice such as `garden | pool`. With one type, all are that."""
        if len(self.names) == 1:
            return [0]
        return [self._numbers[_folded(name)] for name in choice.split("|")]

    def upgrades(self, number: int) -> Types:
        """Returns the types that a guest of this type can reach by one upgrade or more."""
        found, fresh = set[int](), {number}
        while fresh:
            names = (name for each in fresh for name in self._types[each].upgrades_to)
            fresh = {self._numbers[_folded(name)] for name in names} - found
            found |= fresh
        return frozenset(found)

    def usable(self, choice: str) -> Types:
        """Returns the types in which a guest with this choice may be put."""
        named = self.named(choice)
        return frozenset(named).union(*map(self.upgrades, named))

    def rate_factor(self, choice: str) -> float:
        """Returns the factor on a segment's rate, which for either of several is the least."""
        return min(self._types[number].rate_factor for number in self.named(choice))

    def overlaps(self, choices: Iterable[str]) -> Iterator[tuple[str, str]]:
        """Yields each choice whose types overlap another's without nesting, with the message."""
        usable = {self.usable(choice): choice for choice in reversed([*self.names, *choices])}
        for (one, choice), (other, rival) in combinations(usable.items(), 2):
            if one & other and not (one <= other or other <= one):
                own, theirs = (listed([self.names[n] for n in sorted(e)], 16) for e in (one, other))
                message = (
                    f'"{choice}" can use {own}, and "{rival}" can use {theirs}; such sets must be '
                    "nested or apart, so add an upgrade, or remove one"
                )
                yield choice, message


class Pools:
    """The pools of all types and of further `choices`. Each comes after those inside it."""

    def __init__(self, types: RoomTypes, choices: Iterable[str]) -> None:
        self.types, self._sets = types, list[Types]()
        self._add_within({types.usable(choice) for choice in (*types.names, *choices)})
        count = len(self._sets)
        self.members = np.array([[n in e for n in range(len(types.names))] for e in self._sets])
        """At [pool, type], whether the pool has the type."""
        self.homes = np.array([self.of(name) for name in types.names])
        """By type, the pool of its own guests."""
        self.lowest_first = np.argsort(-self.members[self.homes].sum(axis=1), kind="stable")
        """The types, from the one with most upgrades to the one with fewest."""
        self.listed = (self.members * self.members.sum(axis=1)[self.homes]).argmax(axis=1)
        """By pool, the type under which its bookings are listed: its own, or the lowest in it."""
        self.tree = np.zeros(count, POOL)
        for pool, own in enumerate(self._sets):
            around = [n for n in range(pool, count) if own <= self._sets[n]]
            first = min(n for n in range(count) if self._sets[n] <= own)
            own_type = next(iter(np.flatnonzero(self.homes == pool)), -1)
            self.tree[pool] = [*around, -1][1], first, around[-1], own_type

    def _add_within(self, sets: set[Types]) -> None:
        for outer in sorted((e for e in sets if not any(e < other for other in sets)), key=min):
            self._add_within({each for each in sets if each < outer})
            self._sets.append(outer)

    def __len__(self) -> int:
        return len(self._sets)

    def of(self, choice: str) -> int:
        """Returns the pool of a guest with this choice."""
        return self._sets.index(self.types.usable(choice))

    def types_in(self, pool: int) -> list[int]:
        """Returns a pool's types, the lowest first."""
        return [int(each) for each in self.lowest_first if self.members[pool, each]]

    def house(self, counts: Integers, guests: Iterable[tuple[int, int, int]]) -> Integers | None:
        """Returns the rooms at [night, type] that guests in house take, or None if they do not fit.

        Each guest has a pool, the nights left and her rooms. Those with least choice go first, and
        the longest stays get the lowest types.
        """
        taken, sizes = np.zeros_like(counts), self.members.sum(axis=1)
        for pool, nights, rooms in sorted(guests, key=lambda each: (sizes[each[0]], -each[1])):
            for number in self.types_in(pool):
                own = min(rooms, (counts - taken)[:nights, number].min(initial=rooms))
                taken[:nights, number] += own
                rooms -= own
            if rooms:
                return None
        return taken
