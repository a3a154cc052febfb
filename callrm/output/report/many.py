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
from callrm.running.batch import Batch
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
    for column in main_columns(scenario, batch)[:7]:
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
    highest = f"the highest {comparison.quantity}"
    return [
        Part(
            "Recommendation",
            _advice(comparison, ranked, model.product, run.title),
            [_totals(comparison)],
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


def _advice(comparison: Comparison, ranked: list[Row], product: str, best: str) -> list[str]:
    count = len(ranked)
    nothing = f"Using {product} gains nothing in any of the {count:,} runs."
    if comparison.quantity != "gain":
        total = money(sum(map(comparison.total, ranked)))
        has_base = any(row.get("base_revenue", 0) is not None for row in ranked)
        revenue = f"Together the {count:,} runs are expected to earn {total}."
        return [nothing] * has_base + [revenue]
    sentences = []
    for column in comparison.measures:
        gains = [float(row[column] or 0) for row in ranked]
        wins, losses = [g for g in gains if g >= 0.005], [g for g in gains if g <= -0.005]
        who = column.removeprefix("gain").removeprefix("_")
        if who:
            sentences.append(
                f"Against no callables, {who} gains in {len(wins):,} of the {count:,} runs and "
                f"loses in {len(losses):,}, by {money(sum(gains))} in all."
            )
            continue
        where = f"all {count:,}" if len(wins) == count else f"{len(wins):,} of the {count:,}"
        sentences.append(
            f"Use {product} in {where} runs, for a total gain of {money(sum(wins))}."
            if wins
            else nothing
        )
        if losses:
            sentences.append(f"In {len(losses):,} others that loses {money(-sum(losses))} in all.")
        if wins:
            sentences.append(f"The largest gain is {money(wins[0])}, at {best}.")
    return [*sentences, "Each run has its own policy; callrm optimize lists them all."]


def _totals(comparison: Comparison) -> Listing:
    rows, fields = comparison.rows, ("expected_revenue", "revenue", "base_revenue", "gain")
    columns = [c for c in matching(rows[0], fields, comparison.sellers) if rows[0][c] is not None]
    table = {
        "": [column.replace("_", " ").capitalize() for column in columns],
        "Total": [money(_sum(rows, column)) for column in columns],
        "Average": [money(_sum(rows, column) / len(rows)) for column in columns],
    }
    return Listing(f"Totals ({MONEY})", table, "Every run counts as one departure.")
