"""The table of bid prices, for a policy that can be followed by adding them up."""

import numpy as np

from callrm.models.exhibits import Table
from callrm.models.network.booking.policy import Policy
from callrm.models.network.inputs.problem import MOST_SEAT_PERIODS, NetworkProblem

_STEPS = (1, 2, 4, 5, 10, 20)
"""The numbers of prices that a period can have. Each step is then a whole percentage."""
_SHARE_A_STEP = 0.02
"""The share of all requests over which one price can be held at no notable loss."""


def is_sum_of_bid_prices(policy: Policy) -> bool:
    """Whether a ticket costs what its seats do, each by the time and its own seats left alone."""
    network = policy.network
    return (
        not (network.can_move.any() or network.customers.has_choice or policy.is_tuned)
        and policy.method in ("decomposition", "exact")
        and not (network.is_coupled and policy.method == "exact")
    )


def why_no_table(policy: Policy) -> str | None:
    """Returns the sentence that says why this policy has no table, if it has none."""
    network = policy.network
    prices = int(network.catalogue.seats.sum()) * network.customers.periods * _steps(policy)
    if not is_sum_of_bid_prices(policy):
        return (
            "--detail writes no bid_prices.csv, as following one would earn less than this policy."
        )
    if prices > MOST_SEAT_PERIODS:
        return f"--detail writes no bid_prices.csv, as it would hold {prices:,} prices."
    return None


def table(problem: NetworkProblem, policy: Policy) -> Table:
    """Returns each seat's price as a period starts, and in further columns as it passes."""
    catalogue, customers = policy.network.catalogue, policy.network.customers
    periods, steps = np.arange(customers.periods), _steps(policy)
    times = {"bid_price": periods + customers.first_requests}
    gone = (periods == 0) * customers.gone
    for step in range(1, steps):
        # A price that is held for a whole step is that of the step's middle.
        passed = ((step + 0.5) / steps - gone) / (1 - gone)
        later = periods + np.maximum(passed, customers.first_requests)
        times[f"bid_price_after_{100 * step // steps}_pct"] = later
    resources = range(len(catalogue.seats))
    prices = {
        column: np.concatenate([policy.price_curves(each, at).ravel() for each in resources])
        for column, at in times.items()
    }
    period, seats = np.hstack(
        [np.indices((len(periods), n)).reshape(2, -1) for n in catalogue.seats]
    )
    names = np.repeat(np.array(catalogue.resource_names, object), catalogue.seats * len(periods))
    keys = {"resource": names, "period": period + 1 + problem.periods_past, "seats_left": seats + 1}
    return keys | prices


def _steps(policy: Policy) -> int:
    requests = policy.network.customers.rates.sum(axis=1)
    busiest, allowed = requests.max(initial=0.0), _SHARE_A_STEP * requests.sum()
    return next((steps for steps in _STEPS if busiest <= steps * allowed), _STEPS[-1])
