"""The parts of a page about a sweep or a schedule."""

from dataclasses import replace

from callrm import models
from callrm.models.exhibits import MONEY, Listing, money
from callrm.models.protocol import Row
from callrm.output.cells import readable
from callrm.output.comparison import Comparison, run_name
from callrm.output.overview import main_columns
from callrm.output.report.parts import Part
from callrm.output.report.single import one_run
from callrm.output.terminal import matching
from callrm.running.outcomes import Batch
from callrm.scenario.runs import Scenario

_TOP = 15
_MOST_ERRORS = 5


def many_runs(
    scenario: Scenario, batch: Batch, comparison: Comparison, samples: int, seed: int
) -> list[Part]:
    ranked = sorted(comparison.rows, key=comparison.total, reverse=True)
    labels, best = scenario.label_columns, ranked[0]
    top: dict[str, list[str]] = {
        ", ".join(labels).replace("_", " "): [run_name(r, labels) for r in ranked[:_TOP]]
    }
    for column in dict.fromkeys([*comparison.measures, *main_columns(scenario, batch)[:7]]):
        if column not in labels and any(row[column] is not None for row in ranked[:_TOP]):
            top[column.replace("_", " ")] = [readable(column, row[column]) for row in ranked[:_TOP]]
    errors = batch.errors
    cautions = (
        [f"{len(errors):,} runs failed and are left out.", *errors[:_MOST_ERRORS]] if errors else []
    )
    model = models.find(scenario.template.model)
    run = next(run for run, row in zip(scenario.runs(), batch.rows, strict=True) if row is best)
    problem = scenario.template.problem(run)
    verdict, *others = one_run(model, problem, model.solve(problem), samples, seed)
    is_sweep = any(len(axis.variants) > 1 for axis in scenario.axes)
    highest = f"the highest {comparison.quantity}"
    return [
        Part(
            "Recommendation",
            _advice(comparison, model.product, run.title, is_sweep),
            [_totals(comparison, is_sweep)],
            True,
            cautions,
        ),
        Part(
            f"Where the {comparison.quantity} is",
            exhibits=list(map(comparison.chart, comparison.dimensions)),
        ),
        Part(f"The runs with {highest}", exhibits=[Listing(f"The top {len(ranked[:_TOP])}", top)]),
        replace(verdict, heading=f"In full, the run with {highest}: {run.title}"),
        *(replace(part, heading=f"That run: {part.heading.lower()}") for part in others),
    ]


def _sum(rows: list[Row], column: str) -> float:
    return sum(float(row[column] or 0) for row in rows)


def _advice(comparison: Comparison, product: str, best: str, is_sweep: bool) -> list[str]:
    """A schedule's flights add up, whereas a sweep's runs are alternatives."""
    count, sentences = len(comparison.rows), []
    for column in comparison.measures:
        values = [float(row[column] or 0) for row in comparison.rows]
        extent = f"a total {comparison.quantity} of {money(sum(values))}"
        if is_sweep:
            extent = f"a {comparison.quantity} from {money(min(values))} to {money(max(values))}"
        who = "".join(f" for {name}" for name in comparison.sellers if column.endswith(f"_{name}"))
        wins, losses = sum(v >= 0.005 for v in values), sum(v <= -0.005 for v in values)
        if comparison.quantity == "gain" and wins:
            where = f"all {count:,}" if wins == count else f"{wins:,} of the {count:,}"
            lost = f" and loses in {losses:,}" * bool(losses)
            sentences.append(f"Using {product} gains{who} in {where} runs{lost}, with {extent}.")
            continue
        if any(row.get("base_revenue", 0) is not None for row in comparison.rows):
            sentences.append(f"Using {product} gains nothing{who} in any of the {count:,} runs.")
        sentences.append(f"The runs have {extent}{who}.")
    return [
        *sentences,
        f"The {comparison.quantity} is highest at {best}.",
        "Each run has its own policy; callrm optimize lists them all.",
    ]


def _totals(comparison: Comparison, is_sweep: bool) -> Listing:
    rows, fields = comparison.rows, ("expected_revenue", "revenue", "base_revenue", "gain")
    columns = [c for c in matching(rows[0], fields, comparison.sellers) if rows[0][c] is not None]
    table = {
        "": [column.replace("_", " ").capitalize() for column in columns],
        "Total": [money(_sum(rows, column)) for column in columns],
        "Average": [money(_sum(rows, column) / len(rows)) for column in columns],
    }
    caption = "Every run counts as one departure."
    if is_sweep:
        caption += " The values of an axis are alternatives, so the average says more."
    return Listing(f"Totals ({MONEY})", table, caption)
