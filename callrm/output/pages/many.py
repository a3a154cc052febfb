"""The parts of a page about a sweep or a schedule."""

from dataclasses import replace

from callrm.models.exhibits import MONEY, Listing, money
from callrm.models.protocol import Row
from callrm.output.formats.cells import readable
from callrm.output.formats.terminal import matching
from callrm.output.pages.doubts import sources_part, wrong_forecasts_part
from callrm.output.pages.parts import Part
from callrm.output.pages.risk import risk_part, risk_sentences
from callrm.output.pages.single import one_run
from callrm.output.runs.comparison import Comparison, run_name
from callrm.output.runs.overview import main_columns
from callrm.running.outcomes import Batch, Doubts, Risk, Study
from callrm.scenario.runs import Scenario

_TOP = 15
_MOST_ERRORS = 5


def many_runs(
    scenario: Scenario,
    batch: Batch,
    comparison: Comparison,
    product: str,
    best: Study,
    whole: tuple[Doubts, Risk] | None,
) -> list[Part]:
    """A schedule has a `whole`, as its flights add up. A sweep's runs are alternatives."""
    noun, errors = "flight" if whole else "run", batch.errors
    cautions = [*scenario.cautions, *(note.text(noun) for note in batch.notes)]
    if errors:
        cautions += [f"{len(errors):,} {noun}s failed and are left out.", *errors[:_MOST_ERRORS]]
    advice, together = _advice(comparison, product, best.title, noun), []
    if whole:
        doubts, risk = whole
        carriers = [each for each in doubts.withouts if each.gain < doubts.gain / 2]
        advice[1:1] = [each.origin(doubts.gain) for each in carriers]
        advice += risk_sentences(risk, product, "whole schedule")
        spread = risk_part(risk, "The schedule as a whole", "whole schedule")
        independence = (
            "The flights' demands are taken as independent. A wrong forecast, which they share, is "
            "usually the larger risk."
        )
        together = [
            *sources_part(doubts, risk, product),
            wrong_forecasts_part(doubts, risk, product, " and on all flights alike"),
            replace(spread, sentences=[*spread.sentences, independence]),
        ]
    verdict, *others = one_run(best, product)
    highest = f"the highest {comparison.quantity}"
    return [
        Part("Recommendation", advice, [_totals(comparison, noun)], True, cautions),
        *together,
        Part(
            f"Where the {comparison.quantity} is",
            exhibits=list(map(comparison.chart, comparison.dimensions)),
        ),
        Part(f"The {noun}s with {highest}", exhibits=[_top(scenario, batch, comparison)]),
        replace(verdict, heading=f"In full, the {noun} with {highest}: {best.title}"),
        *(replace(part, heading=f"That {noun}: {part.heading.lower()}") for part in others),
    ]


def _top(scenario: Scenario, batch: Batch, comparison: Comparison) -> Listing:
    labels, rows = scenario.label_columns, comparison.ranked[:_TOP]
    top = {", ".join(labels).replace("_", " "): [run_name(row, labels) for row in rows]}
    for column in dict.fromkeys([*comparison.measures, *main_columns(scenario, batch)[:7]]):
        if column not in labels and any(row[column] is not None for row in rows):
            top[column.replace("_", " ")] = [readable(column, row[column]) for row in rows]
    return Listing(f"The top {len(rows)}", top)


def _sum(rows: list[Row], column: str) -> float:
    return sum(float(row[column] or 0) for row in rows)


def _advice(comparison: Comparison, product: str, best: str, noun: str) -> list[str]:
    count, sentences = len(comparison.rows), []
    for column in comparison.measures:
        values = [float(row[column] or 0) for row in comparison.rows]
        extent = f"a total {comparison.quantity} of {money(sum(values))}"
        if noun == "run":
            extent = f"a {comparison.quantity} from {money(min(values))} to {money(max(values))}"
        who = "".join(f" for {name}" for name in comparison.sellers if column.endswith(f"_{name}"))
        wins, losses = sum(v >= 0.005 for v in values), sum(v <= -0.005 for v in values)
        if comparison.quantity == "gain" and wins:
            where = f"all {count:,}" if wins == count else f"{wins:,} of the {count:,}"
            lost = f" and loses in {losses:,}" * bool(losses)
            sentence = f"Using {product} gains{who} in {where} {noun}s{lost}, with {extent}."
            sentences.append(sentence)
            continue
        if any(row.get("base_revenue", 0) is not None for row in comparison.rows):
            sentences.append(f"Using {product} gains nothing{who} in any of the {count:,} {noun}s.")
        sentences.append(f"The {noun}s have {extent}{who}.")
    return [
        *sentences,
        f"The {comparison.quantity} is highest at {best}.",
        f"Each {noun} has its own policy; callrm optimize lists them all.",
    ]


def _totals(comparison: Comparison, noun: str) -> Listing:
    rows, fields = comparison.rows, ("expected_revenue", "revenue", "base_revenue", "gain")
    columns = [c for c in matching(rows[0], fields, comparison.sellers) if rows[0][c] is not None]
    table = {
        "": [column.replace("_", " ").capitalize() for column in columns],
        "Total": [money(_sum(rows, column)) for column in columns],
        "Average": [money(_sum(rows, column) / len(rows)) for column in columns],
    }
    caption = f"Every {noun} counts once."
    if noun == "run":
        caption += " The values of an axis are alternatives, so the average says more."
    return Listing(f"Totals ({MONEY})", table, caption)
