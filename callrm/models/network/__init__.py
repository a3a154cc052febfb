"""Any number of resources and products, with callable, flexible and movable tickets."""

from callrm.models.network.explain import (
    advice,
    details,
    exhibits,
    forecasts,
    simulator,
    sources,
    trust,
)
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult, solve
from callrm.models.protocol import Model

__all__ = ["NetworkProblem", "NetworkResult", "solve"]

MODEL = Model(
    product="the new {ticket}s",
    problem=NetworkProblem,
    result=NetworkResult,
    solve=solve,
    simulator=simulator.simulator,
    decisions=("premium",),
    headline=(
        "premium",
        "expected_revenue",
        "revenue_error",
        "gain",
        "gain_error",
        "gain_pct",
        "gap_pct",
        "method",
    ),
    details=details.details,
    exhibits=exhibits.exhibits,
    advice=advice.advice,
    forecasts=forecasts.forecasts,
    certain=forecasts.CERTAIN,
    sources=sources.sources,
    gain_again=sources.gain_again,
    cautions=trust.cautions,
    samples=simulator.usual_samples,
    repeated=("revenue_error",),
    unit="departure",
)
