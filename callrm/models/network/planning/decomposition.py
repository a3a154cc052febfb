"""Bid prices from a dynamic program for each pool of resources.

A request is worth its fare less the other pools' bid prices, which are random. So the programs and
a simulation take turns: the simulation shows how each bid price is distributed at each time, and
the programs are solved again for a few quantiles of that.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from callrm.models.network.booking.arrivals import Arrivals, draw_arrivals
from callrm.models.network.booking.compiled import BatchState, record_bid_prices
from callrm.models.network.booking.policy import Policy, Review
from callrm.models.network.booking.simulation import simulate
from callrm.models.network.booking.values import BY_WAY
from callrm.models.network.booking.ways import priced_inventory
from callrm.models.network.inputs.network import Network
from callrm.models.network.planning.calls import call_costs, relief_at_departure
from callrm.models.network.planning.grids import Grids
from callrm.models.network.planning.linear import DeterministicProgram
from callrm.models.network.planning.pools import Pools
from callrm.models.network.planning.tables import Programs
from callrm.models.network.planning.tuning import needs_tuning
from callrm.probability import Floats
from callrm.probability.moments import Mean
from callrm.progress import step

_SEED = 0x5EED_0001
_FEWEST_SAMPLES = 16


class Quantiles(NamedTuple):
    """What the simulations so far have shown."""

    prices: Floats
    """The bid prices at [snapshot, pool, (firm seat, callable seat), quantile]."""
    relief: Floats
    """What a seat freed at departure saves, at [pool, quantile]."""
    held: Floats
    """The mean number of tickets of each kind at departure."""


class Converged(NamedTuple):
    """The programs, with the inputs that the last round left them."""

    programs: Programs
    prices: Floats
    call_costs: Floats
    allotments: Floats

    def policy(self) -> Policy:
        customers, stages = self.programs.network.customers, self.programs.grids.stages
        excess = customers.excess * customers.shares_to_come
        values = self.programs.solve(*self[1:], customers.rates, excess, stages)
        return self.programs.policy(values)


class Decomposition:
    """Solves one network at any premiums, and its base, on the same draws."""

    def __init__(self, prices: Floats, parts: int | None = None) -> None:
        """Starts from these `prices` by resource.

        Tickets are priced by way in so many `parts`, or by pool if that is 0. A trial decides if it
        is None.
        """
        self._prices, self._given_parts = prices, parts
        self._starts: dict[object, tuple[Grids, Quantiles]] = {}
        self._done: dict[object, Converged] = {}
        self._chosen: dict[object, Converged] = {}
        self._parts: dict[object, int] = {}

    def converged(self, network: Network) -> Converged:
        """Returns a network's solved programs, in the form that suits it: by pool or by way."""
        if network.key not in self._chosen:
            pools = Pools.by_pool(network, self._prices)
            has_unions = len(pools.members) > len(self._prices)
            if has_unions and (parts := self._parts_for(network.without_callables())):
                pools = Pools.by_way(network, parts)
            self._chosen[network.key] = self._converge(pools)
        return self._chosen[network.key]

    def other_form(self, network: Network) -> Converged | None:
        """Returns the solution in the form that `converged` did not choose, if the two differ."""
        pools = Pools.by_pool(network, self._prices)
        if len(pools.members) == len(self._prices):
            return None
        is_by_way = self.converged(network).programs.pools.form == BY_WAY
        return self._converge(pools if is_by_way else Pools.by_way(network))

    def _parts_for(self, plain: Network) -> int:
        if plain.key not in self._parts:
            given = self._given_parts
            self._parts[plain.key] = self._best_parts(plain) if given is None else given
        return self._parts[plain.key]

    def _best_parts(self, plain: Network) -> int:
        """Returns the parts of a ticket if pricing by way clearly beats pools in a trial, or 0.

        Nested pools can swing from round to round, so it is the last round's that are tried.
        """
        pooled = self._converge(Pools.by_pool(plain, self._prices)).policy()
        settings, rng = plain.settings, np.random.default_rng([_SEED, 3])
        arrivals = draw_arrivals(plain.customers, rng, _FEWEST_SAMPLES)
        hindsight = DeterministicProgram(plain).with_hindsight(arrivals)[0].sum()
        if simulate(pooled, arrivals).revenue.sum() >= settings.near_hindsight * hindsight:
            return 0
        pools = _pools_by_way(plain)
        samples = max(int(settings.trial_work / 8 / plain.sample_work), _FEWEST_SAMPLES)
        arrivals, lead = draw_arrivals(plain.customers, rng, samples), Mean()
        by_way = self._converge(pools).policy()
        lead.add(simulate(by_way, arrivals).revenue - simulate(pooled, arrivals).revenue)
        return pools.parts if lead.value > 2 * lead.error else 0

    def _converge(self, pools: Pools) -> Converged:
        """Returns these pools' programs after the last rounds, which are run only once."""
        if (key := (pools.network.key, pools.form, pools.parts)) not in self._done:
            grids, known = self._start(pools)
            programs, rng = Programs(pools, grids), np.random.default_rng([_SEED, 1])
            rounds = pools.network.settings.last_rounds
            rounds = rounds if pools.is_coupled else int(pools.callable.nnz > 0)
            self._done[key] = _inputs(programs, _iterate(programs, known, rounds, rng))
        return self._done[key]

    def _start(self, pools: Pools) -> tuple[Grids, Quantiles]:
        """Returns the grids and prices after the rounds without callables, which premiums share."""
        plain = pools.network.without_callables()
        if (key := (plain.key, pools.form, pools.parts, tuple(pools.members))) not in self._starts:
            own = (
                Pools.by_way(plain, pools.parts)
                if pools.form == BY_WAY
                else Pools.by_pool(plain, self._prices)
            )
            pools = own if own.members == pools.members else pools
            grids = Grids(pools)
            shape = len(grids.times), len(pools.seats), 2, grids.quantiles
            prices = np.broadcast_to(pools.prices_by_pool(self._prices)[:, None, None], shape)
            first = Quantiles(prices.astype(np.float32), np.zeros(shape[1::2]), 0 * pools.payments)
            rounds = plain.settings.first_rounds * pools.is_coupled
            rng = np.random.default_rng([_SEED, 0])
            self._starts[key] = grids, _iterate(Programs(pools, grids), first, rounds, rng)
        return self._starts[key]


