"""How finely the decomposition divides time, callables and chance, for a network's size."""

import math
from typing import Any

import numpy as np

from callrm.models.network.booking.values import LAYOUT
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.tickets import starts
from callrm.models.network.planning.calls import callables_by_way

_MOST_VALUES = 35_000_000
_USUAL_LEVELS = 8
"""Room is left for so many rows of callables held."""
_FEWEST_STAGES, _MOST_STAGES = 24, 800
_MOST_ENTRIES = 1_200_000
_MOST_LOOKS = 64
_SAMPLED_WORK = 800_000


class Grids:
    def __init__(self, network: Network) -> None:
        customers, reach = network.customers, network.groups_by_resource
        periods, seats = max(customers.periods, 1), network.catalogue.seats
        affordable = _MOST_VALUES // _USUAL_LEVELS // int((seats + 1).sum())
        # Each stage goes through every product again, and slowly where sets of them are tried.
        sizes = np.diff(customers.markets.by_group)
        choosing = int((reach @ (sizes * (sizes > 1))).sum())
        entries = int((reach @ sizes).sum()) + 2 * choosing + 1
        affordable = min(affordable, max(_MOST_ENTRIES // entries, _FEWEST_STAGES))
        most = max(min(affordable, _MOST_STAGES) // periods, 1)
        busiest = (reach @ customers.by_group(customers.rates).T).max(initial=0.0)
        wanted = min(2 * busiest, 4 * busiest**0.5)
        self.stages = min(math.ceil(max(wanted, 2 * _FEWEST_STAGES / periods)), most)
        """In each period."""
        if customers.steps:
            self.stages = max(n for n in range(1, most + 1) if not customers.steps % n)
        count = self.stages * customers.periods
        snapshots = min(count, _MOST_LOOKS)
        self.snapshot = np.arange(count) * snapshots // max(count, 1)
        """By stage, the nearest of the `times` at which the bid prices are observed."""
        self.times = (np.arange(snapshots) + 0.5) * customers.periods / max(snapshots, 1)
        self.times += 0.5 / customers.steps if customers.steps else 0.0
        self.quantiles = (
            4 if choosing * count > 200_000 else 16 if reach.nnz * count < 20_000 else 8
        )
        self.points = 16 if choosing * count < 20_000 else 5
        work = float(customers.rates.sum()) + snapshots * len(seats) + 1
        samples = min(max(_SAMPLED_WORK / work, 16), 256)
        self.samples = math.ceil(samples / self.quantiles) * self.quantiles

    def layout(self, network: Network) -> Any:
        """A row for each likely number of callables held; fewer and wider if memory is short."""
        catalogue, customers = network.catalogue, network.customers
        mean, booked = (each @ catalogue.usage for each in callables_by_way(network))
        excess = customers.excess @ customers.means / max(customers.means.sum(), 1e-300)
        likely = np.ceil(mean + 3 * np.sqrt(mean * (1 + excess / 2)) + 1) * (mean > 0)
        most = booked + np.minimum(likely, catalogue.seats + 1)
        rows = _MOST_VALUES // ((len(self.snapshot) + 1) * int((catalogue.seats + 1).sum()))
        layout = np.zeros(len(most), LAYOUT)
        layout["seats"], layout["step"] = (
            catalogue.seats,
            np.maximum(-(-most // max(rows - 1, 1)), 1),
        )
        layout["levels"] = -(-most // layout["step"]) + 1
        layout["offset"] = starts((layout["seats"] + 1) * layout["levels"])[:-1]
        return layout
