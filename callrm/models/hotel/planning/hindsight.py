"""What a seller would earn who knew every request, and who would cancel.

That seller takes only requests that stay, and may take a part of a party. A booking on hand can be
let go at the cost of its call or its walk. Guests in house keep their rooms.
"""

import numpy as np
from scipy.sparse import csr_array

from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.inputs.hotel import NEVER
from callrm.numerics.arrays import starts
from callrm.numerics.highs import LinearProgram
from callrm.probability import Floats, Integers


def hindsight(
    samples: Samples, rooms: Integers, walk_cost: float, min_nights: Integers | None = None
) -> Floats:
    """By sample, the value of its linear program. One program holds them all.

    A request must have the `min_nights` of its arrival, but a booking on hand need not.
    """
    stays, nights = samples.stays, len(rooms)
    wanted, is_in_house = stays["rooms"] * (stays["cancels_on"] == NEVER), stays["arrival"] < 0
    if min_nights is not None:
        is_long_enough = stays["nights"] >= min_nights[stays["arrival"].clip(0)]
        wanted = wanted * (is_long_enough | (stays["time"] < 0))
    calling = np.where(stays["call_day"] < NEVER, stays["premium"] * stays["price"], np.inf)
    parting = np.minimum(calling, walk_cost) * (stays["time"] < 0)
    excess = (samples.by_night(wanted, nights) - rooms).ravel()
    # Only a night that is wanted by too many makes the seller give anything up.
    movable = np.flatnonzero((wanted > 0) & ~is_in_house)
    lengths = stays["nights"][movable]
    columns = np.repeat(np.arange(len(movable)), lengths)
    firsts = samples.owners[movable] * nights + stays["arrival"][movable]
    rows = (firsts - starts(lengths)[:-1])[columns] + np.arange(len(columns))
    is_tight = excess[rows] > 0
    (tight, rows), (used, columns) = (
        np.unique(each[is_tight], return_inverse=True) for each in (rows, columns)
    )
    takings = np.where(is_in_house, 0.0, stays["price"] * wanted)
    if len(tight):
        used, ones = movable[used], np.ones(len(rows))
        costs, most = (stays["price"] + parting)[used], 1.0 * wanted[used]
        limits = excess[tight], np.full(len(tight), np.inf)
        program = LinearProgram(costs, most, csr_array((ones, (rows, columns))), *limits)
        takings[used] -= costs * program.without_presolve().solve().values
    return samples.total(takings)
