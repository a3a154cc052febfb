"""A ladder of fares on one flight, of which the first may be callable."""

from callrm.models.advice import held_policy
from callrm.models.multifare import advice, explain, forecasts
from callrm.models.multifare.problem import MultifareProblem
from callrm.models.multifare.simulator import simulator
from callrm.models.multifare.solver import MultifareResult, solve
from callrm.models.protocol import Model

__all__ = ["MultifareProblem", "MultifareResult", "solve"]

MODEL = Model(
    product="callables",
    problem=MultifareProblem,
    result=MultifareResult,
    solve=solve,
    simulator=simulator,
    decisions=("booking_limit", "recall_price", "protection"),
    headline=(
        "booking_limit",
        "recall_price",
        "expected_revenue",
        "gain",
        "gain_pct",
        "heuristic_loss",
        "protection",
    ),
    details=explain.details,
    exhibits=explain.exhibits,
    advice=advice.advice,
    forecasts=forecasts.forecasts,
    held=held_policy,
    certain=forecasts.CERTAIN,
)
