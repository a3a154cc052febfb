"""A policy that revises its forecast, to show how much of a gain rests on never doing so.

Demand that is wider than Poisson is Poisson at an unknown strength, and the requests so far say
what that is. Each pool has tables for a few strengths, and at a few times every sample changes to
those that are nearest to its own posterior mean.
"""

from dataclasses import replace

import numpy as np

from callrm.models.network.booking.arrivals import Arrivals, tally
from callrm.models.network.booking.compiled import BatchState
from callrm.models.network.booking.policy import Policy, Review
from callrm.models.network.planning.decomposition import Converged


def revising_policy(converged: Converged) -> Policy:
    """Returns a policy that revises the strength of demand from the requests so far."""
    programs, network = converged.programs, converged.programs.network
    customers, settings = network.customers, network.settings
    strengths, to_come = np.array(settings.strengths), customers.shares_to_come
    beta, is_wide = customers.excess, customers.excess > 0
    width = int((programs.layout["points"] * programs.layout["levels"]).sum())
    affordable = settings.most_values // (width * len(strengths) * customers.periods)
    stages = max(min(programs.grids.stages, affordable), 1)
    excess = beta * to_come / (1 + beta * (1 - to_come))
    solved = [
        programs.solve(
            *converged[1:], customers.rates * np.where(is_wide, each, 1.0), excess, stages
        )
        for each in strengths
    ]
    # The table for the forecast itself comes first, as that is where every sample starts.
    order = np.argsort(np.abs(np.log(strengths)))
    values = solved[0]._replace(table=np.hstack([solved[each].table for each in order]))
    # A stream counts for a pool by its revenue, and by its fare again, as dear fares stay open.
    choices, fares = customers.markets.choices, network.tickets.products["fare"]
    importance = np.bincount(choices["stream"], choices["weight"] * fares[choices["product"]] ** 2)
    streams = programs.pools.groups[:, customers.markets.group].T

    def revise(time: float, arrivals: Arrivals, bookings: BatchState) -> None:
        """Moves each sample to the tables for the strength of demand that its requests suggest."""
        period = int(time)
        left = to_come[period] + (time - period) * (to_come[period + 1] - to_come[period])
        seen = tally(arrivals, np.where(arrivals.time <= time, arrivals.stream, -1), len(beta))
        means = np.maximum(customers.means, 1e-12)
        posterior = (means + beta * seen) / (means * (1 + beta * (to_come[0] - left)))
        weights = importance * means * left * is_wide + 1e-300
        strength = np.maximum((posterior * weights) @ streams, 1e-300) / (
            weights @ streams + 1e-300
        )
        nearest = np.abs(np.log(strength[..., None] / strengths[order])).argmin(axis=2)
        bookings.position.offset[:] = programs.layout["offset"] + width * nearest

    times = customers.periods * np.arange(1, settings.revisions) / settings.revisions
    policy = programs.policy(values)
    return replace(policy, reviews=(Review(times, revise), *policy.reviews))
