"""What can be wrong with a hotel's room types, and with the keys that name them."""

from collections.abc import Iterator
from typing import Protocol

from callrm.errors import listed, missing, too_large, unknown
from callrm.models.hotel.inputs.pools import RoomTypes
from callrm.models.hotel.inputs.sections import (
    MOST_ROOMS,
    MOST_TYPES,
    Booking,
    Date,
    RoomType,
    Segment,
)
from callrm.schema import Faults
from callrm.schema.section import Path


class _Keys(Protocol):
    """The keys of a hotel's scenario that concern its types."""

    @property
    def room_types(self) -> dict[str, RoomType]: ...
    @property
    def segments(self) -> dict[str, Segment]: ...
    @property
    def calendar(self) -> dict[str, Date]: ...
    @property
    def bookings(self) -> dict[str, Booking]: ...
    def choices(self) -> dict[str, Path]: ...


def type_faults(keys: _Keys) -> Faults:
    """Yields the faults of one kind after another, and stops at a kind that the rest builds on."""
    types = RoomTypes(keys.room_types)
    for check in (_size, _names, _circles, _overlaps, _omissions):
        if faults := list(check(keys, types)):
            yield from faults
            return


def _size(keys: _Keys, types: RoomTypes) -> Faults:
    if not types.names:
        yield "rooms", missing("give the number of rooms, or at least one type")
    if (count := len(types.names)) > MOST_TYPES:
        yield "rooms", too_large(f"has {count} types, above the limit of {MOST_TYPES}; join some")
    if sum(each.count for each in keys.room_types.values()) > MOST_ROOMS:
        yield "rooms", too_large(f"must add up to at most {MOST_ROOMS:,}")
    for number, name in enumerate(types.names):
        if "|" in name or types.number(name) != number:
            yield ("rooms", name), 'must have no "|", and differ from the others in more than case'


def _named(keys: _Keys, types: RoomTypes) -> Iterator[tuple[Path, str]]:
    """Yields each type that a key names, after the key's path."""
    for name, each in keys.room_types.items():
        yield from ((("rooms", name, "upgrades_to"), other) for other in each.upgrades_to)
    for choice, path in keys.choices().items():
        # An export's bookings may name their types, where the scenario has none.
        if path[0] != "bookings" or types.names != [""]:
            yield from ((path, name.strip()) for name in choice.split("|"))
    for day, row in keys.calendar.items():
        if isinstance(row.rooms, dict):
            yield from ((("calendar", day, "rooms", name), name) for name in row.rooms)


def _names(keys: _Keys, types: RoomTypes) -> Faults:
    strays = {name: path for path, name in _named(keys, types) if types.number(name) is None}
    for name, path in strays.items():
        if types.names == [""]:
            example = f"rooms: {{{name}: {{count: 20}}}}"
            yield path, f'names the type "{name}", but the hotel has none; write "{example}"'
        else:
            yield path, unknown(f'room type "{name}"', name, types.names)


def _circles(keys: _Keys, types: RoomTypes) -> Faults:
    if circle := [name for n, name in enumerate(types.names) if n in types.upgrades(n)]:
        message = (
            f"the upgrades of {listed(circle, MOST_TYPES)} go in a circle; remove one, or make "
            "them one type"
        )
        yield ("rooms", circle[0], "upgrades_to"), message


def _overlaps(keys: _Keys, types: RoomTypes) -> Faults:
    choices = keys.choices()
    for choice, message in types.overlaps(choices):
        yield choices.get(choice, ("rooms", choice, "upgrades_to")), message


def _omissions(keys: _Keys, types: RoomTypes) -> Faults:
    if len(types.names) == 1:
        return
    names = listed(types.names, MOST_TYPES)
    for name, segment in keys.segments.items():
        if segment.room is None:
            yield ("segments", name, "room"), missing(f"give the type that it books, of {names}")
    for day, row in keys.calendar.items():
        if isinstance(row.rooms, int) and row.rooms:
            remedy = f"give the rooms of each type, as in rooms.{types.names[0]}"
            yield ("calendar", day, "rooms"), f"does not say which type changes; {remedy}"
    for name, booking in keys.bookings.items():
        own = keys.segments.get(booking.segment)
        if own and len(own.room or ()) > 1 and not booking.room:
            yield ("bookings", name, "room"), missing(f"give the type that was booked, of {names}")
