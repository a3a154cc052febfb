"""First come, first served on a log's own requests: the rival of every replay."""

import numpy as np

from callrm.estimation.hotel.stays import Stays
from callrm.probability import Integers


def first_come(stays: Stays, first: int, counts: Integers, usable: list[list[int]]) -> Integers:
    """Returns the rooms that each request got, at [request, type].

    Each room gets, when it is booked, the first of its type's `usable` ones that is free for the
    whole stay. The `counts` are at [night from the `first`, type].
    """
    free, leaving = counts.T.tolist(), dict[int, list[tuple[int, int, int]]]()
    starts, ends = (stays.arrival - first).tolist(), (stays.arrival + stays.nights - first).tolist()
    columns = (
        each.tolist() for each in (stays.booked, stays.rooms, stays.cancelled_on, stays.room_type)
    )
    got, today = np.zeros((len(stays), len(free)), int), int(stays.booked[0])

    def change(index: int, own_type: int, rooms: int) -> None:
        for night in range(starts[index], ends[index]):
            free[own_type][night] += rooms

    for index, (booked, wanted, cancelled_on, booked_type) in enumerate(zip(*columns, strict=True)):
        while today < booked:
            for gone in leaving.pop(today, ()):
                change(*gone)
            today += 1
        spare = {each: min(free[each][starts[index] : ends[index]]) for each in usable[booked_type]}
        if sum(spare.values()) < wanted:
            continue
        for own_type, rooms in spare.items():
            if taken := min(rooms, wanted - got[index].sum()):
                got[index, own_type] = taken
                change(index, own_type, -int(taken))
                leaving.setdefault(cancelled_on, []).append((index, own_type, int(taken)))
    return got
