"""What a seller would earn who knew every request, and who would cancel.

That seller may take a part of a party, and may move guests between the types that they can use. A
guest who would take a flexible offer needs no discount. A booking on hand can be let go at the cost
of its call or its walk. Guests in house keep their rooms.
"""

import numpy as np
from scipy.sparse import csr_array

from callrm.models.hotel.booking.outlook import pooled
from callrm.models.hotel.booking.policy import FLEXIBLE, Policy
from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.inputs.hotel import NEVER
from callrm.numerics.arrays import starts
from callrm.numerics.highs import LinearProgram
from callrm.probability import Flags, Floats, Integers


def hindsight(samples: Samples, policy: Policy) -> Floats:
    """Returns each sample's value, in the hotel of this policy and with its flexible offers."""
    stays, tariffs = samples.stays, policy.tariffs[samples.stays["segment"]]
    is_request, is_staying = stays["time"] >= 0, stays["cancels_on"] == NEVER
    is_short = stays["nights"] < policy.min_nights[stays["arrival"].clip(0)]
    rooms = stays["rooms"] * (stays["arrival"] >= 0) * ~(is_request & is_short)
    paid = stays["price"] * tariffs["kept"]
    values = np.where(is_staying, paid - tariffs["cost"] * stays["nights"], paid * tariffs["fee"])
    calling = np.where(stays["call_day"] < NEVER, stays["premium"] * stays["price"], np.inf)
    parting = np.minimum(calling, policy.walk_cost) * ~is_request
    losses = np.maximum(values + parting, 0.0)
    dropped = _given_up(samples, policy, rooms * (is_staying & (losses > 0)), losses)
    return samples.total((losses - parting) * rooms - losses * dropped)


def _usable(samples: Samples, policy: Policy) -> Flags:
    """Returns, at [stay, pool], whether the stay needs one of the pool's rooms."""
    stays, firsts = samples.stays, policy.pools["first"]
    offer, pools = policy.terms[stays["segment"], FLEXIBLE], stays["pool"]
    is_wider = (firsts[offer["pool"]] <= pools) & (pools <= offer["pool"])
    pools = np.where(is_wider & (stays["flexibility"] < offer["share"]), offer["pool"], pools)
    return np.asarray((firsts <= pools[:, None]) & (pools[:, None] <= np.arange(len(firsts))))


def _given_up(samples: Samples, policy: Policy, wanted: Integers, losses: Floats) -> Floats:
    """Returns the rooms of each stay that the cheapest way to fit the others gives up."""
    stays, nights, usable = samples.stays, len(policy.counts), _usable(samples, policy)
    asked = np.stack([samples.by_night(wanted * each, nights) for each in usable.T])
    excess = (asked - pooled(policy, policy.counts - policy.in_house).T[:, None]).ravel()
    # One linear program holds all samples, with a row for each pool and night that too many want.
    members, pools = np.nonzero(usable & (wanted > 0)[:, None])
    lengths = stays["nights"][members]
    firsts = (pools * samples.size + samples.owners[members]) * nights + stays["arrival"][members]
    rows = np.repeat(firsts - starts(lengths)[:-1], lengths) + np.arange(lengths.sum())
    (tight, rows), (used, columns) = (
        np.unique(each[excess[rows] > 0], return_inverse=True)
        for each in (rows, np.repeat(members, lengths))
    )
    dropped = np.zeros(len(stays))
    if len(tight):
        matrix, limits = csr_array((np.ones(len(rows)), (rows, columns))), excess[tight]
        program = LinearProgram(losses[used], 1.0 * wanted[used], matrix, limits, limits + np.inf)
        dropped[used] = program.without_presolve().solve().values
    return dropped
