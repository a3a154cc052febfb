"""The parts of a page about a sweep or a schedule."""

import re
from collections.abc import Sequence
from dataclasses import replace

from callrm.models.advice import with_share
from callrm.models.exhibits import MONEY, Listing, capitalized, money
from callrm.models.protocol import Row
from callrm.output.formats.cells import readable
from callrm.output.pages.parts import Part, warnings_part
from callrm.output.pages.risk import risk_part, risk_sentences
from callrm.output.pages.sensitivity import sources_part, wrong_forecasts_part
from callrm.output.pages.single import one_run
from callrm.output.runs.comparison import Comparison, run_name
from callrm.output.runs.overview import main_columns
from callrm.running.outcomes import Batch, Risk, Sensitivity, Study
from callrm.scenario.runs import Scenario

_TOP = 15
_MOST_ERRORS = 5


def many_runs(
    scenario: Scenario,
    batch: Batch,
    comparison: Comparison,
    product: str,
    best: Study,
    whole: tuple[Sensitivity, Risk] | None,
) -> list[Part]:
    """Returns the parts of the page about several runs. Only a schedule has a `whole`."""
    words = scenario.words
    noun, errors = words.flight if whole else "run", batch.errors
    cautions = [*scenario.cautions, *(note.text(noun) for note in batch.notes)]
    if errors:
        cautions += [f"{len(errors):,} {noun}s failed and are left out.", *errors[:_MOST_ERRORS]]
    labels, top = scenario.label_columns, comparison.ranked[0]
    title = ", ".join(f"{_spaced(words.label(label))} {run_name(top, [label])}" for label in labels)
    advice, together = _advice(comparison, product, title, noun), []
    if whole:
        sensitivity, risk = whole
        carriers = [each for each in sensitivity.withouts if each.gain < sensitivity.gain / 2]
        advice[1:1] = [each.origin(sensitivity.gain) for each in carriers]
        advice += risk_sentences(risk, product, f"whole {words.schedule}")
        spread = risk_part(risk, f"The {words.schedule} as a whole", f"whole {words.schedule}")
        independence = (
            f"The simulation treats the {words.flight}s' demands as independent. A forecast error "
            f"that affects all {words.flight}s at once is usually the larger risk."
        )
        together = [
            *sources_part(sensitivity, risk, product, words),
            wrong_forecasts_part(
                sensitivity, risk, product, words, f" and on all {words.flight}s alike"
            ),
            replace(spread, sentences=[*spread.sentences, independence]),
        ]
    verdict, *others = one_run(best, product, words)
    highest = f"the highest {comparison.quantity}"
    return [
        Part("Recommendation", advice, [_totals(comparison, noun)], is_verdict=True),
        *warnings_part(cautions),
        *together,
        Part(
            f"How the {comparison.quantity} varies",
            exhibits=list(map(comparison.chart, comparison.dimensions)),
        ),
        Part(f"The {noun}s with {highest}", exhibits=[_top(scenario, batch, comparison)]),
        replace(verdict, heading=f"In full, the {noun} with {highest}: {title}"),
        *(replace(part, heading=f"That {noun}: {part.heading.lower()}") for part in others),
    ]


def _spaced(column: str) -> str:
    return re.sub("[_.]", " ", re.sub("_pct$", " (%)", column))


def _top(scenario: Scenario, batch: Batch, comparison: Comparison) -> Listing:
    """Returns the table of the runs with the highest gain or revenue."""
    labels, rows = scenario.label_columns, comparison.ranked[:_TOP]
    heading = ", ".join(_spaced(scenario.words.label(label)) for label in labels)
    top = {capitalized(heading): [run_name(row, labels) for row in rows]}
    measures = map(scenario.column, comparison.measures)
    for column in dict.fromkeys([*measures, *main_columns(scenario, batch)[:7]]):
        if column not in labels and any(row[column] is not None for row in rows):
            top[capitalized(_spaced(column))] = [readable(column, row[column]) for row in rows]
    return Listing(f"The top {len(rows)}", top)


def _sum(comparison: Comparison, rows: Sequence[Row], name: str) -> float:
    return sum(comparison.figure(row, name) for row in rows)


def _advice(comparison: Comparison, product: str, best: str, noun: str) -> list[str]:
    """Returns the sentences that sum up a batch, and name its `best` run."""
    count, sentences = len(comparison.rows), []
    for column in comparison.measures:
        values = [comparison.figure(row, column) for row in comparison.rows]
        extent = _extent(comparison, column, is_total=noun != "run")
        who = "".join(f" for {name}" for name in comparison.sellers if column.endswith(f"_{name}"))
        wins, losses = sum(v >= 0.005 for v in values), sum(v <= -0.005 for v in values)
        if comparison.quantity == "gain" and wins:
            where = f"all {count:,}" if wins == count else f"{wins:,} of the {count:,}"
            lost = f" and loses in {losses:,}" if losses else ""
            sentence = f"Using {product} gains{who} in {where} {noun}s{lost}, with {extent}."
            sentences.append(sentence)
            continue
        bases = [comparison.cell(row, "base_revenue") for row in comparison.rows]
        # Several sellers each have a baseline, under their own names.
        is_single = "base_revenue" in comparison.results(["base_revenue"])
        if not is_single or any(base is not None for base in bases):
            sentences.append(f"Using {product} gains nothing{who} in any of the {count:,} {noun}s.")
        sentences.append(f"The {noun}s have {extent}{who}.")
    return [
        *sentences,
        f"The {comparison.quantity} is highest at {best}.",
        f"Each {noun} has a best policy of its own. That of this {noun} is given in full below.",
    ]


def _extent(comparison: Comparison, column: str, is_total: bool) -> str:
    """The total of a measure, or its range. A gain is also given as a share of its baseline."""
    base = column.replace("gain", "base_revenue", 1) if comparison.quantity == "gain" else ""

    def amount(*rows: Row) -> str:
        return with_share(_sum(comparison, rows, column), _sum(comparison, rows, base))

    if is_total:
        return f"a total {comparison.quantity} of {amount(*comparison.rows)}"
    ranked = sorted(comparison.rows, key=lambda row: comparison.figure(row, column))
    return f"a {comparison.quantity} from {amount(ranked[0])} to {amount(ranked[-1])}"


def _totals(comparison: Comparison, noun: str) -> Listing:
    """Returns a table of the total and the average of each revenue and of the gain."""
    rows, fields = comparison.rows, ("expected_revenue", "revenue", "base_revenue", "gain")
    columns = [c for c in comparison.results(fields) if comparison.cell(rows[0], c) is not None]
    table = {
        "": [capitalized(_spaced(column)) for column in columns],
        "Total": [money(_sum(comparison, rows, column)) for column in columns],
        "Average": [money(_sum(comparison, rows, column) / len(rows)) for column in columns],
    }
    caption = f"Every {noun} has the same weight."
    if noun == "run":
        caption += " The runs are alternatives, so the average means more than the total."
    return Listing(f"Totals ({MONEY})", table, caption)
