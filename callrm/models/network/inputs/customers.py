"""Who asks and when, as arrays.

A stream is a market, or a product's own demand, which is a market of that one product. Streams that
share a product form a group, for which the seller opens one set of products.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.inputs.sections import DemandSource
from callrm.numerics.arrays import Records, Sparse, record_type, starts
from callrm.probability import Flags, Floats, Integers, running_total
from callrm.probability.counts import Counts
from callrm.schema.distributions import Demand

CHOICE = record_type(weight=float, stream=int, product=int)


class Markets(NamedTuple):
    """The logit choices of the streams, which are in the order of their groups.

    A stream's weights and its `none` add up to 1.
    """

    none: Floats
    """Each stream's weight of buying nothing."""
    group: Integers
    """The group of each stream."""
    choices: Records
    """Each `CHOICE` of each stream, from `by_stream`."""
    by_stream: Integers
    buyers: Records
    """The same entries by product, from `by_product`."""
    by_product: Integers
    streams: Integers
    """The edges of the groups: group g has the streams from `streams[g]` to `streams[g + 1]`."""
    members: Integers
    """The products of the groups, from `by_group`."""
    by_group: Integers


class _Stream(NamedTuple):
    name: str
    demand: Demand
    curve: str | None
    weights: dict[str, float]
    none: float


def _markets(choices: Records, none: Floats, group: Integers, products: int) -> Markets:
    """Returns the markets with these choices, each stream's weights scaled to add up to 1."""
    totals = none + np.bincount(choices["stream"], choices["weight"], len(none))
    choices = choices[np.argsort(choices["stream"], kind="stable")]
    choices["weight"] /= totals[choices["stream"]]
    chosen, at = np.unique(choices["product"], return_index=True)
    owners, groups = group[choices["stream"][at]], int(group.max(initial=-1)) + 1
    return Markets(
        none / totals,
        group,
        choices,
        starts(np.bincount(choices["stream"], minlength=len(none))),
        choices[np.argsort(choices["product"], kind="stable")],
        starts(np.bincount(choices["product"], minlength=products)),
        starts(np.bincount(group, minlength=groups)),
        chosen[np.argsort(owners, kind="stable")].astype(np.int64),
        starts(np.bincount(owners, minlength=groups)),
    )


