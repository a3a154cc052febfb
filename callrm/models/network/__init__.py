"""Any number of resources and products, with callable, flexible and movable tickets."""

from callrm.models.network import advice, departures, doubts, explain, forecasts
from callrm.models.network.details import details as tables
from callrm.models.network.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult, solve
from callrm.models.protocol import Model

__all__ = ["NetworkProblem", "NetworkResult", "solve"]

MODEL = Model(
    product="the new tickets",
    problem=NetworkProblem,
    result=NetworkResult,
    solve=solve,
    simulator=departures.simulator,
    decisions=("premium",),
    headline=(
        "premium",
        "expected_revenue",
        "revenue_error",
        "gain",
        "gain_error",
        "gain_pct",
        "gap_pct",
    ),
    details=tables,
    exhibits=explain.exhibits,
    advice=advice.advice,
    forecasts=forecasts.forecasts,
    certain=forecasts.CERTAIN,
    sources=doubts.sources,
    gain_again=doubts.gain_again,
    cautions=doubts.cautions,
    samples=departures.usual_samples,
    repeated=("revenue_error",),
    unit="departure",
)
