"""A hotel: whole stays, cancellations, overbooking, room types, and callable and flexible rooms."""

from callrm.models.hotel.explain import advice, alternatives, exhibits, forecasts, simulator
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.morning import sheet
from callrm.models.hotel.solver import HotelResult, solve
from callrm.models.protocol import Model

__all__ = ["HotelProblem", "HotelResult", "solve"]

MODEL = Model(
    product=advice.product_name,
    problem=HotelProblem,
    result=HotelResult,
    solve=solve,
    simulator=simulator.simulator,
    decisions=("premium",),
    headline=(
        *("premium", "expected_revenue", "revenue_error", "gain", "gain_error", "gain_pct"),
        *("expected_walks", "base_walks"),
    ),
    details=lambda _, result: result.sheet.details(),
    exhibits=exhibits.exhibits,
    advice=advice.advice,
    forecasts=forecasts.forecasts,
    certain=forecasts.CERTAIN,
    sources=forecasts.sources,
    gain_again=forecasts.gain_again,
    cautions=advice.cautions,
    samples=simulator.usual_samples,
    repeated=("revenue_error",),
    unit="period",
    chapters=alternatives.chapters,
    workbook=sheet.NOTES,
    further_counts=("mean_walks",),
)
