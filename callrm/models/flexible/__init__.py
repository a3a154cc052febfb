"""Two flights, and a cheaper ticket for which the seller picks the flight later."""

from callrm.models.advice import held_policy
from callrm.models.flexible import advice, explain, forecasts
from callrm.models.flexible.details import details
from callrm.models.flexible.problem import FlexibleProblem
from callrm.models.flexible.simulator import simulator
from callrm.models.flexible.solver import FlexibleResult, solve
from callrm.models.protocol import Model

__all__ = ["FlexibleProblem", "FlexibleResult", "solve"]

MODEL = Model(
    product="flexible {ticket}s",
    problem=FlexibleProblem,
    result=FlexibleResult,
    solve=solve,
    simulator=simulator,
    decisions=("flexible_fare", "limit", "high_limit"),
    headline=(
        "flexible_fare",
        "limit",
        "high_limit",
        "expected_revenue",
        "gain",
        "gain_pct",
        "fare_cut_gain",
    ),
    details=details,
    exhibits=explain.exhibits,
    advice=advice.advice,
    forecasts=forecasts.forecasts,
    certain=forecasts.CERTAIN,
    sources=advice.sources,
    gain_again=advice.gain_again,
    held=held_policy,
    beliefs=advice.beliefs,
    fare_cut=advice.fare_cut,
)
