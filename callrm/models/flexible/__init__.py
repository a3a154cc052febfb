"""Two flights, and a cheaper ticket for which the seller picks the flight later."""

from callrm.models.flexible import explain
from callrm.models.flexible.details import details
from callrm.models.flexible.problem import FlexibleProblem
from callrm.models.flexible.simulator import simulator
from callrm.models.flexible.solver import FlexibleResult, solve
from callrm.models.protocol import Model

__all__ = ["FlexibleProblem", "FlexibleResult", "solve"]

MODEL = Model(
    product="flexible tickets",
    problem=FlexibleProblem,
    result=FlexibleResult,
    solve=solve,
    simulator=simulator,
    decisions=("flexible_fare", "limit", "high_limit"),
    headline=("flexible_fare", "limit", "high_limit", "expected_revenue", "gain", "gain_pct"),
    details=details,
    advice=explain.advice,
    exhibits=explain.exhibits,
    stress=explain.stress,
)