@dataclass(frozen=True)
class Customers:
    markets: Markets
    names: list[str]
    """The name of each stream's product or market."""
    demands: list[Demand]
    """Each stream's demand over the whole horizon."""
    curve: Integers
    """Each stream's row of `shares`."""
    shares: Floats
    """The share of the whole horizon's demand, at [curve, period to come]."""
    intervals: Integers
    """The number of intervals in each period to come, or 0 in continuous time."""
    gone: float
    """The share of today's period that has passed. The rest of it counts as the first period."""

    @classmethod
    def of(cls, problem: NetworkProblem) -> "Customers":
        numbers = {name: number for number, name in enumerate(problem.products)}
        streams: list[tuple[str, DemandSource, dict[str, float], float]]
        streams = [(name, each, {name: 1.0}, 0.0) for name, each in problem.products.items()]
        streams += [(name, m, m.weights, m.no_purchase) for name, m in problem.markets.items()]
        owners = [
            _Stream(name, each.demand, each.curve, weights, none)
            for name, each, weights, none in streams
            if each.demand
        ]
        choices = np.array(
            [
                (weight, stream, numbers[name])
                for stream, owner in enumerate(owners)
                for name, weight in owner.weights.items()
                if weight
            ],
            CHOICE,
        )
        size = len(owners) + len(numbers)
        ends = choices["stream"], len(owners) + choices["product"]
        links = coo_array((np.ones(len(choices)), ends), shape=(size, size))
        parts = connected_components(links, directed=False)[1][: len(owners)]
        order = np.argsort(group := np.unique(parts, return_inverse=True)[1], kind="stable")
        choices["stream"] = np.argsort(order)[choices["stream"]]
        owners = [owners[stream] for stream in order]
        curves = {name: number for number, name in enumerate([None, *problem.curves])}
        shares = np.array([problem.shares(name)[problem.periods_past :] for name in curves])
        steps, gone = (problem.steps or 0) // problem.periods, problem.share_of_period_past
        intervals = np.full(shares.shape[1], steps)
        intervals[:1] -= round(gone * steps)
        shares[:, :1] *= 1 - gone
        return cls(
            _markets(choices, np.array([each.none for each in owners]), group[order], len(numbers)),
            [each.name for each in owners],
            [problem.scaled(each.demand) for each in owners],
            np.array([curves[each.curve] for each in owners], np.int64),
            shares,
            intervals,
            gone,
        )

    def reweighted(self, weights: Floats | float, none: Floats | float) -> "Customers":
        """Returns the customers with the weights of `choices`, and each `none`, scaled by these."""
        old = self.markets
        choices = old.choices.copy()
        choices["weight"] *= weights
        products = len(old.by_product) - 1
        return replace(self, markets=_markets(choices, old.none * none, old.group, products))

    @property
    def periods(self) -> int:
        return int(self.shares.shape[1])

    @property
    def first_requests(self) -> Floats:
        """How far into each period its first request is judged."""
        return np.asarray((self.intervals > 0) / np.maximum(self.intervals, 1))

    @property
    def next_request(self) -> float:
        return float(self.first_requests[:1].sum())

    @cached_property
    def shares_to_come(self) -> Floats:
        """The share of the horizon's demand to come, at [start of a period or the end, stream]."""
        return running_total(self.shares[:, ::-1])[self.curve, ::-1].T

    @cached_property
    def progress(self) -> Floats:
        """The share of the remaining requests that come before each period, and the end."""
        come = running_total(self.rates.sum(axis=1))
        return np.asarray(come / max(come[-1], 1e-300))

    def time_at(self, progress: Floats) -> Floats:
        """Returns the times by which these shares of the requests to come have come."""
        return np.interp(progress, self.progress, np.arange(self.periods + 1))

    @cached_property
    def members(self) -> Sparse:
        """Whether a product belongs to a group, at [group, product]."""
        markets = self.markets
        entries = np.ones(len(markets.members), np.int64), markets.members, markets.by_group
        return csr_array(entries, shape=(len(markets.by_group) - 1, len(markets.by_product) - 1))

    @cached_property
    def can_be_learned(self) -> Flags:
        """Whether each group's sales so far can tell a seller which of its streams will come."""
        uncertain = self.markets.group[np.concatenate(list(self._families.values()))]
        is_mixed = (np.diff(self.markets.streams) > 1) & (np.diff(self.markets.by_group) > 1)
        return is_mixed & np.isin(np.arange(len(is_mixed)), uncertain)

    def by_group(self, by_stream: Floats) -> Floats:
        """Returns each row's sums over the streams of each group."""
        edges = self.markets.streams
        return np.add.reduceat(by_stream, edges[:-1], axis=1) if len(edges) > 1 else by_stream

    @property
    def is_poisson(self) -> bool:
        return not any(map(len, self._families.values()))

    @cached_property
    def has_choice(self) -> bool:
        return bool((np.diff(self.markets.by_group) > 1).any())

    @cached_property
    def _counts(self) -> list[Counts]:
        return [demand.counts() for demand in self.demands]

    @cached_property
    def means(self) -> Floats:
        return np.array([counts.average() for counts in self._counts])

    @cached_property
    def rates(self) -> Floats:
        """The expected requests at [period, stream]."""
        return np.ascontiguousarray(self.shares[self.curve].T * self.means)

    @cached_property
    def excess(self) -> Floats:
        """How far each stream's ratio of variance to mean exceeds 1, which is its beta."""
        variances = np.array([demand.spread() ** 2 for demand in self.demands])
        excess = variances / np.maximum(self.means, 1e-12) - 1
        return np.where(excess > 1e-9, excess, 0.0)

    @cached_property
    def _families(self) -> dict[str, Integers]:
        names = np.array([demand.distribution for demand in self.demands], str)
        is_wide = (names == "negative_binomial") & (self.excess > 0) & (self.means > 0)
        is_other = ((names == "normal") | (names == "empirical")) & (self.means > 0)
        return {"wide": np.flatnonzero(is_wide), "other": np.flatnonzero(is_other)}

    def totals(self, rng: Generator, size: int) -> Integers:
        """The requests still to come, at [sample, stream]."""
        wide, other = self._families.values()
        to_come = np.minimum(self.shares.sum(axis=1)[self.curve], 1.0)
        means = np.tile(self.means, (size, 1))
        beta, means[:, other] = self.excess[wide], 0.0
        means[:, wide] = rng.gamma(self.means[wide] / beta, beta, (size, len(wide)))
        totals: Integers = rng.poisson(means * to_come)
        for stream in other.tolist():
            totals[:, stream] = rng.binomial(self._counts[stream].draw(rng, size), to_come[stream])
        return totals