def _pools_by_way(network: Network) -> Pools:
    """Splits tickets if several kinds can move, unless customers choose or tuning will follow."""
    whole = Pools.by_way(network)
    if network.can_move.sum() <= 1 or network.customers.has_choice or needs_tuning(whole):
        return whole
    return Pools.by_way(network, network.settings.parts)


def _iterate(programs: Programs, known: Quantiles, rounds: int, rng: Generator) -> Quantiles:
    """Returns the quantiles after so many damped rounds of solving and simulating."""
    network, unit = programs.network, programs.fares[:, :1, None].astype(np.float32)
    damping = network.settings.damping
    for turn in range(rounds):
        step(f"bid prices {network.title}, round {turn + 1}")
        seen = _observe(_inputs(programs, known), rng)
        # On a logarithmic scale, or one high fare would linger among low ones for many rounds.
        prices = (known.prices + unit) ** (1 - damping) * (seen.prices + unit) ** damping - unit
        rest = (old + damping * (new - old) for old, new in zip(known[1:], seen[1:], strict=True))
        known = Quantiles(prices, *rest)
    return known


def _inputs(programs: Programs, known: Quantiles) -> Converged:
    """Returns the programs solved against these quantiles, in a random order for each pool."""
    ranks = np.tile(np.arange(programs.grids.quantiles), (len(programs.layout), 1))
    order = np.random.default_rng([_SEED, 2]).permuted(ranks, axis=1)
    costs = call_costs(programs.pools, known.held, np.take_along_axis(known.relief, order, 1))
    prices = np.take_along_axis(known.prices, order[None, :, None], 3)
    return Converged(programs, prices, costs, programs.pools.allotments(known.held))


def _observe(inputs: Converged, rng: Generator) -> Quantiles:
    """Simulates the programs' policy, and returns the quantiles of the bid prices that it meets."""
    programs, policy = inputs.programs, inputs.policy()
    network, grids = programs.network, programs.grids
    sides = 2 if (programs.layout["levels"] > 1).any() else 1
    seen = np.empty((len(grids.times), grids.samples, len(programs.layout), sides), np.float32)
    snapshots = iter(seen)

    def record(time: float, _: Arrivals, bookings: BatchState) -> None:
        policy.rebalance(time, None, bookings)
        record_bid_prices(policy.values, bookings.position, time, next(snapshots))

    def quantiles(samples: Floats, axis: int) -> Floats:
        ordered = np.sort(np.ascontiguousarray(np.moveaxis(samples, axis, -1)))
        each = grids.samples // grids.quantiles
        return ordered[..., each // 2 :: each]

    arrivals = draw_arrivals(network.customers, rng, grids.samples)
    bookings = replace(policy, reviews=(Review(grids.times, record),)).play(arrivals)
    policy.rebalance(network.customers.periods, None, bookings)
    parts = policy.values.parts
    held = priced_inventory(policy.values, bookings.inventory, bookings.position).held
    by_kind = held if programs.pools.form == BY_WAY else network.catalogue.by_kind(held)
    prices = quantiles(seen, 1).clip(0.0, network.top_fare / parts)
    return Quantiles(
        np.repeat(prices, 3 - sides, axis=2),
        quantiles(relief_at_departure(bookings.position, inputs.call_costs), 0),
        by_kind.mean(axis=0) / parts,
    )
