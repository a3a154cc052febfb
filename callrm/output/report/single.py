"""The parts of a page about one run."""

from typing import Any

import numpy as np

from callrm.models.exhibits import MONEY, Chart, Listing, Series, money
from callrm.models.protocol import Model, Problem, Result, Row
from callrm.output.overview import simulation_verdicts
from callrm.output.report.parts import Part
from callrm.running.montecarlo import monte_carlo
from callrm.running.traces import Trace, traced

_ERROR = 0.2


def one_run(
    model: Model[Any, Any], problem: Problem, result: Result, samples: int, seed: int
) -> list[Part]:
    play, traces = traced(model.simulator(problem, result), samples)
    row = monte_carlo(play, samples, seed)
    has_base = all(trace.has_base for trace in traces.values())
    risks = [
        text
        for seller, trace in traces.items()
        if (text := _risk(row, seller, trace, model.product))
    ]
    charts = [_distribution(seller, trace) for seller, trace in traces.items() if trace.varies]
    charts += [_convergence(row, seller, trace) for seller, trace in traces.items()]
    return [
        Part(
            "Recommendation", [*model.advice(problem, result), *risks], (), True, problem.cautions()
        ),
        Part("Why", exhibits=model.exhibits(problem, result)),
        Part("From flight to flight", simulation_verdicts(row, problem), charts),
        _wrong_forecasts(model, problem, result, "gain" if has_base else "revenue"),
    ]


def _figure(row: Row, column: str, seller: str) -> float:
    return float(row[f"{column}_{seller}" if seller else column] or 0)


def _of(seller: str) -> str:
    return f" of {seller}" if seller else ""


def _risk(row: Row, seller: str, trace: Trace, product: str) -> str | None:
    if not trace.has_base or not trace.varies:
        return None
    share = _figure(row, "loss_probability", seller)
    if not share:
        return f"No simulated flight{_of(seller)} earned less than without {product}."
    often = f"About {share:.0%}" if share >= 0.01 else "Under 1%"
    sentence = f"{often} of single flights{_of(seller)} would earn less than without {product}"
    worst = trace.outcomes.percentile(0.05)
    return sentence + (f", and one in twenty at least {money(-worst)} less." if worst < 0 else ".")


def _distribution(seller: str, trace: Trace) -> Chart:
    what = "gain" if trace.has_base else "revenue"
    middles, shares = trace.outcomes.bars()
    series = [Series("Flights", middles, 100 * shares, "bars")]
    if trace.has_base and (middles < 0).any():
        sides = ("Earn as much or more", middles > 0), ("Earn less", middles < 0)
        series = [Series(label, middles, 100 * shares * side, "bars") for label, side in sides]
    return Chart(
        f"The {what}{_of(seller)} on a single flight",
        f"{what.capitalize()} ({MONEY})",
        "Simulated flights (%)",
        series,
        caption="Against the best policy without, for the same customers. " * trace.has_base
        + "The rarest 0.1% at each end are not drawn.",
    )


def _convergence(row: Row, seller: str, trace: Trace) -> Chart:
    counts, exact = np.array(trace.counts), _figure(row, "expected_revenue", seller)
    margin = 1.96 * _figure(row, "std_error", seller) * np.sqrt(counts[-1] / counts)
    band = np.concatenate((exact + margin, [np.nan], exact - margin))
    return Chart(
        f"Simulation against the exact revenue{_of(seller)}",
        "Departures simulated (flights)",
        f"Mean revenue ({MONEY})",
        [
            Series("Simulated mean", counts, trace.means),
            Series("Exact", counts[[0, -1]], [exact, exact]),
            Series("95% range", np.concatenate((counts, counts[-1:], counts)), band),
        ],
        caption="The simulation plays out the bookings of each flight, as a check on the formulas.",
    )


def _wrong_forecasts(model: Model[Any, Any], problem: Problem, result: Result, what: str) -> Part:
    lower, right, higher = (model.stress(problem, result, 1 + e) for e in (-_ERROR, 0, _ERROR))
    values, heading = (
        [*lower.values(), *right.values(), *higher.values()],
        "What a wrong forecast costs",
    )
    if what == "gain" and not any(abs(value) >= 0.005 for value in values):
        return Part(heading, ["The chosen policy is the base policy, so it has no gain to lose."])
    worst = min(values)
    verdict = (
        f"With any one forecast off by {_ERROR:.0%}, the {what} is still at least {money(worst)}."
        if worst > 0
        else f"With one forecast off by {_ERROR:.0%}, the {what} can fall to {money(worst)}."
    )
    columns = {f"{_ERROR:.0%} lower": lower, "As forecast": right, f"{_ERROR:.0%} higher": higher}
    table = {"If this is": list(right)} | {
        name: [money(value) for value in column.values()] for name, column in columns.items()
    }
    caption = "Every policy stays as it was chosen for the forecast. A share stops at 100%."
    return Part(heading, [verdict], [Listing(f"Expected {what} ({MONEY})", table, caption)])
