"""Two fares, where buyers of the low one may let the seller buy the seat back."""

from callrm.models.callable import advice, explain, forecasts
from callrm.models.callable.details import details
from callrm.models.callable.problem import CallableProblem
from callrm.models.callable.simulator import simulator
from callrm.models.callable.solver import CallableResult, solve
from callrm.models.protocol import Model

__all__ = ["CallableProblem", "CallableResult", "solve"]

MODEL = Model(
    product="callables",
    problem=CallableProblem,
    result=CallableResult,
    solve=solve,
    simulator=simulator,
    decisions=("booking_limit", "recall_price"),
    headline=(
        "booking_limit",
        "recall_price",
        "expected_revenue",
        "gain",
        "gain_pct",
        "gain_over_fixed",
        "fare_cut_gain",
    ),
    details=details,
    exhibits=explain.exhibits,
    advice=advice.advice,
    forecasts=forecasts.forecasts,
    certain=forecasts.CERTAIN,
    sources=advice.sources,
    gain_again=advice.gain_again,
    held=advice.held,
    beliefs=advice.beliefs,
    fare_cut=advice.fare_cut,
)
