"""Two airlines that each decide whether to offer callables, and then set a booking limit."""

from callrm.models.duopoly import advice, explain, forecasts
from callrm.models.duopoly.problem import DuopolyProblem
from callrm.models.duopoly.simulator import simulator
from callrm.models.duopoly.solver import DuopolyResult, solve
from callrm.models.protocol import Model

__all__ = ["DuopolyProblem", "DuopolyResult", "solve"]

MODEL = Model(
    product="callables",
    problem=DuopolyProblem,
    result=DuopolyResult,
    solve=solve,
    simulator=simulator,
    decisions=("offers", "limit"),
    headline=("offers", "limit", "gain", "revenue"),
    details=explain.details,
    exhibits=explain.exhibits,
    advice=advice.advice,
    forecasts=forecasts.forecasts,
    certain=forecasts.CERTAIN,
)
