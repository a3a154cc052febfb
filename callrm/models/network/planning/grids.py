"""How finely the decomposition divides time, seats, callables and chance, for a network's size."""

import math

import numpy as np

from callrm.models.network.booking.values import LAYOUT
from callrm.models.network.planning.calls import callables_to_come
from callrm.models.network.planning.pools import Pools
from callrm.numerics.arrays import Records, starts
from callrm.probability import Floats, Integers

_USUAL_LEVELS = 8
"""The rows of callables held for which the choice of stages leaves memory."""


class Grids:
    """The stages, times and sample sizes that stay the same whatever callables are offered."""

    def __init__(self, pools: Pools) -> None:
        customers, settings = pools.network.customers, pools.network.settings
        sizes = np.diff(customers.markets.by_group)
        choosing = int((pools.groups @ (sizes * (sizes > 1))).sum())
        # Each stage goes through every product again, and slowly where sets of them are tried.
        pairs = customers.members @ np.bincount(pools.product_of_pair)
        self.stages = _stages(pools, int((pools.groups @ pairs).sum()) + 2 * choosing + 1)
        """The number of stages in each period."""
        count = self.stages * customers.periods
        snapshots = min(count, settings.most_snapshots)
        self.times: Floats = (np.arange(snapshots) + 0.5) * customers.periods / max(snapshots, 1)
        """The times of the snapshots, at which a simulation records the bid prices."""
        self.times += customers.first_requests[self.times.astype(int)] / 2
        many, some, few = settings.quantiles
        self.quantiles = many if pools.groups.nnz * count < settings.small_entries else some
        if choosing * count > settings.many_choices:
            self.quantiles = few
        self.points = settings.price_points[choosing * count >= settings.small_entries]
        work = float(customers.rates.sum()) + snapshots * len(pools.seats) + 1
        samples = min(max(settings.round_work / work, 16), 256)
        self.samples = math.ceil(samples / self.quantiles) * self.quantiles

    def layout(self, pools: Pools) -> Records:
        """Returns the shape of each pool's table, with rows for the likely numbers of callables."""
        network, settings = pools.network, pools.network.settings
        customers, mean = network.customers, callables_to_come(pools) @ pools.callable
        excess = customers.excess @ customers.means / max(customers.means.sum(), 1e-300)
        likely = np.ceil(mean + 3 * np.sqrt(mean * (1 + excess / 2)) + 1) * (mean > 0)
        most = pools.booked @ pools.callable + np.minimum(likely, pools.seats + 1)
        block = _blocks(pools, np.minimum(most + 1, settings.most_levels))
        layout = np.zeros(len(most), LAYOUT)
        layout["seats"], layout["block"] = pools.seats, block
        layout["points"] = np.maximum(-(-pools.seats // block), 1) + 1
        rows = (self.stages * customers.periods + 1) * int(layout["points"].sum())
        steps = max(min(settings.most_values // rows, settings.most_levels) - 1, 1)
        layout["step"] = np.maximum(-(-most // (steps * block)), 1) * block
        layout["levels"] = -(-most // layout["step"]) + 1
        layout["offset"] = starts(layout["points"] * layout["levels"])[:-1]
        return layout


def _stages(pools: Pools, entries: int) -> int:
    """Returns as many stages a period as demand calls for, and memory and time allow."""
    customers, settings = pools.network.customers, pools.network.settings
    periods, points = max(customers.periods, 1), int((pools.seats // _blocks(pools, 1) + 2).sum())
    in_memory = settings.most_values // _USUAL_LEVELS // points
    in_time = max(settings.most_entries // entries, settings.fewest_stages)
    most = max(min(in_memory, in_time, settings.most_stages) // periods, 1)
    busiest = pools.requests.max(initial=0.0)
    wanted = max(min(2 * busiest, 4 * busiest**0.5), 2 * settings.fewest_stages / periods)
    if steps := int(customers.intervals.max(initial=0)):
        # Nearly a whole number of intervals in each stage.
        return math.ceil(steps / math.ceil(steps / min(most, 4 * math.ceil(wanted))))
    return min(math.ceil(wanted), most)


def _blocks(pools: Pools, levels: Floats | int) -> Integers:
    """Returns how many seats each pool counts as one block, well below its demand's spread."""
    work = pools.requests.sum(axis=1) * pools.seats * levels / pools.network.settings.program_work
    block = np.minimum(np.ceil(np.sqrt(work)), np.sqrt(pools.seats) // 4)
    return np.asarray(np.maximum(block, 1), np.int64)
