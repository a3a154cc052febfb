"""What a simulation shows of the spread from one departure to the next."""

import math

import numpy as np

from callrm.models.exhibits import MONEY, Chart, Series, money
from callrm.models.protocol import Row
from callrm.output.pages.parts import Part
from callrm.output.runs.overview import simulation_verdicts
from callrm.probability.moments import Z_95
from callrm.running.outcomes import Risk
from callrm.running.traces import Trace


def risk_sentences(risk: Risk, product: str, unit: str) -> list[str]:
    """Returns how often and how much each seller loses. `unit` is what one sample is."""
    sentences = []
    for seller, trace in risk.traces.items():
        if not trace.has_base or not trace.varies:
            continue
        share, count = _figure(risk.row, "loss_probability", seller), _figure(risk.row, "samples")
        if not share:
            sentences.append(
                f"With {product}, none of {count:,.0f} simulated {unit}s{_of(seller)} earned less "
                "than without."
            )
            continue
        often = f"About {share:.0%}" if share >= 0.01 else f"About {share:.2%}"
        error = 100 * math.sqrt(share * (1 - share) / count)
        sentence = (
            f"{often} of {unit}s{_of(seller)} would earn less with {product} than without "
            f"(standard error {error:.2g} percentage points)."
        )
        worst = trace.outcomes.percentile(0.05)
        tail = f" One in twenty would earn at least {money(-worst)} less." if worst < 0 else ""
        sentences.append(sentence + tail)
    return sentences


def risk_part(risk: Risk, heading: str, unit: str) -> Part:
    """Returns the part with the simulated distributions and the check of their means."""
    row, traces = risk
    charts = [_distribution(name, trace, unit) for name, trace in traces.items() if trace.varies]
    charts += [_convergence(row, name, trace, unit) for name, trace in traces.items()]
    return Part(heading, simulation_verdicts(row, filter(None, traces)), charts)


def _figure(row: Row, column: str, seller: str = "") -> float:
    return float(row[f"{column}_{seller}" if seller else column] or 0)


def _of(seller: str) -> str:
    return f" of {seller}" if seller else ""


def _distribution(seller: str, trace: Trace, unit: str) -> Chart:
    """Returns the histogram of a seller's simulated gain, or revenue if there is no base."""
    what = "gain" if trace.has_base else "revenue"
    middles, shares = trace.outcomes.bars()
    series = [Series("All", middles, 100 * shares, "bars")]
    if trace.has_base and (middles < 0).any():
        sides = ("Earn as much or more", middles > 0), ("Earn less", middles < 0)
        series = [Series(label, middles, 100 * shares * side, "bars") for label, side in sides]
    caption = "The most extreme 0.1% of the outcomes at each end are not drawn."
    if trace.has_base:
        caption = f"The policy and the baseline face the same customers. {caption}"
    return Chart(
        f"The {what}{_of(seller)} on a {unit}",
        f"{what.capitalize()} ({MONEY})",
        "Share of the simulations (%)",
        series,
        caption=caption,
    )


def _convergence(row: Row, seller: str, trace: Trace, unit: str) -> Chart:
    """Returns the chart of the simulation's running mean against the expected revenue."""
    counts, exact = np.array(trace.counts), _figure(row, "expected_revenue", seller)
    margin = Z_95 * _figure(row, "std_error", seller) * np.sqrt(counts[-1] / counts)
    band = np.concatenate((exact + margin, [np.nan], exact - margin))
    kind = "estimated" if row.get("revenue_error") else "exact"
    return Chart(
        f"Simulation against the {kind} revenue{_of(seller)}",
        f"{unit.capitalize()}s simulated",
        f"Mean revenue ({MONEY})",
        [
            Series("Simulated mean", counts, trace.means),
            Series(kind.capitalize(), counts[[0, -1]], [exact, exact]),
            Series("95% range", np.concatenate((counts, counts[-1:], counts)), band),
        ],
        caption="The simulation plays out the bookings, as a check on the formulas."
        if kind == "exact"
        else "The estimate comes from a separate simulation, and has its own standard error.",
    )
