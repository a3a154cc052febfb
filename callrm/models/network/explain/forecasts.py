"""What the chosen policy gains if a forecast is wrong, by simulation."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from callrm.models.forecasts import Forecast, Path, simulated_forecast
from callrm.models.network.booking.arrivals import batches
from callrm.models.network.booking.policy import behaviour_of
from callrm.models.network.booking.simulation import simulate
from callrm.models.network.inputs.customers import Customers
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult
from callrm.probability import Floats, running_total
from callrm.probability.moments import Mean
from callrm.schema.distributions import Demand

CERTAIN = (
    *("resources.*", "assign", "method", "steps", "demand_scale", "from_period", "policy.*"),
    *(
        f"products.*.{key}"
        for key in ("uses", "fare", "upgrades_to", "offer", "moves_to", "booked*")
    ),
    "*.curve",
)
_SEED = 0x5EED_0006
_MOST_APART = 4
"""The most booking curves whose demands are varied one by one."""

_Variation = tuple[str, list[Path], Callable[[float], Customers]]
"""A forecast's name, its keys, and the customers if the truth is so many times the forecast."""


def forecasts(problem: NetworkProblem, result: NetworkResult) -> list[Forecast]:
    policy, base = result.workings.policy, result.workings.base
    network, usual = policy.network, policy.network.customers
    work = network.sample_effort(policy.method)
    samples = min(max(int(network.settings.forecast_work / work), 24), 10_000)

    def simulated(customers: Customers, share: Floats | float = 1.0) -> Mean:
        """Returns the mean gain with these customers, and `share` times the participation."""
        gain, rng = Mean(), np.random.default_rng(_SEED)
        if base is policy:
            gain.add(np.zeros(2))
            return gain
        behaviour = behaviour_of(actual := replace(network, customers=customers))
        granting = behaviour._replace(share=np.minimum(behaviour.share * share, 1.0))
        for arrivals in batches(actual, rng, samples):
            plain = (
                simulate(base, arrivals, behaviour._replace(share=0 * behaviour.share)).revenue
                if base
                else 0
            )
            gain.add(simulate(policy, arrivals, granting).revenue - plain)
        return gain

    right = cache(lambda: simulated(usual))
    gain = result.expected_revenue if result.gain is None else result.gain

    forecast = partial(simulated_forecast, right=right, gain=gain)

    def under(vary: Callable[[float], Customers]) -> Callable[[float], Mean]:
        """Returns the simulated gain as a function of the factor by which customers `vary`."""
        return lambda factor: simulated(vary(factor))

    found = [
        forecast(name, paths, under(vary)) for name, paths, vary in _of_customers(problem, network)
    ]
    for number, name in enumerate(problem.offers):
        if (own := network.tickets.products["offer"] == number).any() and result.premium[
            name
        ] is not None:
            granting = partial(
                lambda own, factor: simulated(usual, np.where(own, factor, 1.0)), own
            )
            found.append(forecast(f"Participation in {name}", [("offers", name)], granting))
    return found


def _of_customers(problem: NetworkProblem, network: Network) -> list[_Variation]:
    """Returns the ways in which the forecast of the customers can be wrong."""
    usual = network.customers
    demands: list[Path] = [(kind, "*", "demand") for kind in ("products", "markets")]
    if not usual.rates.any():
        return []

    def changed(
        change: Callable[[Demand, float], Demand], curve: int | None, by: float
    ) -> Customers:
        pairs = zip(usual.demands, usual.curve.tolist(), strict=True)
        return replace(
            usual, demands=[change(d, by) if curve in (None, c) else d for d, c in pairs]
        )

    found: list[_Variation] = [("All demand", demands, partial(changed, Demand.scaled, None))]
    curves = np.unique(usual.curve[usual.rates.any(axis=0)]).tolist()
    for curve in curves if 1 < len(curves) <= _MOST_APART else []:
        name = f"on the curve {list(problem.curves)[curve - 1]}" if curve else "without a curve"
        found.append((f"Demand {name}", demands, partial(changed, Demand.scaled, curve)))
    if not usual.intervals.any():
        found.append(("Spread of demand", demands, partial(changed, Demand.widened, None)))
    if len(curves) > 1:
        found.append(
            (
                f"Lateness of high-{problem.words.fare} demand",
                [("curves",)],
                partial(_delayed, network),
            )
        )
    markets, weights = usual.markets, list[Path]([("markets", "*", "weights")])
    if markets.none.any():
        path = ("markets", "*", "no_purchase")
        found.append(("Choice weight of buying nothing", [path], partial(usual.reweighted, 1.0)))
    if usual.has_choice:
        chosen, streams = markets.choices["product"], markets.choices["stream"]
        fares = network.tickets.products["fare"][chosen]
        typical = np.bincount(streams, fares * markets.choices["weight"]) / (1 - markets.none)
        kinds = {
            "higher-fare": fares > typical[streams],
            "flexible": network.catalogue.is_flexible[chosen],
        }
        for kind, which in kinds.items():
            vary = partial(lambda which, by: usual.reweighted(np.where(which, by, 1.0), 1.0), which)
            if which.any():
                found.append((f"Choice weight of {kind} products", weights, vary))
    return found


def _delayed(network: Network, factor: float) -> Customers:
    """Curves whose fares are above the average have their running share raised to this power."""
    usual = network.customers
    choices = usual.markets.choices
    wanted = choices["weight"] * usual.means[choices["stream"]]
    fares, curve = (
        network.tickets.products["fare"][choices["product"]],
        usual.curve[choices["stream"]],
    )
    is_dear = (
        np.bincount(curve, wanted * (fares - np.average(fares, weights=wanted)), len(usual.shares))
        > 0
    )
    totals = usual.shares.sum(axis=1, keepdims=True)
    later = np.diff((running_total(usual.shares) / np.maximum(totals, 1e-300)) ** factor) * totals
    return replace(usual, shares=np.where(is_dear[:, None], later, usual.shares))
